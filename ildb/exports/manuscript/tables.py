"""A manuscript's tables, in the customary units."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ildb.analysis.check.own_fits import Piece, states_of
from ildb.analysis.sections import Row
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.exports.manuscript.comparison import Comparison
from ildb.exports.manuscript.figures import with_excess

THIS_WORK = "This work"
_SUBJECT = ["series", "liquid", "property"]
_STATE = ["temperature_k", "pressure_mpa", "x1"]
_METHOD_CODES = {
    **dict.fromkeys(("UNKNOWN", "OTHER"), ""),
    "VIBTUB": "Vibrating tube method",
    "PYCNOM": "Pycnometric method",
    "CAPTUB": "Capillary tube method",
    "VISOBS": "Visual observation",
    "CONCYL": "Concentric cylinders viscometry",
    "CONPLT": "Cone and plate viscometry",
    "SPHERE": "Falling or rolling sphere viscometry",
    "RINGTE": "Ring tensiometer",
    "THOTW": "Transient hot wire",
    "VADIAC": "Vacuum adiabatic calorimetry",
    "CHROM": "Chromatography",
    "ABBE": "Abbe refractometry",
}
COLUMNS = {
    "fits": [
        *(*_SUBJECT, "fit", "equation", "coefficient", "value", "standard_error", "n_points"),
        *("t_min_k", "t_max_k", "p_min_mpa", "p_max_mpa", "x1_min", "x1_max"),
        *("mean_abs_deviation", "max_abs_deviation", "deviation_unit", "standard_deviation"),
    ],
    "literature": [
        *(*_SUBJECT, "paper", *_STATE, "value", "uncertainty", "this_work", "unit", "deviation"),
        *("n_points", "mean_abs_deviation", "deviation_unit", "method", "purity_pct", "water_ppm"),
        *("status", "doi", "citation_key"),
    ],
    "excess": [*_SUBJECT, "quantity", *_STATE, "value", "unit", "excess", "fitted_excess"],
    "deviations": [
        *(*_SUBJECT, "paper", *_STATE, "value", "uncertainty", "fitted", "unit", "deviation"),
        *("deviation_unit", "doi"),
    ],
}


def tables(found: list[Comparison], cited: Mapping[str, Row]) -> dict[str, pd.DataFrame]:
    """`cited` has each paper's `doi` and `citation_key`, by id. Empty tables are left out."""
    makers = {
        "fits": _fits,
        "literature": _literature,
        "excess": _excess,
        "deviations": _deviations,
    }
    frames = {}
    for name, make in makers.items():
        rows = [
            _subject(x) | row | cited.get(row.get("paper_id", ""), {})
            for x in found
            for row in make(x)
        ]
        frames[name] = pd.DataFrame(rows, columns=COLUMNS[name]).map(_without_noise)
    return {name: frame for name, frame in frames.items() if len(frame)}


def _without_noise(cell: object) -> object:
    return float(f"{cell:.12g}") if isinstance(cell, float) else cell


