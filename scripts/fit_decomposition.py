"""The trees for the decomposition temperature. ship_parameters.py fits them with `ship`.

The table has `liquid` (SMILES) and `value` (°C). docs/models/decomposition.md names its source.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from ildb.chemistry.liquids import liquid_from_structure
from ildb.parameters import SHIPPED
from ildb.parameters.folds import fold_of
from ildb.prediction.decomposition.descriptors import describe_salts
from ildb.prediction.decomposition.forest import LEAF, Forest
from ildb.prediction.decomposition.onsets import FILE

# Where all trees agree, laboratories still differ with their heating rate, gas and pan.
LEAST_SPREAD_K = 15.0


def grow(table, kelvin, n_trees=80):
    from sklearn.ensemble import ExtraTreesRegressor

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


def held_out(table, kelvin, groups):
    """Each salt's fold, error, and the scale of its interval, with these groups held out."""
    folds = np.array([fold_of(group) for group in groups])
    value, spread = np.empty((2, len(kelvin)))
    for fold in set(folds):
        out = folds == fold
        value[out], spread[out] = grow(table[~out], kelvin[~out]).evaluate(table[out])
    return folds, np.abs(value - kelvin), spread + LEAST_SPREAD_K


def read_onsets(path: Path):
    """The salts, and the mean of each one's values in K."""
    rows = pd.read_csv(path)
    salts = [liquid_from_structure(smiles) for smiles in rows["liquid"]]
    by_id = {item.liquid_id: item for item in salts}
    means = rows["value"].groupby([item.liquid_id for item in salts]).mean() + 273.15
    return [by_id[key] for key in means.index], means.to_numpy()


def ship(path: Path) -> str:
    liquids, kelvin = read_onsets(path)
    table = describe_salts(liquids)
    _, error, scale = held_out(table, kelvin, [item.cation.ion_id for item in liquids])
    np.savez_compressed(
        SHIPPED / FILE,
        **grow(table, kelvin)._asdict(),
        n_features=table.shape[1],
        width=np.quantile(error / scale, 0.95),
        least_spread=LEAST_SPREAD_K,
        liquid_ids=[item.liquid_id for item in liquids],
        elements=sorted({name for item in liquids for name in item.atoms}),
    )
    return f"decomposition: {len(liquids):,} salts"
