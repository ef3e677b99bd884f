"""Conventional solvents and fluids, to set beside a task's shortlist."""

import math
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import pandas as pd

from ildb.analysis.screen.cells import Ask
from ildb.analysis.screen.recipes import VOLATILITY
from ildb.chemistry import solute_properties
from ildb.chemistry.components import CARBON_DIOXIDE, WATER
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA

_ETHANOL = "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
_GLYCOL, _GLYCOL_CAS, _GLYCOL_G_MOL = "LYCAIKOWRPUZTN-UHFFFAOYSA-N", "107-21-1", 62.068
# a and b of ln y = a + b / T, where y is an activity coefficient or a Henry constant in MPa.
_IN_SULFOLANE = {
    ("activity_coefficient", "UHOVQNZJYSORNB-UHFFFAOYSA-N"): (0.5599, 93.27),  # benzene
    ("activity_coefficient", "YXFVVABEGXRONW-UHFFFAOYSA-N"): (0.4784, 253.30),  # toluene
    ("activity_coefficient", "YNQLUTRBYVCPMQ-UHFFFAOYSA-N"): (0.4038, 388.55),  # ethylbenzene
    ("activity_coefficient", "IMNFDUFMRHMDMM-UHFFFAOYSA-N"): (-0.1897, 1428.22),  # heptane
    ("activity_coefficient", "TVMXDCGIABBOFY-UHFFFAOYSA-N"): (-0.3659, 1584.91),  # octane
    ("gas_solubility", CARBON_DIOXIDE): (6.9406, -1424.47),
}


class Yardstick(NamedTuple):
    name: str
    molar_mass: float
    value: Callable[[Ask, float], float | None]
    """In SI, for an Ask whose solutes are InChIKeys and for its temperature; None if unknown."""
    source: str

    def look_up(self, rows: pd.DataFrame, ask: Ask) -> pd.DataFrame:
        kelvin = ask.state.temperature_k if ask.state else math.nan
        is_ambient = not ask.state or (ask.state.pressure_mpa or 0) <= 0.11
        is_covered = not ask.portions and (is_ambient or ask.property == "gas_solubility")
        value = self.value(ask, kelvin) if is_covered else None
        ends = {"value": math.nan if value is None else value, "lower": math.nan, "upper": math.nan}
        return pd.DataFrame(ends, rows.index).assign(kind="evaluated", in_domain=True, note=None)


def _sulfolane(ask: Ask, kelvin: float) -> float | None:
    if ask.property == "melting_temperature":
        return 300.45
    if not ask.state or not 300 <= kelvin <= 380:
        return None
    if ask.property == "density":
        return 1592.6 - 1.0831 * kelvin
    if ask.property == "viscosity":
        return math.exp(-12.1043 + 2283.0 / kelvin)
    if (key := (ask.property, "".join(ask.solutes))) not in _IN_SULFOLANE:
        return None
    a, b = _IN_SULFOLANE[key]
    if ask.property == "activity_coefficient":
        return math.exp(a + b / kelvin)
    mpa = ask.state.pressure_mpa or AMBIENT_PRESSURE_MPA
    return mpa / math.exp(a + b / kelvin + 0.0323 * mpa) if mpa <= 2 else None


def _glycol(ask: Ask, kelvin: float) -> float | None:
    if ask.property == "melting_temperature":
        return 260.15
    if not 260.15 < kelvin < 470:
        return None
    if ask.property == VOLATILITY:
        return _volatility_over_glycol(ask) if 345 <= kelvin <= 372 else None
    if ask.property == "density":
        volume = solute_properties.liquid_molar_volume(_GLYCOL, kelvin)
        return _GLYCOL_G_MOL / 1e3 / volume.value if volume else None
    if ask.property == "viscosity":
        viscosity = solute_properties.liquid_viscosity(_GLYCOL, kelvin)
        return viscosity.value if viscosity else None
    if ask.property == "heat_capacity":
        row = import_module("chemicals.heat_capacity").Cp_data_Perry_Table_153_100.loc[_GLYCOL_CAS]
        return float(row.A + row.B * kelvin + row.C * kelvin**2) / 1e3
    if ask.property == "thermal_conductivity":
        row = import_module("chemicals.thermal_conductivity").k_data_Perrys_8E_2_315.loc[
            _GLYCOL_CAS
        ]
        return float(row.C1 + row.C2 * kelvin + row.C3 * kelvin**2)
    return None


def _volatility_over_glycol(ask: Ask) -> float | None:
    """A fit to boiling mixtures at ambient pressure, with a scatter of 5 %."""
    if ask.solutes != (_ETHANOL, WATER) or ask.loading is None:
        return None
    z = ask.loading.first
    x = ask.loading.mole_fraction(_GLYCOL_G_MOL, 46.069, 18.015)
    if z < 0.3 or x > 0.56:
        return None
    return math.exp(1.8226 - 2.488 * z + 0.4574 * z**2 + x * (1.9349 * z - 0.1017 - 0.129 * x))


def _carbonate_electrolyte(ask: Ask, kelvin: float) -> float | None:
    if ask.property != "electrical_conductivity" or not 293 <= kelvin <= 333:
        return None
    return float(0.9 * (1.4 / 0.9) ** ((kelvin - 298.15) / 30))


SULFOLANE = Yardstick(
    "sulfolane",
    120.17,
    _sulfolane,
    "fits to doi:10.1021/je700139p (solutes, 333 to 373 K) and doi:10.1016/j.jct.2015.01.001",
)
GLYCOL = Yardstick(
    "ethylene glycol",
    _GLYCOL_G_MOL,
    _glycol,
    "Perry's Handbook, and for volatility a fit to doi:10.1021/je2008704",
)
CARBONATE_ELECTROLYTE = Yardstick(
    "1 M LiTFSI in EC/DMC",
    math.nan,
    _carbonate_electrolyte,
    "Handbook of Battery Materials, Table 17.17",
)
