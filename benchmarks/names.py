"""How many names resolve, whether they resolve rightly, and how fast.

Usage: python benchmarks/names.py ../shared/corpus [--skip-archives]
"""

import argparse
import csv
import itertools
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openpyxl
import pandas as pd

from ildb.chemistry.abbreviations import abbreviate, abbreviate_ion
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import ion_from_structure, liquid_from_structure
from ildb.chemistry.names import vocabulary
from ildb.chemistry.resolver import Resolver
from ildb.sources.assemble import assemble
from ildb.sources.containers import members
from ildb.sources.identify import identify
from ildb.sources.reading import read_members

ARCHIVES = ("ilthermo-2024.tgz", "ilthermo-2018.tgz", "thermoml-2020.tgz")
ONE_LABEL = """
import time, rdkit.Chem
start = time.process_time()
from ildb.chemistry.compounds import Compound
from ildb.chemistry.resolver import Resolver
assert Resolver().liquids([Compound("[bmim][Tf2N]")])[0].liquid
print(f"{time.process_time() - start:.2f}")
"""


def archives(corpus, resolver):
    parts = []
    for name in ARCHIVES:
        files = read_members(members(corpus / name, name), {})
        parts.append((name, identify(files, resolver)))
        if name.startswith("ilthermo"):
            coverage(name, [series for file in files for series in file.reading.series], resolver)
    result = assemble(parts)
    series = result.series
    ids = series.groupby(series["reported_compound"].str.lower())["liquid_id"].nunique()
    sources = series.groupby(series["reported_compound"].str.lower())["source"].nunique()
    print(f"names in two or more archives: {(sources > 1).sum()}; with two ids: {(ids > 1).sum()}")
    for name in ids.index[ids > 1]:
        print(f"  {name}")
    same_numbers(result.measurements)

    liquids = [liquid_from_structure(smiles) for smiles in series["smiles"].unique()]
    labelled = {label: liquid for liquid in liquids if (label := abbreviate(liquid))}
    again = resolver.liquids([Compound(label) for label in labelled])
    wrong = sum(a.liquid != b for a, b in zip(again, labelled.values(), strict=True))
    share = series.loc[series["abbreviation"].notna(), "n_values"].sum() / series["n_values"].sum()
    print(
        f"abbreviated: {len(labelled)} of {len(liquids)} liquids, with {share:.1%} of the values;"
        f" labels that do not read back: {wrong}"
    )


def coverage(name, series, resolver):
    found = list(zip(series, resolver.liquids([item.compound for item in series]), strict=True))
    loaded = sum(len(item.values) for item, result in found if result.liquid)
    salts = sum(len(item.values) for item, result in found if not result.out_of_scope)
    worst = max(abs(r.liquid.molar_mass - s.compound.molar_mass) for s, r in found if r.liquid)
    print(
        f"{name}: {loaded} of {salts} values on pure salts load ({loaded / salts:.2%});"
        f" largest difference in molar mass {worst:.2f} g/mol"
    )


def same_numbers(rows):
    """Whatever its name, an ILThermo set that repeats a ThermoML one should have its liquid."""
    key = ["author", "year", "property", "temperature_k", "reported_value"]
    rows = rows.assign(author=rows["reference"].str.lower().str[:5])
    rows = rows[[*key, "source_kind", "dataset_id", "liquid_id", "reported_compound"]]
    sets, papers = (rows[rows["source_kind"] == kind] for kind in ("ilthermo", "thermoml"))
    columns = ["dataset_id", "liquid_id", "liquid_id_y", "reported_compound", "reported_compound_y"]
    pairs = sets.merge(papers, on=key, suffixes=("", "_y")).value_counts(columns).reset_index()
    pairs = pairs[pairs["count"] >= 0.8 * pairs["dataset_id"].map(sets.value_counts("dataset_id"))]
    agrees = (pairs["liquid_id"] == pairs["liquid_id_y"]).groupby(pairs["dataset_id"]).any()
    print(f"ILThermo sets whose numbers are in ThermoML: {len(agrees)}; same id: {agrees.sum()}")
    for row in pairs[pairs["dataset_id"].isin(agrees.index[~agrees])].itertuples():
        print(f"  {row.reported_compound} | {row.reported_compound_y} ({row.count} values)")


