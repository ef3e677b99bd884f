"""The points, curves and model lines of every liquid's charts, in customary units."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA, PROPERTIES
from ildb.consensus.correlations import evaluate_at
from ildb.explorer.columns import coded
from ildb.explorer.display import factors, rounded
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import read_frame
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED
from ildb.prediction.combined.curves import STRUCTURE
from ildb.prediction.combined.table import for_liquids

Subject = tuple[str, str]
"""A liquid's id and a property: what one panel of charts is about."""

_SUBJECT = ["liquid_id", "property"]
_ABSOLUTE = [name for name, item in PROPERTIES.items() if item.error_scale == "absolute"]
_BOUNDS = {
    "y": "value",
    "lower": "lower",
    "upper": "upper",
    "labLower": "laboratory_lower",
    "labUpper": "laboratory_upper",
}
_STEPS, _SOLUTE_STEPS, _PRESSURE_STEPS, _ISOTHERMS = 30, 6, 14, 4
_SAME_ISOTHERM_K = 3.0

_POINTS = """
SELECT liquid_id, smiles, property, phase, solute_id, temperature_k, pressure_mpa, value,
    uncertainty, status, origin, paper_id, measurement_id, reasons
FROM measurements LEFT JOIN (
    SELECT measurement_id, string_agg(message, '; ' ORDER BY rule, message) AS reasons
    FROM findings WHERE severity <> 'info' GROUP BY measurement_id
) USING (measurement_id)
WHERE status <> 'duplicate'
ORDER BY liquid_id, property, paper_id, dataset_id, temperature_k, pressure_mpa, measurement_id
"""

# One line a model: its first variant that covers the liquid, at one measured state in each 5 K.
_MODEL_LINES = f"""
WITH covered AS (
    SELECT liquid_id, property, solute_id, model, variant, basis, temperature_k, calculated,
        measurement_id
    FROM comparisons JOIN models USING (model, variant)
    WHERE model NOT IN ('consensus', 'combined') AND in_domain AND status = 'accepted'
        AND coalesce(pressure_mpa, 0) <= {AMBIENT_RANGE_MPA[1]}
    QUALIFY dense_rank() OVER (
        PARTITION BY liquid_id, property, model ORDER BY basis = 'in_sample', rank, basis) = 1
)
SELECT * FROM covered
QUALIFY row_number() OVER (
    PARTITION BY liquid_id, property, solute_id, model, floor(temperature_k / 5)
    ORDER BY temperature_k, measurement_id) = 1
ORDER BY liquid_id, property, model <> 'learned', model, solute_id, temperature_k
"""


def points(site: Site, evidence: Evidence) -> dict[Subject, Row]:
    """Every value but the duplicates, with its deviation from the recommended one."""
    rows = read_frame(site.connection, _POINTS)
    factor = factors(rows["property"])
    centre = _recommended_at(evidence, rows)["value"].reindex(rows.index)
    deviation = np.where(
        rows["property"].isin(_ABSOLUTE),
        (rows["value"] - centre) * factor,
        100 * (rows["value"] / centre - 1),
    )
    columns: dict[str, list[Any]] = {
        "id": rows["measurement_id"].tolist(),
        "t": rounded(rows["temperature_k"]),
        "p": rounded(rows["pressure_mpa"], 5),
        "y": rounded(rows["value"] * factor),
        "u": rounded(rows["uncertainty"] * factor, 2),
        "deviation": rounded(deviation.round(4), 3),
    }
    repetitive = {
        name: rows[name].fillna("").tolist()
        for name in ("phase", "solute_id", "status", "origin", "paper_id", "reasons")
    }
    return {
        subject: _cut(columns, part) | {k: coded(v) for k, v in _cut(repetitive, part).items()}
        for subject, part in _runs(rows, _SUBJECT)
    }


def curves(evidence: Evidence) -> dict[Subject, list[Row]]:
    """Each recommended curve where data reach: against temperature, and as isotherms."""
    found: dict[Subject, list[Row]] = {}
    fits = evidence.recommended
    for along, states in {
        "temperature_k": _isobars(fits),
        "pressure_mpa": _isotherms(evidence),
    }.items():
        values = _recommended_at(evidence, states)
        # A curve is broken where it leaves the data, and not drawn straight across.
        states = states.loc[values.index].assign(stretch=values.index - np.arange(len(values)))
        factor = factors(states["property"])
        columns = {"x": rounded(states[along], 6)}
        columns |= {name: rounded(values[source] * factor, 6) for name, source in _BOUNDS.items()}
        is_estimate = values["is_estimate"].tolist()
        key = [*_SUBJECT, "phase", "solute_id", "isotherm", "stretch"]
        for (liquid_id, name, phase, solute, isotherm, _), part in _runs(states, key):
            curve = {"phase": phase, "solute": solute, "isotherm": isotherm} | _cut(columns, part)
            if is_estimate[part.start]:
                curve["isEstimate"] = True
            found.setdefault((liquid_id, name), []).append(curve)
    return found


