"""Ions: one id and one drawing for every way of writing the same ion."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from rdkit import Chem

from ildb.chemistry.formulas import atoms_of, mass_of
from ildb.chemistry.molecules import (
    BRACKET_ATOM,
    StructureError,
    charge_of,
    has_metal,
    is_metal,
    pattern,
    read_structure,
    spelt_out,
)
from ildb.chemistry.protons import with_charge, without_protonation
from ildb.chemistry.resonance import usual_form

_BOND = re.compile(r"[-=#$:<>~]")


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
        return atoms_of(self.mol)

    @cached_property
    def molar_mass(self) -> float:
        """In g/mol."""
        return mass_of(self.atoms)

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
    ion_id = ion_id_of(mol)
    try:
        drawn = _drawing(mol)
    except StructureError:
        drawn = None
    usual = smiles if drawn is None else Chem.MolToSmiles(drawn)
    if usual != smiles and ion_id_of(drawn) == ion_id:
        smiles = usual
    return Ion(ion_id, smiles, charge_of(mol))


def ion_id_of(mol: Chem.Mol) -> str:
    return "ion-" + hashlib.sha256(_identity(mol).encode()).hexdigest()[:10]


def _identity(mol: Chem.Mol) -> str:
    """What every resonance form and mobile-proton tautomer of an ion has in common.

    That is the bare skeleton with each carbon's hydrogens, the number of other hydrogens and the
    charge. InChI numbers the skeleton because, unlike canonical SMILES, it is a fixed standard.
    """
    if has_metal(mol):
        mol = _without_bonds_to_metals(mol)
    text, atoms = spelt_out(mol)
    mobile = sum(hydrogens for name, hydrogens in atoms if name != "C")
    bare = iter(f"[{name}{f'H{hydrogens}' if name == 'C' else ''}]" for name, hydrogens in atoms)
    text = _BOND.sub("", BRACKET_ATOM.sub(lambda _: next(bare), text))
    skeleton = Chem.MolFromSmiles(text, sanitize=False)
    skeleton.UpdatePropertyCache(strict=False)
    skeleton = Chem.AddHs(skeleton)
    inchi = Chem.MolToInchi(skeleton, options="-SNon -DoNotAddH", logLevel=None)
    if not inchi:
        raise StructureError("it has no InChI")
    return f"{inchi.partition('/')[2]}|H{mobile}|{charge_of(mol):+d}"


def _without_bonds_to_metals(mol: Chem.Mol) -> Chem.Mol:
    edited = Chem.RWMol(mol)
    for atom in edited.GetAtoms():
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
    for bond in mol.GetBonds():
        if is_metal(bond.GetBeginAtom()) or is_metal(bond.GetEndAtom()):
            edited.RemoveBond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
    edited.UpdatePropertyCache(strict=False)
    return edited


def _drawing(mol: Chem.Mol) -> Chem.Mol | None:
    if has_metal(mol):
        return mol
    # The round trip settles the remaining choices, such as which ring nitrogen bears the charge.
    inchi = Chem.MolToInchi(_parent(mol), options="-SNon", logLevel=None)
    return with_charge(_parent(read_structure(inchi)), charge_of(mol))


def _parent(mol: Chem.Mol) -> Chem.Mol:
    return usual_form(without_protonation(usual_form(mol)))
