"""Molecular liquids and gases on their own: the shipped curves, and failing those the handbooks."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask
from ildb.chemistry import solute_properties
from ildb.chemistry.components import Component, of_molecule
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.chemistry.solutes import Solute
from ildb.mixtures.modelling import notes, wording
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.pure_values import handbook_values
from ildb.parameters import SHIPPED
from ildb.parameters.files import until_changed

MOLECULES_FILE, CURVES_FILE = "molecules.parquet", "molecule_curves.parquet"
CRITICAL = ["critical_k", "critical_mpa", "acentric"]
TEMPERATURE_TERMS = [f"a{n}" for n in range(6)]
PRESSURE_TERMS = [f"b{n}" for n in range(5)]
LOW_PRESSURE_MPA = 1.0
"""Up to here a liquid's curve at ambient pressure is used, whether or not it has pressure terms."""

_SLACK_K, _REACH_K = 2.0, 15.0
_GUESSED = 0.06


class End(NamedTuple):
    """A pure component at some states."""

    ln: Floats
    """Of the value in SI; NaN where it is not known."""
    half: Floats
    """Half the 95 % interval, in ln."""
    limit: Texts
    """Why it is outside the domain, or not known."""
    is_measured: Mask

    @classmethod
    def unknown(cls, size: int) -> "End":
        return cls(np.full(size, np.nan), np.zeros(size), notes.blank(size), np.zeros(size, bool))

    def take(self, rows: Any) -> "End":
        return End._make(np.asarray(column)[rows] for column in self)

    def put(self, rows: Any, other: "End") -> None:
        for mine, theirs in zip(self, other, strict=True):
            mine[rows] = theirs


@until_changed
def _read(path: Path) -> dict[str, dict[str, Any]]:
    """Rows by component, and for a curve by its property too."""
    table = pd.read_parquet(path)
    keys = table["component_id"] + table.get("property", "")
    names, rows = table.columns.tolist(), table.to_numpy(object).tolist()
    return {
        key: dict(zip(names, row, strict=True))
        for key, row in zip(keys.tolist(), rows, strict=True)
    }


def as_component(solute: Solute) -> Component:
    """Without the half second that opening the handbooks takes, if it is a common one."""
    known = _read(SHIPPED / MOLECULES_FILE)
    if solute.solute_id not in known:
        return of_molecule(solute)
    formula, mass, is_gas = (
        known[solute.solute_id][x] for x in ("formula", "molar_mass", "is_gas")
    )
    return Component(
        solute.solute_id, "molecule", None, solute.smiles, formula, float(mass), 0, bool(is_gas)
    )


def critical_constants(component_id: str) -> Floats:
    """In K and MPa, and the acentric factor; NaN if they are not known."""
    known = _read(SHIPPED / MOLECULES_FILE)
    if component_id in known:
        return np.array([known[component_id][name] for name in CRITICAL], float)
    return handbook_constants(component_id)


def melting_point(component_id: str) -> float:
    """In K; NaN if it is not known."""
    shipped = _read(SHIPPED / MOLECULES_FILE).get(component_id, {})
    if "melting_k" in shipped:
        return float(shipped["melting_k"])
    return solute_properties.melting_point(component_id) or np.nan


def handbook_constants(component_id: str) -> Floats:
    kelvin, pa, acentric = solute_properties.critical_constants(component_id) or [np.nan] * 3
    return np.array([kelvin, pa / 1e6, acentric])


def handbook_liquid(component: Component, name: str, temperature: Floats) -> tuple[Floats, Floats]:
    """The value and half its interval, without the densities that are guessed from a solid's."""
    value, half = handbook_values(component, name, temperature)
    return np.where((name == "density") & (half > _GUESSED), np.nan, value), half


def temperature_terms(name: str, temperature: Floats) -> Floats:
    is_activated = name in ("viscosity", "vapor_pressure")
    ratio = temperature / STANDARD_TEMPERATURE_K
    t = 3 * (1 - 1 / ratio if is_activated else ratio - 1)
    return np.vander(t, len(TEMPERATURE_TERMS), increasing=True)


def pressure_terms(temperature: Floats, pressure: Floats) -> Floats:
    t = (temperature - STANDARD_TEMPERATURE_K) / 100
    p = np.log1p((pressure - AMBIENT_PRESSURE_MPA) / 100)
    return np.column_stack([p, p * t, p * t**2, p**2, p**2 * t])


def shipped_curve(component_id: str, name: str) -> dict[str, Any] | None:
    return _read(SHIPPED / CURVES_FILE).get(component_id + name)


def molecule_at(component: Component, name: str, temperature: Floats, pressure: Floats) -> End:
    """Of the liquid. A vapour pressure does not depend on `pressure`."""
    size = len(temperature)
    what = {"formula": component.formula, "label": name.replace("_", " ")}
    pressure = np.full(size, AMBIENT_PRESSURE_MPA) if name == "vapor_pressure" else pressure
    if curve := shipped_curve(component.component_id, name):
        ln = temperature_terms(name, temperature) @ [curve[x] for x in TEMPERATURE_TERMS]
        pressed = pressure_terms(temperature, pressure) @ [curve[x] for x in PRESSURE_TERMS]
        beyond = np.maximum(curve["t_min_k"] - temperature, temperature - curve["t_max_k"]).clip(0)
        half = np.hypot(curve["half"] * (1 + beyond / 5), 0.05 * pressed)
        ln, most = np.where(beyond <= _REACH_K, ln + pressed, np.nan), curve["p_max_mpa"]
        limit = notes.where(beyond > _SLACK_K, wording.PURE_EXTRAPOLATED.format(**what))
        is_far = (temperature < curve["t_min_pressed_k"] - _REACH_K) | (
            temperature > curve["t_max_pressed_k"] + _REACH_K
        )
        most = np.where(is_far, LOW_PRESSURE_MPA, most)
    else:
        value, half = handbook_liquid(component, name, temperature)
        ln, limit, most = np.log(value), notes.blank(size), LOW_PRESSURE_MPA
    ln = np.where(pressure <= 1.05 * most, ln, np.nan)
    limit = np.where(np.isnan(ln), wording.PURE_UNKNOWN.format(**what), limit)
    return End(ln, np.nan_to_num(half), limit, np.isfinite(ln))
