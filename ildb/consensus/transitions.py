"""What a liquid's recommended values say of how it solidifies."""

import pandas as pd

HIGHEST_LIQUID_GLASS_K = 230.0
"""A glass transition above this points to a melting point above room temperature."""
ROOM_K = 303.5


def measured_transitions(liquid_ids: pd.Series, recommended: pd.DataFrame) -> pd.DataFrame:
    """Indexed like the ids. `is_measured` is of the melting point.

    A glass former has a measured glass transition and no sign of a crystal, and either vitrifies
    low or was measured as a liquid at room temperature. `other_melting_k` is that of a second,
    metastable crystal. `coldest_liquid_k` is the lowest temperature of any data on the liquid.
    """
    name, phase = recommended["property"], recommended["phase"]

    def lowest(rows: pd.Series, column: str = "value") -> pd.Series:
        return liquid_ids.map(recommended[rows].groupby("liquid_id")[column].min()).astype(float)

    is_melting = name == "melting_temperature"
    glass = lowest((name == "glass_temperature") & (phase == "transition"))
    crystallises = lowest(is_melting | (name == "fusion_enthalpy") | (phase == "crystal")).notna()
    coldest = lowest(phase == "liquid", "t_min_k")
    stays_liquid = (glass <= HIGHEST_LIQUID_GLASS_K) | (coldest <= ROOM_K)
    return pd.DataFrame(
        {
            "is_measured": lowest(is_melting & (phase == "transition")).notna(),
            "glass_k": glass,
            "is_glass_former": glass.notna() & ~crystallises & stays_liquid,
            "other_melting_k": lowest(is_melting & (phase == "other")),
            "coldest_liquid_k": coldest,
        }
    )
