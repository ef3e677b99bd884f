"""A wet sample."""

from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks

LIMIT_PPM = 2500.0
_WATER_G_PER_MOL = 18.015


def _find(context: RuleContext) -> Remarks:
    points = context.points
    water = points["water_ppm"]
    for _, rows in points.datasets.each(water > LIMIT_PPM):
        mass = min(water[rows[0]] / 1e6, 1.0)
        moles = mass / _WATER_G_PER_MOL
        share = moles / (moles + (1 - mass) / points["molar_mass"][rows[0]])
        yield rows, f"the sample holds {1e6 * mass:,.0f} ppm of water, {100 * share:.1f} mol %"


RULE = AutomaticRule(
    "high_water", "warning", f"The sample holds over {LIMIT_PPM:,.0f} ppm of water by mass.", _find
)
