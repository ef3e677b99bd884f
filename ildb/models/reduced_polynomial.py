"""Heat capacity as a polynomial in reduced temperature, and its integrals.

Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 3, eqs 3 to 9.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre, polynomial
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.errors import InputError

HIGHEST_DEGREE = 6
_NODES, _WEIGHTS = legendre.leggauss(24)


@dataclass(frozen=True)
class ReducedPolynomial:
    """Cp = sum of c_i x^i in J/(mol K), with x = (2 T - Tmax - Tmin) / (Tmax - Tmin).

    Domain: Tmin to Tmax. These polynomials diverge at once outside it, so they refuse to go there.
    """

    t_min_k: float
    t_max_k: float
    coefficients: tuple[float, ...]

    def heat_capacity(self, temperature_k: ArrayLike) -> Floats:
        """In J/(mol K)."""
        return self._at(self._inside(temperature_k))

    def enthalpy(self, temperature_k: ArrayLike) -> Floats:
        """H(T) - H(Tmin), the integral of Cp dT, in J/mol."""
        t, weights = self._quadrature(temperature_k)
        return np.asarray((self._at(t) * t * weights).sum(axis=-1))

    def entropy(self, temperature_k: ArrayLike) -> Floats:
        """S(T) - S(Tmin), the integral of Cp / T dT, in J/(mol K)."""
        t, weights = self._quadrature(temperature_k)
        return np.asarray((self._at(t) * weights).sum(axis=-1))

    def _quadrature(self, temperature_k: ArrayLike) -> tuple[Floats, Floats]:
        """Gauss-Legendre nodes and weights in ln T, where both integrands are smooth."""
        half = np.log(self._inside(temperature_k) / self.t_min_k)[..., None] / 2
        return self.t_min_k * np.exp(half * (_NODES + 1)), half * _WEIGHTS

    def _at(self, t: Floats) -> Floats:
        x = reduced_temperature(t, self.t_min_k, self.t_max_k)
        return np.asarray(polynomial.polyval(x, self.coefficients))

    def _inside(self, temperature_k: ArrayLike) -> Floats:
        t = np.asarray(temperature_k, dtype=float)
        if not ((t >= self.t_min_k) & (t <= self.t_max_k)).all():
            raise InputError(f"the polynomial holds from {self.t_min_k:g} to {self.t_max_k:g} K")
        return t


def reduced_temperature(temperature_k: Floats, t_min_k: float, t_max_k: float) -> Floats:
    """x, which runs from -1 at Tmin to 1 at Tmax."""
    return (2 * temperature_k - t_max_k - t_min_k) / (t_max_k - t_min_k)


def fit_polynomial(
    temperature_k: ArrayLike,
    heat_capacity: ArrayLike,
    degree: int | None = None,
    limits: tuple[float, float] | None = None,
    *,
    relative: bool = True,
) -> ReducedPolynomial:
    """Least squares over one phase, of relative deviations unless told otherwise.

    The range is that of the points, unless `limits` gives it. With no `degree`, the Bayesian
    information criterion picks one up to 6, with two temperatures or more to each coefficient.
    """
    t, cp = np.asarray(temperature_k, dtype=float), np.asarray(heat_capacity, dtype=float)
    if t.ndim != 1 or t.shape != cp.shape or not (np.isfinite(t * cp) & (t > 0) & (cp > 0)).all():
        raise InputError("temperatures and heat capacities must be positive, and as many")
    n_distinct = len(np.unique(t))
    if n_distinct <= max(degree or 1, 1):
        raise InputError(f"{n_distinct} temperatures are too few for degree {degree or 1}")
    low, high = limits or (float(t.min()), float(t.max()))
    if not 0 < low < high:
        raise InputError(f"{low:g} to {high:g} K is not a range of temperatures")
    highest = min(HIGHEST_DEGREE, max(n_distinct // 2 - 1, 1)) if degree is None else degree
    weights = 1 / cp if relative else np.ones_like(cp)
    design = polynomial.polyvander(reduced_temperature(t, low, high), highest) * weights[:, None]
    q, r = np.linalg.qr(design)
    target = cp * weights
    projected = q.T @ target
    if degree is None:
        # One factorisation gives the residuals of every lower degree too.
        residuals = target[:, None] - np.cumsum(q * projected, axis=1)
        variance = (residuals**2).mean(axis=0) + 1e-12 * (target**2).mean()
        criterion = len(t) * np.log(variance) + np.arange(highest + 1) * math.log(len(t))
        degree = 1 + int(np.argmin(criterion[1:]))
    solution = np.linalg.lstsq(r[: degree + 1, : degree + 1], projected[: degree + 1])[0]
    return ReducedPolynomial(low, high, tuple(solution.tolist()))
