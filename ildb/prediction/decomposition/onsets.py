"""The shipped fit, applied to salts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.errors import IldbError
from ildb.parameters import Parameters
from ildb.parameters.files import until_changed
from ildb.prediction.decomposition.descriptors import describe_salts
from ildb.prediction.decomposition.forest import Forest

FILE = "decomposition.npz"
_SALTS_AT_A_TIME = 10_000


@until_changed
def _read(path: Path) -> dict[str, Any]:
    with np.load(path) as arrays:
        return dict(arrays)


def estimate_onsets(structures: Sequence[str], parameters: Parameters) -> pd.DataFrame:
    """A row for each SMILES: value, lower and upper in K, is_seen and why_outside."""
    fit = _read(parameters.path(FILE))
    forest = Forest(*(fit[name] for name in Forest._fields))
    liquids = [liquid_from_structure(smiles) for smiles in structures]
    value, spread = np.empty((2, len(liquids)))
    for start in range(0, len(liquids), _SALTS_AT_A_TIME):
        part = slice(start, start + _SALTS_AT_A_TIME)
        table = describe_salts(liquids[part])
        if table.shape[1] != fit["n_features"]:
            raise IldbError(f"{FILE} was fitted to other descriptors than this version's")
        value[part], spread[part] = forest.evaluate(table)
    half_width = fit["width"] * (spread + fit["least_spread"])
    seen, elements = set(fit["liquid_ids"].tolist()), set(fit["elements"].tolist())
    return pd.DataFrame(
        {
            "value": value,
            "lower": value - half_width,
            "upper": value + half_width,
            "is_seen": [liquid.liquid_id in seen for liquid in liquids],
            "why_outside": pd.Series([_why_outside(x, elements) for x in liquids], dtype="str"),
        }
    )


def _why_outside(liquid: Liquid, elements: set[str]) -> str | None:
    if new := {name for ion, _ in liquid.ions for name in ion.atoms} - elements:
        return f"unseen element: {', '.join(sorted(new))}"
    if len(liquid.ions) > 2:
        return "mixed salt"
    return None if liquid.is_simple else "multiply charged ion"
