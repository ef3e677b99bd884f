"""Kabo's enthalpy of vaporization: eq 5 of section 4 of Tan et al. (2011)."""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, floats
from ildb.models.glasser import AVOGADRO


def vaporization_enthalpy(molar_volume_m3_mol: ArrayLike, surface_tension: ArrayLike) -> Floats:
    """ΔvapH/(kJ/mol) = 0.01121 σ V^(2/3) NA^(1/3) + 2.4, given in J/mol, with σ in N/m.

    For 1:1 salts at 298.15 K. Tan et al. find it valid mainly for [Cnmim][NTf2].
    """
    area = np.cbrt(floats(molar_volume_m3_mol) ** 2 * AVOGADRO)
    return 1000 * (0.01121 * floats(surface_tension) * area + 2.4)
