"""Quadratics in temperature at ambient pressure, from one paper each, and their median."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Mask
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K

MIN_TEMPERATURES = 4
MIN_SPAN_K = 10.0
MARGIN_K = 5.0
"""A curve still counts as measured this far outside its data."""

# The Tait fit starts from these, and is held near them where its data say little. They are round
# values for ionic liquids: ln(B / MPa) and its terms in (T − 298.15) / 100, then C.
_TAIT_TYPICAL = np.array([5.3, -0.35, 0.0, 0.088])
_TAIT_SPREADS = np.array([1.0, 0.2, 0.03, 0.01])
_DENSITY_SCATTER = 2e-4
_TAIT_MIN_POINTS = 6
_TAIT_MIN_SPAN_MPA = 5.0
_TAIT_MAX_SCATTER = 3e-3
_TAIT_ITERATIONS = 40


class Curve(NamedTuple):
    """c0 + c1 x + c2 x², with x = (T − 298.15 K) / 100 K."""

    c0: float
    c1: float
    c2: float
    t_min_k: float
    t_max_k: float


class Sloped(NamedTuple):
    """A quantity at some temperatures."""

    value: Floats
    slope: Floats
    """Per K."""
    is_measured: Mask


def _powers(kelvin: Floats) -> Floats:
    return np.vander((kelvin - STANDARD_TEMPERATURE_K) / 100, 3, increasing=True)


def _has_range(kelvin: Floats, n_temperatures: int) -> bool:
    return (
        len(set(kelvin.round().tolist())) >= n_temperatures and float(np.ptp(kelvin)) >= MIN_SPAN_K
    )


def fit_curve(kelvin: Floats, values: Floats) -> Curve | None:
    """Least squares, or None with fewer than four temperatures or a span under 10 K."""
    if not _has_range(kelvin, MIN_TEMPERATURES):
        return None
    c0, c1, c2 = np.linalg.lstsq(_powers(kelvin), values)[0]
    return Curve(c0, c1, c2, kelvin.min(), kelvin.max())


@np.errstate(all="ignore")
def fit_tait(kelvin: Floats, mpa: Floats, density: Floats) -> Curve | None:
    """ln κ0, with κ0 in 1/Pa, from a Tait fit; None if the data are too few or do not follow it.

    ρ = ρ0 / [1 − C ln(1 + (P − P0) / B)], with ln ρ0 and ln B quadratic in T, gives κ0 = C / B.
    """
    if len(mpa) < _TAIT_MIN_POINTS or np.ptp(mpa) < _TAIT_MIN_SPAN_MPA or not _has_range(kelvin, 3):
        return None
    powers, excess, target = _powers(kelvin), mpa - AMBIENT_PRESSURE_MPA, np.log(density)
    pull = np.concatenate([np.zeros(3), (_DENSITY_SCATTER / _TAIT_SPREADS) ** 2])
    start = np.concatenate([[np.median(target), 0, 0], _TAIT_TYPICAL])
    fitted = start.copy()
    for _ in range(_TAIT_ITERATIONS):
        c, ratio = fitted[6], excess / np.exp(powers @ fitted[3:6])
        volume = 1 - c * np.log1p(ratio)
        residual = target - powers @ fitted[:3] + np.log(volume)
        if not np.isfinite(residual).all():
            return None
        by_ln_b = -c * ratio / (1 + ratio) / volume
        jacobian = np.column_stack([powers, powers * by_ln_b[:, None], np.log1p(ratio) / volume])
        step = np.linalg.lstsq(
            jacobian.T @ jacobian + np.diag(pull), jacobian.T @ residual + pull * (start - fitted)
        )[0]
        size = np.abs(step[3:]).max()
        fitted += step / max(1, 2 * size)
        if size < 1e-6:
            break
    else:
        return None
    if fitted[6] <= 0 or residual.std() > _TAIT_MAX_SCATTER:
        return None
    b0, b1, b2, c = fitted[3:]
    return Curve(np.log(c * 1e-6) - b0, -b1, -b2, kelvin.min(), kelvin.max())


def pooled(curves: Sequence[Curve], kelvin: Floats) -> Sloped:
    """The median of the curves that cover each temperature; NaN if there are no curves.

    Where none covers it, the nearest is continued as a straight line.
    """
    if not curves:
        nothing = np.full(len(kelvin), np.nan)
        return Sloped(nothing, nothing, np.zeros(len(kelvin), dtype=bool))
    c0, c1, c2, low, high = np.array(curves).T[:, :, None]
    edge = np.clip(kelvin, low, high)
    x = (edge - STANDARD_TEMPERATURE_K) / 100
    slope = (c1 + 2 * c2 * x) / 100
    value = c0 + x * (c1 + x * c2) + slope * (kelvin - edge)
    beyond = np.abs(kelvin - edge)
    nearest = beyond.min(axis=0)
    used = beyond <= np.maximum(nearest, MARGIN_K)
    return Sloped(_median(value, used), _median(slope, used), nearest <= MARGIN_K)


def _median(values: Floats, used: Mask) -> Floats:
    # np.nanmedian takes ten times as long on arrays this small.
    ordered = np.sort(np.where(used, values, np.nan), axis=0)
    count, columns = used.sum(axis=0), np.arange(values.shape[1])
    return np.asarray((ordered[(count - 1) // 2, columns] + ordered[count // 2, columns]) / 2)
