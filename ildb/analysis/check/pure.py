"""A laboratory's pure liquids against the consensus, each paper and the models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ildb.analysis.check import expected
from ildb.analysis.check.checked import COMPARISON_COLUMNS, STATE, SUBJECT, Checked, Material
from ildb.analysis.check.literature import last_year, load_literature, subject_of
from ildb.analysis.check.series import (
    against_best,
    compare_with_models,
    is_judged,
    judge_series,
    with_allowance,
    with_differences,
    with_ranks,
)
from ildb.analysis.check.verdicts import compare_each, difference_pct
from ildb.analysis.citations import cite_papers
from ildb.analysis.sections import HOW_TO_FETCH
from ildb.consensus.points import COLDEST_LIQUID_K
from ildb.home.folder import Home
from ildb.prediction.base import Evidence
from ildb.prediction.registry import models
from ildb.quality.diagnosis import CELSIUS_K


def check_pure(home: Home, own: pd.DataFrame, without_authors: Sequence[str]) -> Checked:
    literature = load_literature(home, own, without_authors)
    evidence, remarks = literature.evidence, literature.remarks
    consensus = expected.from_consensus(own, evidence.recommended)
    answers = expected.from_models(own, evidence)
    points = with_allowance(own.join(expected.best_of(consensus, answers)))
    series = judge_series(points, _as_celsius(points, evidence))
    is_circular = subject_of(series).isin(literature.circular) & (series["against"] == "consensus")
    series["includes_own_data"] = is_circular
    series["detail"] += np.where(is_circular, "; not independent: it is in the consensus", "")

    pairs = expected.from_papers(own, evidence.measurements)
    sound = pairs[pairs["row"].isin(own.index[is_judged(own)]) | pairs["row"].isna()]
    papers = compare_each(sound, ["series", "paper_id", "reference", "doi", "status"], series)
    by_model = compare_with_models(own, answers, series)

    fits = _used(evidence.recommended, points)
    if (fits["source"] == "shipped").any():
        remarks.append(
            "The consensus is a shipped correlation, which comes without its measurements. To "
            f"compare with each of its papers, and to cite them in full, run {HOW_TO_FETCH}."
        )
    records = evidence.measurements
    others = records[records["status"].isin(["accepted", "suspect"])]
    others = others[others["origin"].isin(["measured", "smoothed"])]
    others = others[
        _group(others).isin(_group(own)) & ~others["paper_id"].isin(literature.own_papers)
    ]
    return Checked(
        series=with_ranks(
            series, papers[~papers["paper_id"].isin(literature.own_papers)]
        ).reset_index(),
        points=points,
        papers=papers,
        models=by_model,
        comparisons=_comparisons(own, consensus, pairs, answers),
        literature=_literature(records, fits),
        recommended=fits,
        citations=_citations(home, fits, papers, by_model),
        problems=pd.DataFrame(),
        notes=[],
        remarks=remarks,
        material=Material(own.assign(subject=_group(own)), others.assign(subject=_group(others))),
        last_year=last_year(home),
    )


def _as_celsius(points: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    """Verdicts on the liquids that are too cold to be liquid, and make sense 273.15 K higher."""
    is_cold = (points["temperature_k"] < COLDEST_LIQUID_K) & (points["phase"] == "liquid")
    cold = points[is_cold.groupby(points["series"]).transform("mean") >= 0.5]
    cold = cold[cold["value"] > 0].drop(columns=expected.EXPECTED)
    warm = cold.assign(temperature_k=cold["temperature_k"] + CELSIUS_K)
    best = expected.best_of(
        expected.from_consensus(warm, evidence.recommended), expected.from_models(warm, evidence)
    )
    found = against_best(
        warm.join(best), points.groupby("series")[["property", "molar_mass"]].first()
    )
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
    rows = with_differences(rows.join(expected.from_consensus(rows, fits)))
    columns = [
        *("measurement_id", *SUBJECT, *STATE, "value", "unit", "expected", "difference_pct"),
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
    rows = pd.concat(parts).sort_index(kind="stable").join(own[COMPARISON_COLUMNS[:7]])
    rows["difference_pct"] = difference_pct(rows["value"], rows["expected"])
    return rows[COMPARISON_COLUMNS].reset_index(drop=True)


def _citations(
    home: Home, fits: pd.DataFrame, papers: pd.DataFrame, by_model: pd.DataFrame
) -> pd.DataFrame:
    cited = cite_papers(home, fits, papers["paper_id"])
    methods = [(name, models()[name].reference) for name in by_model["model"].unique()]
    methods_cited = pd.DataFrame(methods, columns=["model", "reference"], dtype="str")
    return pd.concat([cited, methods_cited], ignore_index=True)
