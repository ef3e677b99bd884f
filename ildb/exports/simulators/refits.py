"""Refitting a curve to a simulator's equation, so that the largest relative error is least."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats

# Fewer terms extrapolate better, so the first equation that comes this close is taken.
_CLOSE_ENOUGH = 2e-4
_ROUNDS = 40
_DIGITS = 10


class Curve(NamedTuple):
    property: str
    kelvin: Floats
    values: Floats

    def times(self, factor: float) -> "Curve":
        return self._replace(values=self.values * factor)


class Refit(NamedTuple):
    property: str
    equation: str
    coefficients: list[float]
    error: float
    """The largest relative difference from the curve, rounded up."""

    def padded(self, count: int = 5) -> list[float]:
        return self.coefficients + [0.0] * (count - len(self.coefficients))

    def lettered(self) -> dict[str, float]:
        return dict(zip("ABCDE", self.padded(), strict=True))


def polynomial(curve: Curve, most: int = 5, origin: float = 0.0, *, in_ln: bool = False) -> Refit:
    """In T − `origin`, with at most this many terms. From 0 K it is DIPPR's equation 100."""
    equation = f"polynomial in T - {origin:g} K" if origin else "DIPPR 100"
    equation = f"exp of a {equation}" if in_ln else equation
    powers = (curve.kelvin - origin)[:, None] ** np.arange(most)
    return _simplest(_fit(curve, equation, powers[:, :n], in_ln) for n in range(2, most + 1))


def dippr_101(curve: Curve) -> Refit:
    """ln y = A + B/T + C ln T + D T^E."""
    kelvin = curve.kelvin
    first = np.column_stack([kelvin**0, 1 / kelvin, np.log(kelvin)])
    fits = [_fit(curve, "DIPPR 101", first, True)]
    for power in (-2.0, -4.0, -6.0, -8.0, -10.0):
        fit = _fit(curve, "DIPPR 101", np.column_stack([first, kelvin**power]), True)
        fits.append(fit._replace(coefficients=[*fit.coefficients, power]))
    return _simplest(fits)


def dippr_106(curve: Curve, critical_k: float) -> Refit:
    """y = A (1 − Tr)^(B + C Tr + D Tr² + E Tr³)."""
    reduced = curve.kelvin[:, None] / critical_k
    terms = np.hstack([reduced**0, np.log1p(-reduced) * reduced ** np.arange(2)])
    fit = _simplest(_fit(curve, "DIPPR 106", terms[:, :n], True) for n in (2, 3))
    return fit._replace(coefficients=[math.exp(fit.coefficients[0]), *fit.coefficients[1:]])


def henry_equation(curve: Curve) -> Refit:
    """ln H = a + b/T + c ln T."""
    terms = np.column_stack([curve.kelvin**0, 1 / curve.kelvin, np.log(curve.kelvin)])
    return _simplest(_fit(curve, "ln H = a + b/T + c ln T", terms[:, :n], True) for n in (2, 3))


def _simplest(fits: Iterable[Refit]) -> Refit:
    return min(fits, key=lambda fit: max(fit.error, _CLOSE_ENOUGH))


def _fit(curve: Curve, equation: str, terms: Floats, in_ln: bool) -> Refit:
    """Lawson's method: least squares, with ever more weight where the error is largest."""
    design = terms if in_ln else terms / curve.values[:, None]
    target = np.log(curve.values) if in_ln else np.ones(len(terms))
    sizes = np.abs(design).max(axis=0)
    weights = np.ones(len(target))
    for _ in range(_ROUNDS):
        root = np.sqrt(weights)
        found = np.linalg.lstsq(design / sizes * root[:, None], target * root)[0] / sizes
        weights *= np.abs(design @ found - target) + 1e-12
        weights = np.maximum(weights / weights.max(), 1e-10)
    written = [float(f"{number:.{_DIGITS}g}") for number in found]
    misses = design @ written - target
    error = float(np.abs(np.expm1(misses) if in_ln else misses).max())
    # The margin covers the temperatures between those of the curve.
    return Refit(curve.property, equation, written, _rounded_up(1.03 * error + 1e-6))


def _rounded_up(number: float) -> float:
    step = 10.0 ** (math.floor(math.log10(number)) - 1)
    return float(f"{math.ceil(number / step) * step:.2g}")
