"""Measurements as sorted NumPy arrays, nested in data sets, papers and groups.

A *group* is one liquid, property, phase and solute, which gets one correlation. A *study* is one
paper's part of a group, and holds one or more data sets.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ildb.arrays import Floats, Index, Indices, Mask
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA, PROPERTIES
from ildb.consensus.digits import last_digits
from ildb.consensus.typical import TYPICAL, Typical, is_ln

_NAMES = list(TYPICAL)
COLDEST_LIQUID_K = 150.0
_COLDEST_VFT_K = 165.0
_COLDEST_SOLID_FIT_K = 80.0
_HIGHEST_MPA = 1e4
_REMOTE_K = 30.0


class Runs:
    """Consecutive rows that belong together."""

    def __init__(self, is_first: Mask) -> None:
        self.starts: Indices = np.flatnonzero(is_first)
        self.of: Indices = np.cumsum(is_first) - 1
        """Each row's run."""
        self.sizes: Indices = np.diff(self.starts, append=len(is_first))

    def __len__(self) -> int:
        return len(self.starts)

    def rows(self, run: Index) -> slice:
        return slice(self.starts[run], self.starts[run] + self.sizes[run])

    def sum(self, values: Any) -> Floats:
        return np.bincount(self.of, values, len(self)).astype(float)

    def any(self, mask: Mask) -> Mask:
        return self.sum(mask) > 0

    def mean(self, values: Floats | Mask, where: Mask) -> Floats:
        """NaN for a run with no such row, as in `min`, `max` and `median`."""
        with np.errstate(invalid="ignore"):
            return self.sum(np.where(where, values, 0)) / self.sum(where)

    def min(self, values: Floats, where: Mask) -> Floats:
        return np.fmin.reduceat(np.where(where, values, np.nan), self.starts)

    def max(self, values: Floats, where: Mask) -> Floats:
        return -self.min(-values, where)

    def median(self, values: Floats, where: Mask) -> Floats:
        rows = np.flatnonzero(where)
        ordered = np.append(values[rows][np.lexsort((values[rows], self.of[rows]))], np.nan)
        counts = np.bincount(self.of[rows], minlength=len(self))
        first = np.cumsum(counts) - counts
        middle = (ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2
        return np.where(counts > 0, middle, np.nan)

    def each(self, mask: Mask) -> Iterator[tuple[int, Indices]]:
        """Every run that has rows in the mask, with those rows."""
        rows = np.flatnonzero(mask)
        runs, starts = np.unique(self.of[rows], return_index=True)
        return zip(runs.tolist(), np.split(rows, starts[1:]), strict=False)


def codes(column: pd.Series) -> Indices:
    """Integers that sort like the column; -1 for null."""
    return np.asarray(pd.factorize(column, sort=True)[0])


def changes(*keys: NDArray[Any]) -> Mask:
    """True where any key differs from the row before, and for the first row."""
    is_first = np.arange(len(keys[0])) == 0
    for key in keys:
        is_first[1:] |= key[1:] != key[:-1]
    return np.asarray(is_first)


class Points:
    """The order depends on the rows' content alone, so every sum is reproducible."""

    def __init__(self, measurements: pd.DataFrame) -> None:
        phases = _fitted_phases(measurements)
        keys = [codes(measurements[name]) for name in ("liquid_id", "property", "solute_id")]
        keys += [codes(phases), codes(measurements["paper_id"]), codes(measurements["dataset_id"])]
        state = [measurements[name].to_numpy(float) for name in ("temperature_k", "pressure_mpa")]
        order = np.lexsort([codes(measurements["measurement_id"]), *state[::-1], *keys[::-1]])
        keys = [key[order] for key in keys]
        self._source, self.order = measurements, order
        self._columns: dict[str, NDArray[Any]] = {}
        self.liquids, self.groups = Runs(changes(keys[0])), Runs(changes(*keys[:4]))
        self.studies, self.datasets = Runs(changes(*keys[:5])), Runs(changes(*keys))
        self.phase = phases.to_numpy(object)[order]
        self._kind = pd.Index(_NAMES).get_indexer(measurements["property"])[order]

        self.value: Floats = self["value"]
        self.has_temperature: Mask = self.by_name(lambda name: PROPERTIES[name].has_temperature)
        self.temperature: Floats = np.where(self.has_temperature, state[0][order], np.nan)
        self.has_pressure: Mask = self.typical(lambda item: item.pressure is not None)
        stated = self.has_pressure & ~np.isnan(state[1][order])
        self.pressure: Floats = np.where(stated, state[1][order], AMBIENT_PRESSURE_MPA)
        self.is_ambient: Mask = self.pressure <= AMBIENT_RANGE_MPA[1]
        self.is_ln: Mask = self.by_name(is_ln)
        self.equation = self.typical(lambda item: item.equation)
        self.scatter: Floats = self.typical(lambda item: item.scatter)
        self.noise: Floats = self.typical(lambda item: item.noise)
        self.is_solid: Mask = (self.phase == "crystal") | (self.phase == "glass")
        self.is_judged: Mask = self.phase == np.where(self.has_temperature, "liquid", "transition")
        """Liquids and their transitions at ambient pressure: what rules and comparisons are for."""
        self._is_pressed_transition = ~self.has_temperature & (
            state[1][order] > AMBIENT_RANGE_MPA[1]
        )
        self.is_judged &= ~self._is_pressed_transition
        with np.errstate(all="ignore"):
            self.y: Floats = np.where(self.is_ln, np.log(self.value), self.value)
            """The value on the scale of its correlation."""
            self.uncertainty: Floats = self["uncertainty"] / np.where(self.is_ln, self.value, 1)
            """As stated, on that scale."""

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self._columns:
            self._columns[column] = self._source[column].to_numpy()[self.order]
        return self._columns[column]

    def labels(self, column: str, rows: Indices) -> list[Any]:
        """A column at a few rows, without converting all of it."""
        return list(self._source[column].take(self.order[rows]).tolist())

    def among(self, column: str, *wanted: str) -> Mask:
        return np.asarray(self._source[column].isin(wanted).to_numpy(bool)[self.order])

    def name(self, row: Index) -> str:
        """The property of a row."""
        return _NAMES[int(self._kind[row])]

    def by_name(self, read: Callable[[str], Any]) -> NDArray[Any]:
        """Something that depends on the property, for every row."""
        return np.asarray(np.array([read(name) for name in _NAMES])[self._kind])

    def typical(self, read: Callable[[Typical], Any]) -> NDArray[Any]:
        return self.by_name(lambda name: read(TYPICAL[name]))

    def of(self, *names: str) -> Mask:
        """The judged rows of these properties."""
        return np.asarray(self.is_judged & self.by_name(lambda name: name in names))

    @cached_property
    def rounding(self) -> Floats:
        """The largest error of rounding as reported, on the scale of the correlation."""
        series = np.empty_like(self.order)
        series[self.order] = self.datasets.of
        step = last_digits(self._source, self._source["value"].to_numpy(float), series).likely
        with np.errstate(all="ignore"):
            return np.asarray(step[self.order] / 2 / np.where(self.is_ln, self.value, 1))

    @cached_property
    def company(self) -> Floats:
        """1 among other temperatures of its group, and towards 0 for a point or two far away."""
        order = np.lexsort((self.temperature, self.groups.of))
        temperature = np.pad(self.temperature[order], 2, constant_values=np.nan)
        group, size = np.pad(self.groups.of[order], 2), len(order)
        distances = [
            np.where(
                group[at : at + size] == group[2:-2],
                np.abs(temperature[at : at + size] - temperature[2:-2]),
                np.nan,
            )
            for at in (0, 1, 3, 4)
        ]
        second_nearest = np.nan_to_num(np.sort(distances, axis=0)[1]).clip(0, 1e3)
        weights = np.empty(size)
        weights[order] = 1 / (1 + (second_nearest / _REMOTE_K) ** 4)
        return weights

    @cached_property
    def can_be_placed(self) -> Mask:
        """Rows at whose state a correlation can be evaluated."""
        coldest = np.where(self.equation == "vft", _COLDEST_VFT_K, COLDEST_LIQUID_K)
        coldest = np.where(self.is_solid & (self.equation != "vft"), _COLDEST_SOLID_FIT_K, coldest)
        in_reach = (self.temperature >= coldest) & (self.temperature < 2000)
        in_reach &= (self.pressure >= 0) & (self.pressure < _HIGHEST_MPA)
        is_metastable = ~self.has_temperature & (self.phase == "other")
        is_metastable &= ~self._is_pressed_transition
        has_form = self.is_judged | is_metastable | (self.is_solid & self.has_temperature)
        return np.asarray(has_form & (in_reach | ~self.has_temperature))

    @cached_property
    def can_be_fitted(self) -> Mask:
        is_first_hand = self.among("origin", "measured", "smoothed")
        return self.can_be_placed & (np.abs(self.y) < 1e9) & is_first_hand


def _fitted_phases(measurements: pd.DataFrame) -> pd.Series:
    """Supercooled is liquid. A second polymorph beside the paper's first counts as metastable."""
    phases = measurements["phase"].replace("supercooled", "liquid").reset_index(drop=True)
    is_transition = (phases == "transition").to_numpy()
    if not is_transition.any():
        return phases
    rows = measurements.loc[is_transition, ["liquid_id", "property", "paper_id", "reported_phase"]]
    number = rows["reported_phase"].astype("str").str.extract(r"(?i)crystal (\d+)")[0]
    rows = rows.assign(number=number.astype(float).fillna(1).to_numpy())
    first = rows.groupby(["liquid_id", "property", "paper_id"])["number"].transform("min")
    phases.iloc[np.flatnonzero(is_transition)[(rows["number"] > first).to_numpy()]] = "other"
    return phases
