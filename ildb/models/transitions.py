"""Finding peaks and steps in a heat-capacity curve, and the heat under them.

Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 3.3.2.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ildb.arrays import Floats

Kind = Literal["peak", "step", "fusion", "gap"]

# d ln Cp / d ln T of an ordinary phase lies between these, except near 0 K.
_RISING, _FALLING = 2.0, -1.0
_COLDEST_K = 50.0
_NOISIEST = 0.02
SMALLEST_CHANGE = 0.05
_NARROWEST_WINDOW_K = 1.5
_JOINED_WITHIN_K = 5.0
_WIDEST_SUMMIT_K = 20.0
_WIDEST_STEP_K = 30.0


class Fusion(NamedTuple):
    """A melting point and enthalpy known from elsewhere, for a curve with no points on the peak."""

    temperature_k: float
    enthalpy_j_mol: float


@dataclass(frozen=True, eq=False)
class Trace:
    """Measured points joined by straight lines; it stands in for a polynomial on a transition."""

    t: Floats
    cp: Floats

    @property
    def t_min_k(self) -> float:
        return float(self.t[0])

    @property
    def t_max_k(self) -> float:
        return float(self.t[-1])

    def heat_capacity(self, temperature_k: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(temperature_k, dtype=float), self.t, self.cp))

    def enthalpy(self, temperature_k: ArrayLike) -> Floats:
        """H(T) - H(first point) in J/mol, by trapezoids."""
        return self._integral(temperature_k, self.cp)

    def entropy(self, temperature_k: ArrayLike) -> Floats:
        """S(T) - S(first point) in J/(mol K), by trapezoids."""
        return self._integral(temperature_k, self.cp / self.t)

    def _integral(self, temperature_k: ArrayLike, y: Floats) -> Floats:
        t = np.asarray(temperature_k, dtype=float)
        running = np.append(0, np.cumsum(np.diff(self.t) * (y[1:] + y[:-1]) / 2))
        last = np.searchsorted(self.t, t, side="right") - 1
        rest = (t - self.t[last]) * (y[last] + np.interp(t, self.t, y)) / 2
        return np.asarray(running[last] + rest)


@dataclass(frozen=True)
class Transition:
    """What lies between two stretches of a curve."""

    kind: Kind
    t_start_k: float
    t_end_k: float
    temperature_k: float | None = None
    """The summit of a peak, or the steepest point of a step."""
    enthalpy_j_mol: float | None = None
    """The heat above a straight baseline."""
    heat_capacity_step: float | None = None
    total_enthalpy_j_mol: float | None = None
    """H(end) - H(start); None where the points do not give it."""
    total_entropy_j_mol_k: float | None = None
    note: str | None = None
    trace: Trace | None = field(default=None, repr=False, compare=False)
    """The points, where they can be integrated."""

    @property
    def entropy_j_mol_k(self) -> float | None:
        if self.enthalpy_j_mol is None or self.temperature_k is None:
            return None
        return self.enthalpy_j_mol / self.temperature_k


def scatter(t: Floats, cp: Floats) -> float:
    """The relative noise of a curve, from how far points lie off their neighbours' chord."""
    if len(t) < 8:
        return 0.0
    y, share = np.log(cp), (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
    typical = float(np.median(np.abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]))))
    return min(1.2 * typical, _NOISIEST)


