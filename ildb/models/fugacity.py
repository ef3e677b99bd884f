"""The fugacity of a pure gas."""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, floats

_ROOT_2 = np.sqrt(2.0)


def peng_robinson_fugacity(
    temperature_k: ArrayLike,
    pressure: ArrayLike,
    critical_temperature_k: float,
    critical_pressure: float,
    acentric_factor: float,
) -> Floats:
    """The fugacity of the stable phase, in the unit of the two pressures.

    Peng and Robinson, Ind. Eng. Chem. Fundam. 15 (1976) 59, doi:10.1021/i160057a011. From 283 to
    373 K it is too low by up to 3 % for carbon dioxide to 30 MPa, and 6 % at 70 MPa; for methane
    and nitrogen by 4 % to 10 MPa, and 13 % at 70 MPa.

    >>> round(float(peng_robinson_fugacity(313.15, 5.0, 304.13, 7.3773, 0.2239)), 2)
    3.9
    """
    temperature, given = np.broadcast_arrays(floats(temperature_k), floats(pressure))
    reduced_t, reduced_p = temperature / critical_temperature_k, given / critical_pressure
    slope = 0.37464 + 1.54226 * acentric_factor - 0.26992 * acentric_factor**2
    a = 0.45724 * (1 + slope * (1 - np.sqrt(reduced_t))) ** 2 * reduced_p / reduced_t**2
    b = 0.07780 * reduced_p / reduced_t
    # The compressibility factors are the eigenvalues of the cubic's companion matrix.
    companion = np.zeros((*a.shape, 3, 3))
    companion[..., 0, :] = np.stack([1 - b, 3 * b**2 + 2 * b - a, a * b - b**2 - b**3], axis=-1)
    companion[..., 1, 0] = companion[..., 2, 1] = 1
    roots = np.linalg.eigvals(companion)
    a, b = a[..., None], b[..., None]
    z = np.where((np.abs(roots.imag) < 1e-9) & (roots.real > b), roots.real, np.nan)
    attraction = np.log((z + (1 + _ROOT_2) * b) / (z + (1 - _ROOT_2) * b)) * a / (2 * _ROOT_2 * b)
    return floats(given * np.exp(np.fmin.reduce(z - 1 - np.log(z - b) - attraction, axis=-1)))
