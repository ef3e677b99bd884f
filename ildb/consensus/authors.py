"""Whether papers share an author, from the keys in the column `authors`."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def author_set(authors: Any) -> frozenset[str]:
    """The keys in one cell; none if it is null."""
    return frozenset(authors.split(";")) - {""} if isinstance(authors, str) else frozenset()


def share_an_author(first: NDArray[Any] | pd.Series, second: pd.Series) -> NDArray[np.bool_]:
    """For each pair of cells, whether they have a key in common."""
    pairs = list(zip(first.tolist(), second.tolist(), strict=True))
    shared = {pair: bool(author_set(pair[0]) & author_set(pair[1])) for pair in set(pairs)}
    return np.array([shared[pair] for pair in pairs], dtype=bool)
