"""Each measurement against the consensus of the papers that share no author with its own."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ildb.arrays import Floats, Indices, Mask
from ildb.consensus.correlations import REACH_K, kelvins_outside
from ildb.consensus.points import Runs, changes
from ildb.consensus.pooling import Fit, Studies, solve
from ildb.consensus.surface import Design, Surface, quadratic

MOST_PAPERS_REFITTED = 12
"""In larger groups a paper is subtracted from the whole fit, so that time stays linear."""


@dataclass
class Others:
    """By row, on the scale of the correlation. `centre` is NaN where no other paper reaches."""

    centre: Floats
    error: Floats
    """Standard error of `centre`."""
    variance: Floats
    """Between the other laboratories, as a multiple of the typical one."""
    n_papers: Indices
    outside_k: Floats
    ranges: dict[str, Floats]
    """Of the other papers' data, by study."""
    weight: Floats
    """The share of a laboratory that each study counts for."""


@dataclass
class Pooled:
    """For each study, the consensus of the others in its group."""

    studies: Studies
    fit: Fit
    n_papers: Indices
    n_related: Floats
    ranges: dict[str, Floats]
    left_out: "_PairSet"

    def members(self, owners: Indices) -> sparse.csr_array:
        """For each of these studies, the share of a laboratory that each other one counts for."""
        owner, member = _others_of(self.studies, self.left_out, owners)
        shape = len(self.n_papers), len(self.n_papers)
        listed = sparse.csr_array((np.ones(len(owner)), (owner, member)), shape=shape)[owners]
        relatives = sparse.csr_array((listed @ self.studies.shared).multiply(listed))
        relatives.data = 1 / relatives.data
        relatives.sort_indices()
        return relatives


def pool_others(
    surface: Design, shared: sparse.csr_array, usable: Mask, *, relatives_if_alone: bool = False
) -> Pooled:
    """With `relatives_if_alone`, a paper that has no independent other meets its authors' own."""
    points = surface.points
    group = points.groups.of[points.studies.starts]
    is_crowded = (np.bincount(group)[group] > 1)[points.studies.of] & points.is_judged
    studies = Studies(surface, shared, usable & is_crowded)
    active = studies.is_active.astype(float)
    n_active, n_related = np.bincount(group, active)[group], shared @ active
    excluded = shared
    if relatives_if_alone:
        has_others = sparse.diags_array((n_active > n_related).astype(float))
        excluded = sparse.csr_array(has_others @ shared + sparse.eye_array(len(group))).sign()
        excluded.eliminate_zeros()
    left_out = _PairSet(excluded)
    n_papers = np.rint(n_active - excluded @ active).astype(np.intp)

    is_large = n_active > MOST_PAPERS_REFITTED
    fit = _refit(studies, left_out, (n_papers > 0) & ~is_large)
    if is_large.any():
        _subtract(studies, excluded, (n_papers > 0) & is_large, fit)
    ranges = {
        name: _extreme_of_others(ends, "min" in name, group, left_out, n_papers > 0)
        for name, ends in studies.ranges.items()
    }
    return Pooled(studies, fit, n_papers, n_related, ranges, left_out)


def compare_with_others(
    surface: Surface, shared: sparse.csr_array, usable: Mask, *, relatives_if_alone: bool = False
) -> Others:
    pooled = pool_others(surface, shared, usable, relatives_if_alone=relatives_if_alone)
    points, fit, n_papers, ranges = surface.points, pooled.fit, pooled.n_papers, pooled.ranges
    study = points.studies.of
    outside = kelvins_outside(
        {name: ends[study] for name, ends in ranges.items()}, points.temperature, points.pressure
    )
    rows = np.flatnonzero((n_papers[study] > 0) & points.can_be_placed & (outside <= REACH_K))
    terms, scatter = surface.terms[rows], points.scatter[rows]
    centre, error = np.full(len(points), np.nan), np.full(len(points), np.nan)
    fitted = np.einsum("ij,ij->i", terms, fit.coefficients[study[rows]])
    centre[rows] = surface.expected[rows] + scatter * fitted
    error[rows] = scatter * np.sqrt(quadratic(fit.covariance[study[rows]], terms))
    weight = 1 / np.maximum(pooled.n_related, 1)
    return Others(centre, error, fit.variance[study], n_papers[study], outside, ranges, weight)


class _PairSet:
    def __init__(self, matrix: sparse.csr_array) -> None:
        rows, columns = matrix.nonzero()
        self._size = int(matrix.shape[0])
        self._keys = np.sort(rows.astype(np.int64) * self._size + columns)

    def holds(self, rows: Indices, columns: Indices) -> Mask:
        keys = rows * self._size + columns
        return np.asarray(self._keys.take(np.searchsorted(self._keys, keys), mode="clip") == keys)


def _refit(studies: Studies, left_out: _PairSet, wanted: Mask) -> Fit:
    """A consensus per study, fitted afresh without it and its relatives."""
    return studies.pool(*_others_of(studies, left_out, np.flatnonzero(wanted)), len(wanted))


def _others_of(studies: Studies, left_out: _PairSet, owners: Indices) -> tuple[Indices, Indices]:
    """Sorted pairs of an owner and an active study of its group that is not left out for it."""
    groups = Runs(changes(studies.group))
    sizes = groups.sizes[groups.of[owners]]
    fit = np.repeat(owners, sizes)
    within = np.arange(len(fit)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    member = groups.starts[groups.of[fit]] + within
    keep = studies.is_active[member] & ~left_out.holds(fit, member)
    return fit[keep], member[keep]


def _subtract(studies: Studies, excluded: sparse.csr_array, wanted: Mask, into: Fit) -> None:
    whole = studies.pool_groups(np.bincount(studies.group, wanted) > 0)
    weighted = whole.weights.sum(axis=0)[:, None] * studies.information
    totals = (whole.weights @ studies.information)[studies.group] - excluded @ weighted
    coefficients, covariance = solve(totals, wanted)
    into.coefficients[wanted], into.covariance[wanted] = coefficients[wanted], covariance[wanted]
    into.variance[wanted] = whole.variance[studies.group[wanted]]


def _extreme_of_others(
    ends: Floats, lowest: bool, group: Indices, left_out: _PairSet, wanted: Mask
) -> Floats:
    """For each study, walk down its group's ranking to the first study that is not left out."""
    ranked = np.lexsort((ends if lowest else -ends, group))
    found = np.full(len(ends), np.nan)
    pending = np.flatnonzero(wanted)
    place = np.searchsorted(group, group[pending])
    while len(pending):
        passed_over = left_out.holds(pending, ranked[place])
        found[pending[~passed_over]] = ends[ranked[place[~passed_over]]]
        pending, place = pending[passed_over], place[passed_over] + 1
    return found
