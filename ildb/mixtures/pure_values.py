"""What is known of a mixture's components on their own, at ambient pressure."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from rdkit import Chem

from ildb.arrays import Floats
from ildb.chemistry import solute_properties
from ildb.chemistry.components import WATER, Component
from ildb.chemistry.formulas import atoms_in
from ildb.chemistry.mcgowan import ATOM_VOLUMES, BOND_VOLUME
from ildb.chemistry.solute_properties import Tabulated
from ildb.consensus.correlations import evaluate_at

_GRID_K = np.arange(198.15, 525, 5.0)
_NOTHING = np.full((2, len(_GRID_K)), np.nan)
# The ratio of a liquid's volume to McGowan's, and how far off that may be. A dissolved sugar or
# amino acid takes about McGowan's own, and an inorganic salt much less.
_PACKING = {"ionic_liquid": (1.2, 0.15), "molecule": (1.1, 0.4)}
_OTHER_PACKING = (0.8, 1.0)
_METAL_VOLUME = 10.0
_USUAL_EXPANSION = 9e-4
_OF_A_SOLUTE = "activity_coefficient"

_Handbook = Callable[[Component, float], tuple[float, float] | None]
"""A molecule's value at a temperature, and its doubt."""


class Known(NamedTuple):
    value: Floats
    doubt: Floats
    """How far a new laboratory's result may lie from it, in ln, at about 95 %."""


class PureValues:
    """Ionic liquids go by their recommended curves, and molecules by the handbooks."""

    def __init__(self, recommended: pd.DataFrame) -> None:
        is_plain = recommended["solute_id"].isna() | (recommended["property"] == _OF_A_SOLUTE)
        curves = recommended[is_plain & (recommended["phase"] == "liquid")]
        states = curves.loc[curves.index.repeat(len(_GRID_K))].reset_index(drop=True)
        found = evaluate_at(
            curves, states.assign(temperature_k=np.tile(_GRID_K, len(curves)), pressure_mpa=np.nan)
        )
        with np.errstate(all="ignore"):
            value, upper = (
                np.log(found[name].to_numpy()).reshape(-1, len(_GRID_K))
                for name in ("value", "laboratory_upper")
            )
        keys = zip(curves["liquid_id"], curves["solute_id"].fillna(curves["property"]), strict=True)
        self._curves = dict(zip(keys, np.stack([value, upper - value], axis=1), strict=True))
        is_melting = recommended["property"] == "melting_temperature"
        melting = recommended[is_melting & (recommended["phase"] == "transition")]
        self._melting = dict(zip(melting["liquid_id"], melting["value"], strict=True))

    def at(self, component: Component, name: str, temperature: Floats) -> Known:
        """NaN where it is not known."""
        if not component.is_ionic_liquid:
            return handbook_values(component, name, temperature)
        return _read_off(self._curves.get((component.component_id, name), _NOTHING), temperature)

    def roughly_at(self, component: Component, name: str, temperature: Floats) -> Known:
        """Also from handbook values that are good enough to judge by, but not to calculate with."""
        if component.is_ionic_liquid or name not in _ROUGH_HANDBOOKS:
            return self.at(component, name, temperature)
        return _read_off(_curve(_ROUGH_HANDBOOKS[name], component), temperature)

    def activity_coefficient(self, liquid: Component, solute: Component, kelvins: Floats) -> Floats:
        """At infinite dilution; NaN where it is not known."""
        curve = self._curves.get((liquid.component_id, solute.component_id), _NOTHING)
        return _read_off(curve, kelvins).value

    def melting_point(self, liquid: Component) -> float:
        """NaN if it has not been measured."""
        return float(self._melting.get(liquid.component_id, np.nan))

    def molar_volumes(self, components: Sequence[Component], temperature: Floats) -> Known:
        """In m3/mol, a column for each. Where no density is known, a rough one from structure."""
        volumes, doubts = [], []
        for component in components:
            density, doubt = self.at(component, "density", temperature)
            is_rough = np.isnan(density)
            packing, rough_doubt = _PACKING.get(component.kind, _OTHER_PACKING)
            rough = packing * _mcgowan_volume(component)
            volumes.append(np.where(is_rough, rough, component.molar_mass / 1e3 / density))
            doubts.append(np.where(is_rough, rough_doubt, doubt))
        return Known(np.column_stack(volumes), np.column_stack(doubts))


def handbook_values(component: Component, name: str, temperature: Floats) -> Known:
    return _read_off(handbook_curve(component, name), temperature)


def handbook_curve(component: Component, name: str) -> Floats:
    """Rows of the ln and its doubt, on the grid."""
    return _curve(_HANDBOOKS.get(name), component)


def _read_off(curve: Floats, temperature: Floats) -> Known:
    value, doubt = (np.interp(temperature, _GRID_K, row, np.nan, np.nan) for row in curve)
    return Known(np.exp(value), doubt)


@cache
def _curve(handbook: _Handbook | None, component: Component) -> Floats:
    if component.kind != "molecule" or handbook is None:
        return _NOTHING
    found = [handbook(component, t) or (np.nan, np.nan) for t in _GRID_K.tolist()]
    value, doubt = np.array(found).T
    return np.array([np.log(value), doubt])


def _density(component: Component, temperature: float) -> tuple[float, float] | None:
    """Rackett's equation is left out: it has the lactones and carbonates a fifth too dense."""
    key = component.component_id
    if key == WATER:
        return _with_doubt(solute_properties.water_density(temperature), 0.005)
    volume = solute_properties.liquid_molar_volume(key, temperature)
    if volume and "Rackett" not in volume.source:
        return component.molar_mass / 1e3 / volume.value, 0.008
    if density := solute_properties.measured_density(key, temperature):
        return density.value, 0.008
    if component.is_gas or not (at_room := solute_properties.room_density(key)):
        return None
    value, is_solid = at_room
    warmer = temperature - 295
    if is_solid:
        return 0.95 * value, 0.15
    return value * np.exp(-_USUAL_EXPANSION * warmer), 0.012 + 4e-4 * abs(warmer)


def _with_doubt(found: Tabulated | None, doubt: float) -> tuple[float, float] | None:
    return (found.value, doubt) if found else None


_HANDBOOKS: dict[str, _Handbook] = {
    "density": _density,
    "viscosity": lambda item, t: _with_doubt(
        solute_properties.liquid_viscosity(item.component_id, t), 0.2
    ),
    "vapor_pressure": lambda item, t: _with_doubt(
        solute_properties.vapor_pressure(item.component_id, t), 0.05
    ),
}
HANDBOOK_PROPERTIES = tuple(_HANDBOOKS)
_ROUGH_HANDBOOKS: dict[str, _Handbook] = {
    "refractive_index": lambda item, t: _with_doubt(
        solute_properties.refractive_index(item.component_id, t), 0.004
    ),
    "surface_tension": lambda item, t: _with_doubt(
        solute_properties.surface_tension(item.component_id, t), 0.08
    ),
    "speed_of_sound": lambda item, t: _with_doubt(
        solute_properties.water_speed_of_sound(t) if item.component_id == WATER else None, 0.005
    ),
}


@cache
def _mcgowan_volume(component: Component) -> float:
    atoms: dict[str, int] = atoms_in(component.formula) or {}
    mol = Chem.MolFromSmiles(component.smiles, sanitize=False)
    n_bonds = mol.GetNumBonds() + sum(atoms.values()) - mol.GetNumAtoms()
    total = sum(ATOM_VOLUMES.get(element, _METAL_VOLUME) * n for element, n in atoms.items())
    return float(1e-6 * (total - BOND_VOLUME * n_bonds))
