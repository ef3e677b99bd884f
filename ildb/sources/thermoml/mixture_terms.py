"""ThermoML's words for what is measured and set in mixtures, which ILThermo mostly shares."""

from collections.abc import Iterable
from typing import NamedTuple

from ildb.chemistry.mixture_properties import MEASURED_TEMPERATURES, SHARED_WITH_PURE
from ildb.sources.records import Conversion, Phase
from ildb.sources.thermoml import terms

AIR = "Air at 1 atmosphere"
WITHIN_SOLVENT = "Solvent: "
OFF_THE_SODIUM_LINE = "refractive index off the sodium line"
TOO_MANY_COMPONENTS = "a mixture of more than three compounds"
UNKNOWN_CONDITION = "a condition that is not understood: "

_PLAIN, _KILO = Conversion(), Conversion(scale=1e3)
_TO_THE_OTHER = "ratio of component to other component of binary solvent"


class Term(NamedTuple):
    quantity: str
    conversion: Conversion = _PLAIN


AMOUNTS = {
    "Mole fraction": Term("mole_fraction"),
    "Mass fraction": Term("mass_fraction"),
    "Volume fraction": Term("volume_fraction"),
    "Molality, mol/kg": Term("molality"),
    "Ratio of amount of solute to mass of solution, mol/kg": Term("amount_per_mass"),
    "Amount per mass of solution, mol/kg": Term("amount_per_mass"),
    "Ratio of amount of component to mass of solvent, mol/kg": Term("amount_per_mass"),
    "Amount concentration (molarity), mol/dm3": Term("molarity", _KILO),
    "Mass concentration, kg/m3": Term("mass_concentration"),
    "Ratio of mass of solute to volume of solution, kg/m3": Term("mass_concentration"),
    "Ratio of component mass to volume of solvent, kg/m3": Term("mass_concentration"),
    "Amount ratio of solute to solvent": Term("mole_ratio"),
    "Mass ratio of solute to solvent": Term("mass_ratio"),
    "Volume ratio of solute to solvent": Term("volume_ratio"),
    f"Amount {_TO_THE_OTHER}": Term("mole_ratio"),
    f"Mass {_TO_THE_OTHER}": Term("mass_ratio"),
    f"Volume {_TO_THE_OTHER}": Term("volume_ratio"),
}
CONDITIONS = AMOUNTS | {
    "Temperature, K": Term("temperature"),
    "Pressure, kPa": Term("pressure", _KILO),
    "Partial pressure, kPa": Term("pressure", _KILO),
}
RESULTS = {
    **{
        title: Term(name, conversion)
        for title, (name, conversion) in terms.QUANTITIES.items()
        if name in SHARED_WITH_PURE
    },
    **AMOUNTS,
    "Molar volume, m3/mol": Term("molar_volume"),
    "Amount density, mol/m3": Term("molar_volume", Conversion(reciprocal=True)),
    "Heat capacity at constant pressure per volume, J/K/m3": Term("volumetric_heat_capacity"),
    "Heat capacity at saturation pressure per volume, J/K/m3": Term("volumetric_heat_capacity"),
    "Molar conductivity, S*m2/mol": Term("molar_conductivity"),
    "Excess molar volume, m3/mol": Term("excess_volume"),
    "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": Term("excess_enthalpy", _KILO),
    "Molar enthalpy of solution, kJ/mol": Term("solution_enthalpy", _KILO),
    "Partial molar enthalpy, kJ/mol": Term("partial_molar_enthalpy", _KILO),
    "Apparent molar volume, m3/mol": Term("apparent_molar_volume"),
    "Apparent molar heat capacity, J/K/mol": Term("apparent_molar_heat_capacity"),
    "Binary diffusion coefficient, m2/s": Term("diffusion_coefficient"),
    "Tracer diffusion coefficient, m2/s": Term("tracer_diffusion_coefficient"),
    "Thermal diffusivity, m2/s": Term("thermal_diffusivity"),
    "Interfacial tension, N/m": Term("interfacial_tension"),
    "(Relative) activity": Term("activity"),
    "Osmotic coefficient": Term("osmotic_coefficient"),
    "Mean ionic activity coefficient": Term("mean_ionic_activity_coefficient"),
    "Henry's Law constant (mole fraction scale), kPa": Term("henry_constant", _KILO),
    "Henry's Law constant (molality scale), kPa*kg/mol": Term("molal_henry_constant", _KILO),
    "Partial pressure, kPa": Term("partial_pressure", _KILO),
    "Vapor or sublimation pressure, kPa": Term("bubble_pressure", _KILO),
    "Boiling temperature at pressure P, K": Term("bubble_temperature"),
    "Liquid-liquid equilibrium temperature, K": Term("liquid_liquid_temperature"),
    "Solid-liquid equilibrium temperature, K": Term("solid_liquid_temperature"),
}


def phase_named(name: str, component: int | None = None) -> Phase:
    lowered = name.lower()
    if lowered.startswith(("gas", "ideal gas", "fluid")):
        return Phase("gas", name, component)
    is_liquid = lowered.startswith(("liquid", "metastable liquid", "solution"))
    return Phase("liquid" if is_liquid and "crystal" not in lowered else "solid", name, component)


def phases_of(listed: Iterable[Phase], used: Iterable[str]) -> list[Phase]:
    """Those that a block lists, and a gas or liquid that only its columns name."""
    phases = [phase for phase in listed if phase.name != AIR]
    if phases and all(phase.state == "solid" for phase in phases):
        return phases
    for phase in (phase_named(name) for name in used if name and name != AIR):
        is_new = all(other.state != phase.state for other in phases)
        phases += [phase] * (is_new and not (phases and phase.state == "solid"))
    return phases or [Phase()]


def result_named(title: str, phases: tuple[Phase, ...]) -> Term | None:
    """Its phases may show that a title means something else, such as a glass transition."""
    term = RESULTS.get(title)
    states = [phase.state for phase in phases]
    is_glassy = any(phase.name == "Glass" and phase.component is None for phase in phases)
    if term and is_glassy and term.quantity in MEASURED_TEMPERATURES:
        return None
    if term and term.quantity == "bubble_temperature" and "solid" in states and "gas" not in states:
        return None
    if term and term.quantity == "bubble_pressure" and "gas" not in states and states[1:]:
        return term._replace(quantity="liquid_liquid_pressure") if "solid" not in states else None
    return term


def is_sodium_line(wavelength: float | None) -> bool:
    """ILThermo's header says ångström, but its numbers are often nanometres."""
    low, high = terms.SODIUM_LINE_NM
    return wavelength is not None and any(low <= wavelength / unit <= high for unit in (1, 10))
