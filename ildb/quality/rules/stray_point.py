"""A point off the smooth curve through the rest of its series."""

import numpy as np

from ildb.models.base import Floats
from ildb.quality.basis import PRIOR_PRECISION, cross_products, quadratic
from ildb.quality.case import Case
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.points import Places, Runs, changes
from ildb.quality.rules.base import Check, Remarks

LIMIT = 6.0
FEWEST_POINTS = 4
_ROUNDS = 6


def _find(case: Case) -> Remarks:
    points, datasets = case.points, case.points.datasets
    remaining = case.standing & points.has_temperature
    for _ in range(_ROUNDS):
        rows = np.flatnonzero(remaining & (datasets.sum(remaining) >= FEWEST_POINTS)[datasets.of])
        series = Runs(changes(datasets.of[rows]))
        gap, score = _deleted_residuals(case, rows, series)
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


def _deleted_residuals(case: Case, rows: Places, series: Runs) -> tuple[Floats, Floats]:
    """Each point's gap from the fit without it, and that gap in the rest's standard deviations."""
    points, basis = case.points, case.basis
    scale = points.scatter[rows] / points.noise[rows]
    terms, target = basis.terms[rows] * scale[:, None], basis.target[rows] * scale
    target -= (series.sum(target) / series.sizes)[series.of]
    sums = cross_products(np.column_stack([terms, target]), series.of, len(series))
    inverse = np.linalg.inv(sums[:, :-1, :-1] + PRIOR_PRECISION)
    coefficients = (inverse @ sums[:, :-1, -1:])[..., 0]
    residual = target - np.einsum("ij,ij->i", terms, coefficients[series.of])
    free = (1 - quadratic(inverse[series.of], terms)).clip(1e-9)
    # The prior's share counts too: a series that is far from typical is not thereby stray.
    total = series.sum(residual**2) + (coefficients[:, 1:] ** 2).sum(axis=1)
    rest = (total[series.of] - residual**2 / free).clip(0)
    variance = np.maximum(rest / (series.sizes[series.of] - 2), 1)
    return residual / free * points.noise[rows], np.abs(residual) / np.sqrt(free * variance)


RULE = Check(
    "stray_point",
    "error",
    f"In a series of {FEWEST_POINTS} points or more, one lies over {LIMIT:g} standard deviations "
    "from the curve through the rest. The deviation is the series' own or, if larger, the "
    "property's typical noise.",
    _find,
)
