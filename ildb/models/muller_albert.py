"""Müller and Albert's ion contributions to heat capacity, eqs 2-3 of Azadfar et al. (2020).

Their coefficients are not restated there, so those that ship are fitted by `ildb fit`.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.liquids import Liquid
from ildb.errors import InputError

REFERENCE = (
    "Müller and Albert (2014) Ind. Eng. Chem. Res. 53, 10343-10346, "
    "as restated by Azadfar et al. (2020)"
)


class Contribution(NamedTuple):
    """An ion's share of heat capacity, A + B T + C T², in J/(mol K)."""

    a: float
    b: float
    c: float
    group: str = ""
    """The anion that is zero by convention among the ions that measured liquids link to this one.
    Contributions of different groups cannot be added."""
    t_min_k: float = 0.0
    t_max_k: float = np.inf


def heat_capacity(ions: Iterable[tuple[Contribution, float]], temperature_k: ArrayLike) -> Floats:
    """Cp = Σ n (A + B T + C T²) over the ions and their amounts n, in J/(mol K)."""
    parts = list(ions)
    if len({ion.group for ion, _ in parts}) > 1:
        raise InputError("no chain of measured liquids links these ions")
    t = np.asarray(temperature_k, dtype=float)
    return np.asarray(sum(n * (ion.a + ion.b * t + ion.c * t**2) for ion, n in parts))


def mixed_heat_capacity(
    cations: Iterable[tuple[Contribution, float]],
    anions: Iterable[tuple[Contribution, float]],
    temperature_k: ArrayLike,
) -> Floats:
    """Eq 3, for singly charged ions: Cp = Σ x Cp(cation) + Σ x Cp(anion), per mole of ion pairs.

    The amounts, in any unit, are turned into mole shares x among cations and among anions.
    """
    shares = []
    for side in (list(cations), list(anions)):
        total = sum(n for _, n in side)
        if not 0 < total < np.inf or any(n < 0 for _, n in side):
            raise InputError("the amounts of cations and of anions must be positive")
        shares += [(ion, n / total) for ion, n in side]
    return heat_capacity(shares, temperature_k)


def contributions_of(
    liquid: Liquid, fitted: Mapping[str, Contribution]
) -> list[tuple[Contribution, float]]:
    """The ions of a formula unit with their counts, looked up by `ion_id`."""
    for ion, _ in liquid.ions:
        if ion.ion_id not in fitted:
            kind = "cation" if ion.charge > 0 else "anion"
            raise InputError(f"no liquid with this {kind} was in the fit")
    return [(fitted[ion.ion_id], count) for ion, count in liquid.ions]


def connected_groups(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each ion of these (cation, anion) pairs, the commonest anion that they link it to."""
    partners: dict[str, set[str]] = {}
    anions = set()
    for cation, anion in pairs:
        partners.setdefault(cation, set()).add(anion)
        partners.setdefault(anion, set()).add(cation)
        anions.add(anion)
    groups: dict[str, str] = {}
    for anchor in sorted(anions, key=lambda ion: (-len(partners[ion]), ion)):
        reached = [anchor]
        while reached:
            if (ion := reached.pop()) not in groups:
                groups[ion] = anchor
                reached += partners[ion]
    return groups
