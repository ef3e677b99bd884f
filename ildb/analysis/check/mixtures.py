"""A laboratory's mixtures against the consensus, each paper and the models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ildb.analysis.check import expected
from ildb.analysis.check.checked import COMPARISON_COLUMNS, Checked, Material
from ildb.analysis.check.literature import last_year, listed, without_rows, wrote
from ildb.analysis.check.mixture_expected import from_mixture_models
from ildb.analysis.check.mixture_rows import as_compared, as_pressures, literature_on
from ildb.analysis.check.series import compare_with_models, judge_series, with_allowance, with_ranks
from ildb.analysis.check.verdicts import compare_each, difference_pct
from ildb.analysis.citations import cite_papers
from ildb.chemistry.components import Component
from ildb.home.folder import Home
from ildb.mixtures.pure_values import PureValues
from ildb.prediction.base import Evidence

_SERIES = ["member", "paper_id", "system_id", "kind", "property", "component_id", "origin"]
_LEAST_VOTERS, _MAJORITY = 3, 2 / 3
_SAME_VALUE = {"temperature_k": 1, "x_1": 3}
"""Decimals of the state to which, with equal values, a row is a copy."""
_LITERATURE_COLUMNS = [
    *("liquid", "property", "phase", "temperature_k", "pressure_mpa", "reference", "paper_id"),
    *("liquid_id", "solute_id"),
]


def check_mixtures(
    home: Home,
    own: pd.DataFrame,
    pure: pd.DataFrame,
    components: dict[str, Component],
    evidence: Evidence,
    without_authors: Sequence[str],
) -> Checked:
    """`pure` are the same file's pure liquids: its series come first, and end these."""
    own = as_compared(own)
    number = own.groupby(_SERIES, sort=False, dropna=False).ngroup() + 1 + pure["series"].nunique()
    nothing = pd.Series(index=own.index, dtype="str")
    own = own.assign(series=number, solute=nothing, solute_id=nothing, molar_mass=np.nan)
    held = as_compared(literature_on(home, own["system_id"].unique().tolist(), own))
    is_own, is_withheld = _is_own(own, held), wrote(held, without_authors)
    remarks = [
        f"Left out of the mixtures {why}: {listed(held[which])}."
        for why, which in (
            ("as this file's own data", is_own),
            ("by author", is_withheld & ~is_own),
        )
        if which.any()
    ]
    is_out = is_own | is_withheld
    is_out |= held["measurement_id"].isin(held.loc[is_out, "duplicate_of"])

    left_out = {
        *held.loc[is_out, "paper_id"],
        *held.loc[is_out, "doi"].dropna(),
        *own["doi"].dropna(),
    }
    records = evidence.measurements
    is_theirs = records["paper_id"].isin(left_out) | records["doi"].isin(left_out)
    evidence = without_rows(home, evidence, is_theirs | wrote(records, without_authors))
    consensus, answers, fits, n_withheld = from_mixture_models(
        home, own, components, evidence, left_out
    )
    if n_withheld:
        remarks.append(
            "A mixture's consensus is not refitted. Where it rests on a paper that is left out, "
            "the verdict is against an estimate; the comparison with each paper says more."
        )
    if without_authors and (fits["source"] == "shipped").any():
        remarks.append(
            "A shipped consensus of mixtures names no authors, so none is left out of it."
        )
    points = with_allowance(own.join(expected.best_of(consensus, answers)))
    series = judge_series(points).assign(includes_own_data=False)

    others = held[
        ~is_out & held["status"].isin(["accepted", "suspect"]) & (held["origin"] != "quoted")
    ]
    mine, others = _with_ends(as_pressures(own), pure), as_pressures(others)
    curves = evidence.recommended
    known = PureValues(curves[curves["liquid_id"].isin(list(components))])
    material = Material(
        mine.assign(subject=_subject(mine)),
        others.assign(subject=_subject(others)),
        components,
        lambda item, name, kelvins: float(known.at(item, name, np.array([kelvins])).value[0]),
    )
    papers = _against_papers(material)
    ranked = _in_own_terms(papers, own)
    if papers["series"].isin(own.loc[own["property"] == "gas_solubility", "series"]).any():
        remarks.append(
            "Against each paper, a gas is compared in pressure: where yours is the higher, your "
            "solubility is the lower. The series' own verdict is of the gas's mole fraction."
        )
    compared = pd.concat(
        [consensus.dropna(subset="expected").assign(kind="consensus"), answers.assign(kind="model")]
    )
    compared = compared.sort_index(kind="stable").join(own[COMPARISON_COLUMNS[:7]])
    compared["difference_pct"] = difference_pct(compared["value"], compared["expected"])
    return Checked(
        series=_outvoted(with_ranks(series, ranked), ranked).reset_index(),
        points=points,
        papers=papers,
        models=compare_with_models(own, answers, series),
        comparisons=compared.reindex(columns=COMPARISON_COLUMNS).reset_index(drop=True),
        literature=own[:0][_LITERATURE_COLUMNS],
        recommended=curves[:0],
        citations=cite_papers(home, fits, papers["paper_id"]).assign(model=pd.Series(dtype="str")),
        problems=pd.DataFrame(),
        notes=[],
        remarks=remarks,
        material=material,
        last_year=last_year(home),
    )


