"""Finding the same data of a mixture that arrived twice, whatever their basis or rounding."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ildb.arrays import Floats, Indices, Mask
from ildb.chemistry.mixture_properties import MIXTURE_PROPERTIES
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.digits import last_digits
from ildb.consensus.points import changes

# Two papers' series are copies if so many values match, and that is so much of the shorter.
LEAST_MATCHES, LEAST_SHARE = 5, 0.5

_TOLERANCE_K = 0.16
_PRESSURE_TOLERANCE = 0.003
_FRACTION_TOLERANCE = 0.002
"""Relative to the lesser of x and 1 - x."""
_ROUNDED_FRACTION = 6e-4
"""For a fraction that one source gave in another basis, or that a compiler rounded."""
_MOLAR_MASS_TOLERANCE = 1e-4
_NEIGHBOURS = 8


def find_duplicates(rows: pd.DataFrame, series: pd.DataFrame) -> Indices:
    """For each observation, the position of the copy that is kept: its own, unless it is one."""
    kept = np.arange(len(rows))
    if len(rows) < 2:
        return kept
    copies = _Copies(rows, series)
    better, worse, distance = copies.matches()
    are_copies = copies.are_copies(better, worse)
    better, worse, distance = better[are_copies], worse[are_copies], distance[are_copies]
    order = np.lexsort((better, copies.rank[better], distance, worse))
    best = order[changes(worse[order])]
    kept[worse[best]] = better[best]
    while not np.array_equal(kept[kept], kept):
        kept = kept[kept]
    return kept


def pure_copies(rows: pd.DataFrame, ids: pd.DataFrame, end_points: pd.DataFrame) -> pd.Series:
    """By position, the pure liquid's measurement that an end of a series repeats.

    `ids` has each observation's `paper_id`, and the `liquid_id` of a component that it is all of.
    """
    ends = rows[["property", "temperature", "pressure", "value"]].join(ids, how="inner")
    ends = ends.assign(tolerance=_tolerances(rows)[0][ends.index]).reset_index()
    key = ["paper_id", "liquid_id", "property"]
    both = ends.astype(dict.fromkeys(key, "str")).merge(end_points, on=key, suffixes=("", "_pure"))
    both["gap"] = (both["value"] - both["value_pure"]).abs()
    is_same = both["gap"] <= both["tolerance"] + _MOLAR_MASS_TOLERANCE * both["value"].abs()
    is_same &= (both["temperature"] - both["temperature_k"]).abs() <= _TOLERANCE_K
    is_same &= (both["pressure"] - both["pressure_mpa"]).abs() <= 0.05 + 1e-3 * both["pressure"]
    best = both[is_same].sort_values(["gap", "measurement_id"]).drop_duplicates("index")
    return best.set_index("index")["measurement_id"]


def _tolerances(rows: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """Half a last digit as its series prints them, the same as a compiler might, and the digits."""
    value = rows["value"].to_numpy()
    frame = pd.DataFrame({"reported_value": rows["reported"], "value": value, "unit": ""})
    digits = last_digits(frame, value, rows["series"].to_numpy())
    is_converted = np.abs(np.log10(np.abs(value / rows["reported"].to_numpy()) + 1e-300) % 1) > 1e-9
    slack = np.where(is_converted, _MOLAR_MASS_TOLERANCE, 1e-9) * np.abs(value)
    rounded = np.maximum(
        digits.likely / 2, np.minimum(0.55 * digits.shown, _reach(rows) * np.abs(value))
    )
    return digits.likely / 2 + slack, rounded + slack, digits.significant


def _nearest(places: Floats, systems: Indices) -> tuple[Floats, Indices]:
    """A tree for each system, or which of a crowd are found would depend on the other systems."""
    distance, found = (
        np.empty((len(places), _NEIGHBOURS)),
        np.empty((len(places), _NEIGHBOURS), int),
    )
    order = np.argsort(systems, kind="stable")
    for own in np.split(order, np.flatnonzero(changes(systems[order]))[1:]):
        tree = KDTree(places[own])
        distance[own], near = tree.query(places[own], _NEIGHBOURS, distance_upper_bound=2.5)
        found[own] = own.take(near, mode="clip")
    return distance, found


def _reach(rows: pd.DataFrame) -> Floats:
    """The most by which rounding changes a value, in ln."""
    precise = [name for name, item in MIXTURE_PROPERTIES.items() if item.error_scale == "relative"]
    return np.where(rows["property"].isin(precise), 0.004, 0.03)


class _Copies:
    def __init__(self, rows: pd.DataFrame, series: pd.DataFrame) -> None:
        self._rows, own = rows, rows["series"].to_numpy()
        self._is_state = rows["is_state"].to_numpy()
        self._tolerance, self._rounded, digits = _tolerances(rows)
        self._file = series.groupby(["source", "source_kind"]).ngroup().to_numpy()[own]
        self._curve, self._paper = rows["curve"].to_numpy(), rows["paper"].to_numpy()
        self._temperature = rows["temperature"].to_numpy()
        pressure = rows["pressure"].fillna(0).to_numpy()
        is_ambient = (pressure <= AMBIENT_RANGE_MPA[1]) & ~rows["kind"].isin(
            ["vle", "gas_solubility"]
        )
        self._pressure = np.log(np.where(is_ambient, 0.1, np.maximum(pressure, 1e-12)))
        # Only some sources give the composition of a saturated phase beside its properties.
        is_fixed = self._is_state | (rows["kind"] == "single_phase").to_numpy()
        self._fractions = np.where(is_fixed[:, None], rows[["x1", "x2", "x3"]], np.nan)
        merits = pd.DataFrame(
            {
                "is_curated": series["is_curated"].to_numpy()[own],
                "is_first_hand": (series["origin"] != "quoted").to_numpy()[own],
                "has_two_phases": self._is_state & rows["z1"].notna(),
                "age": -series["year"].fillna(9999).to_numpy()[own]
                * (series["paper_id"].nunique() > 1),
                "is_thermoml": (series["source_kind"] == "thermoml").to_numpy()[own],
                "digits": digits,
                "is_whole": rows["c3"].eq(-1) == series["component_3"].isna().to_numpy()[own],
                "size": np.bincount(self._curve)[self._curve],
            }
        ).astype(float)
        by_curve = merits.groupby(self._curve).max()
        names = pd.factorize(series["dataset_id"], sort=True)[0][own]
        by_curve["name"] = -pd.Series(names).groupby(self._curve).first()
        order = np.lexsort(-by_curve.to_numpy().T[::-1])
        self.rank = np.argsort(order)[self._curve]
        """Of each observation's series, from the best documented."""

    def matches(self) -> tuple[Indices, Indices, Floats]:
        """Pairs of matching observations of different series, the better first."""
        rows = self._rows
        value = np.where(self._is_state, 1.0, rows["value"])
        subject = rows["subject"].where(~rows["is_state"], -1)
        groups = rows.groupby(["skeletons", "quantity", subject, np.sign(value)]).ngroup()
        places = np.column_stack(
            [
                10.0 * groups,
                self._temperature.clip(-1e6, 1e6) / _TOLERANCE_K,
                self._pressure / (2 * _PRESSURE_TOLERANCE),
                np.nan_to_num(np.sqrt(self._fractions), nan=-1) / 0.006,
                np.log(np.abs(value) + 1e-300) / _reach(rows),
            ]
        )
        distance, found = _nearest(np.nan_to_num(places), rows["skeletons"].to_numpy())
        a, nth = np.nonzero(np.isfinite(distance))
        b, distance = found[a, nth], distance[a, nth]
        is_apart = rows["series"].to_numpy()[a] != rows["series"].to_numpy()[b]
        a, b, distance = a[is_apart], b[is_apart], distance[is_apart]
        is_same = self._is_same(a, b)
        a, b, distance = a[is_same], b[is_same], distance[is_same]
        is_first = self.rank[a] < self.rank[b]
        better, worse = np.where(is_first, a, b), np.where(is_first, b, a)
        once = np.unique(better * len(rows) + worse, return_index=True)[1]
        return better[once], worse[once], distance[once]

    def _is_same(self, a: Indices, b: Indices) -> Mask:
        rows = self._rows
        is_compiled = (self._paper[a] == self._paper[b]) & (self._file[a] != self._file[b])
        tolerance = np.where(
            is_compiled,
            np.maximum(self._rounded[a], self._rounded[b]),
            np.maximum(self._tolerance[a], self._tolerance[b]),
        )
        value, basis = rows["value"].to_numpy(), rows["basis"].to_numpy()
        system = rows["system"].to_numpy()
        first, second = (rows[["x1", "x2", "x3"]].to_numpy()[side] for side in (a, b))
        sums = rows["sum_stated"].to_numpy()
        is_open = np.isnan(first[:, :2] + second[:, :2]).any(axis=1) & (sums[a] * sums[b] > 0)
        slack = np.where((basis[a] != basis[b]) | is_compiled, _ROUNDED_FRACTION, 1e-12)[:, None]
        slack = np.minimum(slack, 0.05 * np.minimum(first, 1 - first) + 1e-12)
        other = rows[["z1", "z2"]].to_numpy()
        return np.asarray(
            (self._is_state[a] | (np.abs(value[a] - value[b]) <= tolerance))
            # One source may draw a sugar's stereochemistry, and another not.
            & (is_compiled | (system[a] == system[b]))
            & (np.abs(self._temperature[a] - self._temperature[b]) <= _TOLERANCE_K)
            & (np.abs(self._pressure[a] - self._pressure[b]) <= _PRESSURE_TOLERANCE)
            & ~(
                np.abs(first - second) > _FRACTION_TOLERANCE * np.minimum(first, 1 - first) + slack
            ).any(axis=1)
            & ~(np.abs(other[a] - other[b]) > _ROUNDED_FRACTION).any(axis=1)
            & ~(is_open & (np.abs(np.log(sums[a] / sums[b])) > 5 * _FRACTION_TOLERANCE))
            & ~(self._is_state[a] & self._differ_unfixed(a, b))
        )

    def _differ_unfixed(self, a: Indices, b: Indices) -> Mask:
        """Equilibria whose liquid is not fully known are the same only if the same was reported."""
        is_open = np.isnan(self._fractions[:, 0] + self._fractions[:, 1])
        what = self._rows[["property", "value", "is_of_liquid"]].to_numpy()
        return np.asarray((is_open[a] | is_open[b]) & (what[a] != what[b]).any(axis=1))

    def are_copies(self, better: Indices, worse: Indices) -> Mask:
        """Within a paper any match is one. Two papers may agree by chance, mostly at an end."""
        is_inside = ~(np.nan_to_num(self._fractions) == 1).any(axis=1)
        sizes = np.bincount(self._curve, is_inside)
        pairs = pd.DataFrame({"a": self._curve[better], "b": self._curve[worse]})
        pairs["row"] = pd.Series(worse).where(is_inside[worse])
        n_matched = pairs.groupby(["a", "b"])["row"].transform("nunique").to_numpy()
        shorter = np.minimum(sizes[pairs["a"]], sizes[pairs["b"]])
        is_copied = (n_matched >= LEAST_MATCHES) & (n_matched >= LEAST_SHARE * shorter)
        return np.asarray((self._paper[better] == self._paper[worse]) | is_copied)
