"""The temperature dependence of activity coefficients at infinite dilution, and what follows.

Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 2.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.properties import GAS_CONSTANT
from ildb.errors import InputError
from ildb.models.partition import positive

# Student's t at 97.5 % for 1 to 10 degrees of freedom; importing SciPy for it costs 0.3 s.
_STUDENT = np.array([np.nan, 12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228])


def coverage_factor(degrees_of_freedom: ArrayLike) -> Floats:
    """The factor from a standard error to a 95 % interval; NaN with no freedom."""
    freedom = np.maximum(np.asarray(degrees_of_freedom, dtype=int), 0)
    beyond = 1.96 + 2.372 / np.maximum(freedom, 1) + 3.1 / np.maximum(freedom, 1) ** 2
    return np.asarray(np.where(freedom <= 10, _STUDENT[np.minimum(freedom, 10)], beyond))


@dataclass(frozen=True)
class Lines:
    """ln(gamma) = a + b / T, with an item per series. NaN where a series cannot give a number."""

    a: Floats
    b_k: Floats
    n_points: Floats
    scatter: Floats
    """Standard deviation of ln(gamma) about the line."""
    mean_reciprocal: Floats
    spread_reciprocal: Floats

    @property
    def excess_enthalpy_j_mol(self) -> Floats:
        """The partial molar excess enthalpy, R d ln(gamma) / d(1/T)."""
        return GAS_CONSTANT * self.b_k

    @property
    def excess_enthalpy_uncertainty_j_mol(self) -> Floats:
        """At 95 %, from the scatter."""
        return GAS_CONSTANT * self._half_width / np.sqrt(self.spread_reciprocal)

    def at(self, temperature_k: float) -> Floats:
        """The activity coefficient. Outside a series' temperatures this is an extrapolation."""
        with np.errstate(over="ignore"):
            return np.exp(self.a + self.b_k / temperature_k)

    def relative_uncertainty_at(self, temperature_k: float) -> Floats:
        """Half-width of the 95 % interval of ln(gamma), from the scatter."""
        lever = (1 / temperature_k - self.mean_reciprocal) ** 2 / self.spread_reciprocal
        return self._half_width * np.sqrt(1 / self.n_points + lever)

    @property
    def _half_width(self) -> Floats:
        return coverage_factor(self.n_points - 2) * self.scatter


def fit_lines(
    temperature_k: ArrayLike, activity_coefficient: ArrayLike, series: ArrayLike | None = None
) -> Lines:
    """Least squares of ln(gamma) on 1/T, for one series or for many numbered from 0.

    Domain: a range of some tens of kelvin, over which the excess enthalpy is nearly constant.
    """
    t, gamma = positive(temperature_k=temperature_k, activity_coefficient=activity_coefficient)
    group = np.zeros(t.shape, dtype=int) if series is None else np.asarray(series, dtype=int)
    if t.ndim != 1 or not t.shape == gamma.shape == group.shape:
        raise InputError("each activity coefficient needs one temperature")
    n = np.bincount(group).astype(float)
    x, y = 1 / t, np.log(gamma)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_x, mean_y = np.bincount(group, x) / n, np.bincount(group, y) / n
        dx, dy = x - mean_x[group], y - mean_y[group]
        sums = np.bincount(group, dx * dx)
        spread = np.where(sums > 1e-20, sums, np.nan)
        slope = np.bincount(group, dx * dy) / spread
        squares = np.bincount(group, (dy - slope[group] * dx) ** 2)
        scatter = np.sqrt(squares / np.where(n > 2, n - 2, np.nan))
    return Lines(mean_y - slope * mean_x, slope, n, scatter, mean_x, spread)


def selectivity(first: ArrayLike, second: ArrayLike) -> Floats:
    """S12 = gamma1 / gamma2 (eq 6), for two solutes in one liquid at one temperature.

    Above 1, the liquid takes up the second solute in preference.
    """
    numerator, denominator = positive(first=first, second=second)
    return np.asarray(numerator / denominator)


def capacity(activity_coefficient: ArrayLike) -> Floats:
    """k = 1 / gamma: how much of a solute the liquid takes up, against an ideal solvent."""
    return np.asarray(1 / positive(activity_coefficient=activity_coefficient)[0])
