"""The terms of a curve: those of `learned`, and smooth departures from them.

Every departure is bounded, or at most linear, so a curve that bends to follow its data goes back
to a physical shape beyond them.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats
from ildb.prediction.learned import forms
from ildb.prediction.learned.forms import ACTIVITY, REFERENCE_K, VOGEL_K
from ildb.schemas.tables.combined import BUMP_CENTRES

SLOPE, CURVATURE, BUMPS, COMPRESSION = 1, 2, slice(3, 10), 10

Columns = Mapping[str, NDArray[Any]]


class Shape(NamedTuple):
    """The first four are columns of `combined_curves`, and repeat the form of `learned`."""

    t_equation: str
    t_zero_k: float = np.nan
    p_equation: str = "tait"
    scale: str = "ln"
    curvature: float = 0.0
    """Standard deviation over liquids of the coefficient of curvature."""
    coupling: float = 0.0
    """The slope's error per error of the level: a thicker liquid also thins faster."""
    least_slope_error: float = 0.0
    """A standard deviation, where the interval of `learned` leaves the slope's error out."""


_TRANSPORT = Shape("vogel", VOGEL_K, "activation", curvature=2.0, coupling=1.2)
SHAPES = {
    "density": Shape("linear", curvature=0.002),
    "heat_capacity": Shape("logarithmic", -600.0, curvature=0.03),
    "viscosity": _TRANSPORT,
    "kinematic_viscosity": _TRANSPORT,
    "electrical_conductivity": _TRANSPORT,
    "surface_tension": Shape("logarithmic", 1100.0, curvature=0.03),
    "speed_of_sound": Shape("linear", curvature=0.04),
    "refractive_index": Shape("linear", scale="lorentz_lorenz", curvature=0.003),
    "thermal_conductivity": Shape("linear", curvature=0.02),
    "thermal_expansion": Shape("linear", curvature=0.05, least_slope_error=0.15),
    "isothermal_compressibility": Shape("linear", curvature=0.05, least_slope_error=0.15),
    "melting_temperature": Shape("constant"),
    "glass_temperature": Shape("constant"),
    ACTIVITY: Shape("van_t_hoff", curvature=0.5, least_slope_error=0.6),
}
FORM_COLUMNS = Shape._fields[:4]


def temperature_variable(c: Columns, temperature: Floats) -> Floats:
    equation, zero = c["t_equation"], c["t_zero_k"]
    with np.errstate(all="ignore"):
        choices = {
            "linear": forms.linear(temperature),
            "vogel": forms.vogel(temperature, zero),
            "logarithmic": forms.logarithmic(temperature, zero),
            "van_t_hoff": forms.van_t_hoff(temperature),
        }
    return np.select([equation == name for name in choices], list(choices.values()), 0.0)


def pressure_variable(c: Columns, temperature: Floats, pressure: Floats) -> Floats:
    is_tait = c["p_equation"] == "tait"
    f = np.where(
        is_tait, forms.tait(temperature, pressure), forms.activation(temperature, pressure)
    )
    return np.where(c["t_equation"] == "constant", 0.0, f)


def terms(c: Columns, temperature: Floats, pressure: Floats) -> Floats:
    """A row for each state. `c` has FORM_COLUMNS, with an item per state."""
    equation = c["t_equation"]
    temperature = np.where(equation == "constant", REFERENCE_K, temperature)
    t, x = forms.linear(temperature), temperature_variable(c, temperature)
    v = np.where((equation == "vogel") | (equation == "van_t_hoff"), x, t)
    # Bumps are about 50 K wide at room temperature, and closer together towards the glass.
    w = 1.63 * np.log(np.maximum(temperature - 150, 1) / (REFERENCE_K - 150))
    bumps = np.exp(-2 * (w[:, None] - BUMP_CENTRES) ** 2)
    f = pressure_variable(c, temperature, pressure)
    s, r = t / np.sqrt(1 + t * t / 4), pressure / (pressure + 200)
    bending = np.sqrt(1 + v * v) - 1
    return np.column_stack(
        [np.ones(len(x)), x, bending, bumps, f, f * s, f * s * s, f * r, f * r * s]
    )


def to_scale(scale: NDArray[Any], value: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(scale == "ln", np.log(value), forms.lorentz_lorenz(value))


def from_scale(scale: NDArray[Any], z: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(scale == "ln", np.exp(z), forms.index_of_refraction(z))
