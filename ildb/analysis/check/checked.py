"""What a check finds."""

from dataclasses import dataclass, field

import pandas as pd

from ildb.analysis.check.own_fits import OwnFit, PureValue, fit_binary, fit_pure
from ildb.analysis.check.verdicts import DIFFERENCE_COLUMNS
from ildb.chemistry.components import Component

SUBJECT = ["liquid", "property", "solute", "phase"]
STATE = ["temperature_k", "pressure_mpa"]
POINT_COLUMNS = [
    *("series", "member", "position", *SUBJECT, *STATE, "value", "uncertainty", "unit"),
    *("against", "expected", "lower", "upper", "difference_pct", "inside", "in_domain", "n_papers"),
    *("impossible", "finding", "note", "series_verdict", "liquid_id", "solute_id"),
    *("allowed_lower", "allowed_upper", "agrees", "x_il", "system_id"),
]
SERIES_COLUMNS = [
    *("series", *SUBJECT, "n_points", "t_min_k", "t_max_k", "against", "n_papers"),
    *DIFFERENCE_COLUMNS,
    *("n_outside", "n_impossible", "includes_own_data", "unit", "reference", "liquid_id"),
    *("uncertainty", "uncertainty_pct", "uncertainty_is_stated", "allowed", "allowed_pct"),
    *("n_papers_ranked", "n_papers_below", "percentile", "water_wt_pct", "water", "newest_year"),
    "system_id",
]
COMPARISON_COLUMNS = [
    *("series", "member", "position", *STATE, "value", "unit", "kind", "against", "variant"),
    *("expected", "lower", "upper", "difference_pct", "in_domain", "basis", "doi"),
]


@dataclass(frozen=True)
class Material:
    """What fits and figures are made from. Rows that can be compared share a `subject`."""

    own: pd.DataFrame
    others: pd.DataFrame
    """Other papers' first-hand values that are accepted or suspect."""
    components: dict[str, Component] = field(default_factory=dict)
    pure_value: PureValue = lambda *_: float("nan")

    def fit(self, rows: pd.DataFrame) -> OwnFit:
        """Of one series. A ternary gets no equation."""
        first = rows.iloc[0]
        if pd.isna(first.get("system_id")):
            return fit_pure(rows)
        if pd.notna(first["component_3"]) or first["kind"] in ("lle", "sle"):
            return OwnFit()
        pair = [self.components[first[name]] for name in ("component_1", "component_2")]
        return fit_binary(rows[rows["x_il"].notna()], pair, self.pure_value)


@dataclass(frozen=True)
class Checked:
    """Values are in SI, and a difference is the file's value less the expected one."""

    series: pd.DataFrame
    """A verdict on each series, against the consensus or else the best model."""
    points: pd.DataFrame
    """Each value beside what is expected, with the 95 % interval for a new laboratory's result."""
    papers: pd.DataFrame
    """Each series against each paper whose states overlap with it."""
    models: pd.DataFrame
    """Each series against each model."""
    comparisons: pd.DataFrame
    """Each point against the consensus, each paper and each model."""
    literature: pd.DataFrame
    """The other papers' accepted values against the same consensus."""
    recommended: pd.DataFrame
    """The correlations that were used."""
    citations: pd.DataFrame
    problems: pd.DataFrame
    """Values of the file that could not be checked."""
    notes: list[str]
    """How the file was read."""
    remarks: list[str]
    """What was left out, or is missing."""
    material: Material
    last_year: int
    """That in which the loaded literature ends."""
