"""Parachors, and a homologue's density and surface tension from those of another.

Eqs 1 and 4 of section 4 of Tan et al. (2011), with its increments per CH2.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, floats
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import PROPERTIES
from ildb.models import glasser

METHYLENE_G_MOL = 14.027
METHYLENE_M3 = 0.0275e-27
METHYLENE_WITH_NTF2_M3 = 0.0282e-27
METHYLENE_PARACHOR = 31.1 / PROPERTIES["parachor"].customary_factor

NTF2 = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
ANCHORS = {
    "CCn1cc[n+](C)c1.CCOS(=O)(=O)[O-]": (1241.1, 0.04544),
    f"CCn1cc[n+](C)c1.{NTF2}": (1518.7, 0.03570),
    "CCCCn1cc[n+](C)c1.CCCCCCCCOS(=O)(=O)[O-]": (1063.8, 0.02671),
}
"""The density and surface tension from which Tan et al. extend each of its three series."""


def parachor(molar_volume_m3_mol: ArrayLike, surface_tension: ArrayLike) -> Floats:
    """P = V σ^(1/4), in (N/m)^(1/4) m³/mol."""
    root = floats(surface_tension) ** 0.25
    return np.asarray(floats(molar_volume_m3_mol) * root)


def extend(
    molar_mass: ArrayLike,
    density: ArrayLike,
    surface_tension: ArrayLike,
    methylenes: ArrayLike,
    methylene_m3: ArrayLike = METHYLENE_M3,
) -> tuple[Floats, Floats]:
    """Density (kg/m³) and surface tension (N/m) of a liquid with `methylenes` more CH2 groups.

    Each adds `methylene_m3` to the molecular volume and 31.1 to the parachor in customary units;
    then ρ = M / (NA Vm) and σ = (P / V)⁴. For [Cnmim] salts with n from 1 to 6, at 298.15 K.
    """
    n = floats(methylenes)
    known = glasser.molar_volume(molar_mass, density)
    volume = known + n * glasser.AVOGADRO * floats(methylene_m3)
    mass = floats(molar_mass) + n * METHYLENE_G_MOL
    root = (parachor(known, surface_tension) + n * METHYLENE_PARACHOR) / volume
    return mass / 1000 / volume, np.where(root > 0, root**4, np.nan)


def methylene_volume(anion: Ion) -> float:
    """Tan et al.'s increment for salts of an anion, in m³."""
    return METHYLENE_WITH_NTF2_M3 if anion == _ntf2() else METHYLENE_M3


@cache
def _ntf2() -> Ion:
    return liquid_from_structure(f"CCn1cc[n+](C)c1.{NTF2}").anion
