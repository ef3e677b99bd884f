"""The value to print for each row of `recommended`: the one that `predict` gives first."""

import pandas as pd

from ildb.analysis.answers import answer_states
from ildb.chemistry.properties import AMBIENT_RANGE_MPA, STANDARD_TEMPERATURE_K
from ildb.consensus.correlations import DISPUTED
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED
from ildb.prediction.combined.table import for_liquids
from ildb.schemas.tables.combined import REACH_K


def headline_values(fits: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """The rows with `kind`, `model`, `in_domain` and `note`, and `combined`'s value if it has one.

    That is for 298.15 K if the data come near it, and otherwise for the row's own state.
    """
    note = fits["disputed"].map({True: DISPUTED}).astype("str")
    rows = fits.assign(kind="evaluated", model="consensus", in_domain=True, note=note)
    states = for_liquids(fits[fits["property"].isin(COMBINED.properties)])
    if states.empty:
        return rows
    is_near = (states["temperature_k"] - STANDARD_TEMPERATURE_K).abs() <= REACH_K
    is_near &= states["pressure_mpa"] <= AMBIENT_RANGE_MPA[1]
    temperature = states["temperature_k"].mask(is_near, STANDARD_TEMPERATURE_K)
    states = states.assign(temperature_k=temperature).reindex(columns=STATE_COLUMNS)
    found = answer_states(states, evidence, COMBINED.name, None, True)
    found = found.rename(columns={"calculated": "value"}).dropna(subset="value")
    # The row already says which papers it rests on, and over what range.
    remarks = found["note"].str.replace(r"^evaluated from [^;]*(; )?", "", regex=True)
    found = found.assign(temperature_k=temperature, note=remarks.mask(remarks == ""))
    changed = ["temperature_k", "value", "lower", "upper", "kind", "model", "in_domain", "note"]
    rows.loc[found.index, changed] = found[changed]
    return rows
