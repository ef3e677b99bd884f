"""An ionic liquid with one or two solvents, by NRTL: activities, boiling and two liquids."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask, floats
from ildb.mixtures.modelling import notes, nrtl_fits
from ildb.mixtures.modelling.forms import ACTIVITY, activity_terms, root_mass_fraction, shares
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import End
from ildb.mixtures.modelling.pairs import Pairs, pairs_of
from ildb.mixtures.modelling.states import Found, States
from ildb.models import nrtl

# How ln p rises with T at a usual solvent's boiling point, by Trouton's rule.
_TROUTON = 12.0
# What a ternary adds to the errors of its binaries, in ln.
_TERNARY_SPREAD = 0.04
_STATES_AT_ONCE = 5000
# Of the scatter between laboratories, what is left in the pure solvent.
_LEAST_SHARE = 0.02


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
                notes.first(pairs.limit, notes.blank(len(pairs.limit)) + "NRTL has no fit here"),
            )
            found.refuse(np.isnan(pairs.nrtl[pairs.which, 0]), why[pairs.which])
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


def activity_coefficient(_: str, states: States, known: Knowledge) -> Found:
    solution = Solution.of(states, known)
    found, own = solution.start(), (np.arange(len(states.ids)), states.subject)
    found.centre = solution.ln_gamma(states.x, states.temperature)[own]
    found.ideal, found.spread = 0 * found.centre, solution.spreads(states.x)[own]
    mark_split(found, solution)
    return found


def bubble_point(name: str, states: States, known: Knowledge) -> Found:
    solution = Solution.of(states, known)
    if name == "bubble_temperature":
        solution.states = states = states._replace(temperature=_boiling_points(solution))
    found, t = solution.start(), states.temperature
    partial, (saturation, ends) = solution.partial_pressures(t), solution.saturation(t)
    total = partial.sum(axis=1)
    found.centre, found.ideal = np.log(total), np.log((states.x * saturation).sum(axis=1))
    found.spread = (partial * solution.spreads(states.x)).sum(axis=1) / total
    _with_ends(found, ends)
    found.refuse(total == 0, "it holds nothing volatile")
    if name == "bubble_temperature":
        is_off = ~(np.abs(found.centre - np.log(states.pressure * 1e6)) < 1e-3)
        has_model = np.isfinite(solution.matrices(np.ones(len(t)))[0].sum(axis=(1, 2)))
        why = "it does not boil at this pressure where the solvents' vapour pressures are known"
        found.refusal[is_off & has_model] = why
        found.centre, found.ideal = t.copy(), np.full(len(t), np.nan)
        found.spread, found.doubt = found.spread * t / _TROUTON, found.doubt * t / _TROUTON
    mark_split(found, solution, is_allowed=solution.is_binary)
    return found


def _boiling_points(solution: Solution) -> Floats:
    """By the secant method in 1/T, stepping back from where a vapour pressure is not known."""
    target = np.log(solution.states.pressure * 1e6)
    last, last_miss = np.full((2, len(target)), np.nan)
    inverse = np.full(len(target), 1 / 330)
    for _ in range(14):
        miss = np.log(solution.partial_pressures(1 / inverse).sum(axis=1)) - target
        if (np.abs(miss) < 1e-7).all():
            break
        slope = (miss - last_miss) / (inverse - last)
        step = (-miss / np.where(slope < -500, slope, -4500)).clip(-4e-4, 4e-4)
        is_lost = ~np.isfinite(miss)
        back = (inverse + np.nan_to_num(last, nan=1 / 290)) / 2
        last, last_miss = np.where(is_lost, last, inverse), np.where(is_lost, last_miss, miss)
        inverse = np.where(is_lost, back, inverse + step).clip(1 / 700, 1 / 150)
    return floats(1 / inverse)


def relative_volatility(_: str, states: States, known: Knowledge) -> Found:
    solution = Solution.of(states, known)
    found, t = solution.start(), states.temperature
    saturation, ends = solution.saturation(t)
    ln_gamma, sign = solution.ln_gamma(states.x, t), np.where(states.subject == 1, 1, -1)
    found.ideal = sign * np.log(saturation[:, 1] / saturation[:, 2])
    found.centre = found.ideal + sign * (ln_gamma[:, 1] - ln_gamma[:, 2])
    found.spread = np.linalg.norm(solution.spreads(states.x), axis=1)
    _with_ends(found, ends)
    mark_split(found, solution)
    return found


def solubility(name: str, states: States, known: Knowledge) -> Found:
    """Of the solvent in the ionic liquid, or of the ionic liquid in the solvent."""
    solution = Solution.of(states, known)
    low, high = solution.gap(states.temperature)
    x1 = high if name == "solubility" else low
    x = np.column_stack([x1, 1 - x1])
    found = solution.start(x)
    found.centre = np.log(1 - high if name == "solubility" else low)
    rich = np.column_stack([high, 1 - high])
    masses = known.each(states.ids, "molar_mass")
    # Near a critical point, a small error in the activity moves the binodal far.
    width = root_mass_fraction(high, masses) - root_mass_fraction(low, masses)
    found.spread = np.hypot(solution.spreads(rich)[:, 1], 0.05) / width.clip(0.3)
    gap = solution.pairs[0, 1].column("gap")
    found.is_measured &= gap == "measured"
    found.restrict(gap == "false", "the equation splits where one liquid was measured")
    found.refuse(np.isnan(low), "the two are expected to mix in all proportions")
    return found


def distribution_ratio(_: str, states: States, known: Knowledge) -> Found:
    solution = Solution.of(states, known)
    found, own = solution.start(), (np.arange(len(states.ids)), states.subject)
    rich, poor = nrtl.flash(states.x, *solution.matrices(states.temperature))
    found.centre = np.log(rich[own] / poor[own])
    found.spread = np.hypot(solution.spreads(rich)[own], 0.1)
    found.refuse(np.isnan(rich[:, 0]), "it is expected to stay one liquid")
    if known.pure_records is None:
        formulas = known.each(states.ids, "formula")
        formulas = np.where(np.arange(3) == 0, "ionic liquid", formulas)
        texts = [
            "the two liquids have mole fractions "
            + ", ".join(f"{a:.4g} and {b:.4g} of {what}" for what, a, b in zip(*row, strict=True))
            for row in zip(formulas, rich, poor, strict=True)
        ]
        found.mention(np.isfinite(found.centre), texts)
    return found


def _with_ends(found: Found, ends: list[End]) -> None:
    found.doubt = np.max([end.half for end in ends], axis=0)
    for end in ends:
        found.refuse(np.isnan(end.ln), end.limit)
        found.restrict(end.limit != "", end.limit)


def mark_split(found: Found, solution: Solution, *, is_allowed: bool = False) -> None:
    """Say where there are probably two liquids. A measured state is taken as it was reported."""
    known, states = solution.known, solution.states
    if known.pure_records is not None:
        return
    rich = solution.rich_liquid(states.temperature)
    is_split = np.isfinite(rich[:, 0])
    text = notes.where(is_split, "it probably splits into two liquids")
    if solution.is_binary:
        is_split &= solution.pairs[0, 1].column("gap") != "false"
        is_split &= ~is_known_clear(states, known)
        text[is_split] += [
            f", of which the ionic liquid holds a mole fraction of {x:.2g} of the solvent"
            for x in rich[is_split, 1]
        ]
    (found.mention if is_allowed else found.restrict)(is_split, text)


def is_known_clear(states: States, known: Knowledge) -> Mask:
    """One liquid was measured on both sides of a binary's composition, and never two."""
    if states.ids.shape[1] > 2:
        return np.zeros(len(states.ids), bool)
    keys, table = ["component_1", "component_2"], known.recommended
    table = table[table["component_2"].isin(pd.unique(states.ids[:, 1]))]
    is_of_phase = table["form"] != ACTIVITY.name
    spans = table[keys].assign(
        low=table["x_min"].where(is_of_phase),
        high=table["x_max"].where(is_of_phase),
        splits=table["gap"] == "measured",
    )
    spans = spans.groupby(keys).agg({"low": "min", "high": "max", "splits": "any"})
    low, high, splits = spans.reindex(pd.MultiIndex.from_arrays(states.ids.T)).to_numpy(float).T
    return np.asarray((states.x[:, 0] >= low) & (states.x[:, 0] <= high) & (splits == 0))
