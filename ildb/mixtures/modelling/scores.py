"""How far the calculated values of mixtures are from the measured ones, system by system."""

import pandas as pd

from ildb.chemistry.mixture_properties import CALCULATED
from ildb.mixtures.modelling.comparisons import errors

_KEY = ["model", "property", "n_components", "basis", "subset"]
_COMPARED = ["system_id", "status", "in_domain", "value", "calculated", "lower", "upper", "ideal"]

# Averages are taken in a fixed order, so that their last digits are the same in every build.
SCORES_FROM_SYSTEMS = f"""
SELECT {", ".join(_KEY)}, error_unit, sum(n_points) AS n_points, count(*) AS n_systems,
    median(error) AS system_median_error, avg(error ORDER BY system_id) AS system_mean_error,
    median(ideal_error) AS ideal_median_error,
    avg(ideal_error ORDER BY system_id) AS ideal_mean_error,
    100 * sum(n_inside) / sum(n_points) AS coverage_pct
FROM system_errors GROUP BY ALL"""
"""`mixture_scores`. A system counts once, however many points it has."""


def by_system(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Of comparisons that have a value."""
    each = rows[[*keys, "system_id"]].assign(
        error=errors(rows),
        ideal_error=errors(rows, "ideal"),
        is_inside=rows["value"].between(rows["lower"], rows["upper"]),
    )
    return each.groupby([*keys, "system_id"], as_index=False).agg(
        error=("error", "mean"),
        ideal_error=("ideal_error", "mean"),
        n_points=("error", "size"),
        n_inside=("is_inside", "sum"),
    )


def system_errors(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[[*_KEY[:-1], *_COMPARED]]
    accepted = rows[rows["status"] == "accepted"]
    subsets = {"all": rows, "accepted": accepted, "default": accepted[accepted["in_domain"]]}
    table = pd.concat([by_system(some.assign(subset=x), _KEY) for x, some in subsets.items()])
    units = {k: x.unit if x.error_scale == "absolute" else "ln" for k, x in CALCULATED.items()}
    return table.assign(error_unit=table["property"].map(units))
