"""Lenient reading and small edits of RDKit molecules."""

import re
from functools import cache

from rdkit import Chem, RDLogger

RDLogger.DisableLog("rdApp.*")

MAX_STRUCTURE_LENGTH = 2000
BRACKET_ATOM = re.compile(r"\[([A-Za-z][a-z]?)(?:(H)(\d*))?[^\]]*\]")
HALOGENS = frozenset({9, 17, 35, 53})
_NON_METALS = frozenset({1, 2, 5, 6, 7, 8, 10, 14, 15, 16, 18, 33, 34, 36, 52, 54, 86}) | HALOGENS
_PROTIC_INCHI = re.compile(r"(InChI=1S?/[^/]*\.[^/]*/.*?)/p\+(\d)((?:/.*)?)")
_METAL = "[" + ";".join(f"!#{number}" for number in sorted(_NON_METALS)) + "]"
_ALL_BUT_VALENCE = Chem.SANITIZE_ALL ^ Chem.SANITIZE_PROPERTIES
# This clean-up step would rewrite bonds to metals as dative.
_ALL_BUT_VALENCE ^= Chem.SANITIZE_CLEANUP_ORGANOMETALLICS


class StructureError(ValueError):
    """The text is not a readable chemical structure."""


@cache
def pattern(smarts: str) -> Chem.Mol:
    return Chem.MolFromSmarts(smarts)


def is_metal(atom: Chem.Atom) -> bool:
    return atom.GetAtomicNum() not in _NON_METALS


def has_metal(mol: Chem.Mol) -> bool:
    return bool(mol.HasSubstructMatch(pattern(_METAL)))


def has_carbon(mol: Chem.Mol) -> bool:
    return bool(mol.HasSubstructMatch(pattern("[#6]")))


def spelt_out(mol: Chem.Mol) -> tuple[str, list[tuple[str, int]]]:
    """SMILES with every atom in brackets, and each atom's element and number of hydrogens.

    RDKit's atoms are slow to visit from Python, and text is not.
    """
    text = Chem.MolToSmiles(mol, isomericSmiles=False, canonical=False, allHsExplicit=True)
    found = BRACKET_ATOM.findall(text)
    return text, [(name.capitalize(), int(n or 1) if h else 0) for name, h, n in found]


def charge_of(mol: Chem.Mol) -> int:
    return int(Chem.GetFormalCharge(mol))


def tidy(mol: Chem.Mol) -> Chem.Mol:
    """Sanitise in place, but allow the valences of complex ions."""
    mol.UpdatePropertyCache(strict=False)
    if Chem.SanitizeMol(mol, _ALL_BUT_VALENCE, catchErrors=True):
        raise StructureError("its bonds cannot be assigned")
    return mol


def read_structure(text: str) -> Chem.Mol:
    """Read SMILES or InChI, without stereochemistry."""
    text = text.strip()
    if not text or len(text) > MAX_STRUCTURE_LENGTH or re.search(r"[^!-~]", text):
        raise StructureError(f"not SMILES or InChI of up to {MAX_STRUCTURE_LENGTH} characters")
    is_inchi = text.startswith("InChI=")
    mol = _read_inchi(text) if is_inchi else Chem.MolFromSmiles(text, sanitize=False)
    if mol is None or mol.HasSubstructMatch(pattern("[#0]")):
        raise StructureError("not valid InChI" if is_inchi else "not valid SMILES")
    if tidy(mol).GetNumAtoms() != mol.GetNumHeavyAtoms():
        mol = tidy(Chem.RemoveHs(mol, sanitize=False))
    if mol.HasSubstructMatch(pattern("[#6v5,#6v6,#7v5,#7v4+0,#8v3+0]")):
        raise StructureError("an atom has more bonds than its charge allows")
    Chem.RemoveStereochemistry(mol)
    return mol


def _read_inchi(text: str) -> Chem.Mol | None:
    # InChI often gives a protic salt's protons to the anion, so they are left free here.
    protic = _PROTIC_INCHI.fullmatch(text)
    text = protic[1] + protic[3] if protic else text
    mol = Chem.MolFromInchi(text, sanitize=False, removeHs=False, logLevel=None)
    if mol is None:
        return None
    # InChI rebuilds sulfonyl methanides as C=S(-) with seven bonds to sulfur, and adds a proton.
    mol.UpdatePropertyCache(strict=False)
    for carbon, sulfur in mol.GetSubstructMatches(pattern("[#6]=[#16-;v7]")):
        mol.GetBondBetweenAtoms(carbon, sulfur).SetBondType(Chem.BondType.SINGLE)
        mol.GetAtomWithIdx(sulfur).SetFormalCharge(0)
        mol.GetAtomWithIdx(carbon).SetFormalCharge(-1)
        if added := mol.GetSubstructMatch(pattern("[#7+,#8+;!H0]")):
            mol = shift_proton(mol, added[0], -1)
    # It may also leave the charge of a zwitterion's sulfate on such a sulfur.
    while bond := mol.GetSubstructMatch(pattern("[#8]=[#16-;v7]")):
        mol.GetBondBetweenAtoms(*bond).SetBondType(Chem.BondType.SINGLE)
        mol.GetAtomWithIdx(bond[0]).SetFormalCharge(-1)
        mol.GetAtomWithIdx(bond[1]).SetFormalCharge(0)
        mol.UpdatePropertyCache(strict=False)
    for _ in range(int(protic[2]) if protic else 0):
        mol = Chem.CombineMols(mol, Chem.MolFromSmiles("[H+]"))
    return mol


def fragments(mol: Chem.Mol) -> list[Chem.Mol]:
    return [tidy(part) for part in Chem.GetMolFrags(mol, asMols=True, sanitizeFrags=False)]


def shift_proton(mol: Chem.Mol, index: int, change: int) -> Chem.Mol:
    """A copy with a proton added to (+1) or taken from (-1) an atom."""
    copy = Chem.Mol(mol)
    atom = copy.GetAtomWithIdx(index)
    hydrogens = atom.GetTotalNumHs() + change
    if hydrogens < 0:
        raise StructureError("its acidic hydrogen is an isotope; write it as plain hydrogen")
    atom.SetNoImplicit(True)
    atom.SetNumExplicitHs(hydrogens)
    atom.SetFormalCharge(atom.GetFormalCharge() + change)
    return tidy(copy)