def _short(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")


def _subject(comparison: Comparison) -> Row:
    return {
        "series": comparison.series["series"],
        "liquid": comparison.series["liquid"],
        "property": comparison.quantity,
        "unit": comparison.item.customary_unit,
        "deviation_unit": comparison.deviation_unit,
    }


def deviations_of(comparison: Comparison, piece: Piece) -> pd.Series:
    """Absolute, of the rows that an equation was fitted to."""
    rows = comparison.own.loc[piece.rows.index]
    if piece.excess is not None:
        rows = rows[rows["x_il"].between(0, 1, "neither")]
    return rows["deviation"].abs()


def _fits(comparison: Comparison) -> Iterator[Row]:
    for number, piece in enumerate(comparison.fit.pieces, 1):
        curve, gaps, rows = piece.curve, deviations_of(comparison, piece), piece.rows
        pressure = rows["pressure_mpa"].where(rows["property"] != "bubble_pressure")
        x = comparison.own.loc[rows.index, "x_il"]
        shared = {
            "fit": number,
            "equation": f"{piece.quantity} = {curve.form.text}",
            "n_points": curve.n_points,
            **{"t_min_k": rows["temperature_k"].min(), "t_max_k": rows["temperature_k"].max()},
            **{"p_min_mpa": pressure.min(), "p_max_mpa": pressure.max()},
            **{"x1_min": _short(x.min(), 6), "x1_max": _short(x.max(), 6)},
        }
        if curve.freedom:
            shared |= {
                "mean_abs_deviation": _short(gaps.mean(), 2),
                "max_abs_deviation": _short(gaps.max(), 2),
                "standard_deviation": _short(np.sqrt(curve.squares / curve.freedom), 2),
            }
        for name, value, error in zip(
            curve.form.all_names, curve.coefficients, curve.errors, strict=True
        ):
            yield shared | {
                "coefficient": name,
                "value": float(value),
                "standard_error": _short(error, 2),
            }


def _point(comparison: Comparison, row: pd.Series, paper: str) -> Row:
    factor = comparison.item.customary_factor
    return {
        "paper": paper,
        "paper_id": "" if paper == THIS_WORK else row["paper_id"],
        **{name: row[name] for name in ("temperature_k", "pressure_mpa")},
        "x1": _short(row["x_il"], 6),
        "value": _short(row["value"] * factor, 8),
        "uncertainty": _short(row["uncertainty"] * factor, 2),
        "fitted": _short(row["fitted"] * factor, 6),
        "deviation": _short(round(row["deviation"], 4) + 0.0, 3),
    }


def _deviations(comparison: Comparison) -> Iterator[Row]:
    for _, row in comparison.own.iterrows():
        yield _point(comparison, row, THIS_WORK)
    for _, row in comparison.shown.sort_values(
        ["year", "label", "temperature_k", "x_il"]
    ).iterrows():
        yield _point(comparison, row, row["label"])


def _literature(comparison: Comparison) -> Iterator[Row]:
    """Each paper by one value that it printed: none is interpolated."""
    groups = sorted(comparison.shown.groupby("label"), key=lambda x: (x[1]["year"].max(), x[0]))
    for paper, rows in [(THIS_WORK, comparison.own[~comparison.own["impossible"]]), *groups]:
        if rows.empty:
            continue
        states = states_of(rows)
        away = (
            abs(states["x"] - 0.5),
            abs(states["T"] - STANDARD_TEMPERATURE_K).round(1),
            states["p"],
        )
        row = rows.iloc[np.lexsort(away)[0]]
        point = _point(comparison, row, paper)
        yield point | {
            "this_work": point["fitted"],
            "n_points": len(rows),
            "mean_abs_deviation": _short(rows["deviation"].abs().mean(), 2),
            "method": _method(row["method"]),
            **{name: row[name] for name in ("purity_pct", "water_ppm")},
            "status": None if paper == THIS_WORK else row["status"],
        }


def _method(text: object) -> str | None:
    """Without the compiler's notes, as in 'VIBTUB:UFactor:4'."""
    plain = "" if pd.isna(text) else re.sub(r"[:;, ]*UFactor.*", "", str(text))
    return _METHOD_CODES.get(plain, plain) or None


def _excess(comparison: Comparison) -> Iterator[Row]:
    for piece in with_excess(comparison):
        fitted = piece.curve.at(states_of(piece.rows))
        rows = comparison.own.loc[piece.rows.index].assign(excess=piece.excess, smooth=fitted)
        # Four digits of the largest, for all alike.
        places = 3 - int(np.floor(np.log10(rows["excess"].abs().max() or 1)))
        for _, row in rows.sort_values("x_il").iterrows():
            yield _point(comparison, row, THIS_WORK) | {
                "quantity": piece.quantity,
                "excess": round(row["excess"], places) + 0.0,
                "fitted_excess": round(row["smooth"], places) + 0.0,
            }
