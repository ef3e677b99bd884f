"""Each data set on its own: its slopes against temperature and pressure, and how smooth it is."""

from dataclasses import dataclass

import numpy as np

from ildb.arrays import Floats, Indices, Mask
from ildb.consensus.points import Points, Runs
from ildb.consensus.surface import (
    Surface,
    cross_products,
    pressure_variable,
    prior_precision,
    quadratic,
)

LEAST_SPAN_K = 10.0
LEAST_SPAN_MPA = 5.0


@dataclass
class Trends:
    """By data set. A slope is NaN where the series spans too little to show one."""

    temperature: Floats
    y: Floats
    """The means, `y` taken back to ambient pressure."""
    per_k: Floats
    over_temperature: Floats
    over_pressure: Floats
    """The change in `y` from one end of the series to the other."""
    noise: Floats
    """The root mean square of what a plane leaves."""
    n_points: Floats


def trends(points: Points, rows: Mask, y: Floats | None = None) -> Trends:
    """Of the values on their own scale, or of any other `y` by row."""
    datasets = points.datasets
    rows = rows & points.has_temperature
    y = points.y if y is None else y
    columns = [points.temperature, pressure_variable(np.where(rows, points.pressure, 0)), y]
    means = [datasets.mean(column, rows) for column in columns]
    owner = datasets.of[rows]
    centred = np.column_stack(columns)[rows] - np.column_stack(means)[owner]
    sums = cross_products(centred, owner, len(datasets))
    slopes = np.linalg.solve(sums[:, :2, :2] + np.diag([1e-3, 1e-6]), sums[:, :2, 2:])[..., 0]
    counts = datasets.sum(rows)
    left = sums[:, 2, 2] - (slopes * sums[:, :2, 2]).sum(axis=1)

    def span(column: Floats) -> Floats:
        return datasets.max(column, rows) - datasets.min(column, rows)

    kelvins = span(points.temperature)
    per_k = np.where(kelvins >= LEAST_SPAN_K - 0.2, slopes[:, 0], np.nan)
    pressed = np.where(span(points.pressure) >= LEAST_SPAN_MPA, slopes[:, 1], np.nan)
    return Trends(
        means[0],
        means[2] - np.nan_to_num(pressed) * means[1],
        per_k,
        per_k * kelvins,
        pressed * span(columns[1]),
        np.sqrt(left.clip(0) / np.maximum(counts, 1)),
        counts,
    )


def smoothness(
    surface: Surface, rows: Indices, series: Runs, noise_share: float = 1.0
) -> tuple[Floats, Floats, Floats]:
    """Each point's gap from the curve through the rest of its series, and that gap in the rest's
    standard deviations; and each series' standard deviation, as a multiple of the typical noise.
    Coarse rounding counts as noise.
    """
    points = surface.points
    noise = np.maximum(noise_share * points.noise[rows], points.rounding[rows] / np.sqrt(3))
    scale = points.scatter[rows] / noise
    target = surface.target[rows] - (series.sum(surface.target[rows]) / series.sizes)[series.of]
    terms, target = surface.terms[rows] * scale[:, None], target * scale
    sums = cross_products(np.column_stack([terms, target]), series.of, len(series))
    inverse = np.linalg.inv(sums[:, :-1, :-1] + prior_precision()).astype(float)
    coefficients = (inverse @ sums[:, :-1, -1:])[..., 0]
    residual = target - np.einsum("ij,ij->i", terms, coefficients[series.of])
    free = (1 - quadratic(inverse[series.of], terms)).clip(1e-9)
    squares = series.sum(residual**2)
    # The prior's share counts too: a series that is far from typical is not thereby stray.
    total = squares + (coefficients[:, 1:] ** 2).sum(axis=1)
    rest = (total[series.of] - residual**2 / free).clip(0)
    variance = np.maximum(rest / (series.sizes[series.of] - 2), 1)
    score = np.abs(residual) / np.sqrt(free * variance)
    return residual / free * noise, score, np.sqrt(squares / series.sum(free))


# ln(value in SI) = a + b T |d ln(value)/dT| + c ln(M / 300 g/mol): a robust fit to ThermoML.
_LEVEL_FROM_SLOPE = {
    "viscosity": (-6.305, 0.254, 0.339),
    "kinematic_viscosity": (-13.45, 0.254, 0.1),
    "electrical_conductivity": (2.099, -0.242, -1.077),
}


def excess_over_slope(points: Points, rows: Mask) -> Floats:
    """By data set, ln(value / the value that its temperature dependence implies), or NaN.

    A viscous liquid thins steeply on warming and a thin one gently, so the slope, which no unit
    changes, tells the order of magnitude.
    """
    found = trends(points, rows & points.of(*_LEVEL_FROM_SLOPE))
    first = points.datasets.starts
    a, b, c = points.by_name(lambda name: _LEVEL_FROM_SLOPE.get(name, (0.0, 0.0, 0.0)))[first].T
    steepness = found.temperature * found.per_k * points.typical(lambda item: item.signs[0])[first]
    is_telling = (steepness > 2) & (steepness < 30) & (found.n_points >= 3)
    implied = a + b * steepness + c * np.log(points["molar_mass"][first] / 300)
    return np.where(is_telling, found.y - implied, np.nan)
