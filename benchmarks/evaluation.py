"""Duplicates, verdicts, known faults, scatter between laboratories, coverage and speed.

    ildb refresh --home HOME ../shared/corpus/thermoml-2020.tgz ../shared/corpus/ilthermo-20*.tgz
    python benchmarks/evaluation.py HOME

The home's measurements are evaluated afresh. Its coverage figures take a few minutes.
"""

import sys
import time
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from ildb.chemistry.liquids import liquid_from_structure
from ildb.consensus.correlations import evaluate_at
from ildb.consensus.typical import TYPICAL, is_ln
from ildb.quality.evaluate import compare_across_liquids, evaluate

SUBJECT = ["liquid_id", "property", "solute_id"]
KNOWN_FAULTS = ("10.1021/je200788z", "10.1016/j.jct.2010.12.021", "10.1021/je200208h")
REFERENCE_LIQUID = "CCCCCCn1cc[n+](C)c1.O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"


def load(home):
    """The measurements as read, and the findings of the physical ranges."""
    with duckdb.connect(home / "ildb.duckdb", read_only=True) as connection:
        return tuple(
            connection.sql(query).to_arrow_table().to_pandas()
            for query in (
                "FROM measurements WHERE origin != 'derived' ORDER BY measurement_id",
                "FROM findings WHERE rule LIKE 'range.%'",
            )
        )


def judge(measurements, findings):
    result = evaluate(measurements, findings)
    across = compare_across_liquids(result["measurements"], result["recommended"])
    return result | {"findings": pd.concat([result["findings"], across], ignore_index=True)}


def show(title, table):
    print(f"\n## {title}\n{table.to_string()}", flush=True)


def verdicts(result):
    rows = result["measurements"]
    show("Verdicts", pd.crosstab(rows["property"], rows["status"], margins=True))
    distinct = rows[rows["status"] != "duplicate"]
    print(f"Accepted: {(distinct['status'] == 'accepted').mean():.2%} of non-duplicates")
    state = [*SUBJECT, "paper_id", "temperature_k", "pressure_mpa", "value"]
    twice = distinct.groupby(state, dropna=False)["source"].nunique() > 1
    print(f"Equal values of one paper that two sources both keep: {twice.sum()}")
    findings = result["findings"].merge(rows[["measurement_id", "dataset_id", "doi"]])
    counts = findings.groupby(["severity", "rule"])["dataset_id"].agg(["size", "nunique"])
    show("Findings", counts.set_axis(["points", "data sets"], axis=1))
    faults = findings[findings["doi"].isin(KNOWN_FAULTS) & (findings["severity"] != "warning")]
    for (doi, rule), messages in faults.groupby(["doi", "rule"])["message"]:
        print(f"{doi} {rule} ({len(messages)}): {messages.iloc[0]}")

    liquid = liquid_from_structure(REFERENCE_LIQUID).liquid_id
    fits = result["recommended"].query("phase in ('liquid', 'transition')")
    fits = fits[fits["liquid_id"] == liquid].set_index("property")
    fits = fits[fits.index.isin(["density", "melting_temperature", "viscosity"])]
    show("[C6mim][NTf2]", fits[["temperature_k", "value", "lower", "upper", "n_papers"]])


def scatter(result):
    """Each data set's median gap, in ln or in SI, beside the constant that stands for them."""
    rows = result["other_papers"].query("in_domain").merge(result["measurements"])
    rows = rows[(rows["source_kind"] == "thermoml") & (rows["value"] > 0)]
    gap = np.log(rows["value"] / rows["calculated"])
    gap = gap.where(rows["property"].map(is_ln).astype(bool), rows["value"] - rows["calculated"])
    gaps = gap.abs().groupby([rows["property"], rows["dataset_id"]]).median().groupby("property")
    table = pd.DataFrame({"data sets": gaps.size(), "median gap": gaps.median()})
    table["90th percentile"] = gaps.quantile(0.9)
    table["constant"] = [TYPICAL[name].scatter for name in table.index]
    show("Gap to the other papers, ThermoML's data sets", table.round(4))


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
    points = pd.concat(tested)
    subsets = {
        "all": points,
        "accepted": points[points["status"] == "accepted"],
        "not in ThermoML": points[points["doi"].isna()],
    }
    table = {"papers": points.groupby("property")["paper_id"].nunique()}
    table["points"] = points.groupby("property").size()
    table |= {name: 100 * x.groupby("property")["inside"].mean() for name, x in subsets.items()}
    show("Points inside a new laboratory's interval, %", pd.DataFrame(table).round(1))


def scaling(measurements, findings):
    """Ten times as many papers per liquid, each by new authors and with its own offset."""
    random = np.random.default_rng(0)
    crowded = measurements.groupby("liquid_id")["paper_id"].nunique().nlargest(10).index
    rows = measurements[measurements["liquid_id"].isin(crowded)]
    copies = []
    for number in range(10):
        copy = rows.copy()
        for column in ("measurement_id", "dataset_id", "paper_id"):
            copy[column] += f"-{number}"
        copy["authors"] = copy["authors"].str.replace(r"([^;]+)", rf"\1{number}", regex=True)
        paper, names = pd.factorize(copy["paper_id"])
        shift = 1 + 1e-3 * random.normal(size=len(names))[paper]
        copies.append(copy.assign(value=copy["value"] * shift))
    for count in (1, 10):
        frame = pd.concat(copies[:count], ignore_index=True)
        start = time.process_time()
        evaluate(frame, findings)
        print(f"{count:2} x papers: {len(frame):,} rows in {time.process_time() - start:.1f} CPU s")


def run(measurements, findings):
    start = time.process_time()
    result = judge(measurements, findings)
    print(f"{len(measurements):,} rows evaluated in {time.process_time() - start:.1f} CPU s")
    verdicts(result)
    scatter(result)
    coverage(result, findings)
    scaling(measurements, findings)


if __name__ == "__main__":
    run(*load(Path(sys.argv[1])))
