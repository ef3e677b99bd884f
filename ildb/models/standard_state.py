"""Liquids' recommended density and surface tension at 298.15 K: the inputs of the estimates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.models.ambient_inputs import author_keys
from ildb.models.base import Floats
from ildb.models.caveats import Flags
from ildb.models.correlations import evaluate_at


class Standard(NamedTuple):
    """One property, with an item for each liquid asked about."""

    value: Floats
    """NaN where nothing was measured near 298.15 K."""
    is_extrapolated: Flags
    authors: NDArray[Any]
    """Of the papers behind it, as in `measurements`."""


def shares_an_author(authors: NDArray[Any], states: pd.DataFrame) -> Flags:
    """Whether each state's paper has one of the authors behind that state's input."""
    pairs = list(zip(authors, states["authors"].astype("str").fillna("").tolist(), strict=True))
    shared = {pair: bool(author_keys(pair[0]) & author_keys(pair[1])) for pair in set(pairs)}
    return np.array([shared[pair] for pair in pairs], dtype=bool)


def at_standard_state(recommended: pd.DataFrame, liquid_ids: Sequence[str], name: str) -> Standard:
    rows = recommended[(recommended["property"] == name) & (recommended["phase"] == "liquid")]
    places, distinct = pd.factorize(pd.Series(liquid_ids, dtype="str"))
    states = pd.DataFrame({"liquid_id": distinct}).assign(
        property=name,
        phase="liquid",
        solute_id=None,
        temperature_k=STANDARD_TEMPERATURE_K,
        pressure_mpa=AMBIENT_PRESSURE_MPA,
    )
    found = evaluate_at(rows, states)
    value = found["value"].where(found["value"] > 0).to_numpy()
    authors = rows.set_index("liquid_id")["authors"].reindex(distinct).fillna("").to_numpy(object)
    is_extrapolated = ~found["in_domain"].to_numpy() & ~np.isnan(value)
    return Standard(value[places], is_extrapolated[places], authors[places])
