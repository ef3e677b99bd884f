"""Table 5 of Tan et al.'s section 2: activity coefficients at 298.15 K, and selectivities."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.models.printed_tables import printed_table
from ildb.models.van_t_hoff import fit_lines, selectivity
from ildb.prediction.reproductions.bundled import series
from ildb.prediction.reproductions.record import (
    TAN,
    Erratum,
    Reproduction,
    as_printed,
    rounding,
)

_row = partial(as_printed, TAN, "section 2, Table 5")
_SOLUTES = {
    "hexane": "Hexane",
    "cyclohexane": "Cyclohexane",
    "1_hexene": "1-Hexene",
    "benzene": "Benzene",
}
_PAIRS = (("hexane", "benzene"), ("cyclohexane", "benzene"), ("hexane", "1_hexene"))
_ERRATA = {
    ("[BMIM][BOB]", "1_hexene"): Erratum(
        "Table 3's five points give 22.55, and 21.8 to 22.7 with any one left out. The same fit "
        "returns the other seven values.",
        None,
    )
}


def rows() -> Iterator[Reproduction]:
    measured = series("tan2011_activity_coefficients")
    for row in printed_table("intech2011_s2_table5"):
        liquid = row["liquid"]
        # The rows with a footnote quote other papers, so only their ratios can be recomputed.
        for key, solute in () if row["footnote"] else _SOLUTES.items():
            yield _row(
                "activity coefficient at 298.15 K",
                f"{solute.lower()} in {liquid}",
                "1",
                row[f"gamma_{key}"],
                *_extrapolated(*measured[liquid, solute]),
                _ERRATA.get((liquid, key)),
            )
        for first, second in _PAIRS:
            if printed := row[f"S_{first}_{second}"]:
                gammas = row[f"gamma_{first}"], row[f"gamma_{second}"]
                ratio = float(selectivity(*map(float, gammas)))
                yield _row(
                    f"selectivity {_SOLUTES[first]} / {_SOLUTES[second]}".lower(),
                    f"{liquid}, footnote {row['footnote']}" if row["footnote"] else liquid,
                    "1",
                    printed,
                    ratio,
                    ratio * sum(rounding(gamma) / float(gamma) for gamma in gammas),
                )


def _extrapolated(t: Floats, gamma: Floats, gamma_rounding: Floats) -> tuple[float, float]:
    """The value, and how far the rounding of the printed points can move it."""
    line = fit_lines(t, gamma)
    value = float(line.at(STANDARD_TEMPERATURE_K)[0])
    lever = (1 / STANDARD_TEMPERATURE_K - line.mean_reciprocal) / line.spread_reciprocal
    weights = 1 / len(t) + lever * (1 / t - line.mean_reciprocal)
    return value, value * float(np.abs(weights) @ (gamma_rounding / gamma + 0.05 * line.b_k / t**2))
