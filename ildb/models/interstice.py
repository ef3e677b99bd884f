"""The interstice model: eqs 6-8 of section 4 of Tan et al. (2011).

It is for 1:1 salts, with an interstice per ion, and Tan et al. apply it at 298.15 K.
"""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, floats
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.models.glasser import AVOGADRO

BOLTZMANN = 1.380649e-23


def volume(surface_tension: ArrayLike) -> Floats:
    """v = 0.6791 (kB T / σ)^(3/2), in m³, with σ in N/m."""
    area = BOLTZMANN * STANDARD_TEMPERATURE_K / floats(surface_tension)
    return np.asarray(0.6791 * area**1.5)


def fraction(molar_volume_m3_mol: ArrayLike, surface_tension: ArrayLike) -> Floats:
    """2 NA v / V: the share of the liquid's volume that is interstices."""
    return 2 * AVOGADRO * volume(surface_tension) / floats(molar_volume_m3_mol)


def thermal_expansion(molar_volume_m3_mol: ArrayLike, surface_tension: ArrayLike) -> Floats:
    """α = 3 NA v / (V T), in 1/K. It assumes that only the interstices expand."""
    return 1.5 * fraction(molar_volume_m3_mol, surface_tension) / STANDARD_TEMPERATURE_K
