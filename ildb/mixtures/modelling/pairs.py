"""The equation of each pair that is asked about: its own correlation, or else the estimate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices, Mask
from ildb.mixtures.modelling import notes, nrtl_fits, process, wording
from ildb.mixtures.modelling.estimates import estimate
from ildb.mixtures.modelling.forms import (
    ACTIVITY,
    OF_A_PHASE,
    Form,
    n_terms,
    root_mass_fraction,
)
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.notes import Texts
from ildb.mixtures.modelling.states import Found, States
from ildb.mixtures.modelling.stored import (
    COEFFICIENTS,
    KEY,
    MOLECULAR_FILE,
    covariances,
    read_table,
)
from ildb.models.nrtl import binary
from ildb.parameters import SHIPPED
from ildb.prediction.learned.features import DONORS, describe

_SLACK_K, _SLACK_Z = 5.0, 0.1
_PAIRS_AT_ONCE = 5000
# Laboratories differ by about this part of an excess.
_OF_THE_EXCESS = 0.04
# At this mole fraction of salt, sound fits have an osmotic coefficient below 2.
_DILUTE, _MOST_OSMOTIC = 0.05, 3.0

_Places = dict[tuple[str, ...], int]


@dataclass
class Pairs:
    """`which` has an item for each state, and the other arrays one for each distinct pair."""

    form: Form
    which: Indices
    mean: Floats
    covariance: Floats
    nrtl: Floats
    limit: Texts
    own: pd.DataFrame
    """The rows of `mixture_recommended`; null for an estimate."""
    are_molecules: Mask

    def column(self, name: str) -> Any:
        """An earlier release's table lacks some, which are then null."""
        if name not in self.own:
            return np.full(len(self.which), np.nan)
        return self.own[name].to_numpy()[self.which]

    def value(self, terms: Floats) -> Floats:
        return np.asarray(np.einsum("nk,nk->n", terms, self.mean[self.which]))

    def spread(self, terms: Floats, share: Floats | float = 1.0) -> Floats:
        """With the scatter of measurements, of which `share` holds at the state."""
        variance = np.einsum("nk,nkl,nl->n", terms, self.covariance[self.which], terms)
        scatter = np.hypot(np.nan_to_num(self.column("scatter")), self.form.laboratory) * share
        is_excess = self.form.property in OF_A_PHASE
        variance += (_OF_THE_EXCESS * is_excess * self.value(terms)) ** 2
        return np.asarray(np.sqrt(variance.clip(0) + scatter**2))

    def annotate(self, found: Found, states: States, known: Knowledge) -> None:
        """What a binary's value rests on, and whether its state is in the domain."""
        t, p, masses = states.temperature, states.pressure, known.each(states.ids, "molar_mass")
        is_inside = (t >= self.column("t_min_k") - _SLACK_K) & (
            t <= self.column("t_max_k") + _SLACK_K
        )
        if self.form is not ACTIVITY:
            is_inside &= p <= np.maximum(1.1 * self.column("p_max_mpa"), 0.11)
        if self.form.equation != "krichevsky_ilinskaya":
            fractions = states.x[:, 0], self.column("x_min"), self.column("x_max")
            z, low, high = (root_mass_fraction(x, masses) for x in fractions)
            is_inside &= ~((z < low - _SLACK_Z) | (z > high + _SLACK_Z))
        found.n_papers = np.nan_to_num(self.column("n_papers")).astype(np.intp)
        found.dois = self.own["dois"].to_numpy(object, na_value="")[self.which]
        found.is_measured, found.form[:] = is_inside, self.form.name
        found.restrict(self.limit[self.which] != "", self.limit[self.which])
        if fit := process.fitted(known.pure.parameters, self.form.name):
            (low, high), most = fit["temperatures"], max(float(fit["most_pressure"]), 1.0)
            is_far = ~is_inside & ((t < low - _SLACK_K) | (t > high + _SLACK_K))
            found.restrict(is_far, wording.FAR_TEMPERATURE.format(low=low, high=high))
            found.restrict(~is_inside & (p > most), wording.FAR_PRESSURE.format(most=most))


