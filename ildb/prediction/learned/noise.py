"""What the targets' errors share within a paper, and predictions with a whole paper left out."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from ildb.arrays import Floats, Indices

JITTER = 1e-6


class Provenance(NamedTuple):
    """Where each liquid's target came from."""

    paper: Indices
    """One paper that measured it. Its liquids share that paper's bias."""
    share: Floats
    """That paper's part in the target."""
    family: Indices
    """Liquids that were first measured together have one number, and are left out together."""

    def take(self, rows: Indices) -> "Provenance":
        paper = np.unique(self.paper[rows], return_inverse=True)[1]
        return Provenance(paper, self.share[rows], self.family[rows])


def invert(covariance: Floats, noise: Floats) -> tuple[Floats, float]:
    """The inverse with noise on the diagonal, and half the logarithm of its determinant."""
    noisy = covariance.copy()
    noisy.flat[:: len(noise) + 1] += noise
    lower = linalg.cholesky(noisy.T, lower=True, overwrite_a=True, check_finite=False)
    half_log_determinant = float(np.log(lower.diagonal()).sum())
    triangle, _ = linalg.lapack.dpotri(lower, lower=True, overwrite_c=True)
    inverse = triangle + triangle.T
    inverse.flat[:: len(noise) + 1] /= 2
    return np.ascontiguousarray(inverse), half_log_determinant


def student_inflation(
    inverse: Floats, weights: Floats, noise: Floats, inflation: Floats, freedom: float
) -> Floats:
    """A step of expectation-maximisation towards Student-t noise."""
    squared = (noise * weights) ** 2 + noise - noise**2 * inverse.diagonal()
    updated: Floats = (freedom + squared * inflation / noise) / (freedom + 1)
    return updated


def leave_families_out(
    signal: Floats, inverse: Floats, weights: Floats, family: Indices
) -> tuple[Floats, Floats]:
    """Each target's estimate and its variance from the other families, as for a new salt.

    `signal` is the covariance without noise or bias, and `inverse` that of the whole. A new salt
    has no paper yet, so what the others tell of its paper's bias is not used.
    """
    gain = inverse @ signal
    means, variances = signal @ weights, signal.diagonal() - np.einsum("ij,ij->j", signal, gain)
    for number in np.unique(family):
        rows = np.flatnonzero(family == number)
        own = gain[np.ix_(rows, rows)]
        lost = np.linalg.solve(inverse[np.ix_(rows, rows)], own)
        means[rows] -= weights[rows] @ lost
        variances[rows] += np.einsum("ij,ij->j", own, lost)
    return means, np.maximum(variances, 0)
