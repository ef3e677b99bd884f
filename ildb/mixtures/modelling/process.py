"""A fitted Gaussian process over pairs of components, whose outputs are a form's coefficients."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.mixtures.modelling.descriptors import Block
from ildb.parameters import Parameters
from ildb.parameters.files import until_changed
from ildb.parameters.folds import N_FOLDS

FULL = N_FOLDS
"""In place of a fold: the fit to everything."""
CONSTANT = 16.0
"""The variance of what all pairs share, in that of one pair."""

_PAIRS_AT_ONCE = 2000

Fitted = Mapping[str, Any]


class Kernel(NamedTuple):
    """The product over the blocks of 1 - w + w k, so each acts alone and with the others."""

    scales: Sequence[Floats]
    weights: Floats
    amplitude: float


def file_name(form: str) -> str:
    return f"mixture_{form}.npz"


def fitted(parameters: Parameters, form: str) -> Fitted | None:
    path = parameters.path(file_name(form))
    return _read(path) if path.exists() else None


@until_changed
def _read(path: Path) -> Fitted:
    with np.load(path, allow_pickle=False) as file:
        return dict(file)


def distances(some: Floats, others: Floats, scales: Floats) -> Floats:
    a, b = some * scales, others * scales
    return np.asarray(np.sqrt(((a**2).sum(1)[:, None] + (b**2).sum(1) - 2 * a @ b.T).clip(1e-12)))


def factors(kernel: Kernel, some: Sequence[Block], others: Sequence[Block]) -> list[Floats]:
    """For each block: a row for each distinct part of `some`, and a column for each other pair."""
    found = []
    for a, b, scales, weight in zip(some, others, kernel.scales, kernel.weights, strict=True):
        r = distances(a.table, b.table, scales)
        found.append((1 - weight + weight * (1 + r) * np.exp(-r))[:, b.rows])
    return found


def likeness(parts: Sequence[Floats], some: Sequence[Block], rows: Any = slice(None)) -> Floats:
    a, b, c = (part[block.rows[rows]] for part, block in zip(parts, some, strict=True))
    return np.asarray(a * b * c)


def stored_kernel(fit: Fitted) -> Kernel:
    return Kernel([fit[f"scales_{n}"] for n in range(3)], fit["mixing"], float(fit["amplitude"]))


def estimate(fit: Fitted, asked: Sequence[Block], folds: Indices) -> tuple[Floats, Floats]:
    """Each pair's coefficients, and how unlike the nearest fitted pair it is, from 0 to 1."""
    kernel = stored_kernel(fit)
    parts = factors(kernel, asked, [Block(fit[f"table_{n}"], fit[f"rows_{n}"]) for n in range(3)])
    mean, novelty = np.empty((len(folds), fit["weights"].shape[2])), np.empty(len(folds))
    for fold in np.unique(folds):
        own, is_seen = np.flatnonzero(folds == fold), (fit["folds"] != fold).all(axis=1)
        for start in range(0, len(own), _PAIRS_AT_ONCE):
            rows = own[start : start + _PAIRS_AT_ONCE]
            alike = likeness(parts, asked, rows)
            mean[rows] = (CONSTANT + kernel.amplitude * alike) @ fit["weights"][fold]
            novelty[rows] = 1 - alike[:, is_seen].max(axis=1, initial=0)
    return mean, novelty
