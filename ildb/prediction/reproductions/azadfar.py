"""What Azadfar et al. print that needs no measurements: molar masses, and sizes of data sets.

The deviations in their Table 4 rest on ILThermo; benchmarks/published_methods.py recomputes them.
"""

import re
from collections import Counter
from collections.abc import Iterator

from rdkit import Chem

from ildb.models import rostami
from ildb.models.printed_tables import printed_table
from ildb.prediction.reproductions.record import (
    ATOMIC_WEIGHTS,
    AZADFAR,
    Erratum,
    Reproduction,
    as_printed,
)


def atoms_of(formula: str) -> Counter[str]:
    return Counter({name: int(n or 1) for name, n in re.findall(r"([A-Z][a-z]?)(\d*)", formula)})


def rows() -> Iterator[Reproduction]:
    elements = Chem.GetPeriodicTable()
    for row in printed_table("azadfar2020_table3"):
        mass = sum(
            elements.GetAtomicWeight(name) * n for name, n in atoms_of(row["formula"]).items()
        )
        subject = f"row {row['no']}, {row['formula']}"
        slack = ATOMIC_WEIGHTS * mass
        yield as_printed(
            AZADFAR, "Table 3", "molar mass", subject, "g/mol", row["M_g_mol"], mass, slack
        )
    constants = len(rostami.PRINTED)
    yield as_printed(AZADFAR, "conclusions", "number of constants", "Rostami", "1", "61", constants)
    erratum = Erratum("The text gives 132 training and 11 validation liquids, which is 143.", None)
    yield as_printed(
        AZADFAR, "results", "number of liquids", "total", "1", "141", 132 + 11, 0, erratum
    )
