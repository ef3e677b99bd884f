"""Scoring the models: sums for each liquid, which its partition keeps, and scores from those."""

import pandas as pd
import pyarrow as pa

from ildb.chemistry.properties import AMBIENT_RANGE_MPA, PROPERTIES
from ildb.home.database import attached
from ildb.pipeline.artifacts import as_arrow

SCORED_COLUMNS = ["measurement_id", "liquid_id", "property", "pressure_mpa", "value", "status"]
SCORED_PREDICTIONS = [
    *("measurement_id", "model", "variant", "calculated", "lower", "upper"),
    *("basis", "in_domain", "subsets"),
]

_LIQUID_UNITS = {"log": "ln", "relative": "%"}
_SCALE_ROWS = ", ".join(
    f"('{x.name}', '{x.error_scale}', '{x.unit}', '{_LIQUID_UNITS.get(x.error_scale, x.unit)}')"
    for x in PROPERTIES.values()
)
SCALES = f"(VALUES {_SCALE_ROWS}) scales(property, scale, si_unit, error_unit)"
"""To join on `property`. `error_unit` is that of `natural_error`."""


def _error(calculated: str, value: str) -> str:
    return f"""CASE WHEN scale <> 'log' THEN abs({calculated} - {value})
        WHEN {calculated} > 0 AND {value} > 0 THEN abs(ln({calculated} / {value})) END"""


def natural_error(calculated: str, value: str) -> str:
    """SQL for an error as the field states it for the property: in %, in ln, or in its unit."""
    relative = f"abs(100 * ({calculated} - {value}) / nullif({value}, 0))"
    return f"CASE WHEN scale = 'relative' THEN {relative} ELSE {_error(calculated, value)} END"


# A model made of other papers must also be scored on the rows that only those papers condemn.
_OUTVOTED = """
CREATE TEMP TABLE outvoted AS
SELECT measurement_id FROM findings WHERE severity IN ('error', 'critical') GROUP BY ALL
HAVING bool_and(rule IN ('off_consensus', 'gross_conflict', 'low_melting'))"""

_ERRORS = f"""
CREATE TEMP TABLE errors AS
SELECT measurement_id, liquid_id, model, variant, property, basis, subsets, in_domain,
    100 * (calculated - value) / nullif(value, 0) AS deviation_pct,
    status = 'accepted' OR (model IN ('consensus', 'combined') AND status = 'suspect'
        AND measurement_id IN (FROM outvoted)) AS accepted,
    coalesce(pressure_mpa BETWEEN {AMBIENT_RANGE_MPA[0]} AND {AMBIENT_RANGE_MPA[1]}, true)
        AS ambient,
    {_error("calculated", "value")} AS error,
    {natural_error("calculated", "value")} AS natural_error,
    (value BETWEEN lower AND upper)::INTEGER AS covered
FROM predictions JOIN measurements USING (measurement_id) JOIN {SCALES} USING (property)
WHERE abs(deviation_pct) < 1e100 AND abs(calculated - value) < 1e100"""

_SUMS = """
WITH own AS (FROM errors WHERE $with_learned OR model <> 'learned'), members AS (
    SELECT *, 'default' AS subset FROM own WHERE accepted AND in_domain
    UNION ALL SELECT *, 'accepted' FROM own WHERE accepted
    UNION ALL SELECT *, 'all' FROM own
    UNION ALL SELECT *, 'ambient' FROM own WHERE accepted AND ambient
    UNION ALL SELECT *, unnest(string_split(trim(subsets), ' ')) FROM own
        WHERE accepted AND trim(subsets) <> ''
    UNION ALL SELECT learned.*, 'records_of:' || other.model || '/' || other.variant
        FROM errors learned JOIN errors other USING (measurement_id)
        WHERE learned.model = 'learned' AND other.model <> 'learned'
            AND other.accepted AND other.in_domain
)
SELECT model, variant, property, basis, subset, liquid_id, count(*) AS n,
    sum(abs(deviation_pct)) AS absolute, sum(deviation_pct) AS signed,
    sum(deviation_pct ^ 2) AS squared, max(abs(deviation_pct)) AS largest,
    count(error) AS n_errors, sum(error) AS errors, sum(error ^ 2) AS squared_errors,
    avg(natural_error) AS liquid_error, sum(covered)::BIGINT AS inside,
    count(covered) AS n_intervals
FROM members GROUP BY ALL"""


def _rounded(expression: str) -> str:
    # Parallel sums differ in their last bits from run to run.
    return f"printf('%.6g', ({expression})::DOUBLE)::DOUBLE"


SCORES_FROM_SUMS = f"""
SELECT model, variant, property, basis, subset, sum(n) AS n_points, count(*) AS n_liquids,
    {_rounded("sum(absolute) / sum(n)")} AS aard_pct,
    {_rounded("sum(signed) / sum(n)")} AS ard_pct,
    {_rounded("sqrt(sum(squared) / sum(n))")} AS rmsd_pct,
    {_rounded("max(largest)")} AS max_pct,
    {_rounded("sum(errors) / sum(n_errors)")} AS mae,
    {_rounded("sqrt(sum(squared_errors) / sum(n_errors))")} AS rmse,
    CASE scale WHEN 'log' THEN 'ln' ELSE si_unit END AS error_unit,
    {_rounded("avg(liquid_error)")} AS liquid_mean_error,
    {_rounded("median(liquid_error)")} AS liquid_median_error,
    scales.error_unit AS liquid_error_unit,
    {_rounded("100 * sum(inside) / sum(n_intervals)")} AS coverage_pct
FROM score_sums JOIN {SCALES} USING (property)
GROUP BY model, variant, property, basis, subset, scale, si_unit, scales.error_unit"""


def score_sums(
    measurements: pa.Table,
    predictions: pa.Table,
    findings: pa.Table | None = None,
    *,
    with_learned: bool = True,
) -> pa.Table:
    """Without `with_learned`, that model is scored only on the records of the others."""
    with attached() as connection:
        connection.execute("SET threads = 1")
        connection.register("measurements", measurements.select(SCORED_COLUMNS))
        connection.register("predictions", predictions)
        connection.register(
            "findings", as_arrow("findings", pd.DataFrame()) if findings is None else findings
        )
        connection.execute(_OUTVOTED)
        connection.execute(_ERRORS)
        return connection.sql(_SUMS, params={"with_learned": with_learned}).to_arrow_table()
