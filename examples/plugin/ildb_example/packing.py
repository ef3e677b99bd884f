"""Density from the volume of the atoms and bonds, and one packing fraction for every salt."""

import numpy as np
import pandas as pd
from rdkit import Chem
from rdkit.Chem.Descriptors import MolWt

from ildb.plugins import Plugin

# McGowan's volumes, in cm3/mol.
ATOMS = {
    **{"H": 8.71, "B": 18.32, "C": 16.35, "N": 14.39, "O": 12.43, "F": 10.48},
    **{"P": 24.87, "S": 22.91, "Cl": 20.95, "Br": 26.21, "I": 34.53},
}
BOND = 6.56
# Round numbers that suit the common liquids.
ROOM = 1.17
EXPANSION_PER_K = 6e-4


def density_at_298(smiles: str) -> float:
    if (drawn := Chem.MolFromSmiles(smiles)) is None:
        return np.nan
    salt = Chem.AddHs(drawn)
    atoms = sum(ATOMS.get(atom.GetSymbol(), np.nan) for atom in salt.GetAtoms())
    return 1e3 * MolWt(salt) / (ROOM * (atoms - BOND * salt.GetNumBonds()))


def calculate(states: pd.DataFrame) -> pd.DataFrame:
    known = {smiles: density_at_298(smiles) for smiles in states["smiles"].unique()}
    warmer = states["temperature_k"] - 298.15
    density = states["smiles"].map(known) * np.exp(-EXPANSION_PER_K * warmer)
    is_compressed = states["pressure_mpa"] > 1
    note = pd.Series(index=states.index, dtype="str").mask(is_compressed, "pressure is left out")
    return pd.DataFrame(
        {
            "calculated": density,
            "in_domain": ~is_compressed,
            "note": note.mask(density.isna(), "it has no volume for this structure"),
        }
    )


MODEL = Plugin(
    ["density"],
    calculate,
    description="One packing fraction for every salt",
    equation="rho = M / (1.17 V) exp(-0.0006 (T - 298.15)), with McGowan's volume V",
    domain="Ambient pressure; salts of H, B, C, N, O, P, S and the halogens",
    reference="The example that comes with ildb",
)
