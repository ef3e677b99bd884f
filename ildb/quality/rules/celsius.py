"""Degrees Celsius given as kelvin."""

from ildb.consensus.points import COLDEST_LIQUID_K
from ildb.quality.context import RuleContext, window
from ildb.quality.diagnosis import CELSIUS_K
from ildb.quality.rules.base import AutomaticRule, Remarks

_HOTTEST_CELSIUS = 400.0
_TRANSITIONS = ("melting_temperature", "glass_temperature", "decomposition_temperature")


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    temperature = points.temperature
    is_cold = (temperature < COLDEST_LIQUID_K) & (temperature > COLDEST_LIQUID_K - CELSIUS_K)
    is_cold &= context.undiagnosed
    # A series that starts below 150 may run on above it, but a few cold rows are on their own.
    mostly = datasets.mean(is_cold, context.undiagnosed) >= 0.5
    chosen = is_cold | (
        context.undiagnosed & mostly[datasets.of] & (temperature < _HOTTEST_CELSIUS)
    )
    for _, rows in datasets.each(chosen):
        # Calorimetry that begins near absolute zero is of a solid, whatever its label.
        value = points.value[rows]
        if points.name(rows[0]) == "heat_capacity" and value.max() > 2 * value.min():
            continue
        coldest = temperature[rows].min()
        yield (
            rows,
            f"no ionic liquid is liquid at {coldest:g} K: probably Celsius for kelvin, "
            f"that is {coldest + CELSIUS_K:g} K",
        )

    low, high = window(points)
    shifted = points.value + CELSIUS_K
    slipped = (points.value < low) & (shifted >= low) & (shifted <= high)
    for row in (slipped & context.undiagnosed & points.of(*_TRANSITIONS)).nonzero()[0]:
        yield (
            row,
            f"{points.value[row]:g} K is below any such transition ({low[row]:g} K): "
            f"probably Celsius for kelvin, that is {shifted[row]:g} K",
        )


RULE = AutomaticRule(
    "celsius",
    "error",
    f"A liquid below {COLDEST_LIQUID_K:g} K, or a transition below its usual range, that is "
    f"plausible with {CELSIUS_K} K added.",
    _find,
)
