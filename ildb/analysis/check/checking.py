"""A laboratory's measurements against the consensus, each paper and the models."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ildb.analysis.check import expected
from ildb.analysis.check.literature import load_literature, subject_of
from ildb.analysis.check.submission import read_submission
from ildb.analysis.check.verdicts import DIFFERENCE_COLUMNS, compare_each, difference_pct
from ildb.analysis.citations import cite_papers
from ildb.analysis.sections import HOW_TO_FETCH, untouched
from ildb.consensus.points import COLDEST_LIQUID_K
from ildb.consensus.typical import is_ln
from ildb.home.folder import Home
from ildb.prediction.base import Evidence
from ildb.prediction.registry import models
from ildb.quality.diagnosis import CELSIUS_K
from ildb.sources.registry import Options

_SUBJECT = ["liquid", "property", "solute", "phase"]
_ABSURD = 1e100
"""Beyond this, ratios overflow."""
_STATE = ["temperature_k", "pressure_mpa"]
_POINT_COLUMNS = [
    *("series", "member", "position", *_SUBJECT, *_STATE, "value", "uncertainty", "unit"),
    *("against", "expected", "lower", "upper", "difference_pct", "inside", "in_domain", "n_papers"),
    *("impossible", "finding", "note", "series_verdict", "liquid_id", "solute_id"),
]
_SERIES_COLUMNS = [
    *("series", *_SUBJECT, "n_points", "t_min_k", "t_max_k", "against", "n_papers"),
    *DIFFERENCE_COLUMNS,
    *("n_outside", "n_impossible", "includes_own_data", "unit", "reference", "liquid_id"),
]
_COMPARISON_COLUMNS = [
    *("series", "member", "position", *_STATE, "value", "unit", "kind", "against", "variant"),
    *("expected", "lower", "upper", "difference_pct", "in_domain", "basis", "doi"),
]


@dataclass(frozen=True)
class Checked:
    """Values are in SI, and a difference is the file's value less the expected one."""

    series: pd.DataFrame
    """A verdict on each series, against the consensus or else the best model."""
    points: pd.DataFrame
    """Each value beside what is expected, with the 95 % interval for a new laboratory's result."""
    papers: pd.DataFrame
    """Each series against each paper whose states overlap with it."""
    models: pd.DataFrame
    """Each series against each model."""
    comparisons: pd.DataFrame
    """Each point against the consensus, each paper and each model."""
    literature: pd.DataFrame
    """The other papers' accepted values against the same consensus."""
    recommended: pd.DataFrame
    """The correlations that were used."""
    citations: pd.DataFrame
    problems: pd.DataFrame
    """Values of the file that could not be checked."""
    notes: list[str]
    """How the file was read."""
    remarks: list[str]
    """What was left out, or is missing."""


def check_file(
    home: Home,
    path: str | os.PathLike[str],
    table_options: Options | None = None,
    without_authors: Sequence[str] = (),
) -> Checked:
    """Check any file, folder or archive that a refresh reads. Nothing is stored."""
    with untouched(home) as borrowed:
        submission = read_submission(borrowed, Path(path), table_options or {})
    own = submission.measurements
    authors = [without_authors] if isinstance(without_authors, str) else without_authors
    literature = load_literature(home, own, list(dict.fromkeys(authors)))
    evidence, remarks = literature.evidence, literature.remarks
    consensus = expected.from_consensus(own, evidence.recommended)
    answers = expected.from_models(own, evidence)
    points = _with_differences(own.join(expected.best_of(consensus, answers)))
    series = _series(points, evidence)
    is_circular = subject_of(series).isin(literature.circular) & (series["against"] == "consensus")
    series["includes_own_data"] = is_circular
    series["detail"] += np.where(is_circular, "; not independent: it is in the consensus", "")
    points["series_verdict"] = points["series"].map(series["verdict"])

    pairs = expected.from_papers(own, evidence.measurements)
    judged = own.index[_is_judged(own)]
    sound = pairs[pairs["row"].isin(judged) | pairs["row"].isna()]
    papers = compare_each(sound, ["series", "paper_id", "reference", "doi", "status"], series)
    modelled = answers[answers.index.isin(judged)].join(own[["series", "value", *_STATE]])
    modelled = modelled.rename(columns={"against": "model"})
    by_model = compare_each(modelled, ["series", "model", "variant", "basis", "in_domain"], series)

    fits = _used(evidence.recommended, points)
    if (fits["source"] == "shipped").any():
        remarks.append(
            "The consensus is a shipped correlation, which comes without its measurements. To "
            f"compare with each of its papers, and to cite them in full, run {HOW_TO_FETCH}."
        )
    return Checked(
        series=series.reset_index()[_SERIES_COLUMNS],
        points=points[_POINT_COLUMNS],
        papers=papers.sort_values(["series", "mean_abs_pct", "paper_id"], ignore_index=True),
        models=by_model.sort_values("series", kind="stable", ignore_index=True),
        comparisons=_comparisons(own, consensus, pairs, answers),
        literature=_literature(evidence.measurements, fits),
        recommended=fits,
        citations=_citations(home, fits, papers, by_model),
        problems=submission.problems,
        notes=submission.notes,
        remarks=remarks,
    )


