"""A screen's first quantity against its second, with intervals."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ildb.analysis.figures import COLOURS, journal_style, require_plot_path
from ildb.analysis.screen.quantities import Quantity
from ildb.analysis.screen.screening import Screening
from ildb.errors import IldbError, InputError
from ildb.text import without_controls

MOST_NAMED = 15

(_BLUE, _ORANGE), _GREY = COLOURS[:2], "#BBBBBB"
_LONGEST_NAME = 44
_SPAN_FOR_A_LOG_AXIS = 8


def write_trade_off_plot(found: Screening, path: Path, top: int = MOST_NAMED) -> None:
    """In the format of the path's ending."""
    require_plot_path(path)
    with journal_style():
        trade_off_figure(found, top).savefig(path, dpi=200)


def trade_off_figure(found: Screening, top: int = MOST_NAMED) -> Figure:
    if len(found.quantities) < 2:
        raise InputError("a trade-off takes two quantities; add one with --show")
    y, x = found.quantities[:2]
    # A limit on the melting point is met or not; it is seldom what one trades.
    if x not in found.goals and x.name == "melting_temperature" and found.quantities[2:]:
        x = found.quantities[2]
    rows = found.rows.dropna(subset=[x.label, y.label])
    if rows.empty:
        raise IldbError("there is nothing to plot: no liquid has both values")
    best = rows.head(min(top or MOST_NAMED, MOST_NAMED))
    with journal_style():
        figure = Figure(figsize=(8, 4.6), layout="constrained")
        axes = figure.subplots()
        for row in best.to_dict("records"):
            _draw(axes, row, x, y)
        if len(rest := rows[len(best) :]):
            label = f"{len(rest):,} others"
            axes.plot(rest[x.label], rest[y.label], ".", ms=3, color=_GREY, zorder=1, label=label)
        if found.yardstick:
            _draw_yardstick(axes, found.yardstick, x, y)
        axes.set(xlabel=_axis_label(x), ylabel=_axis_label(y))
        _scale(axes, "x", rows[x.label])
        _scale(axes, "y", rows[y.label])
        axes.set_title("Blue: evaluated. Orange: estimated. Bars: 95 % intervals.", fontsize=8)
        handles, labels = axes.get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside right upper", frameon=False, markerscale=0.7)
    return figure


def _draw(axes: Axes, row: dict[str, Any], x: Quantity, y: Quantity) -> None:
    is_estimated = any(row[f"{item.label}_kind"].startswith("estimated") for item in (x, y))
    colour = _ORANGE if is_estimated else _BLUE
    (at_x, *across), (at_y, *up) = (
        [row[item.label + end] for end in ("", "_lower", "_upper")] for item in (x, y)
    )
    for bar in ((across, [at_y] * 2), ([at_x] * 2, up)):
        line = Line2D(
            *np.where(np.isinf(bar), 100 * max(at_x, at_y), bar),
            color=colour,
            lw=0.7,
            alpha=0.5,
            zorder=2,
        )
        # A bar with no end runs off the plot, and does not set its scale.
        (axes.add_artist if np.isinf(bar).any() else axes.add_line)(line)
    name = without_controls(row["liquid"])
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    depth = 4 - row["rank"] / 1e6
    label = f"{row['rank']}  {name}"
    axes.plot(at_x, at_y, "o", ms=10, color=colour, mec="white", mew=0.5, zorder=depth, label=label)
    style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 6}
    axes.text(at_x, at_y, str(row["rank"]), color="white", zorder=depth, **style)


def _draw_yardstick(axes: Axes, values: dict[str, Any], x: Quantity, y: Quantity) -> None:
    at_x, at_y, name = values[x.label], values[y.label], values["liquid"]
    if math.isfinite(at_x + at_y):
        axes.plot(at_x, at_y, "*", ms=13, color="black", zorder=5, label=name)
    elif math.isfinite(at_y):
        axes.axhline(at_y, color="black", lw=0.8, ls="--", label=name)


def _scale(axes: Axes, which: str, values: pd.Series) -> None:
    if values.min() > 0 and values.max() > _SPAN_FOR_A_LOG_AXIS * values.min():
        axes.set(**{f"{which}scale": "log"})
        axis = axes.xaxis if which == "x" else axes.yaxis
        is_narrow = values.max() < 1000 * values.min()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_narrow else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


def _axis_label(quantity: Quantity) -> str:
    what, _, state = quantity.label.partition("@")
    unit = "" if quantity.recipe.unit == "1" else f", {quantity.recipe.unit}"
    return without_controls(what.replace("_", " ") + unit + (f"\nat {state}" if state else ""))
