"""Split a sparse table of liquids by solutes into factors and loadings."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from ildb.arrays import Floats, Indices
from ildb.prediction.learned.curves import Targets
from ildb.prediction.learned.forms import N_FACTORS
from ildb.prediction.learned.solvency import INDIVIDUALITY

_ROUNDS = 12
_DEGREES_OF_FREEDOM = 4.0
# Prior variances of a solute's mean and of its loading on each factor, in ln(gamma).
_LEVEL_PRIOR = np.array([4.0, *(0.5 / np.arange(1, N_FACTORS + 1) ** 2)])
_SLOPE_PRIOR = _LEVEL_PRIOR / 4
_SLOPE_NOISE = 0.05
_LEAST_NOISE = 0.03**2


@dataclass
class Factorisation:
    """Probabilistic principal components, whose loadings vary smoothly with solute structure."""

    liquid: Indices
    solute: Indices
    levels: Floats
    """One for each measured pair of `liquid` and `solute`."""
    likeness: Floats

    def __post_init__(self) -> None:
        pairs, ones = np.arange(len(self.levels)), np.ones(len(self.levels))
        self._by_liquid = sparse.csr_array((ones, (self.liquid, pairs)))
        self._by_solute = sparse.csr_array((ones, (self.solute, pairs)))
        self._unlikeness = np.linalg.inv(self.likeness + INDIVIDUALITY * np.eye(len(self.likeness)))
        self._precision = ones / 0.2**2
        self._factorise()

    def _factorise(self) -> None:
        factors = self._principal_components()
        covariances = np.zeros((len(factors), N_FACTORS, N_FACTORS))
        for _ in range(_ROUNDS):
            self.loadings = self._regress(
                factors, covariances, self.levels, self._precision, _LEVEL_PRIOR
            )
            factors, covariances = self._infer(np.zeros_like(factors), np.ones_like(factors))
            self._weigh(factors, covariances)
            factors, covariances = self._standardise(factors, covariances)
        self.factors, self._covariances = factors, covariances

    def _principal_components(self) -> Floats:
        means = self._by_solute @ self.levels / self._by_solute.sum(axis=1)
        table = np.zeros((self._by_liquid.shape[0], max(len(means), N_FACTORS)))
        table[self.liquid, self.solute] = self.levels - means[self.solute]
        directions = np.linalg.svd(table, full_matrices=False)[0][:, :N_FACTORS]
        components: Floats = directions * np.sqrt(len(table))
        return components

    def _regress(
        self, factors: Floats, covariances: Floats, values: Floats, precision: Floats, prior: Floats
    ) -> Floats:
        """Every solute's loadings at once, given the factors."""
        design = np.column_stack([np.ones(len(factors)), factors])
        moments = design[:, :, None] * design[:, None, :]
        moments[:, 1:, 1:] += covariances
        weights = sparse.csr_array((precision, (self.solute, self.liquid)))
        blocks = (weights @ moments.reshape(len(design), -1)).reshape(-1, len(prior), len(prior))
        system = np.kron(self._unlikeness, np.diag(1 / prior)) + linalg.block_diag(*blocks)
        pull = self._by_solute @ (design[self.liquid] * (precision * values)[:, None])
        solution: Floats = linalg.cho_solve(linalg.cho_factor(system), pull.ravel())
        return solution.reshape(-1, len(prior))

    def _infer(self, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
        """Every liquid's factors and their covariance, given the loadings and a prior."""
        loadings = self.loadings[:, 1:]
        products = (loadings[:, :, None] * loadings[:, None, :]).reshape(len(loadings), -1)
        weights = sparse.csr_array((self._precision, (self.liquid, self.solute)))
        information = (weights @ products).reshape(-1, N_FACTORS, N_FACTORS)
        covariances = np.linalg.inv(information + np.eye(N_FACTORS) / variances[:, None, :])
        excess = (self.levels - self.loadings[self.solute, 0]) * self._precision
        pull = self._by_liquid @ (loadings[self.solute] * excess[:, None]) + means / variances
        return np.einsum("nij,nj->ni", covariances, pull), covariances

    def _weigh(self, factors: Floats, covariances: Floats) -> None:
        """Each solute's scatter, and from it each pair's weight under Student-t noise."""
        loadings = self.loadings[self.solute]
        miss = self.levels - loadings[:, 0] - (loadings[:, 1:] * factors[self.liquid]).sum(axis=1)
        spread = np.einsum("nij,nj->ni", covariances[self.liquid], loadings[:, 1:])
        squared = miss**2 + (spread * loadings[:, 1:]).sum(axis=1)
        capped = np.minimum(squared, 9 * np.median(squared))
        counts = self._by_solute.sum(axis=1)
        scatter = (self._by_solute @ capped + 10 * capped.mean()) / (counts + 10) + _LEAST_NOISE
        self._precision = (_DEGREES_OF_FREEDOM + 1) / (
            _DEGREES_OF_FREEDOM * scatter[self.solute] + squared
        )
        # A solute that few liquids had is fitted too closely for its scatter to show.
        self.solute_variance = scatter * (1 + 10 / counts)

    def _standardise(self, factors: Floats, covariances: Floats) -> tuple[Floats, Floats]:
        """Make the factors centred, uncorrelated, of unit variance and ordered by their effect."""
        centre = factors.mean(axis=0)
        root = np.linalg.cholesky(np.cov(factors.T, bias=True) + covariances.mean(axis=0))
        loadings = self.loadings[:, 1:] @ root
        turn = np.linalg.eigh(loadings[self.solute].T @ loadings[self.solute])[1][:, ::-1]
        means = self.loadings[:, 0] + self.loadings[:, 1:] @ centre
        self.loadings = np.column_stack([means, loadings @ turn])
        change = turn.T @ np.linalg.inv(root)
        return (factors - centre) @ change.T, change @ covariances @ change.T

    def evidence(self, means: Floats, variances: Floats) -> list[Targets]:
        """What its measurements alone say of each liquid's factors, the others as in a prior."""
        factors, covariances = self._infer(means, variances)
        after = np.einsum("nii->ni", covariances)
        precision = np.maximum(1 / after - 1 / variances, 1e-6)
        values = (factors / after - means / variances) / precision
        # Measurements that say less than the spread between liquids are left out.
        is_measured = precision >= np.minimum(1, np.median(precision, axis=0))
        relative_variance = np.median(precision, axis=0) / precision
        return [
            Targets(np.where(measured, column, np.nan), variance)
            for measured, column, variance in zip(
                is_measured.T, values.T, relative_variance.T, strict=True
            )
        ]

    def slopes(self, targets: Targets) -> Floats:
        """Loadings for the temperature dependence, on the same factors."""
        is_measured = np.isfinite(targets.values)
        values = np.where(is_measured, targets.values, 0.0)
        precision = base = is_measured / (_SLOPE_NOISE * (1 + targets.relative_variance) / 2)
        design = np.column_stack([np.ones(len(self.factors)), self.factors])[self.liquid]
        for _ in range(3):
            found = self._regress(self.factors, self._covariances, values, precision, _SLOPE_PRIOR)
            squared = (values - (found[self.solute] * design).sum(axis=1)) ** 2
            precision = base * (_DEGREES_OF_FREEDOM + 1) / (_DEGREES_OF_FREEDOM + squared * base)
        return found

    def novelty(self) -> float:
        """The variance of ln(gamma) for a new solute, per unit of its variance under `likeness`."""
        precision = self._unlikeness.diagonal()
        misses = self._unlikeness @ self.loadings / precision[:, None]
        is_well_known = (counts := self._by_solute.sum(axis=1)) >= np.median(counts)
        return float(((misses**2).sum(axis=1) * precision)[is_well_known].mean())
