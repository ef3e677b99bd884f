"""A conductivity that its ions could not carry."""

import numpy as np

from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.pure_values import PureValues
from ildb.quality.rules.base import AutomaticRule, Remarks

# In S m2 per mole of ions. Hydrochloric acid in water has 0.021 at 298 K, and 0.043 at 373 K.
MOST_PER_MOLE = 0.06
# Below this, the solvent's own impurities may be what conducts.
_LEAST_S_PER_M = 0.02


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(["electrical_conductivity"]):
        if (molar := _per_mole_of_ions(curve, context.pure)) > MOST_PER_MOLE:
            message = f"it is {molar:.2g} S m2 per mole of ions, which no ions can carry"
            yield curve.where, f"{message}: values in a wrong unit?"


def _per_mole_of_ions(curve: Curve, pure: PureValues) -> float:
    volume = (curve.mole * pure.molar_volumes(curve.components, curve.temperature).value).sum(1)
    ions = curve.mole @ [item.n_ions for item in curve.components]
    rows = curve.is_usable & (ions > 0) & (curve.value > _LEAST_S_PER_M)
    return float(np.median((curve.value * volume / ions)[rows])) if rows.any() else np.nan


RULE = AutomaticRule(
    "mixture.conductivity_level",
    "error",
    f"A series' median conductivity is over {MOST_PER_MOLE} S m2 per mole of ions.",
    _find,
)
