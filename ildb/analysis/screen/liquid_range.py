"""Whether a salt is liquid when cold, and lasts when hot."""

import pandas as pd

from ildb.analysis.answers import answer_states
from ildb.prediction.base import STATE_COLUMNS, Evidence

_OF_A_LIQUID = ("density", "viscosity", "surface_tension", "speed_of_sound", "refractive_index")
# A series that starts at 298.15 K speaks for 298 K too.
_SLACK_K = 1.0


def with_solidity(rows: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """With `solidity`'s columns, and `seen_liquid_k`: the coldest measurement on the liquid."""
    fits = evidence.recommended
    fits = fits[fits["property"].isin(_OF_A_LIQUID) & (fits["phase"] == "liquid")]
    coldest = rows["liquid_id"].map(fits.groupby("liquid_id")["t_min_k"].min()).astype(float)
    found = solidity(rows[["liquid_id", "smiles"]], evidence).set_axis(rows.index)
    return rows.assign(**found.drop(columns=["liquid_id", "smiles"], errors="ignore")).assign(
        seen_liquid_k=coldest
    )


def is_liquid(rows: pd.DataFrame, kelvin: float) -> pd.Series:
    """A measured melting point decides. An estimated one yields to a measurement on the liquid."""
    is_molten = (rows["melting_k"] <= kelvin) | _is_seen_liquid(rows, kelvin)
    return is_molten.where(~rows["is_glass_former"], ~(rows["glass_k"] >= kelvin))


def solid_notes(rows: pd.DataFrame, kelvin: float) -> pd.Series:
    melting = rows["melting_k"].map("{:.0f} K".format).astype("str")
    is_in_doubt = ~rows["is_measured"] & ~rows["is_glass_former"] & ~_is_seen_liquid(rows, kelvin)
    notes = pd.Series(index=rows.index, dtype="str")
    notes = notes.mask(is_in_doubt & (rows["melting_upper_k"] > kelvin), "may be solid")
    notes = notes.mask(rows["is_measured"] & (rows["melting_k"] > kelvin), "melts at " + melting)
    return notes.mask(rows["is_glass_former"] & (rows["glass_k"] >= kelvin), "a glass")


def with_glass_transitions(cells: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """For melting points. A glass former has none, and is liquid down to its glass transition."""
    glassy = rows["is_glass_former"] & rows["glass_k"].notna() & cells["value"].isna()
    return cells.assign(
        **{end: cells[end].mask(glassy, rows["glass_k"]) for end in ("value", "lower", "upper")},
        kind=cells["kind"].mask(glassy, "evaluated, glass transition"),
        in_domain=cells["in_domain"] | glassy,
    )


def _is_seen_liquid(rows: pd.DataFrame, kelvin: float) -> pd.Series:
    return ~rows["is_measured"] & (rows["seen_liquid_k"] <= kelvin + _SLACK_K)


def solidity(liquids: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    states = liquids.reindex(columns=STATE_COLUMNS).astype("str")
    states = states.assign(
        property="melting_temperature",
        phase="transition",
        temperature_k=float("nan"),
        pressure_mpa=0.101325,
    )
    found = answer_states(states, evidence, None, None, True).loc[liquids.index]
    return pd.DataFrame(
        {
            "melting_k": found["calculated"],
            "melting_upper_k": found["upper"],
            "is_measured": found["kind"] == "evaluated",
            "is_glass_former": False,
            "glass_k": float("nan"),
        }
    )
