"""A series that does not end at the pure liquid."""

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.mixture_properties import SHARED_WITH_PURE
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.diagnosis import likely_cause, with_cause
from ildb.mixtures.pure_values import PureValues
from ildb.quality.rules.base import AutomaticRule, Remarks

AT_THE_END = 0.9995
MOST_PRESSURE_MPA = 1.0
_TIMES_THE_INTERVAL = 1.6
_JUDGED = [name for name in SHARED_WITH_PURE if name != "activity_coefficient"]


def _find(context: MixtureContext) -> Remarks:
    def misfit(curve: Curve) -> float:
        return max((gap[0] for gap in _gaps(curve, context.pure)), default=np.nan)

    for curve in context.curves(_JUDGED):
        if not (curve.mole >= AT_THE_END).any():
            continue
        ratio, gap, index = max(_gaps(curve, context.pure), default=(0, 0, 0))
        if ratio > _TIMES_THE_INTERVAL:
            end = curve.components[index]
            what = (
                "the pure liquid's recommended value"
                if end.is_ionic_liquid
                else "the handbooks' value"
            )
            size = f"{np.expm1(gap):+.1%} off" if abs(gap) < 1 else f"{np.exp(gap):.3g} times"
            message = f"where it is all {end.abbreviation or end.formula}, it is {size} {what}"
            yield curve.where, with_cause(message, likely_cause(curve, misfit, ratio, 1.0))


def _gaps(curve: Curve, pure: PureValues) -> list[tuple[float, float, int]]:
    """At each end: the median gap as a multiple of what a new laboratory may show, and in ln."""
    found = []
    is_judged = curve.is_usable & ~(curve.pressure > MOST_PRESSURE_MPA)
    shares: Floats = curve.share_by_size()
    for index, component in enumerate(curve.components):
        # A trace of a surfactant can thicken water into a gel.
        rows = is_judged & (shares[:, index] >= (AT_THE_END if component.n_ions else 1))
        if rows.any():
            value, doubt = pure.roughly_at(component, curve.quantity, curve.temperature[rows])
            gaps = np.log(curve.value[rows] / value)
            if (is_known := np.isfinite(gaps)).any():
                ratio = np.median(np.abs(gaps / doubt)[is_known])
                found.append((float(ratio), float(np.median(gaps[is_known])), index))
    return found


RULE = AutomaticRule(
    "mixture.end_point",
    "error",
    f"At a pure end, a series is off the pure liquid's curve by {_TIMES_THE_INTERVAL} times the "
    "95 % interval of a new laboratory's result. The whole series is flagged.",
    _find,
)
