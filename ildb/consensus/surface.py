"""The smooth surface in temperature and pressure that every fit here is linear in.

Each coefficient has a normal prior, from what ionic liquids are like. So one form serves a single
point and a thousand, and nothing about it is chosen by looking at the data that it will judge.
"""

from functools import cache
from typing import Protocol

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.consensus.correlations import reduced
from ildb.consensus.points import Points, Runs, changes
from ildb.consensus.typical import TYPICAL
from ildb.schemas.tables.evaluation import PRESSURE_SCALE_MPA

N_TERMS = 9

# Near the lowest Vogel temperatures; the higher powers take up the difference to a liquid's own.
_VOGEL_K = 150.0
_SOLID_FREEDOM = 10.0


def prior_precision(n_terms: int = N_TERMS) -> Floats:
    """Of the standardised coefficients. The first, the level, is free."""
    return np.diag([1e-12] + [1.0] * (n_terms - 1))


def pressure_variable(pressure: Floats) -> Floats:
    return np.log1p((pressure - AMBIENT_PRESSURE_MPA) / PRESSURE_SCALE_MPA)


def temperature_variable(equation: np.ndarray, temperature: Floats) -> Floats:
    """Zero at 298.15 K: (T - 298.15) / 100, 148.15 / (T - 150) - 1 or 298.15 / T - 1."""
    pole = np.where(equation == "vft", _VOGEL_K, 0.0)
    inverse = (STANDARD_TEMPERATURE_K - pole) / (temperature - pole) - 1
    x = np.where(equation == "polynomial", reduced(temperature), inverse)
    return np.where(equation == "constant", 0.0, x)


@cache
def _prior(name: str) -> Floats:
    typical = TYPICAL[name]
    mean, spread = typical.pressure or (0.0, 0.0)
    size = max(abs(mean), spread)
    pressure = [(mean, spread), (0, 0.5 * size), (0, 0.2 * size), (0, 0.5 * size), (0, 0.3 * size)]
    return np.array([(0, typical.scatter), *typical.temperature, *pressure], dtype=float).T


class Design(Protocol):
    """Points as a linear problem with `prior_precision`, in units of the laboratories' scatter."""

    points: Points
    terms: Floats
    target: Floats


class Surface:
    """The Design whose priors are those of ionic liquids at large."""

    def __init__(self, points: Points) -> None:
        self.points = points
        priors = np.array([_prior(points.name(row)) for row in points.groups.starts])
        priors = priors.reshape(-1, 2, N_TERMS)
        self._means, self._spreads = priors[:, 0], priors[:, 1]
        self._spreads[points.is_solid[points.groups.starts], 1:4] *= _SOLID_FREEDOM
        placed = points.can_be_placed
        self.terms, self.expected = self.at(
            np.arange(len(points)),
            np.where(placed, points.temperature, STANDARD_TEMPERATURE_K),
            np.where(placed, points.pressure, AMBIENT_PRESSURE_MPA),
        )
        self.target = (points.y - self.expected) / points.scatter

    def at(self, rows: Indices, temperature: Floats, pressure: Floats) -> tuple[Floats, Floats]:
        """The terms for these rows' groups at other states, and the prior's mean there."""
        points = self.points
        x = temperature_variable(points.equation[rows], temperature)
        t, p = np.nan_to_num(reduced(temperature)), pressure_variable(pressure)
        powers = [np.ones_like(x), x, x * x, x * x * x, p, p * t, p * t * t, p * p, p * p * t]
        plain, group = np.stack(powers, axis=1), points.groups.of[rows]
        terms = plain * self._spreads[group] / points.scatter[rows, None]
        return terms, np.einsum("ij,ij->i", plain, self._means[group])

    def coefficients(self, standardised: Floats) -> Floats:
        """Each group's coefficients of the plain powers."""
        return np.asarray(self._means + standardised * self._spreads)


def cross_products(columns: Floats, owners: Indices, n_owners: int) -> Floats:
    """The sum of each row's outer product with itself, by owner. Owners must be in order."""
    width = columns.shape[1]
    sums = np.zeros((n_owners, width, width))
    starts = Runs(changes(owners)).starts
    by_column = np.ascontiguousarray(columns.T)
    for index in np.flatnonzero(by_column.any(axis=1)):
        part = np.add.reduceat(by_column[index:] * by_column[index], starts, axis=1).T
        sums[owners[starts], index, index:] = sums[owners[starts], index:, index] = part
    return sums


def quadratic(matrices: Floats, vectors: Floats) -> Floats:
    """v' M v for each pair."""
    return np.asarray(np.einsum("ni,ni->n", np.einsum("nij,nj->ni", matrices, vectors), vectors))
