"""Whether the most measured liquids resolve by the CAS numbers that sources give them.

Usage: python benchmarks/cas_numbers.py ../shared/corpus
"""

import contextlib
import csv
import sys
from collections import Counter, defaultdict
from pathlib import Path

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.formulas import atoms_in
from ildb.chemistry.liquids import NotASaltError, liquid_from_structure
from ildb.chemistry.molecules import StructureError
from ildb.chemistry.names.opsin import package_folder
from ildb.chemistry.names.products import cas_in, has_right_check_digit, products
from ildb.chemistry.resolver import Resolver
from ildb.sources.containers import members
from ildb.sources.reading import read_members

ARCHIVES = ("thermoml-2020.tgz", "ilthermo-2024.tgz", "ilthermo-2018.tgz")


def most_measured(corpus, resolver, count=100):
    """By their values as pure liquids."""
    values = Counter()
    for name in ARCHIVES:
        for file in read_members(members(corpus / name, name), {}):
            for series in file.reading.series:
                values[series.compound] += len(series.values)
    liquids = Counter()
    for compound, found in zip(values, resolver.liquids(list(values)), strict=True):
        if found.liquid:
            liquids[found.liquid] += values[compound]
    return [liquid for liquid, _ in liquids.most_common(count)]


def listed(corpus, wanted):
    """(number, structure) from the suppliers' list, and from the tables of chemicals."""
    with (corpus / "spreadsheets" / "supplier-names.tsv").open(encoding="utf-8") as file:
        yield from ((row["cas"], row["smiles"]) for row in csv.DictReader(file, delimiter="\t"))
    formulas = [atoms_in(liquid.formula) for liquid in wanted]
    for path in (package_folder("chemicals") / "Identifiers").glob("*.tsv"):
        for row in (line.split("\t", 5) for line in path.read_text("utf-8").splitlines()):
            if len(row) > 5 and "." in row[4] and atoms_in(row[2]) in formulas:
                yield row[1], row[4]


def main(corpus):
    resolver = Resolver()
    wanted = most_measured(corpus, resolver)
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
    print(f"{sum(liquid in known for liquid in wanted)} of {len(wanted)} resolve by a number")
    print(f"{len(given)} have a number in a source; {len(given) - len(missed)} resolve by it")
    for liquid in missed:
        print(f"  missed {abbreviate(liquid) or liquid.smiles}: {sorted(numbers[liquid])}")
    resolved = {cas: item.liquid for cas, item in found.items() if item.liquid}
    wrong = [cas for cas, liquid in resolved.items() if liquid not in owners[cas]]
    print(f"of {len(owners)} listed numbers, {len(resolved)} resolve; {len(wrong)} to another salt")
    for cas in wrong:
        print(f"  {cas}: {resolved[cas].smiles}, listed as {[it.smiles for it in owners[cas]]}")
    print("no number:", *(abbreviate(it) or it.smiles for it in wanted if it not in known))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
