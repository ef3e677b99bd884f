"""Solutes: the molecules dissolved in a liquid at infinite dilution."""

from dataclasses import dataclass, field
from functools import lru_cache

from rdkit import Chem

from ildb.chemistry.molecules import MAX_STRUCTURE_LENGTH, StructureError, pattern
from ildb.chemistry.resonance import usual_form


@dataclass(frozen=True)
class Solute:
    solute_id: str
    """The standard InChIKey. Stereochemistry counts: cis and trans isomers boil apart."""
    smiles: str = field(compare=False)


@lru_cache(maxsize=16384)
def solute_from_structure(text: str) -> Solute:
    """The solute that a SMILES or InChI stands for. Raises StructureError if it is unreadable."""
    text = text.strip()
    if not text or len(text) > MAX_STRUCTURE_LENGTH or " " in text or not text.isascii():
        raise StructureError("not SMILES or InChI")
    is_inchi = text.startswith("InChI=")
    mol = Chem.MolFromInchi(text, logLevel=None) if is_inchi else Chem.MolFromSmiles(text)
    key = mol is not None and Chem.MolToInchiKey(mol)
    if not key:
        raise StructureError("not valid SMILES or InChI")
    # InChI reads amides back as imidic acids, which would miscount their groups.
    if mol.HasSubstructMatch(pattern("[OH]C=[NX2]")):
        mol = usual_form(mol)
    return Solute(str(key), str(Chem.MolToSmiles(mol)))
