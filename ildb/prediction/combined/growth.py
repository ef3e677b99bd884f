"""A few slopes that make a curve's stored interval cover the exact one, near its data and far."""

from collections.abc import Callable, Mapping

import numpy as np

from ildb.arrays import Floats, Mask
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.prediction.combined.shapes import COMPRESSION, SLOPE
from ildb.prediction.learned.forms import REFERENCE_K, TEMPERATURE_LIMITS_K

_NEAR_K, _FAR_K, _FAR_MPA = 5.0, 60.0, 100.0

Shape = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""For a state of each curve: the plain terms, and the squared half-width that the shape adds."""


def interval_growth(
    table: Mapping[str, np.ndarray], shape: Shape, best: Floats
) -> dict[str, Floats]:
    low, high = _ends(table)
    ambient = np.full(len(low), AMBIENT_PRESSURE_MPA)

    def at(temperature: Floats, pressure: Floats = ambient) -> tuple[Floats, Floats, Floats]:
        plain, square = shape(_placed(table, temperature), pressure)
        return plain[:, SLOPE], plain[:, COMPRESSION], square

    ends = [at(low - _NEAR_K), at(high + _NEAR_K)]
    slope = np.maximum(*(_per(square, x - best) for x, _, square in ends))
    found = {"x_best": best, "u_slope": slope}
    for name, edge, far in (("u_cold", low, -_FAR_K), ("u_hot", high, _FAR_K)):
        x, _, square = at(edge + far)
        found[name] = _per(square - (slope * (x - best)) ** 2, x - at(edge)[0])
    middle, top = (low + high) / 2, np.fmax(table["p_max_mpa"], AMBIENT_PRESSURE_MPA)
    base = at(middle)[2]
    _, f_top, square = at(middle, top)
    found["u_pressure"] = np.where(top > 1, _per(square - base, f_top), 0)
    _, f, square = at(middle, top + _FAR_MPA)
    found["u_higher"] = _per(square - base - (found["u_pressure"] * f) ** 2, f - f_top)
    return found


def with_odd_slopes(
    table: Mapping[str, np.ndarray], shape: Shape, change: Floats, usual: Floats, is_lone: Mask
) -> dict[str, Floats]:
    """Beyond a lone laboratory's data, a slope that the structure rules out is itself in doubt.

    `change` is from the prior's coefficients, and `usual` how far a slope usually departs.
    """
    low, high = _ends(table)
    ambient, found = np.full(len(low), AMBIENT_PRESSURE_MPA), {}
    for name, start, end in (
        ("u_cold", low, low - _FAR_K),
        ("u_hot", high, high + _FAR_K),
        ("u_slope", table["t_gap_min_k"], table["t_gap_max_k"]),
    ):
        first, last = (shape(_placed(table, np.nan_to_num(x)), ambient)[0] for x in (start, end))
        step = last - first
        slope = _per(np.einsum("ij,ij->i", step, change) ** 2, step[:, SLOPE])
        found[name] = np.where(is_lone & (slope > usual), np.fmax(table[name], slope), table[name])
    return found


def _ends(table: Mapping[str, np.ndarray]) -> list[Floats]:
    return [np.nan_to_num(table[name], nan=REFERENCE_K) for name in ("t_min_k", "t_max_k")]


def _placed(table: Mapping[str, np.ndarray], temperature: Floats) -> Floats:
    return np.asarray(temperature.clip(table["t_lowest_k"], TEMPERATURE_LIMITS_K[1]))


def _per(square: Floats, step: Floats) -> Floats:
    return np.asarray(np.sqrt(square.clip(0) / np.where(abs(step) > 1e-6, step**2, np.inf)))
