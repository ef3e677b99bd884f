"""Numbers that belong in another column."""

import numpy as np

from ildb.arrays import Indices
from ildb.consensus.points import COLDEST_LIQUID_K
from ildb.quality.context import RuleContext, amount, window
from ildb.quality.diagnosis import CELSIUS_K
from ildb.quality.rules.base import AutomaticRule, Remarks

HOTTEST_LIQUID_K = 800.0
SAME_DIGITS = 0.002


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    low, high = window(points)
    odd_value = (points.value < low) | (points.value > high)
    odd_state = (points.temperature < COLDEST_LIQUID_K) | (points.temperature > HOTTEST_LIQUID_K)
    chosen = context.undiagnosed & points.has_temperature & (points.value > 0)
    is_odd = datasets.mean(odd_value | odd_state, chosen) > 0.5
    for _, rows in datasets.each(chosen & is_odd[datasets.of]):
        reported, temperature = points["reported_value"][rows], points.temperature[rows]
        if ((reported > 200) & (reported < 500)).all():
            swapped = temperature * points.value[rows] / reported
            fits = not ((swapped < low[rows]) | (swapped > high[rows])).any()
            looks_like_kelvin = np.allclose((reported - CELSIUS_K + 0.5) % 1, 0.5, atol=0.051)
            if fits and odd_state[rows].any() and (odd_value[rows].any() or looks_like_kelvin):
                yield (
                    rows,
                    f"a value of {reported[0]:g} at {temperature[0]:g} K is implausible, but "
                    f"{temperature[0]:g} at {reported[0]:g} K is not: the columns seem swapped",
                )
                continue
        if odd_value[rows].all() and (message := _copied_from(context, rows)):
            yield rows, message


def _copied_from(context: RuleContext, rows: Indices) -> str | None:
    """Whether the numbers are those of another property of the same liquid and paper."""
    points, first = context.points, int(rows[0])
    near = np.arange(len(points))[points.liquids.rows(points.liquids.of[first])]
    near = near[(points["paper_id"][near] == points["paper_id"][first]) & (points.value[near] > 0)]
    for dataset in np.unique(points.datasets.of[near]):
        other = near[points.datasets.of[near] == dataset]
        name = points.name(other[0])
        _, own, theirs = np.intersect1d(
            points.temperature[rows], points.temperature[other], return_indices=True
        )
        if name == points.name(first) or len(own) < 3:
            continue
        digits = np.log10(points.value[other[theirs]] / points.value[rows[own]])
        if np.abs(digits - round(digits[0])).max() < SAME_DIGITS / np.log(10):
            return (
                f"these are the paper's values of {name.replace('_', ' ')} in the wrong column "
                f"and unit: {amount(points.name(first), points.value[rows[own[0]]])} against "
                f"{amount(name, points.value[other[theirs[0]]])}, "
                f"a factor of {10.0 ** abs(round(digits[0])):g}"
            )
    return None


RULE = AutomaticRule(
    "swapped_column",
    "error",
    "An implausible series becomes plausible when its values and temperatures change places, or "
    f"repeats another property of the same paper within {100 * SAME_DIGITS:g} %.",
    _find,
)
