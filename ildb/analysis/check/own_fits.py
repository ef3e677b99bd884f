"""Equations through a laboratory's own series, and their values at other papers' states."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ildb.analysis.check import equations
from ildb.analysis.check.curves import Curve, States, best_curve
from ildb.arrays import Floats, Mask
from ildb.chemistry.components import Component
from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA

PureValue = Callable[[Component, str, float], float]
"""A component's own value of a property at a temperature and ambient pressure, or NaN."""

SAME_K = 0.06
_SAME_X = 5e-4
_REACH_K, _REACH_MPA, _REACH_X = 0.5, 0.5, 0.005
_SAME_K_OF_A_GAS = 0.3
_LEAST_COMPOSITIONS = 3
_ARE_EXCESS = ("excess_volume", "excess_enthalpy")
_HAVE_AN_EXCESS = (
    *("density", "viscosity", "kinematic_viscosity", "speed_of_sound", "refractive_index"),
    *("surface_tension", "heat_capacity", "thermal_conductivity"),
)


@dataclass(frozen=True)
class Piece:
    """One equation: for a whole series, or for one isotherm or composition of a mixture."""

    rows: pd.DataFrame
    curve: Curve
    quantity: str
    """What the equation gives, such as `ln(viscosity / mPa s)`."""
    to_value: Callable[[Floats, States], Floats]
    """From that to the property in SI."""
    slack_k: float = SAME_K
    excess: Floats | None = None
    """Of each row, for a Redlich-Kister equation."""
    borrowed: tuple[int, ...] = ()
    """The places of the components whose pure values are not the table's own."""

    def reaches(self, states: States) -> Mask:
        own = states_of(self.rows)
        with_temperature, with_pressure = equations.varies(own)
        slacks = {
            "T": _REACH_K if with_temperature else self.slack_k,
            "p": _REACH_MPA if with_pressure or own["p"].max() > AMBIENT_RANGE_MPA[1] else 1e-9,
            "x": _REACH_X if np.ptp(own["x"]) > 2 * _SAME_X else _SAME_X,
        }

        def within(key: str, values: Floats) -> Mask:
            low, high = values.min() - slacks[key], values.max() + slacks[key]
            return np.asarray((states[key] >= low) & (states[key] <= high))

        is_inside = within("T", own["T"]) & within("p", own["p"]) & within("x", own["x"])
        # The isotherms under pressure are often fewer than the temperatures at ambient.
        if (is_pressed := own["p"] > AMBIENT_RANGE_MPA[1]).any():
            is_inside &= (states["p"] <= AMBIENT_RANGE_MPA[1]) | within("T", own["T"][is_pressed])
        return is_inside

    def at(self, rows: pd.DataFrame) -> Floats:
        states = states_of(rows)
        with np.errstate(all="ignore"):
            return np.where(
                self.reaches(states), self.to_value(self.curve.at(states), states), np.nan
            )


@dataclass(frozen=True)
class OwnFit:
    pieces: list[Piece] = field(default_factory=list)

    def at(self, rows: pd.DataFrame) -> pd.Series:
        """In SI; NaN beyond the data."""
        found = pd.Series(np.nan, rows.index)
        for piece in self.pieces:
            found = found.fillna(pd.Series(piece.at(rows), rows.index))
        return found


def states_of(rows: pd.DataFrame) -> States:
    """Every ambient pressure is one, and so is a pressure that is itself the value."""
    pressure = rows["pressure_mpa"].to_numpy(float)
    is_pressed = (pressure > AMBIENT_RANGE_MPA[1]) & (
        rows["property"] != "bubble_pressure"
    ).to_numpy()
    return {
        "T": np.nan_to_num(rows["temperature_k"].to_numpy(float)),
        "p": np.where(is_pressed, pressure, round(AMBIENT_PRESSURE_MPA, 1)),
        "x": rows["x_il"].fillna(1).to_numpy(float) if "x_il" in rows else np.ones(len(rows)),
    }


def fit_pure(rows: pd.DataFrame) -> OwnFit:
    piece = _in_state(_usable(rows))
    return OwnFit([piece] if piece else [])


def fit_binary(rows: pd.DataFrame, pair: Sequence[Component], pure: PureValue) -> OwnFit:
    """Isotherm by isotherm. With too few compositions for that, each against temperature."""
    rows = _usable(rows)
    is_gas = bool(len(rows)) and rows["kind"].iloc[0] == "gas_solubility"
    slack = _SAME_K_OF_A_GAS if is_gas else SAME_K
    states = states_of(rows)
    isotherms = _groups(rows, (states["T"], slack), (states["p"], _REACH_MPA))
    pieces = [_isotherm(some, pair, pure, slack) for some in isotherms]
    if not any(pieces):
        mixed = rows[rows["x_il"].between(0, 1, "neither")]
        groups = _groups(mixed, (states_of(mixed)["x"], _SAME_X))
        pieces = [_in_state(some) for some in groups if len(some) > 1]
    return OwnFit([piece for piece in pieces if piece])


