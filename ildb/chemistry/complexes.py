"""Complex anions, which sources write bonded, in pieces, or with charges on any atom."""

from collections import Counter
from math import gcd

from rdkit import Chem

from ildb.chemistry.molecules import (
    HALOGENS,
    charge_of,
    fragments,
    is_metal,
    pattern,
    read_structure,
    tidy,
)

_HALIDE_CENTRES = frozenset({5, 14, 15, 33})
_SPECTATOR_METALS = frozenset({3, 11, 19, 37, 55})


def is_centre(part: Chem.Mol) -> bool:
    """Whether a part is a bare metal, or a bare or unfinished centre such as B(3+) or BF3."""
    heavy = [atom for atom in part.GetAtoms() if atom.GetAtomicNum() not in HALOGENS]
    if len(heavy) != 1 or heavy[0].GetAtomicNum() in _SPECTATOR_METALS:
        return False
    if is_metal(heavy[0]):
        return True
    bare = heavy[0].GetAtomicNum() in _HALIDE_CENTRES and heavy[0].GetTotalNumHs() == 0
    return bare and charge_of(part) >= 0


def without_metal_bonds(mol: Chem.Mol) -> Chem.Mol:
    """Break every bond to a metal, leaving each ligand as its free anion."""
    edited = Chem.RWMol(mol)
    for bond in mol.GetBonds():
        ends = sorted((bond.GetBeginAtom(), bond.GetEndAtom()), key=is_metal)
        if not is_metal(ends[1]):
            continue
        ligand, metal = (edited.GetAtomWithIdx(atom.GetIdx()) for atom in ends)
        order = 0 if bond.GetBondType() == Chem.BondType.DATIVE else int(bond.GetBondTypeAsDouble())
        ligand.SetNumExplicitHs(ends[0].GetTotalNumHs())
        ligand.SetNoImplicit(True)
        ligand.SetFormalCharge(ligand.GetFormalCharge() - order)
        metal.SetFormalCharge(metal.GetFormalCharge() + order)
        edited.RemoveBond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
    return tidy(edited.GetMol())


def with_charge_on_centre(part: Chem.Mol) -> Chem.Mol:
    """Rewrite the likes of [P+5] bonded to six [F-] as the usual anion."""
    bonds = part.GetSubstructMatches(pattern("[F-,Cl-,Br-,I-;X1]-[B,P,As,Si]"))
    for halogen, centre in bonds:
        part.GetAtomWithIdx(halogen).SetFormalCharge(0)
        atom = part.GetAtomWithIdx(centre)
        atom.SetFormalCharge(atom.GetFormalCharge() - 1)
    return tidy(part) if bonds else part


def assemble(centres: list[Chem.Mol], ligands: list[Chem.Mol], charge: int) -> list[Chem.Mol]:
    """Join centres and ligands into as many equal anions as their numbers and charge allow."""
    atoms = [atom for centre in centres for atom in centre.GetAtoms()]
    metals = Counter(a.GetSymbol() for a in atoms if a.GetAtomicNum() not in HALOGENS)
    arms = Counter(_ligand_smiles(ligand) for ligand in ligands)
    arms.update(f"[{a.GetSymbol()}-]" for a in atoms if a.GetAtomicNum() in HALOGENS)
    copies = gcd(charge, *metals.values(), *arms.values())

    def share(counts: Counter[str]) -> list[str]:
        return [name for name in sorted(counts) for _ in range(counts[name] // copies)]

    return [_join(share(metals), share(arms), charge // copies)] * copies


def _ligand_smiles(ligand: Chem.Mol) -> str:
    atom = ligand.GetAtomWithIdx(0)
    if ligand.GetNumAtoms() > 1 or atom.GetTotalNumHs():
        return str(Chem.MolToSmiles(ligand))
    # InChI leaves arbitrary charges on the atoms that it has cut from a metal.
    return f"[{atom.GetSymbol()}{'-' if atom.GetAtomicNum() in HALOGENS else '-2'}]"


def _join(metals: list[str], ligands: list[str], charge: int) -> Chem.Mol:
    """One connected anion; neighbouring centres share a bridging ligand."""
    mol = Chem.RWMol()
    for symbol in metals:
        mol.GetAtomWithIdx(mol.AddAtom(Chem.Atom(symbol))).SetNoImplicit(True)
    for number, smiles in enumerate(ligands):
        start = mol.GetNumAtoms()
        mol.InsertMol(fragments(read_structure(smiles))[0])
        added = [mol.GetAtomWithIdx(index) for index in range(start, mol.GetNumAtoms())]
        donor = min(added, key=lambda atom: atom.GetFormalCharge())
        is_bridge = number < len(metals) - 1
        order = 2 if donor.GetFormalCharge() == -2 and not is_bridge else 1
        for metal in (number, number + 1) if is_bridge else ((number + 1) % len(metals),):
            mol.AddBond(donor.GetIdx(), metal, Chem.BondType.values[order])
            donor.SetFormalCharge(donor.GetFormalCharge() + order)
    remaining = charge - charge_of(mol)
    for index in range(len(metals)):
        portion = remaining // (len(metals) - index)
        mol.GetAtomWithIdx(index).SetFormalCharge(portion)
        remaining -= portion
    return tidy(mol.GetMol())
