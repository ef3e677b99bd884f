"""A quantity's value, interval and kind for each liquid, from the answers for its factors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.analysis.screen.quantities import Loading, Quantity, State
from ildb.analysis.screen.recipes import LOADING, OF_STRUCTURE, SWING, VOLATILITY, Factor
from ildb.consensus.correlations import DISPUTED

ENDS = ["value", "lower", "upper"]


class Ask(NamedTuple):
    """One property at one state, to be answered for many liquids."""

    property: str
    state: State | None = None
    solutes: tuple[str, ...] = ()
    portions: tuple[str, ...] = ()
    loading: Loading | None = None


LookUp = Callable[[pd.DataFrame, Ask], pd.DataFrame]
"""For a frame of liquids, and with its index: ENDS in SI, kind, in_domain and note."""


def cells_of(quantity: Quantity, rows: pd.DataFrame, look_up: LookUp) -> pd.DataFrame:
    """ENDS in the customary unit, kind, in_domain, and `why` for what is missing or outside."""
    recipe = quantity.recipe
    scale = pd.Series(recipe.scale, rows.index)
    parts = []
    for factor in recipe.factors:
        if factor.property in OF_STRUCTURE:
            scale *= _of_structure(rows, factor.property) ** factor.power
        elif factor.power:
            parts.append((factor.power, _answers(factor, quantity, rows, look_up)))
    if not parts:
        exact = pd.DataFrame(dict.fromkeys(ENDS, scale))
        return exact.assign(kind="exact", in_domain=True, why=None)
    cells = _multiplied(parts).mul(scale, axis=0)
    answers = [part for _, part in parts]
    in_domain = np.all([part["in_domain"] for part in answers], axis=0)
    evaluated = np.all([part["kind"] == "evaluated" for part in answers], axis=0)
    notes = [part["note"].astype("str") for part in answers]
    kind = pd.Series(np.where(evaluated, "evaluated", "estimated"), rows.index, dtype="str")
    disputed = np.any([note.str.contains(DISPUTED, regex=False) for note in notes], axis=0)
    kind = kind.mask(disputed, kind + ", disputed")
    kind = kind.where(in_domain, kind + ", out of domain").where(cells["value"].notna())
    why = pd.Series(index=rows.index, dtype="str")
    for part, note in zip(answers, notes, strict=True):
        why = why.fillna(note.mask(part["in_domain"] & part["value"].notna()))
    return cells.assign(kind=kind, in_domain=in_domain, why=why)


def _of_structure(rows: pd.DataFrame, name: str) -> pd.Series:
    return rows[name].astype(float) / (1e3 if name == "molar_mass" else 1)


def _multiplied(parts: list[tuple[float, pd.DataFrame]]) -> pd.DataFrame:
    """Relative intervals add in quadrature."""
    if len(parts) == 1 and parts[0][0] == 1:
        return parts[0][1][ENDS].astype(float)
    value, below, above = 1.0, 0.0, 0.0
    for power, part in parts:
        value = value * part["value"] ** power
        ends = [(power * np.log(part[end] / part["value"])) ** 2 for end in ("lower", "upper")]
        down, up = ends if power > 0 else ends[::-1]
        below, above = below + down, above + up
    lower, upper = value * np.exp(-np.sqrt(below)), value * np.exp(np.sqrt(above))
    return pd.DataFrame({"value": value, "lower": lower, "upper": upper})


def _answers(
    factor: Factor, quantity: Quantity, rows: pd.DataFrame, look_up: LookUp
) -> pd.DataFrame:
    state = quantity.states[0] if quantity.states else None
    if factor.property == VOLATILITY:
        return look_up(rows, Ask(VOLATILITY, state, quantity.solutes, loading=quantity.loading))
    solutes = () if factor.solute is None else quantity.solutes[factor.solute :][:1]
    if factor.property not in (LOADING, SWING):
        return look_up(rows, Ask(factor.property, state, solutes, quantity.portions))
    rich, *lean = (
        _per_mole_of_salt(look_up(rows, Ask("gas_solubility", at, solutes)))
        for at in quantity.states
    )
    return _swing(rich, lean[0]) if lean else rich


def _per_mole_of_salt(found: pd.DataFrame) -> pd.DataFrame:
    """An interval that reaches a mole fraction of 1 has no upper end."""
    return found.assign(**{end: found[end] / (1 - found[end].clip(upper=1)) for end in ENDS})


def _swing(rich: pd.DataFrame, lean: pd.DataFrame) -> pd.DataFrame:
    """Both loadings err the same way, so the difference has the richer one's relative interval."""
    share = 1 - lean["value"] / rich["value"]
    swing = rich.assign(**{end: rich[end] * share.where(share > 0) for end in ENDS})
    note = rich["note"].where(lean["in_domain"], lean["note"]).astype("str")
    return swing.assign(
        kind=rich["kind"].where(lean["kind"] == "evaluated", "estimated"),
        in_domain=rich["in_domain"] & lean["in_domain"],
        note=note.mask(share <= 0, "it holds no less gas at the second state than at the first"),
    )
