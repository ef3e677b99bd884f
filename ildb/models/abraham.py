"""The Abraham solvation model with ion-specific coefficients, and its regressions.

Reference throughout: Sprunger, Achi, Acree and Abraham (2009), doi:10.1021/ie900788p.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats
from ildb.errors import InputError
from ildb.models.descriptors import Descriptors

Form = Literal["L", "V"]
FORMS: tuple[Form, ...] = ("L", "V")


class Coefficients(NamedTuple):
    """Of c + e E + s S + a A + b B + x X, where X is L or V."""

    c: float
    e: float
    s: float
    a: float
    b: float
    x: float

    def plus(self, other: Sequence[float]) -> "Coefficients":
        return Coefficients(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))

    def minus(self, other: Sequence[float]) -> "Coefficients":
        """For instance a new ion's, from a liquid's own equation and its known ion's."""
        return self.plus([-value for value in other])


ZERO = Coefficients(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Regression:
    coefficients: dict[str, Coefficients]
    """By ion."""
    standard_errors: dict[str, Coefficients]
    n_points: int
    standard_deviation: float
    """Of the residuals, on the remaining degrees of freedom."""


def terms(descriptors: ArrayLike, form: Form) -> Floats:
    """1, E, S, A, B and L or V, for one set of descriptors or a row per set."""
    table = np.asarray(descriptors, dtype=float)
    size = table[..., [Descriptors._fields.index(form)]]
    return np.concatenate([np.ones_like(size), table[..., :4], size], axis=-1)


def abraham(coefficients: Sequence[float], solute: Descriptors, form: Form) -> float:
    """c + e E + s S + a A + b B + (l L or v V), in the unit of the coefficients."""
    return float(terms(solute, form) @ np.asarray(coefficients))


def log_k(cation: Coefficients, anion: Coefficients, solute: Descriptors) -> float:
    """log10 of the gas-to-liquid partition coefficient at 298.15 K (eq 1).

    log K = c + e E + s S + a A + b B + l L, each coefficient being cation plus anion. It holds
    over the range of descriptors that the coefficients were fitted on.
    """
    return abraham(cation.plus(anion), solute, "L")


def log_p(cation: Coefficients, anion: Coefficients, solute: Descriptors) -> float:
    """log10 of the water-to-liquid partition coefficient at 298.15 K (eq 2).

    As `log_k`, with v V in place of l L.
    """
    return abraham(cation.plus(anion), solute, "V")


def fit_ions(
    cations: Sequence[str],
    anions: Sequence[str],
    solutes: ArrayLike,
    values: ArrayLike,
    form: Form,
    reference_anion: str = "Tf2N",
    shrinkage: float = 0.0,
) -> Regression:
    """Every ion's coefficients by least squares, with the reference anion's fixed at zero.

    The arguments have an item per value: its ions' labels and its solute's descriptors. Values
    may be enthalpies, log K or log P. With no `shrinkage`, data that leave a coefficient
    undetermined raise InputError. A positive one is a ridge penalty that draws each ion towards
    the average of its sign, which keeps ions with few kinds of solute in bounds.
    """
    x, y = _checked(solutes, values, form, cations, anions)
    if reference_anion not in anions:
        raise InputError(f"no value is for the reference anion {reference_anion}")
    if shared := set(cations) & set(anions):
        raise InputError(f"{min(shared)} is given both as a cation and as an anion")
    free_anions = sorted(set(anions) - {reference_anion})
    ions = [*sorted(set(cations)), *free_anions]
    penalty = np.zeros((len(ions), len(ions)))
    split = len(ions) - len(free_anions)
    penalty[:split, :split] = np.eye(split) - 1 / split
    penalty[split:, split:] = np.eye(len(free_anions)) - 1 / (len(free_anions) + 1)
    fit = _solve(ions, list(zip(cations, anions, strict=True)), x, y, shrinkage * penalty)
    fit.coefficients[reference_anion] = fit.standard_errors[reference_anion] = ZERO
    return fit


def fit_new_ion(
    name: str,
    counter_ions: Sequence[str],
    solutes: ArrayLike,
    values: ArrayLike,
    form: Form,
    known: Mapping[str, Coefficients],
) -> Regression:
    """One new ion's coefficients, leaving those of its counter-ions unchanged (eqs 9 and 10).

    Each value, less its counter-ion's `known` contribution, is regressed on the descriptors.
    Several liquids may be pooled. Raises InputError if the solutes are too few or too alike.
    """
    x, y = _checked(solutes, values, form, counter_ions)
    if unknown := sorted(set(counter_ions) - set(known)):
        raise InputError(f"there are no known coefficients for {', '.join(unknown)}")
    rest = y - (x * [known[ion] for ion in counter_ions]).sum(axis=1)
    return _solve([name], [(name,)] * len(rest), x, rest, np.zeros((1, 1)))


def fit_liquid(name: str, solutes: ArrayLike, values: ArrayLike, form: Form) -> Regression:
    """One liquid's own equation by least squares, as in Table 1 and eqs 7 and 8."""
    return fit_new_ion(name, [""] * np.size(values), solutes, values, form, {"": ZERO})


def _checked(
    solutes: ArrayLike, values: ArrayLike, form: Form, *labels: Sequence[str]
) -> tuple[Floats, Floats]:
    y, table = np.asarray(values, dtype=float), np.asarray(solutes, dtype=float)
    if y.ndim != 1 or table.shape != (len(y), 6) or any(len(item) != len(y) for item in labels):
        raise InputError("each value needs its ions and six descriptors")
    x = terms(table, form)
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise InputError("values and descriptors must be finite")
    return x, y


def _solve(
    ions: list[str], members: Sequence[tuple[str, ...]], x: Floats, y: Floats, penalty: Floats
) -> Regression:
    """Normal equations, built a liquid at a time since a value involves only its own ions."""
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, liquid in enumerate(members):
        rows.setdefault(liquid, []).append(row)
    place = {ion: slice(6 * index, 6 * index + 6) for index, ion in enumerate(ions)}
    normal, moment = np.kron(penalty, np.eye(6)), np.zeros(6 * len(ions))
    for liquid, chosen in rows.items():
        places = [place[ion] for ion in liquid if ion in place]
        for first in places:
            moment[first] += x[chosen].T @ y[chosen]
            for second in places:
                normal[first, second] += x[chosen].T @ x[chosen]
    sizes, directions = np.linalg.eigh(normal)
    loose = np.abs(directions[:, sizes < 1e-11 * sizes[-1]]).sum(axis=1) > 1e-4
    if loose.any():
        names = ", ".join(ion for ion in ions if loose[place[ion]].any())
        raise InputError(
            f"the data do not determine the coefficients of {names}: an ion needs solutes that "
            "vary in every descriptor, and a chain of liquids to an ion that is fixed"
        )
    inverse = (directions / sizes) @ directions.T
    solution = inverse @ moment
    residual = y.copy()
    for liquid, chosen in rows.items():
        residual[chosen] -= x[chosen] @ sum(solution[place[ion]] for ion in liquid if ion in place)
    freedom = len(y) - len(solution) + float((inverse * np.kron(penalty, np.eye(6))).sum())
    deviation = float(np.sqrt(residual @ residual / freedom)) if freedom > 0 else float("nan")
    errors = deviation * np.sqrt(np.diag(inverse))
    return Regression(
        {ion: Coefficients(*solution[place[ion]].tolist()) for ion in ions},
        {ion: Coefficients(*errors[place[ion]].tolist()) for ion in ions},
        len(y),
        deviation,
    )
