"""Calculated against measured values, with the best-covering built-in estimate beside them."""

import math
import textwrap
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ildb.analysis.figures import COLOURS, COLUMN_INCHES, journal_style, require_plot_path
from ildb.analysis.score.choices import OF_KIND
from ildb.analysis.score.scoring import Scored
from ildb.chemistry.mixture_properties import ANY_PROPERTY

MOST_ROWS = 6
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_BLOCK = ["records_of", "kind", "property"]
_MODEL = ["is_built_in", "model", "variant", "basis"]


def write_parity_plot(scored: Scored, path: Path) -> str:
    require_plot_path(path)
    with journal_style():
        parity_figure(scored).savefig(path, dpi=300)
    n_blocks = scored.scores.groupby(_BLOCK).ngroups
    rest = f", for the {MOST_ROWS} largest of {n_blocks} properties and models"
    return f"Wrote {path}{rest * (n_blocks > MOST_ROWS)}."


def parity_figure(scored: Scored) -> Figure:
    """A row of panels for each model and property. Both of a row have the same axes."""
    scores, points = (
        x.fillna({"variant": "", "basis": ""}) for x in (scored.scores, scored.points)
    )
    blocks = sorted(scores.groupby(_BLOCK), key=lambda pair: -pair[1]["n_points"].iloc[0])
    shown = [_with_its_rival(block) for _, block in blocks[:MOST_ROWS]]
    n_columns = max(map(len, shown))
    size = COLUMN_INCHES * n_columns, COLUMN_INCHES * len(shown)
    with journal_style():
        figure = Figure(figsize=size, layout="constrained")
        for row, models in enumerate(shown):
            every = points.merge(models[[*_BLOCK, *_MODEL]])
            for column, (_, model) in enumerate(models.iterrows()):
                axes = figure.add_subplot(len(shown), n_columns, row * n_columns + column + 1)
                own = every[every["is_built_in"] == model["is_built_in"]]
                _draw(axes, model, own, every)
    return figure


def _with_its_rival(block: pd.DataFrame) -> pd.DataFrame:
    rivals = block[block["basis"].isin(["out_of_fold", "published", "reconstructed"])]
    return pd.concat([block[:1], rivals[rivals["model"] != "combined"][:1]])


def _power_of_ten(number: float) -> str:
    return "10" + str(round(math.log10(number))).translate(_RAISED)


def _draw(axes: Axes, model: pd.Series, own: pd.DataFrame, every: pd.DataFrame) -> None:
    item = ANY_PROPERTY[model["property"]]
    numbers = pd.concat([every["value"], every["calculated"]]) * item.customary_factor
    measured, calculated = (own[name] * item.customary_factor for name in ("value", "calculated"))
    is_log = item.error_scale == "log" and numbers.max() > 20 * numbers[numbers > 0].min()
    n_hidden = int(((measured <= 0) | (calculated <= 0)).sum()) if is_log else 0
    if is_log:
        numbers = numbers[numbers > 0]
        ends = numbers.min() / 1.5, numbers.max() * 1.5
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda number, _: _power_of_ten(number)))
            axis.set_minor_formatter(NullFormatter())
    else:
        margin = 0.04 * (numbers.max() - numbers.min()) or 1.0
        ends = numbers.min() - margin, numbers.max() + margin
    axes.plot(ends, ends, color="0.3", linewidth=0.6)
    axes.scatter(
        measured,
        calculated,
        s=6,
        color=COLOURS[int(model["is_built_in"])],
        alpha=min(0.8, max(0.15, 20 / math.sqrt(len(own)))),
        linewidths=0,
        rasterized=len(own) > 2000,
    )
    unit = "" if item.customary_unit == "1" else f" / {item.customary_unit}"
    axes.set(xlim=ends, ylim=ends, xlabel=f"Measured{unit}", ylabel=f"Calculated{unit}")
    name = f"{model['model']} ({model['basis']})" if model["is_built_in"] else model["records_of"]
    title = f"{item.label.capitalize()}{OF_KIND[model['kind']]}: {name}"
    axes.set_title(textwrap.fill(title, 48, max_lines=2))
    subject = "liquid" if model["kind"] == "pure" else "system"
    lines = [
        f"{model['n_points']:,} points, {model['n_liquids']:,} {subject}s",
        f"median {subject}: {model['liquid_median_error']:.3g} {model['liquid_error_unit']}",
        *([f"{n_hidden:,} not positive, not shown"] if n_hidden else []),
    ]
    axes.text(0.04, 0.96, "\n".join(lines), transform=axes.transAxes, va="top", fontsize=7)
