"""A glass transition filed as a melting point, or a transition of a crystal filed as a glass's.

A glass softens at about two thirds to four fifths of the melting point, never just below it.
"""

import numpy as np

from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks

MOST_RATIO = 0.9
HIGHEST_USUAL_GLASS_K = 270.0
LOWEST_USUAL_MELTING_K = 215.0


def _find(context: RuleContext) -> Remarks:
    points, liquids = context.points, context.points.liquids
    is_melting = context.standing & points.of("melting_temperature")
    is_glass = context.standing & points.of("glass_temperature")
    is_usual_glass = is_glass & (points.value <= HIGHEST_USUAL_GLASS_K)
    glass = liquids.median(points.value, is_usual_glass)[liquids.of]
    for row in np.flatnonzero(is_melting & (glass > MOST_RATIO * points.value)):
        yield (
            row,
            f"too near the glass transition at {glass[row]:.1f} K to be a melting point: "
            "it is probably that transition",
        )
    has_heat = liquids.any(context.standing & points.of("fusion_enthalpy"))[liquids.of]
    is_unsupported = is_melting & np.isnan(glass) & ~has_heat
    for row in np.flatnonzero(is_unsupported & (points.value < LOWEST_USUAL_MELTING_K)):
        yield (
            row,
            f"at {points.value[row]:.1f} K salts vitrify and hardly any melts, and no enthalpy of "
            "fusion is reported: it is probably a glass transition",
        )
    melting = liquids.max(points.value, is_melting)[liquids.of]
    for row in np.flatnonzero(is_glass & ~is_usual_glass & (points.value > MOST_RATIO * melting)):
        yield (
            row,
            f"too near the melting point at {melting[row]:.1f} K to be a glass transition: "
            "it is probably a transition of the crystal",
        )


RULE = AutomaticRule(
    "glass_as_melting",
    "error",
    f"The glass transition is over {MOST_RATIO:g} of the melting point. The melting point is "
    f"doubted, unless the glass transition is above {HIGHEST_USUAL_GLASS_K:g} K. So is a melting "
    f"point below {LOWEST_USUAL_MELTING_K:g} K with no enthalpy of fusion or glass transition.",
    _find,
)
