"""A solubility in an ionic liquid that the solute's activity coefficient rules out.

Beside a nearly pure second liquid the activity is about 1, so x times the coefficient at infinite
dilution is too. It is 0.45 to 3.7 in nine of ten published systems.
"""

import numpy as np

from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.diagnosis import likely_cause, with_cause
from ildb.mixtures.pure_values import PureValues
from ildb.quality.rules.base import AutomaticRule, Remarks

MOST_FACTOR = 8.0
_FITTING_FACTOR = 2.5
# With less of the salt, it is the second liquid.
_LEAST_SALT = 0.05


def _find(context: MixtureContext) -> Remarks:
    def misfit(curve: Curve) -> float:
        return abs(_gap(curve, context.pure))

    for curve in context.curves(["lle"], only_binary=True):
        solute = curve.components[1]
        if not solute.is_gas and abs(gap := _gap(curve, context.pure)) > np.log(MOST_FACTOR):
            message = (
                f"it dissolves {np.exp(gap):.2g} times as much {solute.formula} as the activity "
                "coefficient at infinite dilution implies"
            )
            cause = likely_cause(curve, misfit, abs(gap), np.log(_FITTING_FACTOR))
            yield curve.where, with_cause(message, cause)


def _gap(curve: Curve, pure: PureValues) -> float:
    """The median of ln(x times the coefficient). One under 1 rises to it on the way."""
    (liquid, solute), (salt, share) = curve.components, curve.mole.T
    coefficient = pure.activity_coefficient(liquid, solute, curve.temperature)
    gaps = np.log(share * np.maximum(coefficient, 1))
    gaps = gaps[curve.is_usable & (salt > _LEAST_SALT) & np.isfinite(gaps)]
    return float(np.median(gaps)) if len(gaps) else np.nan


RULE = AutomaticRule(
    "mixture.solubility_level",
    "error",
    f"A solvent's solubility in an ionic liquid is over {MOST_FACTOR:g} times off the inverse of "
    "its activity coefficient at infinite dilution.",
    _find,
)
