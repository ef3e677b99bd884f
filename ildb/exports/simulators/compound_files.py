"""A compound for DWSIM and for ChemSep, which share their equations' numbers."""

import json
from typing import Any

from lxml import etree

from ildb.exports.simulators.fluid import VAPOR_PRESSURE, VAPORIZATION_J_MOL, Fluid, Written
from ildb.exports.simulators.refits import Refit, dippr_101, polynomial

DWSIM_FILE, CHEMSEP_FILE = "dwsim.json", "chemsep.xml"
NOT_LOADED = "**{} itself has not loaded this file.** Only its equations have been checked."

_VAPORIZATION = Refit("vaporization_enthalpy", "DIPPR 100", [VAPORIZATION_J_MOL * 1e3], 0.0)
# For each curve: DWSIM's equation, constants and limits; ChemSep's element and its unit.
_FIELDS = {
    "density": (
        "LiquidDensity",
        "Liquid_Density_Const",
        "Liquid_Density",
        "LiquidDensity",
        "kmol/m3",
    ),
    "heat_capacity": (
        *("LiquidHeatCapacity", "Liquid_Heat_Capacity_Const", "Liquid_Heat_Capacity"),
        *("LiquidHeatCapacityCp", "J/kmol/K"),
    ),
    "ideal_gas": (
        *("IdealgasCp", "Ideal_Gas_Heat_Capacity_Const", None),
        *("IdealGasHeatCapacityCp", "J/kmol/K"),
    ),
    "viscosity": ("LiquidViscosity", "Liquid_Viscosity_Const", None, "LiquidViscosity", "Pa.s"),
    "thermal_conductivity": (
        *("LiquidThermalConductivity", "Liquid_Thermal_Conductivity_Const"),
        *("Liquid_Thermal_Conductivity", "LiquidThermalConductivity", "W/m/K"),
    ),
    "surface_tension": (
        *("SurfaceTension", "Surface_Tension_Const", "Surface_Tension"),
        *("SurfaceTension", "N/m"),
    ),
    "vapor_pressure": ("VaporPressure", "Vapor_Pressure_Constant", None, "VaporPressure", "Pa"),
    "vaporization": ("VaporizationEnthalpy", "HVap", None, "HeatOfVaporization", "J/kmol"),
}


def write_dwsim(fluid: Fluid) -> Written:
    liquid, constants, (low, high) = fluid.liquid, fluid.constants, fluid.range_k
    entry: dict[str, Any] = {
        "Name": fluid.identifier,
        "ID": _index(fluid),
        "CAS_Number": _dummy_cas(fluid),
        "Formula": liquid.formula,
        "SMILES": liquid.smiles,
        "Elements": dict(liquid.atoms),
        "OriginalDB": "User",
        "CurrentDB": "User",
        "Comments": "Written by ildb; README.md beside this file has its sources and limits.",
        # DWSIM skips a salt's own equations.
        "IsSalt": False,
        "IsIon": False,
        "Molar_Weight": round(liquid.molar_mass, 4),
        "Critical_Temperature": round(constants.critical_k, 1),
        "Critical_Pressure": round(constants.critical_pa, -2),
        "Critical_Volume": round(constants.critical_m3_mol * 1e3, 4),
        "Critical_Compressibility": round(fluid.compressibility, 4),
        "Z_Rackett": round(fluid.compressibility, 4),
        "Acentric_Factor": round(constants.acentric, 4),
        "Normal_Boiling_Point": round(constants.boiling_k, 1),
        "TemperatureOfFusion": fluid.melting_k or 0.0,
        "IG_Enthalpy_of_Formation_25C": 0.0,
        **{"Vapor_Pressure_TMIN": low, "Vapor_Pressure_TMAX": high},
        **{"HVap_TMIN": low, "HVap_TMAX": high},
    }
    fits = _refits(fluid, 1.0)
    for name, fit in _with_stand_ins(fits).items():
        equation, letters, limits, *_ = _FIELDS[name]
        entry[f"{equation}Equation"] = _number(fit)
        entry |= {f"{letters}_{letter}": number for letter, number in fit.lettered().items()}
        entry |= {f"{limits}_Tmin": low, f"{limits}_Tmax": high} if limits else {}
    advice = (
        f"{NOT_LOADED.format('DWSIM')} Put it in the folder `addcomps`, or import it as a JSON "
        "compound. Choose NRTL or Raoult's law. By default DWSIM takes enthalpies from Lee-Kesler "
        "and mixes viscosities linearly: choose the experimental liquid data, and logarithmic "
        "mixing. Its CAS number is a dummy."
    )
    return Written({DWSIM_FILE: json.dumps(entry, indent=1)}, fits, advice)


