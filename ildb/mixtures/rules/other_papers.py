"""A series of a binary that other papers contradict."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from ildb.arrays import Floats, Index
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import TOLERATED_GAP, Curve, Surface
from ildb.mixtures.diagnosis import likely_cause, readings_elsewhere, with_cause
from ildb.quality.rules.base import AutomaticRule, Remarks

_MOST_NAMED = 2


def _find(context: MixtureContext) -> Remarks:
    for curves in studies(context):
        comparison = Comparison(context, curves)
        yield from comparison.misplaced()
        yield from comparison.remarks()


def studies(context: MixtureContext) -> list[list[Curve]]:
    """The series of each binary and quantity that several papers have measured."""
    alike = defaultdict(list)
    for curve in context.curves(TOLERATED_GAP, only_binary=True):
        if curve.quantity != "sle" or curve.solid is not None:
            alike[curve.components, curve.quantity, curve.solid].append(curve)
    return [curves for curves in alike.values() if len({curve.paper for curve in curves}) > 1]


def _inside(curve: Curve) -> tuple[Floats, Floats]:
    states, level = curve.coordinates()
    rows = curve.is_usable & np.isfinite(level) & np.isfinite(states).all(axis=1)
    return states[rows], level[rows]


class Comparison:
    def __init__(self, context: MixtureContext, curves: Sequence[Curve]) -> None:
        points = [_inside(curve) for curve in curves]
        self._context = context
        self.curves = [curve for curve, own in zip(curves, points, strict=True) if len(own[1])]
        points = [own for own in points if len(own[1])]
        self._surfaces = [Surface.through(*own) for own in points]
        own = np.array([curve.tolerated_gap for curve in self.curves])
        self._tolerated = np.maximum.outer(own, own)
        self._papers = np.array([curve.paper for curve in self.curves], int)
        self.gaps = self._gaps(points) if points else np.empty((0, 0))
        """The mean gap between each two series of different papers; NaN if they do not overlap."""

    def _gaps(self, points: list[tuple[Floats, Floats]]) -> Floats:
        count = len(points)
        states, level = (np.concatenate(part) for part in zip(*points, strict=True))
        owner = np.repeat(np.arange(count), [len(own[1]) for own in points])
        is_mixed = np.concatenate(
            [_is_mixed(c, own[0]) for c, own in zip(self.curves, points, strict=True)]
        )
        states, level, owner = states[is_mixed], level[is_mixed], owner[is_mixed]
        sums, counts = np.zeros((2, count, count))
        for number, surface in enumerate(self._surfaces):
            gap = np.abs(level - surface.at(states))
            is_met = ~np.isnan(gap)
            # A series that is no smooth curve says less of others.
            sums[number] = np.bincount(
                owner[is_met], np.maximum(gap[is_met] - surface.noise, 0), count
            )
            counts[number] = np.bincount(owner[is_met], minlength=count)
        gaps = (sums + sums.T) / (counts + counts.T)
        return np.where(self._papers[:, None] != self._papers, gaps, np.nan)

    def misplaced(self) -> Remarks:
        """A series that meets no other as filed, but lies on one when it is read another way."""
        for number in np.flatnonzero(np.isnan(self.gaps).all(axis=1)):
            others = np.flatnonzero(self._papers != self._papers[number])
            for reading, cause in readings_elsewhere(self.curves[number]):
                if self._misfit(reading, others, least_points=3) <= reading.tolerated_gap / 4:
                    message = "no other paper has these states, but it would lie on theirs"
                    yield self.curves[number].where, f"{message} if these were {cause}"
                    break

    def _misfit(self, curve: Curve, others: np.ndarray, least_points: int = 2) -> float:
        states, level = _inside(curve)
        is_mixed = _is_mixed(curve, states)
        gaps = np.abs([level - self._surfaces[n].at(states) for n in others]).reshape(
            len(others), len(level)
        )[:, is_mixed]
        is_met = np.isfinite(gaps)
        return float(gaps[is_met].mean()) if is_met.any(axis=0).sum() >= least_points else np.nan

    def remarks(self) -> Remarks:
        """The most contradicted goes first, and then no longer counts against the others."""
        is_left = np.ones(len(self.curves), bool)
        is_conflict = self._conflicts()
        is_support = (self.gaps <= self._tolerated) & ~is_conflict
        while is_conflict[np.ix_(is_left, is_left)].any():
            against, behind = (
                self._n_papers(pairs & is_left) for pairs in (is_conflict, is_support)
            )
            margin = np.where(is_left & (against > 0), against - behind, -np.inf)
            if margin.max() < 1:
                return
            worst = np.flatnonzero(margin == margin.max())
            losers = [
                n
                for n in worst
                if not self._is_nearer_ideal(
                    n, np.intersect1d(worst, np.flatnonzero(is_conflict[n]))
                )
            ]
            losers = [n for n in losers or worst if not self._is_accepted(n)] or list(worst)
            for number in losers:
                rivals = np.flatnonzero(is_conflict[number] & is_left)
                yield self.curves[number].where, self._message(number, rivals, losers)
            is_left[losers] = False

    def _conflicts(self) -> np.ndarray:
        """A smaller gap counts if another reading of one series would close it."""
        is_conflict = self.gaps > self._tolerated
        is_doubtful = (self.gaps > self._tolerated / 3) & ~is_conflict
        for number in np.flatnonzero(is_doubtful.any(axis=1)):
            others = np.flatnonzero(~np.isnan(self.gaps[number]))
            shares = self.gaps[number, others] / self._tolerated[number, others]
            if np.median(shares) > 1 / 3 and self._cause(number, others):
                is_conflict[number] |= is_doubtful[number]
                is_conflict[:, number] |= is_doubtful[number]
        return np.asarray(is_conflict)

    def _n_papers(self, pairs: np.ndarray) -> np.ndarray:
        is_by = self._papers[:, None] == np.unique(self._papers)
        return np.asarray((pairs.astype(float) @ is_by > 0).sum(axis=1))

    def _is_accepted(self, number: Index) -> bool:
        return bool(self._context.is_accepted_by_steward[self.curves[number].where].all())

    def _is_nearer_ideal(self, number: Index, rivals: np.ndarray) -> bool:
        """Between equals, the one that ideal mixing or the steward speaks for."""

        def misfit(index: Index) -> float:
            return self._context.ideal_misfits.get(self.curves[index].where.start, np.nan)

        return bool(len(rivals)) and all(
            misfit(rival) - misfit(number) > self.gaps[number, rival] / 2 for rival in rivals
        )

    def _cause(self, number: Index, others: np.ndarray) -> str | None:
        nearest = others[np.argsort(self.gaps[number, others])][len(others) // 4 :][:3]

        misfit = partial(self._misfit, others=nearest)
        as_filed = float(np.median(self.gaps[number, nearest]))
        curve = self.curves[number]
        return likely_cause(curve, misfit, as_filed, curve.tolerated_gap / 2)

    def _message(self, number: Index, rivals: np.ndarray, losers: Sequence[Index]) -> str:
        gap, quantity = np.median(self.gaps[number, rivals]), self.curves[number].quantity
        size = f"{gap:.1%}" if gap < 0.5 else f"a factor of {np.exp(min(gap, 99)):.3g}"
        size = {
            "excess_volume": f"{gap * 1e6:.2f} cm3/mol",
            "excess_enthalpy": f"{gap:.0f} J/mol",
        }.get(quantity, size)
        papers = sorted({self._context.papers[paper] for paper in self._papers[rivals]})
        named = (
            " and ".join(papers) if len(papers) <= _MOST_NAMED else f"{len(papers)} other papers"
        )
        message = f"on average {size} off {named}"
        message += ", and nothing decides between them" * set(rivals).issubset(losers)
        return with_cause(message, self._cause(number, rivals))


def _is_mixed(curve: Curve, states: Floats) -> np.ndarray:
    """Series agree at their pure ends whatever is wrong with their compositions."""
    if curve.quantity in ("gas_solubility", "lle", "sle"):
        return np.ones(len(states), bool)
    return np.asarray((states[:, 0] > 0) & (states[:, 0] < 1))


RULE = AutomaticRule(
    "mixture.other_papers",
    "error",
    "More papers contradict a binary's series than support it. To contradict is to be on average "
    "four times a laboratory's scatter away, or a third of that if another reading would fit. Of "
    "two that nothing decides between, both are flagged.",
    _find,
)
