"""How many names resolve, and whether they resolve rightly.

python benchmarks/names.py CORPUS HOME_WITH_ALL_ARCHIVES
"""

import csv
import sys
import tempfile
from pathlib import Path

import openpyxl
import pandas as pd
from cells import percent
from homes import current_home, query, sources
from recording import recording

from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.compounds import Compound
from ildb.chemistry.liquids import ion_from_structure, liquid_from_structure
from ildb.chemistry.resolver import Resolver
from ildb.sources.containers import members
from ildb.sources.reading import read_members

REPLIES = ("ilthermo-2024.tgz", "ilthermo-2018.tgz")
ROWS = """SELECT source, source_kind, dataset_id, liquid_id, smiles, reported_compound, reference,
    year, property, temperature_k, reported_value
FROM measurements WHERE source <> 'bundled' AND origin <> 'derived'"""


def archives(home, resolver, results):
    rows = query(home, ROWS)
    by_name = rows.groupby(rows["reported_compound"].str.lower())
    ids, shared = by_name["liquid_id"].nunique(), by_name["source"].nunique() > 1
    for name in ids.index[ids > 1]:
        print(f"  two ids: {name}")
    liquids = {smiles: liquid_from_structure(smiles) for smiles in rows["smiles"].unique()}
    labels = {smiles: label for smiles, item in liquids.items() if (label := abbreviate(item))}
    again = resolver.liquids([Compound(label) for label in labels.values()])
    results.note(
        n_shared=shared.sum(),
        n_two_ids=(ids[shared] > 1).sum(),
        **same_numbers(rows),
        n_liquids=len(liquids),
        n_abbreviated=len(labels),
        share_abbreviated=rows["smiles"].isin(list(labels)).mean(),
        n_not_read_back=sum(a.liquid != liquids[b] for a, b in zip(again, labels, strict=True)),
    )


def coverage(archive, resolver):
    files = read_members(members(archive, archive.name), {})
    series = [item for file in files for item in file.reading.series]
    found = list(zip(series, resolver.liquids([item.compound for item in series]), strict=True))
    loaded = sum(len(item.values) for item, result in found if result.liquid)
    salts = sum(len(item.values) for item, result in found if not result.out_of_scope)
    worst = max(abs(r.liquid.molar_mass - s.compound.molar_mass) for s, r in found if r.liquid)
    return [archive.name, salts, loaded, percent(loaded / salts), f"{worst:.2f}"]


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
    for row in pairs[pairs["dataset_id"].isin(agrees.index[~agrees])].itertuples():
        print(f"  {row.reported_compound} | {row.reported_compound_y} ({row.count} values)")
    return {"n_repeated": len(agrees), "n_same_liquid": agrees.sum()}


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


def spreadsheets(folder, resolver, results):
    table, n_disagree = [], 0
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
                n_disagree += 1
    frame = pd.DataFrame(table, columns=["file", "label", "outcome"]).drop_duplicates()
    counts = frame["outcome"].value_counts()
    results.note(
        n_labels=len(frame),
        n_resolved=counts["resolved"],
        n_not_salts=counts.get("not an ionic liquid", 0),
        n_disagree=n_disagree,
    )


def readable(read, smiles):
    try:
        return read(smiles)
    except ValueError:
        return None


def main(corpus, home, resolver, results):
    columns = ["Archive", "Values on pure salts", "Resolved", "%", "Largest gap in mass, g/mol"]
    results.table("replies", columns, [coverage(corpus / name, resolver) for name in REPLIES])
    archives(home, resolver, results)
    spreadsheets(corpus / "spreadsheets", resolver, results)


if __name__ == "__main__":
    full = current_home(sys.argv[2])
    inputs = ["five spreadsheets", *sources(full)]
    with (
        recording("names", inputs, ["ildb/chemistry", "ildb/sources"]) as recorded,
        tempfile.TemporaryDirectory() as cache,
    ):
        main(Path(sys.argv[1]), full, Resolver(cache_dir=Path(cache)), recorded)
