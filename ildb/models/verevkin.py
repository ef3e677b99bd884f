"""Verevkin's enthalpy of vaporization: eq 9 of section 4 of Tan et al. (2011)."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.chemistry.counts import Counts
from ildb.chemistry.liquids import liquid_from_structure
from ildb.models.printed_tables import printed_table

_KJ_MOL = {row["term"]: float(row["value_kJ_mol"]) for row in printed_table("intech2011_s4_table4")}

# Table 5 gives the ring term to these families, although the prose suggests imidazolium.
_RING_TERMS = (
    ("n1cc[n+]c1", 0, True),
    ("[n+]1ccccc1", 1, True),
    ("[NX4+H0!R]", 1, True),
    ("[NX4+H0R]", 1, False),
)


def vaporization_enthalpy(counts: Counts, rings: ArrayLike) -> Floats:
    """ΔvapH/(kJ/mol) = 2.5 C + 26.3 N + 23.6 O + 23.0 B + 13.7 F + 4.1 P − 8.2 S − 63.1 CF3
    + 27.1 ring, given in J/mol.

    For 1:1 salts at 298.15 K. Hydrogen counts nothing, and CF3 counts on top of its atoms. The
    result is NaN for a liquid with any other element.
    """
    amounts = {
        "C": counts.cation_carbons + counts.anion_carbons,
        "N": counts.nitrogen,
        "O": counts.oxygen,
        "B": counts.boron,
        "F": counts.fluorine,
        "P": counts.phosphorus,
        "S": counts.sulfur,
        "CF3": counts.trifluoromethyls,
        "ring": np.asarray(rings, dtype=float),
    }
    total = sum(_KJ_MOL[term] * amount for term, amount in amounts.items())
    return np.where(lacks_a_term(counts), np.nan, 1000 * total)


def lacks_a_term(counts: Counts) -> Any:
    return counts.chlorine + counts.bromine + counts.other_atoms > 0


@lru_cache(maxsize=65536)
def ring_term(smiles: str) -> tuple[int, bool]:
    """The count of `ring` for a liquid, and whether Tan et al. settle it for that cation."""
    cation = liquid_from_structure(smiles).cation
    found = (item[1:] for item in _RING_TERMS if cation.count(item[0]))
    return next(found, (0, False))
