"""Export a training set, train a scikit-learn model fold by fold, and score it.

Usage: python examples/train_and_score.py HOME FOLDER PROPERTY
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from rdkit import Chem
from rdkit.Chem import Descriptors
from sklearn.ensemble import HistGradientBoostingRegressor

home, folder, wanted = sys.argv[1], Path(sys.argv[2]), sys.argv[3]
DESCRIPTORS = ("MolWt", "MolLogP", "TPSA", "NumRotatableBonds", "NumHDonors", "NumHAcceptors")


def ildb(*arguments):
    subprocess.run([sys.executable, "-m", "ildb", *arguments, "--home", home], check=True)


def describe(column):
    ions = {smiles: Chem.MolFromSmiles(smiles) for smiles in column.unique()}
    known = {
        s: [getattr(Descriptors, name)(ion) for name in DESCRIPTORS] for s, ion in ions.items()
    }
    return np.array([known[smiles] for smiles in column])


ildb("export", "training", folder, "--property", wanted, "--only", "pure")
rows = pd.read_parquet(folder / "training.parquet")
state = np.column_stack([1000 / rows["temperature_k"], rows["pressure_mpa"]])
x = np.hstack([describe(rows["cation_smiles"]), describe(rows["anion_smiles"]), state])
y = np.log(rows["value"])

for fold in rows["fold_paper"].unique():
    held = rows["fold_paper"] == fold
    model = HistGradientBoostingRegressor(early_stopping=False)
    model.fit(x[~held], y[~held], sample_weight=rows.loc[~held, "weight"])
    rows.loc[held, "calculated"] = np.exp(model.predict(x[held]))

rows[["measurement_id", "calculated"]].to_csv(folder / "predictions.csv", index=False)
ildb("score", folder / "predictions.csv", "--folds", "fold_paper", "--plot", folder / "parity.png")
