"""Learning a form's coefficients from structure, once on all pairs and once without each fold."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ildb.arrays import Floats
from ildb.mixtures.modelling import descriptors, pooling, process, tuning
from ildb.mixtures.modelling.descriptors import Block
from ildb.mixtures.modelling.estimates import anchor
from ildb.mixtures.modelling.forms import (
    ACTIVITY,
    SYMMETRIC,
    activity_terms,
    excess_terms,
    gas_terms,
)
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.pooling import PAIR, Sample
from ildb.mixtures.modelling.process import CONSTANT, FULL, Kernel

LEAST_PAIRS = 12

# A pair's measurements are condensed into at most so many numbers.
_MOST_DIRECTIONS, _LEAST_PRECISION = 4, 1.0


def train(sample: Sample, known: Knowledge, folds: Mapping[str, int]) -> dict[str, Any] | None:
    """The arrays of a form's file; None if too few pairs are measured."""
    form, told = sample.form, pooling.by_pair(pooling.studies(sample, frees_ends=True))
    first, second = (told.rows[name].to_numpy(object) for name in PAIR)
    rule = anchor(form, first, second, known)
    lowered = rule.lift.transpose(0, 2, 1)
    precision = lowered @ told.precision @ rule.lift
    pull = (lowered @ (told.pull[:, :, None] - told.precision @ rule.offset[:, :, None]))[:, :, 0]
    strength = np.trace(precision, axis1=1, axis2=2) * form.size**2
    is_kept = np.isfinite(pull).all(axis=1) & (strength > _LEAST_PRECISION)
    if is_kept.sum() < LEAST_PAIRS:
        return None
    first, second, precision, pull = (x[is_kept] for x in (first, second, precision, pull))
    usual = np.eye(pull.shape[1]) * form.size**2 / 4
    centre, between = _population(precision, pull, np.ones(len(pull)), usual, is_centred=False)
    blocks = descriptors.blocks(form, first, second, known)
    probe = _probe(sample) @ rule.lift[is_kept]
    kernel, own = _tuned(blocks, probe, precision, pull, centre, between)
    alike = process.likeness(process.factors(kernel, blocks, blocks), blocks)
    fold = np.array(
        [[folds[a], folds.get(b, folds[a])] for a, b in zip(first, second, strict=True)]
    )
    signal = CONSTANT + kernel.amplitude * alike
    weights = _weights(signal, own, between, precision, pull, fold)
    is_seen = (fold[None] != fold[:, None, :1]).all(axis=2)
    novelty = 1 - np.where(is_seen, alike, 0).max(axis=1)
    held_out = np.einsum("nm,nmk->nk", signal, weights[fold[:, 0]])
    held_out *= SYMMETRIC[:-1] if form.is_of_salts else 1
    least = float(np.median(novelty))
    missed = pull - (precision @ held_out[:, :, None])[:, :, 0]
    _, covariance = _population(precision, missed, least + novelty, between / (4 * least))
    liquids = sorted(folds)
    return {
        **{f"table_{n}": block.table for n, block in enumerate(blocks)},
        **{f"rows_{n}": block.rows for n, block in enumerate(blocks)},
        **{f"scales_{n}": scales for n, scales in enumerate(kernel.scales)},
        "mixing": kernel.weights,
        "amplitude": kernel.amplitude,
        "weights": weights,
        "folds": fold,
        "liquids": np.array(liquids),
        "liquid_folds": np.array([folds[key] for key in liquids]),
        "others": np.array(sorted(set(second))),
        "covariance": covariance,
        "least_novelty": least,
        "most_novelty": np.quantile(novelty, 0.97),
        "temperatures": np.quantile(sample.rows["temperature_k"], [0.002, 0.998]),
        "most_pressure": np.quantile(sample.rows["pressure_mpa"], 0.995),
    }


