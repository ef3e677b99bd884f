"""What Sprunger et al. print that follows from their other numbers.

Their enthalpies and descriptors are in supporting information that is not at hand, so the
regressions themselves cannot be redone.
"""

import math
from collections.abc import Iterator
from functools import partial

from ildb.models import sprunger
from ildb.models.abraham import FORMS
from ildb.models.partition import log_k_at
from ildb.models.printed_tables import printed_table
from ildb.prediction.reproductions.record import (
    SPRUNGER,
    Erratum,
    Reproduction,
    as_printed,
    rounding,
)

_row = partial(as_printed, SPRUNGER)
_N_POINTS, _N_COEFFICIENTS = 675, 96
_POOLED = {"L": ("Table 2", "1.629", "2860", "0.998"), "V": ("Table 3", "1.726", "2546", "0.997")}
_POOLED_R_SQUARED = "0.998"
_STANDALONE = {"7": ("27.51", "0.801"), "8": ("26.92", "0.797")}
_ERRATA = {
    ("L", "e"): Erratum(
        "Two digits are swapped in one of Tables 1 and 2; the effect is under 0.03 kJ/mol.", None
    ),
    ("V", "s_se"): Erratum(
        "Table 1's 2.325 would have to be 2.395: the other five errors all scale by 1.253.", None
    ),
}


def rows() -> Iterator[Reproduction]:
    for row in printed_table("sprunger2009_table1"):
        subject = f"[{row['cation']}][{row['anion']}], {row['form']} form"
        yield _fisher("Table 1", subject, row["F"], row["R2"], int(row["N"]), 6)
        if row["cation"] == "M3BAm":
            yield from _lone_cation(row)
    for row in printed_table("sprunger2009_eq7_eq8"):
        fisher, adjusted = _STANDALONE[row["eq"]]
        place, subject, n = f"eq {row['eq']}", "[PM2Im][BF4]", int(row["N"])
        yield _fisher(place, subject, fisher, row["R2"], n, 6)
        yield _adjusted(place, subject, adjusted, row["R2"], n, 6)
    for form in FORMS:
        place, _, fisher, adjusted = _POOLED[form]
        statistics = (_POOLED_R_SQUARED, _N_POINTS, _N_COEFFICIENTS)
        yield _fisher(place, "all liquids", fisher, *statistics, has_constant=False)
        yield _adjusted(place, "all liquids", adjusted, *statistics)
        for kind in ("cation", "anion"):
            total = sum(int(row["N"]) for row in sprunger.ion_table(form) if row["kind"] == kind)
            yield _row(place, "number of enthalpies", f"sum over {kind}s", "1", "675", total)
    n_pairs = len(sprunger.ion_pair_equations("L"))
    yield _row("abstract", "number of liquids", "all pairs of ions", "1", "72", n_pairs)
    yield _row(
        "results",
        "shift of log K for an error of 2 kJ/mol",
        "323.15 to 338.15 K",
        "1",
        "0.04",
        log_k_at(338.15, 0, 2000, 323.15),
        erratum=Erratum(
            "That is the shift from 298.15 K, the temperature of eq 3.",
            float(log_k_at(338.15, 0, 2000)),
        ),
    )


def _fisher(
    place: str, subject: str, printed: str, r2: str, n: int, size: int, has_constant: bool = True
) -> Reproduction:
    def at(r_squared: float) -> float:
        return r_squared / (1 - r_squared) * (n - size) / (size - has_constant)

    ours = at(float(r2))
    return _row(place, "F", subject, "1", printed, ours, at(float(r2) + rounding(r2)) - ours)


def _adjusted(place: str, subject: str, printed: str, r2: str, n: int, size: int) -> Reproduction:
    factor = (n - 1) / (n - size)
    ours = 1 - (1 - float(r2)) * factor
    return _row(place, "adjusted R squared", subject, "1", printed, ours, factor * rounding(r2))


def _lone_cation(own: dict[str, str]) -> Iterator[Reproduction]:
    """M3BAm was measured only with Tf2N, so its ion coefficients must be its liquid's.

    So must their standard errors, but for the ratio of the two fits' residual errors. That ratio
    comes out only if the printed SD divide by N - 1, not by the degrees of freedom.
    """
    form = next(form for form in FORMS if form == own["form"])
    place, pooled_sd, n = _POOLED[form][0], _POOLED[form][1], int(own["N"])
    ion = next(row for row in sprunger.ion_table(form) if row["ion"] == own["cation"])
    pooled_error = float(pooled_sd) * math.sqrt((_N_POINTS - 1) / (_N_POINTS - _N_COEFFICIENTS))
    ratio = pooled_error / (float(own["SD"]) * math.sqrt((n - 1) / (n - 6)))
    play = sum(rounding(text) / float(text) for text in (pooled_sd, own["SD"]))
    for name in (*"cesab", form.lower()):
        erratum = _ERRATA.get((form, name))
        yield _row(place, name, "M3BAm", "kJ/mol", ion[name], float(own[name]), 0, erratum)
        error, erratum = ratio * float(own[f"{name}_se"]), _ERRATA.get((form, f"{name}_se"))
        slack = error * play + ratio * rounding(own[f"{name}_se"])
        quantity = f"standard error of {name}"
        yield _row(place, quantity, "M3BAm", "kJ/mol", ion[f"{name}_se"], error, slack, erratum)