def _recommended_at(evidence: Evidence, states: pd.DataFrame) -> pd.DataFrame:
    """The first row of `predict`, for those of the states that the data reach."""
    found = evaluate_at(evidence.recommended, states)
    found = found.loc[found["in_domain"], list(_BOUNDS.values())].assign(is_estimate=False)
    asked = states.loc[found.index].replace({"phase": {"supercooled": "liquid"}})
    asked = for_liquids(asked[asked["property"].isin(COMBINED.properties)])
    if asked.empty:
        return found
    asked = asked.reindex(columns=STATE_COLUMNS)
    answers = COMBINED.calculate(asked, evidence).dropna(subset="calculated")
    fitted, value = found.loc[answers.index], answers["calculated"]
    # A new laboratory adds the same scatter to this interval as to the correlation's.
    wide, narrow = (np.log(fitted[end] / fitted["value"]) for end in ("laboratory_upper", "upper"))
    for end, sign in (("lower", -1), ("upper", 1)):
        half = np.sqrt(np.log(answers[end] / value) ** 2 + wide**2 - narrow**2)
        found.loc[answers.index, end] = answers[end]
        found.loc[answers.index, f"laboratory_{end}"] = value * np.exp(sign * half)
    found.loc[answers.index, "value"] = value
    found.loc[answers.index, "is_estimate"] = answers["variant"] == STRUCTURE
    return found


def model_lines(site: Site) -> dict[Subject, list[Row]]:
    rows = read_frame(site.connection, _MODEL_LINES)
    columns = {
        "x": rounded(rows["temperature_k"], 5),
        "y": rounded(rows["calculated"] * factors(rows["property"]), 5),
    }
    found: dict[Subject, list[Row]] = {}
    for (liquid_id, name, model, solute), part in _runs(rows, [*_SUBJECT, "model", "solute_id"]):
        line = {"model": model, "solute": solute} | _cut(columns, part)
        found.setdefault((liquid_id, name), []).append(line)
    return found


def _isobars(recommended: pd.DataFrame) -> pd.DataFrame:
    steps = np.where(recommended["solute_id"].isna(), _STEPS, _SOLUTE_STEPS)
    steps = np.where(recommended["t_max_k"] > recommended["t_min_k"], steps, 1)
    states = _spread(recommended, "temperature_k", "t_min_k", "t_max_k", steps)
    return states.assign(pressure_mpa=AMBIENT_PRESSURE_MPA, isotherm=0.0)


def _isotherms(evidence: Evidence) -> pd.DataFrame:
    rows = evidence.recommended[evidence.recommended["p_max_mpa"] > AMBIENT_RANGE_MPA[1]]
    low, high = "t_min_compressed_k", "t_max_compressed_k"
    rows = _spread(
        rows, "temperature_k", low, high, np.where(rows[high] - rows[low] > 5, _ISOTHERMS, 1)
    )
    rows["isotherm"] = rows["temperature_k"].round()
    rows["temperature_k"] = rows["isotherm"]
    reached = _highest_pressures(rows, evidence.measurements).where(rows["source"] == "home")
    rows["p_max_mpa"] = rows["p_max_mpa"].clip(upper=reached)
    steps = np.full(len(rows), _PRESSURE_STEPS)
    return _spread(rows, "pressure_mpa", "p_min_mpa", "p_max_mpa", steps)


def _highest_pressures(isotherms: pd.DataFrame, measurements: pd.DataFrame) -> pd.Series:
    """What accepted points reach on both sides of each, since a correlation's region is wider."""
    is_used = measurements["status"] == "accepted"
    is_used &= measurements["pressure_mpa"] > AMBIENT_RANGE_MPA[1]
    used = measurements.loc[is_used, [*_SUBJECT, "temperature_k", "pressure_mpa"]]
    pairs = isotherms[[*_SUBJECT, "isotherm"]].reset_index().merge(used, on=_SUBJECT)
    warmer = pairs["temperature_k"] - pairs["isotherm"]
    sides = [pairs[way * warmer >= -_SAME_ISOTHERM_K] for way in (1, -1)]
    highest = pd.concat([side.groupby("index")["pressure_mpa"].max() for side in sides], axis=1)
    return highest.min(axis=1).reindex(isotherms.index)


def _spread(rows: pd.DataFrame, target: str, low: str, high: str, steps: Any) -> pd.DataFrame:
    """Each row `steps` times, with `target` running evenly from `low` to `high`."""
    kept = [*_SUBJECT, "smiles", "phase", "solute_id", "temperature_k", "isotherm"]
    kept += ["p_min_mpa", "p_max_mpa", "source"]
    place = np.repeat(np.arange(len(rows)), steps)
    step = np.arange(len(place)) - np.repeat(np.cumsum(steps) - steps, steps)
    start, end = rows[low].to_numpy()[place], rows[high].to_numpy()[place]
    values = np.minimum(start + (end - start) * step / np.maximum(steps[place] - 1, 1), end)
    return rows.filter(kept).take(place).reset_index(drop=True).assign(**{target: values})


def _runs(rows: pd.DataFrame, key: Sequence[str]) -> Iterator[tuple[Any, slice]]:
    """The stretches of neighbouring rows that share a key."""
    keys = rows[list(key)].fillna("")
    starts = np.flatnonzero((keys != keys.shift()).any(axis=1)).tolist()
    firsts = keys.take(starts).itertuples(index=False, name=None)
    return zip(firsts, map(slice, starts, [*starts[1:], len(rows)]), strict=False)


def _cut(columns: Mapping[str, list[Any]], part: slice) -> Row:
    return {name: values[part] for name, values in columns.items()}
