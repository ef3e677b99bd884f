"""The numbers that the trees split on. Changing any of them calls for a new fit."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rdkit import Chem
from rdkit.Chem import rdMolDescriptors
from rdkit.Chem.EState import EState, EState_VSA

from ildb.arrays import Floats, floats
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import Liquid
from ildb.prediction.learned import features


def describe_salts(liquids: Sequence[Liquid]) -> Floats:
    """A row for each: its first cation's descriptors, then its last anion's."""
    return np.hstack(
        [
            np.array([_describe(liquid.cation) for liquid in liquids]),
            np.array([_describe(liquid.anion) for liquid in liquids]),
        ]
    )


@lru_cache(maxsize=16384)
def _describe(ion: Ion) -> Floats:
    """Groups and shape, and the surface by charge and polarity, which tell how basic an ion is."""
    amounts, shape, *_ = features.describe(ion.smiles)
    mol = Chem.Mol(ion.mol)
    states = EState.EStateIndices(mol)
    electronic = [
        *rdMolDescriptors.PEOE_VSA_(mol),
        *rdMolDescriptors.SlogP_VSA_(mol),
        *rdMolDescriptors.SMR_VSA_(mol),
        *EState_VSA.EState_VSA_(mol),
        *EState_VSA.VSA_EState_(mol),
        states.min(),
        states.max(),
        rdMolDescriptors.CalcCrippenDescriptors(mol)[0],
        rdMolDescriptors.CalcHallKierAlpha(mol),
        rdMolDescriptors.CalcFractionCSP3(mol),
    ]
    profile = features.profile(amounts[None], shape[None])[0]
    # Rounded, so that a split does not depend on the platform's last digits.
    return floats(np.nan_to_num(np.concatenate([profile, electronic])).round(4))
