"""What ildb's figures share: a journal's sizes and type, and marks that tell apart in grey."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from ildb.errors import InputError

COLUMN_INCHES = 3.5
PLOT_TYPES = (".png", ".svg", ".pdf")
# Okabe and Ito's palette, less its black and yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
SHAPES = ("s", "^", "D", "v", "p", "<", ">", "h", "P")
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 6.5,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    # Text stays text, so that a publisher can edit it.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "ildb",
}


@contextmanager
def journal_style() -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def require_plot_path(path: Path) -> None:
    if path.suffix.lower() not in PLOT_TYPES:
        raise InputError(f"--plot {path}: the name must end in {', '.join(PLOT_TYPES)}")
    if not path.absolute().parent.is_dir():
        raise InputError(f"--plot {path}: there is no folder {path.parent}")


def open_mark(number: int) -> dict[str, Any]:
    """A different pair of shape and colour for each of the first eighteen."""
    return {
        "marker": SHAPES[number % len(SHAPES)],
        "color": COLOURS[number % len(COLOURS)],
        "linestyle": "none",
        "markerfacecolor": "none",
        "markersize": 3.5,
        "markeredgewidth": 0.6,
    }


def legend_below(panel: Figure | SubFigure, axes: Axes) -> float:
    """In as many columns as the panel's measured width holds. Returns its height in inches."""
    handles, labels = axes.get_legend_handles_labels()
    style: dict[str, Any] = {"frameon": False, "columnspacing": 0.8, "handletextpad": 0.3}
    for n_columns in range(min(len(labels), 4), 0, -1):
        legend = panel.legend(
            handles, labels, loc="outside lower center", ncols=n_columns, handlelength=1.4, **style
        )
        box = legend.get_window_extent()
        if box.width < 0.97 * COLUMN_INCHES * panel.dpi or n_columns == 1:
            return float(box.height / panel.dpi)
        legend.remove()
    return 0.0
