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


def first_papers(measurements: pd.DataFrame) -> dict[str, str]:
    """By `liquid_id`, the paper that measured it first, whatever the property or verdict.

    A paper that brought more liquids than a fold holds cannot be held out whole, so each of its
    liquids stands for itself.
    """
    first = _earliest(measurements)
    is_large = first.groupby("paper_id")["liquid_id"].transform("size") * N_FOLDS > len(first)
    papers = first["paper_id"].mask(is_large, first["liquid_id"])
    return dict(zip(first["liquid_id"], papers, strict=True))


def _earliest(measurements: pd.DataFrame) -> pd.DataFrame:
    columns = ["liquid_id", "year", "paper_id"]
    return measurements[columns].drop_duplicates().sort_values(columns).drop_duplicates("liquid_id")


def assign_paper_folds(measurements: pd.DataFrame) -> dict[str, int]:
    """Each liquid goes with its first paper."""
    return {key: fold_of(paper) for key, paper in first_papers(measurements).items()}


def paper_folds(
    parameters: Parameters, liquid_ids: Iterable[str], measurements: pd.DataFrame | None = None
) -> list[int]:
    """The fold whose models saw neither the liquid nor those that were first measured with it.

    A liquid that the parameters were not fitted to is new to every fold. It goes by its first
    paper among `measurements`, or else by its id.
    """
    path = parameters.path(FOLDS_FILE)
    known = read_json(path) if path.exists() else {}
    papers = {}
    if measurements is not None and len(measurements):
        papers = _earliest(measurements).set_index("liquid_id")["paper_id"].to_dict()
    return [known[key] if key in known else fold_of(papers.get(key, key)) for key in liquid_ids]
