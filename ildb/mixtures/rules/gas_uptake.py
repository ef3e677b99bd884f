"""A liquid that takes up far more or less gas than physical solvents do, and has no reason to."""

import numpy as np
from rdkit import Chem

from ildb.chemistry.components import CARBON_DIOXIDE
from ildb.chemistry.molecules import has_metal
from ildb.mixtures.basic_sites import basic_site
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.diagnosis import likely_cause, with_cause
from ildb.quality.rules.base import AutomaticRule, Remarks

# Physical solvents take up about the same per kg (Carvalho and Coutinho, doi:10.1021/jz100009c).
_MOL_PER_KG_MPA, _ENTHALPY_K = 0.75, 1550.0
_MOST, _LEAST = 4.0, 1 / 6
_LINEAR_TO_MPA = 5.0
# They dissolve a tenth as well as CO2, or less, unless a metal binds them.
_PERMANENT_GASES = ("H2", "He", "Ar", "N2", "O2", "CO", "CH4")
_MOST_OF_A_PERMANENT_GAS = 0.3


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(["gas_solubility"], only_binary=True):
        liquid, gas = curve.components
        if gas.component_id != CARBON_DIOXIDE:
            continue
        ratio = _uptake(curve)
        if ratio < _LEAST or (ratio > _MOST and not basic_site(liquid.smiles)):
            message = f"it takes up {ratio:.2g} times as much CO2 as a physical solvent"
            message += ", and has no basic site to bind it" * (ratio > 1)
            cause = likely_cause(curve, _misfit, abs(np.log(ratio)), np.log(1.6))
            yield curve.where, with_cause(message, cause)


def _uptake(curve: Curve) -> float:
    rows = curve.is_usable & (curve.pressure > 0) & (curve.pressure <= _LINEAR_TO_MPA)
    rows &= curve.mole[:, 1] > 0
    usual = _MOL_PER_KG_MPA * np.exp(_ENTHALPY_K * (1 / curve.temperature - 1 / 298.15))
    molality = curve.mole[:, 1] / curve.mole[:, 0] / curve.molar_masses[0]
    ratios = molality / curve.pressure / usual
    return float(np.median(ratios[rows])) if rows.any() else np.nan


def _misfit(curve: Curve) -> float:
    return float(abs(np.log(_uptake(curve))))


def _find_permanent(context: MixtureContext) -> Remarks:
    for curve in context.curves(["gas_solubility", "henry_constant"], only_binary=True):
        liquid, gas = curve.components
        if gas.formula not in _PERMANENT_GASES or has_metal(
            Chem.MolFromSmiles(liquid.smiles, sanitize=False)
        ):
            continue
        is_henry = curve.quantity == "henry_constant"
        per_mpa = (
            1e6 / curve.value if is_henry else curve.mole[:, 1] / curve.mole[:, 0] / curve.pressure
        )
        per_mpa = per_mpa[curve.is_usable & np.isfinite(per_mpa)] / curve.molar_masses[0]
        if len(per_mpa) and (uptake := np.median(per_mpa)) > _MOST_OF_A_PERMANENT_GAS:
            yield (
                curve.where,
                f"it takes up {uptake:.2g} mol/(kg MPa) of {gas.formula}, as if that were CO2",
            )


def _find_bound(context: MixtureContext) -> Remarks:
    for curve in context.curves(["henry_constant"], only_binary=True):
        liquid, gas = curve.components
        if gas.component_id == CARBON_DIOXIDE and (site := basic_site(liquid.smiles)):
            yield curve.where, f"with {site}, it may bind CO2, and then Henry's law does not hold"


RULE = AutomaticRule(
    "mixture.carbon_dioxide_level",
    "error",
    f"A liquid takes up under a sixth of the CO2 per kg that is usual, or over {_MOST:g} times as "
    "much without a carboxylate, amine, azolide or other basic site.",
    _find,
)
PERMANENT_GAS = AutomaticRule(
    "mixture.permanent_gas_level",
    "error",
    f"A liquid with no metal takes up over {_MOST_OF_A_PERMANENT_GAS} mol/(kg MPa) of H2, He, "
    "Ar, N2, O2, CO or CH4.",
    _find_permanent,
)
BOUND_CHEMICALLY = AutomaticRule(
    "mixture.bound_chemically",
    "warning",
    "A Henry constant is given for CO2 in a liquid with a basic site.",
    _find_bound,
)
