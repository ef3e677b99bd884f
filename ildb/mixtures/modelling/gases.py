"""A gas in an ionic liquid: its solubility, Henry constant and enthalpy of absorption."""

import re

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.components import CARBON_DIOXIDE
from ildb.chemistry.properties import GAS_CONSTANT
from ildb.mixtures.basic_sites import basic_site
from ildb.mixtures.modelling import notes, wording
from ildb.mixtures.modelling.estimates import anchor
from ildb.mixtures.modelling.forms import BOUND_GAS, FORMS, GAS, REFERENCE_K, gas_terms
from ildb.mixtures.modelling.knowledge import Knowledge, groups
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.modelling.pairs import Pairs, pairs_of
from ildb.mixtures.modelling.states import Found, States
from ildb.models import krichevsky
from ildb.models.fugacity import peng_robinson_fugacity

_HYDROGEN_SULFIDE, _SULFUR_DIOXIDE = "RWSOTUBLDIXVET-UHFFFAOYSA-N", "RAHZWNYVWXNFOC-UHFFFAOYSA-N"
_HYDROGEN_CHLORIDE = "VEXZGXHMUGYJMC-UHFFFAOYSA-N"
_HELIUM = "SWQJXJOGLNCZEY-UHFFFAOYSA-N"
_ACID_GASES = (CARBON_DIOXIDE, _HYDROGEN_SULFIDE, _SULFUR_DIOXIDE, _HYDROGEN_CHLORIDE)
_LN_PA_PER_MPA, _LEAST_BOUND_MPA = np.log(1e6), 0.01


def binding_sites(ids: Texts, known: Knowledge) -> Texts:
    """For each pair, what in the liquid may bind the gas chemically."""
    sites = notes.blank(len(ids))
    rows = np.flatnonzero([gas in _ACID_GASES for gas in ids[:, 1]])
    found = {key: basic_site(known.components[key].smiles) or "" for key in set(ids[rows, 0])}
    sites[rows] = [found[key] for key in ids[rows, 0]]
    return notes.first(sites, notes.where(ids[:, 1] == _HYDROGEN_CHLORIDE, "its anion"))


def has_fluorine(smiles: str) -> bool:
    return bool(re.search("F(?!e)", smiles))


def form_names(sites: Texts) -> Texts:
    return np.where(sites == "", np.array(GAS.name, object), BOUND_GAS.name)


def fugacities(states: States) -> tuple[Floats, Floats]:
    """Of the pure gas in MPa, and Wilson's estimate of the pressure at which it condenses."""
    found = np.full((2, len(states.ids)), np.nan)
    for gas, rows in groups(states.ids[:, 1]):
        kelvin, mpa, acentric = critical_constants(gas)
        rows = rows[(states.pressure[rows] > 0) & (states.temperature[rows] > 0) & (kelvin > 0)]
        at = np.array([states.temperature[rows], states.pressure[rows]])
        (t, p), which = np.unique(at, axis=1, return_inverse=True)
        condensing = np.where(
            t < kelvin, mpa * np.exp(5.373 * (1 + acentric) * (1 - kelvin / t)), np.inf
        )
        found[:, rows] = (
            peng_robinson_fugacity(t, p, kelvin, mpa, acentric)[which],
            condensing[which],
        )
    return found[0], found[1]


def gas_property(name: str, states: States, known: Knowledge) -> Found:
    found, sites = Found.empty(len(states.ids)), binding_sites(states.ids, known)
    for form, rows in groups(form_names(sites)):
        some = states.take(rows)
        if name != "gas_solubility":
            some = some._replace(pressure=0 * some.pressure)
        pairs, part = pairs_of(FORMS[form], some, known), Found.empty(len(rows))
        pairs.annotate(part, some, known)
        rule = anchor(FORMS[form], some.ids[:, 0], some.ids[:, 1], known).offset
        part.refuse(np.isnan(rule[:, 0]), wording.NO_CRITICAL)
        # Wilson's rule has helium some hundred times too soluble, and no data correct that.
        is_helium = (some.ids[:, 1] == _HELIUM) & (part.n_papers == 0)
        part.refuse(is_helium, wording.HELIUM)
        (_solubility if name == "gas_solubility" else _dilute)(name, part, some, pairs, rule)
        found.put(rows, part)
    before, after = wording.BOUND.split("{site}")
    is_bound, why = sites != "", before + sites + after
    if name != "gas_solubility":
        found.refuse(is_bound, why + wording.NO_HENRY)
    found.restrict(is_bound & ~found.is_measured, why + wording.BOUND_ESTIMATE)
    found.mention(is_bound & found.is_measured, why)
    found.restrict(is_bound & (states.pressure < _LEAST_BOUND_MPA), wording.BOUND_DILUTE)
    # The fit knows sulfur dioxide only beside weak, fluorinated anions.
    rows = (states.ids[:, 1] == _SULFUR_DIOXIDE) & ~is_bound & (found.n_papers == 0)
    rows[rows] = [not has_fluorine(x) for x in known.each(states.ids[rows, 0], "smiles")]
    found.restrict(rows, wording.COMPLEX)
    return found


def _solubility(_: str, found: Found, states: States, pairs: Pairs, rule: Floats) -> None:
    t, p = states.temperature, states.pressure
    (fugacity, condensing), dilute = fugacities(states), gas_terms(0 * t, t, p)
    ln_henry = pairs.value(dilute)
    margules = np.minimum(
        ln_henry - pairs.value(gas_terms(0 * t + 1, t, p)), krichevsky.MOST_MARGULES
    )
    x = krichevsky.mole_fraction(fugacity, np.exp(ln_henry), margules)
    found.centre = np.log(x)
    found.ideal = -np.log1p(np.exp((dilute * rule).sum(axis=1)) / fugacity)
    response = np.maximum(1 - 2 * margules * x * (1 - x), 0.7)
    found.spread = pairs.spread(gas_terms(x, t, p)) / response
    found.refuse(~(p > 0), wording.NEEDS_GAS)
    found.refuse(np.isnan(x), wording.MISCIBLE_GAS)
    is_liquid = (p > 1.05 * condensing) & ~found.is_measured
    found.restrict(is_liquid, wording.CONDENSED)


def _dilute(name: str, found: Found, states: States, pairs: Pairs, rule: Floats) -> None:
    t = states.temperature
    terms, shift = gas_terms(0 * t, t, 0 * t), _LN_PA_PER_MPA
    if name == "absorption_enthalpy":
        # R d ln H / d(1/T)
        slopes = np.zeros_like(terms)
        slopes[:, 1], slopes[:, 2] = 1, 2 * terms[:, 1]
        terms, shift = 3 * REFERENCE_K * GAS_CONSTANT * slopes, 0.0
    found.centre, found.ideal = pairs.value(terms) + shift, (terms * rule).sum(axis=1) + shift
    found.spread = pairs.spread(terms)
