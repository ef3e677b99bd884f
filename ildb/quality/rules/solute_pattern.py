"""An activity coefficient out of line with the same solute elsewhere and other solutes here."""

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.quality.rules.base import AutomaticRule, Remarks

FACTOR = 4.0
FEWEST = 5
_RANK = 3
_TYPICAL_MISFIT = 0.3
_DAMPING = 0.5
_ROUNDS = 10


def _find(liquids: pd.DataFrame) -> Remarks:
    rows = liquids[liquids["property"] == "activity_coefficient"]
    for key in ("solute_id", "liquid_id", "solute_id"):
        rows = rows[rows.groupby(key)[key].transform("size") >= FEWEST]
    if rows.empty:
        return
    liquid, solute = (pd.factorize(rows[key], sort=True)[0] for key in ("liquid_id", "solute_id"))
    table = np.full((liquid.max() + 1, solute.max() + 1), np.nan)
    table[liquid, solute] = np.log(rows["value"])
    expected = pd.Series(np.exp(_low_rank(table)[liquid, solute]), rows.index)
    ratio = rows["value"] / expected
    for row in rows.index[(ratio > FACTOR) | (ratio < 1 / FACTOR)]:
        yield (
            row,
            f"{rows['value'][row]:.3g}, where this solute in other liquids and other solutes in "
            f"this liquid imply about {expected[row]:.2g}: "
            f"a factor of {max(ratio[row], 1 / ratio[row]):.0f}",
        )


def _low_rank(table: Floats) -> Floats:
    """Each solute's median plus a few products of liquid and solute scores, fitted robustly."""
    known, base = np.isfinite(table), np.nanmedian(table, axis=0)
    left = np.nan_to_num(table - base)
    # The start is clipped, so that no outlier gets a component to itself.
    u, s, vt = np.linalg.svd(left.clip(-1.5, 1.5), full_matrices=False)
    liquids, solutes = u[:, :_RANK] * np.sqrt(s[:_RANK]), vt[:_RANK].T * np.sqrt(s[:_RANK])

    def regress(target: Floats, weights: Floats, scores: Floats) -> Floats:
        squares = (scores[:, :, None] * scores[:, None, :]).reshape(len(scores), -1)
        width = scores.shape[1]
        normal = (weights @ squares).reshape(-1, width, width) + _DAMPING * np.eye(width)
        solved = np.linalg.solve(normal, ((weights * target) @ scores)[..., None])
        return np.asarray(solved[..., 0], dtype=float)

    fitted = liquids @ solutes.T
    for _ in range(_ROUNDS):
        weights = known / (1 + ((left - fitted) / (2 * _TYPICAL_MISFIT)) ** 2)
        with_level = np.column_stack([liquids, np.ones(len(liquids))])
        solutes, level = np.split(regress(left.T, weights.T, with_level), [-1], axis=1)
        liquids = regress(left - level.T, weights, solutes)
        fitted = liquids @ solutes.T + level.T
    return np.asarray(base + fitted)


RULE = AutomaticRule(
    "solute_pattern",
    "warning",
    f"An activity coefficient is over {FACTOR:g} times off what the pattern of all liquids and "
    f"solutes implies. Its liquid and its solute each need {FEWEST} values.",
    _find,
)
