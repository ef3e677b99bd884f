"""Putting liquids in order."""

import numpy as np
import pandas as pd

from ildb.analysis.screen.quantities import Quantity
from ildb.arrays import Floats, Mask
from ildb.errors import InputError

Goals = dict[Quantity, int]
"""1 to maximise, and -1 to minimise."""
# Isomers may have one estimate, whose last digits change with the machine.
_TIE = 1e-9


def ranked(rows: pd.DataFrame, goals: Goals, *, cautious: bool) -> pd.DataFrame:
    """Several goals rank by their product, as selectivity times capacity usually does.

    If `cautious`, each counts with the worse end of its interval, and rows that lack one go last.
    After those come any rows whose `is_last` is true. Rows that tie keep their order.
    """
    if len(goals) > 1 and any((rows[goal.label] <= 0).any() for goal in goals):
        raise InputError("several goals rank by their product, so each has to be positive")
    by_value = _score(rows, goals, {1: "", -1: ""})
    by_bound = _score(rows, goals, {1: "_lower", -1: "_upper"}) if cautious else by_value
    if len(goals) > 1:
        merits = np.column_stack(
            [_tied(sign * rows[goal.label].to_numpy(float)) for goal, sign in goals.items()]
        )
        rows = rows.assign(pareto=_undominated(merits, by_value))
    is_last = rows["is_last"].to_numpy(bool) if "is_last" in rows else np.zeros(len(rows))
    order = np.lexsort((-by_value, -np.where(np.isnan(by_bound), -np.inf, by_bound), is_last))
    return rows.iloc[order].reset_index(drop=True).assign(rank=np.arange(len(rows)) + 1)


def _score(rows: pd.DataFrame, goals: Goals, ends: dict[int, str]) -> Floats:
    score = np.zeros(len(rows))
    for goal, sign in goals.items():
        values = rows[goal.label + ends[sign]].to_numpy(float)
        with np.errstate(divide="ignore", invalid="ignore"):
            score += sign * (np.log(values) if len(goals) > 1 else values)
    return _tied(score)


def _tied(values: Floats) -> Floats:
    """Each run of values that differ only by rounding takes its lowest."""
    order, tied = np.argsort(values), np.empty_like(values)
    ascending = values[order]
    is_tie = np.isclose(ascending[1:], ascending[:-1], rtol=_TIE, atol=0)
    starts = np.arange(len(values))
    starts[1:][is_tie] = 0
    tied[order] = ascending[np.maximum.accumulate(starts)]
    return tied


def _undominated(merits: Floats, product: Floats) -> Mask:
    """In order of their product, a row can only be beaten on every goal by an earlier one."""
    front, flags = merits[:0], np.zeros(len(merits), bool)
    for index in np.argsort(-product, kind="stable"):
        row = merits[index]
        flags[index] = not ((front >= row).all(axis=1) & (front > row).any(axis=1)).any()
        if flags[index]:
            front = np.vstack([front, row])
    return flags
