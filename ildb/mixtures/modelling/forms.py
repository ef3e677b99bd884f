"""The equations for a pair of components. Each is linear in its coefficients."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K

REFERENCE_K = 313.15
N_COEFFICIENTS = 11

Equation = Literal["redlich_kister", "conductivity", "krichevsky_ilinskaya", "nrtl"]
Share = Literal["mole", "root_mass", "mass", "volume"]


@dataclass(frozen=True)
class Form:
    name: str
    property: str
    equation: Equation
    size: float
    """Of a usual coefficient. Like the next two it is in ln, or for an enthalpy in kJ/mol."""
    noise: float
    """The least scatter within a series."""
    laboratory: float
    """The scatter between laboratories at a pure end."""
    share: Share = "root_mass"
    """What weighs the pure liquids in the ideal mixture."""
    is_of_salts: bool = False


_OF_A_PHASE = (
    Form("density", "density", "redlich_kister", 0.008, 1e-4, 1e-3, "mass"),
    Form("viscosity", "viscosity", "redlich_kister", 0.3, 0.01, 0.05),
    Form("speed_of_sound", "speed_of_sound", "redlich_kister", 0.04, 5e-4, 2e-3, "volume"),
    Form("refractive_index", "refractive_index", "redlich_kister", 4e-3, 1.5e-4, 5e-4, "volume"),
    Form("surface_tension", "surface_tension", "redlich_kister", 0.2, 0.006, 0.025, "mole"),
    Form("heat_capacity", "heat_capacity", "redlich_kister", 0.04, 0.003, 0.02, "mole"),
    Form("excess_enthalpy", "excess_enthalpy", "redlich_kister", 1.2, 0.02, 0.0),
    Form("electrical_conductivity", "electrical_conductivity", "conductivity", 1.0, 0.02, 0.08),
)
OF_A_PHASE = tuple(form.name for form in _OF_A_PHASE)
_OF_TWO_SALTS = tuple(
    Form(
        f"{form.name}_of_salts",
        form.property,
        "redlich_kister",
        form.size / 4,
        form.noise,
        form.laboratory,
        form.share,
        is_of_salts=True,
    )
    for form in _OF_A_PHASE
)
GAS = Form("gas", "gas_solubility", "krichevsky_ilinskaya", 0.8, 0.02, 0.07)
BOUND_GAS = Form("bound_gas", "gas_solubility", "krichevsky_ilinskaya", 2.5, 0.05, 0.2)
ACTIVITY = Form("activity", "activity_coefficient", "nrtl", 0.8, 0.01, 0.08)
FORMS = {form.name: form for form in (*_OF_A_PHASE, *_OF_TWO_SALTS, GAS, BOUND_GAS, ACTIVITY)}
# The terms that do not change when two salts change places.
SYMMETRIC = np.array([1, 0, 1, 0, 1, 0, 0, 0, 1, 1, 0.0])


def shares(x: Floats, sizes: Floats) -> Floats:
    weighted = x * sizes
    return np.asarray(weighted / weighted.sum(axis=-1, keepdims=True))


def root_mass_fraction(x1: Floats, masses: Floats) -> Floats:
    """Of the first of two. It makes an excess about symmetric, whatever the sizes."""
    return shares(np.stack([x1, 1 - x1], axis=-1), np.sqrt(masses))[..., 0]


def inverse_temperature(temperature: Floats) -> Floats:
    return REFERENCE_K / temperature - 1


def excess_terms(
    form: Form, z: Floats, temperature: Floats, pressure: Floats, contrast: Floats
) -> Floats:
    """`contrast` is the ln of the first pure liquid's value over the second's.

    The last term is left at 0. It is for the first liquid's weight in the ideal mixture, by which
    measurements of a mixture correct a pure value that is only an estimate.
    """
    s, t = 2 * z - 1, (temperature - STANDARD_TEMPERATURE_K) / 100
    dilute, *steep = ((1 - z) * z / (z + half) for half in (0.03, 2e-3, 1e-4))
    is_conductivity = form.equation == "conductivity"
    q = 1 - z if is_conductivity else 4 * z * (1 - z)
    is_steep = is_conductivity or form.name == "surface_tension"
    last = steep if is_steep else [q * np.log1p(pressure / 100), q * t**2]
    return np.column_stack(
        [q, q * s, q * s**2, q * s**3, q * t, q * s * t, q * contrast, dilute, *last, 0 * z]
    )


def gas_terms(x_gas: Floats, temperature: Floats, pressure: Floats) -> Floats:
    """Of ln(f / x), with f and the pressure in MPa."""
    u, margules = 3 * inverse_temperature(temperature), x_gas * (x_gas - 2)
    poynting = pressure / 100 * REFERENCE_K / temperature
    return np.column_stack([np.ones_like(u), u, u**2, poynting, margules, margules * u])


def activity_terms(z: Floats, temperature: Floats) -> Floats:
    """Of the solvent's ln gamma. NRTL is fitted to this curve, which gives it its interval."""
    u, hump = 3 * inverse_temperature(temperature), 4 * z**2 * (1 - z)
    return np.column_stack(
        [z**2, hump, 2 * hump * (1 - z), 2 * z * (1 - z) ** 3, u * z**2, u * hump]
    )


def n_terms(form: Form) -> int:
    return N_COEFFICIENTS if form.equation in ("redlich_kister", "conductivity") else 6
