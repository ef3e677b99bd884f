"""Every rule. A new one is a file in this folder and a line here."""

import pandas as pd

from ildb.quality.context import RuleContext
from ildb.quality.rules import (
    below_melting,
    celsius,
    conflict,
    glass_as_melting,
    heat_capacity_volume,
    high_water,
    homologous_break,
    low_melting,
    melting_peak,
    odd_slope,
    off_consensus,
    rough_series,
    solute_pattern,
    solvation_slope,
    stray_point,
    swapped_column,
    understated_uncertainty,
    unit_slip,
    unusual_level,
    wrong_trend,
)
from ildb.quality.rules.base import AutomaticRule
from ildb.quality.rules.curated import CURATION_RULES

# In order: a row gets the first error that explains it. Each round meets a consensus without the
# errors of the rounds before, so a gross outlier cannot hide a lesser one.
ROUNDS: tuple[tuple[AutomaticRule[RuleContext], ...], ...] = (
    (
        high_water.RULE,
        melting_peak.RULE,
        swapped_column.RULE,
        celsius.RULE,
        unit_slip.RULE,
        stray_point.RULE,
        wrong_trend.RULE,
        solvation_slope.RULE,
        glass_as_melting.RULE,
        low_melting.RULE,
        heat_capacity_volume.OUTDONE,
    ),
    (off_consensus.RULE,),
    (off_consensus.RULE, conflict.GROSS, below_melting.FAR),
    (
        conflict.RULE,
        off_consensus.SLIGHT,
        odd_slope.RULE,
        understated_uncertainty.RULE,
        below_melting.RULE,
        unusual_level.RULE,
        rough_series.RULE,
        stray_point.SLIGHT,
    ),
)

# These are given each liquid's recommended values at 298.15 K, and may only warn.
ACROSS_LIQUIDS: tuple[AutomaticRule[pd.DataFrame], ...] = (
    homologous_break.RULE,
    heat_capacity_volume.RULE,
    solute_pattern.RULE,
)


def rule_table() -> pd.DataFrame:
    """The rows of the `rules` table, but for the physical ranges."""
    rules = [*(rule for some in ROUNDS for rule in some), *ACROSS_LIQUIDS, *CURATION_RULES.values()]
    rows = dict.fromkeys((rule.id, rule.severity, rule.description) for rule in rules)
    return pd.DataFrame(list(rows), columns=["rule", "severity", "description"], dtype="str")
