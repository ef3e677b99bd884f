"""The folds of cross-validation: by an identifier alone, and by the paper that a liquid came in."""

import hashlib
from collections.abc import Iterable

import pandas as pd

from ildb.parameters import Parameters
from ildb.parameters.files import read_json

N_FOLDS = 10
FOLDS_FILE = "folds.json"


def fold_of(identifier: str) -> int:
    """The fold, from 0 to N_FOLDS - 1, of an id. It is the same in every home."""
    digest = hashlib.sha256(identifier.encode()).digest()
    return int.from_bytes(digest[:8], "big") % N_FOLDS


def assign_paper_folds(measurements: pd.DataFrame) -> dict[str, int]:
    """Each liquid goes with the paper that measured it first, whatever the property or verdict."""
    rows = measurements[["liquid_id", "year", "paper_id"]].drop_duplicates()
    first = rows.sort_values(["liquid_id", "year", "paper_id"]).drop_duplicates("liquid_id")
    return dict(zip(first["liquid_id"], map(fold_of, first["paper_id"]), strict=True))


def paper_folds(parameters: Parameters, liquid_ids: Iterable[str]) -> list[int]:
    """The fold whose models saw neither the liquid nor those that were first measured with it.

    A liquid that the parameters were not fitted to is new to every fold, and goes by its id.
    """
    path = parameters.path(FOLDS_FILE)
    known = read_json(path) if path.exists() else {}
    return [known[key] if key in known else fold_of(key) for key in liquid_ids]
