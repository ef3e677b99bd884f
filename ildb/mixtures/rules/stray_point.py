"""A value that breaks the smooth run of its neighbours, in temperature, pressure or composition."""

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices, floats
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import MEASURED_PRESSURES
from ildb.consensus.points import Runs, changes
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import TOLERATED_GAP
from ildb.quality.rules.base import AutomaticRule, Remarks

# The least jump in ln that counts, by what was measured.
_LEAST_JUMP = {
    **{name: gap / 2 for name, gap in TOLERATED_GAP.items() if 1e-3 < gap < 1},
    **dict.fromkeys((*MEASURED_PRESSURES, "partial_pressure"), 0.3),
    **dict.fromkeys(BASES, 0.5),
    **{"bubble_temperature": 0.02, "molar_conductivity": 0.3, "activity": 0.2},
}
_TIMES_THE_BEND, _TIMES_THE_NOISE = 6.0, 8.0
_WINDOW = 5


def _find(context: MixtureContext) -> Remarks:
    rows = context.rows
    least = rows["property"].map(_LEAST_JUMP).to_numpy(float)
    is_amount = rows["property"].isin(BASES).to_numpy()
    is_judged = context.is_usable & (rows["value"] > 0).to_numpy() & (rows["x1"] >= 0).to_numpy()
    # A measured amount has one neighbour each way only in a binary's liquid.
    is_judged &= ~np.isnan(least) & (
        ~is_amount | (rows["is_binary"] & rows["is_of_liquid"]).to_numpy()
    )
    level, pressure = (
        np.log(rows["value"].to_numpy()),
        np.log(rows["pressure"].fillna(1).to_numpy()),
    )
    axes = {
        "temperature": (rows["temperature"].to_numpy(), rows["temperature"].round(0).to_numpy()),
        "pressure": (np.where(rows["is_state"], pressure, rows["pressure"]), pressure.round(1)),
        "composition": (
            _composition(rows),
            (rows["x1"].round(9) + np.pi * rows["x2"].round(9)).to_numpy(),
        ),
    }
    is_measured = {
        "temperature": rows["property"].str.endswith("temperature").to_numpy(bool),
        "pressure": rows["property"].str.endswith("pressure").to_numpy(bool),
        "composition": is_amount,
    }
    found: dict[int, str] = {}
    for name, (along, _) in axes.items():
        is_on_axis = is_judged & ~is_measured[name]
        if name == "composition":
            # A little salt changes the pure solvent's conductivity or surface tension steeply.
            is_on_axis &= (rows["is_binary"] & rows["x1"].between(1e-9, 1 - 1e-9)).to_numpy()
        chosen = np.flatnonzero(is_on_axis)
        fixed = [np.where(is_measured[k], 0, axes[k][1])[chosen] for k in axes if k != name]
        keys = [along[chosen], *fixed, rows["curve"].to_numpy()[chosen]]
        order = np.lexsort(keys)
        starts = np.any([changes(key[order]) for key in keys[1:]], axis=0)
        chosen = chosen[order]
        for place, jump in _strays(along[chosen], level[chosen], least[chosen], starts):
            message = f"{np.expm1(jump):+.1%} off the smooth run of its neighbours in {name}"
            found.setdefault(int(chosen[place]), message)
    return found.items()


def _composition(rows: pd.DataFrame) -> Floats:
    """The measure of a binary's composition in which each quantity is most nearly straight."""
    x, w = rows["x1"].to_numpy(), rows["w1"].to_numpy()
    between = np.sqrt(x * w) / (np.sqrt(x * w) + np.sqrt((1 - x) * (1 - w)))
    is_by_mass = rows["property"].isin(["density", "refractive_index"])
    return floats(np.select([rows["is_state"], is_by_mass], [x, w], between))


def _strays(
    along: Floats, level: Floats, least: Floats, starts: np.ndarray
) -> list[tuple[Indices, float]]:
    """Each inner point meets a cubic through four others. Rows are in order along their lines."""
    if not len(along):
        return []
    lines = Runs(starts)
    first, size = lines.starts[lines.of], lines.sizes[lines.of]
    place = np.arange(len(along))
    place = place[(size >= _WINDOW) & (place > first) & (place < first + size - 1)]
    begin = np.clip(place - 2, first[place], (first + size)[place] - _WINDOW)
    window = begin[:, None] + np.arange(_WINDOW)
    others = window[window != place[:, None]].reshape(-1, _WINDOW - 1)
    x, y, at = along[others], level[others], along[place]
    cubic = np.zeros(len(place))
    for k in range(_WINDOW - 1):
        rest = np.delete(x, k, axis=1)
        cubic += y[:, k] * ((at[:, None] - rest) / (x[:, k : k + 1] - rest)).prod(axis=1)
    share = (at - along[place - 1]) / (along[place + 1] - along[place - 1])
    straight = level[place - 1] + share * (level[place + 1] - level[place - 1])
    jump = np.zeros(len(along))
    jump[place] = np.nan_to_num(level[place] - cubic, posinf=0, neginf=0)
    size_of = np.abs(jump)
    noise = (
        pd.Series(size_of[place]).groupby(lines.of[place]).transform("quantile", 0.25).to_numpy()
    )
    is_stray = size_of[place] > np.fmax(least[place], _TIMES_THE_BEND * np.abs(cubic - straight))
    is_stray &= (size_of[place] > _TIMES_THE_NOISE * noise) | (size[place] < 2 * _WINDOW - 2)
    # Between its neighbours, it may only be the step of a steep curve.
    before, after = level[place] - level[place - 1], level[place + 1] - level[place]
    is_stray &= (before * after < 0) | (size_of[place] > 0.4 * np.abs(before + after))
    # A stray point bends its neighbours' cubics, and less than its own.
    bend = np.zeros(len(along))
    bend[place] = np.abs(level[place] - straight)
    is_stray &= bend[place] >= np.maximum(bend[place - 1], bend[place + 1])
    return [(row, float(jump[row])) for row in place[is_stray]]


RULE = AutomaticRule(
    "mixture.stray_point",
    "error",
    "A value is off a cubic through its four neighbours by twice a laboratory's scatter, and by "
    f"{_TIMES_THE_BEND:g} times the curve's own bend there.",
    _find,
)
