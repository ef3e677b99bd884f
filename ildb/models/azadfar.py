"""Azadfar's heat capacity from atom counts.

R. Azadfar, M. Shaabanzadeh, H. Hashemi-Moghaddam and A. Mohammadi Nafchi, "A New Simple Model to
Calculate the Heat Capacity of Pure Ionic Liquids" (2020), eq 12.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.counts import Counts

REFERENCE = (
    "Azadfar, Shaabanzadeh, Hashemi-Moghaddam and Mohammadi Nafchi (2020) A New Simple Model to "
    "Calculate the Heat Capacity of Pure Ionic Liquids"
)
TEMPERATURE_RANGE_K = (180.0, 525.0)


class Constants(NamedTuple):
    a: float
    b: float
    c: float
    d: float
    e: float
    f: float
    g: float


RECOVERED = Constants(-96.62, 0.0022711, 0.47741, 25.852, -6.2855, 11.108, -7.2126)
"""The paper prints no constants. These return the deviations in its Table 4; b is ±0.0002."""


def heat_capacity(
    counts: Counts, temperature_k: ArrayLike, constants: Constants = RECOVERED
) -> Floats:
    """Cp = a T^b + c (T^(b+1) + M) + d C + e (N + S + P) + f O + g (−F + Br + Cl + B).

    In J/(mol K), for 1:1 salts at ambient pressure and 180 to 525 K. Symbols are atom counts, and
    M is in g/mol. Other elements have no term: [C4mim][I] is 17 % off.
    """
    a, b, *linear = constants
    return np.asarray(terms(counts, temperature_k, b) @ np.array([a, *linear]))


def terms(counts: Counts, temperature_k: ArrayLike, b: float) -> Floats:
    """What a, c, d, e, f and g multiply, along the last axis."""
    t = np.asarray(temperature_k, dtype=float)
    columns = np.broadcast_arrays(
        t**b,
        t ** (b + 1) + counts.molar_mass,
        counts.anion_carbons + counts.cation_carbons,
        counts.nitrogen + counts.sulfur + counts.phosphorus,
        counts.oxygen,
        counts.bromine + counts.chlorine + counts.boron - counts.fluorine,
    )
    return np.stack(columns, axis=-1)
