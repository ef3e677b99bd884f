"""Whether the most measured liquids resolve by the CAS numbers that sources give them.

Usage: python benchmarks/cas_numbers.py CORPUS HOME_WITH_ALL_ARCHIVES
"""

import contextlib
import csv
import sys
from collections import defaultdict
from pathlib import Path

from homes import current_home, query, sources
from recording import recording

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.formulas import atoms_in
from ildb.chemistry.liquids import NotASaltError, liquid_from_structure
from ildb.chemistry.molecules import StructureError
from ildb.chemistry.names.opsin import package_folder
from ildb.chemistry.names.products import cas_in, has_right_check_digit, products
from ildb.chemistry.resolver import Resolver

MOST_MEASURED = """SELECT smiles FROM measurements WHERE source <> 'bundled' AND origin <> 'derived'
GROUP BY ALL ORDER BY count(*) DESC, smiles LIMIT 100"""


def listed(corpus, wanted):
    """(number, structure) from the suppliers' list, and from the tables of chemicals."""
    with (corpus / "spreadsheets" / "supplier-names.tsv").open(encoding="utf-8") as file:
        yield from ((row["cas"], row["smiles"]) for row in csv.DictReader(file, delimiter="\t"))
    formulas = [atoms_in(liquid.formula) for liquid in wanted]
    for path in (package_folder("chemicals") / "Identifiers").glob("*.tsv"):
        for row in (line.split("\t", 5) for line in path.read_text("utf-8").splitlines()):
            if len(row) > 5 and "." in row[4] and atoms_in(row[2]) in formulas:
                yield row[1], row[4]


def main(corpus, home, results):
    resolver = Resolver()
    wanted = [liquid_from_structure(smiles) for smiles in query(home, MOST_MEASURED)["smiles"]]
    numbers, owners = defaultdict(set), defaultdict(set)
    for cas, structure in listed(corpus, wanted):
        with contextlib.suppress(NotASaltError, StructureError):
            if cas_in(cas) and has_right_check_digit(cas):
                numbers[liquid := liquid_from_structure(structure)].add(cas)
                owners[cas].add(liquid)
    found = dict(zip(owners, resolver.liquids([Compound(cas) for cas in owners]), strict=True))
    own = [Compound(item.name) for item in products() if cas_in(item.name)]
    known = {item.liquid for item in (*resolver.liquids(own), *found.values())}
    given = [liquid for liquid in wanted if numbers[liquid]]
    missed = [it for it in given if not any(found[cas].liquid == it for cas in numbers[it])]
    for liquid in missed:
        print(f"  missed {abbreviate(liquid) or liquid.smiles}: {sorted(numbers[liquid])}")
    resolved = {cas: item.liquid for cas, item in found.items() if item.liquid}
    wrong = [cas for cas, liquid in resolved.items() if liquid not in owners[cas]]
    for cas in wrong:
        print(f"  {cas}: {resolved[cas].smiles}, listed as {[it.smiles for it in owners[cas]]}")
    print("no number:", *(abbreviate(it) or it.smiles for it in wanted if it not in known))
    results.note(
        n_liquids=len(wanted),
        n_by_number=sum(liquid in known for liquid in wanted),
        n_given=len(given),
        n_by_given=len(given) - len(missed),
        n_listed=len(owners),
        n_resolved=len(resolved),
        n_wrong=len(wrong),
    )


if __name__ == "__main__":
    full = current_home(sys.argv[2])
    inputs = ["supplier-names.tsv", *sources(full)]
    with recording("cas_numbers", inputs, ["ildb/chemistry"]) as recorded:
        main(Path(sys.argv[1]), full, recorded)
