"""The NRTL equation, and the liquid phases that follow from it.

Renon and Prausnitz, AIChE J. 14 (1968) 135, doi:10.1002/aic.690140124. G_ij = exp(-alpha tau_ij).
"""

import numpy as np
from numpy.typing import ArrayLike

from ildb.arrays import Floats, Mask, floats

_LOGITS = np.concatenate([np.arange(-24, -8), np.arange(-8, 6, 0.125), np.arange(6, 13)])
_GRID = 1 / (1 + np.exp(-_LOGITS))


def ln_activity_coefficients(x: ArrayLike, tau: ArrayLike, alpha: ArrayLike) -> Floats:
    """For any number of components, which run along the last axis of `x` and the last two of `tau`.

    >>> ln_activity_coefficients([0.0, 1.0], [[0, 1.0], [2.0, 0]], 0.3).round(4).tolist()
    [2.7408, 0.0]
    """
    x, tau = floats(x), floats(tau)
    g = np.exp(-floats(alpha) * tau)
    sums = np.einsum("...k,...kj->...j", x, g)
    means = np.einsum("...k,...kj->...j", x, g * tau) / sums
    return floats(means + np.einsum("...ij,...j->...i", g * (tau - means[..., None, :]), x / sums))


def binary(x1: Floats, tau12: Floats, tau21: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    """Both components' ln gamma in a binary."""
    x2, g12, g21 = 1 - x1, np.exp(-alpha * tau12), np.exp(-alpha * tau21)
    first, second = 1 / (x1 + x2 * g21) ** 2, 1 / (x2 + x1 * g12) ** 2
    first, second = first * tau21 * g21, second * tau12 * g12
    return x2**2 * (first * g21 + second), x1**2 * (second * g12 + first)


def mixing_energy(x1: Floats, tau12: Floats, tau21: Floats, alpha: Floats) -> Floats:
    """A binary's Gibbs energy of mixing over RT."""
    x2, g12, g21 = 1 - x1, np.exp(-alpha * tau12), np.exp(-alpha * tau21)
    excess = x1 * x2 * (tau21 * g21 / (x1 + x2 * g21) + tau12 * g12 / (x2 + x1 * g12))
    return floats(excess + x1 * np.log(x1) + x2 * np.log(x2))


def binodal(tau12: Floats, tau21: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    """The lower and higher x1 of two liquids in equilibrium; NaN where there is one liquid.

    Of two separate gaps, it gives the one that is the less stable.
    """
    energy = mixing_energy(_GRID, tau12[:, None], tau21[:, None], alpha[:, None])
    bends = np.diff(np.diff(energy) / np.diff(_GRID))
    found = np.full((2, len(tau12)), np.nan)
    split = np.flatnonzero(bends.min(axis=1, initial=0) < -1e-6)
    energy, inside, rows = energy[split], bends[split].argmin(axis=1) + 1, np.arange(len(split))
    is_left = np.arange(len(_GRID)) < inside[:, None]
    low, high = inside - 1, inside + 1
    # The chord sinks until it is the common tangent.
    for _ in range(8):
        slope = (energy[rows, high] - energy[rows, low]) / (_GRID[high] - _GRID[low])
        above = energy - slope[:, None] * _GRID
        low = np.where(is_left, above, np.inf).argmin(axis=1)
        high = np.where(is_left, np.inf, above).argmin(axis=1)
    start = _LOGITS[np.array([low, high])]
    found[:, split] = _polished(start, tau12[split], tau21[split], alpha[split])
    return found[0], found[1]


def _polished(start: Floats, *constants: Floats) -> Floats:
    """Newton's method for equal activities, in the logits of the two fractions."""

    def ln_activities(logit: Floats) -> Floats:
        first, second = binary(1 / (1 + np.exp(-logit)), *constants)
        return np.array([first - np.logaddexp(0, -logit), second - np.logaddexp(0, logit)])

    logit = start
    with np.errstate(all="ignore"):
        for _ in range(8):
            here = ln_activities(logit)
            (a, b), (c, d) = (ln_activities(logit + 1e-5) - here) / 1e-5
            first, second = here[:, 1] - here[:, 0]
            step = np.array([b * second - d * first, a * second - c * first]) / (b * c - a * d)
            logit = logit + np.clip(np.nan_to_num(step), -1, 1)
    is_sound = logit[1] - logit[0] > (start[1] - start[0]) / 2
    return floats(1 / (1 + np.exp(-np.where(is_sound, logit, start))))


def flash(feed: Floats, tau: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    """The liquid that is richer in the first component and the poorer; NaN if there is one liquid.

    It seeks a split between the first component and the rest, as in an extraction.
    """
    rich, poor = feed * 0.1, feed.copy()
    rich[:, 0], poor[:, 0] = 1.0, 1e-4 * feed[:, 0]
    with np.errstate(all="ignore"):
        for _ in range(120):
            rich, poor = (x / x.sum(axis=1, keepdims=True) for x in (rich, poor))
            before = rich
            lns = [ln_activity_coefficients(x, tau, alpha) for x in (rich, poor)]
            ratios = np.exp(np.clip(lns[1] - lns[0], -40, 40))
            share = _rachford_rice(feed, ratios)
            poor = feed / (1 + share[:, None] * (ratios - 1))
            rich = poor * ratios
    is_split = (share > 1e-4) & (share < 1 - 1e-4) & (np.abs(rich - poor).max(axis=1) > 0.02)
    is_split &= np.abs(rich - before).max(axis=1) < 1e-3
    is_swapped = (rich[:, 0] < poor[:, 0])[:, None]
    rich, poor = np.where(is_swapped, poor, rich), np.where(is_swapped, rich, poor)
    return np.where(is_split[:, None], rich, np.nan), np.where(is_split[:, None], poor, np.nan)


def is_unstable(feed: Floats, tau: Floats, alpha: Floats) -> Mask:
    """Whether a second liquid would form, by Michelsen's test from each pure component."""
    found = np.zeros(len(feed), bool)
    with np.errstate(all="ignore"):
        activities = feed * np.exp(ln_activity_coefficients(feed, tau, alpha))
        for pure in np.eye(feed.shape[1]):
            trial = np.broadcast_to(pure, feed.shape)
            for _ in range(12):
                amounts = activities / np.exp(ln_activity_coefficients(trial, tau, alpha))
                trial = amounts / amounts.sum(axis=1, keepdims=True)
            own = trial * np.exp(ln_activity_coefficients(trial, tau, alpha))
            found |= np.nansum(trial * np.log(own / activities), axis=1) < -1e-3
    return found


def _rachford_rice(feed: Floats, ratios: Floats) -> Floats:
    """The first liquid's share of the feed, held between 0 and 1."""
    share, step, less = np.full(len(feed), 0.5), 0.25, (ratios - 1).T.copy()
    above = feed.T * less
    for _ in range(24):
        share = share + step * np.sign((above / (1 + share * less)).sum(axis=0))
        step /= 2
    return share
