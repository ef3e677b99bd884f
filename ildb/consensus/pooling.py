"""Pooling papers into a consensus: robust generalised least squares, for all groups at once.

Each paper has an offset and slopes of its own, drawn from the scatter between laboratories. So its
series fix the shape of the curve, while the level is an average over laboratories.
"""

from dataclasses import dataclass
from functools import cached_property
from math import isqrt

import numpy as np
from scipy import sparse

from ildb.arrays import Floats, Indices, Mask
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.correlations import RANGE_COLUMNS, reduced
from ildb.consensus.points import Points
from ildb.consensus.surface import (
    Design,
    cross_products,
    pressure_variable,
    prior_precision,
    quadratic,
)

COVERAGE = 1.96

# In units of the scatter between laboratories.
_SHAPE_ERROR = 0.05
_SLOPE_ERROR_PER_100_K = 0.7
_PRESSURE_SLOPE_ERROR = 1.0
_STATED_RANGE = (1.0, 10.0)

_STUDENT_DEGREES = 3.0
_PRIOR_LABORATORIES = 3.0
"""The typical scatter counts as much as this many laboratories in estimating a liquid's own."""
_ROUNDS_AT_TYPICAL_SCATTER, _ROUNDS = 4, 8


@dataclass
class Fit:
    """Several consensuses, in the standardised units of `Surface`."""

    coefficients: Floats
    covariance: Floats
    variance: Floats
    """Between its laboratories; 1 is typical."""
    n_laboratories: Floats
    n_papers: Indices
    weights: sparse.csr_array
    """Of each study in each consensus."""
    independence: sparse.csr_array
    """Likewise, the share of a laboratory that each study counts for."""


def laboratory_variance(variance: Floats) -> Floats:
    """Of a new result. Close agreement so far does not rule out a wet sample next time."""
    return np.maximum(variance, (1 + variance) / 2)


def shared_authors(points: Points) -> sparse.csr_array:
    """1 for each pair of studies of one group that share an author; also for a study and itself."""
    studies, group = points.studies, points.groups.of[points.studies.starts]
    crowded = np.flatnonzero(np.bincount(group)[group] > 1)
    listed = points.labels("authors", studies.starts[crowded])
    keys = [text.split(";") if isinstance(text, str) else [] for text in listed]
    # A citation that gives only a surname may mean any author of that name.
    bare = {key for some in keys for key in some if " " not in key}
    people: dict[tuple[int, str], int] = {}
    rows, columns = [], []
    for study, owner, some in zip(crowded.tolist(), group[crowded].tolist(), keys, strict=True):
        surnames = [key.partition(" ")[0] for key in some] if bare else []
        for key in some + [surname for surname in surnames if surname in bare]:
            rows.append(study)
            columns.append(people.setdefault((owner, key), len(people)))
    shape = (len(studies), len(people) + 1)
    wrote = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
    shared = sparse.csr_array(wrote @ wrote.T + sparse.eye_array(len(studies))).sign()
    shared.sort_indices()
    return shared


