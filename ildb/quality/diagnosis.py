"""How a series differs from a reference: by a unit, an offset, a slope, or not at all."""

from typing import Literal, NamedTuple

import numpy as np

from ildb.arrays import Floats
from ildb.consensus.typical import TYPICAL, is_ln
from ildb.quality.context import amount

CELSIUS_K = 273.15
CALORIE_J = 4.184
POWERS_OF_TEN = tuple(10.0**power for power in (-9, -6, -4, -3, -2, -1, 1, 2, 3, 4, 6, 9))

_IN_JOULES = ("heat_capacity", "fusion_enthalpy", "vaporization_enthalpy", "solvation_enthalpy")
_FACTOR_SLACK = 2.5
"""In scatters: how nearly a factor must close the gap."""


class Diagnosis(NamedTuple):
    kind: Literal["agrees", "unit", "offset", "slope", "scatter"]
    size: float
    """The factor (value / reference) of a unit, the offset, the slope per K or the scatter; the
    last three in ln(value), or in SI for temperatures and solvation enthalpies."""
    text: str
    """A phrase that gives the numbers, such as '2.1 % high'."""


def slips(name: str, molar_mass: float | None = None) -> dict[float, str]:
    """The factors by which a mistaken unit multiplies a property, each with its usual cause."""
    found = dict.fromkeys(POWERS_OF_TEN, "")
    if name in _IN_JOULES:
        found |= {1 / CALORIE_J: "calories for joules", CALORIE_J: "joules for calories"}
    if name in _IN_JOULES and molar_mass:
        found |= {1 / molar_mass: "per gram for per mole", molar_mass: "per mole for per gram"}
    return found


def slip_in_words(factor: float, cause: str = "") -> str:
    size = max(factor, 1 / factor)
    way = "large" if factor > 1 else "small"
    return f"too {way} by a factor of {size:.{7 if size > 9999 else 4}g}" + (
        f" ({cause})" if cause else ""
    )


def gap_in_words(name: str, gap: float) -> str:
    """A difference on the property's own scale."""
    way = "high" if gap > 0 else "low"
    if not is_ln(name):
        return f"{amount(name, abs(gap), 3)} {way}"
    if abs(gap) > np.log(2):
        return f"{np.exp(min(abs(gap), 700)):.3g} times too {way}"
    return f"{abs(100 * np.expm1(gap)):.2g} % {way}"


def diagnose(
    name: str,
    temperature: Floats,
    value: Floats,
    reference: Floats,
    molar_mass: float | None = None,
    tolerance: float | None = None,
) -> Diagnosis:
    """The simplest account of how `value` differs from `reference`. Both are in SI and finite.

    `tolerance` is the difference that still counts as agreement, on the scale of `Diagnosis.size`;
    by default, two scatters between laboratories.
    """
    scatter = TYPICAL[name].scatter
    tolerance = 2 * scatter if tolerance is None else tolerance
    with np.errstate(all="ignore"):
        ratio = value / reference
        gaps = np.log(np.abs(ratio).clip(1e-300)) if is_ln(name) else value - reference
    offset = float(np.median(gaps))
    if np.abs(gaps).max() <= tolerance:
        return Diagnosis("agrees", offset, f"in agreement ({gap_in_words(name, offset)})")

    if name.endswith("_temperature") and abs(abs(offset) - CELSIUS_K) < 4 * scatter:
        mistake = "Celsius for kelvin" if offset < 0 else "kelvin for Celsius"
        return Diagnosis("unit", 1.0, f"{gap_in_words(name, offset)} ({mistake})")
    middle = float(np.median(ratio))
    slack = _FACTOR_SLACK * scatter / (1 if is_ln(name) else max(np.abs(reference).mean(), 1))
    for factor, cause in slips(name, molar_mass).items():
        # A dimensionless number has no unit to mistake, but can still lose a decimal point.
        if middle > 0 and abs(np.log(middle / factor)) < np.clip(slack, 0.03, 0.25):
            return Diagnosis("unit", factor, slip_in_words(factor, cause))

    if len(gaps) > 1 and (span := float(np.ptp(temperature))) >= 5:
        slope, level = np.polyfit(temperature, gaps, 1)
        left = gaps - level - slope * temperature
        if abs(slope) * span > max(tolerance, abs(offset), 3 * left.std()):
            low, high = temperature.min(), temperature.max()
            ends = [f"{gap_in_words(name, level + slope * t)} at {t:g} K" for t in (low, high)]
            return Diagnosis("slope", float(slope), f"different in slope: {' and '.join(ends)}")
    if abs(offset) > gaps.std():
        return Diagnosis("offset", offset, f"offset: {gap_in_words(name, offset)}")
    worst = gap_in_words(name, float(gaps[np.abs(gaps).argmax()]))
    return Diagnosis("scatter", float(gaps.std()), f"scattered: up to {worst}")
