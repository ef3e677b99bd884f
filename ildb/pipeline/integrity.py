"""Checks on a finished release, in SQL: every table against its declaration, and the accounts."""

import pandas as pd

from ildb.home.database import Connection, sql_text
from ildb.schemas.catalog import TABLES
from ildb.schemas.declare import Table

# Each selects the rows of its table that are wrong.
_ACCOUNTS = {
    ("accounts.read_equals_ledger", "sources"): """
        FROM sources s WHERE n_values <> (
            SELECT coalesce(sum(n_values), 0) FROM ledger WHERE source = s.source)""",
    ("accounts.loaded_equals_measurements", "sources"): """
        FROM sources s WHERE n_loaded <> (
            SELECT count(*) FROM measurements WHERE source = s.source AND origin <> 'derived')""",
    ("accounts.compared_or_unpredicted", "measurements"): """
        FROM measurements WHERE (measurement_id IN (SELECT measurement_id FROM predictions))
            = (measurement_id IN (SELECT measurement_id FROM unpredicted))""",
    ("accounts.duplicate_points_to_kept_copy", "measurements"): """
        FROM measurements WHERE status = 'duplicate' AND coalesce(duplicate_of, '') NOT IN (
            SELECT measurement_id FROM measurements WHERE status <> 'duplicate')""",
    ("accounts.liquid_is_listed", "measurements"): """
        FROM measurements WHERE liquid_id NOT IN (SELECT liquid_id FROM liquids)""",
    ("accounts.finding_has_measurement", "findings"): """
        FROM findings WHERE measurement_id NOT IN (SELECT measurement_id FROM measurements)""",
    ("accounts.variant_is_declared", "predictions"): """
        FROM predictions ANTI JOIN models USING (model, variant)""",
}


def row_counts(connection: Connection) -> dict[str, int]:
    return {name: _number(connection, f'SELECT count(*) FROM "{name}"') for name in TABLES}


def integrity_checks(connection: Connection) -> pd.DataFrame:
    """Rows for the `checks` table. A table that has no rows is not checked."""
    counts = row_counts(connection)
    queries = {
        **{(f"declared.{name}", name): _against_declaration(t) for name, t in TABLES.items()},
        **{key: f"SELECT count(*) {query}" for key, query in _ACCOUNTS.items()},
    }
    rows = []
    for (check_id, name), query in queries.items():
        if counts[name]:
            failing = _number(connection, query)
            problem = f"{failing} rows fail" if failing else None
            rows.append((check_id, name, counts[name], failing, not failing, problem))
    return pd.DataFrame(rows, columns=TABLES["checks"].names)


def _against_declaration(table: Table) -> str:
    faults = [f'"{column.name}" IS NULL' for column in table.columns if column.required] + [
        f'"{column.name}" NOT IN ({", ".join(map(sql_text, column.allowed))})'
        for column in table.columns
        if column.allowed
    ]
    key = ", ".join(f'"{name}"' for name in table.key)
    repeats = f'count(*) - (SELECT count(*) FROM (SELECT DISTINCT {key} FROM "{table.name}"))'
    return (
        f"SELECT count(*) FILTER ({' OR '.join(faults) or 'false'}) + {repeats if key else 0} "
        f'FROM "{table.name}"'
    )


def _number(connection: Connection, query: str) -> int:
    return int(connection.execute(query).fetchall()[0][0])
