"""A heat capacity that does not suit the liquid's molar volume."""

import numpy as np
import pandas as pd

from ildb.chemistry.molecules import pattern, read_structure
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.consensus.typical import TYPICAL
from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks

PER_VOLUME = 1.9516
"""J/(K cm3) at 298.15 K: Gardas and Coutinho, Ind. Eng. Chem. Res. 47 (2008) 5751, eq 6."""
LIMIT = 0.25
USUAL, UNUSUAL = 0.08, 0.18
_COMPARABLE_K = (273.0, 375.0)


def _find(liquids: pd.DataFrame) -> Remarks:
    rows = liquids[liquids["property"] == "heat_capacity"]
    ratio = rows["value"] / rows["molar_volume"]
    for row in rows.index[(ratio / PER_VOLUME - 1).abs() > LIMIT]:
        yield (
            row,
            f"{rows['value'][row]:.0f} J/(mol K) for {rows['molar_volume'][row]:.0f} cm3/mol at "
            f"298.15 K is {ratio[row]:.2f} J/(K cm3), where ionic liquids have {PER_VOLUME:.2f}",
        )


def _find_outdone(context: RuleContext) -> Remarks:
    """A calorimeter's error recurs in its laboratory's papers, so that a vote cannot find it."""
    points, liquids, datasets = context.points, context.points.liquids, context.points.datasets
    is_near = context.standing & points.is_ambient
    is_near &= (points.temperature >= _COMPARABLE_K[0]) & (points.temperature <= _COMPARABLE_K[1])
    warmer = (points.temperature - STANDARD_TEMPERATURE_K) / 100
    density, capacity = (
        points.value * np.exp(-TYPICAL[name].temperature[0][0] * warmer)
        for name in ("density", "heat_capacity")
    )
    density = liquids.median(density, is_near & points.of("density"))[liquids.of]
    per_volume = capacity * density / points["molar_mass"] / 1e3
    is_own = context.standing & points.of("heat_capacity")
    per_volume = datasets.median(per_volume, is_near & is_own)[datasets.of]
    gap = np.abs(per_volume / PER_VOLUME - 1)
    usual = liquids.median(per_volume, is_own & points.can_be_fitted & (gap < USUAL))[liquids.of]
    for _, rows in datasets.each(is_own & (gap > UNUSUAL) & ~np.isnan(usual)):
        (smiles,) = points.labels("smiles", rows[:1])
        # Hydrogen bonds truly raise it.
        if not read_structure(smiles).HasSubstructMatch(pattern("[#7,#8;!H0]")):
            yield (
                rows,
                f"it is {per_volume[rows[0]]:.2f} J/(K cm3) at 298.15 K, where another series has "
                f"{usual[rows[0]]:.2f} and ionic liquids have {PER_VOLUME:.2f}",
            )


RULE = AutomaticRule(
    "heat_capacity_volume",
    "warning",
    f"The heat capacity per volume at 298.15 K is over {100 * LIMIT:g} % from "
    f"{PER_VOLUME} J/(K cm3).",
    _find,
)
OUTDONE = AutomaticRule(
    "heat_capacity_level",
    "error",
    f"A series' heat capacity per volume is over {100 * UNUSUAL:g} % from {PER_VOLUME} J/(K cm3), "
    f"while another of the liquid is within {100 * USUAL:g} %. Salts with N-H or O-H are excused.",
    _find_outdone,
)