def _osmotic_coefficients(fits: pd.DataFrame, known: Knowledge) -> Floats:
    """Of the dilute solutions, in the middle of their temperatures."""
    kelvin = fits[["t_min_k", "t_max_k"]].to_numpy(float).mean(axis=1)
    constants = nrtl_fits.constants(fits[nrtl_fits.COLUMNS].to_numpy(float), kelvin)
    ln_activity = binary(np.full(len(fits), _DILUTE), *constants)[1] + np.log1p(-_DILUTE)
    ions = known.each(fits["component_1"].to_numpy(object), "n_ions")
    return np.asarray(-ln_activity * (1 - _DILUTE) / (ions * _DILUTE))


def _stored(form: Form, known: Knowledge, with_molecules: bool) -> tuple[pd.DataFrame, _Places]:
    """The form's correlations, and their places by pair and by any paper that is left out."""
    # The table is kept with them, so that no other can take its id.
    key = id(known.recommended), form.name, with_molecules
    if key not in known.memory:
        tables = [known.recommended, *[read_table(SHIPPED / MOLECULAR_FILE)] * with_molecules]
        table = pd.concat([x[x["form"] == form.name] for x in tables], ignore_index=True)
        names = [*KEY[1:], *["without"] * ("without" in table)]
        rows = zip(*(table[name].tolist() for name in names), strict=True)
        places = {row: place for place, row in enumerate(rows)}
        known.memory[key] = table, places, known.recommended
    return known.memory[key][0], known.memory[key][1]


def pairs_of(form: Form, states: States, known: Knowledge) -> Pairs:
    columns = [*states.ids.T[:2], *[states.papers] * ("without" in known.recommended)]
    asked: _Places = {}
    rows_asked = zip(*(column.tolist() for column in columns), strict=True)
    which = np.array([asked.setdefault(row, len(asked)) for row in rows_asked], np.intp)
    first, second = (np.array([row[n] for row in asked], object) for n in (0, 1))
    are_molecules = ~known.are_salts(first)
    table, places = _stored(form, known, bool(are_molecules.any()))
    own = table.reindex([places.get(row, -1) for row in asked]).reset_index(drop=True)
    own["component_1"], own["component_2"] = first, second
    own["n_papers"], k = own["n_papers"].astype(float), n_terms(form)
    is_own = own["n_papers"].notna().to_numpy()
    covariance = np.tile(np.diag(np.arange(k) < k - 1) * (form.size / 2) ** 2, (len(own), 1, 1))
    covariance[is_own] = covariances(own.loc[is_own, "covariance"], k)
    mean = np.nan_to_num(own[COEFFICIENTS[:k]].to_numpy(float))
    nrtl, limit = own[nrtl_fits.COLUMNS].to_numpy(float, copy=True), notes.blank(len(own))
    if form is ACTIVITY and (is_fitted := is_own & ~are_molecules).any():
        limit[is_fitted] = notes.where(
            _osmotic_coefficients(own[is_fitted], known) > _MOST_OSMOTIC, wording.OSMOTIC
        )
    lacking = np.flatnonzero(~is_own & ~are_molecules)
    for start in range(0, len(lacking), _PAIRS_AT_ONCE):
        rows = lacking[start : start + _PAIRS_AT_ONCE]
        guess = estimate(form, first[rows], second[rows], known)
        mean[rows], covariance[rows], limit[rows] = guess.mean, guess.covariance, guess.limit
        if form is ACTIVITY:
            masses = known.each(np.column_stack([first[rows], second[rows]]), "molar_mass")
            points = nrtl_fits.estimate_rows(guess, masses, is_tied=True)
            nrtl[rows] = nrtl_fits.fit_nrtl(points, len(rows))
    for row in np.flatnonzero(~is_own & are_molecules):
        limit[row] = "the two molecules were not measured together, and are taken to mix ideally"
        structures = (known.components[ids[row]].smiles for ids in (first, second))
        # With hydrogen bonds, ideal activities could be wrong a thousandfold.
        if not any(describe(smiles).amounts[DONORS] for smiles in structures):
            nrtl[row] = 0, 0, 0, 0, 0.3
    return Pairs(form, which, mean, covariance, nrtl, limit, own, are_molecules)
