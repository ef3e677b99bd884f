"""Calibrate 95 % intervals on the errors for training liquids, left out a paper at a time."""

import numpy as np

from ildb.arrays import Floats, Indices

_COVERAGE = 0.95
# Liquids count equally, unless a few wild ones would make the intervals idly wide for the points.
_MOST_POINTS = 0.967
# A liquid that is left out has still shaped the hyper-parameters, so its error is a little small.
_OPTIMISM = 1.2
_FLOORS = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0)


def calibrate(errors: Floats, variances: Floats, liquid: Indices) -> dict[str, float]:
    """The `factor` and `floor` for a half-width of factor * sqrt(variance + floor)."""
    weights = 1 / np.bincount(liquid)[liquid]
    sizes = np.abs(errors)
    candidates = []
    for multiple in _FLOORS:
        floor = multiple * quantile(variances, weights, 0.5) + 1e-12
        deviations = np.sqrt(variances + floor)
        factor = quantile(sizes / deviations, weights, _COVERAGE)
        factor = min(factor, float(np.quantile(sizes / deviations, _MOST_POINTS)))
        widths = factor * deviations
        interval_score = weights @ (widths + np.maximum(sizes - widths, 0) / (1 - _COVERAGE))
        candidates.append((interval_score, factor * _OPTIMISM, floor))
    _, factor, floor = min(candidates)
    return {"factor": factor, "floor": floor}


def quantile(values: Floats, weights: Floats, share: float) -> float:
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def variance_of_errors(errors: Floats, relative_variance: Floats) -> float:
    """That of the normal distribution with the same 95 % range, trusting noisy errors less."""
    return (
        _OPTIMISM * quantile(np.abs(errors), 1 / (1 + relative_variance), _COVERAGE) / 1.96
    ) ** 2
