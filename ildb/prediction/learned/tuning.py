"""Fit a Gaussian process: hyper-parameters by marginal likelihood, with Student-t noise."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from ildb.arrays import Floats, Indices
from ildb.prediction.learned.features import GROUPS
from ildb.prediction.learned.noise import (
    JITTER,
    Provenance,
    invert,
    leave_families_out,
    student_inflation,
)
from ildb.prediction.learned.process import (
    CONSTANT,
    N_AMPLITUDES,
    Process,
    Ruler,
    Settings,
    shared_bias,
)
from ildb.prediction.learned.salts import Salts

# Where every search starts, for targets of unit variance. The last two are noise.
_AMPLITUDES = (0.1, 0.1, 0.1, 0.1, 0.03, 0.1, 0.01, 0.01)
_BLOCKS = (0.06, 0.06, 0.02, 0.003)
_PREDICTOR = 0.1
_PAPER = 0.03
_PAPER_DEGREES_OF_FREEDOM = 3.0
_ROUNDS = 3


class _Regime(NamedTuple):
    block_spread: float
    """Standard deviation of the prior, in ln, of an amplitude or a block of weights."""
    weight_spread: float
    """The same for one weight within its block."""
    degrees_of_freedom: float
    effort: float
    """The share of the search that is carried out."""


# Few liquids cannot tell hundreds of weights apart, so theirs are held close together.
_AMPLE, _SCARCE = _Regime(2.0, 1.0, 4.0, 1.0), _Regime(1.5, 0.4, 3.0, 0.6)
_AMPLE_LIQUIDS = 275


class Fitted(NamedTuple):
    process: Process
    left_out: Floats
    """Each standardised target as predicted from the other families."""
    variances: Floats


def fit_process(
    salts: Salts,
    predictors: Floats,
    targets: Floats,
    relative_variance: Floats,
    provenance: Provenance,
    steps: int,
) -> Fitted:
    """Learn `targets`. Their noise has a common part, one in `relative_variance`, and a paper's."""
    centre, scale = float(np.median(targets)), float(targets.std()) or 1.0
    standard = (targets - centre) / scale
    problem = _Problem(salts, predictors, standard, relative_variance, provenance)
    position = np.zeros(problem.n_free)
    options = {"maxfun": max(round(steps * problem.regime.effort / _ROUNDS), 1)}
    for _ in range(_ROUNDS):
        position = optimize.minimize(
            problem.loss, position, jac=True, method="L-BFGS-B", options=options
        ).x
        hyper = problem.hyper(position)
        covariance = problem.parts(hyper).total
        problem.discount_outliers(hyper, covariance)
    noise, bias = problem.noise(hyper), problem.bias(hyper)
    inverse, _ = invert(covariance + shared_bias(provenance.paper, bias), noise)
    weights = inverse @ standard
    return Fitted(
        Process(
            salts, predictors, hyper[:-1], noise, weights, centre, scale, provenance.paper, bias
        ),
        *leave_families_out(covariance, inverse, weights, provenance.family),
    )


class _Parts(NamedTuple):
    total: Floats
    correlations: list[Floats]
    """Between salts: by cation, by anion and by composition."""
    decays: list[Floats]
    """(1 + distance) exp(-distance), between distinct cations, distinct anions and salts."""
    cation_factor: Floats
    anion_factor: Floats


