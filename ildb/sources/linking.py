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
    mixture_series: pd.DataFrame


def link_series(
    series: pd.DataFrame, register: pd.DataFrame | None = None, mixed: pd.DataFrame | None = None
) -> Linked:
    """It reads no points, and the order of the series makes no difference."""
    mixed = series[:0] if mixed is None else mixed
    both = pd.concat([series, mixed], join="inner", ignore_index=True)
    dataset_ids, register = issue_ids(both, register)
    papers, aliases, paper_ids = unify_papers(series)
    own_ids, mixed_ids = dataset_ids.array[: len(series)], dataset_ids.array[len(series) :]
    mixed = mixed.assign(dataset_id=mixed_ids, paper_id="")
    if len(mixed):
        papers, aliases, cited = _with_papers_of_mixtures(both, papers, aliases, paper_ids)
        mixed = mixed.assign(**{name: cited[name].array for name in cited})
    linked = _with_labels(series.assign(dataset_id=own_ids, paper_id=paper_ids), papers)
    return Linked(linked, papers, aliases, register, mixed)


def _with_papers_of_mixtures(
    both: pd.DataFrame, papers: pd.DataFrame, aliases: pd.DataFrame, paper_ids: pd.Series
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The papers, their aliases, and the citation of each of the series after the pure ones.

    A paper that has pure values keeps the id that they give it, so that mixtures change none.
    """
    joint, joint_aliases, joint_ids = unify_papers(both)
    kept = paper_ids.groupby(joint_ids.array[: len(paper_ids)]).min()

    def final(ids: pd.Series) -> pd.Series:
        return ids.map(kept).fillna(ids).astype("str")

    # Its DOI may have come only with its mixtures.
    dois = joint.dropna(subset="doi").assign(paper_id=final(joint["paper_id"]))
    dois = dois.drop_duplicates("paper_id").set_index("paper_id")["doi"]
    papers = papers.assign(doi=papers["doi"].fillna(papers["paper_id"].map(dois)).astype("str"))
    papers = pd.concat([papers, joint[~joint["paper_id"].isin(kept.index)]], ignore_index=True)
    others = pd.concat([joint_aliases, joint.assign(alias_id=joint["paper_id"])[aliases.columns]])
    aliases = pd.concat([aliases, others.assign(paper_id=final(others["paper_id"]))])
    aliases = aliases[~aliases["alias_id"].isin(papers["paper_id"])].drop_duplicates("alias_id")
    cited = joint.set_index("paper_id").loc[
        joint_ids[len(paper_ids) :], ["reference", "doi", "year"]
    ]
    cited = cited.reset_index()
    return (
        papers.drop_duplicates("paper_id"),
        aliases,
        cited.assign(paper_id=final(cited["paper_id"])),
    )


def label_components(compounds: pd.DataFrame, pure: pd.DataFrame) -> pd.DataFrame:
    """A row of `components` for each. An ionic liquid goes by its name among the pure series."""
    is_liquid = compounds["kind"] == "ionic_liquid"
    names = compounds["name"].astype("str")
    names = names.where(names.fillna("").map(_looks_like_a_name).astype(bool)).where(
        is_liquid, _uncapitalised(names)
    )
    counts = (
        compounds.assign(name=_shown(names)).groupby(["component_id", "name"])["n_blocks"].sum()
    )
    best = counts.reset_index().sort_values(["n_blocks", "name"], ascending=[False, True])
    pure = pure[(pure["name"] != pure["abbreviation"]) & (pure["name"] != pure["smiles"])]
    best = pd.concat(
        [pure[["liquid_id", "name"]].rename(columns={"liquid_id": "component_id"}), best]
    )
    named = best.drop_duplicates("component_id").set_index("component_id")["name"]
    components = compounds.sort_values(["component_id", "smiles"]).drop_duplicates("component_id")
    names = components["component_id"].map(named).astype("str")
    return components.assign(
        name=names.fillna(components["abbreviation"]).fillna(components["smiles"])
    )


def _uncapitalised(names: pd.Series) -> pd.Series:
    return names.str.replace(
        r"^([\d,-]*|[omp]-)([A-Z])(?=[a-z]{3})", lambda m: m[1] + m[2].lower(), regex=True
    )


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
    solute = _uncapitalised(series["reported_solute"])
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
