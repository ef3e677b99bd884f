"""Properties of one liquid phase: the ideal mixture of the pure liquids, and each pair's excess."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.mixtures.modelling import descriptors, notes, wording
from ildb.mixtures.modelling.forms import FORMS, Form, excess_terms, root_mass_fraction, shares
from ildb.mixtures.modelling.knowledge import Knowledge, groups
from ildb.mixtures.modelling.molecules import End
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.modelling.pairs import pairs_of
from ildb.mixtures.modelling.states import Found, States

JOULES_PER_UNIT = 1e3
"""Of an excess enthalpy's coefficients."""

_FADING = 30


class Ideal(NamedTuple):
    ln: Floats
    weights: Floats
    """Each pure component's part in it."""
    ends: End
    """With a column for each component."""

    def terms(self, form: Form, states: States, masses: Floats, places: list[int]) -> Floats:
        z = root_mass_fraction(states.pair(places).x[:, 0], masses[:, places])
        contrast = self.ends.ln[:, places[0]] - self.ends.ln[:, places[1]]
        terms = excess_terms(form, z, states.temperature, states.pressure, contrast)
        terms[:, -1] = self.weights[:, places[0]]
        return terms


def form_names(name: str, second: Texts, known: Knowledge) -> Texts:
    return np.where(known.are_salts(second), np.array(f"{name}_of_salts", object), name)


def ideal_mixture(name: str, states: States, known: Knowledge) -> Ideal:
    form, masses = FORMS[name], known.each(states.ids, "molar_mass")
    ends = _ends(name, states, known)
    sizes = {"mole": 1.0, "root_mass": np.sqrt(masses), "mass": masses}
    is_by_volume = form.share == "volume"
    weights = shares(
        states.x, descriptors.volumes(states.ids, known) if is_by_volume else sizes[form.share]
    )
    if name in ("density", "heat_capacity"):
        sign = -1 if name == "density" else 1
        parts = weights * np.exp(sign * ends.ln)
        return Ideal(sign * np.log(parts.sum(axis=1)), shares(parts, np.ones(1)), ends)
    ln = (weights * ends.ln).sum(axis=1)
    if name == "electrical_conductivity":
        # A solvent carries no current: it dilutes the ions, and the excess is how it frees them.
        with np.errstate(divide="ignore"):
            ln += np.log((shares(states.x, masses) * known.are_salts(states.ids)).sum(axis=1))
    return Ideal(ln, weights, ends)


def _ends(name: str, states: States, known: Knowledge) -> End:
    """An end that the property does not need is 0 in ln, if the component is a liquid."""
    n = states.ids.shape[1]
    ids, temperature = states.ids.ravel(), states.temperature.repeat(n)
    pressure, papers = states.pressure.repeat(n), states.papers.repeat(n)
    is_salt, ends = known.are_salts(ids), End.unknown(len(ids))
    is_needed = (name != "excess_enthalpy") & (is_salt | (name != "electrical_conductivity"))
    rows = np.flatnonzero(is_needed)
    ends.put(rows, known.ends(ids[rows], name, temperature[rows], pressure[rows], papers[rows]))
    rows = np.flatnonzero(~is_needed & ~is_salt)
    ambient = np.full(len(rows), AMBIENT_PRESSURE_MPA)
    liquid = known.ends(ids[rows], "density", temperature[rows], ambient, papers[rows])
    ends.put(rows, liquid._replace(ln=0 * liquid.ln, half=0 * liquid.half))
    ends.ln[~is_needed & is_salt], ends.is_measured[~is_needed & is_salt] = 0, True
    return ends.take(np.arange(len(ids)).reshape(-1, n))


def phase_property(name: str, states: States, known: Knowledge) -> Found:
    found, _ = _with_excess(name, states, known)
    if name == "excess_enthalpy":
        found.centre, found.spread = found.centre * JOULES_PER_UNIT, found.spread * JOULES_PER_UNIT
    found.refuse(np.isinf(found.centre), wording.NO_CURRENT)
    return found


def excess_volume(_: str, states: States, known: Knowledge) -> Found:
    found, ideal = _with_excess("density", states, known, corrects_end=False)
    mass = (states.x * known.each(states.ids, "molar_mass")).sum(axis=1) / 1e3
    volume = mass / np.exp(ideal.ln)
    found.centre, found.spread = volume * np.expm1(ideal.ln - found.centre), volume * found.spread
    found.ideal, found.doubt = 0 * volume, 0 * volume
    return found


def kinematic_viscosity(_: str, states: States, known: Knowledge) -> Found:
    found, density = (_with_excess(name, states, known)[0] for name in ("viscosity", "density"))
    found.centre, found.ideal = found.centre - density.centre, found.ideal - density.ideal
    found.refuse(density.refusal != "", density.refusal)
    found.limit = notes.first(found.limit, density.limit)
    return found


def _with_excess(
    name: str, states: States, known: Knowledge, *, corrects_end: bool = True
) -> tuple[Found, Ideal]:
    """Kohler's rule adds up the pairs of a ternary."""
    ideal, masses = ideal_mixture(name, states, known), known.each(states.ids, "molar_mass")
    found, z = Found.empty(len(masses)), shares(states.x, np.sqrt(masses))
    found.centre, found.ideal, halves = ideal.ln.copy(), ideal.ln.copy(), ideal.ends.half.copy()
    for places in map(list, combinations(range(states.ids.shape[1]), 2)):
        pair, weight = states.pair(places), z[:, places].sum(axis=1) ** 2
        for form, rows in groups(form_names(name, pair.ids[:, 1], known)):
            some, part = pair.take(rows), Found.empty(len(rows))
            pairs = pairs_of(FORMS[form], some, known)
            terms = ideal.terms(FORMS[form], states, masses, places)[rows]
            pairs.annotate(part, some, known)
            # The correction of the pure value fades out, so that the curve still meets that value.
            first, second = z[rows][:, places].T
            reach = corrects_end * (1 - first**_FADING) * second / (1 - first).clip(1e-12)
            terms[:, -1] *= reach / weight[rows].clip(1e-12)
            correction = pairs.mean[pairs.which, -1]
            halves[rows, places[0]] -= reach * (correction != 0) * ideal.ends.half[rows, places[0]]
            is_corrected = (reach > 0) & (np.abs(correction) > 3 * FORMS[form].laboratory)
            part.remark = found.remark[rows]
            part.mention(is_corrected, wording.CORRECTED_END)
            if not corrects_end:
                part.is_measured &= correction == 0
                part.mention(correction != 0, wording.OPEN_END)
            spread = weight[rows] * pairs.spread(terms, np.sqrt(terms[:, 0].clip(0)))
            part.centre = found.centre[rows] + weight[rows] * pairs.value(terms)
            part.ideal, part.spread = found.ideal[rows], np.hypot(found.spread[rows], spread)
            part.limit = notes.join(found.limit[rows], part.limit)
            if places != [0, 1]:
                part.n_papers = np.minimum(part.n_papers, found.n_papers[rows])
            found.put(rows, part)
    # Laboratories differ even about the solvent.
    solvents = (ideal.weights * ~known.are_salts(states.ids)).sum(axis=1)
    found.spread = np.hypot(found.spread, solvents * FORMS[name].laboratory / 3)
    found.doubt = (ideal.weights * halves.clip(0)).sum(axis=1)
    found.has_measured_ends = np.asarray(ideal.ends.is_measured.all(axis=1))
    for ln, limit in zip(ideal.ends.ln.T, ideal.ends.limit.T, strict=True):
        found.refuse(np.isnan(ln), limit)
        found.restrict(limit != "", limit)
    return found, ideal
