"""What is measured of mixtures: the properties of one phase, and what fixes an equilibrium."""

from ildb.chemistry.compositions import BASES
from ildb.chemistry.properties import PROPERTIES, Property, find_property, property_key

KINDS = ("single_phase", "gas_solubility", "vle", "lle", "sle")

SHARED_WITH_PURE = (
    *("density", "heat_capacity", "viscosity", "kinematic_viscosity", "speed_of_sound"),
    *("surface_tension", "refractive_index", "electrical_conductivity", "thermal_conductivity"),
    *("isothermal_compressibility", "thermal_expansion", "activity_coefficient"),
)
_OF_A_PHASE = (
    *(PROPERTIES[name] for name in SHARED_WITH_PURE),
    Property("molar_volume", "m3/mol", "cm3/mol", 1e6),
    Property("volumetric_heat_capacity", "J/(m3 K)", "J/(cm3 K)", 1e-6),
    Property("molar_conductivity", "S m2/mol", "S cm2/mol", 1e4, "log"),
    Property("excess_volume", "m3/mol", "cm3/mol", 1e6, "absolute"),
    Property("excess_enthalpy", "J/mol", "J/mol", 1.0, "absolute"),
    Property("solution_enthalpy", "J/mol", "kJ/mol", 1e-3, "absolute"),
    Property("partial_molar_enthalpy", "J/mol", "kJ/mol", 1e-3, "absolute"),
    Property("apparent_molar_volume", "m3/mol", "cm3/mol", 1e6),
    Property("apparent_molar_heat_capacity", "J/(mol K)", "J/(mol K)", 1.0, "absolute"),
    Property("diffusion_coefficient", "m2/s", "m2/s", 1.0, "log"),
    Property("tracer_diffusion_coefficient", "m2/s", "m2/s", 1.0, "log"),
    Property("thermal_diffusivity", "m2/s", "mm2/s", 1e6),
    Property("interfacial_tension", "N/m", "mN/m", 1e3),
    Property("activity", "1", "1"),
    Property("osmotic_coefficient", "1", "1"),
    Property("mean_ionic_activity_coefficient", "1", "1"),
    Property("henry_constant", "Pa", "MPa", 1e-6, "log"),
)
MEASURED_TEMPERATURES = (
    *("bubble_temperature", "liquid_liquid_temperature"),
    "solid_liquid_temperature",
)
_OF_AN_EQUILIBRIUM = (
    Property("bubble_pressure", "Pa", "kPa", 1e-3, "log"),
    Property("partial_pressure", "Pa", "kPa", 1e-3, "log"),
    Property("liquid_liquid_pressure", "Pa", "MPa", 1e-6, "log"),
    *(Property(name, "K", "K", 1.0, "absolute") for name in MEASURED_TEMPERATURES),
    *(Property(name, basis.unit, basis.unit, 1.0, "log") for name, basis in BASES.items()),
)
MIXTURE_PROPERTIES = {item.name: item for item in (*_OF_A_PHASE, *_OF_AN_EQUILIBRIUM)}
MEASURED_PRESSURES = ("bubble_pressure", "liquid_liquid_pressure")
OF_AN_EQUILIBRIUM = tuple(item.name for item in _OF_AN_EQUILIBRIUM)
"""These values are themselves part of the state."""

STORED_AS = {
    "molar_volume": "density",
    "molar_conductivity": "electrical_conductivity",
    "molal_henry_constant": "henry_constant",
}
"""What a reported quantity becomes, where its composition allows that exactly."""

_OF_A_SOLUTE = (
    Property("gas_solubility", "1", "1", 1.0, "log", has_solute=True),
    Property("henry_constant", "Pa", "MPa", 1e-6, "log", has_solute=True),
    Property("absorption_enthalpy", "J/mol", "kJ/mol", 1e-3, "absolute", has_solute=True),
    Property("solubility", "1", "1", 1.0, "log", has_solute=True),
    Property("salt_solubility", "1", "1", 1.0, "log", has_solute=True),
)
_AT_A_COMPOSITION = (
    *("density", "viscosity", "kinematic_viscosity", "speed_of_sound", "refractive_index"),
    *("surface_tension", "heat_capacity", "electrical_conductivity", "activity_coefficient"),
    *("excess_volume", "excess_enthalpy", "bubble_pressure", "bubble_temperature"),
)
_OF_A_TERNARY = (
    Property("relative_volatility", "1", "1", 1.0, "log"),
    Property("distribution_ratio", "1", "1", 1.0, "log"),
)
CALCULATED = {name: MIXTURE_PROPERTIES[name] for name in _AT_A_COMPOSITION} | {
    item.name: item for item in (*_OF_A_SOLUTE, *_OF_A_TERNARY)
}
"""What `predict` gives for mixtures. The solubilities are mole fractions."""
ANY_PROPERTY = CALCULATED | PROPERTIES | MIXTURE_PROPERTIES
OF_A_SOLUTE = tuple(item.name for item in _OF_A_SOLUTE)
"""These take the other component as a solute, with no amount."""


def find_any_property(text: str) -> Property:
    """Of a pure liquid or of a mixture."""
    return MIXTURE_PROPERTIES.get(property_key(text)) or find_property(text)
