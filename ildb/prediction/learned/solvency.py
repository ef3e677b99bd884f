"""Activity coefficients at infinite dilution, as products of liquid factors and solute loadings.

ln(gamma) = Flory-Huggins + [1, factors(liquid)] . (levels(solute) + x(T) slopes(solute))
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats
from ildb.prediction.learned import features
from ildb.prediction.learned.features import GROUPS, N_AMOUNTS, VOLUME
from ildb.prediction.learned.process import Ruler, matern

# The part of a solute's loadings that its descriptors cannot tell, as a variance.
INDIVIDUALITY = 0.003


class Loadings(NamedTuple):
    """A row for each solute."""

    levels: Floats
    slopes: Floats
    variance: Floats
    """Of ln(gamma) about these, in a liquid whose factors are known."""
    is_known: NDArray[np.bool_]

    def take(self, rows: NDArray[np.intp]) -> "Loadings":
        return Loadings._make(column[rows] for column in self)


def solute_table(structures: Sequence[str]) -> Floats:
    return np.array([np.concatenate(features.describe(smiles)[:2]) for smiles in structures])


def flory_huggins(solute_volume: Floats, liquid_volume: Floats) -> Floats:
    ratio = solute_volume / liquid_volume
    logarithm: Floats = np.log(ratio) + 1 - ratio
    return logarithm


def likeness(left: Floats, right: Floats) -> Floats:
    """The prior covariance between the loadings of two tables of solutes."""
    profiles, amounts = [], []
    for table in (left, right):
        profiles.append(features.profile(table[:, :N_AMOUNTS], table[:, N_AMOUNTS:]))
        amounts.append(np.column_stack([table[:, : len(GROUPS)] / 6, table[:, VOLUME] / 100]))
    weights = np.full(profiles[0].shape[1], 0.05)
    return 1 + amounts[0] @ amounts[1].T + matern(Ruler(profiles[1], weights)(profiles[0]))


def loadings(
    arrays: Mapping[str, NDArray[Any]], solute_ids: Sequence[str], table: Floats
) -> Loadings:
    """As fitted for the solutes that were measured, and from structure for any other."""
    row_of = {name: row for row, name in enumerate(arrays["solute_ids"].astype(str))}
    rows = np.array([row_of.get(name, -1) for name in solute_ids])
    both, variance = arrays["loadings"][rows], arrays["solute_variance"][rows]
    if (is_new := rows < 0).any():
        known, new = arrays["solutes"], table[is_new]
        across = likeness(known, new)
        mix = np.linalg.solve(likeness(known, known) + INDIVIDUALITY * np.eye(len(known)), across)
        both[is_new] = mix.T @ arrays["loadings"]
        prior = np.array([likeness(row[None], row[None])[0, 0] for row in new]) + INDIVIDUALITY
        unlikeness = prior - (mix * across).sum(axis=0)
        variance[is_new] = unlikeness * arrays["novelty"] + np.median(arrays["solute_variance"])
    levels, slopes = np.hsplit(both, 2)
    return Loadings(levels, slopes, variance, ~is_new)


def combine(
    found: Loadings, factors: Floats, variances: Floats, x: Floats
) -> tuple[Floats, Floats]:
    """The mean and variance of ln(gamma) beyond Flory-Huggins. Every argument has a row a state."""
    at_temperature = found.levels + x[:, None] * found.slopes
    mean = at_temperature[:, 0] + (at_temperature[:, 1:] * factors).sum(axis=1)
    return mean, found.variance + (at_temperature[:, 1:] ** 2 * variances).sum(axis=1)
