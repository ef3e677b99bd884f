"""How far a value may lie from the expected one: by the uncertainties of both."""

import numpy as np
import pandas as pd

from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.consensus.typical import TYPICAL

# At 95 %, as a share of the value, or in SI where differences are naturally absolute. Each is about
# the median of ThermoML's accepted series; it has no decomposition temperatures.
USUAL = {
    **{"density": 0.002, "speed_of_sound": 0.002, "refractive_index": 0.0005},
    **{"viscosity": 0.05, "kinematic_viscosity": 0.05, "electrical_conductivity": 0.03},
    **{"heat_capacity": 0.02, "surface_tension": 0.017, "thermal_conductivity": 0.06},
    **{"thermal_expansion": 0.025, "isothermal_compressibility": 0.05, "vapor_pressure": 0.6},
    **{"fusion_enthalpy": 0.035, "vaporization_enthalpy": 0.02, "activity_coefficient": 0.07},
    **{"melting_temperature": 1.0, "glass_temperature": 2.0, "decomposition_temperature": 10.0},
    **{"solvation_enthalpy": 900.0, "excess_volume": 5e-8, "excess_enthalpy": 20.0},
}
_OTHERWISE = 0.05


def is_absolute(rows: pd.DataFrame) -> pd.Series:
    names = [name for name, item in ANY_PROPERTY.items() if item.error_scale == "absolute"]
    return rows["property"].isin(names)


def on_its_scale(rows: pd.DataFrame) -> pd.Series:
    """Each value's uncertainty in ln or in SI; the usual one where it states none."""
    size = rows["value"].abs().where(rows["value"] != 0)
    stated = rows["uncertainty"].where(rows["uncertainty"] > 0) / size.mask(is_absolute(rows), 1.0)
    usual = rows["property"].map(USUAL).astype(float)
    return stated.fillna(usual).fillna((_OTHERWISE * size).where(is_absolute(rows), _OTHERWISE))


def allowed(rows: pd.DataFrame, own: pd.Series, low: pd.Series, high: pd.Series) -> pd.DataFrame:
    """`lower` and `upper` about `expected`, whose own 95 % interval is from `low` to `high`.

    The two uncertainties add in quadrature. With no interval, twice the scatter between
    laboratories stands in for it.
    """
    expected, absolute = rows["expected"], is_absolute(rows)
    bare = 2 * rows["property"].map({name: x.scatter for name, x in TYPICAL.items()}).astype(float)
    ends = {}
    with np.errstate(all="ignore"):
        for name, sign, end in (("lower", -1, low), ("upper", 1, high)):
            gap = (end - expected).where(absolute, np.log(end / expected))
            half = sign * np.hypot(gap.fillna(bare).fillna(0), own)
            ends[name] = (expected + half).where(absolute, expected * np.exp(half))
    return pd.DataFrame(ends)


def within(rows: pd.DataFrame, half: pd.Series) -> pd.DataFrame:
    """The same, where `half` already holds both uncertainties."""
    return allowed(rows, half, rows["expected"], rows["expected"])
