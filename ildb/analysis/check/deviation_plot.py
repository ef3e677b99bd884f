"""The deviation plot of a check, sized and styled for a journal's column."""

import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ildb.analysis.check.checked import Checked
from ildb.analysis.check.expected import from_consensus
from ildb.analysis.check.literature import subject_of
from ildb.analysis.check.verdicts import difference_pct
from ildb.analysis.figures import (
    COLOURS,
    COLUMN_INCHES,
    SHAPES,
    journal_style,
    legend_below,
    open_mark,
)
from ildb.analysis.sections import short_citation
from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA
from ildb.errors import IldbError

MOST_PANELS = 6
"""Beyond this many liquids and solutes, there is a panel for each property instead."""

_MARGIN = {"temperature_k": 15.0, "pressure_mpa": 10.0}
_AXIS_LABELS = {
    "temperature_k": "T / K",
    "pressure_mpa": "p / MPa",
    "x_il": "Mole fraction of the ionic liquid",
}


def write_deviation_plot(checked: Checked, path: Path) -> str:
    """Write the plot in the format of the path's ending, and say what it leaves out."""
    with journal_style():
        deviation_figure(checked).savefig(path, dpi=600 if len(checked.series) < 3 else 300)
    left_out = len(checked.points) - len(_drawn(checked))
    rest = f"; it lacks {left_out:,} of the points, which their series' reference does not reach"
    return f"Wrote {path}{rest if left_out else ''}."


def deviation_figure(checked: Checked) -> Figure:
    points = _drawn(checked)
    if points.empty:
        raise IldbError("there is nothing to plot: no point has a value to be compared with")
    keys = (
        subject_of(points)
        + points["system_id"].fillna("")
        + points["phase"].replace("supercooled", "liquid")
        + points["against"]
    )
    is_detailed = keys.nunique() <= MOST_PANELS
    panels = [rows for _, rows in points.groupby(keys if is_detailed else "property", sort=False)]
    n_columns = 1 if len(panels) < 3 else 2
    n_rows = math.ceil(len(panels) / n_columns)
    with journal_style():
        figure = Figure(figsize=(COLUMN_INCHES * n_columns, 3.3 * n_rows), layout="constrained")
        places = figure.subfigures(n_rows, n_columns, squeeze=False).flat
        for place, rows in zip(places, panels, strict=False):
            axes = place.add_subplot()
            axes.use_sticky_edges = False
            axes.axhline(0, color="0.3", linewidth=0.6, zorder=1)
            if is_detailed:
                _draw_subject(axes, rows, checked)
            else:
                _draw_property(axes, rows)
            legend_below(place, axes)
    return figure


def _drawn(checked: Checked) -> pd.DataFrame:
    """One panel has one zero line, so a series' points against another reference stay out."""
    points = checked.points
    against = points["series"].map(checked.series.set_index("series")["against"])
    return points[(points["against"] == against) & np.isfinite(points["difference_pct"])]


def _draw_subject(axes: Axes, own: pd.DataFrame, checked: Checked) -> None:
    first, x = own.iloc[0], _abscissa(own)
    is_consensus = first["against"] == "consensus"
    has_curve = is_consensus and pd.isna(first["system_id"])
    others = checked.literature
    others = others[(subject_of(others) == subject_of(own).iloc[0]) & has_curve]
    phases = others["phase"].replace("supercooled", "liquid")
    others = _nearby(others[phases == first["phase"].replace("supercooled", "liquid")], own)

    for index, (number, rows) in enumerate(own.groupby("series")):
        label = "This work" + (f", series {number}" if own["series"].nunique() > 1 else "")
        place = rows[x] if x else np.zeros(len(rows))
        style: Any = {"color": "black", "markersize": 4, "zorder": 5}
        shape = ("o", *SHAPES)[index % (len(SHAPES) + 1)]
        axes.plot(place, _deviation(rows), shape, label=label if index < 6 else None, **style)
        if rows["uncertainty"].notna().any():
            bars = (_deviation(rows, rows["value"] + rows["uncertainty"]) - _deviation(rows)).abs()
            axes.errorbar(place, _deviation(rows), bars, fmt="none", ecolor="black", elinewidth=0.5)
    if len(others):
        _draw_papers(axes, others, x)
    _draw_band(axes, own, others, x, checked.recommended if has_curve else None)

    item = ANY_PROPERTY[first["property"]]
    solute = f" of {first['solute']} in" if pd.notna(first["solute"]) else " of"
    title = f"{item.label.capitalize()}{solute} {first['liquid']}"
    axes.set_title(textwrap.fill(title, 52, max_lines=2))
    _label_axes(axes, own, x, "consensus" if is_consensus else f"the {first['against']} estimate")


