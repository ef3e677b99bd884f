"""Fitting NRTL to many binaries at once: pressures, activities, cloud points and stable states."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.mixtures.modelling.estimates import ANCHOR_K, Estimate
from ildb.mixtures.modelling.forms import (
    REFERENCE_K,
    activity_terms,
    inverse_temperature,
    root_mass_fraction,
)
from ildb.models import nrtl

PRESSURE, CLOUDY, CLEAR = range(3)
COLUMNS = ["tau12_a", "tau12_b_k", "tau21_a", "tau21_b_k", "alpha"]

# The unknowns are each tau at the reference temperature and its slope, and alpha.
_CENTRE, _WIDTH = np.array([0, 0, 2, 0, 0.2]), np.array([4, 5, 4, 5, 0.04])
_LOWEST, _HIGHEST = np.array([-12, -60, -12, -60, 0.1]), np.array([25, 60, 25, 60, 0.5])
_STARTS = np.array([[-2, 0, 4, 0, 0.25], [2, 0, 5, 0, 0.2], [-2, 0, -1, 0, 0.25]], float)
_NODES = np.array([1, 0.8, 0.6, 0.4, 0.25, 0.12, 0.05])
_TRIAL_LOGITS = np.array([-16, -11, *np.arange(-8, 4.1, 0.5), 5, 7, 11])
_TRIALS = 1 / (1 + np.exp(-_TRIAL_LOGITS))
_N_STEPS, _FITS_AT_ONCE = 18, 600


class Rows(NamedTuple):
    fit: Indices
    kind: Indices
    x1: Floats
    temperature: Floats
    error: Floats
    target: Floats
    """For a pressure: the ln of the sum of each activity coefficient times its weight."""
    weight_1: Floats
    weight_2: Floats

    @classmethod
    def of(cls, *columns: object) -> "Rows":
        """Scalars are spread, and arrays flattened."""
        spread = np.broadcast_arrays(*map(np.asarray, columns))
        return cls(*(column.ravel() for column in spread))

    def take(self, rows: np.ndarray | slice) -> "Rows":
        return Rows._make(np.asarray(column)[rows] for column in self)


def constants(stored: Floats, temperature: Floats) -> tuple[Floats, Floats, Floats]:
    """tau12, tau21 and alpha, from rows of COLUMNS."""
    a, b, c, d, alpha = stored.T
    return a + b / temperature, c + d / temperature, alpha


def estimate_rows(estimate: Estimate, masses: Floats, *, is_tied: bool) -> list[Rows]:
    """Points on each pair's estimated curve. If tied, the fit keeps to its infinite dilution."""
    size = len(masses)
    x1, temperature = np.tile(_NODES, 2), ANCHOR_K.repeat(len(_NODES))
    z = root_mass_fraction(x1, masses[:, None, :])
    terms = activity_terms(z.ravel(), np.tile(temperature, size)).reshape(size, len(x1), -1)
    target = np.einsum("nik,nk->ni", terms, estimate.mean)
    variance = np.einsum("nik,nik->ni", terms @ estimate.covariance, terms)
    # The points share about three degrees of freedom.
    error = np.sqrt((variance + 1e-4) * len(x1) / 3)
    if is_tied:
        is_end = x1 == 1
        target[:, is_end] = np.einsum("nik,nk->ni", terms[:, is_end], estimate.anchor.offset)
        error[:, is_end] = 0.02
    else:
        error *= 2
    fit = np.arange(size)[:, None]
    error = error / 5 if is_tied else error
    return [Rows.of(fit, PRESSURE, x1, temperature, error, target, 0.0, 1.0)]


def fit_nrtl(parts: Sequence[Rows], size: int) -> Floats:
    """A row of COLUMNS for each fit, which does not depend on the others. NaN without rows."""
    rows = Rows._make(np.concatenate(column) for column in zip(*parts, strict=True))
    rows = rows.take(np.isfinite(rows.target + rows.error + rows.weight_1 + rows.weight_2))
    rows = rows.take(np.argsort(rows.fit, kind="stable"))
    found = np.full((size, len(COLUMNS)), np.nan)
    for start in range(0, size, _FITS_AT_ONCE):
        some = rows.take(slice(*np.searchsorted(rows.fit, (start, start + _FITS_AT_ONCE))))
        used, fit = np.unique(some.fit, return_inverse=True)
        if len(used):
            tried = some.take(np.tile(np.arange(len(fit)), len(_STARTS)))
            tried = tried._replace(fit=(fit + len(used) * np.arange(len(_STARTS))[:, None]).ravel())
            unknowns, costs = _descend(tried, _STARTS.repeat(len(used), axis=0))
            best = costs.reshape(len(_STARTS), -1).argmin(axis=0)
            found[used] = unknowns[best * len(used) + np.arange(len(used))]
    found[:, [0, 2]] -= found[:, [1, 3]]
    found[:, [1, 3]] *= REFERENCE_K
    return found