def sheet_labels(folder):
    """For each file, its distinct labels with the SMILES that it gives for them, if any."""

    def rows(name, delimiter=","):
        with (folder / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file, delimiter=delimiter))[1:]

    book = openpyxl.load_workbook(folder / "conductivity-notes.xlsx", read_only=True)
    cells = [row[:2] for sheet in book for row in list(sheet.values)[1:] if row[0]]
    return {
        "conductivity-notes.xlsx": {(name.strip(), smiles) for name, smiles in cells},
        "ion-abbreviations.csv": {(row[0], row[2]) for row in rows("ion-abbreviations.csv")},
        "speed-of-sound.csv": {(row[0], None) for row in rows("speed-of-sound.csv")},
        "supplier-names.tsv": {(row[3], row[0]) for row in rows("supplier-names.tsv", "\t")},
        "viscosity-wrong-unit.csv": {(row[0], row[5]) for row in rows("viscosity-wrong-unit.csv")},
    }


def spreadsheets(folder, resolver):
    table = []
    for file, pairs in sheet_labels(folder).items():
        names, structures = zip(*sorted(pairs, key=str), strict=True)
        if file.startswith("ion-"):
            read = ion_from_structure
            answers = [(item.ion, False, item.note) for item in resolver.ions(names)]
        else:
            read = liquid_from_structure
            found = resolver.liquids([Compound(name) for name in names])
            answers = [(item.liquid, item.out_of_scope, item.note) for item in found]
        for name, smiles, (ours, is_other, note) in zip(names, structures, answers, strict=True):
            outcome = "resolved" if ours else "not an ionic liquid" if is_other else "unresolved"
            table.append((file, name, outcome))
            if outcome == "unresolved":
                print(f"  unresolved: {name}: {note[:90]}")
            elif ours and smiles and smiles != "Repeat" and ours != readable(read, smiles):
                print(f"  DISAGREES: {name}: ours {ours.smiles}, theirs {smiles}")
    frame = pd.DataFrame(table, columns=["file", "label", "outcome"]).drop_duplicates()
    print(pd.crosstab(frame["file"], frame["outcome"], margins=True))
    print(f"resolved, of all labels: {(frame['outcome'] == 'resolved').mean():.1%}")


def readable(read, smiles):
    try:
        return read(smiles)
    except ValueError:
        return None


def speed():
    seconds = subprocess.run([sys.executable, "-c", ONE_LABEL], capture_output=True, check=True)
    print(f"one label, beyond importing RDKit: {seconds.stdout.decode().strip()} CPU s")
    start = time.process_time()
    ions = {ion_from_structure(entry.smiles): None for entry in vocabulary.entries()}
    named = [ion for ion in ions if abbreviate_ion(ion)]
    print(f"identity and label of {len(ions)} ions: {time.process_time() - start:.1f} CPU s")
    cations = [ion for ion in named if ion.charge == 1][:625]
    anions = [ion for ion in named if ion.charge == -1][:160]
    pairs = list(itertools.product(cations, anions))
    for kind, names in (
        ("labels", [f"[{abbreviate_ion(c)}][{abbreviate_ion(a)}]" for c, a in pairs]),
        ("SMILES", [f"{c.smiles}.{a.smiles}" for c, a in pairs]),
    ):
        start = time.process_time()
        found = Resolver().liquids([Compound(name) for name in names])
        count = len({item.liquid.liquid_id for item in found})
        print(f"{count} liquids from {kind}: {time.process_time() - start:.1f} CPU s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--skip-archives", action="store_true")
    arguments = parser.parse_args()
    speed()
    with tempfile.TemporaryDirectory() as cache:
        resolver = Resolver(cache_dir=Path(cache))
        spreadsheets(arguments.corpus / "spreadsheets", resolver)
        if not arguments.skip_archives:
            archives(arguments.corpus, resolver)
