"""The figures of `model_scores`, for any pairs of measured and calculated values."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ildb.chemistry.mixture_properties import ANY_PROPERTY

FIGURES = [
    *("n_points", "n_liquids", "aard_pct", "ard_pct", "rmsd_pct", "max_pct", "mae", "rmse"),
    *("error_unit", "liquid_mean_error", "liquid_median_error", "liquid_error_unit"),
    *("n_intervals", "coverage_pct"),
]


def with_errors(pairs: pd.DataFrame) -> pd.DataFrame:
    """`error` is in ln or in SI, and `natural_error` in per cent where the field states it so."""
    value, calculated = pairs["value"], pairs["calculated"]
    scale = _each(_scale, pairs)
    with np.errstate(all="ignore"):
        deviation = 100 * (calculated - value) / value.where(value != 0)
        in_ln = np.log(calculated.where(calculated > 0) / value.where(value > 0))
    error = in_ln.where(scale == "log", calculated - value).abs()
    is_inside = value.between(pairs["lower"], pairs["upper"]).astype(float)
    return pairs.assign(
        deviation_pct=deviation,
        error=error,
        natural_error=deviation.abs().where(scale == "relative", error),
        covered=is_inside.where(pairs["lower"].notna()),
    )


def by_liquid(pairs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A mixture's system counts as a liquid."""
    grouped = pairs.assign(absolute=pairs["deviation_pct"].abs()).groupby([*keys, "subject_id"])
    found = grouped.agg(
        liquid=("liquid", "first"),
        n_points=("value", "size"),
        aard_pct=("absolute", "mean"),
        ard_pct=("deviation_pct", "mean"),
        liquid_error=("natural_error", "mean"),
    ).reset_index()
    return found.assign(liquid_error_unit=_each(_liquid_unit, found))


def figures(pairs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """FIGURES for each group, indexed by `keys`, which include `kind` and `property`."""
    with np.errstate(over="ignore"):
        pairs = pairs.assign(
            absolute=pairs["deviation_pct"].abs(),
            squared=pairs["deviation_pct"] ** 2,
            squared_error=pairs["error"] ** 2,
        )
    found = pairs.groupby(keys).agg(
        n_points=("value", "size"),
        n_liquids=("subject_id", "nunique"),
        aard_pct=("absolute", "mean"),
        ard_pct=("deviation_pct", "mean"),
        rmsd_pct=("squared", "mean"),
        max_pct=("absolute", "max"),
        mae=("error", "mean"),
        rmse=("squared_error", "mean"),
        n_intervals=("covered", "count"),
        coverage_pct=("covered", "mean"),
    )
    liquids = by_liquid(pairs, keys).groupby(keys)["liquid_error"]
    found = found.assign(
        rmsd_pct=np.sqrt(found["rmsd_pct"]),
        rmse=np.sqrt(found["rmse"]),
        coverage_pct=100 * found["coverage_pct"],
        liquid_mean_error=liquids.mean(),
        liquid_median_error=liquids.median(),
    )
    for name in found.select_dtypes("float"):
        found[name] = [float(f"{number:.6g}") for number in found[name]]
    found["error_unit"], found["liquid_error_unit"] = (
        _each(unit, found.index.to_frame()) for unit in (_error_unit, _liquid_unit)
    )
    return found[FIGURES]


def _each(describe: Callable[[str, str], str], rows: pd.DataFrame) -> pd.Series:
    pairs = list(zip(rows["kind"].tolist(), rows["property"].tolist(), strict=True))
    known = {pair: describe(*pair) for pair in set(pairs)}
    return pd.Series([known[pair] for pair in pairs], rows.index, "str")


def _scale(kind: str, name: str) -> str:
    """`mixture_scores` has every relative error in ln."""
    scale = ANY_PROPERTY[name].error_scale
    return "log" if scale == "relative" and kind != "pure" else scale


def _error_unit(kind: str, name: str) -> str:
    return "ln" if _scale(kind, name) == "log" else ANY_PROPERTY[name].unit


def _liquid_unit(kind: str, name: str) -> str:
    return "%" if _scale(kind, name) == "relative" else _error_unit(kind, name)
