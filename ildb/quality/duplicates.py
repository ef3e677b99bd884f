"""Finding the same data that arrived twice, also when rounded or in other units.

Two values match when they are at one state and the coarser is a rounding of the finer. Whether two
data sets with matching values are copies depends on how easily that could happen by chance.
"""

import numpy as np
import pandas as pd
from scipy.special import gammaln

from ildb.arrays import Floats, Indices, Mask
from ildb.consensus.authors import share_an_author
from ildb.consensus.digits import last_digits
from ildb.consensus.points import Runs, changes, codes
from ildb.consensus.typical import TYPICAL, is_ln

# The chance of a coincidence below which two data sets are copies.
CHANCE_WITH_SHARED_AUTHOR = 0.05
CHANCE_WITH_NO_SHARED_AUTHOR = 1e-6
CHANCE_FOR_A_RUN = 1e-3
"""Where three or more values match, and RUN_OF_A_SERIES of the shorter series."""
RUN_OF_A_SERIES = 0.7
MOST_OF_A_SERIES = 0.8
# Coarse values that a compiler converted look precise, so a few can match by chance after all.
LEAST_OF_A_SERIES = 0.5

_TEMPERATURE_TOLERANCE_K = 0.16
_PRESSURE_TOLERANCE_MPA = 0.051
_MOLAR_MASS_TOLERANCE = 1e-4
"""Relative, for values that two sources converted with slightly different molar masses."""
_CLOSEST_LABORATORIES = 0.25
"""The core of the differences between laboratories, as a share of their scatter."""
_FINE_DIGITS = np.log(0.25)
_NEIGHBOURS = 16
# Cells are 1 K by 1 MPa, with edges away from the usual states.
_GRID_SHIFTS, _EDGE = (0.35, 0.6), 0.2


def find_duplicates(measurements: pd.DataFrame) -> Indices:
    """For each row, the position of the copy that is kept: its own, unless it is a duplicate."""
    rows = _Rows(measurements)
    better, worse = _matches(rows)
    are_copies = _are_copies(rows, better, worse)
    better, worse = better[are_copies], worse[are_copies]
    # Of several matches, the nearest in value; then the best data set's, and the nearest in state.
    in_value, in_state = (np.abs(x[better] - x[worse]) for x in (rows.value, rows.temperature))
    order = np.lexsort((rows.name[better], in_state, rows.dataset[better], in_value, worse))
    best = order[changes(worse[order])]
    kept = np.arange(len(measurements))
    kept[worse[best]] = better[best]
    while not np.array_equal(kept[kept], kept):
        kept = kept[kept]
    return kept


class _Rows:
    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.value = frame.get("value_as_read", frame["value"]).to_numpy(float)
        self.temperature = frame["temperature_k"].fillna(0).to_numpy(float)
        self.pressure = frame["pressure_mpa"].fillna(0.1).to_numpy(float)
        self.name, self.paper = codes(frame["measurement_id"]), codes(frame["paper_id"])
        kinds, names = pd.factorize(frame["property"], sort=True)
        self.subject = _combined(codes(frame["liquid_id"]), kinds, codes(frame["solute_id"]))
        relative = np.array([is_ln(name) for name in names])[kinds]
        size = np.where(relative, np.abs(self.value), 1.0)
        self.scatter = size * np.array([TYPICAL[name].scatter for name in names])[kinds]
        self.noise = size * np.array([TYPICAL[name].noise for name in names])[kinds]

        series = _combined(self.subject, codes(frame["dataset_id"]))
        digits = last_digits(frame, self.value, series)
        self.dataset = _ranked(frame, series, digits.significant)
        """Numbered from the earliest and best documented."""
        self.sizes = np.bincount(self.dataset)
        is_converted = frame["conversion"].str.contains("mol", regex=False, na=False).to_numpy(bool)
        slack = np.where(is_converted, _MOLAR_MASS_TOLERANCE, 1e-9)
        slack *= np.abs(self.value)
        self.tolerance = digits.likely / 2 + slack
        # A compiler may round each value to its own uncertainty, and round what was rounded before.
        compiled = np.minimum(0.55 * digits.shown, self.scatter / 2)
        self.compiler_tolerance = np.maximum(self.tolerance, compiled + slack)
        self.file = _combined(codes(frame["source"]), codes(frame["source_kind"]))


def _combined(*keys: Indices) -> Indices:
    """One small integer per distinct combination, in sorted order."""
    combined = np.zeros(len(keys[0]), dtype=np.intp)
    for key in keys:
        spaced = combined * (key.max() - key.min() + 1) + key - key.min()
        combined = np.unique(spaced, return_inverse=True)[1]
    return combined


def _ranked(frame: pd.DataFrame, series: Indices, digits: Floats) -> Indices:
    def most(values: pd.Series | np.ndarray) -> Floats:
        return np.asarray(pd.Series(np.asarray(values, dtype=float)).groupby(series).max())

    is_curated = frame["value"] != frame.get("value_as_read", frame["value"])
    if "verdict" in frame:
        is_curated |= frame["verdict"].notna()
    details = frame[["uncertainty", "method", "purity_pct", "water_ppm"]].notna().sum(axis=1)
    merits = [
        most(is_curated),
        most(frame["origin"] != "quoted"),
        -most(frame["year"].fillna(9999)),
        most(details),
        most(digits),
        most(frame["source_kind"] == "thermoml"),
        np.bincount(series),
    ]
    # The sort is stable, so ties go by `dataset_id`.
    order = np.lexsort([-merit for merit in reversed(merits)])
    return np.argsort(order)[series]


