"""What a fit has seen, and the reason why a salt or a state is outside it."""

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Mask
from ildb.prediction.learned.features import GROUPS
from ildb.prediction.learned.salts import Salts, Sides, Texts
from ildb.prediction.learned.store import Fit

Notes = NDArray[np.object_]
"""A text for each item, empty where there is nothing to say."""

# How much larger or smaller than every training liquid a salt may be.
_SIZE_MARGIN = 1.1


def note_where(applies: Mask, text: str) -> Notes:
    notes = np.full(len(applies), "", object)
    notes[applies] = text
    return notes


def join(first: Notes, *others: Notes, separator: str = "; ") -> Notes:
    joined = first.copy()
    for notes in others:
        rows = np.flatnonzero(notes != "")
        before = joined[rows]
        joined[rows] = np.where(before != "", before + separator, before) + notes[rows]
    return joined


def structure_notes(fit: Fit, salts: Salts) -> Notes:
    known, elements, has_group, *_ = _experience(fit)

    def unseen(sides: Sides) -> Notes:
        notes = np.full(len(sides.table), "", object)
        is_new = (sides.amounts[:, : len(GROUPS)] > 0) & ~has_group
        for row, names in enumerate(sides.elements.tolist()):
            if new := sorted(set(names.split()) - elements):
                notes[row] = f"unseen element: {', '.join(new)}"
            elif is_new[row].any():
                notes[row] = f"unseen group: {', '.join(np.array(list(GROUPS))[is_new[row]])}"
        return notes

    is_mixed = _either(salts, lambda sides: np.char.find(sides.ion_ids, " ") >= 0)
    return join(
        unseen(salts.cations)[salts.cation],
        unseen(salts.anions)[salts.anion],
        note_where(is_mixed, "mixed salt"),
        note_where(~is_mixed & (salts.charge > 1), "multiply charged ion"),
        note_where(salts.volume > known.volume.max() * _SIZE_MARGIN, "larger than any salt fitted"),
        note_where(
            salts.volume < known.volume.min() / _SIZE_MARGIN, "smaller than any salt fitted"
        ),
    )


def state_notes(fit: Fit, temperature: NDArray[Any], pressure: NDArray[Any]) -> Notes:
    highest = fit.numbers["p_max_mpa"]
    ignored = "" if (fit.name, "compression") in fit.terms else ", and its effect is left out"
    notes = note_where(pressure > highest, f"pressure above the {highest:.0f} MPa fitted{ignored}")
    if "t_min_k" not in fit.numbers:
        return notes
    low, high = np.floor(fit.numbers["t_min_k"]), np.ceil(fit.numbers["t_max_k"])
    is_outside = (temperature < low) | (temperature > high)
    text = f"temperature outside the {low:.0f} to {high:.0f} K fitted"
    return join(note_where(is_outside, text), notes)


def unseen_ions(fits: Iterable[Fit], salts: Salts) -> Notes:
    """The subsets of salts with an ion that is in none of the fits, nor in their predictors."""
    seen = reduce(or_, (_experience(fit).ions for fit in fits))

    def is_new(sides: Sides) -> Mask:
        return np.array([not seen.issuperset(ids.split()) for ids in sides.ion_ids.tolist()])

    return join(
        note_where(is_new(salts.cations)[salts.cation], "unseen_cation"),
        note_where(is_new(salts.anions)[salts.anion], "unseen_anion"),
        separator=" ",
    )


def seen_liquids(fits: Iterable[Fit], liquid_ids: Iterable[str]) -> Mask:
    seen = [_experience(fit).liquids for fit in fits]
    return np.array([any(name in names for names in seen) for name in liquid_ids])


class _Experience(NamedTuple):
    salts: Salts
    """Those with the property itself, like the elements and groups."""
    elements: set[str]
    has_group: Mask
    ions: set[str]
    """With the property or with one of its predictors, like the liquids."""
    liquids: set[str]


@lru_cache(maxsize=256)
def _experience(fit: Fit) -> _Experience:
    known = {key: term.process.known for key, term in fit.terms.items()}
    own = max((salts for (name, _), salts in known.items() if name == fit.name), key=len)
    return _Experience(
        own,
        _words([own.cations.elements, own.anions.elements]),
        np.asarray(own.total(slice(len(GROUPS))).any(axis=0)),
        _words(sides.ion_ids for item in known.values() for sides in (item.cations, item.anions)),
        _words(term.liquid_ids for term in fit.terms.values()),
    )


def _words(columns: Iterable[Texts]) -> set[str]:
    return {word for column in columns for word in " ".join(column.tolist()).split()}


def _either(salts: Salts, test: Callable[[Sides], Mask]) -> Mask:
    return test(salts.cations)[salts.cation] | test(salts.anions)[salts.anion]
