"""The correlations at round states within their data, for queries in SQL."""

import numpy as np
import pandas as pd

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.mixtures.modelling.calculation import calculate
from ildb.mixtures.modelling.knowledge import Knowledge

_TEMPERATURES_K = (298.15, 313.15, 333.15, 353.15)
_FRACTIONS = (0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9)
_PRESSURES_MPA = (0.1, 1.0, 2.0, 5.0, 10.0)
_SLACK_K = 5.0


def curves(fits: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    """`mixture_curves`, for some rows of `mixture_recommended`."""
    kept = ["system_id", "component_1", "component_2", "property"]
    rows = fits[[*kept, "t_min_k", "t_max_k", "p_max_mpa", "x_min", "x_max"]]
    rows = rows.merge(pd.DataFrame({"temperature_k": _TEMPERATURES_K}), how="cross")
    rows = rows[
        rows["temperature_k"].between(rows["t_min_k"] - _SLACK_K, rows["t_max_k"] + _SLACK_K)
    ]
    is_gas = rows["property"] == "gas_solubility"
    gases = rows[is_gas].merge(pd.DataFrame({"pressure_mpa": _PRESSURES_MPA}), how="cross")
    gases = gases[gases["pressure_mpa"] <= np.maximum(1.1 * gases["p_max_mpa"], _PRESSURES_MPA[0])]
    liquids = rows[~is_gas].merge(pd.DataFrame({"x_1": _FRACTIONS}), how="cross")
    liquids = liquids[liquids["x_1"].between(liquids["x_min"], liquids["x_max"])]
    liquids = liquids.assign(pressure_mpa=AMBIENT_PRESSURE_MPA)
    boiling = liquids[liquids["property"] == "activity_coefficient"].assign(
        property="bubble_pressure"
    )
    rows = pd.concat([gases, liquids, boiling], ignore_index=True)
    rows = rows.assign(x_2=1 - rows["x_1"], component_3=None, subject=None, paper_id="")
    found = rows.join(calculate(rows, known)).rename(columns={"calculated": "value", "x_1": "x_il"})
    return found[found["value"].notna()]
