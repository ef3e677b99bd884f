"""Fitting the group contributions of the descriptor estimator to a table of descriptors."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from ildb.arrays import Floats
from ildb.chemistry.solute_groups import DescriptorError, count_groups
from ildb.models.descriptors import FITTED, Descriptors, neutral_molecule, sum_contributions
from ildb.models.sprunger import ion_pair_equations
from ildb.parameters.folds import N_FOLDS, fold_of

# The prior size of a contribution by kind of group: coarse groups carry the value and fine ones
# correct it. Chosen by cross-validation on small solutes that ThermoML has in no ionic liquid.
_PRIOR = {
    **{"constant": 10.0, "volume": 10.0, "element": 3.0, "centre": 2.0},
    **{"bond": 0.6, "surroundings": 0.5, "near": 0.4},
}
_ALWAYS_KEPT = ("constant", "volume", "element", "centre", "atom")
_FEWEST_SOLUTES = 4
_REWEIGHTINGS = 2


class _Sample(NamedTuple):
    solute_id: str
    counts: Mapping[str, float]
    size: int
    values: Sequence[float]


def fit_contributions(table: pd.DataFrame) -> dict[str, list[float]]:
    """Each group's contribution to E, S, A, B and L, by robust ridge regression.

    `table` has `solute_id`, `smiles` and those five columns.
    """
    return _fit(_samples(table))


def cross_validate(table: pd.DataFrame) -> pd.DataFrame:
    """Each solute's descriptors from a fit without it or its stereoisomers, by `solute_id`."""
    samples = _samples(table)
    estimates: dict[str, Descriptors] = {}
    for fold in range(N_FOLDS):
        contributions = _fit([item for item in samples if fold_of(item.solute_id[:14]) != fold])
        for item in samples:
            if fold_of(item.solute_id[:14]) == fold:
                estimates[item.solute_id] = sum_contributions(item.counts, contributions)
    return pd.DataFrame(estimates.values(), index=list(estimates)).sort_index()


def write_estimator(contributions: Mapping[str, list[float]], credit: str, path: Path) -> None:
    lines = ",\n".join(f"{json.dumps(name)}: {row}" for name, row in contributions.items())
    head = f'"fitted_to": {json.dumps(credit)},\n"descriptors": {json.dumps(FITTED)}'
    path.write_text(f'{{{head},\n"contributions": {{\n{lines}\n}}}}\n', encoding="utf-8")


def _samples(table: pd.DataFrame) -> list[_Sample]:
    samples = []
    for row in table.sort_values("solute_id").to_dict("records"):
        try:
            mol = neutral_molecule(row["smiles"])
            counts = count_groups(mol)
        except DescriptorError:
            continue
        values = [row[name] for name in FITTED]
        samples.append(_Sample(row["solute_id"], counts, mol.GetNumAtoms(), values))
    return samples


def _fit(samples: Sequence[_Sample]) -> dict[str, list[float]]:
    seen = Counter(name for item in samples for name in item.counts)
    names = [
        name
        for name in sorted(seen)
        if seen[name] >= _FEWEST_SOLUTES or name.split()[0] in _ALWAYS_KEPT
    ]
    column = {name: index for index, name in enumerate(names)}
    prior = np.array([_PRIOR.get(name.split()[0], 1.0) for name in names])
    cells = [
        (row, column[name], count * prior[column[name]])
        for row, item in enumerate(samples)
        for name, count in item.counts.items()
        if name in column
    ]
    rows, columns, counts = zip(*cells, strict=True)
    design = sparse.csr_array((counts, (rows, columns)))
    target = np.array([item.values for item in samples])
    # Large molecules' descriptors are less certain, and are not what chromatographs measure.
    by_size = (6 / np.maximum([item.size for item in samples], 4)) ** 3
    slopes = np.array([equation[1:] for equation in ion_pair_equations("L").values()])
    solution = _ridge(design, target, by_size)
    for _ in range(_REWEIGHTINGS):
        # Huber's weights, with a solute's misfit measured by what it does to the enthalpy.
        misfit = np.sqrt((((design @ solution - target) @ slopes.T) ** 2).mean(axis=1) * by_size)
        typical = max(float(np.median(misfit)), 1e-9)
        solution = _ridge(design, target, by_size * typical / np.maximum(misfit, typical))
    return dict(zip(names, ((solution * prior[:, None]).round(4) + 0.0).tolist(), strict=True))


def _ridge(design: sparse.csr_array, target: Floats, weights: Floats) -> Floats:
    normal = (design.T @ sparse.diags_array(weights) @ design).toarray()
    normal[np.diag_indices_from(normal)] += 1.0
    factor = linalg.cho_factor(normal, overwrite_a=True)
    return np.asarray(linalg.cho_solve(factor, design.T @ (weights[:, None] * target)))
