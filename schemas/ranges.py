"""Physical bounds. They are so wide that a value outside them has to be wrong."""

from typing import NamedTuple

from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import MIXTURE_PROPERTIES
from ildb.chemistry.properties import LIQUID_PHASES, PHASES

_OTHER_PHASES = tuple(phase for phase in PHASES if phase not in LIQUID_PHASES)


class Range(NamedTuple):
    rule: str
    property: str | None
    """None for every property that has the column."""
    low: float
    high: float
    unit: str
    phases: tuple[str, ...] = PHASES
    column: str = "value"

    def describe(self) -> str:
        what = (
            self.rule.removeprefix("range.")
            .replace("mixture.", "mixture's ")
            .replace("_", " ")
            .replace(".", ", ")
        )
        return f"The {what} lies within {self.low:g} to {self.high:g} {self.unit}".strip()

    def why_outside(self, number: float) -> str:
        unit = f" {self.unit}".rstrip()
        return (
            f"{number:.6g}{unit} is outside the physical range, {self.low:g} to {self.high:g}{unit}"
        )

    def applies_sql(self) -> str:
        phases = ", ".join(f"'{phase}'" for phase in self.phases)
        return f"phase IN ({phases})" + f" AND property = '{self.property}'" * bool(self.property)

    def holds_sql(self, value: str = "value") -> str:
        """`value` is the column that holds the property. Null where there is nothing to judge."""
        numbers = {"value": value, "value_per_gram": f"{value} / molar_mass"}
        return f"{numbers.get(self.column, self.column)} BETWEEN {self.low} AND {self.high}"


def _of(name: str, low: float, high: float, unit: str) -> Range:
    return Range(f"range.{name}", name, low, high, unit)


def _per_gram(kind: str, low: float, high: float, phases: tuple[str, ...]) -> Range:
    rule = f"range.heat_capacity.{kind}"
    return Range(rule, "heat_capacity", low, high, "J/(g K)", phases, "value_per_gram")


RANGES = (
    Range("range.temperature", None, 1, 1000, "K", column="temperature_k"),
    Range("range.temperature.liquid", None, 120, 1000, "K", LIQUID_PHASES, "temperature_k"),
    Range("range.pressure", None, 0, 2000, "MPa", column="pressure_mpa"),
    Range("range.density.liquid", "density", 650, 3200, "kg/m3", LIQUID_PHASES),
    Range("range.density.solid", "density", 700, 4500, "kg/m3", _OTHER_PHASES),
    _per_gram("liquid", 0.7, 4.5, LIQUID_PHASES),
    _per_gram("solid", 1e-6, 30, ("crystal", "glass")),
    _per_gram("transition", 1e-3, 1e4, ("transition", "other")),
    _of("viscosity", 3e-4, 1e13, "Pa s"),
    _of("kinematic_viscosity", 2e-7, 1e10, "m2/s"),
    _of("speed_of_sound", 700, 4000, "m/s"),
    _of("surface_tension", 0.010, 0.120, "N/m"),
    _of("refractive_index", 1.25, 2.2, ""),
    _of("electrical_conductivity", 1e-15, 60, "S/m"),
    _of("thermal_conductivity", 0.04, 1.0, "W/(m K)"),
    _of("isothermal_compressibility", 3e-11, 5e-9, "1/Pa"),
    _of("thermal_expansion", 2e-5, 3e-3, "1/K"),
    _of("vapor_pressure", 1e-15, 5e6, "Pa"),
    _of("melting_temperature", 130, 750, "K"),
    _of("glass_temperature", 100, 450, "K"),
    _of("decomposition_temperature", 280, 900, "K"),
    _of("fusion_enthalpy", 100, 3e5, "J/mol"),
    # Ice takes 334 J/g, and paraffins 250.
    Range(
        "range.fusion_enthalpy.per_gram", "fusion_enthalpy", 0, 350, "J/g", column="value_per_gram"
    ),
    _of("vaporization_enthalpy", 2e4, 4e5, "J/mol"),
    _of("activity_coefficient", 1e-5, 1e7, ""),
    _of("solvation_enthalpy", -2e5, 5e4, "J/mol"),
)


def _of_mixture(name: str, low: float, high: float) -> Range:
    unit = MIXTURE_PROPERTIES[name].unit
    return Range(f"range.mixture.{name}", name, low, high, "" if unit == "1" else unit)


# A series may end at a pure solvent or a compressed gas, so these are wider than a liquid's.
MIXTURE_RANGES = (
    Range("range.mixture.temperature", None, 120, 1000, "K", column="temperature_k"),
    Range("range.mixture.pressure", None, 0, 2000, "MPa", column="pressure_mpa"),
    _of_mixture("density", 400, 3200),
    _of_mixture("molar_volume", 1e-5, 3e-3),
    _of_mixture("heat_capacity", 30, 6000),
    _of_mixture("volumetric_heat_capacity", 8e5, 5e6),
    _of_mixture("viscosity", 5e-5, 1e7),
    _of_mixture("kinematic_viscosity", 5e-8, 1e4),
    _of_mixture("speed_of_sound", 500, 4000),
    _of_mixture("surface_tension", 0.002, 0.120),
    _of_mixture("interfacial_tension", 0, 0.080),
    _of_mixture("refractive_index", 1.2, 2.2),
    _of_mixture("electrical_conductivity", 0, 80),
    _of_mixture("molar_conductivity", 0, 0.15),
    _of_mixture("thermal_conductivity", 0.04, 1.0),
    _of_mixture("thermal_diffusivity", 2e-8, 5e-7),
    _of_mixture("diffusion_coefficient", 1e-15, 2e-8),
    _of_mixture("tracer_diffusion_coefficient", 1e-15, 2e-8),
    _of_mixture("isothermal_compressibility", 3e-11, 1e-8),
    _of_mixture("thermal_expansion", -3e-4, 5e-3),
    _of_mixture("excess_volume", -2.5e-5, 1e-5),
    _of_mixture("excess_enthalpy", -3e4, 1.5e4),
    _of_mixture("solution_enthalpy", -2e5, 2e5),
    _of_mixture("partial_molar_enthalpy", -2e5, 2e5),
    _of_mixture("apparent_molar_volume", -1e-4, 3e-3),
    _of_mixture("apparent_molar_heat_capacity", -1e3, 1e4),
    _of_mixture("activity", 0, 100),
    _of_mixture("activity_coefficient", 1e-5, 1e7),
    _of_mixture("mean_ionic_activity_coefficient", 1e-4, 1e3),
    _of_mixture("osmotic_coefficient", 0.01, 8),
    _of_mixture("henry_constant", 1, 1e11),
    *(_of_mixture(name, 0, 1) for name, basis in BASES.items() if basis.is_fraction),
    *(_of_mixture(name, 0, 1e7) for name, basis in BASES.items() if basis.is_ratio),
    _of_mixture("amount_per_mass", 0, 500),
    _of_mixture("molarity", 0, 6e4),
    _of_mixture("mass_concentration", 0, 3200),
)
