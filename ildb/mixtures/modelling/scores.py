"""How far the calculated values of mixtures are from the measured ones, system by system."""

import pandas as pd

from ildb.chemistry.mixture_properties import CALCULATED
from ildb.mixtures.modelling.comparisons import errors

_KEY = ["model", "property", "n_components", "basis"]


def score(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Of comparisons that have a value. A system counts once, however many points it has."""
    rows = rows.assign(
        error=errors(rows),
        ideal_error=errors(rows, "ideal"),
        is_inside=100.0 * rows["value"].between(rows["lower"], rows["upper"]),
    )
    systems = rows.groupby([*by, "system_id"])[["error", "ideal_error"]].mean().groupby(by)
    table = systems.agg(
        n_systems=("error", "size"),
        system_median_error=("error", "median"),
        system_mean_error=("error", "mean"),
        ideal_median_error=("ideal_error", "median"),
        ideal_mean_error=("ideal_error", "mean"),
    )
    points = rows.groupby(by).agg(n_points=("error", "size"), coverage_pct=("is_inside", "mean"))
    return table.join(points).reset_index()


def score_table(compared: pd.DataFrame) -> pd.DataFrame:
    """`mixture_scores`."""
    kept = [*_KEY, "system_id", "status", "in_domain", "value", "calculated", "lower", "upper"]
    rows = compared.loc[compared["calculated"].notna(), [*kept, "ideal"]]
    accepted = rows[rows["status"] == "accepted"]
    subsets = {"all": rows, "accepted": accepted, "default": accepted[accepted["in_domain"]]}
    table = pd.concat([score(some, _KEY).assign(subset=name) for name, some in subsets.items()])
    units = {k: x.unit if x.error_scale == "absolute" else "ln" for k, x in CALCULATED.items()}
    return table.assign(error_unit=table["property"].map(units))
