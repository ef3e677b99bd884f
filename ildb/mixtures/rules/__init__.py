"""Every rule for mixtures. A new one is a file in this folder and a line here."""

from ildb.mixtures.context import MixtureContext
from ildb.mixtures.rules import (
    above_saturation,
    conductivity,
    end_point,
    gas_uptake,
    ideal_mixing,
    impossible_state,
    other_papers,
    stray_point,
    wrong_trend,
)
from ildb.quality.rules.base import AutomaticRule

# In order: each meets only what those before have not found wrong.
RULES: tuple[AutomaticRule[MixtureContext], ...] = (
    impossible_state.RULE,
    impossible_state.REMAINDER,
    conductivity.RULE,
    stray_point.RULE,
    wrong_trend.RULE,
    above_saturation.RULE,
    end_point.RULE,
    ideal_mixing.RULE,
    gas_uptake.RULE,
    gas_uptake.PERMANENT_GAS,
    gas_uptake.BOUND_CHEMICALLY,
    other_papers.RULE,
)