def _matches(rows: _Rows) -> tuple[Indices, Indices]:
    """Pairs of matching rows of different data sets, the better documented first.

    Rows are sorted by value within cells of state and meet a bounded number of neighbours. A second
    grid keeps a cell's edge from parting a pair; a pass within each paper keeps a crowd from it.
    """
    by_value = np.lexsort((rows.name, rows.value))
    state = [x.clip(-1e6, 1e6) for x in (rows.temperature, rows.pressure)]
    near_edge = np.zeros(len(by_value), dtype=bool)
    for x in state:
        near_edge |= np.abs((x + _GRID_SHIFTS[0] + 0.5) % 1 - 0.5) < _EDGE
    found = [np.zeros(0, dtype=np.intp)]
    for shift, chosen in zip(_GRID_SHIFTS, (by_value, by_value[near_edge[by_value]]), strict=True):
        if not len(chosen):
            continue
        bins = [np.floor(x[chosen] + shift).astype(np.intp) for x in state]
        cells = _combined(rows.subject[chosen], *bins)
        in_paper = cells * (rows.paper.max() + 1) + rows.paper[chosen]
        for cell, widest in ((cells, rows.tolerance), (in_paper, rows.compiler_tolerance)):
            order = np.argsort(cell, kind="stable")
            found += _neighbours(rows, chosen[order], Runs(changes(cell[order])), widest)
    pairs = np.sort(np.concatenate(found))
    better, worse = np.divmod(pairs[changes(pairs)], len(rows.value))
    return better, worse


def _neighbours(rows: _Rows, order: Indices, cells: Runs, widest: Floats) -> list[Indices]:
    """The matches among rows that are sorted by cell and value, each pair coded as one integer."""
    value, count = rows.value[order], len(rows.value)
    reach = np.maximum.reduceat(widest[order], cells.starts)[cells.of]
    end = (cells.starts + cells.sizes)[cells.of]
    found, place = [], np.arange(len(order))
    for distance in range(1, _NEIGHBOURS + 1):
        place = place[place + distance < end[place]]
        place = place[value[place + distance] - value[place] <= reach[place]]
        a, b = order[place], order[place + distance]
        tolerance = np.maximum(widest[a], widest[b])
        close = value[place + distance] - value[place] <= tolerance
        a, b = a[close], b[close]
        same = _is_same(rows, a, b)
        a, b = a[same], b[same]
        found.append(np.where(rows.dataset[a] < rows.dataset[b], a * count + b, b * count + a))
    return found


def _is_same(rows: _Rows, a: Indices, b: Indices) -> Mask:
    pressure_tolerance = _PRESSURE_TOLERANCE_MPA + 1e-3 * np.abs(rows.pressure[a])
    tolerance = np.where(
        (rows.paper[a] == rows.paper[b]) & (rows.file[a] != rows.file[b]),
        np.maximum(rows.compiler_tolerance[a], rows.compiler_tolerance[b]),
        np.maximum(rows.tolerance[a], rows.tolerance[b]),
    )
    return np.asarray(
        (rows.dataset[a] != rows.dataset[b])
        & (rows.value[b] - rows.value[a] <= tolerance)
        & (np.abs(rows.temperature[a] - rows.temperature[b]) <= _TEMPERATURE_TOLERANCE_K)
        & (np.abs(rows.pressure[a] - rows.pressure[b]) <= pressure_tolerance)
    )


def _are_copies(rows: _Rows, better: Indices, worse: Indices) -> Mask:
    """Judge each pair of data sets by all its matches together."""
    if not len(better):
        return np.zeros(0, dtype=bool)
    pair = _combined(rows.dataset[better], rows.dataset[worse])
    sample = np.unique(pair, return_index=True)[1]
    a, b = better[sample], worse[sample]
    once = [np.unique(pair * len(rows.value) + x, return_index=True)[1] for x in (better, worse)]
    n_matched = np.minimum(*(np.bincount(pair[first]) for first in once))
    n_possible = np.minimum(rows.sizes[rows.dataset[a]], rows.sizes[rows.dataset[b]])

    # The first match must bridge the offset between laboratories; the others, only their noise.
    width = 2 * np.maximum(rows.tolerance[better], rows.tolerance[worse])
    with np.errstate(all="ignore"):
        first, further = (
            np.bincount(pair, np.log(np.fmin(width / (2.5 * _CLOSEST_LABORATORIES * spread), 1)))
            / np.bincount(pair)
            for spread in (rows.scatter[worse], rows.noise[worse])
        )
        ways = gammaln(n_possible + 1) - gammaln(n_matched + 1)
        ways -= gammaln(n_possible - n_matched + 1)
        chance = np.exp(np.fmin(first + (n_matched - 1) * further + ways, 0))

    same_paper = rows.paper[a] == rows.paper[b]
    is_related = same_paper | (rows.frame["origin"] == "quoted").to_numpy(bool)[b]
    is_mostly_same = n_matched >= MOST_OF_A_SERIES * n_possible
    is_repeated = (is_mostly_same & (n_matched >= 3)) | (chance < CHANCE_WITH_SHARED_AUTHOR)
    doubtful = is_repeated & ~is_related
    authors = rows.frame["authors"]
    is_related[doubtful] = share_an_author(authors.take(a[doubtful]), authors.take(b[doubtful]))
    # Two good densimeters do agree to 0.1 kg/m3 all along, so the digits must be finer than that.
    is_run = (n_matched >= np.maximum(RUN_OF_A_SERIES * n_possible, 3)) & (further < _FINE_DIGITS)
    are_copies = (
        (same_paper & (is_mostly_same | (rows.file[a] != rows.file[b])))
        | (is_related & is_repeated)
        | ((chance < CHANCE_WITH_NO_SHARED_AUTHOR) & (n_matched >= LEAST_OF_A_SERIES * n_possible))
        | (is_run & (chance < CHANCE_FOR_A_RUN))
    )
    return np.asarray(are_copies[pair])
