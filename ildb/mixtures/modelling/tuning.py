"""Choosing a kernel by the marginal likelihood of one number for each pair."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize
from scipy.special import expit

from ildb.arrays import Floats
from ildb.mixtures.modelling.descriptors import Block
from ildb.mixtures.modelling.process import CONSTANT, Kernel, distances

_USUAL_SCALE, _SCALE_WIDTH = 0.2, 0.9
_N_STEPS = (12, 18)


def inverse(matrix: Floats) -> tuple[Floats, float]:
    """Of a positive matrix, and the ln of its determinant."""
    factor, _ = lapack.dpotrf(matrix, lower=True)
    ln_determinant = 2 * float(np.log(np.diag(factor)).sum())
    lower, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
    return lower + np.tril(lower, -1).T, ln_determinant


def outlier_variance(inverted: Floats, y: Floats, added: Floats) -> Floats:
    """What to add to each noise, so that a value far from all the others' forecast counts less."""
    diagonal = np.diag(inverted)
    miss, variance = inverted @ y / diagonal, 1 / diagonal - added
    return np.asarray(np.maximum(miss**2 / 3 - variance, 0))


def tune(blocks: Sequence[Block], y: Floats, noise: Floats) -> tuple[Kernel, float]:
    """The kernel, and the variance that is each pair's own. `y` has a variance of about 1."""
    cuts = np.cumsum([block.table.shape[1] for block in blocks])
    centre = np.array([*np.full(cuts[-1], np.log(_USUAL_SCALE)), 0, 0, 1, 0.5, np.log(0.1)])
    width = np.array([*np.full(cuts[-1], _SCALE_WIDTH), 1.5, 1.5, 1.5, 1, 1])
    members = [np.eye(len(block.table))[block.rows] for block in blocks]
    added = np.zeros(len(y))

    def unpacked(free: Floats) -> tuple[Kernel, float]:
        scales = np.split(np.exp(free[: cuts[-1]]), cuts[:-1])
        return Kernel(scales, expit(free[-5:-2]), float(np.exp(free[-2]))), float(np.exp(free[-1]))

    def solved(free: Floats) -> tuple[Floats, float, list[Floats], list[Floats]]:
        kernel, own = unpacked(free)
        apart = [distances(b.table, b.table, s) for b, s in zip(blocks, kernel.scales, strict=True)]
        parts = [
            (1 - w + w * (1 + r) * np.exp(-r))[b.rows][:, b.rows]
            for b, r, w in zip(blocks, apart, kernel.weights, strict=True)
        ]
        matrix = CONSTANT + kernel.amplitude * parts[0] * parts[1] * parts[2]
        return *inverse(matrix + np.diag(own + noise + added)), apart, parts

    def cost(free: Floats) -> tuple[float, Floats]:
        (kernel, own), (inverted, ln_determinant, apart, parts) = unpacked(free), solved(free)
        alpha = inverted @ y
        slope = (inverted - np.outer(alpha, alpha)) / 2
        signal = slope * kernel.amplitude * parts[0] * parts[1] * parts[2]
        by_scale, by_weight = [], []
        for n, (block, r, w) in enumerate(zip(blocks, apart, kernel.weights, strict=True)):
            summed = members[n].T @ (signal / parts[n]) @ members[n]
            by_weight.append((summed * ((1 + r) * np.exp(-r) - 1)).sum() * w * (1 - w))
            pull, x = -w * summed * np.exp(-r), block.table * kernel.scales[n]
            by_scale.append(2 * (pull.sum(axis=1) @ x**2 - (x * (pull @ x)).sum(axis=0)))
        gradient = np.concatenate([*by_scale, by_weight, [signal.sum(), own * np.trace(slope)]])
        away = (free - centre) / width
        return (y @ alpha + ln_determinant + away @ away) / 2, gradient + away / width

    free, bounds = centre, np.column_stack([centre - 4 * width, centre + 4 * width])
    for steps in _N_STEPS:
        added[:] = outlier_variance(solved(free)[0], y, added)
        options = {"maxiter": steps}
        free = minimize(cost, free, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return unpacked(free)
