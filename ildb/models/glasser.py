"""Molecular volume, and Glasser's entropy and lattice energy: eqs 1-3 of Tan et al. (2011).

They are in section 4 of their chapter in "Ionic Liquids: Theory, Properties, New Approaches".
"""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, floats

TAN = "Tan et al. (2011) in Ionic Liquids: Theory, Properties, New Approaches, section 4"
AVOGADRO = 6.02214076e23


def molar_volume(molar_mass: ArrayLike, density: ArrayLike) -> Floats:
    """V = M / ρ, in m³/mol, with M in g/mol and ρ in kg/m³."""
    return floats(molar_mass) / 1000 / floats(density)


def molecular_volume(molar_mass: ArrayLike, density: ArrayLike) -> Floats:
    """Vm = M / (NA ρ), in m³ per formula unit, with M in g/mol and ρ in kg/m³."""
    return molar_volume(molar_mass, density) / AVOGADRO


def standard_entropy(molecular_volume_m3: ArrayLike) -> Floats:
    """S = 1246.5 Vm/nm³ + 29.5, in J/(mol K), for 1:1 salts at 298.15 K."""
    return 1246.5 * 1e27 * floats(molecular_volume_m3) + 29.5


def lattice_energy(molar_volume_m3_mol: ArrayLike) -> Floats:
    """U/(kJ/mol) = 1981.2 [V/(cm³/mol)]^(−1/3) + 103.8, given in J/mol; 1:1 salts at 298.15 K."""
    return 1000 * (1981.2 / np.cbrt(1e6 * floats(molar_volume_m3_mol)) + 103.8)
