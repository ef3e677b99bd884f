"""What each paper's measurements of a pair say of its coefficients.

A paper's sample and instrument have offsets of their own, so many points in one paper count for
less than few in each of several.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.mixtures.modelling import gases, one_phase
from ildb.mixtures.modelling.calculation import why_not
from ildb.mixtures.modelling.forms import (
    ACTIVITY,
    FORMS,
    OF_A_PHASE,
    Form,
    activity_terms,
    gas_terms,
    root_mass_fraction,
)
from ildb.mixtures.modelling.knowledge import Knowledge, groups
from ildb.mixtures.modelling.states import States

PAIR = ["component_1", "component_2"]
STUDY = [*PAIR, "paper_id"]
CLOUD_POINTS = ("solubility", "salt_solubility")

_FITTED_AS = {
    **{name: name for name in OF_A_PHASE},
    **dict.fromkeys(("gas_solubility", "henry_constant"), "gas_solubility"),
    **dict.fromkeys(("activity_coefficient", "bubble_pressure", *CLOUD_POINTS), "bubble_pressure"),
}
# A paper's coefficients differ from the true ones by this part of their usual size.
_BETWEEN_PAPERS = 0.04
# More points than this say no more, since their errors are not independent.
_MOST_POINTS = 20
_MOST_CLOUD_MPA = 1.0


@dataclass
class Sample:
    """The usable measurements of one form, each study's together."""

    form: Form
    rows: pd.DataFrame
    """With `y`, the target; `weight`; `doubt`, the pure ionic liquid's standard error; and
    `is_open` where that liquid's value is only an estimate."""
    terms: Floats
    offsets: Floats
    """How a laboratory's own errors show in `y`; the first goes with the pure ionic liquid's."""

    def take(self, kept: np.ndarray) -> "Sample":
        rows = self.rows.iloc[kept].reset_index(drop=True)
        return replace(self, rows=rows, terms=self.terms[kept], offsets=self.offsets[kept])


@dataclass
class Studies:
    rows: pd.DataFrame
    """The keys of each."""
    precision: Floats
    pull: Floats
    """The precision times the coefficients."""


def samples(records: pd.DataFrame, known: Knowledge) -> Iterator[Sample]:
    binaries = records[records["is_usable"] & records["component_3"].isna()]
    binaries = binaries.drop_duplicates(["point_id", "property", "value"])
    for name, rows in binaries.groupby(binaries["property"].map(_FITTED_AS)):
        rows = rows[why_not(name, States.of(rows, 2), known) == ""]
        if rows.empty:
            continue
        states = States.of(rows, 2)
        if name == "gas_solubility":
            forms, make = gases.form_names(gases.binding_sites(states.ids, known)), _of_a_gas
        elif name == "bubble_pressure":
            forms, make = np.full(len(rows), ACTIVITY.name, object), _of_a_solvent
        else:
            forms, make = one_phase.form_names(name, states.ids[:, 1], known), of_a_phase
        for form, places in groups(forms):
            some = rows.iloc[places].sort_values([*STUDY, "x_1"], kind="stable", ignore_index=True)
            with np.errstate(all="ignore"):
                sample = usable(make(FORMS[form], some, known))
            if len(sample.rows):
                yield sample


def usable(sample: Sample) -> Sample:
    is_sound = np.isfinite(sample.rows["y"].to_numpy() + sample.terms.sum(axis=1))
    sample = sample.take(np.flatnonzero(is_sound))
    rows = sample.rows
    is_mixed = (rows["x_1"] > 0) & (rows["x_1"] < 1) | (rows["property"] == "henry_constant")
    is_mixed = is_mixed.groupby([rows[name] for name in PAIR]).transform("any")
    return sample.take(np.flatnonzero(is_mixed))


def of_a_phase(form: Form, rows: pd.DataFrame, known: Knowledge) -> Sample:
    states, value = States.of(rows, 2), rows["value"].to_numpy()
    ideal = one_phase.ideal_mixture(form.property, states, known)
    is_heat = form.property == "excess_enthalpy"
    y = (value / one_phase.JOULES_PER_UNIT if is_heat else np.log(value)) - ideal.ln
    terms = ideal.terms(form, states, known.each(states.ids, "molar_mass"), [0, 1])
    (first, second), t = ideal.weights.T, (states.temperature - 310) / 100
    offsets = np.column_stack([first, first * t / 2, second / (1 if form.is_of_salts else 3)])
    doubt = ideal.ends.half[:, 0] / 2
    return Sample(
        form,
        rows.assign(y=y, weight=1.0, doubt=doubt, is_open=~ideal.ends.is_measured[:, 0]),
        terms,
        offsets,
    )


