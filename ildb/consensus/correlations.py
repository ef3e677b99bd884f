"""Recommended correlations: evaluating them, and choosing between shipped ones and a home's."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.arrays import Floats
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    AMBIENT_RANGE_MPA,
    STANDARD_TEMPERATURE_K,
)
from ildb.consensus.region import REGION_COLUMNS, why_unmeasured
from ildb.parameters import Parameters
from ildb.parameters.files import read_table, until_changed
from ildb.schemas.tables.evaluation import (
    PRESSURE_SCALE_MPA,
    RANGE_SLACK_K,
    RANGE_SLACK_MPA,
    RECOMMENDED,
    REMAINDER_POLE_K,
)

SHIPPED_FILE = "recommended.parquet"
DISPUTED = "its papers conflict, and no majority decides"
REACH_K = 25.0
"""A value up to this far outside the data is given and flagged. Further out there is none."""

RANGE_COLUMNS = (
    *("t_min_k", "t_max_k", "p_min_mpa", "p_max_mpa"),
    *("t_min_compressed_k", "t_max_compressed_k"),
)
_NUMBERS = (
    *RANGE_COLUMNS,
    *REGION_COLUMNS,
    *("c0", "c1", "c2", "c3"),
    *("a0", "a1", "a2", "a3", "b0", "b1", "b2", "b3", "b4"),
    *("t_best_k", "u_best", "u_per_k", "u_per_mpa", "u_laboratory"),
)

Columns = Mapping[str, NDArray[Any]]


def as_recommended(columns: Any = None) -> pd.DataFrame:
    """A frame with the columns and types of the `recommended` table; by default an empty one."""
    frame = pd.DataFrame(columns, columns=RECOMMENDED.names)
    return frame.astype(RECOMMENDED.pandas_types)


def shipped_recommended(parameters: Parameters) -> pd.DataFrame:
    path = parameters.path(SHIPPED_FILE)
    return _read(path).copy() if path.exists() else as_recommended()


@until_changed
def _read(path: Path) -> pd.DataFrame:
    return as_recommended(read_table(path).to_pandas())


def merge_recommended(
    own: pd.DataFrame, shipped: pd.DataFrame, measurements: pd.DataFrame | None = None
) -> pd.DataFrame:
    """One row per key: the home's own, unless the shipped one rests on more papers.

    Given the home's `measurements`, a shipped row also goes if the home holds the ThermoML files
    of all its papers. Otherwise rejecting a paper would bring back a fit that includes it.
    """
    if measurements is not None and len(shipped):
        held = set(measurements.loc[measurements["source_kind"] == "thermoml", "doi"].unique())
        lists = shipped["dois"].dropna().unique()
        shipped = shipped[~shipped["dois"].isin([x for x in lists if held.issuperset(x.split())])]
    both = pd.concat([as_recommended(own), as_recommended(shipped)], ignore_index=True)
    best = both.sort_values("n_papers", ascending=False, kind="stable")
    key = list(RECOMMENDED.key)
    return best.drop_duplicates(key).sort_values(key, ignore_index=True)


def evaluate_at(recommended: pd.DataFrame, states: pd.DataFrame) -> pd.DataFrame:
    """The recommended value at each state, indexed like `states`.

    `lower` and `upper` bound the value, and `laboratory_lower` and `laboratory_upper` a new
    laboratory's result, at 95 %. Outside the data `in_domain` is false and `note` says why; well
    outside, the value is NaN too. A null pressure is ambient.
    """
    place = _find(recommended, states)
    found = place >= 0
    used, place = np.unique(place[found], return_inverse=True)
    chosen = recommended.take(used)
    c = {name: chosen[name].to_numpy(float)[place] for name in _NUMBERS}
    for name in ("equation", "pressure_equation", "scale", "source", "n_papers", "disputed"):
        c[name] = chosen[name].to_numpy()[place]
    temperature = states["temperature_k"].to_numpy(float, na_value=np.nan)[found]
    pressure = states["pressure_mpa"].to_numpy(float, na_value=np.nan)[found]
    pressure = np.where(np.isnan(pressure), AMBIENT_PRESSURE_MPA, pressure)

    beyond = kelvins_outside(c, temperature, pressure)
    inside = beyond <= RANGE_SLACK_K
    notes = np.full(len(place), None, dtype=object)
    notes[c["disputed"].astype(bool)] = DISPUTED
    for row in np.flatnonzero(~inside):
        notes[row] = why_outside({name: c[name][row] for name in RANGE_COLUMNS}, pressure[row])
    cut = why_unmeasured(c, temperature, pressure, pressure > AMBIENT_RANGE_MPA[1])
    is_cut = inside & pd.notna(cut)
    notes[is_cut] = cut[is_cut]
    inside &= ~is_cut
    # A transition's correlation has no term in pressure, yet 100 MPa moves it by tens of kelvin.
    is_pressed = np.isnan(c["p_max_mpa"]) & (pressure > AMBIENT_RANGE_MPA[1])
    is_pressed &= inside & (chosen["property"] != "vapor_pressure").to_numpy()[place]
    notes[is_pressed] = "the effect of pressure is left out"
    inside &= ~is_pressed

    def spread(values: NDArray[Any], missing: Any, dtype: str) -> pd.Series:
        whole = np.full(len(states), missing, dtype=object if dtype == "str" else dtype)
        whole[found] = values
        return pd.Series(whole, index=states.index, dtype=dtype)

    numbers = with_intervals(c, temperature, pressure)
    return pd.DataFrame(
        {
            name: spread(np.where(beyond <= REACH_K, values, np.nan), np.nan, "float64")
            for name, values in numbers.items()
        }
        | {
            "in_domain": spread(inside, False, "bool"),
            "n_papers": spread(c["n_papers"], 0, "int64"),
            "source": spread(c["source"], None, "str"),
            "note": spread(notes, "no accepted measurements of it", "str"),
        }
    )


def _find(recommended: pd.DataFrame, states: pd.DataFrame) -> NDArray[np.intp]:
    """Each state's row in `recommended`, or -1."""

    def keys(frame: pd.DataFrame) -> pd.Series:
        text = frame[list(RECOMMENDED.key)].astype("str").fillna("")
        phase = text["phase"].replace("supercooled", "liquid")
        return text["liquid_id"] + text["property"] + phase + text["solute_id"]

    if recommended.empty or states.empty:
        return np.full(len(states), -1)
    return np.asarray(pd.Index(keys(recommended)).get_indexer(keys(states)))


