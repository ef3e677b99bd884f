"""The family of Abraham solvation models, and what is derived from activity coefficients."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.chemistry.liquids import Liquid, liquid_from_structure
from ildb.chemistry.solute_groups import DescriptorError
from ildb.models import abraham_refit, sprunger
from ildb.models.abraham import FORMS, Coefficients, Form, terms
from ildb.models.descriptors import Described, Descriptors, describe
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence, Family, Model, Variant, answer
from ildb.prediction.caveats import not_ambient, temperatures
from ildb.prediction.solvation import abraham_fit
from ildb.prediction.solvation.activity_series import (
    REACH_K,
    RULES,
    derive_from_activity_coefficients,
)
from ildb.schemas.declare import Basis

# An estimated descriptor may stray this far past a limit: an alkane's E comes out near, not at, 0.
_SLACK = 0.05
_LAST_YEAR_SEEN = 2009


class _Equation(NamedTuple):
    coefficients: Coefficients
    basis: Basis
    outside: Callable[[Described], str | None]
    subset: str | None = None
    may_be_seen: bool = False
    half_width: float = np.nan
    remark: str | None = None


def _outside_paper(form: Form, solute: Described) -> str | None:
    return sprunger.outside_domain(solute.descriptors, form, _SLACK * solute.is_estimated)


def _subset(pair: sprunger.Pair) -> str | None:
    if pair in sprunger.FITTED_PAIRS:
        return "pairs_in_paper"
    return "pairs_only_predicted" if pair in sprunger.ion_pair_equations("L") else None


def _ion_specific(liquid: Liquid, form: Form, _: Evidence) -> _Equation | str:
    pair = sprunger.pair_of(liquid)
    if pair not in sprunger.ion_pair_equations(form):
        return sprunger.why_no_equation(liquid)
    is_fitted = pair in sprunger.FITTED_PAIRS
    return _Equation(
        sprunger.ion_pair_equations(form)[pair],
        "published",
        partial(_outside_paper, form),
        _subset(pair),
        is_fitted,
        remark=None if is_fitted else "the paper had no data on this pair of ions",
    )


def _liquid_specific(liquid: Liquid, form: Form, _: Evidence) -> _Equation | str:
    pair = sprunger.pair_of(liquid)
    own = sprunger.liquid_equations(form).get(pair)
    if own is None:
        return "the paper has no equation for this liquid alone"
    remark = f"the paper's standard deviation is {own.standard_deviation:g} kJ/mol"
    outside = partial(_outside_paper, form)
    return _Equation(own.coefficients, "published", outside, _subset(pair), True, remark=remark)


def _refit(liquid: Liquid, form: Form, evidence: Evidence) -> _Equation | str:
    found = abraham_refit.refitted_equation(
        liquid, "solvation_enthalpy", form, evidence.parameters, held_out=evidence.comparing
    )
    if found is None:
        return "too few solutes have been measured with these ions"

    def outside(solute: Described) -> str | None:
        ranges = zip(
            Descriptors._fields, found.lowest, solute.descriptors, found.highest, strict=True
        )
        names = [
            name
            for name, low, value, high in ranges
            if name in "ESAB" + form and not low - _SLACK <= value <= high + _SLACK
        ]
        return (
            f"outside the range of {', '.join(names)} measured with these ions" if names else None
        )

    subset = _subset(sprunger.pair_of(liquid))
    return _Equation(found.coefficients, found.basis, outside, subset, False, found.half_width)


_VARIANTS = {
    Variant("ion_specific", "Published coefficients of 9 cations and 8 anions"): _ion_specific,
    Variant("liquid_specific", "Published equations for four liquids"): _liquid_specific,
    Variant("refit", "Ion coefficients refitted on derived enthalpies, for more ions"): _refit,
}


def _solute(solute_id: str, smiles: str, form: Form, parameters: Parameters) -> Described | str:
    if not smiles:
        return "it needs a solute"
    try:
        found = describe(solute_id, smiles, parameters)
    except DescriptorError as error:
        return str(error)
    is_whole = np.isfinite(terms(found.descriptors, form)).all()
    return found if is_whole else "there is no McGowan volume for this solute"


def _calculate(form: Form, states: pd.DataFrame, evidence: Evidence) -> pd.DataFrame:
    liquids = states["smiles"].tolist()
    ids, drawings = (states[name].fillna("").tolist() for name in ("solute_id", "solute_smiles"))
    keys = list(zip(ids, drawings, strict=True))
    described = {key: _solute(*key, form, evidence.parameters) for key in set(keys)}
    solutes = [described[key] for key in keys]
    is_near = np.abs(temperatures(states) - sprunger.TEMPERATURE_K) <= REACH_K + 0.2
    state_limits = np.where(*not_ambient(states), "")
    state_limits = np.where(is_near, state_limits, "the value is for 323 K, give or take 25 K")
    is_later = _is_later(states, evidence).tolist()
    rows = []
    for equation_of in _VARIANTS.values():
        known = {
            key: equation_of(liquid_from_structure(key), form, evidence) for key in set(liquids)
        }
        equations = [known[key] for key in liquids]
        rows += list(map(partial(_row, form), equations, solutes, state_limits.tolist(), is_later))
    value, half_width, basis, in_domain, note, seen, subsets = map(list, zip(*rows, strict=True))
    return answer(
        pd.DataFrame(index=np.tile(states.index, len(_VARIANTS))),
        [variant.name for variant in _VARIANTS for _ in liquids],
        value,
        basis,
        in_domain=in_domain,
        note=note,
        lower=np.subtract(value, half_width),
        upper=np.add(value, half_width),
        seen_in_fit=seen,
        subsets=subsets,
    )


def _row(
    form: Form, equation: _Equation | str, solute: Described | str, limit: str, is_later: bool
) -> tuple[float, float, Basis, bool, str, bool | None, str | None]:
    if isinstance(equation, str):
        return np.nan, np.nan, "published", False, equation, None, None
    if isinstance(solute, str):
        return np.nan, np.nan, equation.basis, False, solute, None, None
    x = (1, *solute.descriptors[:4], getattr(solute.descriptors, form))
    value = sum(c * term for c, term in zip(equation.coefficients, x, strict=True))
    limits = [text for text in (limit, equation.outside(solute)) if text]
    note = "; ".join(text for text in (*limits, solute.note, equation.remark) if text)
    is_unseen = equation.basis == "published" and (is_later or not equation.may_be_seen)
    return (
        1e3 * value,
        1e3 * equation.half_width,
        equation.basis,
        solute.is_reliable and not limits,
        note,
        False if is_unseen else None,
        equation.subset,
    )


def _is_later(states: pd.DataFrame, evidence: Evidence) -> pd.Series:
    """Whether each record's paper came out after the equations did."""
    records = evidence.measurements
    later = (
        records.loc[records["year"] > _LAST_YEAR_SEEN, "paper_id"].unique() if len(records) else []
    )
    return states["paper_id"].isin(later)


