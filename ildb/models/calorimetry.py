"""From a measured heat-capacity curve to a polynomial per phase and the transitions between.

Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 3, eqs 3 to 11.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ildb.arrays import Floats
from ildb.chemistry.properties import LIQUID_PHASES
from ildb.errors import InputError
from ildb.models.reduced_polynomial import ReducedPolynomial, fit_polynomial
from ildb.models.transitions import Fusion, Transition, find_anomalies, measure, melting, scatter

HIGHEST_TEMPERATURE_K = 2000.0
FEWEST_TEMPERATURES = 3
REACH_K = 5.0
"""How far past its points a curve is ever carried."""
_WIDEST_HOLE_K = 30.0
_CLOSEST_K = 1e-4
_GOOD_FIT = 0.005


@dataclass(frozen=True)
class Piece:
    polynomial: ReducedPolynomial
    phase: str | None
    n_points: int
    rms_pct: float
    max_pct: float


@dataclass(frozen=True)
class Analysis:
    pieces: tuple[Piece, ...]
    """By rising temperature. Where two meet, one phase needed two polynomials."""
    transitions: tuple[Transition, ...]


def analyse(
    temperature_k: ArrayLike,
    heat_capacity: ArrayLike,
    phases: Sequence[str] | None = None,
    *,
    forms: Sequence[str] | None = None,
    degree: int | None = None,
    ranges: Sequence[tuple[float, float]] = (),
    fusion: Fusion | None = None,
    holes_k: Sequence[float] = (),
) -> Analysis:
    """Split one heating curve at its transitions, and fit each phase.

    Temperatures are in K and heat capacities in J/(mol K). The curve is split at peaks and steps,
    where `phases` or the finer `forms` (such as "crystal 2") change, and at holes in the data;
    `ranges` instead gives each polynomial's limits. `holes_k` are temperatures of points left out
    that may have been on a peak. Raises InputError if no polynomial can be fitted.
    """
    t, cp = np.asarray(temperature_k, dtype=float), np.asarray(heat_capacity, dtype=float)
    phase = np.asarray([""] * t.size if phases is None else phases, dtype=object)
    form = phase if forms is None else np.asarray(forms, dtype=object)
    if t.ndim != 1 or not t.shape == cp.shape == phase.shape == form.shape:
        raise InputError("each heat capacity needs one temperature, and one phase if any has")
    if not (np.isfinite(t * cp) & (t > 0) & (cp > 0)).all():
        raise InputError("temperatures and heat capacities must be positive numbers")
    curve = _Curve.of(t, cp, phase, form)
    if ranges:
        pieces = [curve.fit(limits, degree) for limits in sorted(ranges)]
        if any(a.polynomial.t_max_k > b.polynomial.t_min_k for a, b in pairwise(pieces)):
            raise InputError("the ranges overlap")
    else:
        pieces = [piece for span in curve.spans(holes_k) for piece in curve.fit_span(*span, degree)]
    if not pieces:
        raise InputError(f"no phase has {FEWEST_TEMPERATURES} temperatures on a smooth curve")
    transitions = [
        curve.between(below, above, fusion, holes_k)
        for below, above in pairwise(pieces)
        if below.polynomial.t_max_k < above.polynomial.t_min_k
    ]
    if not ranges:
        transitions = curve.loose_ends(pieces, transitions)
    return Analysis(_without_false_labels(pieces, transitions), tuple(transitions))


def _without_false_labels(pieces: list[Piece], transitions: list[Transition]) -> tuple[Piece, ...]:
    """A table with no phases is read as all liquid, which the part below a peak or step is not."""
    found = [item.t_start_k for item in transitions if item.heat_capacity_step is not None]
    return tuple(
        replace(piece, phase=None)
        if piece.phase in LIQUID_PHASES and piece.polynomial.t_max_k <= max(found, default=0)
        else piece
        for piece in pieces
    )


@dataclass(frozen=True)
class _Curve:
    """Points by strictly rising temperature; repeats are averaged."""

    t: Floats
    cp: Floats
    phase: NDArray[np.object_]
    form: NDArray[np.object_]

    @classmethod
    def of(
        cls, t: Floats, cp: Floats, phase: NDArray[np.object_], form: NDArray[np.object_]
    ) -> "_Curve":
        # Two phases may be given at one temperature, the melting point: keep them apart, in order.
        t = t + _CLOSEST_K * np.isin(phase, LIQUID_PHASES) * np.isin(t, t[phase == "crystal"])
        distinct, first, owner = np.unique(t, return_index=True, return_inverse=True)
        return cls(distinct, np.bincount(owner, cp) / np.bincount(owner), phase[first], form[first])

    def spans(self, holes_k: Sequence[float]) -> list[tuple[int, int]]:
        """First and last index of each stretch of one phase."""
        if len(self.t) < FEWEST_TEMPERATURES:
            return []
        is_marked = self.phase == "transition"
        forced = self._unmeasured(holes_k) | is_marked[1:] | is_marked[:-1]
        forced |= self.form[1:] != self.form[:-1]
        edges = [0, *np.ravel(find_anomalies(self.t, self.cp, forced)).tolist(), len(self.t) - 1]
        spans = zip(edges[::2], edges[1::2], strict=True)
        return [(a, b) for a, b in spans if b - a + 1 >= FEWEST_TEMPERATURES]

    def _unmeasured(self, holes_k: Sequence[float]) -> NDArray[np.bool_]:
        steps = np.diff(self.t)
        holes = steps > max(_WIDEST_HOLE_K, 4 * float(np.median(steps)))
        after = np.searchsorted(self.t, holes_k)
        holes[after[(after > 0) & (after < len(self.t))] - 1] = True
        return holes

    def fit(self, limits: tuple[float, float], degree: int | None) -> Piece:
        inside = (self.t >= limits[0]) & (self.t <= limits[1])
        t, cp = self.t[inside], self.cp[inside]
        if len(t) < 2 or max(t[0] - limits[0], limits[1] - t[-1]) > REACH_K:
            raise InputError(
                f"the range {limits[0]:g} to {limits[1]:g} K "
                f"reaches over {REACH_K:g} K past its points"
            )
        fit = fit_polynomial(t, cp, degree and min(degree, len(t) - 1), limits)
        deviation = 100 * np.abs(fit.heat_capacity(t) / cp - 1)
        rms = float(np.sqrt((deviation**2).mean()))
        phase = self.phase[inside][len(t) // 2] or None
        return Piece(fit, phase, len(t), rms, float(deviation.max()))

    def fit_span(self, first: int, last: int, degree: int | None) -> list[Piece]:
        """One polynomial, or several where one cannot follow the curve, as near 0 K."""
        t, cp = self.t[first : last + 1], self.cp[first : last + 1]
        whole = self.fit((float(t[0]), float(t[-1])), degree)
        cut = int(np.searchsorted(t, math.sqrt(t[0] * t[-1])))
        is_poor = whole.rms_pct > 100 * _GOOD_FIT and whole.rms_pct > 200 * scatter(t, cp)
        if degree is not None or not is_poor or t[-1] < 2 * t[0] or len(t) < 12:
            return [whole]
        cut = first + min(max(cut, 5), len(t) - 6)
        return self.fit_span(first, cut, None) + self.fit_span(cut, last, None)

    def between(
        self, below: Piece, above: Piece, fusion: Fusion | None, holes_k: Sequence[float]
    ) -> Transition:
        start, end = below.polynomial.t_max_k, above.polynomial.t_min_k
        inside = (self.t > start) & (self.t < end)
        t = np.concatenate([[start], self.t[inside], [end]])
        ends = below.polynomial.heat_capacity(start), above.polynomial.heat_capacity(end)
        cp = np.concatenate([[ends[0]], self.cp[inside], [ends[1]]])
        to_liquid = above.phase in LIQUID_PHASES
        found = measure(t, cp, may_hide_heat=not (to_liquid and below.phase == "glass"))
        melts = to_liquid and below.phase == "crystal"
        has_hole = any(start < hole < end for hole in holes_k)
        # Papers that label their phases leave the melting itself out, however whole the peak looks.
        lacks_melting = melts and "transition" not in self.phase[inside]
        if has_hole or (lacks_melting and (fusion or found.kind == "step")):
            found = Transition("gap", start, end, note="points on the transition are missing")
        may_melt = found.total_enthalpy_j_mol is None and to_liquid and below.phase != "glass"
        if may_melt and fusion and self._holds_only(fusion, start, end):
            return melting(start, end, (float(ends[0]), float(ends[1])), fusion)
        return found

    def _holds_only(self, fusion: Fusion, start: float, end: float) -> bool:
        """Whether this melting lies between the temperatures, with no other transition."""
        is_near = start - REACH_K <= fusion.temperature_k <= end + 4 * REACH_K
        is_solid = (self.t >= start) & (self.t < end) & (self.phase == "crystal")
        before = self.cp[(self.t >= start) & (self.t < fusion.temperature_k - REACH_K)]
        has_peak = (before < 0.8 * np.maximum.accumulate(before)).any()
        is_one_solid = len(set(self.form[is_solid])) <= 1 and not has_peak
        return is_near and is_one_solid and end - start <= 2 * _WIDEST_HOLE_K

    def loose_ends(self, pieces: list[Piece], transitions: list[Transition]) -> list[Transition]:
        """The transitions, with any points before the first polynomial or after the last."""
        low, high = pieces[0].polynomial.t_min_k, pieces[-1].polynomial.t_max_k
        note = "the points here are too few or too steep for a polynomial, and the data end"
        before = [Transition("gap", float(self.t[0]), low, note=note)] * bool(self.t[0] < low)
        after = [Transition("gap", high, float(self.t[-1]), note=note)] * bool(self.t[-1] > high)
        return [*before, *transitions, *after]
