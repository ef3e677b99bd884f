"""Whether a salt is liquid when cold. The rows have the columns of `solidity`."""

import pandas as pd

# A series that starts at 298.15 K speaks for 298 K too.
_SLACK_K = 1.0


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
        # It gets no interval, and so is never certain: it may yet crystallise.
        value=cells["value"].mask(glassy, rows["glass_k"]),
        kind=cells["kind"].mask(glassy, "evaluated, glass transition"),
        in_domain=cells["in_domain"] | glassy,
    )


def _is_seen_liquid(rows: pd.DataFrame, kelvin: float) -> pd.Series:
    return ~rows["is_measured"] & (rows["coldest_liquid_k"] <= kelvin + _SLACK_K)
