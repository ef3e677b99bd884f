"""Whether a mixture is two liquids, by NRTL and by where one liquid was measured."""

import numpy as np
import pandas as pd

from ildb.arrays import Mask
from ildb.mixtures.modelling import notes, wording
from ildb.mixtures.modelling.forms import ACTIVITY, OF_A_PHASE
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.solution import MOST_MISS, Solution
from ildb.mixtures.modelling.states import Found, States
from ildb.models import nrtl

_PAIR = ["component_1", "component_2"]
# NRTL closes a gap some tens of kelvin too late, so one this narrow in x is seldom there.
_NARROW = 0.15
# Of two salts, one with less than this share is not taken to cause a split.
_LEAST_OF_THE_SALT = 0.25


def mark_split(found: Found, solution: Solution, *, is_allowed: bool = False) -> None:
    """Say where there are probably two liquids. A measured state is taken as it was reported."""
    known, states = solution.known, solution.states
    if known.pure_records is not None:
        return
    rich = solution.rich_liquid(states.temperature)
    is_split = np.isfinite(rich[:, 0]) | solvents_separate(solution)
    text = notes.where(is_split, wording.SPLITS)
    if solution.is_binary:
        is_split &= solution.pairs[0, 1].column("gap") != "false"
        is_split &= ~_is_known_clear(states, known)
        is_doubtful = is_gap_doubtful(solution, is_split)
        found.mention(is_doubtful, wording.DOUBTFUL_SPLIT)
        is_split &= ~is_doubtful
        text[is_split] += [wording.SATURATED.format(x=x) for x in rich[is_split, 1]]
    (found.mention if is_allowed else found.restrict)(is_split, text)


def mark_phase(found: Found, states: States, known: Knowledge) -> None:
    """The same for a property of one phase, whose components may be two salts."""
    is_salt = known.are_salts(states.ids)
    is_apt = (found.refusal == "") & ~is_salt[:, -1]
    _mark_rows(found, is_apt & ~is_salt[:, 1], states, known)
    if not (is_apt := is_apt & is_salt[:, 1]).any():
        return
    # NRTL has no pair of salts, so each stands in for both.
    salt, is_split = states.x[:, :2].sum(axis=1), np.zeros(len(is_apt), bool)
    x = np.column_stack([salt, states.x[:, 2]])
    for place in (0, 1):
        alone, part = states._replace(ids=states.ids[:, [place, 2]], x=x), Found.empty(len(x))
        _mark_rows(part, is_apt & (states.x[:, place] >= _LEAST_OF_THE_SALT * salt), alone, known)
        is_split |= part.limit != ""
    found.restrict(is_split, "with one of its salts alone, it probably splits into two liquids")


def _mark_rows(found: Found, rows: Mask, states: States, known: Knowledge) -> None:
    if (rows := rows & ~_is_known_clear(states, known)).any():
        part = Found.empty(int(rows.sum()))
        mark_split(part, Solution.of(states.take(rows), known))
        found.limit[rows] = notes.join(part.limit, found.limit[rows])
        found.remark[rows] = notes.join(part.remark, found.remark[rows])


def solvents_separate(solution: Solution) -> Mask:
    """A ternary's two solvents split from each other, which a flash for extraction misses."""
    states = solution.states
    if solution.is_binary:
        return np.zeros(len(states.ids), bool)
    has_gap = np.isin(solution.pairs[1, 2].column("gap").astype(str), ("measured", "predicted"))
    return has_gap & nrtl.is_unstable(states.x, *solution.matrices(states.temperature))


def is_gap_doubtful(solution: Solution, rows: Mask) -> Mask:
    """One liquid was measured on both sides of a binary's gap, at about this temperature.

    Saturated liquids are measured so too. So the gap must also be narrow, or come from a curve
    that misses the solvent's coefficient at infinite dilution.
    """
    states, known = solution.states, solution.known
    if known.pure_records is not None or not rows.any():
        return np.zeros(len(rows), bool)
    (low, high), t = solution.gap(states.temperature), states.temperature
    asked = pd.DataFrame(states.ids, columns=_PAIR, dtype="str").assign(t=t, low=low, high=high)
    table = known.recommended[known.recommended["form"].isin(OF_A_PHASE)]
    both = asked[rows].reset_index().merge(table, on=_PAIR)
    is_around = (both["x_min"] < both["low"]) & (both["x_max"] > both["high"])
    is_around &= both["t"].between(both["t_min_k"] - 1, both["t_max_k"] + 1)
    rows = np.isin(np.arange(len(rows)), both.loc[is_around, "index"])
    return rows & ((high - low < _NARROW) | (solution.miss(1, rows) > MOST_MISS))


def _is_known_clear(states: States, known: Knowledge) -> Mask:
    """One liquid was measured on both sides of a binary's composition, and never two."""
    if states.ids.shape[1] > 2:
        return np.zeros(len(states.ids), bool)
    table = known.recommended
    table = table[table["component_2"].isin(pd.unique(states.ids[:, 1]))]
    is_of_phase = table["form"] != ACTIVITY.name
    spans = table[_PAIR].assign(
        low=table["x_min"].where(is_of_phase),
        high=table["x_max"].where(is_of_phase),
        splits=table["gap"] == "measured",
    )
    spans = spans.groupby(_PAIR).agg({"low": "min", "high": "max", "splits": "any"})
    low, high, splits = spans.reindex(pd.MultiIndex.from_arrays(states.ids.T)).to_numpy(float).T
    return np.asarray((states.x[:, 0] >= low) & (states.x[:, 0] <= high) & (splits == 0))
