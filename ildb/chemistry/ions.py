"""Ions: one id and one drawing for every way of writing the same ion."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from rdkit import Chem

from ildb.chemistry.molecules import (
    StructureError,
    charge_of,
    is_metal,
    pattern,
    read_structure,
)
from ildb.chemistry.protons import with_charge, without_protonation
from ildb.chemistry.resonance import usual_form


@dataclass(frozen=True)
class Ion:
    """An ion. Two are equal when their ids are."""

    ion_id: str
    smiles: str = field(compare=False)
    charge: int = field(compare=False)

    @cached_property
    def mol(self) -> Chem.Mol:
        """The RDKit molecule, shared between callers: copy it before changing it."""
        return read_structure(self.smiles)

    @cached_property
    def atoms(self) -> Counter[str]:
        """Atom counts by element, hydrogen included."""
        counts = Counter(atom.GetSymbol() for atom in self.mol.GetAtoms())
        return counts + Counter(H=sum(atom.GetTotalNumHs() for atom in self.mol.GetAtoms()))

    @cached_property
    def molar_mass(self) -> float:
        """In g/mol."""
        table = Chem.GetPeriodicTable()
        return float(sum(table.GetAtomicWeight(name) * n for name, n in sorted(self.atoms.items())))

    def count(self, smarts: str) -> int:
        """How many distinct matches a SMARTS pattern has."""
        return len(self.mol.GetSubstructMatches(pattern(smarts)))

    def __reduce__(self) -> tuple[type["Ion"], tuple[str, str, int]]:
        return Ion, (self.ion_id, self.smiles, self.charge)


def ion_from_mol(mol: Chem.Mol) -> Ion:
    return _ion_from_canonical_smiles(Chem.MolToSmiles(mol))


@lru_cache(maxsize=65536)
def _ion_from_canonical_smiles(smiles: str) -> Ion:
    mol = read_structure(smiles)
    key = _identity(mol)
    try:
        drawn = _drawing(mol)
    except StructureError:
        drawn = None
    if drawn is not None and _identity(drawn) == key:
        smiles = Chem.MolToSmiles(drawn)
    return Ion("ion-" + hashlib.sha256(key.encode()).hexdigest()[:10], smiles, charge_of(mol))


def _identity(mol: Chem.Mol) -> str:
    """What every resonance form and mobile-proton tautomer of an ion has in common.

    That is the bare skeleton with each carbon's hydrogens, the number of other hydrogens and the
    charge. InChI numbers the skeleton because, unlike canonical SMILES, it is a fixed standard.
    """
    skeleton = Chem.RWMol()
    mobile = 0
    for atom in mol.GetAtoms():
        bare = Chem.Atom(atom.GetAtomicNum())
        bare.SetNoImplicit(True)
        skeleton.AddAtom(bare)
    for atom in mol.GetAtoms():
        if atom.GetAtomicNum() != 6:
            mobile += atom.GetTotalNumHs()
            continue
        for _ in range(atom.GetTotalNumHs()):
            skeleton.AddBond(atom.GetIdx(), skeleton.AddAtom(Chem.Atom(1)), Chem.BondType.SINGLE)
    for bond in mol.GetBonds():
        if not (is_metal(bond.GetBeginAtom()) or is_metal(bond.GetEndAtom())):
            skeleton.AddBond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), Chem.BondType.SINGLE)
    skeleton.UpdatePropertyCache(strict=False)
    inchi = Chem.MolToInchi(skeleton, options="-SNon -DoNotAddH", logLevel=None)
    if not inchi:
        raise StructureError("it has no InChI")
    return f"{inchi.partition('/')[2]}|H{mobile}|{charge_of(mol):+d}"


def _drawing(mol: Chem.Mol) -> Chem.Mol | None:
    if any(is_metal(atom) for atom in mol.GetAtoms()):
        return mol
    # The round trip settles the remaining choices, such as which ring nitrogen bears the charge.
    inchi = Chem.MolToInchi(_parent(mol), options="-SNon", logLevel=None)
    return with_charge(_parent(read_structure(inchi)), charge_of(mol))


def _parent(mol: Chem.Mol) -> Chem.Mol:
    return usual_form(without_protonation(usual_form(mol)))
