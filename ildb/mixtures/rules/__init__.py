"""Every rule for mixtures. A new one is a file in this folder and a line here."""

from ildb.mixtures.context import MixtureContext
from ildb.mixtures.rules import (
    above_saturation,
    carbon_dioxide,
    end_point,
    ideal_mixing,
    other_papers,
    stray_point,
    wrong_trend,
)
from ildb.quality.rules.base import AutomaticRule

# In order: each meets only what those before have not found wrong.
RULES: tuple[AutomaticRule[MixtureContext], ...] = (
    stray_point.RULE,
    wrong_trend.RULE,
    above_saturation.RULE,
    end_point.RULE,
    ideal_mixing.RULE,
    carbon_dioxide.RULE,
    carbon_dioxide.BOUND_CHEMICALLY,
    other_papers.RULE,
)
