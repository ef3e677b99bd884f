"""A solvent or an inert gas that is held far more strongly than any ionic liquid could."""

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.components import Component
from ildb.chemistry.formulas import atoms_in
from ildb.chemistry.molecules import has_metal, pattern, read_structure
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.pure_values import PureValues
from ildb.quality.rules.base import AutomaticRule, Remarks

# Water reaches 2.5 in the most hygroscopic chlorides.
MOST_OSMOTIC = 2.7
# Fluorinated gases reach 0.3.
LEAST_COEFFICIENT_OF_A_GAS = 0.05
_DOUBT_OF_A_PRESSURE = 0.15
# Below this the handbooks extrapolate, and may be off by half.
_LEAST_SATURATION_PA = 1e3
_LEAST_WRONG = 3
# An acid may give its proton to the anion.
_ACID = "[OH][C,S,P,N]=O"


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(["vle", "osmotic_coefficient", "gas_solubility"], only_binary=True):
        if not _is_judged(curve):
            continue
        excess = _excess(curve, context.pure)
        if (excess > 0).sum() < min(_LEAST_WRONG, max(len(excess), 1)):
            continue
        if curve.quantity == "gas_solubility":
            times = np.exp(np.median(excess)) / LEAST_COEFFICIENT_OF_A_GAS
            message = f"it takes up {times:.2g} times as much of an inert gas as by Raoult's law"
        else:
            message = (
                "its solvent is less volatile than so little salt could make it: the osmotic "
                f"coefficient would be over {MOST_OSMOTIC}"
            )
        yield curve.where, message


def _is_judged(curve: Curve) -> bool:
    salt, other = curve.components
    if other.kind != "molecule" or has_metal(read_structure(salt.smiles)):
        return False
    if curve.quantity == "gas_solubility":
        return _is_inert(other)
    return not read_structure(other.smiles).HasSubstructMatch(pattern(_ACID))


def _is_inert(gas: Component) -> bool:
    elements = {*(atoms_in(gas.formula) or ())}
    return "C" in elements and elements <= {"C", "H", "F", "Cl"}


def _excess(curve: Curve, pure: PureValues) -> Floats:
    """For the rows that can be judged, how far they are past the bound."""
    salt, share = curve.mole.T
    if curve.quantity == "osmotic_coefficient":
        excess = curve.value - MOST_OSMOTIC
    elif curve.quantity == "gas_solubility":
        excess = np.log(LEAST_COEFFICIENT_OF_A_GAS * share) - _ln_activity(curve, pure)
    else:
        least = -MOST_OSMOTIC * curve.components[0].n_ions * salt / share - _DOUBT_OF_A_PRESSURE
        excess = least - _ln_activity(curve, pure)
    return np.asarray(excess[curve.is_usable & np.isfinite(excess)])


def _ln_activity(curve: Curve, pure: PureValues) -> Floats:
    saturation = pure.at(curve.components[1], "vapor_pressure", curve.temperature).value
    saturation[saturation < _LEAST_SATURATION_PA] = np.nan
    return np.asarray(np.log(1e6 * curve.pressure / saturation))


RULE = AutomaticRule(
    "mixture.low_volatility",
    "error",
    f"In {_LEAST_WRONG} rows of a binary, a solvent other than an acid has an osmotic coefficient "
    f"over {MOST_OSMOTIC}, or a gaseous hydrocarbon or halocarbon an activity coefficient under "
    f"{LEAST_COEFFICIENT_OF_A_GAS}. Salts with a metal are excused.",
    _find,
)
