"""The scatter between laboratories, and how often the interval holds a new paper.

python benchmarks/evaluation.py HOME_WITH_ALL_ARCHIVES
"""

import sys

import numpy as np
import pandas as pd
from cells import digits, percent, title
from homes import current_home, query, sources
from recording import PIPELINE, recording

from ildb.chemistry.properties import PROPERTIES
from ildb.consensus.correlations import evaluate_at
from ildb.consensus.typical import TYPICAL, is_ln
from ildb.quality.evaluate import compare_across_liquids, evaluate

SUBJECT = ["liquid_id", "property", "solute_id"]


def load(home):
    """The measurements as read, and the findings of the physical ranges."""
    return (
        query(home, "FROM measurements WHERE origin != 'derived' ORDER BY measurement_id"),
        query(home, "FROM findings WHERE rule LIKE 'range.%'"),
    )


def judge(measurements, findings):
    result = evaluate(measurements, findings)
    across = compare_across_liquids(result["measurements"], result["recommended"])
    return result | {"findings": pd.concat([result["findings"], across], ignore_index=True)}


def scatter(result):
    """Each data set's median gap, in ln or in SI, and then the median of those by property."""
    rows = result["other_papers"].query("in_domain").merge(result["measurements"])
    rows = rows[(rows["source_kind"] == "thermoml") & (rows["value"] > 0)]
    gap = np.log(rows["value"] / rows["calculated"])
    gap = gap.where(rows["property"].map(is_ln).astype(bool), rows["value"] - rows["calculated"])
    gaps = gap.abs().groupby([rows["property"], rows["dataset_id"]]).median().groupby("property")
    return gaps.median()


def coverage(result, findings):
    """Leave out each paper and its authors' others, evaluate the rest anew, and ask the result."""
    rows = result["measurements"].query("status != 'duplicate' and origin != 'quoted'")
    rows = rows[rows["phase"].isin(["liquid", "supercooled", "transition"])].reset_index(drop=True)
    subject = rows.groupby(SUBJECT, dropna=False).ngroup()
    turn = rows.groupby(subject)["paper_id"].rank(method="dense").astype(int)
    rows = rows.assign(subject=subject, turn=turn)[turn.groupby(subject).transform("max") > 1]
    people = rows[["subject", "turn", "authors"]].drop_duplicates(["subject", "turn"])
    people = people.assign(authors=people["authors"].str.split(";")).explode("authors").dropna()
    related = people.merge(people, on=["subject", "authors"], suffixes=("_out", ""))
    tested = []
    for number, held in rows.groupby("turn"):
        near = related.loc[related["turn_out"] == number, ["subject", "turn"]].drop_duplicates()
        rest = rows[rows["subject"].isin(held["subject"]) & (rows["turn"] != number)]
        rest = rest.merge(near, how="left_anti")
        found = evaluate_at(evaluate(rest, findings)["recommended"], held)
        inside = held["value"].between(found["laboratory_lower"], found["laboratory_upper"])
        tested.append(held.assign(inside=inside)[found["in_domain"]])
    return pd.concat(tested)


def main(home, results):
    measurements, findings = load(home)
    result = evaluate(measurements, findings)
    gaps, points, rows = scatter(result), coverage(result, findings), []
    for name, own in sorted(points.groupby("property"), key=lambda item: -len(item[1])):
        factor, unit = (100, "%") if is_ln(name) else (1, PROPERTIES[name].unit)
        sizes = f"{factor * TYPICAL[name].scatter:g}", digits(factor * gaps.get(name, np.nan))
        subsets = own, own[own["status"] == "accepted"], own[own["doi"].isna()]
        shares = [percent(some["inside"].mean()) for some in subsets]
        rows.append(
            [f"{title(name)}, {unit}", *sizes, own["paper_id"].nunique(), len(own), *shares]
        )
    columns = [
        *("Property", "Typical scatter", "Median gap", "Papers", "Points"),
        *("Inside, %", "Of accepted, %", "Of ILThermo's, %"),
    ]
    results.table("coverage", columns, rows)
    results.note(inside=points["inside"].mean())


if __name__ == "__main__":
    full = current_home(sys.argv[1])
    with recording("evaluation", sources(full), PIPELINE) as recorded:
        main(full, recorded)