def _subject(rows: pd.DataFrame) -> pd.Series:
    parts = rows[["system_id", "kind", "property", "component_id"]].fillna("").astype("str")
    return (
        parts["system_id"] + " " + parts["kind"] + " " + parts["property"] + parts["component_id"]
    )


def _is_own(own: pd.DataFrame, held: pd.DataFrame) -> pd.Series:
    """The home's rows of the file's papers, or in a series that mostly repeats its numbers."""

    def numbers(rows: pd.DataFrame) -> pd.MultiIndex:
        state = rows[["system_id", "property", *_SAME_VALUE]].round(_SAME_VALUE)
        return pd.MultiIndex.from_frame(state.assign(value=rows["value"].map("{:.7g}".format)))

    is_mixed = held["x_1"].between(0, 1, "neither")
    is_copy = pd.Series(numbers(held).isin(numbers(own)), held.index, float).where(is_mixed)
    n_same, n_held = (is_copy.groupby(held["dataset_id"]).transform(x) for x in ("sum", "count"))
    # The file may hold only a part of its paper's series, or much more than it.
    n_own = _subject(held).map(_subject(own).value_counts()).astype(float)
    return (
        ((n_same >= 2) & (2 * n_same >= np.fmin(n_held, n_own)))
        | held["doi"].isin(own["doi"].dropna())
        | held["checksum"].isin(own["checksum"].dropna())
    )


def _with_ends(mixed: pd.DataFrame, pure: pd.DataFrame) -> pd.DataFrame:
    """A table's rows at an ionic liquid's own end were read as the pure liquid."""
    if pure.empty:
        return mixed
    about = ["series", "liquid", "system_id", "kind", "component_1", "component_2", "component_3"]
    binaries = mixed[mixed["component_3"].isna() & mixed["component_id"].isna()]
    binaries = binaries.drop_duplicates("series")[[*about, "member", "property"]]
    liquid = pure[pure["phase"].isin(["liquid", "supercooled"])].drop(columns=["series", "liquid"])
    ends = [
        liquid.merge(
            binaries.assign(liquid_id=binaries[column], x_il=x),
            on=["liquid_id", "member", "property"],
        )
        for column, x in (("component_1", 1.0), ("component_2", 0.0))
    ]
    return pd.concat([mixed, *(x for x in ends if len(x))], ignore_index=True)


def _against_papers(material: Material) -> pd.DataFrame:
    """Each paper's values meet the equations through the file's, where those reach."""
    own, others = material.own, material.others
    has_sound = (others["status"] == "accepted").groupby([others["subject"], others["paper_id"]])
    others = others[(others["status"] == "accepted") | ~has_sound.transform("any")]
    parts = [others[:0].assign(series=0, expected=np.nan)]
    for number, rows in own.groupby("series"):
        theirs = others[others["subject"] == rows["subject"].iloc[0]]
        theirs = theirs[theirs["x_il"].between(0, 1, "neither")]
        if len(theirs):
            fitted = material.fit(rows).at(theirs)
            parts.append(theirs.assign(series=number, expected=theirs["value"], value=fitted))
    pairs = pd.concat(parts, ignore_index=True).dropna(subset="value")
    pairs = expected.with_both_uncertainties(pairs, own, others, ["subject", "paper_id"])
    series = own.groupby("series")[["property", "molar_mass"]].first()
    return compare_each(pairs, ["series", "paper_id", "reference", "doi", "status"], series)


def _in_own_terms(papers: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """Papers are compared in pressure, and a higher pressure is a lower solubility."""
    is_turned = papers["series"].isin(own.loc[own["property"] == "gas_solubility", "series"])
    return papers.assign(offset=papers["offset"].mask(is_turned, -papers["offset"]))


def _outvoted(series: pd.DataFrame, papers: pd.DataFrame) -> pd.DataFrame:
    """The consensus' wide interval does not clear a series that most papers put on one side."""
    apart = papers[(papers["status"] == "accepted") & (papers["verdict"] != "agrees")]
    n_papers, series = series["n_papers_ranked"], series.copy()
    for sign, way in ((1, "higher"), (-1, "lower")):
        counts = apart[sign * apart["offset"] > 0].groupby("series").size()
        counts = counts.reindex(series.index, fill_value=0)
        is_off = (series["verdict"] == "agrees") & (n_papers >= _LEAST_VOTERS)
        for number in series.index[is_off & (counts >= _MAJORITY * n_papers)]:
            series.loc[number, ["verdict", "detail"]] = [
                "offset",
                f"offset: {way} than {counts[number]} of {n_papers[number]} papers by more than "
                "the uncertainties, although within what is allowed",
            ]
    return series
