"""An ionic liquid with one or two solvents, by NRTL: activities, boiling and two liquids."""

import numpy as np

from ildb.arrays import Floats, floats
from ildb.mixtures.modelling import wording
from ildb.mixtures.modelling.forms import root_mass_fraction
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import End
from ildb.mixtures.modelling.solution import Solution
from ildb.mixtures.modelling.splits import is_gap_doubtful, mark_split, solvents_separate
from ildb.mixtures.modelling.states import Found, States
from ildb.models import nrtl

# How ln p rises with T at a usual solvent's boiling point, by Trouton's rule.
_TROUTON = 12.0
# In ln. Laboratories differ far more about the traces of salt in a solvent.
_MOST_MISFIT = {"solubility": 0.2, "salt_solubility": 0.7}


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
    found.refuse(total == 0, wording.NOT_VOLATILE)
    if name == "bubble_temperature":
        is_off = ~(np.abs(found.centre - np.log(states.pressure * 1e6)) < 1e-3)
        has_model = np.isfinite(solution.matrices(np.ones(len(t)))[0].sum(axis=(1, 2)))
        why = wording.NO_BOILING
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
    found.restrict(gap == "false", wording.FALSE_GAP)
    if known.pure_records is None:
        sides = {x: solution.pairs[0, 1].column(f"{x}_ratio").astype(float) for x in _MOST_MISFIT}
        ratios, (others,) = sides.pop(name), sides.values()
        is_unseen = np.isnan(ratios) & np.isfinite(others)
        found.is_measured &= ~is_unseen
        found.mention(is_unseen, wording.OTHER_SIDE)
        texts = [wording.MISFIT.format(ratio=ratio) for ratio in ratios.tolist()]
        found.restrict(np.abs(np.log(ratios)) > _MOST_MISFIT[name], texts)
    is_doubtful = is_gap_doubtful(solution, np.isfinite(low))
    found.restrict(is_doubtful, wording.DOUBTFUL_GAP)
    why = wording.MISCIBLE
    unsure = np.where(gap == "measured", wording.MEASURED_GAP, wording.MISSED_GAPS).astype(object)
    found.refuse(np.isnan(low), why + unsure)
    return found


def distribution_ratio(_: str, states: States, known: Knowledge) -> Found:
    solution = Solution.of(states, known)
    found, own = solution.start(), (np.arange(len(states.ids)), states.subject)
    rich, poor = nrtl.flash(states.x, *solution.matrices(states.temperature))
    # Of a trace, it is the ratio of the activity coefficients.
    in_rich, in_poor = (solution.ln_gamma(x, states.temperature)[own] for x in (rich, poor))
    found.centre = np.where(states.x[own] > 0, np.log(rich[own] / poor[own]), in_poor - in_rich)
    found.spread = np.hypot(solution.spreads(rich)[own], 0.1)
    found.refuse(states.x[:, 0] == 0, "it holds no ionic liquid")
    if (is_whole := np.isnan(rich[:, 0])).any():
        why = "the two solvents probably separate, but no liquid rich in the salt was found"
        found.refuse(is_whole & solvents_separate(solution), why)
        found.refuse(is_whole, "it is expected to stay one liquid")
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
