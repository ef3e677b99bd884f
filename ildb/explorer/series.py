"""The points, curves and model lines of every liquid's charts, in customary units."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA, PROPERTIES
from ildb.consensus.correlations import evaluate_at
from ildb.explorer.display import factors, rounded
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import read_frame
from ildb.prediction.base import Evidence
from ildb.prediction.combined import COMBINED
from ildb.schemas.tables.combined import REACH_K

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
_LINE_STEPS = 16

_POINTS = """
SELECT liquid_id, property, phase, solute_id, temperature_k, pressure_mpa, value, uncertainty,
    status, origin, paper_id, measurement_id, reasons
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


def points(site: Site, recommended: pd.DataFrame) -> dict[Subject, Row]:
    """Every value but the duplicates, with its deviation from the recommended one."""
    rows = read_frame(site.connection, _POINTS)
    factor = factors(rows["property"])
    found = evaluate_at(recommended, rows)
    centre = found["value"].where(found["in_domain"])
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
        subject: _cut(columns, part) | {k: _coded(v) for k, v in _cut(repetitive, part).items()}
        for subject, part in _runs(rows, _SUBJECT)
    }


def curves(recommended: pd.DataFrame) -> dict[Subject, list[Row]]:
    """Each correlation over its own range: against temperature, and as isotherms under pressure."""
    found: dict[Subject, list[Row]] = {}
    sweeps = {"temperature_k": _isobars(recommended), "pressure_mpa": _isotherms(recommended)}
    for along, states in sweeps.items():
        values = evaluate_at(recommended, states)
        states, values = states[values["in_domain"]], values[values["in_domain"]]
        factor = factors(states["property"])
        columns = {"x": rounded(states[along], 6)}
        columns |= {name: rounded(values[source] * factor, 6) for name, source in _BOUNDS.items()}
        key = [*_SUBJECT, "phase", "solute_id", "isotherm"]
        for (liquid_id, name, phase, solute, isotherm), part in _runs(states, key):
            curve = {"phase": phase, "solute": solute, "isotherm": isotherm} | _cut(columns, part)
            found.setdefault((liquid_id, name), []).append(curve)
    return found


def model_lines(site: Site, evidence: Evidence) -> dict[Subject, list[Row]]:
    rows = pd.concat([read_frame(site.connection, _MODEL_LINES), _combined_lines(evidence)])
    columns = {
        "x": rounded(rows["temperature_k"], 5),
        "y": rounded(rows["calculated"] * factors(rows["property"]), 5),
    }
    found: dict[Subject, list[Row]] = {}
    for (liquid_id, name, model, solute), part in _runs(rows, [*_SUBJECT, "model", "solute_id"]):
        line = {"model": model, "solute": solute} | _cut(columns, part)
        found.setdefault((liquid_id, name), []).append(line)
    return found


def _combined_lines(evidence: Evidence) -> pd.DataFrame:
    """Over the temperatures at which it counts as evaluated."""
    fits = evidence.recommended
    fits = fits[fits["property"].isin(COMBINED.properties) & (fits["phase"] == "liquid")]
    fits = fits[fits["solute_id"].isna()]
    fits = fits.assign(t_min_k=fits["t_min_k"] - REACH_K, t_max_k=fits["t_max_k"] + REACH_K)
    states = _spread(fits, "temperature_k", "t_min_k", "t_max_k", np.full(len(fits), _LINE_STEPS))
    states = states.assign(pressure_mpa=AMBIENT_PRESSURE_MPA, model=COMBINED.name)
    states["smiles"] = np.repeat(fits["smiles"].to_numpy(), _LINE_STEPS)
    found = COMBINED.calculate(states, evidence)["calculated"].dropna()
    return states.join(found, how="inner")


def _isobars(recommended: pd.DataFrame) -> pd.DataFrame:
    steps = np.where(recommended["solute_id"].isna(), _STEPS, _SOLUTE_STEPS)
    steps = np.where(recommended["t_max_k"] > recommended["t_min_k"], steps, 1)
    states = _spread(recommended, "temperature_k", "t_min_k", "t_max_k", steps)
    return states.assign(pressure_mpa=AMBIENT_PRESSURE_MPA, isotherm=0.0)


def _isotherms(recommended: pd.DataFrame) -> pd.DataFrame:
    rows = recommended[recommended["p_max_mpa"] > AMBIENT_RANGE_MPA[1]]
    low, high = "t_min_compressed_k", "t_max_compressed_k"
    rows = _spread(
        rows, "temperature_k", low, high, np.where(rows[high] - rows[low] > 5, _ISOTHERMS, 1)
    )
    rows["isotherm"] = rows["temperature_k"].round()
    rows["temperature_k"] = rows["isotherm"]
    steps = np.full(len(rows), _PRESSURE_STEPS)
    return _spread(rows, "pressure_mpa", "p_min_mpa", "p_max_mpa", steps)


def _spread(rows: pd.DataFrame, target: str, low: str, high: str, steps: Any) -> pd.DataFrame:
    """Each row `steps` times, with `target` running evenly from `low` to `high`."""
    kept = [*_SUBJECT, "phase", "solute_id", "temperature_k", "p_min_mpa", "p_max_mpa", "isotherm"]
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


def _coded(values: list[str]) -> Row:
    """Distinct values, and each item's place among them unless there is only one."""
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return {"values": list(places), "codes": len(places) > 1 and [places[v] for v in values]}
