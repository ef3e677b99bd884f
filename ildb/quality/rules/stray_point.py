"""A point off the smooth curve through the rest of its series."""

import numpy as np

from ildb.consensus.points import Runs, changes
from ildb.quality.context import RuleContext
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import smoothness

LIMIT = 6.0
FEWEST_POINTS = 4
PRECISE_SHARE = 0.25
_ROUNDS = 6


def _find(context: RuleContext, noise_share: float) -> Remarks:
    points, datasets = context.points, context.points.datasets
    remaining = context.standing & points.has_temperature
    for _ in range(_ROUNDS):
        rows = np.flatnonzero(remaining & (datasets.sum(remaining) >= FEWEST_POINTS)[datasets.of])
        series = Runs(changes(datasets.of[rows]))
        gap, score, _ = smoothness(context.surface, rows, series, noise_share)
        worst = np.lexsort((-score, series.of))[series.starts]
        worst = worst[score[worst] > LIMIT]
        for place in worst:
            row = rows[place]
            yield (
                row,
                f"{gap_in_words(points.name(row), gap[place])} against a smooth curve through the "
                f"other {series.sizes[series.of[place]] - 1} points of its series "
                f"({score[place]:.0f} standard deviations)",
            )
        remaining = remaining & np.isin(datasets.of, datasets.of[rows[worst]])
        remaining[rows[worst]] = False


RULE = AutomaticRule[RuleContext](
    "stray_point",
    "error",
    f"In a series of {FEWEST_POINTS} points or more, one lies over {LIMIT:g} standard deviations "
    "from the curve through the rest. The deviation is the series' own or, if larger, the "
    "property's typical noise or the rounding error.",
    lambda context: _find(context, 1.0),
)
SLIGHT = AutomaticRule[RuleContext](
    "slight_stray",
    "warning",
    f"As `stray_point`, with {PRECISE_SHARE} times the typical noise: a misprint in a precise "
    "series that is too small to do harm.",
    lambda context: _find(context, PRECISE_SHARE),
)
