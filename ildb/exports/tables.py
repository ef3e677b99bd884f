"""Exporting the release's own tables and views."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from ildb.errors import InputError
from ildb.exports.package import Resource, write_package
from ildb.exports.selection import Selection, has_mixtures, selected, terms
from ildb.home.database import Connection
from ildb.home.folder import Home
from ildb.schemas.catalog import DECLARATIONS
from ildb.schemas.declare import Macro, Table

USUAL_TABLES = (
    *("measurements", "comparisons", "recommended", "findings"),
    *("liquids", "papers", "model_scores"),
)
USUAL_FOR_MIXTURES = (
    *("mixture_measurements", "mixture_points", "mixture_compositions", "mixture_findings"),
    *("mixture_datasets", "systems", "components"),
)

# A table is narrowed by the first of these columns that it has.
_NARROWING = {
    "measurement_id": "SELECT measurement_id FROM both_kinds",
    "dataset_id": "SELECT dataset_id FROM both_kinds",
    "paper_id": "SELECT paper_id FROM both_kinds",
    "point_id": "SELECT point_id FROM chosen_mixtures",
    "system_id": "SELECT system_id FROM chosen_mixtures",
    "component_id": "SELECT unnest(component_ids) FROM chosen_mixtures",
    "liquid_id": "SELECT liquid_id FROM chosen UNION SELECT liquid_id FROM chosen_recommended",
}


def export_tables(
    home: Home, folder: Path, selection: Selection, names: tuple[str, ...], file_format: str
) -> dict[str, int]:
    """Returns the number of rows of each table."""
    with selected(home, selection) as connection:
        names = names or (*USUAL_TABLES, *USUAL_FOR_MIXTURES * has_mixtures(connection))
        resources = [_resource(connection, name) for name in dict.fromkeys(names)]
        write_package(
            connection, folder, resources, file_format, terms(connection, with_recommended=True)
        )
    return {item.name: item.rows.num_rows for item in resources}


def for_a_workbook(
    selection: Selection, names: Collection[str], report: Callable[[str], None]
) -> Selection:
    """Without mixtures unless they were asked for: with them, most selections are too large."""
    if selection.only or selection.others or names:
        return selection
    report("A workbook has the pure liquids only, unless you give --with or --only mixtures.")
    return replace(selection, only="pure")


def column_comments(connection: Connection, name: str) -> dict[str, str]:
    query = (
        "SELECT column_name, comment FROM duckdb_columns() WHERE table_name = ? AND NOT internal"
    )
    return dict(connection.execute(query, [name]).fetchall())


def _resource(connection: Connection, name: str) -> Resource:
    declared = {item.name: item for item in DECLARATIONS if not isinstance(item, Macro)}
    if name not in declared:
        raise InputError(f"there is no table {name!r}; `ildb sql` lists them")
    item, comments = declared[name], column_comments(connection, name)
    if not comments:
        raise InputError(f"this release is from before the table {name}; run `ildb refresh`")
    column = next((column for column in _NARROWING if column in comments), None)
    # A state's `measurement_id` is only the first of its values'.
    column = (
        "point_id"
        if {"point_id", "system_id"} <= set(comments) and "value" not in comments
        else column
    )
    query = f'FROM "{name}"' + (f" WHERE {column} IN ({_NARROWING[column]})" if column else "")
    query = f"FROM chosen_{name}" if name in ("recommended", "mixture_recommended") else query
    rows = connection.sql(f"{query} ORDER BY ALL").to_arrow_table()
    is_complete = isinstance(item, Table) and not any(rows[key].null_count for key in item.key)
    return Resource(
        name,
        item.comment,
        rows,
        comments,
        item.key if isinstance(item, Table) and is_complete else (),
    )
