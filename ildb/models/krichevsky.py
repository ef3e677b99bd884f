"""The solubility of a gas from its Henry constant.

Krichevsky and Ilinskaya, Acta Physicochim. URSS 20 (1945) 327.
"""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, floats

MOST_MARGULES = 1.9
"""From 2 on the liquid would split, and the equation would have three roots."""


def mole_fraction(fugacity: ArrayLike, henry: ArrayLike, margules: ArrayLike) -> Floats:
    """Solves ln(f / x) = ln H + A ((1 - x)^2 - 1), with H at the pressure of the system.

    It is NaN where no fraction below 1 does.

    >>> round(float(mole_fraction(1.0, 4.0, 0.0)), 6)
    0.25
    """
    with np.errstate(divide="ignore"):
        target = np.log(floats(fugacity) / floats(henry))
    a = np.minimum(floats(margules), MOST_MARGULES)
    # ln x lies between the target and the target plus A.
    ln_x, step = np.minimum(target + a / 2, 0), np.abs(a) / 2
    for _ in range(40):
        x = np.exp(ln_x)
        with np.errstate(invalid="ignore"):
            is_high = ln_x + a * x * (x - 2) > target
        ln_x, step = np.minimum(ln_x + np.where(is_high, -step, step), 0), step / 2
    return np.where(target < -a, np.exp(ln_x), np.nan)
