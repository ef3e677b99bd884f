"""Ahmadi's heat capacity from atom counts, as restated in eq 1 of Azadfar et al. (2020)."""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.counts import Counts
from ildb.models.printed_tables import printed_table

REFERENCE = (
    "Ahmadi et al. (2015) Fluid Phase Equilib. 403, 95-103, as restated by Azadfar et al. (2020)"
)
TEMPERATURE_RANGE_K = (190.0, 663.15)
_A = {int(row["constant"][1:]): float(row["value"]) for row in printed_table("azadfar2020_table1")}


def heat_capacity(counts: Counts, temperature_k: ArrayLike) -> Floats:
    """Cp = a1 T^a2 + a3 ln T + a4 M^a5 + a6 Ca + a7 Cc + a8 N + a9 S + a10 O
    + a11 (F + Br + Cl) + a12 B + a13.

    In J/(mol K), for 1:1 salts at ambient pressure and 190 to 663 K. Symbols are atom counts (Ca
    and Cc the carbons of anion and cation), and M is in g/mol. Phosphorus counts through M alone.
    """
    t = np.asarray(temperature_k, dtype=float)
    return np.asarray(
        _A[1] * t ** _A[2]
        + _A[3] * np.log(t)
        + _A[4] * counts.molar_mass ** _A[5]
        + _A[6] * counts.anion_carbons
        + _A[7] * counts.cation_carbons
        + _A[8] * counts.nitrogen
        + _A[9] * counts.sulfur
        + _A[10] * counts.oxygen
        + _A[11] * (counts.fluorine + counts.bromine + counts.chlorine)
        + _A[12] * counts.boron
        + _A[13]
    )