def _draw_property(axes: Axes, own: pd.DataFrame) -> None:
    x = "temperature_k" if own["temperature_k"].notna().any() else None
    for is_measured, rows in own.groupby(own["against"] == "consensus"):
        axes.plot(
            rows[x] if x else rows["series"],
            _deviation(rows),
            "o" if is_measured else "^",
            label="Against the consensus" if is_measured else "Against an estimate",
            color=COLOURS[0 if is_measured else 1],
            markersize=2.5,
            markerfacecolor="none",
            markeredgewidth=0.5,
        )
    label = ANY_PROPERTY[own["property"].iloc[0]].label.capitalize()
    axes.set_title(f"{label} of {own['liquid_id'].nunique():,} liquids")
    _label_axes(axes, own, x, "expected")


def _abscissa(own: pd.DataFrame) -> str | None:
    """Pressure for isotherms; nothing for a transition, which has no state."""
    if own["temperature_k"].isna().all():
        return None
    if own["x_il"].nunique() > 1:
        return "x_il"
    is_pressed = own["pressure_mpa"].max() - own["pressure_mpa"].min() > 1
    has_isotherms = own["pressure_mpa"].nunique() > own["temperature_k"].round().nunique()
    return "pressure_mpa" if is_pressed and has_isotherms else "temperature_k"


def _nearby(others: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    for column, margin in _MARGIN.items():
        low, high = own[column].min(), own[column].max()
        if column == "pressure_mpa" and high <= AMBIENT_RANGE_MPA[1]:
            low, high, margin = 0, AMBIENT_RANGE_MPA[1], 0
        if pd.notna(low):
            others = others[others[column].between(low - margin, high + margin)]
    return others


def _deviation(rows: pd.DataFrame, value: pd.Series | None = None) -> pd.Series:
    """In per cent, or in the customary unit where differences are naturally absolute."""
    item = ANY_PROPERTY[rows["property"].iloc[0]]
    value = rows["value"] if value is None else value
    if item.error_scale == "absolute":
        return (value - rows["expected"]) * item.customary_factor
    return difference_pct(value, rows["expected"])


def _draw_papers(axes: Axes, others: pd.DataFrame, x: str | None) -> None:
    """The papers with most points are named; the rest share one grey mark."""
    ranked = (
        others["paper_id"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    )
    place = (
        others[x] if x else others["paper_id"].map({p: n + 1 for n, p in enumerate(ranked.index)})
    )
    labels: list[str] = []
    for index, paper in enumerate(ranked.index[: len(SHAPES)]):
        rows = others[others["paper_id"] == paper]
        labels.append(
            textwrap.shorten(short_citation(rows["reference"].iloc[0]), 30, placeholder="…")
        )
        repeat = labels.count(labels[-1])
        axes.plot(
            place[rows.index],
            _deviation(rows),
            # A leading underscore would hide the entry.
            label=labels[-1].lstrip("_") + (chr(ord("a") + repeat - 1) if repeat > 1 else ""),
            zorder=3,
            **open_mark(index),
        )
    rest = others[others["paper_id"].isin(ranked.index[len(SHAPES) :])]
    if len(rest):
        label = f"{rest['paper_id'].nunique()} more"
        style: Any = {"color": "0.55", "markersize": 2.5, "markeredgewidth": 0.4, "zorder": 2}
        axes.plot(place[rest.index], _deviation(rest), "x", label=label, **style)


def _draw_band(
    axes: Axes, own: pd.DataFrame, others: pd.DataFrame, x: str | None, fits: pd.DataFrame | None
) -> None:
    """The 95 % interval for a new laboratory's result: along the axis, or at the file's points."""
    band = own
    if x and fits is not None:
        ends = pd.concat([own[x], others[x]])
        pad = 1.0 if x == "temperature_k" and ends.nunique() == 1 else 0.0
        grid = own.iloc[[0] * 80].reset_index(drop=True)
        grid["temperature_k"] = own["temperature_k"].median()
        grid["pressure_mpa"] = np.fmax(own["pressure_mpa"].min(), AMBIENT_PRESSURE_MPA)
        grid[x] = np.linspace(ends.min() - pad, ends.max() + pad, len(grid))
        band = grid.assign(**from_consensus(grid, fits))
    band = band.dropna(subset="lower")
    if band.empty:
        return
    low, high = _deviation(band, band["lower"]), _deviation(band, band["upper"])
    style: dict[str, Any] = {"color": "0.9", "linewidth": 0, "zorder": 0, "label": "95 % interval"}
    if x and band[x].nunique() > 1:
        low, high = low.groupby(band[x]).min(), high.groupby(band[x]).max()
        axes.fill_between(low.index, low, high, **style)
    else:
        axes.axhspan(low.min(), high.max(), **style)


def _label_axes(axes: Axes, own: pd.DataFrame, x: str | None, reference: str) -> None:
    item = ANY_PROPERTY[own["property"].iloc[0]]
    unit = item.customary_unit if item.error_scale == "absolute" else "%"
    axes.set_ylabel(f"Deviation from {reference} / {unit}")
    if x:
        axes.set_xlabel(_AXIS_LABELS[x])
    else:
        axes.set_xticks([])
