"""A series that crosses the other papers' consensus at an angle."""

import numpy as np

from ildb.quality.context import RuleContext
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import trends

SCATTERS_PER_100_K = 3.0
NOISES = 4.0


def _find(context: RuleContext) -> Remarks:
    points, datasets, others = context.points, context.points.datasets, context.others
    chosen = context.standing & np.isfinite(others.centre) & (others.outside_k == 0)
    gap = points.y - others.centre
    found, first = trends(points, chosen, gap), datasets.starts
    is_odd = np.abs(found.per_k) * 100 > SCATTERS_PER_100_K * points.scatter[first]
    is_odd &= np.abs(found.over_temperature) > NOISES * np.fmax(points.noise[first], found.noise)
    for dataset, rows in datasets.each(chosen & is_odd[datasets.of]):
        ends = [
            gap_in_words(
                points.name(row),
                found.y[dataset]
                + found.per_k[dataset] * (points.temperature[row] - found.temperature[dataset]),
            )
            + f" at {points.temperature[row]:g} K"
            for row in (rows[0], rows[-1])
        ]
        yield rows, f"its slope differs from the other papers': {ends[0]} and {ends[1]}"


RULE = AutomaticRule(
    "odd_slope",
    "warning",
    f"A series drifts from the other papers' consensus by over {SCATTERS_PER_100_K:g} scatters per "
    f"100 K, and by over {NOISES:g} times its noise in all.",
    _find,
)
