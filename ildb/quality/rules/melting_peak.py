"""A "liquid" heat capacity that runs through melting."""

import numpy as np

from ildb.quality.context import RuleContext, amount
from ildb.quality.rules.base import AutomaticRule, Remarks

PEAK_RATIO = 1.25
STEP_RATIO = 1.15
WIDTH_K = 30.0
_TAIL_RATIO = 1.03
_STEP_WIDTH_K = 15.0
_FEWEST_POINTS = 4


def _find(context: RuleContext) -> Remarks:
    points = context.points
    chosen = (
        context.undiagnosed & points.of("heat_capacity") & points.is_ambient & (points.value > 0)
    )
    for _, rows in points.datasets.each(chosen & np.isfinite(points.temperature)):
        value, temperature = points.value[rows], points.temperature[rows]
        if len(rows) < _FEWEST_POINTS:
            continue
        height = value / np.minimum.accumulate(value[::-1])[::-1]
        top = int(height.argmax())
        end = top + int(np.argmax(height[top:] < _TAIL_RATIO))
        # One high point alone is a stray.
        is_peak = height[top] > PEAK_RATIO and (height[max(top - 1, 0) : top + 2] > 1.1).sum() > 1
        if is_peak and temperature[end] - temperature[top] <= WIDTH_K:
            yield (
                rows[:end],
                f"the series peaks at {amount('heat_capacity', value[top])} at "
                f"{temperature[top]:g} K, {height[top]:.3g} times the liquid's value above it: "
                f"a melting peak, so the sample is not all liquid below {temperature[end]:g} K",
            )
            continue
        # The second neighbours must confirm a step, for the same reason.
        rise = np.minimum(value[2:-1], value[3:]) / np.maximum(value[1:-2], value[:-3])
        rise[np.diff(temperature)[1:-1] > _STEP_WIDTH_K] = 0
        if STEP_RATIO < rise.max() < 3:
            end = int(rise.argmax()) + 2
            yield (
                rows[:end],
                f"the series steps up by {100 * (rise.max() - 1):.0f} % at {temperature[end]:g} K: "
                "melting or a glass transition, so the sample is solid below that",
            )


RULE = AutomaticRule(
    "melting_peak",
    "error",
    f"A liquid's heat capacity peaks at over {PEAK_RATIO} times its value within {WIDTH_K:g} K "
    f"above, or steps up by a factor over {STEP_RATIO}. The points up to there are marked.",
    _find,
)