class _Problem:
    def __init__(
        self,
        salts: Salts,
        predictors: Floats,
        targets: Floats,
        relative_variance: Floats,
        provenance: Provenance,
    ) -> None:
        self.provenance, self.paper_inflation = provenance, np.ones(provenance.paper.max() + 1)
        self.papers = _membership(provenance.paper) @ sparse.diags_array(provenance.share)
        self.salts, self.targets, self.relative_variance = salts, targets, relative_variance
        self.linear = np.hstack([salts.composition, predictors])
        self.tables = [salts.cations.profile, salts.anions.profile, salts.composition]
        self.inflation = np.ones(len(targets))
        self.regime = regime = _AMPLE if len(targets) >= _AMPLE_LIQUIDS else _SCARCE
        self.shares = salts.cation_share, 1 - salts.cation_share
        self.share_products = [np.outer(share, share) for share in self.shares]
        self.members = [_membership(salts.cation), _membership(salts.anion)]
        sizes = [*(table.shape[1] for table in self.tables), salts.composition.shape[1]]
        self.start = np.log(
            [*_AMPLITUDES, *np.repeat(_BLOCKS, sizes), *[_PREDICTOR] * predictors.shape[1], _PAPER]
        )
        # The search runs over standard normal variables: one per weight, and one per block.
        # Each table has two blocks: its counts of groups, and its other columns.
        sizes = [part for size in sizes for part in (len(GROUPS), size - len(GROUPS))]
        counts = [N_AMPLITUDES, *sizes, predictors.shape[1] + 1]
        block = np.repeat([-1, *range(len(sizes)), -1], counts)
        self.spread = np.hstack(
            [
                np.diag(np.where(block < 0, regime.block_spread, regime.weight_spread)),
                regime.block_spread * (block[:, None] == np.arange(len(sizes))),
            ]
        )
        # Amplitudes and blocks are far better determined, so they get shorter steps.
        self.step = np.concatenate([np.where(block < 0, 0.25, 1.0), np.full(len(sizes), 0.15)])
        self.n_free = len(self.step)

    def hyper(self, position: Floats) -> Floats:
        hyper: Floats = np.exp(np.clip(self.start + self.spread @ (position * self.step), -20, 6))
        return hyper

    def noise(self, hyper: Floats) -> Floats:
        noise: Floats = (hyper[6] + hyper[7] * self.relative_variance) * self.inflation + JITTER
        return noise

    def bias(self, hyper: Floats) -> Floats:
        paper, share, _ = self.provenance
        bias: Floats = share * np.sqrt(hyper[-1] * self.paper_inflation[paper])
        return bias

    def parts(self, hyper: Floats) -> _Parts:
        settings = Settings.split(hyper[:-1], self.salts)
        amplitudes = settings.amplitudes
        decays, correlations = [], []
        for table, weights in zip(self.tables, settings[1:4], strict=True):
            apart = Ruler(table, weights)(table)
            falling = np.exp(-apart)
            decays.append((1 + apart) * falling)
            correlations.append(decays[-1] + apart**2 * falling / 3)
        for side, rows in enumerate((self.salts.cation, self.salts.anion)):
            correlations[side] = correlations[side].take(rows, axis=1).take(rows, axis=0)
        cations, anions, salts = correlations
        cation_factor = amplitudes[1] * self.share_products[0] + amplitudes[0]
        cation_factor += amplitudes[4] * anions
        anion_factor = amplitudes[3] * self.share_products[1] + amplitudes[2]
        total = (self.linear * settings.linear) @ self.linear.T + CONSTANT
        total += cations * cation_factor
        total += anions * anion_factor
        total += amplitudes[5] * salts
        anion_factor += amplitudes[4] * cations
        return _Parts(total, correlations, decays, cation_factor, anion_factor)

    def loss(self, position: Floats) -> tuple[float, Floats]:
        """Minus the log posterior of the hyper-parameters, and its gradient."""
        hyper = self.hyper(position)
        parts = self.parts(hyper)
        shared = shared_bias(self.provenance.paper, self.bias(hyper))
        slope, half_log_determinant = invert(parts.total + shared, self.noise(hyper))
        weights = slope @ self.targets
        # Twice the derivative of the loss with respect to each covariance.
        slope -= np.outer(weights, weights)
        cations, anions, salts = parts.correlations
        by_cation, by_anion = slope * cations, slope * anions
        by_noise = slope.diagonal() * self.inflation
        by_amplitude = [
            *(by_cation.sum(), self.shares[0] @ by_cation @ self.shares[0]),
            *(by_anion.sum(), self.shares[1] @ by_anion @ self.shares[1]),
            *(np.vdot(by_cation, anions), np.vdot(slope, salts)),
            *(by_noise.sum(), by_noise @ self.relative_variance),
        ]
        by_correlation = [
            self.members[0] @ (self.members[0] @ (slope * parts.cation_factor)).T,
            self.members[1] @ (self.members[1] @ (slope * parts.anion_factor)).T,
            hyper[5] * slope,
        ]
        by_length = [
            _length_gradient(table, pull * decay) / 3
            for table, pull, decay in zip(self.tables, by_correlation, parts.decays, strict=True)
        ]
        by_linear = np.einsum("ij,ij->j", slope @ self.linear, self.linear)
        by_paper = [np.vdot(slope, shared) / hyper[-1]]
        gradient = np.concatenate([by_amplitude, *by_length, by_linear, by_paper]) * hyper / 2
        normal = position * self.step
        loss = weights @ self.targets / 2 + half_log_determinant + normal @ normal / 2
        return float(loss), (gradient @ self.spread + normal) * self.step

    def discount_outliers(self, hyper: Floats, covariance: Floats) -> None:
        """Steps towards Student-t noise, of each target and of each paper's bias."""
        freedom = self.regime.degrees_of_freedom
        for _ in range(3):
            noise = self.noise(hyper)
            shared = shared_bias(self.provenance.paper, self.bias(hyper))
            inverse, _ = invert(covariance + shared, noise)
            weights = inverse @ self.targets
            self.inflation = student_inflation(inverse, weights, noise, self.inflation, freedom)
            self.paper_inflation = student_inflation(
                self.papers @ (self.papers @ inverse).T,
                self.papers @ weights,
                hyper[-1] * self.paper_inflation,
                self.paper_inflation,
                _PAPER_DEGREES_OF_FREEDOM,
            )


def _membership(rows: Indices) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))


def _length_gradient(table: Floats, pull: Floats) -> Floats:
    """Minus half the sum over pairs of `pull` times each column's squared difference."""
    gradient: Floats = np.einsum("ij,ij->j", pull @ table, table) - pull.sum(axis=1) @ table**2
    return gradient