def _tabulate(parameters: Parameters) -> dict[str, pd.DataFrame]:
    ion_ids = {label: ion_id for ion_id, label in sprunger.labels_by_ion_id().items()}
    rows = [
        (
            *("solvation_enthalpy", form, "published", row["kind"], ion_ids[row["ion"]]),
            *(sprunger.IONS[row["ion"]], int(row["N"])),
            *sprunger.ion_coefficients(form)[row["ion"]],
        )
        for form in FORMS
        for row in sprunger.ion_table(form)
    ] + [
        (
            *(*name.split(), "refit", ion["kind"], ion_id, ion["smiles"], ion["n_points"]),
            *ion["coefficients"],
        )
        for name, fit in abraham_refit.load(parameters).items()
        for ion_id, ion in fit["ions"].items()
    ]
    columns = ["quantity", "form", "variant", "kind", "ion_id", "smiles", "n_points"]
    return {"abraham_coefficients": pd.DataFrame(rows, columns=[*columns, *Coefficients._fields])}


def _model(form: Form) -> Model:
    ranges = [
        f"{name} {low:g} to {high:g}"
        for name, (low, high) in sprunger.DOMAIN.items()
        if name in "ESAB" + form
    ]
    return Model(
        f"sprunger_{form.lower()}",
        ("solvation_enthalpy",),
        partial(_calculate, form),
        tuple(_VARIANTS),
        f"dHsolv = c + e E + s S + a A + b B + {form.lower()} {form}, each coefficient being "
        "cation plus anion",
        "dHsolv in kJ/mol; E, S, A, B, L and V are Abraham's solute descriptors",
        f"298 to 348 K at ambient pressure; {', '.join(ranges)}",
        sprunger.REFERENCE,
    )


FAMILY = Family(
    models=tuple(map(_model, FORMS)),
    derive=derive_from_activity_coefficients,
    tabulate=_tabulate,
    fit=abraham_fit.fit,
    rules=RULES,
)
