"""A second Gaussian process over salts, whose estimate is blended with the first. NumPy only.

Its kernel falls with the sum of the differences in each descriptor's rank, as the chance that two
ions share a leaf of a random tree does. It tunes no weight per descriptor, so it errs elsewhere
than the first process, and less for families unlike those it knows.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.prediction.learned.process import CONSTANT
from ildb.prediction.learned.salts import Salts

N_KERNELS = 4
"""Linear in composition and predictors; by cation; by anion; by both."""
_DECAY = 0.35
_LINEAR_SCALE = 0.02
_BLOCK = 16
_MOST_SAY = 0.8


class _RankRuler:
    """Says how alike ions are to the known ones: 1 for the same, 0.7 for a typical pair."""

    def __init__(self, profile: Floats, ion: Indices) -> None:
        self._columns = np.flatnonzero(np.ptp(profile, axis=0) > 1e-9)
        table, share = profile[:, self._columns], np.bincount(ion) / len(ion)
        self._low, self._span = table.min(axis=0), np.ptp(table, axis=0)
        self._ranks = []
        for column in table.round(9).T:
            values, place = np.unique(column, return_inverse=True)
            mass = np.bincount(place, share)
            self._ranks.append((values, np.cumsum(mass) - mass / 2))
        self._known = self._placed(profile)
        # The mean distance between two known salts' ions, column by column.
        order = np.argsort(self._known, axis=0)
        below = np.cumsum(share[order], axis=0)[:-1]
        gaps = np.diff(np.take_along_axis(self._known, order, axis=0), axis=0)
        self._typical = float((2 * below * (1 - below) * gaps).sum()) or 1.0

    def _placed(self, profile: Floats) -> Floats:
        """Half rank and half value, so that an ion beyond all known ones still moves away."""
        table = profile[:, self._columns]
        placed: Floats = (table - self._low) / self._span
        for column, ranks in enumerate(self._ranks):
            placed[:, column] += np.interp(table[:, column], *ranks)
        return placed

    def __call__(self, profile: Floats) -> Floats:
        placed, apart = self._placed(profile), np.empty((len(profile), len(self._known)))
        for start in range(0, len(placed), _BLOCK):
            gaps = placed[start : start + _BLOCK, None] - self._known
            apart[start : start + _BLOCK] = np.abs(gaps, out=gaps).sum(axis=2)
        return np.exp(-_DECAY / self._typical * apart)


@dataclass(frozen=True)
class RankKernels:
    known: Salts
    known_predictors: Floats

    @cached_property
    def rulers(self) -> tuple[_RankRuler, _RankRuler]:
        known = self.known
        return (
            _RankRuler(known.cations.profile, known.cation),
            _RankRuler(known.anions.profile, known.anion),
        )

    def linear(self, salts: Salts, predictors: Floats) -> Floats:
        centred = salts.composition - self.known.composition.mean(axis=0)
        columns: Floats = np.hstack([centred, predictors]) * np.sqrt(_LINEAR_SCALE)
        return columns

    def among_known(self) -> Floats:
        """Each of the N_KERNELS, between every two known salts."""
        known, share = self.known, 2 * self.known.cation_share
        cations = self.rulers[0](known.cations.profile)[np.ix_(known.cation, known.cation)]
        anions = self.rulers[1](known.anions.profile)[np.ix_(known.anion, known.anion)]
        linear = self.linear(known, self.known_predictors)
        return np.array(
            [
                linear @ linear.T,
                cations**2 * np.outer(share, share),
                anions**2 * np.outer(2 - share, 2 - share),
                cations * anions,
            ]
        )


@dataclass(frozen=True)
class RankProcess:
    """Its targets are standardised as the first process's are."""

    kernels: RankKernels
    amplitudes: Floats
    weights: Floats
    usual_variance: float
    """Of the first process's estimate for a new family."""

    @cached_property
    def _sums(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The weights summed over the salts of each ion, so that no salt meets every other."""
        known, weights = self.kernels.known, self.weights
        share = 2 * known.cation_share
        by_pair = np.zeros((len(known.cations.table), len(known.anions.table)))
        np.add.at(by_pair, (known.cation, known.anion), weights)
        return (
            weights @ self.kernels.linear(known, self.kernels.known_predictors),
            np.bincount(known.cation, weights * share).astype(float),
            np.bincount(known.anion, weights * (2 - share)).astype(float),
            by_pair,
        )

    def blend(self, first: Floats, variance: Floats, own: Floats) -> tuple[Floats, Floats]:
        """The first process follows homologues better, and has the say where it is sure.

        The two estimates' disagreement adds to its variance.
        """
        say = _MOST_SAY * variance / (variance + self.usual_variance)
        return first + say * (own - first), variance + say * (own - first) ** 2

    def predict(self, salts: Salts, predictors: Floats) -> Floats:
        linear, by_cation, by_anion, by_pair = self._sums
        cations = self.kernels.rulers[0](salts.cations.profile)
        anions = self.kernels.rulers[1](salts.anions.profile)
        share = 2 * salts.cation_share
        parts = [
            self.kernels.linear(salts, predictors) @ linear,
            (cations**2 @ by_cation)[salts.cation] * share,
            (anions**2 @ by_anion)[salts.anion] * (2 - share),
            np.einsum("ij,ij->i", (cations @ by_pair)[salts.cation], anions[salts.anion]),
        ]
        mean: Floats = self.amplitudes @ np.array(parts) + CONSTANT * self.weights.sum()
        return mean
