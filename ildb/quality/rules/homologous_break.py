"""A liquid out of line with those that differ from it only in CH2 groups."""

from collections import Counter
from functools import lru_cache

import numpy as np
import pandas as pd
from rdkit import Chem

from ildb.chemistry.molecules import pattern
from ildb.quality.rules.base import AutomaticRule, Remarks

FEWEST_MEMBERS = 4
# The column, its name and unit, its gain per CH2, and the relative gap that is a break.
_ADDITIVE = {
    "density": ("molar_volume", "molar volume", "cm3/mol", 16.95, 0.03),
    "heat_capacity": ("value", "heat capacity", "J/(mol K)", 31.0, 0.12),
}


@lru_cache(maxsize=16384)
def _family(ion: str) -> tuple[str, int]:
    """The ion's atoms other than chain CH2 groups, and the number of those."""
    mol = Chem.MolFromSmiles(ion)
    if mol is None:
        return ion, 0
    chain = {match[0] for match in mol.GetSubstructMatches(pattern("[CX4H2;R0]"))}
    atoms = (mol.GetAtomWithIdx(index) for index in range(mol.GetNumAtoms()) if index not in chain)
    kinds = Counter((a.GetAtomicNum(), a.GetTotalNumHs(), a.IsInRing()) for a in atoms)
    return str(sorted(kinds.items())), len(chain)


def _find(liquids: pd.DataFrame) -> Remarks:
    for name, (column, label, unit, increment, limit) in _ADDITIVE.items():
        rows = liquids[liquids["property"] == name]
        ions = [[_family(ion) for ion in smiles.split(".")] for smiles in rows["smiles"]]
        family = pd.Series([str([key for key, _ in some]) for some in ions], rows.index, "str")
        chain = increment * np.array([sum(count for _, count in some) for some in ions])
        core = (rows[column] - chain).groupby(family)
        expected, size = core.transform("median") + chain, core.transform("size")
        gap = rows[column] / expected - 1
        is_break = gap.abs() > limit
        is_break &= (size >= FEWEST_MEMBERS) & (is_break.groupby(family).transform("mean") < 0.5)
        for row in rows.index[is_break]:
            yield (
                row,
                f"its {label} at 298.15 K, {rows[column][row]:.1f} {unit}, is {100 * gap[row]:+.1f}"
                f" % from the {expected[row]:.1f} that its {size[row] - 1} homologues imply",
            )


RULE = AutomaticRule(
    "homologous_break",
    "warning",
    f"Among {FEWEST_MEMBERS} or more liquids that differ only in CH2 groups, one is out of line by "
    + " or ".join(f"over {100 * row[4]:g} % in {row[1]}" for row in _ADDITIVE.values())
    + ".",
    _find,
)
