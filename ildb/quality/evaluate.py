"""Judging measurements: duplicates, rules, verdicts and recommended values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ildb.arrays import Mask
from ildb.chemistry.properties import (
    AMBIENT_RANGE_MPA,
    LIQUID_PHASES,
    STANDARD_TEMPERATURE_K,
)
from ildb.consensus.correlations import as_recommended, bounds, why_outside
from ildb.consensus.others import compare_with_others
from ildb.consensus.points import Points
from ildb.consensus.pooling import COVERAGE, laboratory_variance, shared_authors
from ildb.consensus.recommend import recommend
from ildb.consensus.surface import Surface
from ildb.consensus.typical import TYPICAL
from ildb.quality.context import RuleContext
from ildb.quality.duplicates import find_duplicates
from ildb.quality.findings import as_findings
from ildb.quality.rules import ACROSS_LIQUIDS, ROUNDS, conflict
from ildb.schemas.tables.evaluation import RANGE_SLACK_K

_FROM_CURATION = ["verdict", "value_as_read"]
_OTHER_PAPERS = {
    "measurement_id": "str",
    **dict.fromkeys(("calculated", "lower", "upper"), "float64"),
    "in_domain": "bool",
    "n_papers": "int64",
    "why_outside": "str",
}
_SUBJECT = ["liquid_id", "property", "solute_id"]
_COMPARED = ("density", "heat_capacity", "activity_coefficient")
_COMPARABLE_K = (250.0, 375.0)


def evaluate(measurements: pd.DataFrame, findings: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """`measurements` with verdicts, all `findings`, `recommended`, and `other_papers`.

    `findings` are those known already, from curation and the physical ranges. `other_papers` meets
    each record with the other papers' consensus; its interval is that of a new laboratory's result.
    """
    judged = measurements.drop(columns=_FROM_CURATION, errors="ignore")
    if measurements.empty:
        return {
            "measurements": judged,
            "findings": findings,
            "recommended": as_recommended(),
            "other_papers": pd.DataFrame(columns=list(_OTHER_PAPERS)).astype(_OTHER_PAPERS),
        }
    ids = measurements["measurement_id"]
    kept = find_duplicates(measurements)
    is_duplicate = kept != np.arange(len(kept))
    steward_accepted = np.zeros(len(ids), dtype=bool)
    if "verdict" in measurements:
        steward_accepted = (measurements["verdict"] == "accept").to_numpy(bool)

    def having(table: pd.DataFrame, *severities: str) -> Mask:
        marked = table.loc[table["severity"].isin(severities), "measurement_id"]
        return np.asarray(ids.isin(marked).to_numpy(bool))

    points = Points(measurements[~is_duplicate])
    place = np.flatnonzero(~is_duplicate)[points.order]
    excluded = having(findings, "error", "critical")[place]
    context = RuleContext(
        Surface(points),
        shared_authors(points),
        points.is_judged.copy(),
        excluded,
        steward_accepted[place],
    )
    # Rules look at rejected rows too, whose numbers may be anything.
    with np.errstate(all="ignore"):
        own, disputed = _apply_rules(context)
    findings = pd.concat([findings, own], ignore_index=True) if len(findings) else own
    status = np.select(
        [is_duplicate, steward_accepted, having(findings, "critical"), having(findings, "error")],
        ["duplicate", "accepted", "rejected", "suspect"],
        "accepted",
    )
    judged["status"] = pd.Series(status, judged.index, "str")
    judged["duplicate_of"] = pd.Series(ids.array.take(kept), judged.index).where(is_duplicate)
    return {
        "measurements": judged,
        "findings": findings,
        "recommended": recommend(context.surface, context.shared, context.usable, disputed),
        "other_papers": _other_papers(context),
    }


def _apply_rules(context: RuleContext) -> tuple[pd.DataFrame, Mask]:
    """The findings, and the rows in a conflict. Errors are struck off `context.undiagnosed`."""
    everyone = np.arange(len(context.points))
    disputed = np.zeros(len(everyone), dtype=bool)
    indices, remarks = [everyone[:0]], []
    for rules in ROUNDS:
        this_round = replace(context)
        for rule in rules:
            for where, message in list(rule.find(this_round)):
                indices.append(rows := np.atleast_1d(everyone[where]))
                remarks.append((rule.id, rule.severity, message))
                if rule.severity == "error":
                    context.undiagnosed[rows] = False
                disputed[rows] |= rule is conflict.RULE
    columns = np.array(remarks, dtype=object).reshape(-1, 3)
    columns = np.repeat(columns, [len(rows) for rows in indices[1:]], axis=0)
    ids = context.points.labels("measurement_id", np.concatenate(indices))
    return as_findings(ids, *columns.T), disputed


def _other_papers(context: RuleContext) -> pd.DataFrame:
    points = context.points
    others = compare_with_others(context.surface, context.shared, context.usable)
    laboratory = COVERAGE * points.scatter * np.sqrt(laboratory_variance(others.variance))
    found = bounds(others.centre, COVERAGE * others.error, laboratory, points.is_ln)
    rows = np.flatnonzero(np.isfinite(found["value"]))
    inside = others.outside_k[rows] <= RANGE_SLACK_K
    reasons = [""] * len(rows)
    for index, row in zip(np.flatnonzero(~inside), rows[~inside], strict=True):
        ranges = {name: ends[points.studies.of[row]] for name, ends in others.ranges.items()}
        reasons[index] = why_outside(ranges, points.pressure[row])
    columns = (
        points.labels("measurement_id", rows),
        *(found[name][rows] for name in ("value", "laboratory_lower", "laboratory_upper")),
        inside,
        others.n_papers[rows],
        reasons,
    )
    return pd.DataFrame(dict(zip(_OTHER_PAPERS, columns, strict=True))).astype(_OTHER_PAPERS)


def compare_across_liquids(measurements: pd.DataFrame, recommended: pd.DataFrame) -> pd.DataFrame:
    """Warnings on the accepted ambient values of liquids that are out of line with others."""
    keep = measurements["property"].isin(_COMPARED) & (measurements["status"] == "accepted")
    keep &= measurements["phase"].isin(LIQUID_PHASES)
    keep &= measurements["pressure_mpa"] <= AMBIENT_RANGE_MPA[1]
    rows = measurements.loc[keep, [*_SUBJECT, "measurement_id", "molar_mass"]]
    liquids = _at_room_temperature(recommended, rows.groupby("liquid_id")["molar_mass"].first())
    tables = [as_findings()]
    for rule in ACROSS_LIQUIDS:
        messages = pd.Series(dict(rule.find(liquids)), dtype="str", name="message")
        marked = rows.merge(liquids.join(messages, how="inner"), on=_SUBJECT)
        tables.append(
            as_findings(marked["measurement_id"], rule.id, rule.severity, marked["message"])
        )
    return pd.concat(tables, ignore_index=True)


def _at_room_temperature(recommended: pd.DataFrame, molar_mass: pd.Series) -> pd.DataFrame:
    """A row per correlation: its key, `smiles`, and `value` and `molar_volume` (cm3/mol).

    From the nearest temperature in range, a typical slope leads the rest of the way to 298.15 K.
    """
    fits = recommended[recommended["property"].isin(_COMPARED) & (recommended["phase"] == "liquid")]
    fits = fits[fits["temperature_k"].between(*_COMPARABLE_K)]
    fits = fits[fits["pressure_mpa"] <= AMBIENT_RANGE_MPA[1]]
    fits = fits.sort_values(_SUBJECT, ignore_index=True)
    slopes = {name: TYPICAL[name].temperature[0][0] for name in ("density", "heat_capacity")}
    slope = fits["property"].map(slopes).astype(float).fillna(0)
    value = fits["value"] * np.exp(slope * (STANDARD_TEMPERATURE_K - fits["temperature_k"]) / 100)
    liquids = fits[[*_SUBJECT, "smiles"]].assign(value=value)
    density = liquids[liquids["property"] == "density"].set_index("liquid_id")["value"]
    volume = 1e3 * molar_mass / density
    return liquids.assign(molar_volume=volume.reindex(liquids["liquid_id"]).to_numpy(float))
