"""How each property of an ionic liquid typically behaves, and how well it is typically measured.

These are constants, so that one liquid's verdicts never depend on another liquid's data.
`benchmarks/evaluation.py` measures the gaps between laboratories and the coverage that they give.
"""

from dataclasses import dataclass
from typing import Literal

from ildb.chemistry.properties import PROPERTIES

Prior = tuple[float, float]
"""The mean and standard deviation of a coefficient over liquids."""

_NONE = (0.0, 0.0)


@dataclass(frozen=True)
class Typical:
    """Differences are in ln(value), or in the SI unit where `is_ln` is false."""

    equation: Literal["constant", "polynomial", "vft", "van_t_hoff"]
    scatter: float
    """Of one laboratory's result: the deviation of a normal law as wide as the observed tails."""
    window: tuple[float, float] | None
    """The values that liquids show, in SI; per kg for heat capacity."""
    noise: float = 0.0
    """Standard deviation of the points of an ordinary series about a smooth curve."""
    temperature: tuple[Prior, Prior, Prior] = (_NONE, _NONE, _NONE)
    """Of the first three powers of `surface.temperature_variable`."""
    pressure: Prior | None = _NONE
    """Of the slope against ln(1 + P / 200 MPa); None where pressure is no part of the state."""
    signs: tuple[int, int] = (0, 0)
    """Whether it must rise (1) or fall (-1) with temperature and with pressure."""


TYPICAL = {
    "density": Typical(
        *("polynomial", 0.0036, (700, 3500), 0.0003),
        temperature=((-0.061, 0.02), (0, 0.002), (0, 0.0004)),
        pressure=(0.09, 0.03),
        signs=(-1, 1),
    ),
    "heat_capacity": Typical(
        *("polynomial", 0.035, (700, 4500), 0.006),
        temperature=((0.11, 0.15), (0, 0.03), (0, 0.008)),
        pressure=(0, 0.05),
        signs=(1, 0),
    ),
    "viscosity": Typical(
        *("vft", 0.105, (3e-4, 1e9), 0.007),
        temperature=((8, 4), (1, 2), (0, 0.7)),
        pressure=(2.3, 1),
        signs=(-1, 1),
    ),
    "kinematic_viscosity": Typical(
        *("vft", 0.105, (3e-7, 1e6), 0.007),
        temperature=((8, 4), (1, 2), (0, 0.7)),
        pressure=(2.2, 1),
        signs=(-1, 1),
    ),
    "speed_of_sound": Typical(
        *("polynomial", 0.0037, (700, 3200), 0.0006),
        temperature=((-0.17, 0.1), (0, 0.04), (0, 0.02)),
        pressure=(0.35, 0.12),
        signs=(-1, 1),
    ),
    "surface_tension": Typical(
        *("polynomial", 0.042, (0.012, 0.1), 0.004),
        temperature=((-0.16, 0.2), (0, 0.03), (0, 0.005)),
        pressure=(0, 0.5),
        signs=(-1, 0),
    ),
    "refractive_index": Typical(
        *("polynomial", 0.0017, (1.25, 2.2), 0.00015),
        temperature=((-0.02, 0.01), (0, 0.001), (0, 0.0002)),
        pressure=(0.03, 0.02),
        signs=(-1, 1),
    ),
    "electrical_conductivity": Typical(
        *("vft", 0.1, (1e-12, 80), 0.008),
        temperature=((-7, 4), (-1, 2), (0, 0.7)),
        pressure=(-2, 1),
        signs=(1, -1),
    ),
    "thermal_conductivity": Typical(
        *("polynomial", 0.04, (0.07, 0.5), 0.008),
        temperature=((-0.03, 0.15), (0, 0.02), (0, 0.003)),
        pressure=(0.25, 0.25),
    ),
    "isothermal_compressibility": Typical(
        *("polynomial", 0.05, (1.3e-10, 1.3e-9), 0.01),
        temperature=((0.33, 0.25), (0, 0.05), (0, 0.01)),
        pressure=(-0.9, 0.4),
    ),
    "thermal_expansion": Typical(
        *("polynomial", 0.05, (2e-4, 1.6e-3), 0.01),
        temperature=((0, 0.25), (0, 0.05), (0, 0.01)),
        pressure=(-0.45, 0.3),
    ),
    "vapor_pressure": Typical(
        *("van_t_hoff", 0.45, None, 0.05),
        temperature=((-50, 20), (0, 5), _NONE),
        pressure=None,
        signs=(1, 0),
    ),
    "melting_temperature": Typical("constant", 6.5, (150, 750), pressure=None),
    "glass_temperature": Typical("constant", 4.0, (125, 400), pressure=None),
    "decomposition_temperature": Typical("constant", 25.0, (320, 900), pressure=None),
    "fusion_enthalpy": Typical("constant", 0.3, (300, 9e4), pressure=None),
    "vaporization_enthalpy": Typical(
        *("polynomial", 0.04, (4e4, 3e5), 0.01),
        temperature=((-0.07, 0.04), _NONE, _NONE),
        pressure=None,
    ),
    "activity_coefficient": Typical(
        *("van_t_hoff", 0.21, None, 0.008),
        temperature=((1.5, 4), (0, 3), _NONE),
        pressure=(0, 3),
    ),
    "solvation_enthalpy": Typical(
        *("polynomial", 2500.0, None, 500.0),
        temperature=((0, 5000), _NONE, _NONE),
        pressure=None,
    ),
}


def is_ln(name: str) -> bool:
    """Whether a property is fitted and compared as ln(value)."""
    return PROPERTIES[name].error_scale != "absolute"
