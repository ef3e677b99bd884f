"""The one shape that every reader returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import PROPERTIES

BUNDLED = "bundled"
"""The name of the source that ships with ildb."""
MOST_COMPONENTS = 3
_WATER_G_PER_MOL = 18.015

Outcome = Literal["loaded", "loaded_mixture", "out_of_scope", "unresolved", "unreadable"]


class Citation(NamedTuple):
    reference: str
    """One line for people, such as 'Kabo, G. J.; ... (2004) J. Chem. Eng. Data 49, 453-461'."""
    doi: str | None = None
    authors: tuple[str, ...] = ()
    """Each as 'Surname, I. N.'."""
    year: int | None = None
    title: str | None = None
    journal: str | None = None
    volume: str | None = None
    pages: str | None = None


class Conversion(NamedTuple):
    """How a reported number becomes the stored property, in the order of these fields."""

    scale: float = 1.0
    offset: float = 0.0
    """`scale * reported + offset` is in coherent SI."""
    reciprocal: bool = False
    """For a volume reported in place of a density, or a fluidity in place of a viscosity."""
    times_molar_mass: bool = False
    """For a quantity per mass, an amount density or a molar volume; the mass is in kg/mol."""
    times_molar_volume: bool = False
    """For a heat capacity per volume; the volume comes from the same source's densities."""


@dataclass
class Series:
    """Values of one property of one compound from one paper. The lists are of equal length."""

    citation: Citation
    compound: Compound
    property: str
    unit: str
    """As reported."""
    conversion: Conversion
    values: list[float] = field(default_factory=list)
    """As reported, like `uncertainties`."""
    uncertainties: list[float | None] = field(default_factory=list)
    temperatures_k: list[float | None] = field(default_factory=list)
    pressures_mpa: list[float | None] = field(default_factory=list)
    """None where the source states none, which is taken as ambient and marked as assumed."""
    positions: list[str] = field(default_factory=list)
    """Where each value stands in its file, such as 'line 212' or 'sheet Data, row 7'."""
    solute: Compound | None = None
    phase: str = "liquid"
    """One of PHASES. Melting, glass and decomposition temperatures and fusion enthalpies are
    `transition`, or `other` for a metastable crystal."""
    reported_phase: str | None = None
    origin: str = "measured"
    method: str | None = None
    uncertainty_source: str = "unknown"
    purity_pct: float | None = None
    water_ppm: float | None = None
    """By mass."""
    water_mole_fraction: float | None = None
    """In place of `water_ppm`, which it cannot become until the liquid is identified."""

    def set_water(self, percent: float, *, by_mole: bool) -> None:
        self.water_ppm = None if by_mole else round(percent * 1e4, 6)
        self.water_mole_fraction = percent / 100 if by_mole and 0 <= percent <= 100 else None

    def water_ppm_in(self, molar_mass: float) -> float | None:
        """By mass, in a liquid of this many g/mol."""
        if (fraction := self.water_mole_fraction) is None:
            return self.water_ppm
        water = fraction * _WATER_G_PER_MOL
        return round(1e6 * water / (water + (1 - fraction) * molar_mass), 3)

    def add_archive_row(
        self,
        value: float | None,
        uncertainty: float | None,
        state: Mapping[str, float | None],
        position: str,
    ) -> "SetAside | None":
        """Add a value whose state is under ThermoML's names, or say why it cannot be used."""
        temperature, pressure = state.get("Temperature, K"), state.get("Pressure, kPa")
        if value is None:
            return SetAside("unreadable", "the value is not a number", position)
        if temperature is None and PROPERTIES[self.property].has_temperature:
            return SetAside("unreadable", "no temperature", position)
        if pressure is None and "Pressure, kPa" in state:
            return SetAside("unreadable", "the pressure is not a number", position)
        self.values.append(value)
        self.uncertainties.append(uncertainty)
        self.temperatures_k.append(temperature)
        self.pressures_mpa.append(None if pressure is None else pressure / 1e3)
        self.positions.append(position)
        return None


class Phase(NamedTuple):
    state: Literal["liquid", "gas", "solid"] = "liquid"
    name: str = "Liquid"
    """In the source's words."""
    component: int | None = None
    """The one that it consists of, for a pure phase."""


@dataclass
class Measured:
    """What goes with a column of results. The sequences have an item for each row."""

    uncertainties: Floats
    """At 95 %, in the unit of the values; NaN where none is stated."""
    positions: list[str]
    uncertainty_source: str = "unknown"
    origin: str = "measured"
    method: str | None = None


@dataclass
class Column:
    """A quantity in each row of a block. Phases and components go by their place in the block."""

    quantity: str
    """`temperature`, `pressure`, or one of MIXTURE_PROPERTIES or STORED_AS."""
    values: Floats
    """As reported; NaN where a row has none."""
    unit: str = "1"
    conversion: Conversion = field(default_factory=Conversion)
    """To coherent SI, so a pressure's is to Pa. The molar mass is the mixture's mean."""
    phase: int = 0
    component: int | None = None
    """Whose amount, activity or partial pressure it is."""
    solvent: tuple[int, ...] = ()
    """What a molality or a ratio is counted against; by default all the other components."""
    is_within_solvent: bool = False
    """It gives the solvent's own make-up, as if the solute were not there."""
    relative_to_solvent: Literal["difference", "ratio"] | None = None
    measured: Measured | None = None
    """None for a condition that was set. Only results count as values in the ledger."""

    @property
    def n_values(self) -> int:
        return int(np.count_nonzero(self.values == self.values)) if self.measured else 0


@dataclass
class Block:
    """States of a mixture of two or three compounds, a row for each, from one paper."""

    citation: Citation
    components: tuple[Compound, ...]
    columns: list[Column]
    phases: tuple[Phase, ...] = (Phase(),)

    @property
    def n_values(self) -> int:
        return sum(column.n_values for column in self.columns)


class SetAside(NamedTuple):
    """Values that were seen and not loaded."""

    outcome: Outcome
    reason: str
    position: str | None = None


@dataclass
class Reading:
    """What one file held. Every value in it is in `series` or `blocks`, or in `set_aside`."""

    series: list[Series] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list, kw_only=True)
    set_aside: Counter[SetAside] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    """Lines to show the user, such as how a table's columns were read."""
    n_counted: int = 0
    """The values in the file, counted before and apart from reading them. The ledger is balanced
    against this, so a reader that loses a value holds the release back."""

    @classmethod
    def all_set_aside(cls, outcome: Outcome, reason: str, n_values: int = 0) -> "Reading":
        return cls(set_aside=Counter({SetAside(outcome, reason): n_values}), n_counted=n_values)


class UnreadableError(ValueError):
    """A whole file cannot be read. The message gives the place and cause, not the file's name."""

    def __init__(self, message: str, n_values: int = 0) -> None:
        super().__init__(message)
        self.n_values = n_values
        """How many values the file seems to hold, where that can be told."""
