"""Reduce each liquid's measurements to the level, slope and compression of its form."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices

# A series says nothing of a slope unless x or f varies in it by this much (a variance).
_LEAST_SPREAD = 0.002
_MOST_TRUST = 3.0


class Targets(NamedTuple):
    """One term's value for each curve, NaN where the data do not tell."""

    values: Floats
    relative_variance: Floats
    """About 1 for a curve from one ordinary series, and less for a better known one."""


def reduce_curves(
    curve: Indices, paper: Indices, y: Floats, basis: dict[str, Floats], uncertainty: Floats
) -> dict[str, Targets]:
    """Fit y = level + sum of coefficient * basis, for each curve (numbered from 0, no gaps).

    Papers disagree on the level far more than on the shape. So the shape comes from the variation
    within papers, and the level is the median over papers, weighted by their relative
    `uncertainty` (NaN where unknown).
    """
    series, series_curve = _series(curve, paper)
    weight = _weights(_medians(series, uncertainty))
    terms: dict[str, Targets] = {}
    if basis:
        columns = np.column_stack(list(basis.values()))
        coefficients, spread = _shapes(curve, series, columns, y)
        for column, name in enumerate(basis):
            found, known = coefficients[:, column], spread[:, column]
            is_measured = known >= _LEAST_SPREAD
            if not is_measured.any():
                continue
            typical, typical_spread = np.median(found[is_measured]), np.median(known[is_measured])
            variance = typical_spread / np.maximum(known, _LEAST_SPREAD)
            terms[name] = Targets(np.where(is_measured, found, np.nan), variance)
            trust = known / (known + _LEAST_SPREAD)
            y = y - (typical + trust * (found - typical))[curve] * columns[:, column]
    levels = _medians(series, y)
    level = weighted_medians(series_curve, levels, weight)
    return {"level": Targets(level, 1 / np.bincount(series_curve, weight)), **terms}


def _weights(uncertainty: Floats) -> Floats:
    """Stated uncertainties rank papers well but exaggerate their differences, so are tempered."""
    is_stated = uncertainty > 0
    weights = np.ones(len(uncertainty))
    if is_stated.any():
        ratio = np.median(uncertainty[is_stated]) / uncertainty[is_stated]
        weights[is_stated] = np.clip(ratio, 1 / _MOST_TRUST, _MOST_TRUST) ** 1.5
    return weights


def weighted_medians(group: Indices, values: Floats, weights: Floats) -> Floats:
    """Interpolated, so that two values give their weighted mean."""
    order = np.lexsort((values, group))
    group, values, weights = group[order], values[order], weights[order]
    totals = np.bincount(group, weights)
    starts = np.cumsum(totals) - totals
    middles = np.cumsum(weights) - weights / 2
    return np.interp(starts + totals / 2, middles, values)


def _series(curve: Indices, paper: Indices) -> tuple[Indices, Indices]:
    """Each point's number of (curve, paper), and each such pair's curve."""
    n_papers = paper.max() + 1
    pairs, series = np.unique(curve * n_papers + paper, return_inverse=True)
    return series, pairs // n_papers


def _medians(group: Indices, values: Floats) -> Floats:
    medians: Floats = pd.Series(values).groupby(group).median().to_numpy()
    return medians


def _shapes(curve: Indices, series: Indices, columns: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Least absolute deviations within series: coefficients, and how well each is pinned down."""
    n_columns = columns.shape[1]
    share = 1 / np.bincount(series)[series]
    table = np.column_stack([columns, y])
    weight, spread = share, None
    for _ in range(6):
        means = _sums(series, table * weight[:, None]) / np.bincount(series, weight)[:, None]
        centred = table - means[series]
        x = centred[:, :n_columns]
        products = (x * weight[:, None])[:, :, None] * centred[:, None, :]
        moments = _sums(curve, products.reshape(len(y), -1)).reshape(-1, n_columns, n_columns + 1)
        inverse = np.linalg.inv(moments[:, :, :-1] + 1e-9 * np.eye(n_columns))
        coefficients = np.einsum("nij,nj->ni", inverse, moments[:, :, -1])
        if spread is None:
            spread = 1 / np.einsum("nii->ni", inverse)
        miss = np.abs(centred[:, -1] - np.einsum("ni,ni->n", x, coefficients[curve]))
        usual = (np.bincount(curve, miss) / np.bincount(curve))[curve] + 1e-9
        weight = share / np.maximum(miss / usual, 1)
    assert spread is not None
    return coefficients, spread


def _sums(group: Indices, table: Floats) -> Floats:
    return np.column_stack([np.bincount(group, column) for column in table.T])
