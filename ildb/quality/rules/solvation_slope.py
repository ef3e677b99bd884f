"""Activity coefficients whose slope implies an impossible heat of solvation."""

import numpy as np

from ildb.chemistry.properties import GAS_CONSTANT
from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import trends

LOWEST_SHARE, HIGHEST_SHARE = 0.52, 2.0
_SMALLEST_VAPORIZATION = 15e3
"""J/mol. Near its critical point a solute's enthalpy of vaporization is no guide."""


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    chosen = context.standing & points.of("activity_coefficient")
    if not chosen.any():
        return
    from ildb.chemistry.solute_properties import vaporization_enthalpy

    found = trends(points, chosen)
    excess = -GAS_CONSTANT * found.temperature**2 * found.per_k
    # No solute's enthalpy of vaporization is small enough to flag a smaller excess.
    least = _SMALLEST_VAPORIZATION * min(1 - LOWEST_SHARE, HIGHEST_SHARE - 1)
    is_steep = (np.abs(excess) > least) & (found.n_points >= 3)
    for dataset, rows in datasets.each(chosen & is_steep[datasets.of]):
        temperature = round(float(found.temperature[dataset]))
        vaporization = vaporization_enthalpy(points["solute_id"][rows[0]], temperature)
        if vaporization is None or vaporization < _SMALLEST_VAPORIZATION:
            continue
        solvation = excess[dataset] - vaporization
        if not LOWEST_SHARE <= -solvation / vaporization <= HIGHEST_SHARE:
            yield (
                rows,
                f"the slope implies an enthalpy of solvation of {solvation / 1e3:.1f} kJ/mol at "
                f"{temperature} K, {-100 * solvation / vaporization:.0f} % of the solute's "
                f"enthalpy of vaporization ({vaporization / 1e3:.1f} kJ/mol), where "
                f"{100 * LOWEST_SHARE:.0f} to {100 * HIGHEST_SHARE:.0f} % is physical",
            )


RULE = AutomaticRule(
    "solvation_slope",
    "error",
    "The slope of ln(activity coefficient) against 1/T implies a heat of solvation under "
    f"{LOWEST_SHARE} or over {HIGHEST_SHARE:g} times the solute's enthalpy of vaporization.",
    _find,
)
