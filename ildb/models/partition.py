"""Partition coefficients and enthalpies of solvation from activity coefficients.

Equation numbers are those of Sprunger et al. (2009), doi:10.1021/ie900788p.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.properties import GAS_CONSTANT, STANDARD_TEMPERATURE_K
from ildb.errors import InputError


def positive(**arguments: ArrayLike) -> list[Floats]:
    """The arguments as arrays. Raises InputError for a value that is zero or less; NaN passes."""
    arrays = [np.asarray(value, dtype=float) for value in arguments.values()]
    for name, array in zip(arguments, arrays, strict=True):
        if (array <= 0).any():
            raise InputError(f"{name} must be positive, not {np.nanmin(array):g}")
    return arrays


def log_k_from_activity(
    activity_coefficient: ArrayLike,
    temperature_k: ArrayLike,
    vapor_pressure_pa: ArrayLike,
    solvent_volume_m3_mol: ArrayLike,
) -> Floats:
    """log10 of the gas-to-liquid partition coefficient: K = R T / (gamma P1 V3).

    K is the ratio of molar concentrations, P1 the pure solute's vapor pressure and V3 the ionic
    liquid's molar volume. Domain: infinite dilution and an ideal vapor.
    """
    gamma, t, pressure, volume = positive(
        activity_coefficient=activity_coefficient,
        temperature_k=temperature_k,
        vapor_pressure_pa=vapor_pressure_pa,
        solvent_volume_m3_mol=solvent_volume_m3_mol,
    )
    return np.asarray(np.log10(GAS_CONSTANT * t / (gamma * pressure * volume)))


def log_p_from_log_k(log_k: ArrayLike, log_k_water: ArrayLike) -> Floats:
    """log10 of the water-to-dry-liquid partition coefficient: log P = log K - log K(water)."""
    return np.asarray(np.subtract(log_k, log_k_water), dtype=float)


def log_k_at(
    temperature_k: ArrayLike,
    log_k: ArrayLike,
    solvation_enthalpy_j_mol: ArrayLike,
    known_at_k: ArrayLike = STANDARD_TEMPERATURE_K,
) -> Floats:
    """log10 K moved to another temperature (eq 3).

    log K(T) = log K(T0) - dHsolv / (R ln 10) (1/T - 1/T0). The enthalpy is taken as constant,
    which holds over a few tens of kelvin.
    """
    t, known = positive(temperature_k=temperature_k, known_at_k=known_at_k)
    slope = np.asarray(solvation_enthalpy_j_mol, dtype=float) / (GAS_CONSTANT * math.log(10))
    return np.asarray(np.asarray(log_k, dtype=float) - slope * (1 / t - 1 / known))


def transfer_enthalpy(solvation_enthalpy_j_mol: ArrayLike, hydration_j_mol: ArrayLike) -> Floats:
    """Enthalpy of transfer from water to the liquid, J/mol: dHsolv - dHsolv(water) (eq 5)."""
    return np.asarray(np.subtract(solvation_enthalpy_j_mol, hydration_j_mol), dtype=float)


def log_p_at(
    temperature_k: ArrayLike,
    log_p: ArrayLike,
    solvation_enthalpy_j_mol: ArrayLike,
    hydration_j_mol: ArrayLike,
    known_at_k: ArrayLike = STANDARD_TEMPERATURE_K,
) -> Floats:
    """log10 P moved to another temperature (eq 4): `log_k_at` with the enthalpy of transfer."""
    enthalpy = transfer_enthalpy(solvation_enthalpy_j_mol, hydration_j_mol)
    return log_k_at(temperature_k, log_p, enthalpy, known_at_k)


def solvation_enthalpy(excess_enthalpy_j_mol: ArrayLike, vaporization_j_mol: ArrayLike) -> Floats:
    """Gas-to-liquid enthalpy of solvation, J/mol: dHsolv = dHex - dHvap (eq 6).

    dHex = R d ln(gamma) / d(1/T) is the partial molar excess enthalpy at infinite dilution, and
    dHvap the pure solute's enthalpy of vaporization.
    """
    return np.asarray(np.subtract(excess_enthalpy_j_mol, vaporization_j_mol), dtype=float)
