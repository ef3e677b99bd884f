"""A "liquid" that is mostly a salt which would be solid."""

import numpy as np

from ildb.chemistry.mixture_properties import SHARED_WITH_PURE
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.diagnosis import perhaps_swapped
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.rules.below_melting import UNLIKELY_K

# Choline chloride and a sugar are still liquid at 2.5 to 1.
MOST_SALT = 0.75
# As for a pure liquid, a calorimeter may follow it down to its glass.
_JUDGED = {*SHARED_WITH_PURE} - {"heat_capacity"}


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(_JUDGED, only_binary=True):
        melting = context.pure.melting_point(curve.components[0])
        is_solid = (curve.mole[:, 0] > MOST_SALT) & (curve.temperature < melting - UNLIKELY_K)
        if curve.components[1].n_ions or not is_solid.any():
            continue
        message = (
            f"reported as one liquid with up to {100 * curve.mole[is_solid, 0].max():.0f} mol % of "
            f"a salt that melts at {melting:.0f} K"
        )
        # If most of it cannot be, its compositions are misread throughout.
        if is_solid.mean() > 0.5:
            yield curve.where, perhaps_swapped(message, curve)
        else:
            yield curve.where.start + np.flatnonzero(is_solid), message


RULE = AutomaticRule(
    "mixture.far_below_melting",
    "error",
    f"One liquid of a salt and a molecule is over {100 * MOST_SALT:g} mol % salt, and over "
    f"{UNLIKELY_K:g} K below the salt's melting point. Heat capacities are excused.",
    _find,
)
