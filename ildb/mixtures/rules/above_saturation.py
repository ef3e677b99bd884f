"""A solvent that is more volatile in a mixture than on its own."""

import numpy as np

from ildb.mixtures.context import MixtureContext
from ildb.quality.rules.base import AutomaticRule, Remarks

MOST_ACTIVITY = 1.05


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(["vle"], only_binary=True):
        saturation = context.pure.at(curve.components[1], "vapor_pressure", curve.temperature).value
        ratio = 1e6 * curve.pressure / saturation
        for row in np.flatnonzero(ratio > MOST_ACTIVITY):
            yield (
                curve.where.start + row,
                f"the pressure is {ratio[row]:.3g} times the pure solvent's",
            )
    rows = context.rows
    is_solvent = np.array([*(item.kind == "molecule" for item in context.substances), False])
    share = sum(rows[f"x{n}"].where(rows[f"c{n}"] == rows["subject"], 0) for n in (1, 2, 3))
    activity = rows["value"] * np.where(rows["property"] == "activity", 1, share)
    is_high = (
        rows["property"].isin(["activity", "activity_coefficient"]) & is_solvent[rows["subject"]]
    )
    for row, value in activity[is_high & (activity > MOST_ACTIVITY)].items():
        yield row, f"the activity is {value:.3g}, and that of the pure solvent is 1"


RULE = AutomaticRule(
    "mixture.above_saturation",
    "error",
    f"A solvent's activity, or its pressure over the pure solvent's, is above {MOST_ACTIVITY}.",
    _find,
)
