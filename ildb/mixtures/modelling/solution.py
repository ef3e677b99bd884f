"""The NRTL equation of some states of an ionic liquid with one or two solvents."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask, floats
from ildb.mixtures.modelling import notes, nrtl_fits, wording
from ildb.mixtures.modelling.forms import ACTIVITY, activity_terms, shares
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import End
from ildb.mixtures.modelling.pairs import Pairs, pairs_of
from ildb.mixtures.modelling.states import Found, States
from ildb.models import nrtl

# What a ternary adds to the errors of its binaries, in ln.
_TERNARY_SPREAD = 0.04
_STATES_AT_ONCE = 5000
# Of the scatter between laboratories, what is left in the pure solvent.
_LEAST_SHARE = 0.02
# In ln gamma, beyond the interval of the coefficient at infinite dilution.
MOST_MISS = 0.7
_LEAST_FELT = 0.1


@dataclass
class Solution:
    states: States
    pairs: dict[tuple[int, int], Pairs]
    known: Knowledge

    @classmethod
    def of(cls, states: States, known: Knowledge) -> "Solution":
        places = combinations(range(states.ids.shape[1]), 2)
        return cls(states, {x: pairs_of(ACTIVITY, states.pair(x), known) for x in places}, known)

    @property
    def is_binary(self) -> bool:
        return len(self.pairs) == 1

    def matrices(self, temperature: Floats) -> tuple[Floats, Floats]:
        size, n = self.states.ids.shape
        tau, alpha = np.zeros((2, size, n, n))
        for (i, j), pairs in self.pairs.items():
            found = nrtl_fits.constants(pairs.nrtl[pairs.which], temperature)
            tau[:, i, j], tau[:, j, i], alpha[:, i, j], alpha[:, j, i] = *found, found[2]
        return tau, alpha

    def ln_gamma(self, x: Floats, temperature: Floats) -> Floats:
        return nrtl.ln_activity_coefficients(x, *self.matrices(temperature))

    def gap(self, temperature: Floats) -> tuple[Floats, Floats]:
        """A binary's two liquids, as fractions of the ionic liquid."""
        pairs = self.pairs[0, 1]
        at = pd.DataFrame({"pair": pairs.which, "temperature": temperature})
        which = at.groupby(list(at), sort=False, dropna=False).ngroup().to_numpy()
        at, parts = at.drop_duplicates(), []
        for start in range(0, len(at), _STATES_AT_ONCE):
            pair, kelvin = (at[name].to_numpy()[start : start + _STATES_AT_ONCE] for name in at)
            parts.append(nrtl.binodal(*nrtl_fits.constants(pairs.nrtl[pair], kelvin)))
        low, high = np.concatenate(parts, axis=1)[:, which]
        return low, high

    def rich_liquid(self, temperature: Floats) -> Floats:
        """Where it splits, the liquid that is richer in ionic liquid; elsewhere NaN."""
        x = self.states.x
        if not self.is_binary:
            return nrtl.flash(x, *self.matrices(temperature))[0]
        low, high = self.gap(temperature)
        high = np.where((x[:, 0] > low) & (x[:, 0] < high), high, np.nan)
        return np.column_stack([high, 1 - high])

    def spreads(self, x: Floats) -> Floats:
        """Of each component's ln gamma; none is kept for the ionic liquid."""
        masses, t = self.known.each(self.states.ids, "molar_mass"), self.states.temperature
        z = shares(x, np.sqrt(masses))[:, 0]
        found = [
            self.pairs[0, j].spread(activity_terms(z, t), z + _LEAST_SHARE)
            for j in range(1, x.shape[1])
        ]
        added = 0 if self.is_binary else _TERNARY_SPREAD
        return floats(np.hypot(np.column_stack([0 * z, *found]), added))

    def miss(self, place: int, rows: Mask) -> Floats:
        """How far a fitted curve ends outside the interval of ln gamma at infinite dilution."""
        pairs, found = self.pairs[0, place], np.zeros(len(rows))
        rows = rows & (pairs.column("n_papers") > 0) & np.isfinite(self.states.temperature)
        if self.known.pure_records is None and rows.any():
            # To 5 K, so that a sweep asks for few.
            ids, t = self.states.ids[rows], 5 * np.round(self.states.temperature[rows] / 5)
            end = self.known.limiting_activity(ids[:, 0], ids[:, place], t)
            constants = nrtl_fits.constants(pairs.nrtl[pairs.which[rows]], t)
            beyond = np.abs(nrtl.binary(np.ones(len(t)), *constants)[1] - end.ln) - end.half
            found[rows] = np.where(end.limit == "", beyond, 0)
        return found

    def start(self, x: Floats | None = None) -> Found:
        """With the remarks on its pairs. `x` is a binary's composition, if not the one asked."""
        found = Found.empty(len(self.states.ids))
        states = self.states if x is None else self.states._replace(x=x)
        for places, pairs in self.pairs.items():
            earlier = found.n_papers
            pairs.annotate(found, states.pair(places), self.known)
            if places != (0, 1):
                found.n_papers = np.minimum(found.n_papers, earlier)
            why = np.where(
                pairs.are_molecules,
                "the two solvents' activities in each other are not known",
                notes.first(pairs.limit, notes.blank(len(pairs.limit)) + wording.NO_NRTL),
            )
            found.refuse(np.isnan(pairs.nrtl[pairs.which, 0]), why[pairs.which])
        # A miss at infinite dilution fades as van Laar's curve does.
        share = shares(states.x, np.sqrt(self.known.each(states.ids, "molar_mass")))[:, 0] ** 2
        for place in range(1, states.ids.shape[1]):
            found.restrict(
                share * self.miss(place, share > _LEAST_FELT) > MOST_MISS, wording.CONTRADICTED
            )
        return found

    def saturation(self, temperature: Floats) -> tuple[Floats, list[End]]:
        """Each component's vapour pressure in Pa."""
        states = self.states
        ends = [
            self.known.ends(ids, "vapor_pressure", temperature, states.pressure, states.papers)
            for ids in states.ids.T[1:]
        ]
        return np.column_stack([0 * temperature, *(np.exp(end.ln) for end in ends)]), ends

    def partial_pressures(self, temperature: Floats) -> Floats:
        """Over both liquids, where a binary splits. The vapour is an ideal gas."""
        x = self.states.x
        if self.is_binary:
            rich = self.rich_liquid(temperature)
            x = np.where(np.isnan(rich), x, rich)
        return x * np.exp(self.ln_gamma(x, temperature)) * self.saturation(temperature)[0]
