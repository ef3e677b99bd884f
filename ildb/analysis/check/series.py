"""From points beside their expected values, to a verdict on each series."""

import numpy as np
import pandas as pd

from ildb.analysis.check import uncertainty
from ildb.analysis.check.checked import SUBJECT
from ildb.analysis.check.verdicts import compare_each, difference_pct

_ABSURD = 1e100
"""Beyond this, ratios overflow."""


def with_differences(rows: pd.DataFrame) -> pd.DataFrame:
    inside = rows["value"].between(rows["lower"], rows["upper"]).astype("boolean")
    return rows.assign(
        difference_pct=difference_pct(rows["value"], rows["expected"]),
        inside=inside.mask(rows["lower"].isna()),
    )


def _allowed(rows: pd.DataFrame) -> pd.DataFrame:
    own = uncertainty.on_its_scale(rows)
    return uncertainty.allowed(rows, own, rows["expected_lower"], rows["expected_upper"])


def with_allowance(points: pd.DataFrame) -> pd.DataFrame:
    """With the differences, and the interval that a point's verdict goes by."""
    ends = _allowed(points)
    agrees = points["value"].between(ends["lower"], ends["upper"]).astype("boolean")
    return with_differences(points).assign(
        **ends.add_prefix("allowed_"), agrees=agrees.mask(points["expected"].isna())
    )


def is_judged(rows: pd.DataFrame) -> pd.Series:
    """A few slips do not decide what is said of a series; if most of it is wrong, they do."""
    is_slip = rows["impossible"] | rows["is_stray"]
    is_mostly = is_slip.groupby(rows["series"]).transform("mean") >= 0.5
    can_be_compared = (rows["value"] > 0) | uncertainty.is_absolute(rows)
    return (~is_slip | is_mostly) & can_be_compared & (rows["value"].abs() < _ABSURD)


def judge_series(points: pd.DataFrame, misread: pd.DataFrame | None = None) -> pd.DataFrame:
    """Indexed by their numbers. `misread` are verdicts that take the place of the plain ones."""
    first = [*SUBJECT, "unit", "reference", "liquid_id", "solute_id", "molar_mass"]
    size = points["value"].abs().where(points["value"] != 0)
    doubt = uncertainty.on_its_scale(points) * size.mask(uncertainty.is_absolute(points), 1.0)
    half = (points["allowed_upper"] - points["allowed_lower"]) / 2
    series = points.assign(
        is_outside=(~points["inside"]).fillna(False),
        is_stated=points["uncertainty"] > 0,
        doubt=doubt,
        doubt_pct=100 * doubt / size,
        half=half,
        half_pct=100 * half / points["expected"].abs().where(points["expected"] != 0),
    ).groupby("series")
    series = series.agg(
        **{name: (name, "first") for name in first},
        n_points=("value", "size"),
        t_min_k=("temperature_k", "min"),
        t_max_k=("temperature_k", "max"),
        n_outside=("is_outside", "sum"),
        n_impossible=("impossible", "sum"),
        why=("note", "first"),
        uncertainty=("doubt", "median"),
        uncertainty_pct=("doubt_pct", "median"),
        uncertainty_is_stated=("is_stated", "any"),
        allowed=("half", "median"),
        allowed_pct=("half_pct", "median"),
    )
    found = against_best(points[is_judged(points)], series)
    if misread is not None:
        found = pd.concat([found.drop(index=misread.index, errors="ignore"), misread])
    series = series.join(found)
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


def against_best(points: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Each series' points inside the consensus' range; failing those, near it, or a model's."""
    points = points.dropna(subset="expected")
    rank = 2 * (points["against"] != "consensus") + ~points["in_domain"].astype(bool)
    best = points[rank == rank.groupby(points["series"]).transform("min")]
    best = best[best["against"] == best.groupby("series")["against"].transform("first")]
    keys = ["series", "against", "n_papers", "in_domain"]
    found = compare_each(best.assign(**_allowed(best)), keys, series).set_index("series")
    caveat = np.where(found["against"] == "consensus", "extrapolated", "outside its domain")
    suffix = (
        "; the "
        + found["against"].astype("str")
        + " value is "
        + pd.Series(caveat, found.index, "str")
    )
    found["detail"] += suffix.where(~found.pop("in_domain").astype(bool), "")
    return found.astype({"against": "str", "n_papers": "float64"})


def compare_with_models(
    own: pd.DataFrame, answers: pd.DataFrame, series: pd.DataFrame
) -> pd.DataFrame:
    """`answers` are indexed like the points that they are for."""
    about = ["series", "property", "value", "uncertainty", "temperature_k", "pressure_mpa"]
    rows = answers[answers.index.isin(own.index[is_judged(own)])].join(own[about])
    rows = rows.rename(columns={"against": "model"}).reset_index(drop=True)
    keys = ["series", "model", "variant", "basis", "in_domain"]
    found = compare_each(rows.assign(**_allowed(rows)), keys, series)
    return found.sort_values("series", kind="stable", ignore_index=True)


def with_ranks(series: pd.DataFrame, papers: pd.DataFrame) -> pd.DataFrame:
    """Where each series stands among the accepted papers that meet it. A tie counts as half."""
    offsets = papers.loc[papers["status"] == "accepted"].set_index("series")["offset"]
    n_ranked, n_below, n_tied = (
        which.groupby("series").sum().reindex(series.index, fill_value=0).astype("int64")
        for which in (offsets.notna(), offsets > 0, offsets == 0)
    )
    percentile = 100 * (n_below + n_tied / 2) / n_ranked.where(n_ranked > 0)
    return series.assign(n_papers_ranked=n_ranked, n_papers_below=n_below, percentile=percentile)
