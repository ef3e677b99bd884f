"""Models that do worse in a candidate than in the last release, on the rows of both.

The releases are attached as `new` and `last`, and `regressions.Comparison` has matched their rows.
"""

from collections.abc import Iterator
from typing import Any

from ildb.chemistry.mixture_properties import CALCULATED
from ildb.home.database import Connection, has_table, records
from ildb.installed import PLUGIN_VARIANT
from ildb.pipeline.scores import SCALES, natural_error

_ERROR_GROWTH = 1.5
_FEWEST_SCORED = 20

# A liquid's comparisons change by design when the steward rejects some of its rows.
_SCORES = f"""
WITH by_liquid AS (
    SELECT model, variant, property, liquid_id, count(*) AS n_before,
        count(now.calculated) AS n_after,
        avg({natural_error("old.calculated", "old_value")}) FILTER (now.calculated IS NOT NULL)
            AS before,
        avg({natural_error("now.calculated", "new_value")}) AS after
    FROM common JOIN {SCALES} USING (property)
    JOIN (FROM last.predictions WHERE in_domain AND variant <> '{PLUGIN_VARIANT}') old
        ON old.measurement_id = old_id
    LEFT JOIN (
        SELECT measurement_id AS new_id, model, variant, calculated FROM new.predictions
    ) now USING (new_id, model, variant)
    WHERE is_scored
        AND liquid_id NOT IN (SELECT liquid_id FROM common WHERE was_accepted AND is_struck)
    GROUP BY ALL
)
SELECT model, variant, property, sum(n_before) AS n_before, sum(n_after) AS n_after,
    count(after) AS n_scored, median(before) AS before, median(after) AS after, error_unit
FROM by_liquid JOIN {SCALES} USING (property)
GROUP BY ALL HAVING count(*) >= $fewest ORDER BY model, variant, property"""

# A row whose value, state or status has changed is left out, and so is a system that is curated.
_MIXTURE_SCORES = """
WITH same AS (
    SELECT measurement_id, system_id FROM new.mixture_measurements
    SEMI JOIN last.mixture_measurements USING (measurement_id, point_id, value, status)
    WHERE status = 'accepted' AND system_id NOT IN (
        SELECT system_id FROM new.mixture_measurements
        SEMI JOIN new.curation_matches USING (measurement_id))
), by_system AS (
    SELECT model, property, system_id, count(*) AS n_before, count(now.calculated) AS n_after,
        list_contains($absolute, property) AS is_absolute,
        avg(abs(if(is_absolute, old.calculated - value, try(ln(old.calculated / value)))))
            FILTER (now.calculated IS NOT NULL) AS before,
        avg(abs(if(is_absolute, now.calculated - value, try(ln(now.calculated / value))))) AS after
    FROM same JOIN (FROM last.mixture_predictions WHERE in_domain) old USING (measurement_id)
    LEFT JOIN (SELECT measurement_id, model, calculated FROM new.mixture_predictions) now
        USING (measurement_id, model)
    GROUP BY model, property, system_id
)
SELECT model, property, sum(n_before) AS n_before, sum(n_after) AS n_after,
    count(after) AS n_scored, median(before) AS before, median(after) AS after
FROM by_system GROUP BY ALL HAVING count(*) >= $fewest ORDER BY model, property"""


def of_liquids(connection: Connection, *, has_retired: bool) -> Iterator[str]:
    # Releases without this table scored `learned` on easier folds, by liquid.
    has_same_folds = has_table(connection, "combined_curves", "last")
    for row in records(connection, _SCORES, {"fewest": _FEWEST_SCORED}):
        label = f"{row['model']} ({row['variant']}) on {row['property']}"
        if fall := _fall(row, has_retired):
            yield f"{label} {fall}"
        elif (has_same_folds or row["model"] != "learned") and (
            growth := _growth(row, row["error_unit"])
        ):
            yield f"{label}: the median liquid's {growth}"


def of_mixtures(connection: Connection, *, has_retired: bool) -> Iterator[str]:
    if not has_table(connection, "mixture_predictions", "last"):
        return
    units = {name: x.unit for name, x in CALCULATED.items() if x.error_scale == "absolute"}
    given = {"fewest": _FEWEST_SCORED, "absolute": list(units)}
    for row in records(connection, _MIXTURE_SCORES, given):
        label = f"{row['model']} on the {row['property']} of mixtures"
        if fall := _fall(row, has_retired):
            yield f"{label} {fall}"
        elif growth := _growth(row, units.get(row["property"], "in ln")):
            yield f"{label}: the median system's {growth}"


def _fall(row: dict[str, Any], has_retired: bool) -> str | None:
    # Some models take their inputs from other papers, which a retired source may have held.
    if has_retired or row["n_after"] >= row["n_before"] / 2:
        return None
    return f"fell from {row['n_before']:,} comparisons to {row['n_after']:,}"


def _growth(row: dict[str, Any], unit: str) -> str | None:
    before, after = row["before"], row["after"]
    if row["n_scored"] < _FEWEST_SCORED or not (after or 0) > _ERROR_GROWTH * before:
        return None
    return f"error grew from {before:.3g} to {after:.3g} {unit}, on the rows of both releases"
