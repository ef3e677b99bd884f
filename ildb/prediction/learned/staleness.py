"""Where a home's data have moved away from those that a fit was made on."""

from pathlib import Path

import pandas as pd

from ildb.prediction.learned import store

MUCH_MORE = 0.1
"""A home with this share more liquids than a fit has is advised to refit."""
_SERIES = ["liquid_id", "paper_id"]


def count_inputs(rows: pd.DataFrame) -> store.Inputs:
    counts: store.Inputs = {}
    for (liquid_id, paper_id), size in rows.groupby(_SERIES).size().items():
        counts.setdefault(liquid_id, {})[paper_id] = int(size)
    return counts


def withdrawn(path: Path, records: pd.DataFrame) -> dict[str, int]:
    """By liquid, how many values the fit used that the home rejects. `records` are its property's.

    A rejected row need not have been in the fit, so only a shortfall of the others counts.
    """
    is_rejected = records["status"] == "rejected"
    if not is_rejected.any():
        return {}
    counts = is_rejected.groupby([records[name] for name in _SERIES]).agg(["sum", "size"])
    is_usable = records["status"] == "accepted"
    counts["kept"] = is_usable.groupby([records[name] for name in _SERIES]).sum()
    used, found = store.inputs(path), dict[str, int]()
    for (liquid_id, paper_id), rejected, _, kept in counts[counts["sum"] > 0].itertuples():
        if (lost := min(used.get(liquid_id, {}).get(paper_id, 0) - kept, rejected)) > 0:
            found[liquid_id] = found.get(liquid_id, 0) + int(lost)
    return found


def many_unfitted(path: Path, recommended: pd.DataFrame) -> int:
    """The number of liquids in a property's `recommended` rows that the fit lacks, if many."""
    is_own = (recommended["source"] == "home") & recommended["phase"].isin(["liquid", "transition"])
    if not is_own.any() or not (used := store.inputs(path)):
        return 0
    lacking = len(set(recommended.loc[is_own, "liquid_id"].tolist()).difference(used))
    return lacking if lacking >= MUCH_MORE * len(used) else 0
