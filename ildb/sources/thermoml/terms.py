"""ThermoML's words for properties and phases, which ILThermo shares, in ildb's terms."""

import re
from typing import NamedTuple

from ildb.sources.records import Conversion

_PLAIN = Conversion()
_KILO = Conversion(scale=1e3)
_PER_MASS = Conversion(times_molar_mass=True)
_PER_VOLUME = Conversion(times_molar_volume=True)

QUANTITIES: dict[str, tuple[str, Conversion]] = {
    "Mass density, kg/m3": ("density", _PLAIN),
    "Amount density, mol/m3": ("density", _PER_MASS),
    "Specific volume, m3/kg": ("density", Conversion(reciprocal=True)),
    "Molar volume, m3/mol": ("density", Conversion(reciprocal=True, times_molar_mass=True)),
    "Molar heat capacity at constant pressure, J/K/mol": ("heat_capacity", _PLAIN),
    "Molar heat capacity at saturation pressure, J/K/mol": ("heat_capacity", _PLAIN),
    "Specific heat capacity at constant pressure, J/K/kg": ("heat_capacity", _PER_MASS),
    "Specific heat capacity at saturation pressure, J/K/kg": ("heat_capacity", _PER_MASS),
    "Heat capacity at constant pressure per volume, J/K/m3": ("heat_capacity", _PER_VOLUME),
    "Heat capacity at saturation pressure per volume, J/K/m3": ("heat_capacity", _PER_VOLUME),
    "Viscosity, Pa*s": ("viscosity", _PLAIN),
    "Fluidity, 1/Pa/s": ("viscosity", Conversion(reciprocal=True)),
    "Kinematic viscosity, m2/s": ("kinematic_viscosity", _PLAIN),
    "Speed of sound, m/s": ("speed_of_sound", _PLAIN),
    "Surface tension liquid-gas, N/m": ("surface_tension", _PLAIN),
    "Refractive index (Na D-line)": ("refractive_index", _PLAIN),
    "Refractive index (other wavelength)": ("refractive_index", _PLAIN),
    "Electrical conductivity, S/m": ("electrical_conductivity", _PLAIN),
    "Thermal conductivity, W/m/K": ("thermal_conductivity", _PLAIN),
    "Isothermal compressibility, 1/kPa": ("isothermal_compressibility", Conversion(scale=1e-3)),
    "Isobaric coefficient of expansion, 1/K": ("thermal_expansion", _PLAIN),
    "Vapor or sublimation pressure, kPa": ("vapor_pressure", _KILO),
    "Normal melting temperature, K": ("melting_temperature", _PLAIN),
    "Triple point temperature, K": ("melting_temperature", _PLAIN),
    "Solid-liquid equilibrium temperature, K": ("melting_temperature", _PLAIN),
    "Decomposition temperature, K": ("decomposition_temperature", _PLAIN),
    "Molar enthalpy of transition or fusion, kJ/mol": ("fusion_enthalpy", _KILO),
    "Molar enthalpy of vaporization or sublimation, kJ/mol": ("vaporization_enthalpy", _KILO),
    "Activity coefficient": ("activity_coefficient", _PLAIN),
}
# An activity at a mole fraction of zero can only be the coefficient.
AT_INFINITE_DILUTION = ("Activity coefficient", "(Relative) activity")

# ILThermo's words, where they differ. It leaves "molar" or "specific" to the unit.
_ILTHERMO_WORDS = {
    "Specific density": "Mass density",
    "Molar density": "Amount density",
    "Heat capacity at vapor saturation pressure": "Heat capacity at saturation pressure",
    "Heat capacity at constant pressure per unit volume": (
        "Heat capacity at constant pressure per volume"
    ),
    "Heat capacity at constant pressure per unit mass": "Heat capacity at constant pressure",
    "Refractive index": "Refractive index (other wavelength)",
    "Isobaric coefficient of volume expansion": "Isobaric coefficient of expansion",
}

SODIUM_LINE_NM = (588.5, 590.0)
SUPERCOOLED = "Metastable liquid"
MIXTURE = "mixture"
"""What a reader of pure liquids says of values that it leaves to the reader of mixtures."""
A_LIMIT = "a limit, not a value"
NOT_A_LIQUID = "not an ionic liquid"
NOT_COVERED = "property not covered: "
NOT_DIRECT = "difference from, or ratio to, a reference state"

_MESOPHASE = re.compile(r"liquid crystal|smectic|nematic|cholesteric|mesophase", re.IGNORECASE)
_FROM_A_FIT = re.compile(r"triden|equation|fitt|calculated|derived|tait", re.IGNORECASE)


class Placement(NamedTuple):
    property: str
    phase: str
    reported_phase: str | None = None
    """Where the property's own phase would not tell the whole of it."""


def from_ilthermo(quantity: str, unit: str | None) -> str:
    """ThermoML's title for one of ILThermo's column headers."""
    title = _ILTHERMO_WORDS.get(quantity, quantity) + (f", {unit}" if unit else "")
    qualified = (f"{word} {title[:1].lower()}{title[1:]}" for word in ("Molar", "Specific"))
    return next((item for item in qualified if item in QUANTITIES), title)


def place(name: str, phase: str, all_phases: frozenset[str]) -> Placement | str:
    """The property and phase that a value belongs to, or the reason that it is out of scope."""
    has_liquid = any(
        "liquid" in item.lower() and "crystal" not in item.lower() for item in all_phases
    )
    if name in ("melting_temperature", "fusion_enthalpy"):
        return _transition(name, all_phases | {phase}, has_liquid)
    if name == "decomposition_temperature":
        return Placement(name, "transition")
    if name in ("vapor_pressure", "vaporization_enthalpy") and not has_liquid:
        return "sublimation"
    if name in ("vapor_pressure", "vaporization_enthalpy", "activity_coefficient"):
        return Placement(name, "liquid")
    if phase in ("Liquid", SUPERCOOLED, "Glass"):
        return Placement(name, {"Liquid": "liquid", "Glass": "glass"}.get(phase, "supercooled"))
    is_crystal = phase.startswith(("Crystal", "Metastable crystal"))
    return Placement(name, "crystal" if is_crystal else "other")


def _transition(name: str, phases: frozenset[str], has_liquid: bool) -> Placement | str:
    """A crystal melts to a liquid or to a liquid crystal; the latter then clears."""
    mesophases = {item for item in phases if _MESOPHASE.search(item)}
    solids = [item for item in phases - mesophases if "crystal" in item.lower()]
    if "Glass" in phases and not (solids or mesophases) and name == "melting_temperature":
        return Placement("glass_temperature", "transition")
    if mesophases and has_liquid and not solids:
        return "clearing point of a liquid crystal"
    if len(solids) != 1 or has_liquid + len(mesophases) != 1:
        return "solid-solid or mesophase transition"
    reported = f"{solids[0]} to {min(mesophases).lower()}" if mesophases else None
    return Placement(name, "other" if "Metastable" in solids[0] else "transition", reported)


def origin_of(name: str, method: str | None) -> str:
    """Compressibilities and expansivities are often outputs of the authors' fit to densities."""
    is_derivative = name in ("isothermal_compressibility", "thermal_expansion")
    return "smoothed" if is_derivative and _FROM_A_FIT.search(method or "") else "measured"
