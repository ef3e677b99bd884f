"""Python modules for thermo and IDAES: fixed code, with the numbers as one literal above it."""

from importlib.resources import files
from pprint import pformat
from typing import Any

from ildb.chemistry.solute_properties import cas_number
from ildb.errors import InputError
from ildb.exports.simulators.fluid import VAPOR_PRESSURE, Fluid, Written
from ildb.exports.simulators.refits import dippr_101, polynomial

THERMO_FILE, IDAES_FILE = "ildb_thermo.py", "ildb_idaes.py"


def write_thermo(fluid: Fluid) -> Written:
    density = fluid.curve("density")
    fits = {
        "VolumeLiquid": polynomial(density._replace(values=fluid.kg_mol / density.values)),
        "HeatCapacityLiquid": polynomial(fluid.curve("heat_capacity")),
        "ViscosityLiquid": dippr_101(fluid.curve("viscosity")),
        "ThermalConductivityLiquid": polynomial(fluid.curve("thermal_conductivity")),
        "SurfaceTension": polynomial(fluid.curve("surface_tension")),
    }
    curves = fits | {"HeatCapacityGas": fits["HeatCapacityLiquid"], "VaporPressure": VAPOR_PRESSURE}
    numbers = [cas_number(item.component_id) for item in fluid.partners.components]
    if None in numbers:
        name = fluid.partners.names[numbers.index(None)]
        raise InputError(
            f"thermo has no properties of {name}; leave it out, or choose another --to"
        )
    data = _common(fluid) | {
        "others": dict(zip(fluid.partners.names, numbers, strict=True)),
        "curves": {
            name: (fit.equation.replace(" ", ""), fit.lettered()) for name, fit in curves.items()
        },
    }
    feed = [round(1 - 0.01 * len(numbers), 2)] + [0.01] * len(numbers)
    advice = f"""The salt is the first component. The others' own properties come from thermo's \
tables, and the vapour is an ideal gas.

```python
import {THERMO_FILE.removesuffix(".py")} as salt

state = salt.flasher.flash(T={sum(fluid.range_k) / 2:g}, P=101325, zs={feed})
state.liquid0.zs, state.liquid0.rho_mass(), state.liquid0.mu()
```

`constants` and `correlations` there serve a model of your own."""
    return Written({THERMO_FILE: _module("thermo", data)}, list(fits.values()), advice)


def write_idaes(fluid: Fluid) -> Written:
    fits = {
        "density": polynomial(fluid.curve("density").times(1 / fluid.liquid.molar_mass), 4),
        "heat_capacity": polynomial(fluid.curve("heat_capacity").times(1e3)),
        "viscosity": dippr_101(fluid.curve("viscosity")),
        "thermal_conductivity": polynomial(fluid.curve("thermal_conductivity")),
    }
    data = _common(fluid) | {name: fit.padded() for name, fit in fits.items()}
    advice = f"""`configuration` is a package for the pure liquid, and `component` its entry for a \
package of your own. The modular framework has no NRTL, so any binary parameters are only listed.

```python
from idaes.models.properties.modular_properties import GenericParameterBlock
from {IDAES_FILE.removesuffix(".py")} import configuration

properties = GenericParameterBlock(**configuration)
```"""
    return Written({IDAES_FILE: _module("idaes", data)}, list(fits.values()), advice)


def _common(fluid: Fluid) -> dict[str, Any]:
    constants, partners = fluid.constants, fluid.partners
    return {
        "name": fluid.identifier,
        "smiles": fluid.liquid.smiles,
        "atoms": dict(fluid.liquid.atoms),
        "g_mol": round(fluid.liquid.molar_mass, 4),
        "critical_k": round(constants.critical_k, 1),
        "critical_pa": round(constants.critical_pa, -2),
        "critical_m3_mol": round(constants.critical_m3_mol, 7),
        "acentric": round(constants.acentric, 4),
        "range_k": fluid.range_k,
        "nrtl": {(pair.first, pair.second): pair.constants for pair in partners.pairs},
        "henry": {gas.place: gas.refit.padded(3) for gas in partners.gases},
    }


def _module(name: str, data: dict[str, Any]) -> str:
    template = files(__package__).joinpath(f"{name}.template").read_text(encoding="utf-8")
    return template.replace("DATA = {}", f"DATA = {pformat(data, width=100, sort_dicts=False)}")
