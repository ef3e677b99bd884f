"""How hot a salt can be kept, and the note on values that are hotter."""

import numpy as np
import pandas as pd

from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.salt_classes import VOLATILE, classify
from ildb.prediction.base import Evidence
from ildb.prediction.decomposition import PROPERTY
from ildb.prediction.decomposition.onsets import estimate_onsets

SERVICE_SHARE = 0.8
"""A rule of thumb: over hours, salts lose mass from about this share of their onset in K."""
MILD_K = 323.15
"""Any salt that has been dried and measured has stood this."""


def service_limits(liquids: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """For a frame of liquid_id and smiles: onset_k, is_measured, is_volatile and limit_k."""
    fits = evidence.recommended
    known = fits[(fits["property"] == PROPERTY) & (fits["phase"] == "transition")]
    measured = liquids["liquid_id"].map(known.set_index("liquid_id")["value"]).astype(float)
    structures = liquids["smiles"].tolist()
    estimated = estimate_onsets(structures, evidence.parameters)["value"].set_axis(liquids.index)
    onset = measured.fillna(estimated)
    classes = (classify(liquid_from_structure(smiles)) for smiles in structures)
    is_volatile = np.array([VOLATILE in (item.liabilities or "") for item in classes], bool)
    return pd.DataFrame(
        {
            "onset_k": onset,
            "is_measured": measured.notna(),
            "is_volatile": is_volatile,
            "limit_k": (SERVICE_SHARE * onset).clip(lower=MILD_K).mask(is_volatile, MILD_K),
        }
    )


def heat_notes(states: pd.DataFrame, evidence: Evidence) -> pd.Series:
    """A warning for each of the states that is too hot."""
    warm = states[states["temperature_k"] > MILD_K]
    if warm.empty:
        return pd.Series(dtype="str")
    liquids = warm[["liquid_id", "smiles"]].drop_duplicates("liquid_id")
    limits = service_limits(liquids, evidence).set_axis(liquids["liquid_id"])
    limits = limits.loc[warm["liquid_id"]].set_axis(warm.index)
    hot = limits[warm["temperature_k"] > limits["limit_k"]]
    kelvin = warm.loc[hot.index, "temperature_k"]
    onset = hot["onset_k"].map("{:.0f} K".format).astype("str")
    onset = onset.where(hot["is_measured"], "an estimated " + onset)
    notes = "too hot for long service: in a fast scan it decomposes at " + onset
    notes = notes.mask(hot["is_volatile"], "a protic salt of a weak acid evaporates when warm")
    return notes.mask(kelvin >= hot["onset_k"], "above its decomposition, at " + onset)
