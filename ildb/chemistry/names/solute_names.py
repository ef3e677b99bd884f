"""Names of neutral molecules. The common ones need no table of another package, and no Java."""

import csv
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from ildb.chemistry.names import catalogues
from ildb.chemistry.names.display import with_dotted_greek
from ildb.chemistry.names.opsin import Opsin
from ildb.chemistry.names.products import cas_in, has_right_check_digit
from ildb.chemistry.names.vocabulary import ALKYL_STEMS

# Each is the formula of one molecule and the SMILES of another.
FORMULA_OR_SMILES = {
    "CO": ("carbon monoxide", "methanol"),
    "NO": ("nitric oxide", "hydroxylamine"),
    "COS": ("carbonyl sulfide", "methyl thioperoxide"),
}


def _homologues() -> Iterator[tuple[str, list[str]]]:
    for n, stem in enumerate(ALKYL_STEMS, start=1):
        chain = "C" * n
        yield chain, [f"{stem}ane", f"n-{stem}ane"]
        yield f"{chain}c1ccccc1", [f"{stem}ylbenzene", f"n-{stem}ylbenzene"]
        if n > 2:
            ring = f"C1{chain[2:]}C1"
            yield ring, [f"cyclo{stem}ane"]
            yield f"C1={ring[2:]}", [f"cyclo{stem}ene"]
            yield f"{chain}O", [f"1-{stem}anol", f"{stem}an-1-ol", f"n-{stem}anol"]
            yield f"CC(O){chain[2:]}", [f"2-{stem}anol", f"{stem}an-2-ol"]
            yield f"{chain}=O", [f"{stem}anal"]
            yield f"C={chain[1:]}", [f"1-{stem}ene", f"{stem}-1-ene"]
            yield f"C#{chain[1:]}", [f"1-{stem}yne", f"{stem}-1-yne"]


@cache
def common_molecules() -> dict[str, str]:
    """SMILES by name in lower case."""
    table = files(__package__).joinpath("molecules.csv").read_text(encoding="utf-8")
    listed = [(row[0], row[1].split(";")) for row in list(csv.reader(table.splitlines()))[1:]]
    return {name.lower(): smiles for smiles, names in (*_homologues(), *listed) for name in names}


def structures(name: str, opsin: Opsin | None) -> Iterator[str]:
    """Readings of a molecule's name or CAS number, the most trusted first."""
    if cas := cas_in(name):
        if has_right_check_digit(cas) and (structure := catalogues.by_cas_number(cas)):
            yield structure
        return
    name = with_dotted_greek(name)
    key = catalogues.catalogue_key(name)
    for table in (common_molecules, catalogues.molecules, catalogues.compounds):
        if key in table():
            yield table()[key]
    if opsin and (smiles := opsin.smiles(name)) and not opsin.is_guess(name):
        yield smiles
