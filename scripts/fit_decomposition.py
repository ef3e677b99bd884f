"""Fit the trees for the decomposition temperature, score them, and write the file that ships.

python scripts/fit_decomposition.py decomposition.csv

The table has `liquid` (SMILES) and `value` (°C). docs/models/decomposition.md names its source.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesRegressor

from ildb.chemistry.liquids import liquid_from_structure
from ildb.parameters import SHIPPED
from ildb.parameters.folds import fold_of
from ildb.prediction.decomposition.descriptors import describe_salts
from ildb.prediction.decomposition.forest import LEAF, Forest
from ildb.prediction.decomposition.onsets import FILE

# Where all trees agree, laboratories still differ with their heating rate, gas and pan.
LEAST_SPREAD_K = 15.0


def grow(table, kelvin, n_trees=80):
    model = ExtraTreesRegressor(n_trees, max_features=0.3, min_samples_split=3, random_state=0)
    trees = [item.tree_ for item in model.fit(table, kelvin).estimators_]
    parts = []
    for tree in trees:
        is_leaf, place = tree.children_left < 0, np.arange(tree.node_count)
        assert (tree.children_left == place + 1)[~is_leaf].all()
        parts.append(
            (
                np.where(is_leaf, LEAF, tree.feature),
                np.where(is_leaf, tree.value.ravel().round(), tree.threshold),
                np.where(is_leaf, 0, tree.children_right - place),
            )
        )
    feature, number, to_right = map(np.concatenate, zip(*parts, strict=True))
    roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
    return Forest(
        roots.astype("i4"), feature.astype("i2"), number.astype("f4"), to_right.astype("u2")
    )


def score(name, table, kelvin, groups):
    """Prints the errors with these groups held out, and returns the width of a 95 % interval."""
    folds = np.array([fold_of(group) for group in groups])
    value, spread, width = np.empty((3, len(kelvin)))
    for fold in set(folds):
        out = folds == fold
        value[out], spread[out] = grow(table[~out], kelvin[~out]).evaluate(table[out])
    error = np.abs(value - kelvin)
    ratio = error / (spread + LEAST_SPREAD_K)
    for fold in set(folds):
        width[folds == fold] = np.quantile(ratio[folds != fold], 0.95)
    by_fold = pd.Series(error).groupby(folds).median()
    by_spread = pd.Series(ratio <= width).groupby(pd.qcut(spread, 3, labels=False)).mean()
    print(
        f"{name} held out: median {np.median(error):.1f} K "
        f"({by_fold.min():.0f} to {by_fold.max():.0f} by fold), mean {error.mean():.1f} K; "
        f"intervals from the other folds hold {np.mean(ratio <= width):.1%} "
        f"({', '.join(f'{share:.0%}' for share in by_spread)} from narrow to wide), "
        f"median half-width {np.median(width * (spread + LEAST_SPREAD_K)):.0f} K"
    )
    return np.quantile(ratio, 0.95)


def main(path: Path) -> None:
    rows = pd.read_csv(path)
    salts = {item.liquid_id: item for item in map(liquid_from_structure, rows["liquid"])}
    ids = [liquid_from_structure(smiles).liquid_id for smiles in rows["liquid"]]
    means = rows["value"].groupby(ids).mean() + 273.15
    liquids, kelvin = [salts[key] for key in means.index], means.to_numpy()
    table = describe_salts(liquids)
    guess = np.median(np.abs(kelvin - np.median(kelvin)))
    print(f"{len(rows):,} values of {len(liquids):,} salts; their median is off by {guess:.0f} K")
    width = score("Cations", table, kelvin, [item.cation.ion_id for item in liquids])
    score("Anions", table, kelvin, [item.anion.ion_id for item in liquids])
    np.savez_compressed(
        SHIPPED / FILE,
        **grow(table, kelvin)._asdict(),
        n_features=table.shape[1],
        width=width,
        least_spread=LEAST_SPREAD_K,
        liquid_ids=means.index.to_numpy(str),
        elements=sorted({name for item in liquids for name in item.atoms}),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
