"""Tables that are shared out among the liquids' files."""

from typing import Any, NamedTuple

import pandas as pd


class Shared(NamedTuple):
    columns: list[str]
    rows: dict[str, dict[str, list[list[Any]]]]
    """By liquid, and then by key."""


def by_liquid(frame: pd.DataFrame, liquid: str, key: str) -> Shared:
    """A missing number stays NaN, and a missing text becomes empty."""
    frame = frame.fillna({name: "" for name, x in frame.items() if x.dtype.kind not in "biuf"})
    cells = frame.drop(columns=[liquid, key])
    shared = Shared(cells.columns.tolist(), {})
    for own, other, row in zip(
        frame[liquid].tolist(), frame[key].tolist(), cells.to_numpy(object).tolist(), strict=True
    ):
        shared.rows.setdefault(own, {}).setdefault(other, []).append(row)
    return shared