def _probe(sample: Sample) -> Floats:
    """The terms at a usual state, where the kernel is tuned."""
    form, half, kelvin = sample.form, np.array([0.5]), np.array([313.15])
    if form is ACTIVITY:
        return np.asarray(activity_terms(half + 0.1, kelvin + 15)[0])
    if form.equation == "krichevsky_ilinskaya":
        return np.asarray(gas_terms(half / 5, kelvin, 2 * half)[0])
    z = half / 2 if form.equation == "conductivity" else half
    terms = excess_terms(form, z, kelvin - 10, 0 * z, 0 * z)[0]
    terms[6] = terms[0] * sample.terms[:, 6].sum() / sample.terms[:, 0].sum()
    return np.asarray(terms)


def _population(
    precision: Floats, pull: Floats, scale: Floats, usual: Floats, *, is_centred: bool = True
) -> tuple[Floats, Floats]:
    """The pairs' mean coefficients and their covariance over `scale`, by robust EM."""
    size, k = pull.shape
    centre, covariance = np.zeros(k), usual
    for _ in range(25):
        spread = scale[:, None, None] * covariance
        mean, after = pooling.updated(np.tile(centre, (size, 1)), spread, precision, pull)
        away = mean - centre
        distance = np.einsum("nk,kl,nl->n", away, np.linalg.inv(covariance), away) / scale
        weight = np.minimum(1, 2.5 * k / distance.clip(1e-9))
        moments = (weight[:, None, None] * away[:, :, None] * away[:, None]) + after
        covariance = ((moments / scale[:, None, None]).sum(axis=0) + 2 * usual) / (size + 2)
        if not is_centred:
            centre = centre + weight @ away / (weight.sum() + 2)
    return centre, covariance


def _tuned(
    blocks: list[Block],
    probe: Floats,
    precision: Floats,
    pull: Floats,
    centre: Floats,
    between: Floats,
) -> tuple[Kernel, float]:
    size = len(pull)
    mean, after = pooling.updated(
        np.tile(centre, (size, 1)), np.tile(between, (size, 1, 1)), precision, pull
    )
    before = np.einsum("nk,kl,nl->n", probe, between, probe)
    left = (np.einsum("nk,nkl,nl->n", probe, after, probe) / before).clip(1e-6, 1 - 1e-6)
    # Undo the pull of the population, to leave what the measurements alone say.
    y = ((mean - centre) * probe).sum(axis=1) / np.sqrt(before) / (1 - left)
    rows = np.flatnonzero(left <= max(0.35, np.sort(left)[LEAST_PAIRS - 1]))
    some = []
    for block in blocks:
        used, which = np.unique(block.rows[rows], return_inverse=True)
        some.append(Block(block.table[used], which))
    return tuning.tune(some, y[rows], (left / (1 - left))[rows])


def _weights(
    signal: Floats, own: float, between: Floats, precision: Floats, pull: Floats, fold: np.ndarray
) -> Floats:
    """By fold, what multiplies the likeness to each pair to give the coefficients."""
    root = np.linalg.cholesky(between)
    sizes, vectors = np.linalg.eigh(root.T @ precision @ root)
    is_used = sizes > _LEAST_PRECISION
    is_used[:, :-_MOST_DIRECTIONS] = False
    pair, place = np.nonzero(is_used)
    directions, noise = vectors[pair, :, place], 1 / sizes[pair, place]
    y = (directions * (pull @ root)[pair]).sum(axis=1) * noise
    matrix = signal[pair][:, pair] * (directions @ directions.T)
    diagonal = np.diag_indices(len(y))
    matrix[diagonal] += own + noise
    matrix[diagonal] += tuning.outlier_variance(tuning.inverse(matrix)[0], y, np.zeros(len(y)))
    inverted = tuning.inverse(matrix)[0]
    whole, weights = inverted @ y, np.zeros((FULL + 1, *pull.shape))
    for number in range(FULL + 1):
        is_out = (fold[pair] == number).any(axis=1)
        held = inverted[:, is_out]
        alpha = np.where(is_out, 0, whole - held @ np.linalg.solve(held[is_out], whole[is_out]))
        np.add.at(weights[number], pair, alpha[:, None] * directions @ root.T)
    return weights
