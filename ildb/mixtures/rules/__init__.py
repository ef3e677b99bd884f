"""Every rule for mixtures. A new one is a file in this folder and a line here."""

from ildb.mixtures.context import MixtureContext
from ildb.mixtures.rules import (
    above_saturation,
    conductivity,
    end_point,
    far_below_melting,
    gas_uptake,
    heat_capacity,
    ideal_mixing,
    impossible_state,
    low_volatility,
    other_papers,
    selectivity,
    solubility_level,
    stray_point,
    wrong_trend,
)
from ildb.quality.rules.base import AutomaticRule

# In order: each meets only what those before have not found wrong.
RULES: tuple[AutomaticRule[MixtureContext], ...] = (
    impossible_state.RULE,
    impossible_state.REMAINDER,
    conductivity.RULE,
    heat_capacity.RULE,
    stray_point.RULE,
    wrong_trend.RULE,
    above_saturation.RULE,
    low_volatility.RULE,
    end_point.RULE,
    ideal_mixing.RULE,
    far_below_melting.RULE,
    selectivity.RULE,
    solubility_level.RULE,
    gas_uptake.RULE,
    gas_uptake.PERMANENT_GAS,
    gas_uptake.BOUND_CHEMICALLY,
    other_papers.RULE,
)
