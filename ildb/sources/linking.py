"""Joining the series of every source: final ids, one paper per citation, one label per compound."""

import re
from typing import NamedTuple

import pandas as pd

from ildb.chemistry.names.display import display_name
from ildb.chemistry.properties import PROPERTIES
from ildb.sources.ids import issue_ids
from ildb.sources.papers import unify_papers

LABELS = [
    *("dataset_id", "paper_id", "reference", "doi", "year", "authors"),
    *("smiles", "liquid", "solute", "solute_smiles"),
]
"""What a measurement gets from other series than its own."""


class Linked(NamedTuple):
    series: pd.DataFrame
    papers: pd.DataFrame
    paper_aliases: pd.DataFrame
    id_register: pd.DataFrame


def link_series(series: pd.DataFrame, register: pd.DataFrame | None = None) -> Linked:
    """It reads no points, and the order of the series makes no difference."""
    dataset_ids, register = issue_ids(series, register)
    papers, aliases, paper_ids = unify_papers(series)
    linked = _with_labels(series.assign(dataset_id=dataset_ids, paper_id=paper_ids), papers)
    return Linked(linked, papers, aliases, register)


def _with_labels(series: pd.DataFrame, papers: pd.DataFrame) -> pd.DataFrame:
    """One citation per paper, and one name and drawing per liquid and solute."""
    series = series.copy()
    by_paper = papers.set_index("paper_id")
    for column in ("reference", "doi", "year", "authors"):
        series[column] = series["paper_id"].map(by_paper[column]).astype(by_paper[column].dtype)
    series["smiles"] = _commonest(series["liquid_id"], series["smiles"])
    series["solute_smiles"] = _commonest(series["solute_id"], series["solute_smiles"])
    is_name = series["reported_compound"].map(_looks_like_a_name).astype(bool)
    series["name"] = _commonest(
        series["liquid_id"], _shown(series["reported_compound"].where(is_name))
    )
    series["name"] = series["name"].fillna(series["abbreviation"]).fillna(series["smiles"])
    series["liquid"] = series["abbreviation"].fillna(series["name"])
    solute = series["reported_solute"].str.replace(
        r"^([\d,-]*|[omp]-)([A-Z])(?=[a-z]{3})", lambda m: m[1] + m[2].lower(), regex=True
    )
    series["solute"] = _commonest(series["solute_id"], _shown(solute))
    units = {name: item.unit for name, item in PROPERTIES.items()}
    series["unit"] = series["property"].map(units).astype("str")
    return series


def _shown(names: pd.Series) -> pd.Series:
    return names.map({name: display_name(name) for name in names.dropna().unique()}).astype("str")


def _looks_like_a_name(text: str) -> bool:
    return bool(re.search(r"[a-z]{5}.*[ ,]|[ ,].*[a-z]{5}", text))


def _commonest(keys: pd.Series, labels: pd.Series) -> pd.Series:
    counts = pd.DataFrame({"key": keys, "label": labels}).value_counts().reset_index()
    best = counts.sort_values(["count", "label"], ascending=[False, True]).drop_duplicates("key")
    return keys.map(best.set_index("key")["label"]).astype("str")
