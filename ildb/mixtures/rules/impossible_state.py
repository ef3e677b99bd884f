"""A state that cannot exist, and the rest of a series that is largely out of range."""

from ildb.mixtures.context import MixtureContext
from ildb.quality.rules.base import AutomaticRule, Remarks

_LEAST_PRESSURE_MPA = 1e-5
_LEAST_WRONG, _LEAST_WRONG_SHARE = 3, 0.25


def _find(context: MixtureContext) -> Remarks:
    rows = context.rows
    is_volatile = (rows["x1"] < 0.99) & rows["has_molecule"] & (rows["kind"] == "single_phase")
    is_vacuum = (
        is_volatile & ~rows["has_gas"] & rows["pressure"].between(1e-300, _LEAST_PRESSURE_MPA)
    )
    for row, pressure in rows["pressure"][is_vacuum].items():
        yield row, f"a liquid that holds a solvent, under {pressure:.3g} MPa: a wrong unit?"
    for row in rows.index[rows["partial_pressure"] > 1.02 * rows["total_pressure"]]:
        yield row, "the partial pressure is above the total"


def _find_remainders(context: MixtureContext) -> Remarks:
    by_series = context.rows.groupby("series")["is_out_of_range"]
    n_wrong, size = by_series.transform("sum"), by_series.transform("size")
    is_tainted = (n_wrong >= _LEAST_WRONG) & (n_wrong >= _LEAST_WRONG_SHARE * size)
    for _, rows in context.rows[is_tainted].groupby("series"):
        count = rows["is_out_of_range"].sum()
        yield rows.index.to_numpy(), f"{count} of its series' {len(rows)} values are impossible"


RULE = AutomaticRule(
    "mixture.impossible_state",
    "error",
    "A partial pressure is above the total, or a liquid with a solvent in it is under 10 Pa.",
    _find,
)
REMAINDER = AutomaticRule(
    "mixture.series_out_of_range",
    "error",
    "A quarter of a series, and three values or more, are outside the physical ranges.",
    _find_remainders,
)
