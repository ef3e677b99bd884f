"""A manuscript's figures, each one journal column wide."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ildb.analysis.check.equations import varies
from ildb.analysis.check.own_fits import Piece, states_of
from ildb.analysis.figures import COLUMN_INCHES, SHAPES, legend_below, open_mark
from ildb.exports.manuscript.comparison import Comparison

_PLOT_INCHES = 2.6
_LONGEST_LABEL = 30


def deviation_figure(comparison: Comparison) -> Figure:
    """The literature about the file's own equations. Call it within `journal_style`."""
    figure, axes = _blank(comparison.title)
    own, shown = comparison.own.dropna(subset="deviation"), comparison.shown
    column = _abscissa(comparison)
    papers = sorted(shown.groupby("label"), key=lambda pair: (pair[1]["year"].max(), pair[0]))
    style: dict[str, Any] = {"marker": "o", "linestyle": "none", "color": "black", "markersize": 3}
    place = own[column] if column else np.zeros(len(own))
    axes.plot(place, own["deviation"], label="This work", zorder=5, **style)
    if own["bar"].notna().any():
        bars: dict[str, Any] = {"elinewidth": 0.5, "capsize": 1.5, "capthick": 0.5, "zorder": 2}
        axes.errorbar(place, own["deviation"], own["bar"], fmt="none", ecolor="0.35", **bars)
    for number, (label, rows) in enumerate(papers):
        place = rows[column] if column else np.full(len(rows), number + 1)
        # A leading underscore would hide the entry.
        short = textwrap.shorten(label, _LONGEST_LABEL, placeholder="…").lstrip("_")
        axes.plot(place, rows["deviation"], label=short, zorder=3, **open_mark(number))
    if column:
        labels = {"temperature_k": "T / K", "pressure_mpa": "p / MPa"}
        axes.set_xlabel(labels.get(column) or _fraction_label(comparison))
    else:
        axes.set_xticks([])
    unit = comparison.deviation_unit
    axes.set_ylabel("100 (value − fit) / fit" if unit == "%" else f"(value − fit) / {unit}")
    return _finished(figure, axes)


def excess_figure(comparison: Comparison) -> Figure:
    """Each isotherm's excess property, with its Redlich-Kister curve."""
    pieces = with_excess(comparison)
    figure, axes = _blank(comparison.series["liquid"])
    colours = colormaps["viridis"](np.linspace(0, 0.8, len(pieces)))
    is_pressed = len({round(states_of(piece.rows)["p"].mean(), 1) for piece in pieces}) > 1
    for number, (piece, colour) in enumerate(zip(pieces, colours, strict=True)):
        states = states_of(piece.rows)
        mixed = states["x"][(states["x"] > 0) & (states["x"] < 1)]
        # A curve is carried to an end only across a short gap.
        low, high = mixed.min() * (mixed.min() > 0.25), max(mixed.max(), mixed.max() >= 0.75)
        x = np.linspace(low, high, 201)
        axes.plot(x, piece.curve.at({"x": x, "T": x}), color=colour, linewidth=0.7)
        label = f"{states['T'].mean():.2f} K" + f", {states['p'].mean():.3g} MPa" * is_pressed
        style = open_mark(number)
        style.update(color=colour, marker=("o", *SHAPES)[number % 10])
        axes.plot(states["x"], np.asarray(piece.excess), label=label, **style)
        if piece.quantity.startswith(comparison.item.label):
            bars = piece.rows["uncertainty"] * comparison.item.customary_factor
            if bars.notna().any():
                axes.errorbar(
                    states["x"],
                    np.asarray(piece.excess),
                    bars,
                    fmt="none",
                    ecolor=colour,
                    elinewidth=0.5,
                )
    quantity = pieces[0].quantity.replace("cm3/mol", "(cm³/mol)").replace("J/mol", "(J/mol)")
    axes.set_xlabel(_fraction_label(comparison))
    axes.set_ylabel(textwrap.fill(quantity[0].upper() + quantity[1:], 34))
    return _finished(figure, axes)


def with_excess(comparison: Comparison) -> list[Piece]:
    return [piece for piece in comparison.fit.pieces if piece.excess is not None]


def _abscissa(comparison: Comparison) -> str | None:
    own: pd.DataFrame = comparison.own.dropna(subset="deviation")
    if comparison.is_mixture and np.ptp(states_of(comparison.fit.pieces[0].rows)["x"]) > 0.002:
        return "x_il"
    with_temperature, with_pressure = varies(states_of(own))
    return "pressure_mpa" if with_pressure else "temperature_k" if with_temperature else None


def _fraction_label(comparison: Comparison) -> str:
    first = comparison.series["liquid"].partition(" + ")[0]
    return f"x₁, mole fraction of {first if len(first) < 26 else 'the ionic liquid'}"


def _blank(title: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(COLUMN_INCHES, _PLOT_INCHES), layout="constrained")
    axes = figure.add_subplot()
    axes.use_sticky_edges = False
    axes.axhline(0, color="0.3", linewidth=0.6, zorder=1)
    axes.set_title(textwrap.fill(title, 46, max_lines=2, placeholder="…"))
    return figure, axes


def _finished(figure: Figure, axes: Axes) -> Figure:
    """The figure grows by its legend, so that the plot keeps its size."""
    figure.set_figheight(_PLOT_INCHES + legend_below(figure, axes))
    return figure
