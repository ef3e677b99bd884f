"""A point off the smooth curve through the rest of its series."""

import numpy as np

from ildb.consensus.points import Runs, changes
from ildb.quality.case import Case
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import Check, Remarks
from ildb.quality.trends import smoothness

LIMIT = 6.0
FEWEST_POINTS = 4
PRECISE_SHARE = 0.25
_ROUNDS = 6


def _find(case: Case, noise_share: float) -> Remarks:
    points, datasets = case.points, case.points.datasets
    remaining = case.standing & points.has_temperature
    for _ in range(_ROUNDS):
        rows = np.flatnonzero(remaining & (datasets.sum(remaining) >= FEWEST_POINTS)[datasets.of])
        series = Runs(changes(datasets.of[rows]))
        gap, score, _ = smoothness(case.basis, rows, series, noise_share)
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


RULE = Check[Case](
    "stray_point",
    "error",
    f"In a series of {FEWEST_POINTS} points or more, one lies over {LIMIT:g} standard deviations "
    "from the curve through the rest. The deviation is the series' own or, if larger, the "
    "property's typical noise or the rounding error.",
    lambda case: _find(case, 1.0),
)
SLIGHT = Check[Case](
    "slight_stray",
    "warning",
    f"As `stray_point`, with {PRECISE_SHARE} times the typical noise: a misprint in a precise "
    "series that is too small to do harm.",
    lambda case: _find(case, PRECISE_SHARE),
)
