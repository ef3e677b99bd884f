"""Values that no liquid shows, and that a mistaken unit explains."""

import numpy as np

from ildb.chemistry.properties import PROPERTIES
from ildb.quality.context import RuleContext, amount, window
from ildb.quality.diagnosis import slip_in_words, slips
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import excess_over_slope

SLOPE_FACTOR = 100.0
_NEAR_ITS_SERIES = 0.2


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    low, high = window(points)
    chosen = context.undiagnosed & (points.value > 0) & np.isfinite(points.value)
    outside = chosen & ((points.value < low) | (points.value > high))
    excess = excess_over_slope(points, chosen & points.can_be_placed)
    # One wild point can feign any slope.
    is_steady = datasets.max(points.y, chosen) - datasets.min(points.y, chosen) < 6
    by_slope = (np.abs(excess) > np.log(SLOPE_FACTOR)) & is_steady

    for dataset, rows in datasets.each(chosen & by_slope[datasets.of]):
        name, middle = points.name(rows[0]), float(np.exp(points.y[rows].mean()))
        thousands = 1e3 ** round(excess[dataset] / np.log(1e3))
        yield (
            rows,
            f"about {amount(name, middle, 3)}, where its temperature dependence implies about "
            f"{amount(name, middle / np.exp(excess[dataset]), 2)}: "
            f"likely a unit slip, {slip_in_words(thousands)}",
        )

    usual = datasets.median(points.value, chosen & ~outside)
    is_mostly_out = datasets.mean(outside, chosen) > 0.5
    for dataset, rows in datasets.each(outside & ~by_slope[datasets.of]):
        first, value = int(rows[0]), points.value[rows]
        name, ends = points.name(first), (low[first], high[first])
        is_wide = ends[1] > 100 * ends[0]
        causes = slips(name, float(points["molar_mass"][first]))
        factors = np.array(list(causes))
        repaired = value[:, None] / factors
        fits = ((repaired >= ends[0]) & (repaired <= ends[1])).all(axis=0)
        aim = np.sqrt(ends[0] * ends[1]) if is_mostly_out[dataset] else usual[dataset]
        miss = np.abs(np.log(np.median(repaired, axis=0) / aim))
        if not is_mostly_out[dataset]:
            fits &= miss < _NEAR_ITS_SERIES
        elif is_wide:
            # In so wide a window nearly any factor fits, so only the usual slip is believable.
            miss = np.abs(np.log10(factors))
            fits &= miss.round(6) % 3 == 0
        if not fits.any():
            continue
        factor = float(factors[np.where(fits, miss, np.inf).argmin()])
        if is_mostly_out[dataset] and is_wide:
            rows = np.flatnonzero(chosen[datasets.rows(dataset)]) + datasets.starts[dataset]
        yield (
            rows,
            f"{amount(name, value[0])} is outside the {amount(name, ends[0], 3)} to "
            f"{amount(name, ends[1], 3)} expected of this liquid's {PROPERTIES[name].label}: "
            f"likely a unit slip, {slip_in_words(factor, causes[factor])}",
        )


RULE = AutomaticRule(
    "unit_slip",
    "error",
    "A value outside what ionic liquids show is brought inside by a power of ten, 4.184 or the "
    f"molar mass; or a viscosity or conductivity is over {SLOPE_FACTOR:g} times off the level that "
    "its temperature dependence implies.",
    _find,
)
