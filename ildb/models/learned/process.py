"""A Gaussian process over salts: its kernel and its predictions. NumPy only."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ildb.models.base import Floats
from ildb.models.learned.salts import Salts

N_AMPLITUDES = 8
CONSTANT = 4.0
"""Prior variance of the overall level, in units of the targets' own."""
_BLOCK = 64


class Settings(NamedTuple):
    """The hyper-parameters of a kernel. All are variances or inverse squared lengths."""

    amplitudes: Floats
    cation: Floats
    anion: Floats
    salt: Floats
    linear: Floats
    """For the composition, and then for each feed."""

    @classmethod
    def split(cls, values: Floats, salts: Salts) -> "Settings":
        n_profile, n_composition = salts.cations.profile.shape[1], salts.composition.shape[1]
        return cls(
            *np.split(values, np.cumsum([N_AMPLITUDES, n_profile, n_profile, n_composition]))
        )


def distance(left: Floats, right: Floats, weights: Floats) -> Floats:
    """Weighted Euclidean distances between the rows of two tables."""
    squared = (left * (-2 * weights)) @ right.T
    squared += (left**2 @ weights)[:, None]
    squared += right**2 @ weights
    return np.sqrt(np.maximum(squared, 0, out=squared), out=squared)


def matern(apart: Floats) -> Floats:
    """The Matern 5/2 correlation."""
    return (1 + apart * (1 + apart / 3)) * np.exp(-apart)


@dataclass(frozen=True)
class Process:
    """One number per salt, as learned from the salts in `known`."""

    known: Salts
    known_feeds: Floats
    """A column for each other learned number that this one leans on."""
    hyper: Floats
    noise: Floats
    weights: Floats
    centre: float
    scale: float

    @cached_property
    def settings(self) -> Settings:
        return Settings.split(self.hyper, self.known)

    @cached_property
    def _linear(self) -> Floats:
        return np.hstack([self.known.composition, self.known_feeds]) * self.settings.linear

    @cached_property
    def _whitener(self) -> Floats:
        """Rebuilt on first use, since it is far larger than everything that is stored."""
        blocks = _Covariances(self, self.known, self.known_feeds)
        covariance = blocks.rows(slice(None)) + np.diag(self.noise)
        return _inverse_of_lower(np.asarray(np.linalg.cholesky(covariance), float)).T

    def predict(self, salts: Salts, feeds: Floats, *, spread: bool) -> tuple[Floats, Floats]:
        """The mean, and the variance if `spread` (else zeros)."""
        blocks = _Covariances(self, salts, feeds)
        mean, variance = np.empty(len(salts)), np.zeros(len(salts))
        for start in range(0, len(salts), _BLOCK):
            rows = slice(start, start + _BLOCK)
            covariance = blocks.rows(rows)
            mean[rows] = covariance @ self.weights
            if spread:
                whitened = covariance @ self._whitener
                variance[rows] = blocks.prior[rows] - np.einsum("ij,ij->i", whitened, whitened)
        return self.centre + self.scale * mean, self.scale**2 * np.maximum(variance, 0)


class _Covariances:
    """Between some salts and those that a process knows, a block of rows at a time."""

    def __init__(self, process: Process, salts: Salts, feeds: Floats) -> None:
        self.process, self.salts = process, salts
        known, settings = process.known, process.settings
        cations = distance(salts.cations.profile, known.cations.profile, settings.cation)
        anions = distance(salts.anions.profile, known.anions.profile, settings.anion)
        self.cations = matern(cations).take(known.cation, axis=1)
        self.anions = matern(anions).take(known.anion, axis=1)
        self.linear = np.hstack([salts.composition, feeds])
        share, amplitudes = salts.cation_share, settings.amplitudes
        self.prior = (
            CONSTANT
            + self.linear**2 @ settings.linear
            + amplitudes[[0, 2, 4, 5]].sum()
            + amplitudes[1] * share**2
            + amplitudes[3] * (1 - share) ** 2
        )

    def rows(self, rows: slice) -> Floats:
        salts, known, settings = self.salts, self.process.known, self.process.settings
        amplitudes = settings.amplitudes
        share, known_share = salts.cation_share[rows, None], known.cation_share
        cations, anions = self.cations[salts.cation[rows]], self.anions[salts.anion[rows]]
        total = matern(distance(salts.composition[rows], known.composition, settings.salt))
        total *= amplitudes[5]
        total += self.linear[rows] @ self.process._linear.T + CONSTANT
        total += cations * (
            amplitudes[0] + amplitudes[1] * share * known_share + amplitudes[4] * anions
        )
        total += anions * (amplitudes[2] + amplitudes[3] * (1 - share) * (1 - known_share))
        return total


def _inverse_of_lower(lower: Floats) -> Floats:
    """By halves: NumPy has no triangular solver, and its general one is six times the work."""
    half = len(lower) // 2
    if half < 32:
        return np.asarray(np.linalg.inv(lower), float)
    inverse = np.zeros_like(lower)
    inverse[:half, :half] = top = _inverse_of_lower(lower[:half, :half])
    inverse[half:, half:] = bottom = _inverse_of_lower(lower[half:, half:])
    inverse[half:, :half] = -bottom @ (lower[half:, :half] @ top)
    return inverse
