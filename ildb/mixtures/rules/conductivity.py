"""A conductivity that its ions could not carry."""

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.formulas import atoms_in
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.pure_values import PureValues
from ildb.quality.rules.base import AutomaticRule, Remarks

# In S m2 per mole of ions. Hydrochloric acid in water has 0.021 at 298 K, and 0.043 at 373 K.
MOST_PER_MOLE = 0.06
# Below this, the solvent's own impurities may be what conducts.
_LEAST_S_PER_M = 0.02
# At 298.15 K. The best electrolytes in acetonitrile have 7 S/m, and hydroxides in water 30.
MOST_IN_AN_ORGANIC_SOLVENT, MOST_IN_ANY = 10.0, 35.0
_RISE_PER_K = 0.015


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(["electrical_conductivity"]):
        if (molar := _per_mole_of_ions(curve, context.pure)) > MOST_PER_MOLE:
            message = f"it is {molar:.2g} S m2 per mole of ions, which no ions can carry"
            yield curve.where, f"{message}: values in a wrong unit?"
        elif (is_over := curve.is_usable & (curve.value > _most(curve))).any():
            message = (
                f"it reaches {curve.value[is_over].max():.3g} S/m, which no such solution does"
            )
            yield curve.where, f"{message}: values in a wrong unit?"


def _most(curve: Curve) -> Floats | float:
    """In S/m. A second salt or an acid may conduct far better."""
    solvent = curve.components[1]
    if len(curve.components) > 2 or solvent.kind != "molecule":
        return np.inf
    is_organic = "C" in (atoms_in(solvent.formula) or ())
    warmer = np.maximum(curve.temperature - STANDARD_TEMPERATURE_K, 0)
    return (MOST_IN_AN_ORGANIC_SOLVENT if is_organic else MOST_IN_ANY) * (1 + _RISE_PER_K * warmer)


def _per_mole_of_ions(curve: Curve, pure: PureValues) -> float:
    volume = (curve.mole * pure.molar_volumes(curve.components, curve.temperature).value).sum(1)
    ions = curve.mole @ [item.n_ions for item in curve.components]
    rows = curve.is_usable & (ions > 0) & (curve.value > _LEAST_S_PER_M)
    return float(np.median((curve.value * volume / ions)[rows])) if rows.any() else np.nan


RULE = AutomaticRule(
    "mixture.conductivity_level",
    "error",
    f"A series' median conductivity is over {MOST_PER_MOLE} S m2 per mole of ions; or a binary "
    f"reaches {MOST_IN_AN_ORGANIC_SOLVENT:g} S/m in an organic solvent or {MOST_IN_ANY:g} S/m in "
    "another, and more when warm.",
    _find,
)
