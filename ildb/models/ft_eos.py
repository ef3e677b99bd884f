"""The fluctuation equation of state (FT-EoS): density under pressure from ambient data alone.

M. Chorążewski, E. B. Postnikov, B. Jasiok, Y. V. Nedyalkov and J. Jacquemin, "A Fluctuation
Equation of State for Prediction of High-Pressure Densities of Ionic Liquids", Sci. Rep. (2017),
doi:10.1038/s41598-017-06225-9.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, Mask, floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, GAS_CONSTANT
from ildb.errors import InputError
from ildb.models.ambient_curves import MIN_SPAN_K, MIN_TEMPERATURES, Sloped, fit_curve, pooled

REFERENCE = "Chorążewski et al. (2017) Sci. Rep. 7, 5563, doi:10.1038/s41598-017-06225-9"
TEMPERATURE_RANGE_K = (219.0, 473.15)
MAX_PRESSURE_MPA = 300.0
TYPICAL_K_RHO = 9.8
"""The median k ρ0 of ionic liquids. It stands in for one outside PLAUSIBLE_K_RHO."""
PLAUSIBLE_K_RHO = (5.0, 15.0)
PLAUSIBLE_COMPRESSIBILITY = (5e-11, 5e-9)
_PLAUSIBLE_DENSITY = (500.0, 4000.0)


def fluctuation(
    molar_mass: ArrayLike, temperature_k: ArrayLike, rho0: ArrayLike, kappa0: ArrayLike
) -> Floats:
    """ν = M / (R T ρ0 κ0), with M in g/mol, ρ0 in kg/m³ and κ0 in 1/Pa."""
    m, t, rho, kappa = _arrays(molar_mass, temperature_k, rho0, kappa0)
    return m / 1000 / (GAS_CONSTANT * t * rho * kappa)


def k_rho(
    temperature_k: ArrayLike, rho0: ArrayLike, drho_dt: ArrayLike, dlnkappa_dt: ArrayLike
) -> Floats:
    """k ρ0 = d ln ν / d ln ρ0 = −1 − ρ0 (1/T + d ln κ0/dT) / (dρ0/dT), with no dimension."""
    t, rho, slope, softening = _arrays(temperature_k, rho0, drho_dt, dlnkappa_dt)
    return -1 - rho * (1 / t + softening) / slope


def guarded(k_rho0: Floats) -> tuple[Floats, Mask]:
    """k ρ0 with the typical value where noisy slopes make it implausible, and where that is."""
    is_plausible = (k_rho0 >= PLAUSIBLE_K_RHO[0]) & (k_rho0 <= PLAUSIBLE_K_RHO[1])
    return np.where(is_plausible, k_rho0, TYPICAL_K_RHO), ~is_plausible


def density(
    pressure_mpa: ArrayLike, rho0: ArrayLike, kappa0: ArrayLike, k_rho0: ArrayLike
) -> Floats:
    """ρ = ρ0 + ln[1 + k ρ0 κ0 (P − P0)] / k, in kg/m³, for 219 to 473 K and up to 300 MPa.

    ρ0 (kg/m³) and κ0 (1/Pa) are at the same temperature and ambient pressure. The result is NaN
    where k is not positive.

    >>> k = k_rho(298.15, 1436.6, -0.95, 3.5e-3)
    >>> round(float(density(100, 1436.6, 5.3e-10, k)), 1)
    1498.4
    """
    p, rho, kappa, k = _arrays(pressure_mpa, rho0, kappa0, k_rho0)
    k = np.where(k > 0, k, np.nan)
    return rho * (1 + np.log1p(k * kappa * (p - AMBIENT_PRESSURE_MPA) * 1e6) / k)


def acoustic_compressibility(
    temperature_k: ArrayLike,
    rho0: ArrayLike,
    drho_dt: ArrayLike,
    speed_of_sound: ArrayLike,
    heat_capacity: ArrayLike,
    molar_mass: ArrayLike,
) -> Floats:
    """κ0 = 1 / (ρ0 c²) + T α² M / (ρ0 Cp), in 1/Pa, with α = −(dρ0/dT) / ρ0.

    c is in m/s, Cp in J/(mol K) and M in g/mol.
    """
    t, rho, slope, c, cp, m = _arrays(
        temperature_k, rho0, drho_dt, speed_of_sound, heat_capacity, molar_mass
    )
    return 1 / (rho * c**2) + t * (slope / rho) ** 2 * m / 1000 / (rho * cp)


class Compressed(NamedTuple):
    density: Floats
    """In kg/m³."""
    in_domain: Mask
    """Within 5 K of both sets of ambient data, and within the method's range."""
    is_guarded: Mask
    """The data gave an implausible k ρ0, so 9.8 was used."""