class Studies:
    """What each study's usable points say, reduced to a few matrices."""

    def __init__(self, surface: Design, shared: sparse.csr_array, usable: Mask) -> None:
        self.points, self.shared, self.usable = surface.points, shared, usable
        points, studies = surface.points, surface.points.studies
        self.group = points.groups.of[studies.starts]
        counts, self.n_terms = studies.sum(usable), surface.terms.shape[1]
        self.is_active = counts > 0
        active = np.flatnonzero(self.is_active)

        # A large stated uncertainty lowers a paper's weight. A small one does not raise it.
        stated = points.uncertainty / COVERAGE / points.scatter
        stated = studies.median(stated, usable & np.isfinite(stated))
        self.offset_error = np.clip(np.nan_to_num(stated, nan=1.0), *_STATED_RANGE)
        rows = np.flatnonzero(usable)
        owner, t = studies.of[rows], np.nan_to_num(reduced(points.temperature))
        effects = [
            self.offset_error[owner],
            _SLOPE_ERROR_PER_100_K * (t[rows] - studies.mean(t, usable)[owner]),
            _PRESSURE_SLOPE_ERROR * pressure_variable(points.pressure[rows]),
        ]
        columns = np.column_stack([surface.terms[rows], surface.target[rows], *effects])
        # Means, not sums: a paper's weight does not grow with its number of points.
        share = points.company[rows] / np.bincount(owner, points.company[rows])[owner]
        means = cross_products(columns * np.sqrt(share)[:, None], owner, len(studies))
        own, n = means[active], self.n_terms + 1
        inner = own[:, n:, n:] + _SHAPE_ERROR**2 * np.eye(len(effects))
        explained = own[:, :n, n:] @ np.linalg.solve(inner, own[:, n:, :n])
        self.moments = means[:, :n, :n]
        information = np.zeros((len(studies), n - 1, n))
        information[active] = (own[:, :n, :n] - explained)[:, :-1] / _SHAPE_ERROR**2
        self.information = information.reshape(len(studies), (n - 1) * n)

    @cached_property
    def ranges(self) -> dict[str, Floats]:
        """Each study's extent, under the names of RANGE_COLUMNS."""
        points, studies = self.points, self.points.studies
        warm, pressed = self.usable & points.has_temperature, self.usable & points.has_pressure
        compressed = pressed & (points.pressure > AMBIENT_RANGE_MPA[1])
        extents = [(points.temperature, warm), (points.pressure, pressed)]
        extents.append((points.temperature, compressed))
        ends = [end(*extent) for extent in extents for end in (studies.min, studies.max)]
        return dict(zip(RANGE_COLUMNS, ends, strict=True))

    def pool_groups(self, wanted: Mask, impartial: Mask | None = None) -> Fit:
        """A consensus for every group; an empty one where it is not wanted."""
        members = np.flatnonzero(self.is_active & wanted[self.group])
        return self.pool(self.group[members], members, len(wanted), impartial)

    def pool(
        self, fit: Indices, member: Indices, n_fits: int, impartial: Mask | None = None
    ) -> Fit:
        """Several consensuses, given as sorted pairs of a consensus and a study that is in it.

        Outlying studies lose weight by Student's law where there is a majority to tell them by,
        except in the consensuses marked `impartial`.
        """
        n_papers = np.bincount(fit, minlength=n_fits)
        layout = (member, np.append(0, np.cumsum(n_papers)))

        def matrix(values: Floats) -> sparse.csr_array:
            return sparse.csr_array((values, *layout), shape=(n_fits, len(self.group)))

        relatives = sparse.csr_array(matrix(np.ones(len(fit))) @ self.shared)
        independence = 1 / relatives[fit, member] if len(fit) else np.zeros(0)
        n_laboratories = np.bincount(fit, independence, n_fits).astype(float)
        has_majority = (n_laboratories > 2.4) | ((n_laboratories < 1.5) & (n_papers > 2))
        if impartial is not None:
            has_majority &= ~impartial

        weight, variance = independence.copy(), np.ones(n_fits)
        coefficients = np.zeros((n_fits, self.n_terms))
        pairs, changing = np.arange(len(fit)), np.flatnonzero(n_papers)
        for turn in range(_ROUNDS):
            is_last = turn == _ROUNDS - 1
            if is_last:
                pairs, changing = np.arange(len(fit)), np.flatnonzero(n_papers)
            else:
                pairs, changing = np.flatnonzero(has_majority[fit]), np.flatnonzero(has_majority)
            totals = matrix(weight / variance[fit])[changing] @ self.information
            coefficients[changing] = np.linalg.solve(*normal_equations(totals))[..., 0]
            own, study = fit[pairs], member[pairs]
            against = np.column_stack([coefficients[own], -np.ones(len(pairs))])
            square = quadratic(self.moments[study], against).clip(0) / self.offset_error[study] ** 2
            trust = (_STUDENT_DEGREES + 1) / (_STUDENT_DEGREES + square / variance[own])
            weight[pairs] = independence[pairs] * np.where(has_majority[own], trust.clip(0, 1), 1)
            if turn >= _ROUNDS_AT_TYPICAL_SCATTER:
                spread = _PRIOR_LABORATORIES + np.bincount(own, weight[pairs] * square, n_fits)
                degrees = _PRIOR_LABORATORIES + n_laboratories - 1
                variance[changing] = (spread / degrees)[changing]
        weights = matrix(weight / variance[fit])
        solved = solve(weights @ self.information, n_papers > 0)
        return Fit(*solved, variance, n_laboratories, n_papers, weights, matrix(independence))


def normal_equations(totals: Floats) -> tuple[Floats, Floats]:
    n_terms = isqrt(totals.shape[1])
    blocks = totals.reshape(-1, n_terms, n_terms + 1)
    return blocks[..., :-1] + prior_precision(n_terms), blocks[..., -1:]


def solve(totals: Floats, where: Mask) -> tuple[Floats, Floats]:
    """Coefficients and their covariance from summed information; NaN where there is none."""
    precision, score = normal_equations(totals[where])
    coefficients = np.full((len(where), precision.shape[1]), np.nan)
    covariance = np.full((len(where), *precision.shape[1:]), np.nan)
    covariance[where] = np.linalg.inv(precision)
    coefficients[where] = np.linalg.solve(precision, score)[..., 0]
    return coefficients, covariance
