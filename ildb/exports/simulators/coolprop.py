"""A fluid for CoolProp's backend of incompressible liquids."""

import json

from ildb.exports.simulators.fluid import Fluid, Written
from ildb.exports.simulators.refits import Refit, polynomial

FILE = "coolprop.json"
_UNUSED = ("saturation_pressure", "T_freeze", "mass2input", "mole2input", "volume2input")


def write(fluid: Fluid) -> Written:
    low, high = fluid.range_k
    middle = round((low + high) / 2)
    per_kg = fluid.curve("heat_capacity").times(1 / fluid.kg_mol)
    fits = {
        "density": polynomial(fluid.curve("density"), 5, middle),
        "specific_heat": polynomial(per_kg, 5, middle),
        "viscosity": polynomial(fluid.curve("viscosity"), 7, middle, in_ln=True),
        "conductivity": polynomial(fluid.curve("thermal_conductivity"), 5, middle),
    }
    entry = {
        "name": fluid.identifier,
        "description": fluid.label,
        "reference": "ildb; README.md beside this file has the sources",
        **{"xid": "pure", "xmin": 0.0, "xmax": 1.0, "xbase": 0.0},
        **{"Tmin": low, "Tmax": high, "TminPsat": high, "Tbase": float(middle)},
        **{name: _equation(fit) for name, fit in fits.items()},
        **{name: {"type": "notdefined", "coeffs": "null"} for name in _UNUSED},
    }
    advice = f"""It needs CoolProp 8.1 or later, and holds the pure liquid only.

```python
from pathlib import Path
import CoolProp.CoolProp as CP

CP.add_fluids_as_JSON("INCOMP", Path("{FILE}").read_text())
CP.PropsSI("D", "T", {middle}, "P", 101325, "INCOMP::{fluid.identifier}")
```"""
    return Written({FILE: json.dumps([entry], indent=1)}, list(fits.values()), advice)


def _equation(fit: Refit) -> dict[str, object]:
    kind = "exppolynomial" if fit.property == "viscosity" else "polynomial"
    return {"type": kind, "coeffs": [[number] for number in fit.coefficients]}
