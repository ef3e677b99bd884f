"""Liquids' recommended density and surface tension at 298.15 K: the inputs of the estimates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.arrays import Floats, Mask
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.consensus.correlations import evaluate_at


class Standard(NamedTuple):
    """One property, with an item for each liquid asked about."""

    value: Floats
    """NaN where nothing was measured near 298.15 K."""
    is_extrapolated: Mask
    authors: NDArray[Any]
    """Of the papers behind it, as in `measurements`."""


def at_standard_state(recommended: pd.DataFrame, liquid_ids: Sequence[str], name: str) -> Standard:
    """`name` is density or surface_tension."""
    places, known = _evaluated(_Same(recommended))
    rows = np.array([places.get((liquid_id, name), -1) for liquid_id in liquid_ids], dtype=int)
    return Standard(*(field[rows] for field in known))


@dataclass(frozen=True, eq=False)
class _Same:
    """A frame as a cache key. Evidence is never changed, and five callers ask the same of it."""

    frame: pd.DataFrame

    def __hash__(self) -> int:
        return id(self.frame)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.frame is self.frame


@lru_cache(maxsize=1)
def _evaluated(recommended: _Same) -> tuple[dict[tuple[str, str], int], Standard]:
    """Each liquid and property's place in a Standard, whose last item stands for no data."""
    rows = recommended.frame
    rows = rows[rows["property"].isin(("density", "surface_tension")) & (rows["phase"] == "liquid")]
    found = evaluate_at(
        rows, rows.assign(temperature_k=STANDARD_TEMPERATURE_K, pressure_mpa=AMBIENT_PRESSURE_MPA)
    )
    value = np.append(found["value"].where(found["value"] > 0), np.nan)
    is_extrapolated = np.append(~found["in_domain"], False) & ~np.isnan(value)
    authors = np.array([*rows["authors"].fillna("").tolist(), ""], dtype=object)
    keys = zip(rows["liquid_id"].tolist(), rows["property"].tolist(), strict=True)
    return {key: place for place, key in enumerate(keys)}, Standard(value, is_extrapolated, authors)
