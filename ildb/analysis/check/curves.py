"""Least squares with standard errors, and the choice of the simplest equation that will do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtrc

from ildb.arrays import Floats

States = Mapping[str, Floats]
"""`T` in K, `p` in MPa and `x`, the ionic liquid's mole fraction."""

SIGNIFICANCE = 0.01
_ROUNDING = 1e-20
"""The share of the sum of squares that the computer's rounding leaves of an exact fit."""


class Inner(NamedTuple):
    """A coefficient that the equation is not linear in."""

    name: str
    start: float
    low: float = -np.inf
    high: float = np.inf


@dataclass(frozen=True)
class Form:
    text: str
    """The right-hand side, as plain text."""
    names: tuple[str, ...]
    """Of the coefficients that multiply the terms."""
    terms: Callable[[States, Floats], Sequence[Floats]]
    """Given the inner coefficients."""
    inner: tuple[Inner, ...] = ()

    @property
    def all_names(self) -> list[str]:
        return [*self.names, *(item.name for item in self.inner)]

    def matrix(self, states: States, inner: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.column_stack(self.terms(states, inner))

    def at(self, states: States, coefficients: Floats) -> Floats:
        outer, inner = np.split(coefficients, [len(self.names)])
        return self.matrix(states, inner) @ outer


@dataclass(frozen=True)
class Curve:
    form: Form
    coefficients: Floats
    """With no more digits than the curve needs, so that the printed equation is the one used."""
    errors: Floats
    """Standard errors, from the scatter alone; NaN for a single point."""
    n_points: int
    squares: float

    @property
    def freedom(self) -> int:
        return self.n_points - len(self.coefficients)

    def at(self, states: States) -> Floats:
        return self.form.at(states, self.coefficients)


def best_curve(forms: Sequence[Form], states: States, y: Floats) -> Curve | None:
    """Forms come simplest first. A longer one must pass an F test against the best so far."""
    best = None
    for form in forms:
        if len(y) < len(form.all_names) + (best is not None):
            continue
        curve = _fitted(form, states, y)
        if curve and (best is None or _is_better(curve, best, y)):
            best = curve
    return best and _rounded(best, states, y)


def _is_better(curve: Curve, best: Curve, y: Floats) -> bool:
    added, gain = best.freedom - curve.freedom, best.squares - curve.squares
    if gain <= _ROUNDING * float(y @ y) or added < 0:
        return False
    ratio = gain / max(added, 1) / max(curve.squares / curve.freedom, 1e-300)
    return not added or bool(fdtrc(added, curve.freedom, ratio) < SIGNIFICANCE)


def _fitted(form: Form, states: States, y: Floats) -> Curve | None:
    """None if these states cannot tell its coefficients apart."""

    def solved(inner: Floats) -> Floats:
        matrix = form.matrix(states, inner)
        if not np.isfinite(matrix).all():
            raise ValueError("the equation has no value at some state")
        sizes = np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
        return np.concatenate([np.linalg.lstsq(matrix / sizes, y)[0] / sizes, inner])

    try:
        inner = np.array([item.start for item in form.inner])
        if form.inner:
            inner = least_squares(
                lambda trial: form.at(states, solved(trial)) - y,
                inner,
                bounds=tuple(zip(*(item[2:] for item in form.inner), strict=True)),
                x_scale="jac",
                gtol=1e-14,
            ).x
        coefficients = solved(inner)
        slopes = _slopes(form, states, coefficients)
        sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-300)
        _, singular, directions = np.linalg.svd(slopes / sizes, full_matrices=False)
    except ValueError:
        return None
    is_at_a_bound = any(
        np.isclose(x, item[2:], atol=1e-3).any() for x, item in zip(inner, form.inner, strict=True)
    )
    if is_at_a_bound or singular[-1] < 1e-9:
        return None
    squares = float(np.sum((form.at(states, coefficients) - y) ** 2))
    squares *= squares > _ROUNDING * float(y @ y)
    variance = squares / freedom if (freedom := len(y) - len(coefficients)) else np.nan
    errors = np.sqrt(variance * np.sum((directions.T / singular) ** 2, axis=1)) / sizes
    return Curve(form, coefficients, errors, len(y), squares)


def _slopes(form: Form, states: States, coefficients: Floats) -> Floats:
    columns = [form.matrix(states, coefficients[len(form.names) :])]
    for place in range(len(form.names), len(coefficients)):
        step = np.zeros(len(coefficients))
        step[place] = 1e-6 * (abs(coefficients[place]) or 1)
        ahead, behind = (form.at(states, coefficients + sign * step) for sign in (1, -1))
        columns.append((ahead - behind) / (2 * step[place]))
    return np.column_stack(columns)


def _rounded(curve: Curve, states: States, y: Floats) -> Curve:
    """To two digits of each error, and then as many more as keep the curve where it is."""
    exact = curve.at(states)
    slack = max(0.05 * np.sqrt(curve.squares / len(y)), 1e-8 * np.abs(y).max())
    sizes = np.fmax(curve.errors, np.fmax(1e-8 * np.abs(curve.coefficients), 1e-300))
    places = 1 - np.floor(np.log10(sizes)).astype(int)
    for more in range(12):
        short = np.array(
            [
                round(float(x), int(n) + more)
                for x, n in zip(curve.coefficients, places, strict=True)
            ]
        )
        if np.abs(curve.form.at(states, short) - exact).max() <= slack:
            return Curve(curve.form, short, curve.errors, curve.n_points, curve.squares)
    return curve
