"""Fit the process over ranks: six amplitudes by marginal likelihood, with Student-t noise."""

import numpy as np

from ildb.arrays import Floats
from ildb.prediction.learned.noise import (
    JITTER,
    Provenance,
    invert,
    leave_families_out,
    student_inflation,
)
from ildb.prediction.learned.process import CONSTANT, shared_bias
from ildb.prediction.learned.ranks import N_KERNELS, RankKernels, RankProcess

# Where every search starts, for targets of unit variance.
_AMPLITUDE, _PAPER, _NOISE = 0.2, 0.03, 0.03
_ROUNDS, _DAMPING, _DEGREES_OF_FREEDOM = 10, 0.7, 3.0


def fit_ranks(
    kernels: RankKernels,
    targets: Floats,
    relative_variance: Floats,
    provenance: Provenance,
    usual_variance: float,
) -> tuple[RankProcess, Floats]:
    """The process for standardised targets, and their estimates with each family left out."""
    parts = np.array([*kernels.among_known(), shared_bias(provenance.paper, provenance.share)])
    amplitudes = np.array([*[_AMPLITUDE] * N_KERNELS, _PAPER])
    level, inflation = _NOISE, np.ones(len(targets))
    for turn in range(_ROUNDS + 1):
        shape = inflation * (1 + relative_variance) / 2
        noise = level * shape + JITTER
        inverse, _ = invert(np.tensordot(amplitudes, parts, 1) + CONSTANT, noise)
        weights = inverse @ targets
        if turn == _ROUNDS:
            break
        # At the best likelihood, each part explains as much as it is expected to.
        explained, expected = parts @ weights @ weights, np.tensordot(parts, inverse, 2)
        amplitudes = amplitudes * ((explained.clip(0) + 1e-12) / (expected + 1e-12)) ** _DAMPING
        level *= float(weights**2 @ shape / (inverse.diagonal() @ shape)) ** _DAMPING
        if turn > 1:
            inflation = student_inflation(inverse, weights, noise, inflation, _DEGREES_OF_FREEDOM)
    signal = np.tensordot(amplitudes[:N_KERNELS], parts[:N_KERNELS], 1) + CONSTANT
    left_out, _ = leave_families_out(signal, inverse, weights, provenance.family)
    return RankProcess(kernels, amplitudes[:N_KERNELS], weights, usual_variance), left_out
