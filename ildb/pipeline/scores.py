"""Scoring the models on a release that is being built."""

from ildb.chemistry.properties import AMBIENT_RANGE_MPA, PROPERTIES
from ildb.home.database import Connection, sql_text

_SCALES = ", ".join(
    f"({sql_text(item.name)}, {sql_text(item.error_scale)}, {sql_text(item.unit)})"
    for item in PROPERTIES.values()
)

_ERRORS = f"""
CREATE TEMP TABLE errors AS
SELECT hash(measurement_id) AS record, hash(liquid_id) AS liquid,
    model, variant, property, basis, subsets, deviation_pct, in_domain,
    status = 'accepted' AS accepted,
    coalesce(pressure_mpa BETWEEN {AMBIENT_RANGE_MPA[0]} AND {AMBIENT_RANGE_MPA[1]}, true)
        AS ambient,
    CASE WHEN scale <> 'log' THEN abs(calculated - value)
        WHEN calculated > 0 AND value > 0 THEN abs(ln(calculated / value)) END AS error,
    CASE WHEN scale = 'relative' THEN abs(deviation_pct) ELSE error END AS natural_error,
    (value BETWEEN lower AND upper)::INTEGER AS covered
FROM comparisons JOIN (VALUES {_SCALES}) scales(property, scale, si_unit) USING (property)
WHERE abs(deviation_pct) < 1e100 AND abs(calculated - value) < 1e100
"""


def _rounded(expression: str) -> str:
    # Parallel sums differ in their last bits from run to run.
    return f"printf('%.6g', ({expression})::DOUBLE)::DOUBLE"


_SCORES = f"""
INSERT INTO model_scores
WITH members AS (
    SELECT *, 'default' AS subset FROM errors WHERE accepted AND in_domain
    UNION ALL SELECT *, 'accepted' FROM errors WHERE accepted
    UNION ALL SELECT *, 'all' FROM errors
    UNION ALL SELECT *, 'ambient' FROM errors WHERE accepted AND ambient
    UNION ALL SELECT *, unnest(string_split(trim(subsets), ' ')) FROM errors
        WHERE accepted AND trim(subsets) <> ''
    UNION ALL SELECT learned.*, 'records_of:' || other.model || '/' || other.variant
        FROM errors learned JOIN errors other USING (record)
        WHERE learned.model = 'learned' AND other.model <> 'learned'
            AND other.accepted AND other.in_domain
), by_liquid AS (
    SELECT model, variant, property, basis, subset, liquid, count(*) AS n,
        sum(abs(deviation_pct)) AS absolute, sum(deviation_pct) AS signed,
        sum(deviation_pct ^ 2) AS squared, max(abs(deviation_pct)) AS largest,
        count(error) AS n_errors, sum(error) AS errors, sum(error ^ 2) AS squared_errors,
        avg(natural_error) AS liquid_error, sum(covered) AS inside, count(covered) AS n_intervals
    FROM members GROUP BY ALL
)
SELECT model, variant, property, basis, subset, sum(n), count(*),
    {_rounded("sum(absolute) / sum(n)")}, {_rounded("sum(signed) / sum(n)")},
    {_rounded("sqrt(sum(squared) / sum(n))")}, {_rounded("max(largest)")},
    {_rounded("sum(errors) / sum(n_errors)")},
    {_rounded("sqrt(sum(squared_errors) / sum(n_errors))")},
    CASE scale WHEN 'log' THEN 'ln' ELSE si_unit END,
    {_rounded("avg(liquid_error)")}, {_rounded("median(liquid_error)")},
    CASE scale WHEN 'log' THEN 'ln' WHEN 'relative' THEN '%' ELSE si_unit END,
    {_rounded("100 * sum(inside) / sum(n_intervals)")}
FROM by_liquid JOIN (VALUES {_SCALES}) scales(property, scale, si_unit) USING (property)
GROUP BY model, variant, property, basis, subset, scale, si_unit
ORDER BY model, variant, property, basis, subset
"""


def write_scores(connection: Connection) -> None:
    connection.execute(f"{_ERRORS}; {_SCORES}; DROP TABLE errors")
