"""Tie lines by which an ionic liquid would prefer an alkane to a more polar solvent."""

import re

import numpy as np

from ildb.chemistry.components import WATER
from ildb.mixtures.context import MixtureContext
from ildb.quality.rules.base import AutomaticRule, Remarks

MOST_PREFERENCE = 3.0
_LEAST_TIE_LINES = 3


def _find(context: MixtureContext) -> Remarks:
    rows, substances = context.rows, context.substances
    ties = rows[context.is_usable & (rows["quantity"] == "lle") & ~rows["is_binary"]]
    ties = ties.assign(ratio=ties["x2"] / ties["x3"] * (1 - ties["z1"] - ties["z2"]) / ties["z2"])
    ties = ties[ties["ratio"].between(1e-6, 1e6)]
    for (series, *numbers), ratios in ties.groupby(["series", "c2", "c3"])["ratio"]:
        pair = [substances[number] for number in numbers]
        is_alkane = [re.fullmatch(r"[C()\d]+", item.smiles) is not None for item in pair]
        # Beside water, an alkane has nowhere else to go.
        is_judged = all(
            item.kind == "molecule" and not item.is_gas and item.component_id != WATER
            for item in pair
        )
        if not is_judged or sum(is_alkane) != 1 or len(ratios) < _LEAST_TIE_LINES:
            continue
        alkane, other = pair if is_alkane[0] else pair[::-1]
        preference = ratios.median() ** (1 if is_alkane[0] else -1)
        if preference > MOST_PREFERENCE:
            # With its edges, which are rows of the binaries.
            yield (
                np.flatnonzero(rows["series"] == series),
                f"the ionic liquid takes up {alkane.formula} {preference:.0f} times as readily as "
                f"{other.formula}: are the two solvents' columns swapped?",
            )


RULE = AutomaticRule(
    "mixture.alkane_preferred",
    "error",
    f"By a ternary's tie lines, the ionic liquid prefers an alkane over {MOST_PREFERENCE:g} times "
    "to another organic solvent.",
    _find,
)
