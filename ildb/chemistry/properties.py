"""The properties that ildb stores, their units, and the vocabulary of state."""

import re
from dataclasses import dataclass
from typing import Literal

from ildb.errors import InputError
from ildb.hints import nearest

GAS_CONSTANT = 8.314462618
"""J/(mol K)."""

STANDARD_TEMPERATURE_K = 298.15
AMBIENT_PRESSURE_MPA = 0.101325
AMBIENT_RANGE_MPA = (0.080, 0.110)

PHASES = ("liquid", "supercooled", "crystal", "glass", "transition", "other")
LIQUID_PHASES = ("liquid", "supercooled")


@dataclass(frozen=True)
class Property:
    name: str
    unit: str
    """Coherent SI, per mole where that applies. Every stored value is in this unit."""
    customary_unit: str
    customary_factor: float = 1.0
    """Multiplies an SI value to give the customary one."""
    error_scale: Literal["relative", "log", "absolute"] = "relative"
    """How differences are naturally measured: in per cent, in ln, or in the unit."""
    has_temperature: bool = True
    """False for a characteristic of a transition, which has no temperature of measurement."""
    has_solute: bool = False
    measurable: bool = True
    """False for a quantity that only models give."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")


_ALL = (
    Property("density", "kg/m3", "kg/m3"),
    Property("heat_capacity", "J/(mol K)", "J/(mol K)"),
    Property("viscosity", "Pa s", "mPa s", 1e3, "log"),
    Property("kinematic_viscosity", "m2/s", "mm2/s", 1e6, "log"),
    Property("speed_of_sound", "m/s", "m/s"),
    Property("surface_tension", "N/m", "mN/m", 1e3),
    Property("refractive_index", "1", "1"),
    Property("electrical_conductivity", "S/m", "mS/cm", 10.0, "log"),
    Property("thermal_conductivity", "W/(m K)", "W/(m K)"),
    Property("isothermal_compressibility", "1/Pa", "1/GPa", 1e9),
    Property("thermal_expansion", "1/K", "1/kK", 1e3),
    Property("vapor_pressure", "Pa", "Pa", 1.0, "log"),
    Property("melting_temperature", "K", "K", 1.0, "absolute", has_temperature=False),
    Property("glass_temperature", "K", "K", 1.0, "absolute", has_temperature=False),
    Property("decomposition_temperature", "K", "K", 1.0, "absolute", has_temperature=False),
    Property("fusion_enthalpy", "J/mol", "kJ/mol", 1e-3, has_temperature=False),
    Property("vaporization_enthalpy", "J/mol", "kJ/mol", 1e-3),
    Property("activity_coefficient", "1", "1", 1.0, "log", has_solute=True),
    Property("solvation_enthalpy", "J/mol", "kJ/mol", 1e-3, "absolute", has_solute=True),
    Property("molecular_volume", "m3", "nm3", 1e27, measurable=False),
    Property("standard_entropy", "J/(mol K)", "J/(mol K)", measurable=False),
    Property("lattice_energy", "J/mol", "kJ/mol", 1e-3, measurable=False),
    Property(
        "parachor", "(N/m)^0.25 m3/mol", "(mN/m)^0.25 cm3/mol", 1e6 * 1e3**0.25, measurable=False
    ),
    Property("interstice_volume", "m3", "nm3", 1e27, measurable=False),
    Property("interstice_fraction", "1", "%", 100.0, measurable=False),
)
PROPERTIES = {item.name: item for item in _ALL}
MEASURABLE = tuple(item.name for item in _ALL if item.measurable)

_SYNONYMS = {
    "cp": "heat_capacity",
    "dynamic_viscosity": "viscosity",
    "glass_transition": "glass_temperature",
    "glass_transition_temperature": "glass_temperature",
    "melting_point": "melting_temperature",
    "sound_speed": "speed_of_sound",
    "vapour_pressure": "vapor_pressure",
}


def property_key(text: str) -> str:
    key = re.sub(r"[\s_-]+", "_", text.strip().lower())
    return _SYNONYMS.get(key, key)


def find_property(text: str) -> Property:
    """Look a property up by name, whatever its case and separators."""
    key = property_key(text)
    if key in PROPERTIES:
        return PROPERTIES[key]
    near = [name for name in PROPERTIES if key and key in name]
    near = near or nearest(key, PROPERTIES, most=2)
    hint = f"did you mean {' or '.join(near)}?" if near else f"choose from {', '.join(PROPERTIES)}"
    raise InputError(f"unknown property {text!r}; {hint}")