class _Problem:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.u = rows, inverse_temperature(rows.temperature)
        self.starts = np.flatnonzero(np.diff(rows.fit, prepend=-1))
        self.phases = np.flatnonzero(rows.kind != PRESSURE)
        self.x = rows.x1[self.phases].clip(1e-9, 1 - 1e-9)
        logit = np.log(self.x / (1 - self.x))[:, None]
        # A second liquid differs by a factor in x1 / x2, and is not just more dilute.
        self.is_near = (np.abs(_TRIAL_LOGITS - logit) < 1) | (
            np.abs(_TRIALS - self.x[:, None]) < 0.02
        )
        self.least = np.where(rows.kind[self.phases] == CLEAR, 0, np.inf)

    def constants(self, unknowns: Floats) -> list[Floats]:
        a, b, c, d, alpha = unknowns.T[:, self.rows.fit]
        return [a + b * self.u, c + d * self.u, alpha]

    def trials(self, constants: Sequence[Floats]) -> Floats:
        """For each state, the second liquid that lies lowest against its tangent."""
        own = [column[self.phases, None] for column in constants]
        lowest = np.where(self.is_near, np.inf, _rise(self.x[:, None], _TRIALS, own))
        return np.asarray(_TRIALS[lowest.argmin(axis=1)])

    def residuals(self, constants: Sequence[Floats], trials: Floats) -> Floats:
        rows = self.rows
        first, second = (np.exp(ln.clip(-50, 50)) for ln in nrtl.binary(rows.x1, *constants))
        found = np.log(rows.weight_1 * first + rows.weight_2 * second) - rows.target
        rise = _rise(self.x, trials, [column[self.phases] for column in constants])
        found[self.phases] = np.minimum(rise, self.least)
        return np.asarray(found / rows.error)

    def cost(self, unknowns: Floats, residuals: Floats) -> Floats:
        """Large residuals count by their size, not its square."""
        data = np.add.reduceat(2 * np.sqrt(1 + residuals**2), self.starts)
        return np.asarray(data + (((unknowns - _CENTRE) / _WIDTH) ** 2).sum(axis=1))


def _rise(x: Floats, trial: Floats, constants: Sequence[Floats]) -> Floats:
    """The tangent-plane distance per change of composition: 0 on the binodal, negative inside."""
    first, second = nrtl.binary(x, *constants)
    tangent = trial * (first + np.log(x)) + (1 - trial) * (second + np.log1p(-x))
    away = np.abs(trial - x).clip(1e-9)
    return np.asarray((nrtl.mixing_energy(trial, *constants) - tangent) / away)


def _descend(rows: Rows, unknowns: Floats) -> tuple[Floats, Floats]:
    """Levenberg and Marquardt's method, a fixed number of steps."""
    problem, damping = _Problem(rows), np.full(len(unknowns), 0.03)
    trials = problem.trials(problem.constants(unknowns))
    residuals = problem.residuals(problem.constants(unknowns), trials)
    cost, eye = problem.cost(unknowns, residuals), np.eye(len(_CENTRE))
    for _ in range(_N_STEPS):
        here = problem.constants(unknowns)
        a, c, alpha = (
            (
                problem.residuals([x + 1e-6 * (n == k) for n, x in enumerate(here)], trials)
                - residuals
            )
            / 1e-6
            for k in range(3)
        )
        slopes = np.array([a, a * problem.u, c, c * problem.u, alpha])
        weighted = slopes / np.sqrt(1 + residuals**2)
        normal = np.add.reduceat(weighted[:, None] * slopes, problem.starts, axis=2).T
        normal = normal + eye / _WIDTH**2
        gradient = np.add.reduceat(weighted * residuals, problem.starts, axis=1).T
        gradient = gradient + (unknowns - _CENTRE) / _WIDTH**2
        damped = normal * (1 + damping[:, None, None] * eye)
        step = np.linalg.solve(damped, gradient[:, :, None])[:, :, 0]
        moved = (unknowns - step).clip(_LOWEST, _HIGHEST)
        there = problem.constants(moved)
        new_trials = problem.trials(there)
        new_residuals = problem.residuals(there, new_trials)
        new_cost = problem.cost(moved, new_residuals)
        is_better = new_cost < cost
        unknowns, cost = np.where(is_better[:, None], moved, unknowns), np.fmin(new_cost, cost)
        residuals = np.where(is_better[rows.fit], new_residuals, residuals)
        trials = np.where(is_better[rows.fit[problem.phases]], new_trials, trials)
        damping *= np.where(is_better, 0.2, 8)
    return unknowns, cost
