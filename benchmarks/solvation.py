"""Sprunger's equations against the derived enthalpies of solvation, and where the gap comes from.

python benchmarks/solvation.py HOME [--descriptors ../shared/corpus/abraham-solutes.csv]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.models import sprunger
from ildb.parameters import Parameters
from ildb.prediction import runner, thermal
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.solvation import family as solvation
from ildb.sources.lab.descriptors import install_descriptors

PAPER = {"sprunger_l": 1.63, "sprunger_v": 1.73}


def errors(records, parameters):
    """Each model's error for each derived enthalpy, in kJ/mol."""
    evidence = Evidence(records, pd.DataFrame(), parameters, comparing=True)
    found = runner.calculate(solvation.FAMILY.models, records[STATE_COLUMNS], evidence)
    found = found.dropna(subset="calculated").join(records)
    return found.assign(error=(found["calculated"] - found["value"]) / 1e3)


def summary(rows):
    error = rows["error"]
    return pd.Series(
        {
            "n": len(rows),
            "liquids": rows["liquid_id"].nunique(),
            "rmse": np.sqrt((error**2).mean()),
            "mae": error.abs().mean(),
            "median": error.abs().median(),
            "bias": error.mean(),
        }
    )


def show(title, rows, by):
    table = rows.groupby(by, dropna=False).apply(summary).astype({"n": int, "liquids": int})
    print(f"\n{title}\n{table.round(2).to_string()}")


def between_laboratories(rows):
    """The standard deviation of one paper's value, from systems that several papers measured."""
    papers = rows.groupby(["liquid_id", "solute_id", "paper_id"])["value"].mean() / 1e3
    systems = papers.groupby(["liquid_id", "solute_id"]).agg(["var", "size"]).query("size > 1")
    pooled = np.sqrt(np.average(systems["var"], weights=systems["size"] - 1))
    return f"{pooled:.2f} kJ/mol over {len(systems)} systems"


def explain(found):
    default = found[(found["status"] == "accepted") & found["in_domain"]]
    show("Accepted and in domain", default, ["model", "variant", "basis", "subsets"])
    show("The refit, all pairs", default[default["variant"] == "refit"], ["model", "basis"])
    published = found[found["variant"] == "ion_specific"]
    show(
        "Accepted, in domain or not", published.query("status == 'accepted'"), ["model", "subsets"]
    )
    show("Every status", published, ["model", "subsets"])
    rows = default[default["variant"] == "ion_specific"]
    known = rows[rows["subsets"] == "pairs_in_paper"]
    known = known.assign(published=np.where(known["year"] <= 2009, "to 2009", "after 2009"))
    show("Pairs in the paper, by date", known, ["model", "published"])
    precision = np.where(rows["uncertainty"] < 2000, "under 2 kJ/mol", "2 kJ/mol or more")
    show("By uncertainty", rows.assign(precision=precision), ["model", "subsets", "precision"])
    rows = rows[rows["model"] == "sprunger_l"]
    show("L form, by liquid", rows, ["subsets", "liquid"])
    for subset, own in rows.groupby("subsets"):
        squares = (own["error"] ** 2).groupby(own["doi"]).sum().sort_values(ascending=False)
        worst = squares[:3] / squares.sum()
        rest = summary(own[~own["doi"].isin(worst.index)])
        print(f"\n{subset}: papers disagree by {between_laboratories(own)}")
        print(f"  worst 3 of {len(squares)} papers, share of squares: {worst.round(2).to_dict()}")
        print(f"  without them: RMSE {rest['rmse']:.2f} on {rest['n']:.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home")
    parser.add_argument("--descriptors", type=Path, help="also score with this table")
    arguments = parser.parse_args()
    with connect(Home.locate(arguments.home)) as database:
        measurements = database.sql("FROM measurements").df()
        n_series = database.sql("SELECT count(*) FROM activity_fits").fetchall()[0][0]
    records = measurements[measurements["property"] == "solvation_enthalpy"]
    print(
        f"{len(records)} enthalpies from {n_series} series:",
        records["status"].value_counts().to_dict(),
    )
    print(f"The paper's standard deviations at {sprunger.TEMPERATURE_K} K, in kJ/mol: {PAPER}")
    tables, refusals = thermal.calorimetry_tables(measurements)
    curves = tables["heat_capacity_polynomials"]
    print(
        f"Calorimetry: {curves['curve_id'].nunique()} curves ({len(refusals)} too short), "
        f"{len(curves)} polynomials with a median RMS of {curves['rms_pct'].median():.2f} %;",
        tables["thermal_transitions"]["kind"].value_counts().to_dict(),
    )
    print("\n=== With estimated descriptors")
    explain(errors(records, Parameters()))
    if arguments.descriptors:
        with tempfile.TemporaryDirectory() as folder:
            print("\n===", install_descriptors(arguments.descriptors, Path(folder)))
            explain(errors(records, Parameters(Path(folder))))


if __name__ == "__main__":
    main()
