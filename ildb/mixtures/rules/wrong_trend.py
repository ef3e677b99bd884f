"""A series that runs the wrong way with temperature or pressure."""

import numpy as np
import pandas as pd

from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curves import Curve
from ildb.mixtures.diagnosis import perhaps_swapped
from ildb.quality.rules.base import AutomaticRule, Remarks

# The least change in ln over a series' range that counts, and the sign that it must not have.
_WITH_TEMPERATURE = {
    "density": (0.003, 1),
    "viscosity": (0.1, 1),
    "refractive_index": (0.002, 1),
    "vle": (0.1, -1),
}
_LEAST_FALL_OF_SOLUBILITY = 0.1
_LEAST_RISE_OF_ACTIVITY, _LEAST_SPAN = 0.25, 0.05
# Micelles can thicken a dilute solution as it warms.
_LEAST_SHARE_FOR_VISCOSITY = 0.05


def _find(context: MixtureContext) -> Remarks:
    rows = context.rows[context.is_usable]
    own = rows[
        rows["quantity"].isin(_WITH_TEMPERATURE)
        & (rows["is_state"] == (rows["kind"] != "single_phase"))
    ]
    own = own[(own["quantity"] != "viscosity") | (own["x1"] > _LEAST_SHARE_FOR_VISCOSITY)]
    level = np.log(own["value"].where(~own["is_state"], own["pressure"]))
    lines = [
        own["curve"],
        own["x1"],
        own["x2"],
        own["pressure"].round(0).where(~own["is_state"], 0),
    ]
    rises = _rises(own["temperature"], level, lines)
    for curve, some in own[own["curve"].isin(rises.index)].groupby("curve"):
        least, sign = _WITH_TEMPERATURE[some["quantity"].iloc[0]]
        if sign * rises[curve] > least:
            yield (
                some.index.to_numpy(),
                f"it changes by {np.expm1(rises[curve]):+.1%} as it warms, the wrong way",
            )
    own = rows[(rows["quantity"] == "gas_solubility") & rows["is_binary"] & (rows["x2"] > 0)]
    lines = [own["curve"], own["temperature"].round(0)]
    rises = _rises(np.log(own["pressure"]), np.log(own["x2"]), lines)
    for curve in rises.index[rises < -_LEAST_FALL_OF_SOLUBILITY]:
        yield own.index[own["curve"] == curve].to_numpy(), "less gas dissolves at a higher pressure"
    yield from _find_in_composition(context)


def _find_in_composition(context: MixtureContext) -> Remarks:
    """In a stable liquid, a solvent's activity rises with its share."""

    def rise(curve: Curve) -> float:
        saturation = context.pure.at(curve.components[1], "vapor_pressure", curve.temperature).value
        level, salt = np.log(curve.pressure / saturation), curve.mole[:, 0]
        rows = curve.is_usable & np.isfinite(level + salt)
        level, salt = level[rows], salt[rows]
        if len(np.unique(salt)) < 3 or np.ptp(salt) < _LEAST_SPAN:
            return np.nan
        return float(np.polyfit(salt, level, 1)[0] * np.ptp(salt))

    for curve in context.curves(["vle"], only_binary=True):
        if (change := rise(curve)) > _LEAST_RISE_OF_ACTIVITY:
            message = f"its solvent's activity changes by {np.expm1(change):+.0%} as salt is added"
            yield curve.where, perhaps_swapped(f"{message}, the wrong way", curve)


def _rises(along: pd.Series, level: pd.Series, lines: list[pd.Series]) -> pd.Series:
    """By curve, the median over its lines of three points or more of the rise from end to end."""
    both = pd.DataFrame({"along": along, "level": level}).sort_values("along")
    ends = both.groupby([key.rename(number) for number, key in enumerate(lines)])
    rises = ends["level"].last() - ends["level"].first()
    return rises[ends["along"].nunique() >= 3].groupby(level=0).median()


RULE = AutomaticRule(
    "mixture.wrong_trend",
    "error",
    "At fixed composition, a density, viscosity or refractive index rises with temperature, or a "
    "bubble pressure falls; or less of a gas dissolves at a higher pressure; or a solvent's "
    "activity rises as salt is added.",
    _find,
)
