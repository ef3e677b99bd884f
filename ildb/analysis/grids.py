"""Tables of properties: every combination of some states, and the field's units."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import pandas as pd

from ildb.analysis.heat_capacities import PER_AMOUNT
from ildb.chemistry.amounts import split_portion
from ildb.chemistry.mixture_properties import CALCULATED
from ildb.chemistry.properties import PROPERTIES
from ildb.chemistry.states import spell_out
from ildb.errors import InputError

MOST_REQUESTS = 1_000_000

_ANSWERED = PROPERTIES | CALCULATED | PER_AMOUNT


def every_combination(choices: Mapping[str, Sequence[object]]) -> pd.DataFrame:
    """A row for each, with the last column changing fastest."""
    _require_few([len(values) for values in choices.values()])
    return pd.DataFrame(product(*choices.values()), columns=list(choices))


def compositions(portions: Sequence[str]) -> list[str]:
    """The mixtures that 'water=0:4:2 wt%' and the like stand for, as the column `with` has them.

    Portions of different components combine; those of one component are its several amounts.
    """
    amounts: dict[str, list[str]] = {}
    for text in (part for portion in portions for part in portion.split(";")):
        name, amount = split_portion(text)
        steps = (
            [f"{name}={step}" for step in spell_out(amount)] if ":" in amount else [text.strip()]
        )
        # Case tells benzene's SMILES from cyclohexane's.
        amounts.setdefault(name, []).extend(steps)
    _require_few([len(steps) for steps in amounts.values()])
    return ["; ".join(mixture) for mixture in product(*amounts.values())]


def in_customary_units(answers: pd.DataFrame) -> pd.DataFrame:
    """`predict`'s answers in units such as mPa s. The states stay in K and MPa."""
    factors = answers["property"].map({k: item.customary_factor for k, item in _ANSWERED.items()})
    units = answers["property"].map({k: item.customary_unit for k, item in _ANSWERED.items()})
    scaled = {end: answers[end] * factors.astype(float) for end in ("value", "lower", "upper")}
    return answers.assign(**scaled, unit=units)


def _require_few(sizes: list[int]) -> None:
    if (count := math.prod(sizes)) > MOST_REQUESTS:
        raise InputError(f"that grid has {count:,} points, and the most is {MOST_REQUESTS:,}")
