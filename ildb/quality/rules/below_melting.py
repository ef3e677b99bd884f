"""A "liquid" far below its melting point."""

import numpy as np

from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks

DOUBTFUL_K = 40.0
UNLIKELY_K = 100.0


def _find(context: RuleContext, least: float, *excused: str) -> Remarks:
    points, liquids = context.points, context.points.liquids
    is_melting = context.standing & points.of("melting_temperature")
    # The lowest, since a wrong melting point should not condemn a good series.
    melting = liquids.min(points.value, is_melting)[liquids.of]
    chosen = context.standing & points.among("phase", "liquid") & points.has_pressure
    chosen &= ~points.of(*excused)
    for row in np.flatnonzero(chosen & (melting - points.temperature > least)):
        yield (
            row,
            f"reported as liquid at {points.temperature[row]:g} K, "
            f"{melting[row] - points.temperature[row]:.0f} K below its melting point of "
            f"{melting[row]:g} K: supercooled, solid or wet",
        )


FAR = AutomaticRule[RuleContext](
    "far_below_melting",
    "error",
    f"Reported as liquid, not supercooled, over {UNLIKELY_K:g} K below the lowest melting point. "
    "Heat capacities are excused, since calorimeters follow a liquid down to its glass.",
    lambda context: _find(context, UNLIKELY_K, "heat_capacity"),
)
RULE = AutomaticRule[RuleContext](
    "below_melting",
    "warning",
    f"Reported as liquid, not supercooled, over {DOUBTFUL_K:g} K below the lowest melting point.",
    lambda context: _find(context, DOUBTFUL_K),
)
