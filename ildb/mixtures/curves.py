"""A series as a smooth curve, for comparing it with others at their own states."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ildb.arrays import Floats, floats
from ildb.chemistry.components import Component
from ildb.consensus.typical import TYPICAL

# The mean gap between two papers that is beyond their ordinary errors: four times a laboratory's
# scatter on a pure liquid, and about five times the median gap for an equilibrium.
TOLERATED_GAP = {
    **{
        name: 4 * TYPICAL[name].scatter
        for name in (
            *("density", "viscosity", "kinematic_viscosity", "speed_of_sound", "heat_capacity"),
            *("refractive_index", "surface_tension", "electrical_conductivity"),
            "thermal_conductivity",
        )
    },
    **{"gas_solubility": 0.4, "vle": 0.25, "lle": 1.0, "sle": 0.8, "osmotic_coefficient": 0.3},
    **{"excess_volume": 6e-7, "excess_enthalpy": 1000.0},
}
# Two liquids are analysed twice as well where neither component is a trace.
_AMPLE, _TOLERATED_IF_AMPLE = 0.1, 0.5
_CLOUD_POINT_GAP_K = 10.0
_LINEAR = ("excess_volume", "excess_enthalpy")
_MOST_LEVERAGE = 1.5
# How far past its data a curve is used: in composition, in 1000 K / T, and in MPa / 100.
_REACH = np.array([0.003, 0.012, 0.01])
_MOST_DEGREES = (6, 2, 2)


@dataclass(frozen=True)
class Curve:
    """The observations of one series in one system."""

    where: slice
    quantity: str
    components: tuple[Component, ...]
    paper: int
    temperature: Floats
    pressure: Floats
    mole: Floats
    value: Floats
    is_usable: np.ndarray
    basis: str
    stated_of: int
    stated: Floats
    """For a binary: the amount of the component `stated_of`, as reported in `basis`."""
    solid: int | None = None

    @property
    def molar_masses(self) -> Floats:
        return np.array([item.molar_mass / 1e3 for item in self.components])

    def scaled(self, factor: float) -> "Curve":
        """With the value multiplied; of an equilibrium, the pressure."""
        if self.quantity in ("gas_solubility", "vle"):
            return replace(self, pressure=self.pressure * factor)
        return replace(self, value=self.value * factor)

    @property
    def tolerated_gap(self) -> float:
        usual = TOLERATED_GAP[self.quantity]
        if self.quantity != "lle" or not (np.median(self.mole, axis=0) > _AMPLE).all():
            return usual
        # Towards a critical point, a few kelvin move a composition far.
        level = self.coordinates()[1]
        slope = np.ptp(level) / max(np.ptp(self.temperature), _CLOUD_POINT_GAP_K)
        return float(np.fmin(usual, _TOLERATED_IF_AMPLE + _CLOUD_POINT_GAP_K * slope))

    def share_by_size(self) -> Floats:
        """Between the mole and the mass fraction. In it, ln(viscosity) is nearly straight."""
        sizes = self.mole * np.sqrt(self.molar_masses)
        return np.asarray(sizes / sizes.sum(axis=1, keepdims=True))

    def coordinates(self) -> tuple[Floats, Floats]:
        """For a binary: three coordinates of each state, and what varies smoothly with them."""
        inverse, none = 1e3 / self.temperature, np.zeros(len(self.temperature))
        ionic, other = self.mole.T
        pressure = np.where(self.pressure > 1, self.pressure / 100, 0)
        if self.quantity == "gas_solubility":
            along, level, pressure = np.log(self.pressure) / 10, np.log(other / ionic), none
        elif self.quantity == "vle":
            along, level, pressure = ionic, np.log(self.pressure / other), none
        elif self.quantity == "lle":
            # Each side of the miscibility gap is a curve of its own.
            is_rich = ionic * self.molar_masses[0] > other * self.molar_masses[1]
            along, level = is_rich.astype(float), np.log(ionic / other)
        elif self.quantity == "sle":
            along, level = none, np.log(self.mole[:, self.solid or 0])
        else:
            along = self.share_by_size()[:, 0]
            level = self.value if self.quantity in _LINEAR else np.log(self.value)
            if self.quantity == "electrical_conductivity" and not self.components[1].n_ions:
                level = level - np.log(along)
        return np.column_stack([along, inverse, pressure]), level


class Surface(NamedTuple):
    """A polynomial through one series."""

    low: Floats
    high: Floats
    degrees: tuple[int, ...]
    coefficients: Floats
    covariance: Floats
    noise: float

    @classmethod
    def through(cls, states: Floats, level: Floats) -> "Surface":
        low, high = states.min(axis=0), states.max(axis=0)
        counts = (
            len(np.unique(np.round(column / step)))
            for column, step in zip(states.T, _REACH, strict=True)
        )
        degrees = tuple(
            min(most, count - 1 - (count > 3) * (count // 4))
            for most, count in zip(_MOST_DEGREES, counts, strict=True)
        )
        terms = _terms(states, low, high, degrees)
        covariance = floats(np.linalg.inv(terms.T @ terms + 1e-6 * np.eye(terms.shape[1])))
        centre = level.mean()
        coefficients = covariance @ (terms.T @ (level - centre))
        coefficients[0] += centre
        noise = float(np.abs(terms @ coefficients - level).mean())
        return cls(low, high, degrees, coefficients, covariance, noise)

    def at(self, states: Floats) -> Floats:
        """NaN where the series does not fix it: outside its range, or in a gap within."""
        found = np.full(len(states), np.nan)
        is_inside = ((states >= self.low - _REACH) & (states <= self.high + _REACH)).all(axis=1)
        if is_inside.any():
            terms = _terms(states[is_inside], self.low, self.high, self.degrees)
            leverage = ((terms @ self.covariance) * terms).sum(axis=1)
            found[is_inside] = np.where(
                leverage <= _MOST_LEVERAGE, terms @ self.coefficients, np.nan
            )
        return found


def _terms(states: Floats, low: Floats, high: Floats, degrees: tuple[int, ...]) -> Floats:
    scaled = (2 * states - low - high) / np.maximum(high - low, _REACH)
    along, inverse, pressure = map(chebvander, scaled.T, degrees)
    # The slopes in temperature and pressure vary with composition, but more simply than the value.
    return np.column_stack(
        [
            along,
            along[:, :4] * inverse[:, 1:2] if degrees[1] else along[:, :0],
            along[:, :2] * inverse[:, 2:3] if degrees[1] > 1 else along[:, :0],
            along[:, :3] * pressure[:, 1:2] if degrees[2] else along[:, :0],
            pressure[:, 2:],
        ]
    )
