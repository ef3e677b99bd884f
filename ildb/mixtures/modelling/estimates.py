"""A pair's coefficients from its structure: a physical rule, and what was learned beyond it."""

from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats
from ildb.mixtures.modelling import descriptors, notes, process, wording
from ildb.mixtures.modelling.forms import (
    ACTIVITY,
    REFERENCE_K,
    SYMMETRIC,
    Form,
    inverse_temperature,
    n_terms,
)
from ildb.mixtures.modelling.knowledge import Knowledge, groups
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.mixtures.modelling.notes import Texts
from ildb.parameters.folds import fold_of

ANCHOR_K = np.array([303.15, 353.15])
"""Where a solvent's curve is tied to its activity coefficient at infinite dilution."""

_USUAL_VOLUME = 250.0


class Anchor(NamedTuple):
    """The rule: a pair's coefficients are `offset` plus `lift` times the learned ones."""

    offset: Floats
    lift: Floats
    doubt: Floats
    """The standard error of the first of `offset`."""
    limit: Texts


class Estimate(NamedTuple):
    mean: Floats
    covariance: Floats
    limit: Texts
    """Why it is outside the domain."""
    anchor: Anchor


def anchor(form: Form, first: Texts, second: Texts, known: Knowledge) -> Anchor:
    size, k = len(first), n_terms(form)
    offset, lift = np.zeros((size, k)), np.broadcast_to(np.eye(k), (size, k, k))
    doubt, limit = np.zeros(size), notes.blank(size)
    if form.equation == "krichevsky_ilinskaya":
        # Wilson's vapour pressure as the Henry constant, and the same uptake per volume of liquid.
        for gas, rows in groups(second):
            critical_k, critical_mpa, acentric = critical_constants(gas)
            slope, reduced = 5.373 * (1 + acentric), critical_k / REFERENCE_K
            offset[rows, :2] = np.log(critical_mpa) + slope * (1 - reduced), -slope * reduced / 3
        offset[:, 0] -= np.log(descriptors.volumes(first, known) / _USUAL_VOLUME)
    elif form is ACTIVITY:
        # Van Laar's curve from the coefficient at infinite dilution.
        ends = known.limiting_activity(first.repeat(2), second.repeat(2), np.tile(ANCHOR_K, size))
        (cold, hot), u = ends.ln.reshape(-1, 2).T, 3 * inverse_temperature(ANCHOR_K)
        slope = (cold - hot) / (u[0] - u[1])
        level = cold - slope * u[0]
        offset[:, 0], offset[:, 4] = level, slope
        lift = np.concatenate([lift, np.zeros((size, k, 2))], axis=2)
        lift[:, [0, 1], [6, 7]], lift[:, [4, 5], [6, 7]] = level[:, None] / 2, slope[:, None] / 2
        doubt, limit = ends.half.reshape(-1, 2).min(axis=1) / 2, ends.limit[::2]
    else:
        lift = np.broadcast_to(np.eye(k)[:, :-1], (size, k, k - 1))
    return Anchor(offset, lift, doubt, limit)


def estimate(form: Form, first: Texts, second: Texts, known: Knowledge) -> Estimate:
    """The pairs are distinct. The mean is NaN where the rule lacks an input."""
    rule, size = anchor(form, first, second, known), len(first)
    fit = process.fitted(known.pure.parameters, form.name)
    if fit is None:
        usual = rule.lift @ rule.lift.transpose(0, 2, 1) * (form.size / 2) ** 2
        why = notes.where(np.ones(size, bool), wording.TOO_FEW)
        return Estimate(rule.offset, usual, why, rule)
    folds = np.full(size, process.FULL)
    if known.is_held_out:
        stored = dict(zip(fit["liquids"].tolist(), fit["liquid_folds"].tolist(), strict=True))
        folds = np.array([stored[key] if key in stored else fold_of(key) for key in first])
    learned, novelty = process.estimate(fit, descriptors.blocks(form, first, second, known), folds)
    if form.is_of_salts:
        learned *= SYMMETRIC[:-1]
    covariance = rule.lift @ fit["covariance"] @ rule.lift.transpose(0, 2, 1)
    covariance *= (fit["least_novelty"] + novelty)[:, None, None]
    covariance[:, 0, 0] += rule.doubt**2
    is_new = ~np.isin(second.astype(str), fit["others"]) & (not form.is_of_salts)
    limit = notes.join(
        rule.limit,
        notes.where(is_new, wording.NEW_COMPONENT),
        notes.where(~is_new & (novelty > fit["most_novelty"]), wording.NOVEL),
    )
    mean = rule.offset + (rule.lift @ learned[:, :, None])[:, :, 0]
    return Estimate(mean, covariance, limit, rule)
