"""Farahani's heat capacity from ion sizes, as restated in eq 4 of Azadfar et al. (2020)."""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.counts import Counts

REFERENCE = (
    "Farahani et al. (2013) Fluid Phase Equilib. 337, 73-82, as restated by Azadfar et al. (2020)"
)


def heat_capacity(
    counts: Counts, temperature_k: ArrayLike, *, every_methyl: bool = False
) -> Floats:
    """Cp = −122.16826 + 0.45794 T + 12.8395 Nc − 56.85424 m + 19.25836 Na − 11.36109 h.

    In J/(mol K), for 1:1 salts at ambient pressure. Nc and Na count the atoms of cation and anion,
    hydrogens included, and h the anion's hydrogens. m counts the cation's methyls on carbon.
    Counting `every_methyl` instead returns Azadfar's Table 4, with far larger errors.
    """
    methyls = counts.cation_methyls if every_methyl else counts.cation_methyls_on_carbon
    return np.asarray(
        -122.16826
        + 0.45794 * np.asarray(temperature_k, dtype=float)
        + 12.8395 * counts.cation_atoms
        - 56.85424 * methyls
        + 19.25836 * counts.anion_atoms
        - 11.36109 * counts.anion_hydrogens
    )
