"""Evaluating rows of `combined_curves`. The macro `combined_at` is its twin."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.consensus.region import why_unmeasured
from ildb.prediction.combined import shapes
from ildb.prediction.combined.shapes import COMPRESSION, SLOPE, Columns
from ildb.prediction.learned.forms import PRESSURE_LIMIT_MPA, REFERENCE_K, TEMPERATURE_LIMITS_K
from ildb.schemas.tables.combined import N_COEFFICIENTS, REACH_K

EVALUATED, EXTRAPOLATED, STRUCTURE = "evaluated", "extrapolated", "structure"
ERROR_COLUMNS = (
    *("u_lower", "u_upper", "x_best", "u_slope"),
    *("u_cold", "u_hot", "u_pressure", "u_higher"),
)
_STEP = 0.01
_DERIVATIVE_ERROR = 0.03
"""Relative: a curve that fits its points may still be this far out in its slope."""


def evaluate(c: Columns, temperature: Floats, pressure: Floats) -> dict[str, NDArray[Any]]:
    """`value`, `lower`, `upper`, `in_domain` and `variant`. `c` has an item per state."""
    temperature = np.where(c["t_equation"] == "constant", REFERENCE_K, temperature)
    has_value = (temperature >= c["t_lowest_k"]) & (temperature <= TEMPERATURE_LIMITS_K[1])
    has_value &= (pressure >= 0) & (pressure <= PRESSURE_LIMIT_MPA)
    temperature, pressure = (np.where(has_value, x, np.nan) for x in (temperature, pressure))
    z, terms = _centre(c, temperature, pressure)
    x, f = terms[:, SLOPE], terms[:, COMPRESSION]
    edge = np.fmin(np.fmax(temperature, c["t_min_k"]), c["t_max_k"])
    far = _beyond(c, temperature) * (x - shapes.temperature_variable(c, edge))
    higher = f - shapes.pressure_variable(c, temperature, np.fmin(pressure, c["p_max_mpa"]))
    growth = (c["u_slope"] * (x - c["x_best"])) ** 2 + far**2
    growth += (c["u_pressure"] * f) ** 2 + (c["u_higher"] * higher) ** 2
    ends = {
        "value": z,
        "lower": z - np.sqrt(c["u_lower"] ** 2 + growth),
        "upper": z + np.sqrt(c["u_upper"] ** 2 + growth),
    }
    found = {
        name: np.where(has_value, shapes.from_scale(c["scale"], end), np.nan)
        for name, end in ends.items()
    }
    is_near = ~(np.abs(temperature - edge) > REACH_K) & (pressure <= np.fmax(c["p_max_mpa"], 1))
    is_pressed = pressure > 1
    is_near &= ~(is_pressed & (temperature < c["t_min_compressed_k"] - REACH_K))
    is_near &= ~(is_pressed & (temperature > c["t_max_compressed_k"] + REACH_K))
    is_near &= ~why_unmeasured(c, temperature, pressure, pressure > AMBIENT_RANGE_MPA[1]).astype(
        bool
    )
    variant = np.where(c["is_overruled"], STRUCTURE, np.where(is_near, EVALUATED, EXTRAPOLATED))
    is_outside = (temperature < c["t_domain_min_k"]) | (temperature > c["t_domain_max_k"])
    in_domain = has_value & ~is_outside & (pressure <= c["p_domain_max_mpa"])
    return found | {"in_domain": in_domain, "variant": variant.astype(object)}


def density_derivative(
    c: Columns, temperature: Floats, pressure: Floats, *, by_pressure: bool
) -> dict[str, NDArray[Any]]:
    """The compressibility (1/Pa) or the expansion coefficient (1/K) of curves of density."""
    found = evaluate(c, temperature, pressure)
    temperature = np.where(np.isnan(found["value"]), np.nan, temperature)
    step = np.array([0.0, _STEP] if by_pressure else [-_STEP, 0.0]) / 2
    after, before = (_centre(c, temperature + by[0], pressure + by[1]) for by in (step, -step))
    change, terms = after[0] - before[0], after[1] - before[1]
    change = np.where(change > 0, change, np.nan)
    per_f = np.hypot(c["u_pressure"], c["u_higher"] * (pressure > c["p_max_mpa"]))
    per_x = np.hypot(c["u_slope"], _beyond(c, temperature))
    error = np.hypot(per_f * terms[:, COMPRESSION], per_x * terms[:, SLOPE]) / change
    error = np.hypot(error, _DERIVATIVE_ERROR)
    value = change / _STEP * (1e-6 if by_pressure else 1)
    return found | {"value": value, "lower": value / np.exp(error), "upper": value * np.exp(error)}


def _centre(c: Columns, temperature: Floats, pressure: Floats) -> tuple[Floats, Floats]:
    terms = shapes.terms(c, temperature, pressure)
    coefficients = np.column_stack([c[f"c{n}"] for n in range(N_COEFFICIENTS)])
    return np.einsum("ij,ij->i", terms, coefficients), terms


def _beyond(c: Columns, temperature: Floats) -> Floats:
    sides = [temperature < c["t_min_k"], temperature > c["t_max_k"]]
    return np.select(sides, [c["u_cold"], c["u_hot"]], 0.0)
