"""A Gaussian process over salts: its kernel and its predictions. NumPy only."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.prediction.learned.salts import Salts

N_AMPLITUDES = 8
CONSTANT = 4.0
"""Prior variance of the overall level, in units of the targets' own."""
_BLOCK = 64
_PANEL = 128


class Settings(NamedTuple):
    """The hyper-parameters of a kernel. All are variances or inverse squared lengths."""

    amplitudes: Floats
    cation: Floats
    anion: Floats
    salt: Floats
    linear: Floats
    """For the composition, and then for each predictor."""

    @classmethod
    def split(cls, values: Floats, salts: Salts) -> "Settings":
        n_profile, n_composition = salts.cations.profile.shape[1], salts.composition.shape[1]
        return cls(
            *np.split(values, np.cumsum([N_AMPLITUDES, n_profile, n_profile, n_composition]))
        )


class Ruler:
    """Measures weighted Euclidean distances to the rows of one table."""

    def __init__(self, table: Floats, weights: Floats) -> None:
        self._weights = weights
        self._terms = np.vstack([(-2 * weights * table).T, table**2 @ weights, np.ones(len(table))])

    def __call__(self, rows: Floats) -> Floats:
        terms = np.column_stack([rows, np.ones(len(rows)), rows**2 @ self._weights])
        squared: Floats = terms @ self._terms
        return np.sqrt(np.abs(squared, out=squared), out=squared)


def matern(apart: Floats) -> Floats:
    """The Matern 5/2 correlation."""
    return (1 + apart * (1 + apart / 3)) * np.exp(-apart)


def shared_bias(paper: Indices, deviation: Floats) -> Floats:
    """The covariance of errors that the liquids of one paper have in common."""
    covariance: Floats = (paper[:, None] == paper) * np.outer(deviation, deviation)
    return covariance


@dataclass(frozen=True)
class Process:
    """One number per salt, as learned from the salts in `known`."""

    known: Salts
    known_predictors: Floats
    """A column for each other learned number that this one depends on."""
    hyper: Floats
    noise: Floats
    weights: Floats
    centre: float
    scale: float
    paper: Indices
    bias: Floats
    """The standard deviation of the error that each known salt shares with its `paper`."""

    @cached_property
    def settings(self) -> Settings:
        return Settings.split(self.hyper, self.known)

    @cached_property
    def _linear(self) -> Floats:
        return np.hstack([self.known.composition, self.known_predictors]) * self.settings.linear

    @cached_property
    def _rulers(self) -> list[Ruler]:
        tables = self.known.cations.profile, self.known.anions.profile, self.known.composition
        return list(map(Ruler, tables, self.settings[1:4]))

    @cached_property
    def _whitener(self) -> list[Floats]:
        """The inverse Cholesky factor, in panels that leave out most of its zeros.

        It is rebuilt on first use, since it is far larger than everything that is stored.
        """
        blocks = _Covariances(self, self.known, self.known_predictors)
        covariance = blocks.rows(slice(None)) + np.diag(self.noise)
        covariance += shared_bias(self.paper, self.bias)
        inverse = _inverse_of_lower(np.asarray(np.linalg.cholesky(covariance), float))
        return [
            inverse[start : start + _PANEL, : start + _PANEL].T.copy()
            for start in range(0, len(inverse), _PANEL)
        ]

    def predict(self, salts: Salts, predictors: Floats, *, spread: bool) -> tuple[Floats, Floats]:
        """The mean, and the variance if `spread` (else zeros)."""
        blocks = _Covariances(self, salts, predictors)
        mean, variance = np.empty(len(salts)), np.zeros(len(salts))
        for start in range(0, len(salts), _BLOCK):
            rows = slice(start, start + _BLOCK)
            covariance = blocks.rows(rows)
            mean[rows] = covariance @ self.weights
            if spread:
                variance[rows] = blocks.prior[rows]
                for panel in self._whitener:
                    whitened = covariance[:, : len(panel)] @ panel
                    variance[rows] -= np.einsum("ij,ij->i", whitened, whitened)
        return self.centre + self.scale * mean, self.scale**2 * np.maximum(variance, 0)


class _Covariances:
    """Between some salts and those that a process knows, a block of rows at a time."""

    def __init__(self, process: Process, salts: Salts, predictors: Floats) -> None:
        self.process, self.salts = process, salts
        known, settings = process.known, process.settings
        to_cations, to_anions, self.to_salts = process._rulers
        cations, anions = to_cations(salts.cations.profile), to_anions(salts.anions.profile)
        self.cations = matern(cations).take(known.cation, axis=1)
        self.anions = matern(anions).take(known.anion, axis=1)
        self.linear = np.hstack([salts.composition, predictors])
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
        total = matern(self.to_salts(salts.composition[rows]))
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