def _with_differences(rows: pd.DataFrame) -> pd.DataFrame:
    inside = rows["value"].between(rows["lower"], rows["upper"]).astype("boolean")
    return rows.assign(
        difference_pct=difference_pct(rows["value"], rows["expected"]),
        inside=inside.mask(rows["lower"].isna()),
    )


def _is_judged(rows: pd.DataFrame) -> pd.Series:
    """A few slips do not decide what is said of a series; if most of it is wrong, they do."""
    is_slip = rows["impossible"] | rows["is_stray"]
    is_mostly = is_slip.groupby(rows["series"]).transform("mean") >= 0.5
    can_be_compared = (rows["value"] > 0) | ~rows["property"].map(is_ln).astype(bool)
    return (~is_slip | is_mostly) & can_be_compared & (rows["value"].abs() < _ABSURD)


def _series(points: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """Indexed by the number of the series."""
    first = [*_SUBJECT, "unit", "reference", "liquid_id", "solute_id", "molar_mass"]
    series = points.assign(is_outside=(~points["inside"]).fillna(False)).groupby("series")
    series = series.agg(
        **{name: (name, "first") for name in first},
        n_points=("value", "size"),
        t_min_k=("temperature_k", "min"),
        t_max_k=("temperature_k", "max"),
        n_outside=("is_outside", "sum"),
        n_impossible=("impossible", "sum"),
        why=("note", "first"),
    )
    found = _against_best(points[_is_judged(points)], series)
    celsius = _as_celsius(points, series, evidence)
    series = series.join(pd.concat([found.drop(index=celsius.index, errors="ignore"), celsius]))
    series = series.astype({"n_outside": "int64"})
    for name in ("n_compared", "n_papers"):
        series[name] = series[name].fillna(0).astype("int64")

    is_impossible = (2 * series["n_impossible"] > series["n_points"]) & (
        series["verdict"] != "unit"
    )
    reasons = points[points["impossible"]].groupby("series")["finding"].first()
    nothing = "no model covers it, and there is no consensus here: " + series["why"]
    series["detail"] = series["detail"].fillna(nothing).mask(is_impossible, reasons)
    series["verdict"] = series["verdict"].fillna("unchecked").mask(is_impossible, "impossible")
    is_partial = (series["n_compared"] < series["n_points"]) & (series["n_compared"] > 0)
    share = series["n_compared"].astype("str") + " of its " + series["n_points"].astype("str")
    series["detail"] += ("; judged on " + share + " points").where(is_partial & ~is_impossible, "")
    strays = points[points["is_stray"] & ~points["impossible"]].groupby("series").size()
    for count, kind in ((series["n_impossible"], "physically impossible"), (strays, "stray")):
        count = count.reindex(series.index, fill_value=0)
        points_are = count.astype("str") + np.where(count == 1, " point is ", " points are ")
        series["detail"] += ("; " + points_are + kind).where((count > 0) & ~is_impossible, "")
    return series


def _against_best(points: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Each series' points inside the consensus' range; failing those, near it, or a model's."""
    points = points.dropna(subset="expected")
    rank = 2 * (points["against"] != "consensus") + ~points["in_domain"].astype(bool)
    best = points[rank == rank.groupby(points["series"]).transform("min")]
    best = best[best["against"] == best.groupby("series")["against"].transform("first")]
    keys = ["series", "against", "n_papers", "in_domain"]
    found = compare_each(best, keys, series).set_index("series")
    caveat = np.where(found["against"] == "consensus", "extrapolated", "outside its domain")
    suffix = (
        "; the "
        + found["against"].astype("str")
        + " value is "
        + pd.Series(caveat, found.index, "str")
    )
    found["detail"] += suffix.where(~found.pop("in_domain").astype(bool), "")
    return found.astype({"against": "str", "n_papers": "float64"})


def _as_celsius(points: pd.DataFrame, series: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """Verdicts on the liquids that are too cold to be liquid, and make sense 273.15 K higher."""
    is_cold = (points["temperature_k"] < COLDEST_LIQUID_K) & (points["phase"] == "liquid")
    cold = points[is_cold.groupby(points["series"]).transform("mean") >= 0.5]
    cold = cold[cold["value"] > 0].drop(columns=expected.EXPECTED)
    warm = cold.assign(temperature_k=cold["temperature_k"] + CELSIUS_K)
    best = expected.best_of(
        expected.from_consensus(warm, evidence.recommended), expected.from_models(warm, evidence)
    )
    found = _against_best(warm.join(best), series)
    found = found[found["verdict"].isin(["agrees", "unit"]) | (found["mean_abs_pct"] < 50)]
    opening = "the temperatures seem to be in Celsius, not kelvin; read so, it is "
    return found.assign(verdict="unit", detail=opening + found["detail"])


def _used(recommended: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    asked = _group(points[points["against"] == "consensus"])
    return recommended[_group(recommended).isin(asked)].reset_index(drop=True)


def _group(frame: pd.DataFrame) -> pd.Series:
    return subject_of(frame) + " " + frame["phase"].replace("supercooled", "liquid")


def _literature(records: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    rows = records[(records["status"] == "accepted") & _group(records).isin(_group(fits))]
    rows = _with_differences(rows.join(expected.from_consensus(rows, fits)))
    columns = [
        *("measurement_id", *_SUBJECT, *_STATE, "value", "unit", "expected", "difference_pct"),
        *("reference", "doi", "paper_id", "liquid_id", "solute_id"),
    ]
    return rows.dropna(subset="expected")[columns].reset_index(drop=True)


def _comparisons(
    own: pd.DataFrame, consensus: pd.DataFrame, pairs: pd.DataFrame, answers: pd.DataFrame
) -> pd.DataFrame:
    at_points = pairs.dropna(subset="row").astype({"row": "int64"}).set_index("row")
    at_points = at_points.rename(columns={"reference": "against"})[["against", "expected", "doi"]]
    parts = [
        consensus.dropna(subset="expected").assign(kind="consensus"),
        at_points.assign(kind="paper", in_domain=True),
        answers.assign(kind="model"),
    ]
    rows = pd.concat(parts).sort_index(kind="stable").join(own[_COMPARISON_COLUMNS[:7]])
    rows["difference_pct"] = difference_pct(rows["value"], rows["expected"])
    return rows[_COMPARISON_COLUMNS].reset_index(drop=True)


def _citations(
    home: Home, fits: pd.DataFrame, papers: pd.DataFrame, by_model: pd.DataFrame
) -> pd.DataFrame:
    cited = cite_papers(home, fits, papers["paper_id"])
    methods = [(name, models()[name].reference) for name in by_model["model"].unique()]
    methods_cited = pd.DataFrame(methods, columns=["model", "reference"], dtype="str")
    return pd.concat([cited, methods_cited], ignore_index=True)