def from_ambient_data(
    densities: ArrayLike,
    compressibilities: ArrayLike,
    temperature_k: ArrayLike,
    pressure_mpa: ArrayLike,
) -> Compressed:
    """Density at any states, from a liquid's own measurements at ambient pressure.

    `densities` holds pairs of K and kg/m³, and `compressibilities` pairs of K and 1/Pa, each at
    four or more temperatures. ρ0 and ln κ0 are fitted as quadratics in temperature.
    """
    try:
        kelvin, mpa = np.broadcast_arrays(*_arrays(temperature_k, pressure_mpa))
    except (TypeError, ValueError) as error:
        raise InputError(f"temperatures and pressures must be matching numbers: {error}") from error
    if not (np.isfinite(kelvin + mpa) & (kelvin > 0) & (mpa >= 0)).all():
        raise InputError("temperatures must be above 0 K, and pressures at least 0 MPa")
    t, p = kelvin.ravel(), mpa.ravel()
    t_rho, rho = _pairs(densities, "densities", "kg/m3", _PLAUSIBLE_DENSITY)
    t_kappa, kappa = _pairs(
        compressibilities, "compressibilities", "1/Pa", PLAUSIBLE_COMPRESSIBILITY
    )
    rho0 = _fitted(t_rho, rho, t, "densities")
    ln_kappa = _fitted(t_kappa, np.log(kappa), t, "compressibilities")
    with np.errstate(all="ignore"):
        k, is_guarded = guarded(k_rho(t, rho0.value, rho0.slope, ln_kappa.slope))
        value = density(p, rho0.value, np.exp(ln_kappa.value), k)
    in_range = (t >= TEMPERATURE_RANGE_K[0]) & (t <= TEMPERATURE_RANGE_K[1])
    in_domain = rho0.is_measured & ln_kappa.is_measured & in_range & (p <= MAX_PRESSURE_MPA)
    shape = kelvin.shape
    return Compressed(value.reshape(shape), in_domain.reshape(shape), is_guarded.reshape(shape))


def _pairs(
    data: ArrayLike, name: str, unit: str, plausible: tuple[float, float]
) -> tuple[Floats, Floats]:
    try:
        table = np.asarray(data, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be pairs of numbers: {error}") from error
    if table.ndim != 2 or table.shape[1] != 2:
        raise InputError(f"{name} must be pairs of a temperature in K and a value in {unit}")
    kelvin, values = table.T
    is_sound = (kelvin > 150) & (kelvin < 1000) & (values > plausible[0]) & (values < plausible[1])
    if not is_sound.all():
        row = int(np.argmin(is_sound))
        raise InputError(
            f"{name}, row {row + 1}: {kelvin[row]:g} K and {values[row]:g} {unit} are not those "
            "of an ionic liquid; check the units"
        )
    return kelvin, values


def _fitted(kelvin: Floats, values: Floats, at: Floats, name: str) -> Sloped:
    if (curve := fit_curve(kelvin, values)) is None:
        raise InputError(
            f"{name} are needed at {MIN_TEMPERATURES} temperatures over at least {MIN_SPAN_K:g} K"
        )
    return pooled([curve], at)


def _arrays(*values: ArrayLike) -> list[Floats]:
    return [floats(value) for value in values]
