"""A heat capacity that no liquid has for its mass or volume."""

import numpy as np

from ildb.mixtures.context import MixtureContext
from ildb.quality.rules.base import AutomaticRule, Remarks

# Water has 4.2 J/(g K), and the halogenated solvents 1.3 J/(cm3 K).
MOST_PER_GRAM, LEAST_PER_CM3 = 4.5, 1.1


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(["heat_capacity"]):
        rows = curve.is_usable & ~np.isnan(curve.mole).any(axis=1)
        if not rows.any() or any(item.is_gas for item in curve.components):
            continue
        volumes = context.pure.molar_volumes(curve.components, curve.temperature).value
        per_gram = np.median((curve.value / (curve.mole @ curve.molar_masses))[rows]) / 1e3
        per_cm3 = np.median((curve.value / (curve.mole * volumes).sum(axis=1))[rows]) / 1e6
        if per_gram > MOST_PER_GRAM:
            yield curve.where, f"it is {per_gram:.2g} J/(g K), which is more than water's"
        elif per_cm3 < LEAST_PER_CM3:
            yield curve.where, f"it is {per_cm3:.2g} J/(cm3 K), which is less than any liquid's"


RULE = AutomaticRule(
    "mixture.heat_capacity_level",
    "error",
    f"A series' median heat capacity is over {MOST_PER_GRAM} J/(g K), or under {LEAST_PER_CM3} "
    "J/(cm3 K).",
    _find,
)
