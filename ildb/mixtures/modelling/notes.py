"""Remarks on many states at once. The empty text stands for none."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Mask

Texts = NDArray[np.object_]


def blank(size: int) -> Texts:
    return np.full(size, "", object)


def where(applies: Mask, text: Any) -> Texts:
    return np.where(applies, np.asarray(text, object), "")


def join(*notes: Texts) -> Texts:
    joined = notes[0].copy()
    for more in notes[1:]:
        rows = np.flatnonzero((more != "") & (more != joined))
        joined[rows] = where(joined[rows] != "", joined[rows] + "; ") + more[rows]
    return joined


def first(*notes: Texts) -> Texts:
    found = notes[0]
    for more in notes[1:]:
        found = np.where(found != "", found, more)
    return found
