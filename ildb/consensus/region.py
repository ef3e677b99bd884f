"""The part of its rectangle of temperature and pressure that a group was measured in.

Two things are cut from the rectangle: wide gaps in temperature, and the cold and hot corners at
high pressure, which freezing and the apparatus often rule out.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats, Mask
from ildb.consensus.points import Points
from ildb.schemas.tables.evaluation import BRIDGED_K, RANGE_SLACK_MPA

_GAPS = (("t_gap_min_k", "t_gap_max_k"), ("t_gap2_min_k", "t_gap2_max_k"))
_CORNERS = (
    ("t_min_compressed_k", "t_top_min_k", "p_max_cold_mpa"),
    ("t_max_compressed_k", "t_top_max_k", "p_max_hot_mpa"),
)
REGION_COLUMNS = (*_GAPS[0], *_GAPS[1], *_CORNERS[0][1:], *_CORNERS[1][1:])
_TOP = 0.95


def measured_region(
    points: Points, usable: Mask, ranges: Mapping[str, Floats]
) -> dict[str, Floats]:
    """REGION_COLUMNS for every group; NaN where nothing is cut."""
    return _gaps(points, usable) | _corners(points, usable & ~points.is_ambient, ranges)


def _gaps(points: Points, usable: Mask) -> dict[str, Floats]:
    rows = np.flatnonzero(usable & points.has_temperature)
    rows = rows[np.lexsort((points.temperature[rows], points.groups.of[rows]))]
    group, temperature = points.groups.of[rows], points.temperature[rows]
    width = np.where(np.diff(group) == 0, np.diff(temperature), 0)
    wide = np.flatnonzero(width > 2 * BRIDGED_K)
    wide = wide[np.argsort(-width[wide], kind="stable")]
    found = {}
    for low, high in _GAPS:
        owners, widest = np.unique(group[wide], return_index=True)
        found[low], found[high] = np.full((2, len(points.groups)), np.nan)
        found[low][owners] = temperature[wide[widest]]
        found[high][owners] = temperature[wide[widest] + 1]
        wide = np.delete(wide, widest)
    return found


def _corners(points: Points, compressed: Mask, ranges: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each cut is the lowest straight line from the top pressure that leaves every point inside."""
    groups, temperature = points.groups, points.temperature
    highest = ranges["p_max_mpa"][groups.of]
    is_top = compressed & (points.pressure >= _TOP * highest)
    found = {}
    for (edge, top, limit), extreme in zip(_CORNERS, (groups.min, groups.max), strict=True):
        start = extreme(temperature, is_top)
        with np.errstate(all="ignore"):
            along = (temperature - start[groups.of]) / (ranges[edge] - start)[groups.of]
            at_edge = highest - (highest - points.pressure) / along
        found[limit] = groups.max(at_edge, compressed & (along > 0) & np.isfinite(along))
        found[top] = np.where(np.isnan(found[limit]), np.nan, start)
    return found


def why_unmeasured(
    c: Mapping[str, NDArray[Any]], temperature: Floats, pressure: Floats, compressed: Mask
) -> NDArray[np.object_]:
    """For each state in a part that is cut, the reason; else None. `c` has an item per state."""
    notes = np.full(len(temperature), None, dtype=object)
    for edge, top, limit in _CORNERS:
        with np.errstate(all="ignore"):
            along = np.minimum((temperature - c[top]) / (c[edge] - c[top]), 1)
            reached = c["p_max_mpa"] + along * (c[limit] - c["p_max_mpa"])
        for row in np.flatnonzero(compressed & (pressure > reached + RANGE_SLACK_MPA)):
            notes[row] = f"measured to about {reached[row]:.0f} MPa at this temperature"
    for low, high in _GAPS:
        is_inside = (temperature > c[low] + BRIDGED_K) & (temperature < c[high] - BRIDGED_K)
        for row in np.flatnonzero(is_inside):
            notes[row] = f"nothing was measured from {c[low][row]:g} to {c[high][row]:g} K"
    return notes