def _of_a_gas(form: Form, rows: pd.DataFrame, known: Knowledge) -> Sample:
    states, value = States.of(rows, 2), rows["value"].to_numpy()
    is_henry, t = (rows["property"] == "henry_constant").to_numpy(), states.temperature
    x, pressure = np.where(is_henry, 0, value), np.where(is_henry, 0, states.pressure)
    y = np.log(np.where(is_henry, value / 1e6, gases.fugacities(states)[0] / x))
    # A balance's zero error shows at the low pressures of an isotherm.
    lowest = pd.Series(pressure).groupby([rows[name] for name in STUDY]).transform("max") / 30
    zero = np.nan_to_num(lowest.to_numpy() / (pressure + lowest.to_numpy()))
    offsets = np.column_stack([np.ones(len(t)), (t - 313) / 100, 3 * zero])
    rows = rows.assign(
        y=y, weight=1 / (1 + 10 * zero) ** 2, doubt=0.0, is_open=False, pressure_mpa=pressure
    )
    return Sample(form, rows, gas_terms(x, t, pressure), offsets)


def _of_a_solvent(form: Form, rows: pd.DataFrame, known: Knowledge) -> Sample:
    states, value = States.of(rows, 2), rows["value"].to_numpy()
    t, (x1, x2) = states.temperature, states.x.T
    saturation = known.ends(states.ids[:, 1], "vapor_pressure", t, states.pressure, states.papers)
    is_cloudy = rows["property"].isin(CLOUD_POINTS).to_numpy()
    # Beside a second liquid that is nearly pure solvent, the solvent's activity is 1.
    y = np.select(
        [is_cloudy, rows["property"] == "bubble_pressure"],
        [-np.log(x2), np.log(value / x2) - saturation.ln],
        np.log(value),
    )
    y[is_cloudy & ((states.pressure > _MOST_CLOUD_MPA) | (x1 <= 0))] = np.nan
    z = root_mass_fraction(x1, known.each(states.ids, "molar_mass"))
    is_rich = is_cloudy & (x1 > 0.15)
    weight = np.where(is_cloudy, 0.05 * is_rich, 1.0)
    offsets = np.column_stack([z, z * (t - 330) / 100, np.full(len(t), 0.15)])
    return Sample(
        form,
        rows.assign(y=y, weight=weight, doubt=0.0, is_open=False),
        activity_terms(z, t),
        offsets,
    )


def studies(sample: Sample, *, frees_ends: bool = False) -> Studies:
    """With `frees_ends`, an error in the pure liquid's value is not taken for an excess."""
    form, rows, k = sample.form, sample.rows, sample.terms.shape[1]
    starts = np.flatnonzero(~rows.duplicated(STUDY))
    errors = np.full((len(rows), 3), form.laboratory)
    if frees_ends:
        errors[:, :2] = np.hypot(errors[:, :2], rows[["doubt"]].to_numpy())
    design = np.column_stack([sample.terms * form.size, sample.offsets * errors])
    y, weights = rows["y"].to_numpy(), rows["weight"].to_numpy()
    eye, grams, pulls = np.eye(k + 3), [], []
    for own in map(slice, starts, [*starts[1:], len(rows)]):
        a, b, weight = design[own], y[own], weights[own]
        weight = weight * min(1, _MOST_POINTS / len(b))
        trial = a.T * (weight / form.noise**2)
        residuals = np.abs(b - a @ np.linalg.solve(trial @ a + eye, trial @ b))
        variance = form.noise**2 + 2 * np.median(residuals * np.sqrt(weights[own])) ** 2
        weighted = a.T * (weight / np.maximum(variance, weights[own] * residuals**2 / 4))
        grams.append(weighted @ a)
        pulls.append(weighted @ b)
    whole = np.concatenate([np.array(grams), np.array(pulls)[:, :, None]], axis=2)
    # The offsets are integrated out, and then the paper's own departure from the truth.
    inner = np.linalg.solve(whole[:, k:, k:-1] + np.eye(3), whole[:, k:])
    whole = (whole[:, :k] - whole[:, :k, k:-1] @ inner)[:, :, [*range(k), -1]]
    whole = np.linalg.solve(np.eye(k) + _BETWEEN_PAPERS**2 * whole[:, :, :k], whole) / form.size
    precision = (whole[:, :, :k] + whole[:, :, :k].transpose(0, 2, 1)) / (2 * form.size)
    return Studies(rows.iloc[starts][STUDY].reset_index(drop=True), precision, whole[:, :, k])


def by_pair(each: Studies) -> Studies:
    starts = np.flatnonzero(~each.rows.duplicated(PAIR))
    sums = (np.add.reduceat(item, starts) for item in (each.precision, each.pull))
    return Studies(each.rows.iloc[starts][PAIR].reset_index(drop=True), *sums)


def updated(
    mean: Floats, covariance: Floats, precision: Floats, pull: Floats
) -> tuple[Floats, Floats]:
    """A belief about the coefficients, after the measurements."""
    after = np.linalg.solve(np.eye(mean.shape[1]) + covariance @ precision, covariance)
    surprise = pull[:, :, None] - precision @ mean[:, :, None]
    return mean + (after @ surprise)[:, :, 0], np.asarray(after, float)
