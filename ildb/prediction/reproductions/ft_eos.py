"""The one number of Chorążewski et al. that follows from others in their text.

They print no density and no input; their deviations are set against `model_scores` in the manual.
"""

from collections.abc import Iterator

from ildb.prediction.reproductions.record import CHORAZEWSKI, Reproduction, as_printed

_AMBIENT_POINTS = 1377
_COMPRESSED_POINTS = 13921


def rows() -> Iterator[Reproduction]:
    total = _AMBIENT_POINTS + _COMPRESSED_POINTS
    yield as_printed(CHORAZEWSKI, "abstract", "number of points", "total", "1", "15298", total)
