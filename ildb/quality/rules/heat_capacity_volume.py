"""A heat capacity that does not suit the liquid's molar volume."""

import pandas as pd

from ildb.quality.rules.base import AutomaticRule, Remarks

PER_VOLUME = 1.9516
"""J/(K cm3) at 298.15 K: Gardas and Coutinho, Ind. Eng. Chem. Res. 47 (2008) 5751, eq 6."""
LIMIT = 0.25


def _find(liquids: pd.DataFrame) -> Remarks:
    rows = liquids[liquids["property"] == "heat_capacity"]
    ratio = rows["value"] / rows["molar_volume"]
    for row in rows.index[(ratio / PER_VOLUME - 1).abs() > LIMIT]:
        yield (
            row,
            f"{rows['value'][row]:.0f} J/(mol K) for {rows['molar_volume'][row]:.0f} cm3/mol at "
            f"298.15 K is {ratio[row]:.2f} J/(K cm3), where ionic liquids have {PER_VOLUME:.2f}",
        )


RULE = AutomaticRule(
    "heat_capacity_volume",
    "warning",
    f"The heat capacity per volume at 298.15 K is over {100 * LIMIT:g} % from "
    f"{PER_VOLUME} J/(K cm3).",
    _find,
)
