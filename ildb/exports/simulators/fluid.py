"""All that the simulators are told of one liquid."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.analysis.predict import predict
from ildb.chemistry.abbreviations import abbreviate
from ildb.chemistry.liquids import Liquid
from ildb.chemistry.properties import GAS_CONSTANT, STANDARD_TEMPERATURE_K
from ildb.errors import InputError
from ildb.exports.simulators.partners import Partners
from ildb.exports.simulators.refits import Curve, Refit
from ildb.home.folder import Home
from ildb.models.valderrama import Constants, pseudo_critical_constants
from ildb.prediction.base import Evidence
from ildb.prediction.decomposition.service import service_limits

CURVES = ("density", "heat_capacity", "viscosity", "thermal_conductivity", "surface_tension")
USUAL_RANGE_K = (280.0, 400.0)

# A stand-in that keeps the salt out of the vapour. It is of the order measured for aprotic salts.
VAPORIZATION_J_MOL = 130e3
VAPOR_PA_AT_298 = 1e-10
_SLOPE_K = VAPORIZATION_J_MOL / GAS_CONSTANT
VAPOR_PRESSURE = Refit(
    "vapor_pressure",
    "DIPPR 101",
    [round(math.log(VAPOR_PA_AT_298) + _SLOPE_K / STANDARD_TEMPERATURE_K, 4), round(-_SLOPE_K, 1)],
    0.0,
)

_N_TEMPERATURES = 241
_NARROWEST_K = 40.0


class Written(NamedTuple):
    """What the writer for one simulator gives."""

    files: dict[str, str]
    refits: list[Refit]
    advice: str


@dataclass(frozen=True)
class Fluid:
    liquid: Liquid
    answers: pd.DataFrame
    """The first rows of `predict` for CURVES across the range, and for the two transitions."""
    constants: Constants
    service_limit_k: float
    partners: Partners = field(default_factory=Partners)

    @property
    def label(self) -> str:
        return abbreviate(self.liquid) or self.liquid.smiles

    @property
    def identifier(self) -> str:
        """Letters, digits and underscores."""
        label = abbreviate(self.liquid) or self.liquid.liquid_id
        return "_".join(re.findall("[A-Za-z0-9]+", label))

    @property
    def kg_mol(self) -> float:
        return self.liquid.molar_mass / 1e3

    @property
    def range_k(self) -> tuple[float, float]:
        kelvin = self.answers["temperature_k"]
        return float(kelvin.min()), float(kelvin.max())

    @property
    def melting_k(self) -> float | None:
        value = self.rows("melting_temperature")["value"].iloc[0]
        return None if math.isnan(value) else round(float(value), 1)

    @property
    def compressibility(self) -> float:
        _, kelvin, pascal, volume, *_ = self.constants
        return pascal * volume / (GAS_CONSTANT * kelvin)

    def rows(self, name: str) -> pd.DataFrame:
        return self.answers[self.answers["property"] == name]

    def curve(self, name: str) -> Curve:
        rows = self.rows(name)
        return Curve(name, rows["temperature_k"].to_numpy(float), rows["value"].to_numpy(float))


def describe_fluid(
    home: Home, liquid: Liquid, evidence: Evidence, range_k: tuple[float, float] | None
) -> Fluid:
    row = pd.DataFrame({"liquid_id": [liquid.liquid_id], "smiles": liquid.smiles})
    limit = float(service_limits(row, evidence)["limit_k"].iloc[0])
    names = ["melting_temperature", "decomposition_temperature"]
    transitions = _best(home, liquid, pd.DataFrame({"property": names}))
    low, high = range_k or _usual_range(transitions.iloc[0], limit)
    constants = pseudo_critical_constants(liquid)
    if not 0 < low <= high - 1 < constants.critical_k - 2:
        raise InputError(
            f"the range must rise by at least 1 K, and end below the pseudo-critical "
            f"{constants.critical_k:.0f} K; it is {low:g} to {high:g} K"
        )
    kelvin = np.linspace(low, high, _N_TEMPERATURES)
    grid = pd.MultiIndex.from_product([CURVES, kelvin], names=["property", "temperature_k"])
    curves = _best(home, liquid, grid.to_frame(index=False))
    if len(gaps := curves[curves["value"].isna()]):
        gap = gaps.iloc[0]
        raise InputError(
            f"there is no {gap['property']} at {gap['temperature_k']:g} K ({gap['note']}); "
            "choose another range with -T"
        )
    return Fluid(liquid, pd.concat([curves, transitions], ignore_index=True), constants, limit)


def _best(home: Home, liquid: Liquid, requests: pd.DataFrame) -> pd.DataFrame:
    return predict(home, requests.assign(liquid=liquid.smiles), best_only=True, strict=True)


def _usual_range(melting: pd.Series, limit_k: float) -> tuple[float, float]:
    low, high = USUAL_RANGE_K
    if melting["kind"] == "evaluated" and melting["value"] > STANDARD_TEMPERATURE_K:
        low = math.ceil(melting["value"])
    return low, max(min(high, math.floor(limit_k)), low + _NARROWEST_K)
