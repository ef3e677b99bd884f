"""`combined` against the papers' medians, for steps, and with each paper left out in turn.

    python benchmarks/combined.py THERMOML_HOME

With a paper left out, so are all that share an author with it, and the structure's estimate is
from the fold that never saw the liquid. So that agreement between papers cannot choose what is
scored, that test judges each paper by itself alone.
"""

import sys

import numpy as np
import pandas as pd
from cells import digits, percent, several, title, with_unit, words
from homes import current_home, sources
from learned import errors
from recording import PIPELINE, recording

from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.correlations import bounds
from ildb.consensus.others import compare_with_others
from ildb.consensus.points import Points
from ildb.consensus.pooling import shared_authors
from ildb.consensus.surface import Surface
from ildb.home.evidence import load_evidence
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED
from ildb.prediction.combined.fitting import from_other_papers
from ildb.prediction.learned import LEARNED
from ildb.quality.evaluate import evaluate
from ildb.quality.ranges import range_findings

BEST_STUDIED = "CCCCn1cc[n+](C)c1.O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
SUBJECT = ["liquid_id", "smiles", "property", "solute_id", "solute_smiles"]
MODELS = ["combined", "consensus", "learned"]
GRID_K = np.arange(280.0, 421.0)


def combined(states, evidence):
    return runner.calculate([COMBINED], states.reset_index(drop=True), evidence).sort_index()


def first_hand(measurements):
    rows = measurements[runner.why_not_modelled(measurements).isna()]
    is_wanted = rows["property"].isin(COMBINED.properties)
    return rows[is_wanted & rows["origin"].isin(["measured", "smoothed"])]


def where_papers_meet(evidence, results):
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
    results.table(
        "meeting",
        ["Property", "States", "Within one deviation", "Median gap, %"],
        [
            [title(name), len(own), own["within"].sum(), digits(100 * own["gap"].abs().median())]
            for name, own in met.groupby("property")
        ],
    )
    is_best = met["liquid_id"] == liquid_from_structure(BEST_STUDIED).liquid_id
    is_best &= np.isclose(met["temperature_k"], 298.15) & (met["pressure_mpa"] < 1)
    best = met.loc[is_best & (met["property"] == "viscosity"), ["median", "gap"]].mean()
    results.note(
        best_mpa_s=1e3 * np.exp(best["median"] + best["gap"]),
        best_papers_mpa_s=1e3 * np.exp(best["median"]),
    )


def steps(evidence, results):
    """A step is the change over 1 K beyond the mean of those over the kelvins on either side."""
    liquids = evidence.recommended[SUBJECT[:2]].drop_duplicates()
    largest = []
    for name in ("density", "heat_capacity", "viscosity"):
        states = liquids.merge(pd.DataFrame({"temperature_k": GRID_K}), how="cross")
        states = states.assign(property=name, pressure_mpa=0.101325).reindex(columns=STATE_COLUMNS)
        values = combined(states, evidence)["calculated"].to_numpy().reshape(len(liquids), -1)
        change = np.diff(np.log(values))
        largest.append(np.nanmax(np.abs(np.diff(change, 2)) / 2))
    results.note(n_liquids=len(liquids), largest_step=max(largest))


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
    tested = tested.dropna(subset=MODELS)
    tested[MODELS] = np.column_stack([errors(tested, tested[name]) for name in MODELS])
    tested["held_pct"] = 100 * tested["value"].between(tested["lower"], tested["upper"])
    series = tested.groupby(["property", "liquid_id", "solute_id", "paper_id"], dropna=False)
    return series[[*MODELS, "held_pct", "n_papers"]].mean()


def left_out(evidence, results):
    series = leave_papers_out(judged_alone(evidence.measurements), evidence.parameters)
    rows, no_gain = [], []
    for name, own in sorted(series.groupby("property"), key=lambda item: -len(item[1])):
        errors = [several(own[x].median(), own[x].mean(), count=3) for x in MODELS]
        lone = own[own["n_papers"] == 1]
        gain = 1 - lone["combined"].mean() / lone["consensus"].mean()
        held = own["held_pct"].mean() / 100
        rows.append([with_unit(name), len(own), *errors, percent(held, 0), percent(gain, 0)])
        no_gain += [words(name)] * bool(own["learned"].mean() <= own["combined"].mean())
    columns = ["Property", "Papers", *(f"`{x}`" for x in MODELS), "Inside, %", "Gain, %"]
    results.table("left_out", columns, rows)
    results.note(structure_as_good=no_gain, inside=series["held_pct"].mean() / 100)


def main(home, results):
    evidence = load_evidence(home)
    where_papers_meet(evidence, results)
    steps(evidence, results)
    left_out(evidence, results)
    curves = evidence.curves
    results.note(
        n_curves=len(curves),
        n_conflicts=curves["conflict"].count(),
        n_overruled=curves["is_overruled"].sum(),
    )


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    with recording("combined", sources(thermoml), [*PIPELINE, "benchmarks/learned.py"]) as recorded:
        main(thermoml, recorded)
