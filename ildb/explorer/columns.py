"""Tables as columns, which are far smaller in a script than rows. `rowAt` reads them back."""

import math
from collections.abc import Hashable, Sequence

import pandas as pd

from ildb.explorer.writer import Row


def coded(values: Sequence[Hashable]) -> Row:
    """Distinct values, and each item's place among them unless there is only one."""
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return {"values": list(places), "codes": len(places) > 1 and [places[v] for v in values]}


def as_columns(frame: pd.DataFrame) -> Row:
    """A missing number stays NaN, and a missing text becomes empty. What repeats is coded."""
    columns: Row = {}
    for name, column in frame.items():
        given = (column if column.dtype.kind in "biuf" else column.fillna("")).tolist()
        # As keys, two NaNs are alike only if they are the same object.
        values = [math.nan if value != value else value for value in given]
        short = coded(values)
        columns[name] = short if 2 * len(short["values"]) < len(values) else values
    return columns
