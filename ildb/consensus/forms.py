"""Putting a consensus into the equations that engineers use: VFT, van 't Hoff and Tait."""

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.consensus.correlations import remainder_variable

_TAIT_CONSTANTS = np.linspace(0.05, 0.15, 51)
_TYPICAL_TAIT = 0.0894
_TYPICAL_VOGEL_K = 170.0
_N_NODES = 9
_NEGLIGIBLE_REMAINDER = 0.005


def van_t_hoff(powers: Floats) -> Floats:
    """From powers of 298.15 / T - 1 to powers of 1 / T, a row per correlation."""
    c0, c1, c2, _ = powers.T
    scale = STANDARD_TEMPERATURE_K
    return np.column_stack([c0 - c1 + c2, (c1 - 2 * c2) * scale, c2 * scale**2, 0 * c0])


def nodes(low: Floats, high: Floats) -> Floats:
    """Temperatures across each range, which is widened to 10 K if narrower."""
    half = np.maximum(high - low, 10)[:, None] / 2
    return np.asarray((low + high)[:, None] / 2 - half * np.cos(np.linspace(0, np.pi, _N_NODES)))


def vft(temperature: Floats, y: Floats, weight: Floats) -> Floats:
    """A, B and T0 of y = A + B / (T - T0), a row per curve, by a narrowing search for T0."""
    highest = temperature.min(axis=1, keepdims=True) - 10
    best, reach = np.minimum(_TYPICAL_VOGEL_K, highest), 200.0
    weight = weight / weight.sum(axis=1, keepdims=True)
    mean = (weight * y).sum(axis=1)
    pull = weight * (y - mean[:, None])
    for _ in range(4):
        poles = np.clip(best + reach * np.linspace(-1, 1, 21), 0, highest)
        x = 1 / (temperature[:, None, :] - poles[:, :, None])
        x -= np.einsum("npk,nk->np", x, weight)[:, :, None]
        explained = np.einsum("npk,nk->np", x, pull) ** 2 / np.einsum("npk,nk->np", x * x, weight)
        best, reach = np.take_along_axis(poles, explained.argmax(axis=1)[:, None], 1), reach / 10
    x = 1 / (temperature - best)
    centre = (weight * x).sum(axis=1)
    slope = (x * pull).sum(axis=1) / (weight * (x - centre[:, None]) ** 2).sum(axis=1)
    return np.column_stack([mean - slope * centre, slope, best[:, 0], 0 * slope])


def vft_remainder(temperature: Floats, y: Floats, constants: Floats) -> Floats:
    """The cubic that VFT leaves of each curve over a wide range; NaN where it is negligible."""
    a, b, pole = (column[:, None] for column in constants.T[:3])
    left = y - a - b / (temperature - pole)
    found = np.full((len(y), 4), np.nan)
    for row in np.flatnonzero(np.abs(left).max(axis=1, initial=0) > _NEGLIGIBLE_REMAINDER):
        powers = np.vander(remainder_variable(temperature[row]), 4, increasing=True)
        found[row] = np.linalg.lstsq(powers, left[row])[0]
    return found


def tait(t: Floats, pressure: Floats, compression: Floats) -> Floats | None:
    """b0 to b4 for one liquid, from ln(density / ambient density) at states under pressure.

    For a given C each state yields B directly, so only C is searched for.
    """
    if not (compression > 0).all():
        return None
    above, strain = pressure - AMBIENT_PRESSURE_MPA, -np.expm1(-compression)
    ln_b = np.log(above[:, None] / np.expm1(strain[:, None] / _TAIT_CONSTANTS))
    powers = np.vander(t, 3, increasing=True)
    # An error in ln B moves the density in proportion to the strain.
    weight = strain[:, None] / strain.max()
    damping = 1e-9 * np.diag([0, 1, 10])
    weighted = powers * weight
    b = np.linalg.solve(weighted.T @ weighted + damping, weighted.T @ (ln_b * weight))
    misfit = (((powers @ b - ln_b) * strain[:, None]) ** 2).mean(axis=0)
    best = np.argmin(misfit + (1e-3 * (_TAIT_CONSTANTS - _TYPICAL_TAIT)) ** 2)
    return np.array([*b[:, best], _TAIT_CONSTANTS[best], 0.0])
