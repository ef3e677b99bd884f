"""Tan et al.'s section 3: eqs 3 to 7, the transition temperatures and Table 3."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ildb.arrays import Floats
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.models.calorimetry import analyse
from ildb.models.printed_tables import printed_table
from ildb.models.reduced_polynomial import ReducedPolynomial, fit_polynomial, reduced_temperature
from ildb.models.transitions import Trace
from ildb.prediction.reproductions.bundled import series
from ildb.prediction.reproductions.record import (
    TAN,
    Erratum,
    Reproduction,
    as_printed,
    rounding,
)

_row = partial(as_printed, TAN)
_CP = "J/(mol K)"
_LIQUIDS = {"EPBr": "[C2py]Br", "PPBr": "[C3py]Br"}
_Points = tuple[Floats, Floats, Floats]


class Equation(NamedTuple):
    number: int
    liquid: str
    limits: tuple[float, float]
    printed: str
    r_squared: str
    last_sign_is_wrong: bool = False

    @property
    def corrected(self) -> ReducedPolynomial:
        *lower, last = map(float, self.printed.split())
        return ReducedPolynomial(*self.limits, (*lower, -last if self.last_sign_is_wrong else last))


EQUATIONS = (
    Equation(3, "EPBr", (78, 380),
             "160.770 120.380 43.911 -74.730 -119.630 78.756 -118.390", "0.9981", True),
    Equation(4, "EPBr", (395, 410), "294.630 5.947", "0.9955"),
    Equation(5, "PPBr", (78, 165),
             "109.490 28.801 1.571 -9.155 -10.402 7.121 -7.845", "0.9996", True),
    Equation(6, "PPBr", (180, 315), "204.590 66.960 19.987 4.091 19.909 27.504 9.812", "0.9999"),
    Equation(7, "PPBr", (355, 400), "310.530 8.712 3.097 -0.713 -6.183 0.471 3.554", "0.9995"),
)  # fmt: skip
_TRANSITIONS = (
    ("EPBr", "peak", "melting temperature", "391.31", "0.28"),
    ("PPBr", "step", "glass transition temperature", "171.595", None),
    ("PPBr", "peak", "melting temperature", "342.83", "0.69"),
)
_WRONG_SIGN = (
    "The sign is misprinted: only with + does the polynomial give Table 3's heat capacities."
)
_WITHOUT_LAST = "The authors' fit leaves out the point at 314.133 K."
_OWN_POLYNOMIAL = "The authors integrated a separate polynomial fitted to Cp / T."


def rows() -> Iterator[Reproduction]:
    found = series("tan2011_heat_capacities")
    points = {label: found[name, ""] for label, name in _LIQUIDS.items()}
    for equation in EQUATIONS:
        yield from _coefficients(equation, points[equation.liquid])
    lowest = Erratum("A digit is lost from 78 K, where the data begin and x is -1.", None)
    yield _row(
        "section 3, eq 3", "lowest temperature", "EPBr", "K", "8", points["EPBr"][0][0], 0, lowest
    )
    analyses = {label: analyse(t, cp) for label, (t, cp, _) in points.items()}
    for liquid, kind, quantity, printed, spread in _TRANSITIONS:
        (ours,) = (item.temperature_k for item in analyses[liquid].transitions if item.kind == kind)
        text = f"It is the mean of two meltings, ± {spread} K. Table 2 has one, within that spread."
        erratum = Erratum(text, None) if spread else None
        yield _row("section 3.3.2", quantity, liquid, "K", printed, ours or np.nan, 0, erratum)
    for liquid in _LIQUIDS:
        yield from _table_3(liquid, points[liquid])


def _fitted_points(equation: Equation, points: _Points) -> _Points:
    # The printed limits are rounded: a fit may begin up to 1 K below its range.
    inside = (points[0] > equation.limits[0] - 1) & (points[0] < equation.limits[1])
    return points[0][inside], points[1][inside], points[2][inside]


def _coefficients(equation: Equation, points: _Points) -> Iterator[Reproduction]:
    t, cp, cp_rounding = _fitted_points(equation, points)
    printed, place = equation.printed.split(), f"section 3, eq {equation.number}"
    degree = len(printed) - 1
    fit = fit_polynomial(t, cp, degree, equation.limits, relative=False)
    shorter = fit_polynomial(t[:-1], cp[:-1], degree, equation.limits, relative=False)
    design = polynomial.polyvander(reduced_temperature(t, *equation.limits), degree)
    slacks = np.abs(np.linalg.pinv(design)) @ cp_rounding
    for power, (text, ours, slack) in enumerate(
        zip(printed, fit.coefficients, slacks, strict=True)
    ):
        erratum = None
        if equation.last_sign_is_wrong and power == degree:
            erratum = Erratum(_WRONG_SIGN, -ours)
        elif equation.number == 6 and abs(ours - float(text)) > slack + rounding(text):
            erratum = Erratum(_WITHOUT_LAST, shorter.coefficients[power])
        yield _row(
            place, f"coefficient of x^{power}", equation.liquid, _CP, text, ours, slack, erratum
        )
    residuals, total = design @ fit.coefficients - cp, ((cp - cp.mean()) ** 2).sum()
    r_squared = 1 - residuals @ residuals / total
    slack = 2 * np.abs(residuals) @ cp_rounding / total
    yield _row(place, "r squared", equation.liquid, "1", equation.r_squared, r_squared, slack)


def _table_3(liquid: str, points: _Points) -> Iterator[Reproduction]:
    """The printed polynomials within each range, and Table 2's points across each gap."""
    equations = [item for item in EQUATIONS if item.liquid == liquid]
    fits, trace = [item.corrected for item in equations], Trace(*points[:2])
    starts = [np.zeros(2)]
    for below, above in pairwise(fits):
        across = _totals(trace, above.t_min_k) - _totals(trace, below.t_max_k)
        starts.append(starts[-1] + _totals(below, below.t_max_k) + across)
    home = next(
        i for i, fit in enumerate(fits) if fit.t_min_k < STANDARD_TEMPERATURE_K < fit.t_max_k
    )
    zero = starts[home] + _totals(fits[home], STANDARD_TEMPERATURE_K)
    table = [row for row in printed_table("intech2011_s3_table3") if row["liquid"] == liquid]
    for index, (equation, fit) in enumerate(zip(equations, fits, strict=True)):
        own = [row for row in table if fit.t_min_k <= float(row["T_K"]) <= fit.t_max_k]
        t = np.array([float(row["T_K"]) for row in own])
        subjects = [f"{liquid}, {row['T_K']} K" for row in own]
        for row, subject, cp in zip(own, subjects, fit.heat_capacity(t), strict=True):
            yield _row(
                "section 3, Table 3", "heat capacity", subject, _CP, row["cp_J_mol_K"], cp, 0.01
            )
        enthalpy, entropy = (starts[index] - zero + _totals(fit, t)).T
        anchor = int(np.argmin(np.abs(t - STANDARD_TEMPERATURE_K)))
        their_entropy = _their_entropy(equation, _fitted_points(equation, points), t)
        for quantity, unit, column, ours, theirs, slack in (
            (
                "H - H(298.15)",
                "kJ/mol",
                "H_minus_H298_kJ_mol",
                enthalpy / 1e3,
                enthalpy / 1e3,
                0.001,
            ),
            ("S - S(298.15)", _CP, "S_minus_S298_J_mol_K", entropy, their_entropy, 0.01),
        ):
            printed = [row[column] for row in own]
            redone = theirs - theirs[anchor] + float(printed[anchor])
            lost = abs(ours[anchor] - float(printed[anchor]))
            gap = (
                f"Across the transitions between here and 298.15 K, Table 3 has {lost:.3g} {unit} "
                "less than Table 2's points hold; eqs 10 and 11 leave out the sensible heat."
            )
            for place, (text, subject) in enumerate(zip(printed, subjects, strict=True)):
                erratum = None
                if index != home:
                    # No transition enthalpy is printed, so the first row fixes it for the others.
                    tolerance = rounding(text) + rounding(printed[anchor]) + 3 * slack
                    erratum = Erratum(gap, None if place == anchor else redone[place], tolerance)
                elif abs(ours[place] - float(text)) > rounding(text) + slack and unit == _CP:
                    erratum = Erratum(_OWN_POLYNOMIAL, redone[place], rounding(text) + 2 * slack)
                yield _row(
                    "section 3, Table 3", quantity, subject, unit, text, ours[place], slack, erratum
                )


def _totals(curve: ReducedPolynomial | Trace, t: Floats | float) -> Floats:
    return np.transpose([curve.enthalpy(t), curve.entropy(t)])


def _their_entropy(equation: Equation, points: _Points, t: Floats) -> Floats:
    degree, (low, high) = len(equation.corrected.coefficients) - 1, equation.limits
    fit = fit_polynomial(points[0], points[1] / points[0], degree, (low, high), relative=False)
    return fit.enthalpy(t)