def write_chemsep(fluid: Fluid) -> Written:
    liquid, constants = fluid.liquid, fluid.constants
    scalars = {
        "LibraryIndex": ("_", _index(fluid)),
        "CompoundID": ("_", fluid.identifier),
        "StructureFormula": ("_", liquid.formula),
        "CAS": ("_", _dummy_cas(fluid)),
        "Smiles": ("_", liquid.smiles),
        "MolecularWeight": ("kg/kmol", round(liquid.molar_mass, 4)),
        "CriticalTemperature": ("K", round(constants.critical_k, 1)),
        "CriticalPressure": ("Pa", round(constants.critical_pa, -2)),
        "CriticalVolume": ("m3/kmol", round(constants.critical_m3_mol * 1e3, 4)),
        "CriticalCompressibility": ("_", round(fluid.compressibility, 4)),
        "AcentricityFactor": ("_", round(constants.acentric, 4)),
        "NormalBoilingPointTemperature": ("K", round(constants.boiling_k, 1)),
        "NormalMeltingPointTemperature": ("K", fluid.melting_k),
        "HeatOfFormation": ("J/kmol", 0.0),
    }
    root = etree.Element("compounds")
    compound = etree.SubElement(root, "compound")
    for tag, (unit, value) in scalars.items():
        if value is not None:
            etree.SubElement(compound, tag, name=tag, units=unit, value=str(value))
    fits = _refits(fluid, 1 / liquid.molar_mass)
    for name, fit in _with_stand_ins(fits).items():
        *_, tag, unit = _FIELDS[name]
        curve = etree.SubElement(compound, tag, name=tag, units=unit)
        for part, number in {"eqno": _number(fit), **fit.lettered()}.items():
            etree.SubElement(curve, part, value=str(number))
        for part, kelvin in zip(("Tmin", "Tmax"), fluid.range_k, strict=True):
            etree.SubElement(curve, part, units="K", value=str(kelvin))
    text = etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True).decode()
    advice = (
        f"{NOT_LOADED.format('ChemSep')} Open it in the PCD manager, and choose an activity "
        "model with the compound's own vapour pressure. Its CAS number is a dummy."
    )
    return Written({CHEMSEP_FILE: text}, fits, advice)


def _refits(fluid: Fluid, density_factor: float) -> list[Refit]:
    return [
        polynomial(fluid.curve("density").times(density_factor)),
        polynomial(fluid.curve("heat_capacity").times(1e3)),
        dippr_101(fluid.curve("viscosity")),
        polynomial(fluid.curve("thermal_conductivity")),
        polynomial(fluid.curve("surface_tension")),
    ]


def _with_stand_ins(fits: list[Refit]) -> dict[str, Refit]:
    named = {fit.property: fit for fit in (*fits, VAPOR_PRESSURE)}
    return named | {"ideal_gas": named["heat_capacity"], "vaporization": _VAPORIZATION}


def _number(fit: Refit) -> str:
    return fit.equation.removeprefix("DIPPR ")


def _index(fluid: Fluid) -> int:
    """Above those of the programs' own compounds."""
    return 100_000 + int(fluid.liquid.liquid_id[3:], 16) % 900_000


def _dummy_cas(fluid: Fluid) -> str:
    """Both programs key on one. No real number starts with a zero."""
    return f"0{_index(fluid)}-00-0"
