"""A density, viscosity or refractive index that is far from what its components would give."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Mask
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.diagnosis import likely_cause, with_cause
from ildb.mixtures.pure_values import Known, PureValues
from ildb.mixtures.rules.end_point import AT_THE_END, MOST_PRESSURE_MPA
from ildb.quality.rules.base import AutomaticRule, Remarks


class _Excess(NamedTuple):
    """The most that real mixtures depart from the rule on average, in ln."""

    binary: float
    ternary: float
    when_dilute: float
    per_share: float
    """The growth of the last with the share of the lesser components."""


_EXCESS = {
    "density": _Excess(0.025, 0.045, 0.005, 0.3),
    "viscosity": _Excess(1.8, 2.0, 0.3, 15.0),
    "refractive_index": _Excess(0.015, 0.018, 0.005, 0.1),
}
_LEAST_TELLING = {"density": 0.01, "refractive_index": 0.005}


def _find(context: MixtureContext) -> Remarks:
    for curve in context.curves(_EXCESS):
        if any(item.is_gas for item in curve.components):
            continue
        gap, tolerated = _gap(curve, context.pure)
        if np.isnan(gap):
            continue
        context.ideal_misfits[curve.where.start] = max(gap - tolerated / 2, 0)
        # With a reading that explains it, a smaller gap is telling.
        telling = _LEAST_TELLING.get(curve.quantity, np.inf)
        if gap > min(tolerated, max(tolerated / 2, telling)):
            cause = likely_cause(curve, partial(_misfit, pure=context.pure), gap, tolerated / 2)
            if gap > tolerated or (cause and len(curve.components) == 2):
                size = f"{gap:.1%}" if gap < 0.5 else f"a factor of {np.exp(gap):.3g}"
                yield curve.where, with_cause(f"on average {size} off ideal mixing", cause)


def _misfit(curve: Curve, pure: PureValues) -> float:
    return _gap(curve, pure)[0]


def _gap(curve: Curve, pure: PureValues) -> tuple[float, float]:
    """The mean gap in ln, and how much of it real mixing and the pure values could explain."""
    rows = curve.is_usable & ~(curve.pressure > MOST_PRESSURE_MPA) & (curve.value > 0)
    rows &= ~np.isnan(curve.mole).any(axis=1)
    temperature, mole, value = curve.temperature[rows], curve.mole[rows], curve.value[rows]
    is_end = mole >= AT_THE_END
    if curve.quantity == "density":
        own = mole @ curve.molar_masses / value
        volumes, doubts = _with_own_ends(
            pure.molar_volumes(curve.components, temperature), own, is_end
        )
        parts = mole * volumes
        gaps, shares = np.log(parts.sum(axis=1) / own), parts / parts.sum(axis=1, keepdims=True)
    else:
        each = [pure.roughly_at(item, curve.quantity, temperature) for item in curve.components]
        known = Known(*(np.column_stack(part) for part in zip(*each, strict=True)))
        ends, doubts = _with_own_ends(known, value, is_end)
        shares = curve.share_by_size()[rows]
        if curve.quantity == "refractive_index":
            parts = mole * pure.molar_volumes(curve.components, temperature).value
            shares = parts / parts.sum(axis=1, keepdims=True)
        gaps = np.log(value) - (shares * np.log(ends)).sum(axis=1)
    is_judged = np.isfinite(gaps) & ~(mole == 1).any(axis=1)
    if not is_judged.any():
        return np.nan, np.nan
    excess, shares = _EXCESS[curve.quantity], shares[is_judged]
    most = excess.binary if len(curve.components) == 2 else excess.ternary
    real = np.minimum(most, excess.when_dilute + excess.per_share * (1 - shares.max(axis=1)))
    tolerated = np.hypot(real, 1.5 * (shares * doubts[is_judged]).sum(axis=1))
    return float(np.abs(gaps[is_judged]).mean()), float(tolerated.mean())


def _with_own_ends(known: Known, own: Floats, is_end: Mask) -> Known:
    """A series' own value for a pure component sets its level, where nothing better is known."""
    values, doubts = known
    for index in np.flatnonzero(is_end.any(axis=0)):
        ratios = own[is_end[:, index]] / values[is_end[:, index], index]
        ratios = ratios[np.isfinite(ratios)]
        if len(ratios) and abs(np.log(ratio := np.median(ratios))) < 2 * np.nanmax(
            doubts[:, index]
        ):
            values[:, index] *= ratio
            doubts[:, index] = np.minimum(doubts[:, index], np.nanmin(doubts[:, index]) / 10)
    return Known(values, doubts)


RULE = AutomaticRule(
    "mixture.ideal_mixing",
    "error",
    "A binary's density is on average over 2.5 % off adding the volumes, or its refractive index "
    "1.5 % off their mean by volume, or half that if another reading fits; or its viscosity is "
    "off by over 1.8 in ln. Ternaries may be further off, and dilute series less.",
    _find,
)
