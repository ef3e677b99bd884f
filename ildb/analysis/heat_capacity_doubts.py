"""Heat capacities that do not suit the liquid's volume."""

import pandas as pd

from ildb.analysis.heat_capacities import VOLUMETRIC
from ildb.chemistry.liquids import liquid_from_structure
from ildb.prediction import runner
from ildb.prediction.base import Evidence
from ildb.prediction.combined import COMBINED
from ildb.quality.rules.heat_capacity_volume import LIMIT, PER_VOLUME

DOUBTFUL = "doubtful heat capacity"


def doubts(j_cm3_k: pd.Series) -> pd.Series:
    """A remark on each value that is far from what ionic liquids have; else null.

    Expansion offsets most of the rise with temperature, so the rule for 298 K serves throughout.
    """
    odd = j_cm3_k[(j_cm3_k / PER_VOLUME - 1).abs() > LIMIT]
    text = f"{DOUBTFUL}: {{:.2f}} J/(cm3 K), where most have about {PER_VOLUME:.1f}"
    return odd.map(text.format).astype("str").reindex(j_cm3_k.index)


def doubts_at(states: pd.DataFrame, evidence: Evidence, molar: pd.Series) -> pd.Series:
    """The same for molar heat capacities, which are indexed by their states, perhaps repeatedly."""
    asked = states.loc[molar.index.unique()].assign(property="density")
    density = runner.calculate([COMBINED], asked, evidence)["calculated"]
    g_mol = {x: liquid_from_structure(x).molar_mass for x in asked["smiles"].unique()}
    mol_m3 = 1e3 * density / asked["smiles"].map(g_mol).astype(float)
    j_m3_k = molar.to_numpy() * mol_m3.reindex(molar.index).to_numpy()
    return doubts(pd.Series(j_m3_k * VOLUMETRIC.customary_factor)).set_axis(molar.index)
