"""A forest of regression trees as plain arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats

LEAF = -1


class Forest(NamedTuple):
    """Nodes are in depth-first order, so a node's left child is the next one."""

    roots: NDArray[np.int32]
    feature: NDArray[np.int16]
    """The column that a node splits on, or LEAF."""
    number: NDArray[np.float32]
    """A split's threshold, or a leaf's value."""
    to_right: NDArray[np.uint16]
    """How many nodes further on the right child is."""

    def evaluate(self, table: Floats) -> tuple[Floats, Floats]:
        """For each row, the mean of the middle half of the trees, and the spread of them all."""
        rows = table.astype(np.float32)
        votes = np.sort([self._descend(root, rows) for root in self.roots], axis=0)
        quarter = len(votes) // 4
        return votes[quarter : len(votes) - quarter].mean(axis=0), votes.std(axis=0)

    def _descend(self, root: int, rows: NDArray[np.float32]) -> Floats:
        node = np.full(len(rows), root, np.intp)
        moving = np.flatnonzero(self.feature[node] != LEAF)
        while len(moving):
            at = node[moving]
            goes_left = rows[moving, self.feature[at]] <= self.number[at]
            node[moving] = at = at + np.where(goes_left, 1, self.to_right[at])
            moving = moving[self.feature[at] != LEAF]
        return self.number[node].astype(float)
