"""A series that rises where it must fall, or falls where it must rise."""

import numpy as np

from ildb.chemistry.properties import PROPERTIES
from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import LEAST_SPAN_K, LEAST_SPAN_MPA, trends

LIMIT = 4.0


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    standing, first = context.standing, datasets.starts
    found = trends(points, standing)
    signs = points.typical(lambda item: item.signs)[first]
    least = LIMIT * np.maximum(points.noise[first], found.noise / np.sqrt(found.n_points + 1) * 3)
    for variable, change, sign in (
        ("temperature", found.over_temperature, signs[:, 0]),
        ("pressure", found.over_pressure, signs[:, 1]),
    ):
        for dataset, rows in datasets.each(standing & (change * sign < -least)[datasets.of]):
            did, should = ("falls", "rise") if sign[dataset] > 0 else ("rises", "fall")
            yield (
                rows,
                f"{PROPERTIES[points.name(rows[0])].label} {did} by "
                f"{abs(100 * np.expm1(min(change[dataset], 50))):.3g} % with {variable} "
                f"across the series, where it should {should}",
            )


RULE = AutomaticRule(
    "wrong_trend",
    "error",
    f"Over at least {LEAST_SPAN_K:g} K or {LEAST_SPAN_MPA:g} MPa, a series moves the wrong way by "
    f"over {LIMIT:g} times the property's typical noise, and clearly beyond its own.",
    _find,
)