def reduced(temperature: Floats) -> Floats:
    return (temperature - STANDARD_TEMPERATURE_K) / 100


def remainder_variable(temperature: Floats) -> Floats:
    return (STANDARD_TEMPERATURE_K - REMAINDER_POLE_K) / (temperature - REMAINDER_POLE_K) - 1


def curve(c: Columns, temperature: Floats, pressure: Floats) -> Floats:
    """The correlation on its own scale. `c` has an item per state in each column."""
    t, p = reduced(temperature), pressure - AMBIENT_PRESSURE_MPA
    a0, a1, a2, a3 = c["a0"], c["a1"], c["a2"], c["a3"]
    with np.errstate(all="ignore"):
        x = remainder_variable(temperature)
        remainder = np.nan_to_num(c["c0"] + x * (c["c1"] + x * (c["c2"] + x * c["c3"])))
        ambient = np.select(
            [c["equation"] == name for name in ("polynomial", "vft", "van_t_hoff")],
            [
                a0 + t * (a1 + t * (a2 + t * a3)),
                np.where(temperature > a2, a0 + a1 / (temperature - a2) + remainder, np.nan),
                a0 + (a1 + a2 / temperature) / temperature,
            ],
            a0,
        )
        q, log_p = c["b0"] + t * (c["b1"] + t * c["b2"]), np.log1p(p / PRESSURE_SCALE_MPA)
        compression = np.select(
            [c["pressure_equation"] == "tait", c["pressure_equation"] == "logarithmic"],
            [
                -np.log1p(-c["b3"] * np.log1p(p / np.exp(q))),
                log_p * (q + (c["b3"] + c["b4"] * t) * log_p),
            ],
        )
    return np.asarray(ambient + compression)


def with_intervals(c: Columns, temperature: Floats, pressure: Floats) -> dict[str, Floats]:
    centre = curve(c, temperature, pressure)
    away = np.nan_to_num(temperature - c["t_best_k"])
    above = np.where(np.isnan(c["b0"]), 0, pressure - AMBIENT_PRESSURE_MPA)
    half = np.sqrt(c["u_best"] ** 2 + (c["u_per_k"] * away) ** 2 + (c["u_per_mpa"] * above) ** 2)
    return bounds(centre, half, c["u_laboratory"], c["scale"] == "ln")


def bounds(
    centre: Floats, half: Floats, laboratory: Floats, is_ln: NDArray[np.bool_]
) -> dict[str, Floats]:
    """A value and both its intervals in SI, from their centre and half-widths on its own scale."""
    wide = np.hypot(half, laboratory)
    ends = {
        "value": centre,
        "lower": centre - half,
        "upper": centre + half,
        "laboratory_lower": centre - wide,
        "laboratory_upper": centre + wide,
    }
    with np.errstate(over="ignore"):
        return {name: np.where(is_ln, np.exp(end), end) for name, end in ends.items()}


def kelvins_outside(ranges: Columns, temperature: Floats, pressure: Floats) -> Floats:
    """How far each state lies outside the data; infinite at a pressure that they do not reach."""
    has_pressure = ~np.isnan(ranges["p_max_mpa"])
    compressed = has_pressure & (pressure > AMBIENT_RANGE_MPA[1])
    low = np.where(compressed, ranges["t_min_compressed_k"], ranges["t_min_k"])
    high = np.where(compressed, ranges["t_max_compressed_k"], ranges["t_max_k"])
    beyond = np.maximum(np.maximum(low - temperature, temperature - high), 0)
    beyond = np.where(np.isnan(ranges["t_min_k"]), 0, np.where(np.isnan(beyond), np.inf, beyond))
    return np.where(_unreached(ranges, pressure), np.inf, beyond)


def _unreached(ranges: Mapping[str, Any], pressure: Any) -> Any:
    too_high = pressure > np.maximum(ranges["p_max_mpa"], AMBIENT_RANGE_MPA[1])
    return too_high | (pressure < np.maximum(ranges["p_min_mpa"] - RANGE_SLACK_MPA, 0))


def why_outside(ranges: Mapping[str, float], pressure: float) -> str:
    if _unreached(ranges, pressure):
        if ranges["p_max_mpa"] <= AMBIENT_RANGE_MPA[1]:
            return "measured at ambient pressure only"
        return f"outside the measured {ranges['p_min_mpa']:g} to {ranges['p_max_mpa']:g} MPa"
    if pressure > AMBIENT_RANGE_MPA[1] and ranges["p_max_mpa"] > AMBIENT_RANGE_MPA[1]:
        low, high = ranges["t_min_compressed_k"], ranges["t_max_compressed_k"]
        return f"outside the {low:g} to {high:g} K measured under pressure"
    if ranges["t_min_k"] == ranges["t_max_k"]:
        return f"measured at {ranges['t_min_k']:g} K only"
    return f"outside the measured {ranges['t_min_k']:g} to {ranges['t_max_k']:g} K"
