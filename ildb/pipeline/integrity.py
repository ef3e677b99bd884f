"""Checks on a candidate release, in SQL: each table's declaration, the accounts and the ranges."""

from collections.abc import Iterable, Iterator

from ildb.home.database import Connection, sql_text
from ildb.schemas.catalog import TABLES
from ildb.schemas.declare import Table
from ildb.schemas.ranges import RANGES
from ildb.schemas.suites import CheckResult, decided_by_steward

_IN_LEDGER = "(SELECT coalesce(sum(n_values), 0) FROM ledger WHERE source = s.source)"
# Each selects the rows of its table that are wrong.
_ACCOUNTS = {
    ("accounts.read_equals_ledger", "sources"): f"FROM sources s WHERE n_values <> {_IN_LEDGER}",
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
    ("accounts.loaded_equals_mixture_measurements", "sources"): """
        FROM sources s LEFT JOIN (
            SELECT source, count(*) AS n FROM mixture_measurements GROUP BY ALL) USING (source)
        WHERE n_loaded_mixture <> coalesce(n, 0)""",
    ("accounts.mixture_value_has_state", "mixture_measurements"): """
        FROM mixture_measurements ANTI JOIN mixture_points USING (point_id, system_id)""",
    ("accounts.mixture_duplicate_points_to_kept_copy", "mixture_measurements"): """
        FROM mixture_measurements m ANTI JOIN (
            SELECT measurement_id FROM mixture_measurements WHERE status <> 'duplicate'
            UNION ALL SELECT measurement_id FROM measurements WHERE status <> 'duplicate'
        ) kept ON kept.measurement_id = m.duplicate_of WHERE status = 'duplicate'""",
    ("accounts.mixture_compared_or_unpredicted", "mixture_measurements"): """
        FROM mixture_measurements
        WHERE (measurement_id IN (SELECT measurement_id FROM mixture_predictions))
            = (measurement_id IN (SELECT measurement_id FROM mixture_unpredicted))""",
    ("mixture_predictions.within_interval", "mixture_predictions"): """
        FROM mixture_predictions
        WHERE (isfinite(calculated) AND calculated BETWEEN lower AND upper) IS NOT TRUE""",
    ("accounts.component_is_listed", "systems"): """
        FROM (SELECT unnest([component_1, component_2, component_3]) AS id FROM systems)
        WHERE id NOT IN (SELECT component_id FROM components) AND id IS NOT NULL""",
    ("accounts.variant_is_declared", "predictions"): """
        FROM predictions ANTI JOIN models USING (model, variant)""",
}


def row_counts(connection: Connection) -> dict[str, int]:
    counts = _numbers(connection, [f'SELECT count(*) FROM "{name}"' for name in TABLES])
    return dict(zip(TABLES, counts, strict=True))


def integrity_checks(connection: Connection) -> list[CheckResult]:
    """A table that has no rows is not checked."""
    counts = row_counts(connection)
    queries = {
        **{(f"declared.{name}", name): _against_declaration(t) for name, t in TABLES.items()},
        **{key: f"SELECT count(*) {query}" for key, query in _ACCOUNTS.items()},
    }
    queries = {key: query for key, query in queries.items() if counts[key[1]]}
    rows = []
    for (check_id, name), failing in zip(
        queries, _numbers(connection, queries.values()), strict=True
    ):
        n_failing = failing
        if failing and check_id.startswith("declared."):
            (n_failing,) = _numbers(connection, [_against_declaration(TABLES[name], by_hash=False)])
        problem = _problem(connection, check_id, n_failing) if n_failing else None
        rows.append(CheckResult(check_id, name, counts[name], n_failing, not n_failing, problem))
    return [*rows, *_range_checks(connection)]


def _range_checks(connection: Connection) -> Iterator[CheckResult]:
    """Values may lie outside a range. It fails if one is accepted, other than by the steward."""
    each = " UNION ALL ".join(
        f"SELECT '{x.rule}' AS rule, {x.holds_sql()} AS holds, is_accepted FROM judged "
        f"WHERE {x.applies_sql()}"
        for x in RANGES
    )
    found = connection.execute(
        f"""WITH judged AS MATERIALIZED (
            SELECT property, phase, value, molar_mass, temperature_k, pressure_mpa,
                status = 'accepted' AND NOT {decided_by_steward("accept")} AS is_accepted
            FROM measurements WHERE origin <> 'derived')
        SELECT rule, count(*), count(*) FILTER (NOT holds),
            count(*) FILTER (is_accepted AND NOT holds)
        FROM ({each}) WHERE holds IS NOT NULL GROUP BY rule ORDER BY rule"""
    ).fetchall()
    for rule, n_rows, n_outside, n_accepted in found:
        problem = f"{n_accepted:,} rows outside it are accepted" if n_accepted else None
        yield CheckResult(rule, "measurements", n_rows, n_outside, not problem, problem)


def _problem(connection: Connection, check_id: str, n_failing: int) -> str:
    if check_id != "accounts.read_equals_ledger":
        return f"{n_failing:,} rows fail"
    query = f"SELECT source, n_values, {_IN_LEDGER} {_ACCOUNTS[check_id, 'sources']} ORDER BY 1"
    return "; ".join(
        f"{source} holds {counted:,} values, and the ledger accounts for {listed:,}"
        for source, counted, listed in connection.execute(query).fetchall()
    )


def _against_declaration(table: Table, *, by_hash: bool = True) -> str:
    faults = [f'"{column.name}" IS NULL' for column in table.columns if column.required] + [
        f'"{column.name}" NOT IN ({", ".join(map(sql_text, column.allowed))})'
        for column in table.columns
        if column.allowed
    ]
    key = ", ".join(f'"{name}"' for name in table.key)
    # Keys differ if their hashes do, which is far quicker to find out.
    distinct = f'SELECT DISTINCT {f"hash({key})" if by_hash else key} FROM "{table.name}"'
    repeats = f"count(*) - (SELECT count(*) FROM ({distinct}))"
    return (
        f"SELECT count(*) FILTER ({' OR '.join(faults) or 'false'}) + {repeats if key else 0} "
        f'FROM "{table.name}"'
    )


def _numbers(connection: Connection, queries: Iterable[str]) -> list[int]:
    """In one statement, as most take less time to run than to start."""
    each = (f"SELECT {place}, * FROM ({query})" for place, query in enumerate(queries))
    return [int(n) for _, n in sorted(connection.execute(" UNION ALL ".join(each)).fetchall())]
