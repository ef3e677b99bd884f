"""`combined` against the papers' medians, for steps, and with each paper left out in turn.

    python benchmarks/combined.py HOME

With a paper left out, so are all that share an author with it, and the structure's estimate is
from the fold that never saw the liquid. So that agreement between papers cannot choose what is
scored, that test judges each paper by itself alone.
"""

import sys

import numpy as np
import pandas as pd
from learned import errors, show

from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.correlations import bounds
from ildb.consensus.others import compare_with_others
from ildb.consensus.points import Points
from ildb.consensus.pooling import shared_authors
from ildb.consensus.surface import Surface
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED
from ildb.prediction.combined.fitting import from_other_papers
from ildb.prediction.learned import LEARNED
from ildb.quality.evaluate import evaluate
from ildb.quality.ranges import range_findings

BEST_STUDIED = "CCCCn1cc[n+](C)c1.O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
SUBJECT = ["liquid_id", "smiles", "property", "solute_id", "solute_smiles"]
GRID_K = np.arange(280.0, 421.0)


def combined(states, evidence):
    return runner.calculate([COMBINED], states.reset_index(drop=True), evidence).sort_index()


def first_hand(measurements):
    rows = measurements[runner.why_not_modelled(measurements).isna()]
    is_wanted = rows["property"].isin(COMBINED.properties)
    return rows[is_wanted & rows["origin"].isin(["measured", "smoothed"])]


def where_papers_meet(evidence):
    rows = first_hand(evidence.measurements).query("status == 'accepted'")
    is_pressed = rows["pressure_mpa"] > AMBIENT_RANGE_MPA[1]
    rows = rows.assign(
        temperature_k=(rows["temperature_k"] - 0.15).round(1) + 0.15,
        pressure_mpa=rows["pressure_mpa"].round().where(is_pressed, 0.101325),
        ln=np.log(rows["value"]),
    )
    state = [*SUBJECT, "temperature_k", "pressure_mpa"]
    papers = rows.groupby([*state, "paper_id"], dropna=False)["ln"].median()
    met = papers.groupby(state, dropna=False).agg(["size", "median", "std"])
    met = met[met["size"] >= 5].reset_index()
    met["gap"] = np.log(combined(met, evidence)["calculated"]) - met["median"]
    met["within"] = met["gap"].abs() <= met["std"]
    table = met.groupby("property").agg(
        states=("gap", "size"),
        within_scatter_pct=("within", lambda flags: 100 * flags.mean()),
        median_gap_pct=("gap", lambda gaps: 100 * gaps.abs().median()),
    )
    show(f"Where five papers meet: {met['within'].sum()} of {len(met)} within one s.d.", table)
    liquid = liquid_from_structure(BEST_STUDIED)
    asked = met[:1].assign(liquid_id=liquid.liquid_id, smiles=liquid.smiles, property="viscosity")
    asked = asked.assign(temperature_k=298.15, pressure_mpa=0.101325, solute_id=None)
    value = combined(asked, evidence)["calculated"].item()
    print(f"[C4mim][NTf2] at 298.15 K: {1e3 * value:.2f} mPa s")
    return met


def steps(evidence):
    """A step is the change over 1 K beyond the mean of those over the kelvins on either side."""
    liquids = evidence.recommended[SUBJECT[:2]].drop_duplicates()
    table = {}
    for name in ("density", "heat_capacity", "viscosity"):
        states = liquids.merge(pd.DataFrame({"temperature_k": GRID_K}), how="cross")
        states = states.assign(property=name, pressure_mpa=0.101325).reindex(columns=STATE_COLUMNS)
        values = combined(states, evidence)["calculated"].to_numpy().reshape(len(liquids), -1)
        change = np.diff(np.log(values))
        table[name] = {
            "liquids": np.isfinite(values).all(axis=1).sum(),
            "largest_step_pct": 100 * np.nanmax(np.abs(np.diff(change, 2)) / 2),
            "turning": ((change > 0).any(axis=1) & (change < 0).any(axis=1)).sum(),
        }
    show("From 280 to 420 K", pd.DataFrame(table).T)


def judged_alone(measurements):
    """With the statuses that each paper gets when no other is there."""
    rows = measurements[measurements["origin"] != "derived"].query("status != 'duplicate'")
    apart = rows.assign(liquid_id=rows["liquid_id"] + rows["paper_id"])
    status = evaluate(apart, range_findings(apart))["measurements"]["status"]
    return rows.assign(status=status)


def with_consensus(rows):
    """The records that the other papers' consensus reaches."""
    points = Points(rows)
    usable = points.can_be_fitted & points.among("status", "accepted")
    others = compare_with_others(Surface(points), shared_authors(points), usable)
    consensus = bounds(others.centre, 0, 0, points.is_ln)["value"]
    return rows.take(points.order).assign(consensus=consensus).dropna(subset="consensus")


def leave_papers_out(rows, parameters):
    found = from_other_papers(rows, parameters).rename(columns={"value": "combined"})
    tested = first_hand(with_consensus(rows)).query("status == 'accepted'")
    tested = tested.join(found, on="measurement_id", how="inner")
    estimates = LEARNED.calculate(tested, Evidence(rows, rows[:0], parameters, comparing=True))
    tested["learned"] = estimates["calculated"]
    models = ["combined", "consensus", "learned"]
    tested = tested.dropna(subset=models)
    tested[models] = np.column_stack([errors(tested, tested[name]) for name in models])
    tested["held_pct"] = 100 * tested["value"].between(tested["lower"], tested["upper"])
    series = tested.groupby(["property", "liquid_id", "solute_id", "paper_id"], dropna=False)
    return series[[*models, "held_pct", "n_papers"]].mean()


def show_left_out(title, series):
    models = ["combined", "consensus", "learned"]
    by_property = series.groupby("property")
    table = by_property[models].agg(["median", "mean"])
    table["papers", ""], table["held_pct", ""] = by_property.size(), by_property["held_pct"].mean()
    lone = series[series["n_papers"] == 1].groupby("property")
    table["one other", "papers"] = lone.size()
    table["one other", "gain_pct"] = 100 * (1 - lone["combined"].mean() / lone["consensus"].mean())
    show(title, table)


def main(home):
    evidence = load_evidence(home)
    where_papers_meet(evidence)
    steps(evidence)
    for title, rows in (
        ("Each paper judged alone", judged_alone(evidence.measurements)),
        ("With the home's statuses", evidence.measurements.query("status != 'duplicate'")),
    ):
        series = leave_papers_out(rows, evidence.parameters)
        show_left_out(f"{title}; errors of a left-out paper in %, ln or K", series)


if __name__ == "__main__":
    main(Home.locate(sys.argv[1]))
