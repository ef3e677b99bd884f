"""What a refresh tells its user when it ends."""

from pathlib import Path
from typing import Any, NamedTuple

from ildb.home.database import connect_file

EXAMPLE_QUERY = (
    "SELECT liquid, model, temperature_k, value, calculated, deviation_pct "
    "FROM comparisons WHERE property = 'heat_capacity' LIMIT 10"
)

_SECTIONS = {
    "Loaded": """
        SELECT source, count(*) AS measurements, count(DISTINCT liquid_id) AS liquids,
            count(DISTINCT paper_id) AS papers,
            count(*) FILTER (status = 'accepted') AS accepted,
            count(*) FILTER (status = 'suspect') AS suspect,
            count(*) FILTER (status = 'rejected') AS rejected,
            count(*) FILTER (status = 'duplicate') AS duplicate
        FROM measurements WHERE origin <> 'derived' GROUP BY source ORDER BY source""",
    "Out of scope (commonest reasons; the table `ledger` has all)": """
        SELECT split_part(reason, ':', 1) AS reason, sum(n_values)::BIGINT AS "values",
            count(DISTINCT (source, member)) AS files
        FROM ledger WHERE outcome = 'out_of_scope' GROUP BY ALL ORDER BY 2 DESC, 1 LIMIT 6""",
    "Could not be loaded": """
        SELECT source, outcome, sum(n_values)::BIGINT AS "values",
            count(DISTINCT member) AS files
        FROM ledger WHERE outcome IN ('unreadable', 'unresolved') GROUP BY ALL ORDER BY 1, 2""",
    "For example (the table `ledger` has all)": """
        SELECT concat_ws(', ', member, position) AS place, left(reason, 400) AS cause
        FROM ledger WHERE outcome IN ('unreadable', 'unresolved')
        QUALIFY row_number() OVER (
            PARTITION BY source ORDER BY n_values DESC, member, length(position), position
        ) <= CASE WHEN count(*) OVER (PARTITION BY source) <= 5 THEN 5 ELSE 2 END
        ORDER BY source, member, length(position), position LIMIT 12""",
    "Model scores (accepted, in-domain records; the table `model_scores` has all)": """
        SELECT model, variant, property, basis, n_points AS points, n_liquids AS liquids,
            round(aard_pct, 2) AS "mean error %",
            printf('%.3g %s', liquid_median_error, liquid_error_unit) AS "median liquid"
        FROM model_scores JOIN models USING (model, variant) WHERE subset = 'default'
        QUALIFY row_number() OVER (
            PARTITION BY model, CASE WHEN model = 'learned' THEN property END
            ORDER BY basis = 'in_sample', rank, n_points DESC, property, basis) = 1
        ORDER BY model, property""",
}


class Section(NamedTuple):
    title: str
    columns: list[str]
    rows: list[tuple[Any, ...]]


def summarise(database: Path) -> list[Section]:
    sections = []
    with connect_file(database) as connection:
        for title, query in _SECTIONS.items():
            result = connection.execute(query)
            columns = [column[0] for column in result.description]
            if rows := result.fetchall():
                sections.append(Section(title, columns, rows))
    return sections
