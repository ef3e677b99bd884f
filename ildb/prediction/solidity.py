"""Whether a salt is liquid at a temperature: its melting point, or that it forms a glass."""

import numpy as np
import pandas as pd

from ildb.consensus.transitions import measured_transitions
from ildb.frames import among
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED

_MELTING = "melting_temperature"
# Of the way from an estimated melting point to its interval's lower end: odds of about 3 to 1.
_PROBABLY = 1 / 3
_SEEN_LIQUID_K = 10.0


def solidity(
    liquids: pd.DataFrame, evidence: Evidence, answered: pd.DataFrame | None = None
) -> pd.DataFrame:
    """For each row's `liquid_id` and `smiles`, the columns of `measured_transitions` and more.

    `melting_k`, `melting_lower_k` and `melting_upper_k` are from `combined`, and null for a glass
    former. `answered` has those of its melting points that are already at hand, by `liquid_id`.
    """
    distinct = liquids[["liquid_id", "smiles"]].drop_duplicates("liquid_id", ignore_index=True)
    fits = evidence.recommended[among(evidence.recommended["liquid_id"], distinct["liquid_id"])]
    found = measured_transitions(distinct["liquid_id"], fits)
    states = distinct[~found["is_glass_former"]].assign(property=_MELTING, phase="transition")
    states = states.reindex(columns=STATE_COLUMNS)
    states = states.astype({"solute_id": "str", "solute_smiles": "str"})
    parts = []
    if answered is not None:
        parts.append(states[["liquid_id"]].join(answered, on="liquid_id", how="inner"))
        states = states.drop(index=parts[0].index)
    melting = pd.concat([*parts, runner.calculate([COMBINED], states, evidence)])
    for name, column in (("", "calculated"), ("_lower", "lower"), ("_upper", "upper")):
        found[f"melting{name}_k"] = melting[column]
    place = pd.Index(distinct["liquid_id"]).get_indexer(liquids["liquid_id"])
    return found.take(place).set_axis(liquids.index)


def solid_below_k(known: pd.DataFrame) -> pd.Series:
    """For rows of `solidity`, where the crystal is the stable phase, or probably so; else null."""
    melting = known["melting_k"]
    probable = melting - _PROBABLY * (melting - known["melting_lower_k"])
    seen = known["coldest_liquid_k"] - _SEEN_LIQUID_K
    return melting.where(known["is_measured"], probable.mask(seen < probable, seen))


def why_not_liquid(known: pd.DataFrame, temperature: pd.Series) -> pd.Series:
    """For rows of `solidity`, a remark where the salt is not a stable liquid; else null."""
    melting, lower, upper = (known[f"melting{name}_k"] for name in ("", "_lower", "_upper"))
    is_solid = temperature < solid_below_k(known)
    is_probable, is_frozen = is_solid & ~known["is_measured"], is_solid & known["is_measured"]
    is_glass = temperature < known["glass_k"]

    def kelvin(values: pd.Series, rows: pd.Series) -> pd.Series:
        return values[rows].round().astype(np.int64).astype("str")

    remarks = pd.Series(index=known.index, dtype="str")
    remarks[is_probable] = (
        "probably solid: its melting point is estimated at "
        + kelvin(melting, is_probable)
        + " K ("
        + kelvin(lower, is_probable)
        + " to "
        + kelvin(upper, is_probable)
        + ")"
    )
    remarks[is_frozen] = (
        "for the supercooled liquid: it melts at " + kelvin(melting, is_frozen) + " K"
    )
    remarks[is_glass] = "a glass, not a liquid, below " + kelvin(known["glass_k"], is_glass) + " K"
    return remarks
