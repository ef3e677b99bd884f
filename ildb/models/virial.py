"""Second virial coefficients of a solute's vapor, alone and with a carrier gas.

As used by Tan et al. (2011), Thermodynamic Properties of Ionic Liquids, InTech, section 2.3.
"""

import math
from typing import NamedTuple

from ildb.models.partition import positive


class Gas(NamedTuple):
    critical_temperature_k: float
    critical_volume_m3_mol: float
    ionization_energy_ev: float
    n_carbons: float = 1
    """Chain length in McGlashan and Potter's equation; 1 for a molecule with no carbon."""


CARRIERS = {
    "nitrogen": Gas(126.2, 90.1e-6, 15.58),
    "helium": Gas(5.195, 57.5e-6, 24.59),
    "hydrogen": Gas(33.15, 64.5e-6, 15.43),
    "argon": Gas(150.7, 74.6e-6, 15.76),
}


def mcglashan_potter(temperature_k: float, gas: Gas) -> float:
    """The second virial coefficient in m3/mol (eq 2).

    B / Vc = 0.430 - 0.886 (Tc/T) - 0.694 (Tc/T)^2 - 0.0375 (n - 1) (Tc/T)^4.5

    Domain: hydrocarbons and simple gases. For methanol and ethanol it gives under half the
    true magnitude.
    """
    positive(temperature_k=temperature_k, **gas._asdict())
    ratio = gas.critical_temperature_k / temperature_k
    chain = 0.0375 * (gas.n_carbons - 1) * math.pow(ratio, 4.5)
    return gas.critical_volume_m3_mol * (0.430 - 0.886 * ratio - 0.694 * ratio**2 - chain)


def hudson_mccoubrey(first: Gas, second: Gas) -> Gas:
    """The constants that give two gases' cross virial coefficient through `mcglashan_potter`.

    Vc12 = (Vc1^(1/3) + Vc2^(1/3))^3 / 8
    Tc12 = sqrt(Tc1 Tc2) * 2 sqrt(I1 I2) / (I1 + I2) * Vc1 Vc2 / Vc12^2
    n12 = (n1 + n2) / 2

    Domain: molecules that attract by dispersion. Tan et al. only name these textbook rules.
    """
    positive(**first._asdict())
    positive(**second._asdict())
    (t1, v1, i1, n1), (t2, v2, i2, n2) = first, second
    volume = (math.cbrt(v1) + math.cbrt(v2)) ** 3 / 8
    ionization = 2 * math.sqrt(i1 * i2) / (i1 + i2)
    temperature = math.sqrt(t1 * t2) * ionization * v1 * v2 / volume**2
    return Gas(temperature, volume, math.sqrt(i1 * i2), (n1 + n2) / 2)