def find_anomalies(t: Floats, cp: Floats, forced: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """First and last index of each stretch that no single phase explains.

    Temperatures rise strictly. A stretch is where d ln Cp / d ln T is above 2 or below -1, over a
    window as wide as the noise calls for, and Cp changes by 5 % or more; it includes premelting.
    `forced` marks intervals between points that belong to such a stretch whatever their slope.
    """
    if len(t) < 2:
        return []
    noise, y = scatter(t, cp), np.log(cp)
    middle = (t[1:] + t[:-1]) / 2
    half = np.maximum(np.diff(t), np.maximum(_NARROWEST_WINDOW_K, 4 * noise * middle)) / 2
    low, high = np.maximum(middle - half, t[0]), np.minimum(middle + half, t[-1])
    exponent = (np.interp(high, t, y) - np.interp(low, t, y)) / np.log(high / low)
    is_steep = ((exponent > _RISING) | (exponent < _FALLING)) & (low > _COLDEST_K)
    stretches: list[list[int]] = []
    for index in np.flatnonzero(is_steep | forced).tolist():
        if stretches:
            last = stretches[-1][1]
            is_summit = exponent[last - 1] > _RISING and exponent[index] < _FALLING
            apart = t[index] - t[last]
            if apart <= _JOINED_WITHIN_K or (is_summit and apart <= _WIDEST_SUMMIT_K):
                stretches[-1][1] = index + 1
                continue
        stretches.append([index, index + 1])
    return [
        (first, last)
        for first, last in stretches
        if forced[first:last].any() or np.ptp(y[first : last + 1]) > max(SMALLEST_CHANGE, 7 * noise)
    ]


def measure(t: Floats, cp: Floats, *, may_hide_heat: bool = True) -> Transition:
    """A transition from its points, the first and last of which lie on the baselines.

    A peak's temperature is its highest point, and its enthalpy the area above the straight line
    between the ends. A step's temperature is its steepest point. Where the points are too sparse
    or too ragged to integrate, the result says so in place of a number. `may_hide_heat` is false
    where there can be no latent heat, as between a glass and its liquid.
    """
    start, end, change = float(t[0]), float(t[-1]), float(cp[-1] - cp[0])
    excess = cp - np.interp(t, t[[0, -1]], cp[[0, -1]])
    trace = Trace(t, cp)
    totals = float(trace.enthalpy(end)), float(trace.entropy(end))
    if cp.max() > (1 + SMALLEST_CHANGE) * max(cp[0], cp[-1]):
        summit = float(t[np.argmax(cp)])
        if doubt := _doubt_of_peak(t, excess):
            return Transition("peak", start, end, summit, note=doubt)
        area = float(np.trapezoid(excess, t))
        return Transition("peak", start, end, summit, area, change, *totals, None, trace)
    is_dense = len(t) >= 4 and np.diff(cp).max() <= 0.6 * change
    is_step = change > SMALLEST_CHANGE * cp[0] and cp.min() > (1 - SMALLEST_CHANGE) * cp[0]
    if is_step and (is_dense or not may_hide_heat) and end - start <= 2 * _WIDEST_STEP_K:
        steepest = float(t[1 + np.argmax(np.gradient(cp, t)[1:-1])]) if is_dense else None
        note = None if is_dense else "too few points in the step to place it"
        return Transition("step", start, end, steepest, None, change, *totals, note, trace)
    return Transition("gap", start, end, note="the points do not show how much heat is taken up")


def melting(start_k: float, end_k: float, cp: tuple[float, float], given: Fusion) -> Transition:
    """Eqs 10 and 11: the heat of a melting whose temperature and enthalpy are given.

    The crystal's heat capacity at the start is carried on to the melting point in proportion to
    temperature, and the liquid's at the end is held constant back to it.
    """
    melting_k, heat = given
    slope, liquid = cp[0] / start_k, cp[1]
    enthalpy = slope * (melting_k**2 - start_k**2) / 2 + heat + liquid * (end_k - melting_k)
    entropy = slope * (melting_k - start_k) + heat / melting_k + liquid * np.log(end_k / melting_k)
    note = "the melting point and enthalpy are given, not taken from these points"
    return Transition(
        "fusion", start_k, end_k, melting_k, heat, cp[1] - cp[0], enthalpy, float(entropy), note
    )


def _doubt_of_peak(t: Floats, excess: Floats) -> str | None:
    strips = np.diff(t) * (excess[1:] + excess[:-1]) / 2
    height = excess.max()
    if (excess > 0.1 * height).sum() < 4 or strips.max() > 0.4 * strips.sum():
        return "too few points on the peak to integrate it"
    if np.abs(np.diff(excess)).sum() > 4 * height:
        return "the peak is ragged, as when scans that disagree are mixed"
    return None
