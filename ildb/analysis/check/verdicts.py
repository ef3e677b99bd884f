"""How a series differs from what is expected: in numbers, and in a word."""

from typing import Any

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.consensus.typical import is_ln
from ildb.quality.diagnosis import Diagnosis, diagnose, slip_in_words

VERDICTS = ("impossible", "unit", "offset", "slope", "scatter", "unchecked", "agrees")
"""The worst first."""
DIFFERENCE_COLUMNS = [
    *("verdict", "detail", "n_compared", "factor"),
    *("offset", "offset_pct", "slope_pct_per_100_k", "mean_abs_pct", "max_abs_pct"),
]

_LEAST_SPAN = 5.0
"""In K or MPa: over less, a series shows no slope."""
_THOUSAND = float(np.log(1e3))


def difference_pct(value: Any, expected: Any) -> Any:
    """Positive where the value is the higher, also for negative enthalpies."""
    with np.errstate(all="ignore"):
        return 100 * (value - expected) / np.abs(expected)


def compare(name: str, rows: dict[str, Floats], molar_mass: float) -> dict[str, Any]:
    """DIFFERENCE_COLUMNS for the finite `value` and `expected` at `temperature_k, pressure_mpa`.

    With `lower` and `upper`, the series agrees if every point lies between them; without, if every
    point lies within twice the usual scatter between laboratories.
    """
    value, expected, temperature = rows["value"], rows["expected"], rows["temperature_k"]
    found = _diagnose(name, rows, molar_mass)
    percent = difference_pct(value, expected)
    slope = np.nan
    if np.ptp(temperature) >= _LEAST_SPAN and np.isfinite(percent).all():
        slope = 100 * np.polyfit(temperature, percent, 1)[0]
    return {
        "verdict": found.kind,
        "detail": found.text,
        "n_compared": len(value),
        "factor": found.size if found.kind == "unit" and found.size != 1 else np.nan,
        "offset": np.median(value - expected),
        "offset_pct": np.median(percent),
        "slope_pct_per_100_k": slope,
        "mean_abs_pct": np.abs(percent).mean(),
        "max_abs_pct": np.abs(percent).max(),
    }


def compare_each(pairs: pd.DataFrame, keys: list[str], series: pd.DataFrame) -> pd.DataFrame:
    """A row of `keys` and DIFFERENCE_COLUMNS for each group of pairs; the first key is `series`."""
    numbers = ["value", "expected", "temperature_k", "pressure_mpa", "lower", "upper"]
    columns = {name: pairs[name].to_numpy(float) for name in numbers if name in pairs}
    labels = pairs[keys].to_numpy(object)
    names, masses = series["property"].to_dict(), series["molar_mass"].to_dict()
    found = []
    for places in pairs.groupby(keys, dropna=False, sort=False).indices.values():
        number = labels[places[0], 0]
        rows = {name: column[places] for name, column in columns.items()}
        key = dict(zip(keys, labels[places[0]], strict=True))
        found.append(key | compare(names[number], rows, masses[number]))
    table = pd.DataFrame(found, columns=[*keys, *DIFFERENCE_COLUMNS])
    types = {"series": "int64", "verdict": "str", "detail": "str", "n_compared": "int64"}
    return table.astype(dict.fromkeys(DIFFERENCE_COLUMNS, "float64") | types)


def _diagnose(name: str, rows: dict[str, Floats], molar_mass: float) -> Diagnosis:
    value, expected = rows["value"], rows["expected"]
    tolerance = _tolerance(name, rows)
    found = diagnose(name, rows["temperature_k"], value, expected, molar_mass, tolerance)
    if found.kind in ("agrees", "unit"):
        return found
    if is_ln(name):
        # An estimate can be too rough to pin a factor, and still leave no doubt about a thousand.
        gap = float(np.median(np.log(value / expected)))
        if (power := round(gap / _THOUSAND)) and abs(gap - power * _THOUSAND) < (tolerance or 0):
            return Diagnosis("unit", 1e3**power, slip_in_words(1e3**power))
    pressure = rows["pressure_mpa"]
    if found.kind != "slope" and is_ln(name) and np.ptp(pressure) >= _LEAST_SPAN:
        pressed = diagnose(name, pressure, value, expected, molar_mass, tolerance)
        if pressed.kind == "slope":
            return pressed._replace(text=pressed.text.replace(" K", " MPa"))
    return found


def _tolerance(name: str, rows: dict[str, Floats]) -> float | None:
    """One figure that passes the series exactly if each point is inside its own interval."""
    if "lower" not in rows or not np.isfinite([rows["lower"], rows["upper"]]).all():
        return None
    ends = [rows[column] for column in ("value", "expected", "lower", "upper")]
    value, expected, lower, upper = np.log(np.clip(ends, 1e-300, None)) if is_ln(name) else ends
    allowed = np.where(value > expected, upper - expected, expected - lower)
    outside = np.abs(value - expected) > allowed
    return float(allowed[outside].min() if outside.any() else allowed.max())
