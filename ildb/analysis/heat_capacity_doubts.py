"""Heat capacities that do not suit the volume, for screens and for simulators."""

import pandas as pd

from ildb.quality.rules.heat_capacity_volume import LIMIT, PER_VOLUME


def doubts(j_cm3_k: pd.Series) -> pd.Series:
    """A remark on each value that is far from what ionic liquids have; else null.

    Expansion offsets most of the rise with temperature, so the rule for 298 K serves throughout.
    """
    odd = j_cm3_k[(j_cm3_k / PER_VOLUME - 1).abs() > LIMIT]
    text = f"doubtful heat capacity: {{:.2f}} J/(cm3 K), where most have about {PER_VOLUME:.1f}"
    return odd.map(text.format).astype("str").reindex(j_cm3_k.index)
