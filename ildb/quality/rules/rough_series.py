"""A series that no smooth curve follows, with no one point to blame."""

import numpy as np

from ildb.consensus.points import Runs, changes
from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import smoothness

LIMIT = 3.0
FEWEST_POINTS = 3


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    chosen = context.standing & points.has_temperature
    rows = np.flatnonzero(chosen & (datasets.sum(chosen) >= FEWEST_POINTS)[datasets.of])
    series = Runs(changes(datasets.of[rows]))
    roughness = smoothness(context.surface, rows, series)[2]
    for number in np.flatnonzero(roughness > LIMIT):
        some = rows[series.rows(number)]
        noise = max(points.noise[some[0]], points.rounding[some].mean() / np.sqrt(3))
        size = roughness[number] * noise
        words = f"{100 * size:.2g} %" if points.is_ln[some[0]] else f"{size / 1e3:.2g} kJ/mol"
        yield (
            some,
            f"its points scatter by {words} about a smooth curve, "
            f"{roughness[number]:.1f} times what noise and rounding explain",
        )


RULE = AutomaticRule(
    "rough_series",
    "warning",
    f"{FEWEST_POINTS} or more points scatter about a smooth curve by over {LIMIT:g} times the "
    "property's typical noise, or their rounding error if that is larger.",
    _find,
)
