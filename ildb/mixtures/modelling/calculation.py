"""The one answer for each state of a mixture, with its interval and what it rests on."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Mask
from ildb.chemistry.mixture_properties import CALCULATED, OF_A_SOLUTE
from ildb.mixtures.modelling import gases, notes, one_phase, solvents, splits, wording
from ildb.mixtures.modelling.forms import BOUND_GAS, FORMS, GAS, OF_A_PHASE
from ildb.mixtures.modelling.knowledge import Knowledge, groups
from ildb.mixtures.modelling.molecules import critical_constants, melting_point
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.modelling.states import IDS, Found, States
from ildb.parameters.files import read_json

INTERVALS_FILE = "mixture_intervals.json"
LIMITS_K, MOST_MPA = (200.0, 600.0), 300.0

_USUAL_FACTOR, _MOST_NRTL_MPA = 3.5, 10.0
_DILUTE, _DILUTE_MPA, _PERMANENT_K = 0.02, 0.3, 200.0
_MELTING_SLACK_K = 1.0


class Method(NamedTuple):
    find: Callable[[str, States, Knowledge], Found]
    sizes: tuple[int, ...]
    """The numbers of components that it takes."""
    others: str
    """What the components after the first may be: `liquids`, `solvents` or `gases`."""


METHODS = {
    **dict.fromkeys(OF_A_PHASE, Method(one_phase.phase_property, (2,), "liquids")),
    **dict.fromkeys(("density", "viscosity"), Method(one_phase.phase_property, (2, 3), "liquids")),
    "kinematic_viscosity": Method(one_phase.kinematic_viscosity, (2, 3), "liquids"),
    "excess_volume": Method(one_phase.excess_volume, (2, 3), "liquids"),
    **dict.fromkeys(
        ("gas_solubility", "henry_constant", "absorption_enthalpy"),
        Method(gases.gas_property, (2,), "gases"),
    ),
    "activity_coefficient": Method(solvents.activity_coefficient, (2, 3), "solvents"),
    **dict.fromkeys(
        ("bubble_pressure", "bubble_temperature"), Method(solvents.bubble_point, (2, 3), "solvents")
    ),
    **dict.fromkeys(
        ("solubility", "salt_solubility"), Method(solvents.solubility, (2,), "solvents")
    ),
    "relative_volatility": Method(solvents.relative_volatility, (3,), "solvents"),
    "distribution_ratio": Method(solvents.distribution_ratio, (3,), "solvents"),
}


def calculate(rows: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    """A row for each of `rows`, which have `property` and what `States.of` reads."""
    found, sizes = Found.empty(len(rows)), 2 + rows["component_3"].notna().to_numpy()
    is_named = rows[["property", *IDS[:2]]].notna().all(axis=1).to_numpy()
    found.refuse(~is_named, "it needs a property and two components")
    rows = rows.assign(property=rows["property"].astype("str").fillna(""))
    for (name, size), places in rows.groupby([rows["property"], sizes]).indices.items():
        if not len(places := places[is_named[places]]):
            continue
        states, part = States.of(rows.iloc[places], size), Found.empty(len(places))
        part.refusal = why_not(name, states, known)
        if (is_apt := part.refusal == "").any():
            with np.errstate(all="ignore"):
                part.put(is_apt, _find(name, states.take(is_apt), known))
        found.put(places, part)
    found.refuse(~np.isfinite(found.centre + found.spread), wording.NO_VALUE)
    return _table(rows, found, sizes == 3, known)


def why_not(name: str, states: States, known: Knowledge) -> Texts:
    size, n = states.ids.shape
    label, method = name.replace("_", " "), METHODS.get(name)
    if method is None or n not in method.sizes:
        what = "a mixture" if method is None else f"a mixture of {('two', 'three')[n - 2]}"
        return np.full(size, wording.NO_MODEL.format(label=label, what=what), object)
    kinds, is_gas = (known.each(states.ids[:, 1:], item) for item in ("kind", "is_gas"))
    is_gas, is_molecule = is_gas.any(axis=1), (kinds == "molecule").all(axis=1)
    is_odd = ((kinds != "molecule") & (kinds != "ionic_liquid")).any(axis=1)
    (low, high), t = LIMITS_K, states.temperature
    is_free = method.others == "gases" or name.endswith("solubility")
    return notes.first(
        notes.where(is_odd, wording.ODD_COMPONENT),
        notes.where(~is_gas & (method.others == "gases"), wording.NOT_A_GAS.format(name=name)),
        notes.where(is_gas & (method.others != "gases"), wording.IS_A_GAS),
        notes.where(
            ~is_molecule & (method.others == "solvents"),
            wording.NO_MODEL.format(label=label, what="two salts"),
        ),
        notes.where(np.isnan(states.x.sum(axis=1)) & (not is_free), "its composition is not known"),
        notes.where(
            ~((t >= low) & (t <= high)), wording.NEEDS_TEMPERATURE.format(low=low, high=high)
        ),
        notes.where(states.pressure > MOST_MPA, wording.NEEDS_PRESSURE.format(most=MOST_MPA)),
    )


def _find(name: str, states: States, known: Knowledge) -> Found:
    method = METHODS[name]
    found = method.find(name, states, known)
    if method.others == "liquids" and known.pure_records is None:
        splits.mark_phase(found, states, known)
    if method.others == "solvents" and name != "bubble_pressure":
        why = wording.NRTL_PRESSURE.format(most=_MOST_NRTL_MPA)
        found.restrict(states.pressure > _MOST_NRTL_MPA, why)
    if method.others != "gases" and known.pure_records is None:
        _mark_frozen(name, found, states, known)
    return found


def _mark_frozen(name: str, found: Found, states: States, known: Knowledge) -> None:
    """A cold solution may well be liquid. But a solid's solubility is not the melt's."""
    kelvin = found.centre if name == "bubble_temperature" else states.temperature
    is_saturated = name.endswith("solubility")
    is_open = ~found.is_measured | (states.ids.shape[1] > 2)
    for ids, x in zip(states.ids.T[1:], states.x.T[1:], strict=True):
        is_asked = is_open & ~known.are_salts(ids) & ((x > 0) | is_saturated)
        texts = notes.blank(len(ids))
        for key, rows in groups(np.where(is_asked, ids, "")):
            if key:
                melting, formula = melting_point(key), known.components[key].formula
                text = wording.FROZEN.format(formula=formula, kelvin=melting)
                texts[rows[kelvin[rows] < melting - _MELTING_SLACK_K]] = text
        (found.restrict if is_saturated else found.mention)(texts != "", texts)
        if is_saturated:
            found.refusal = notes.join(found.refusal, notes.where(found.refusal != "", texts))


def _table(rows: pd.DataFrame, found: Found, is_ternary: Mask, known: Knowledge) -> pd.DataFrame:
    is_valued = found.refusal == ""
    group, detail = _groups(rows, found, is_ternary)
    path = known.pure.parameters.path(INTERVALS_FILE)
    fitted = read_json(path) if path.exists() else {}
    factors = (
        pd.Series(group + detail).map(fitted).astype(float).fillna(pd.Series(group).map(fitted))
    )
    half = np.hypot(factors.fillna(_USUAL_FACTOR).to_numpy(float) * found.spread, found.doubt)
    is_ln = is_in_ln(rows["property"])
    ends = np.array([found.centre, found.centre - half, found.centre + half, found.ideal])
    with np.errstate(over="ignore"):
        ends = np.where(is_valued, np.where(is_ln, np.exp(ends), ends), np.nan)
    ends = np.where(rows["property"].str.endswith("solubility"), np.minimum(ends, 1), ends)
    equations = {form.name: form.equation for form in FORMS.values()}
    note = np.where(is_valued, notes.join(found.limit, found.remark), found.refusal)
    return pd.DataFrame(
        {
            **dict(zip(("calculated", "lower", "upper", "ideal"), ends, strict=True)),
            "variant": pd.Series(found.form).map(equations).mask(is_ternary, "from_binaries").array,
            "in_domain": is_valued & (found.limit == ""),
            "note": pd.Series(note, dtype="str").mask(note == "").array,
            "n_papers": found.n_papers * ~is_ternary,
            "dois": found.dois,
            "is_measured": found.is_measured & ~is_ternary,
            "has_measured_ends": found.has_measured_ends,
            "group": group,
            "subgroup": group + detail,
            "spread": found.spread,
            "doubt": found.doubt,
        },
        index=rows.index,
    )


def _groups(rows: pd.DataFrame, found: Found, is_ternary: Mask) -> tuple[Texts, Texts]:
    """The states whose intervals are scaled together, and a finer class where data allow it."""
    names, forms = rows["property"].to_numpy(object), pd.Series(found.form, dtype="str")
    # Boiling points are compared as pressures, so those alone have a scale.
    names = np.where(names == "bubble_temperature", "bubble_pressure", names)
    is_gas = forms.isin([GAS.name, BOUND_GAS.name]).to_numpy()
    of_salts = notes.where(forms.str.endswith("_of_salts").to_numpy(bool), " of salts")
    reach = notes.where(found.n_papers > 0, np.where(found.is_measured, " measured", " beyond"))
    group = np.where(is_gas, found.form, names) + np.where(
        is_ternary, " of three", of_salts + reach
    )
    others = rows["component_2"]
    permanent = [x for x in others[is_gas].unique() if critical_constants(x)[0] < _PERMANENT_K]
    is_dilute = (rows["x_1"] < _DILUTE) & ~rows["property"].isin(OF_A_SOLUTE)
    is_dilute |= (rows["property"] == "gas_solubility") & (rows["pressure_mpa"] < _DILUTE_MPA)
    detail = notes.first(
        notes.where(others.isin(permanent).to_numpy(), ", permanent"),
        notes.where(is_dilute.to_numpy(), ", dilute"),
        notes.where(is_ternary & (found.n_papers > 0), ", measured binaries"),
        notes.where(~found.has_measured_ends, ", estimated ends"),
    )
    return group, np.where(detail == "", ", usual", detail)


def is_in_ln(names: pd.Series) -> Mask:
    """Whether a property's errors and intervals are relative."""
    absolute = [name for name, item in CALCULATED.items() if item.error_scale == "absolute"]
    return np.asarray(~names.isin(absolute))
