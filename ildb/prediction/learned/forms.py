"""The smooth form of each property in temperature and pressure.

    ln(quantity) = baseline(structure) + level + slope * x(T) + compression * f(T, P)

`level`, `slope` and `compression` are learned from structure. x and f are 0 at the reference state.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.prediction.learned.features import MASS
from ildb.prediction.learned.salts import Salts

REFERENCE_K = 313.15
VOGEL_K = 165.0
# Outside these no form means anything, so there is no value at all.
TEMPERATURE_LIMITS_K = (100.0, 1000.0)
PRESSURE_LIMIT_MPA = 2000.0

Key = tuple[str, str]
"""A property and one of its terms."""


def _no_baseline(salts: Salts) -> Floats:
    return np.zeros(len(salts))


def linear(temperature: Floats) -> Floats:
    return (temperature - REFERENCE_K) / 100


def vogel(temperature: Floats, zero_k: float | Floats = VOGEL_K) -> Floats:
    return (REFERENCE_K - zero_k) / (temperature - zero_k) - 1


def logarithmic(temperature: Floats, zero_k: float | Floats) -> Floats:
    """With a slope of 1, the quantity is linear in temperature and vanishes at `zero_k`."""
    return np.log((temperature - zero_k) / (REFERENCE_K - zero_k))


def van_t_hoff(temperature: Floats) -> Floats:
    return 3 * (REFERENCE_K / temperature - 1)


def tait(temperature: Floats, pressure: Floats) -> Floats:
    stiffness = 215.0 * np.exp(-0.36 * linear(temperature))
    return np.log((stiffness + pressure) / (stiffness + AMBIENT_PRESSURE_MPA))


def activation(temperature: Floats, pressure: Floats) -> Floats:
    return (pressure - AMBIENT_PRESSURE_MPA) / 100 * (REFERENCE_K / temperature) ** 2


def lorentz_lorenz(index: Floats) -> Floats:
    return np.log((index**2 - 1) / (index**2 + 2))


def index_of_refraction(logarithm: Floats) -> Floats:
    ratio = np.minimum(np.exp(logarithm), 0.9)
    index: Floats = np.sqrt((1 + 2 * ratio) / (1 - ratio))
    return index


@dataclass(frozen=True)
class Form:
    x: Callable[[Floats], Floats] | None = None
    f: Callable[[Floats, Floats], Floats] | None = None
    baseline: Callable[[Salts], Floats] = _no_baseline
    predictors: Mapping[str, Mapping[Key, float]] = field(default_factory=dict)
    """For each term, the terms that it depends on, with the coefficient that theory expects."""
    forward: Callable[[Floats], Floats] = np.log
    backward: Callable[[Floats], Floats] = np.exp
    coldest_k: float = TEMPERATURE_LIMITS_K[0]

    def basis(self, temperature: Floats, pressure: Floats) -> dict[str, Floats]:
        """What each term but the level is multiplied by."""
        slope = {"slope": self.x(temperature)} if self.x else {}
        return slope | ({"compression": self.f(temperature, pressure)} if self.f else {})


ACTIVITY = "activity_coefficient"
N_FACTORS = 8
FACTORS = tuple(f"factor_{number}" for number in range(N_FACTORS))
"""The terms of a liquid's solvent character; see `solvency`."""

_PACKING = ("density", "level")
_VISCOSITY = ("viscosity", "level")

# A property comes after its predictors.
FORMS = {
    "density": Form(linear, tait, lambda salts: np.log(salts.total(MASS) / salts.volume)),
    "heat_capacity": Form(
        partial(logarithmic, zero_k=-600.0),
        tait,
        lambda salts: np.log(salts.volume * salts.charge),
        {"level": {_PACKING: 0.0}},
    ),
    "viscosity": Form(
        vogel,
        activation,
        predictors={"level": {_PACKING: 0.0}, "slope": {_VISCOSITY: 0.0}},
        coldest_k=VOGEL_K + 25,
    ),
    "electrical_conductivity": Form(
        vogel,
        activation,
        lambda salts: -np.log(salts.volume),
        {
            "level": {_VISCOSITY: -0.9},
            "slope": {("viscosity", "slope"): -0.9},
            "compression": {("viscosity", "compression"): -0.9},
        },
        coldest_k=VOGEL_K + 25,
    ),
    "surface_tension": Form(
        partial(logarithmic, zero_k=1100.0), predictors={"level": {_PACKING: 2.0}}
    ),
    "speed_of_sound": Form(
        linear,
        tait,
        lambda salts: -0.5 * np.log(salts.total(MASS) / salts.volume),
        {"level": {_PACKING: 1.0, ("surface_tension", "level"): 0.0}},
    ),
    "refractive_index": Form(
        linear,
        predictors={"level": {_PACKING: 1.0}},
        forward=lorentz_lorenz,
        backward=index_of_refraction,
    ),
    "thermal_conductivity": Form(
        linear, tait, predictors={"level": {("speed_of_sound", "level"): 0.5}}
    ),
    "melting_temperature": Form(predictors={"level": {_VISCOSITY: 0.0}}),
    "glass_temperature": Form(predictors={"level": {_VISCOSITY: 0.0}}),
    ACTIVITY: Form(van_t_hoff, predictors={name: {_PACKING: 0.0} for name in FACTORS}),
}

# What follows from other properties, and the properties that it follows from.
DERIVED = {
    "kinematic_viscosity": ("viscosity", "density"),
    "thermal_expansion": ("density",),
    "isothermal_compressibility": ("density",),
}


def predictors_of(key: Key) -> Mapping[Key, float]:
    return FORMS[key[0]].predictors.get(key[1], {})
