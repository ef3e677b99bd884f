"""Tables of names, read on first use: ilthermopy's salts and the molecules of chemicals."""

import csv
import re
from functools import cache

from ildb.chemistry.compounds import Compound
from ildb.chemistry.formulas import atoms_of, disagreement
from ildb.chemistry.molecules import StructureError, read_structure
from ildb.chemistry.names.opsin import package_folder
from ildb.chemistry.names.spelling import key_of

_CATION_WORD = re.compile(r"(\S*ium) (\S.*)")
_COMMON_MOLECULES = (
    "chemical identifiers example user db.tsv",
    "chemical identifiers pubchem small.tsv",
    "Inorganic db.tsv",
)
_ALL_MOLECULES = "chemical identifiers pubchem large.tsv"


def catalogue_key(name: str) -> str:
    """Spaces and the place of brackets change a systematic name's meaning, so both are kept."""
    return re.sub(r"[\]}]", ")", re.sub(r"[\[{]", "(", name.lower()))


@cache
def compounds() -> dict[str, str]:
    """SMILES by name, for the compounds of one ILThermo release."""
    path = package_folder("ilthermopy") / "data" / "compounds.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return {catalogue_key(row["name"]): row["smiles"] for row in csv.DictReader(file)}


@cache
def compounds_by_key() -> dict[str, list[str]]:
    """The same, whatever the spaces and brackets."""
    found: dict[str, list[str]] = {}
    for name, smiles in compounds().items():
        found.setdefault(key_of(name), []).append(smiles)
    return found


@cache
def salts_by_ion() -> dict[tuple[str, int], list[str]]:
    """SMILES of the salts whose name has a given cation (+1) or anion (-1) in it."""
    found: dict[tuple[str, int], list[str]] = {}
    for name, smiles in compounds().items():
        if match := _CATION_WORD.fullmatch(name):
            found.setdefault((match[1], 1), []).append(smiles)
            found.setdefault((match[2], -1), []).append(smiles)
    return found


def _rows(name: str) -> list[list[str]]:
    """A row is: PubChem id, CAS number, formula, mass, SMILES, InChI, key, two names, synonyms."""
    path = package_folder("chemicals") / "Identifiers" / name
    return [line.split("\t", 9) for line in path.read_text(encoding="utf-8").splitlines()]


@cache
def molecules() -> dict[str, str]:
    """Structures of common molecules by principal name.

    The synonyms are left out: they are PubChem's depositors', and give "xylene" one isomer.
    """
    rows = [row for name in _COMMON_MOLECULES for row in _rows(name) if len(row) > 8 and row[4]]
    return {catalogue_key(row[n]): _structure(row) for n in (7, 8) for row in rows[::-1] if row[n]}


def by_inchi_keys(keys: set[str]) -> dict[str, tuple[str, str]]:
    """The name and structure of those that are common molecules."""
    rows = [row for name in _COMMON_MOLECULES if keys for row in _rows(name) if len(row) > 8]
    return {row[6]: (row[8] or row[7], _structure(row)) for row in rows[::-1] if row[6] in keys}


def by_cas_number(cas: str) -> str | None:
    """The structure that chemicals has for a number, if it has the formula listed beside it."""
    for name in (*_COMMON_MOLECULES, _ALL_MOLECULES):
        if row := _numbered(name).get(cas):
            structure, formula = row
            try:
                atoms = atoms_of(read_structure(structure))
            except StructureError:
                return None
            return None if disagreement(atoms, Compound(cas, formula=formula)) else structure
    return None


@cache
def _numbered(name: str) -> dict[str, tuple[str, str]]:
    """The largest table takes half a second to read."""
    return {row[1]: (_structure(row), row[2]) for row in _rows(name) if len(row) > 8 and row[4]}


def _structure(row: list[str]) -> str:
    # Only the InChI tells cis from trans; only the SMILES keeps a metal's bonds.
    has_stereo = re.search(r"/[bt]", row[5])
    return f"InChI=1S/{row[5]}" if has_stereo else row[4]
