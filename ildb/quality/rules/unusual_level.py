"""A viscosity or conductivity that does not suit its own temperature dependence."""

import numpy as np

from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.trends import excess_over_slope

FACTOR = 4.5


def _find(context: RuleContext) -> Remarks:
    points, datasets = context.points, context.points.datasets
    excess = excess_over_slope(points, context.standing)
    # Many protic salts are only partly ionised, so a low conductivity is nothing unusual.
    is_excused = points.of("electrical_conductivity")[datasets.starts] & (excess < 0)
    is_odd = (np.abs(excess) > np.log(FACTOR)) & ~is_excused
    for dataset, rows in datasets.each(context.standing & is_odd[datasets.of]):
        size, way = np.exp(abs(excess[dataset])), "higher" if excess[dataset] > 0 else "lower"
        yield (
            rows,
            f"{size:.0f} times {way} than is usual for a liquid with this temperature dependence: "
            f"check the unit for a factor of {10.0 ** round(np.log10(size)):g}",
        )


RULE = AutomaticRule(
    "unusual_level",
    "warning",
    f"A viscosity is over {FACTOR} times off, or a conductivity over {FACTOR} times above, the "
    "level that its temperature dependence implies in other liquids.",
    _find,
)
