"""The ways of stating a composition, and the fractions that follow from them.

Each way says that one sum over the components' amounts is a multiple of another. So one statement
fixes a binary, and two fix a ternary, whatever their bases.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ildb.arrays import Floats

Measure = Literal["amount", "mass", "volume"]


class Basis(NamedTuple):
    of_component: Measure
    of_whole: Measure
    unit: str
    """Coherent SI."""
    is_ratio: bool = False
    """Whether the whole is the solvent alone, without the component."""

    @property
    def is_fraction(self) -> bool:
        return self.of_component == self.of_whole and not self.is_ratio

    @property
    def needs_density(self) -> bool:
        return "volume" in self[:2]


BASES = {
    "mole_fraction": Basis("amount", "amount", "1"),
    "mass_fraction": Basis("mass", "mass", "1"),
    "volume_fraction": Basis("volume", "volume", "1"),
    "molality": Basis("amount", "mass", "mol/kg", is_ratio=True),
    "amount_per_mass": Basis("amount", "mass", "mol/kg"),
    "molarity": Basis("amount", "volume", "mol/m3"),
    "mass_concentration": Basis("mass", "volume", "kg/m3"),
    "mole_ratio": Basis("amount", "amount", "1", is_ratio=True),
    "mass_ratio": Basis("mass", "mass", "1", is_ratio=True),
    "volume_ratio": Basis("volume", "volume", "1", is_ratio=True),
}


class Statement(NamedTuple):
    """So much of one component, in each of some states."""

    basis: str
    component: int
    whole: tuple[int, ...]
    """The components that it is counted against."""
    values: Floats


def mole_fractions(
    statements: Sequence[Statement], molar_masses: Floats, molar_volumes: Floats | None = None
) -> Floats:
    """A row per state, from one statement fewer than there are components.

    Masses are in kg/mol, and volumes in m3/mol, with a row per state. A row is NaN where the
    statements do not fix it, and has a negative fraction where they ask for more than the whole.
    """
    rows = [_condition(statement, molar_masses, molar_volumes) for statement in statements]
    if len(molar_masses) == 2:
        amounts = rows[0][:, ::-1] * (-1, 1)
    else:
        a, b = rows
        amounts = a[:, (1, 2, 0)] * b[:, (2, 0, 1)] - a[:, (2, 0, 1)] * b[:, (1, 2, 0)]
    with np.errstate(all="ignore"):
        fractions = amounts / amounts.sum(axis=1, keepdims=True)
    return np.where(np.isfinite(fractions), fractions + 0.0, np.nan)


def mass_fractions(fractions: Floats, molar_masses: Floats) -> Floats:
    masses = fractions * molar_masses
    return np.asarray(masses / masses.sum(axis=-1, keepdims=True))


def _condition(statement: Statement, masses: Floats, volumes: Floats | None) -> Floats:
    """Coefficients c with c . amounts = 0."""
    basis, count = BASES[statement.basis], len(masses)
    unknown = np.full(count, np.nan)
    sizes = {"amount": np.ones(count), "mass": masses}
    sizes["volume"] = unknown if volumes is None else volumes
    row = np.zeros((len(statement.values), count))
    whole = list(statement.whole)
    row[:, whole] = -statement.values[:, None] * sizes[basis.of_whole][..., whole]
    row[:, statement.component] += sizes[basis.of_component][..., statement.component]
    return row
