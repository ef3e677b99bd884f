"""How a series differs from what is expected: in numbers, and in a word."""

from typing import Any

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.consensus.typical import TYPICAL, is_ln
from ildb.quality.diagnosis import Diagnosis, diagnose, slip_in_words

VERDICTS = ("impossible", "unit", "offset", "slope", "scatter", "unchecked", "agrees")
"""The worst first."""
BETWEEN = " | "
"""What separates the findings on one point."""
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

    It agrees if, in the root mean square, its points are no further off than `lower` and `upper`.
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
    columns = {name: pairs[name].to_numpy(float) for name in numbers}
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
    if name not in TYPICAL:
        return _of_a_mixture(name, rows)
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


def _misfit(name: str, rows: dict[str, Floats]) -> tuple[bool, Floats, Floats]:
    """Whether the series agrees; each point's distance on its scale; and the distance allowed.

    A series' points share one error, so they are judged together, and not by the worst of them.
    """
    ends = [rows[column] for column in ("value", "expected", "lower", "upper")]
    is_absolute = ANY_PROPERTY[name].error_scale == "absolute"
    value, expected, lower, upper = ends if is_absolute else np.log(np.clip(ends, 1e-300, None))
    gaps = np.abs(value - expected)
    allowed = np.where(value > expected, upper - expected, expected - lower)
    with np.errstate(all="ignore"):
        return bool(np.mean((gaps / allowed) ** 2) <= 1), gaps, allowed


def _tolerance(name: str, rows: dict[str, Floats]) -> float | None:
    """One figure that every point is within exactly if the series agrees."""
    agrees, gaps, allowed = _misfit(name, rows)
    if not np.isfinite(allowed).all():
        return None
    return float(gaps.max()) + 1e-9 if agrees else float(allowed[gaps >= allowed].min())


def _of_a_mixture(name: str, rows: dict[str, Floats]) -> Diagnosis:
    """For what only mixtures have, such as an excess volume or a gas's mole fraction."""
    item, value, expected = ANY_PROPERTY[name], rows["value"], rows["expected"]
    gaps, unit = difference_pct(value, expected), "%"
    if item.error_scale == "absolute":
        gaps, unit = (value - expected) * item.customary_factor, item.customary_unit
    offset, worst = float(np.median(gaps)), float(gaps[np.abs(gaps).argmax()])

    def in_words(gap: float) -> str:
        return f"{float(f'{abs(gap):.2g}'):g} {unit} {'high' if gap > 0 else 'low'}"

    if _misfit(name, rows)[0]:
        return Diagnosis("agrees", offset, f"in agreement ({in_words(offset)})")
    with np.errstate(all="ignore"):
        decades = np.log10(np.median(value / expected))
    if np.isfinite(decades) and abs(decades) > 1.5 and abs(decades - round(decades)) < 0.1:
        return Diagnosis("unit", 10.0 ** round(decades), slip_in_words(10.0 ** round(decades)))
    if abs(offset) > gaps.std():
        return Diagnosis("offset", offset, f"offset: {in_words(offset)}")
    return Diagnosis("scatter", float(gaps.std()), f"scattered: up to {in_words(worst)}")