def _usable(rows: pd.DataFrame) -> pd.DataFrame:
    is_signed = rows["property"].map(lambda name: ANY_PROPERTY[name].error_scale == "absolute")
    return rows[~rows["impossible"] & (is_signed.astype(bool) | (rows["value"] > 0))]


def _groups(rows: pd.DataFrame, *keys: tuple[Floats, float]) -> Iterator[pd.DataFrame]:
    """Rows that are within each slack of the lowest of their group."""
    labels = []
    for values, slack in keys:
        starts: list[float] = []
        for value in np.unique(values).tolist():
            if not starts or value - starts[-1] > 2 * slack:
                starts.append(value)
        labels.append(np.searchsorted(starts, values, "right"))
    return (some for _, some in rows.groupby(labels))


def _plain(name: str) -> tuple[str, Callable[[Floats], Floats], Callable[[Floats, States], Floats]]:
    """A property in its customary unit, or the logarithm of that: the label, there, and back."""
    item = ANY_PROPERTY[name]
    factor = item.customary_factor
    label = item.label + ("" if item.customary_unit == "1" else f" / {item.customary_unit}")
    if item.error_scale == "log":
        return f"ln({label})", lambda value: np.log(value * factor), lambda y, _: np.exp(y) / factor
    return label, lambda value: value * factor, lambda y, _: y / factor


def _in_state(rows: pd.DataFrame) -> Piece | None:
    if rows.empty:
        return None
    name, states = rows["property"].iloc[0], states_of(rows)
    label, there, back = _plain(name)
    curve = best_curve(equations.in_state(name, states), states, there(rows["value"].to_numpy()))
    return Piece(rows, curve, label, back) if curve else None


def _isotherm(
    rows: pd.DataFrame, pair: Sequence[Component], pure: PureValue, slack: float
) -> Piece | None:
    name, x = rows["property"].iloc[0], rows["x_il"]
    is_mixed = x.between(0, 1, "neither")
    if x[is_mixed].nunique() < _LEAST_COMPOSITIONS:
        return None
    label, there, back = _plain(name)
    if name == "bubble_pressure":
        rows = rows[x < 1]
        states = states_of(rows)
        y = there(rows["value"].to_numpy()) - np.log(1 - states["x"])
        curve = best_curve(equations.in_composition(of_the_other=True), states, y)
        label = "ln(p / (x2 kPa))"
        return (
            Piece(rows, curve, label, lambda y, s: back(y, s) * (1 - s["x"]), slack)
            if curve
            else None
        )
    if name == "electrical_conductivity" and not pair[1].is_ionic_liquid:
        rows = rows[x > 0]
        curve = best_curve(
            equations.casteel_amis(), states_of(rows), there(rows["value"].to_numpy())
        )
        return Piece(rows, curve, label, back) if curve else None
    states, value = states_of(rows), rows["value"].to_numpy()
    if name in _ARE_EXCESS:
        return _redlich_kister(rows, there(value), label, back)
    ends = [rows.loc[x == end, "value"].mean() for end in (1, 0)]
    borrowed = tuple(place for place, end in enumerate(ends) if pd.isna(end))
    if name in _HAVE_AN_EXCESS and states["p"].max() <= AMBIENT_RANGE_MPA[1]:
        temperature = float(states["T"].mean())
        ends = [
            pure(item, name, temperature) if pd.isna(end) else end
            for item, end in zip(pair, ends, strict=True)
        ]
    if name not in _HAVE_AN_EXCESS or np.isnan(ends).any():
        curve = best_curve(equations.in_composition(), states, there(value))
        return Piece(rows, curve, label, back) if curve else None

    def blend(first: float, second: float, at: States) -> Floats:
        return at["x"] * first + (1 - at["x"]) * second

    if name == "density":
        masses = [1e3 * item.molar_mass for item in pair]
        volumes = [mass / end for mass, end in zip(masses, ends, strict=True)]
        return _redlich_kister(
            rows,
            blend(masses[0], masses[1], states) / value - blend(volumes[0], volumes[1], states),
            "excess volume / cm3/mol",
            lambda y, s: blend(masses[0], masses[1], s) / (y + blend(volumes[0], volumes[1], s)),
            borrowed,
        )
    first, second = there(np.array(ends))
    excess = there(value) - blend(first, second, states)
    label = f"deviation in {f'ln({ANY_PROPERTY[name].label})' if label[:3] == 'ln(' else label}"
    return _redlich_kister(
        rows, excess, label, lambda y, s: back(y + blend(first, second, s), s), borrowed
    )


def _redlich_kister(
    rows: pd.DataFrame,
    excess: Floats,
    label: str,
    to_value: Callable[[Floats, States], Floats],
    borrowed: tuple[int, ...] = (),
) -> Piece | None:
    """The ends are zero by definition, so they are no evidence of the fit's quality."""
    is_mixed = rows["x_il"].between(0, 1, "neither").to_numpy()
    curve = best_curve(equations.redlich_kister(), states_of(rows[is_mixed]), excess[is_mixed])
    return Piece(rows, curve, label, to_value, excess=excess, borrowed=borrowed) if curve else None
