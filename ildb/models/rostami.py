"""Rostami's network of polynomials for heat capacity, as in eqs 5-11 of Azadfar et al. (2020)."""

from collections.abc import Mapping
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.counts import Counts
from ildb.models.printed_tables import printed_table

REFERENCE = (
    "Rostami et al. (2019) Int. J. Heat Mass Transfer 129, 7-17, "
    "as restated by Azadfar et al. (2020)"
)
MAX_CATION_ATOMS = 45
MAX_ANION_ATOMS = 30

PRINTED = {
    (row["node"], row["term"]): float(row["coefficient"])
    for row in printed_table("azadfar2020_eq5_11_rostami")
}
"""The coefficient of each node and term. The median error with these is 14 to 18 %."""
REPAIRED = PRINTED | {key: -PRINTED[key] for key in (("N4", "m*N7"), ("N5", "h^2"))}
"""Two signs changed. The repair is inferred from measurements; the second is the less certain."""


def heat_capacity(
    counts: Counts, temperature_k: ArrayLike, constants: Mapping[tuple[str, str], float] = REPAIRED
) -> Floats:
    """Cp = N1, where the nodes N7 to N1 are quadratic in T, c, a, m, h and earlier nodes.

    In J/(mol K), for 1:1 salts at ambient pressure, with Farahani's inputs. The polynomials
    diverge past 45 atoms in the cation (c) or 30 in the anion (a), where the result is NaN.
    """
    known: dict[str, Any] = {
        "1": 1.0,
        "T": np.asarray(temperature_k, dtype=float),
        "c": counts.cation_atoms,
        "a": counts.anion_atoms,
        "m": counts.cation_methyls_on_carbon,
        "h": counts.anion_hydrogens,
    }
    for (node, term), coefficient in sorted(constants.items(), reverse=True):
        factors = [term[:-2]] * 2 if term.endswith("^2") else term.split("*")
        known[node] = known.get(node, 0.0) + coefficient * prod(known[name] for name in factors)
    return np.where(is_too_large(counts), np.nan, known["N1"])


def is_too_large(counts: Counts) -> Any:
    return (counts.cation_atoms > MAX_CATION_ATOMS) | (counts.anion_atoms > MAX_ANION_ATOMS)
