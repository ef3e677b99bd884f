"""Writing declared tables into a new DuckDB file."""

import glob
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from ildb.errors import IldbError
from ildb.home.database import OFFLINE, Connection, sql_text
from ildb.schemas.catalog import DECLARATIONS, TABLES, view_comment
from ildb.schemas.declare import Macro, Table, View

# The default storage format opens in no client older than the one that wrote it.
_STORAGE_VERSION = "v1.0.0"


@contextmanager
def writable(path: Path) -> Iterator[Connection]:
    """One transaction on a release that is not yet published."""
    try:
        config = {**OFFLINE, "storage_compatibility_version": _STORAGE_VERSION}
        with _plain_path(path) as plain, duckdb.connect(plain, config=config) as connection:
            connection.execute("SET enable_progress_bar = false; BEGIN")
            yield connection
            connection.execute("COMMIT; CHECKPOINT")
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise file_error("cannot write the new release", error) from None


@contextmanager
def _plain_path(path: Path) -> Iterator[Path]:
    """DuckDB takes `?` for the start of a URL's query, and would put its log outside the home."""
    if "?" not in str(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, path.name)
        if path.exists():
            shutil.copyfile(path, plain)
        yield plain
        shutil.copyfile(plain, path)


def file_error(doing: str, error: duckdb.Error) -> Exception:
    """Trouble with files may pass, and is worth a second try. A full disk is not."""
    is_full = "no space" in str(error).lower() or "not enough space" in str(error).lower()
    return (IldbError if is_full else OSError)(f"{doing}: {error}")


@contextmanager
def new_database(path: Path) -> Iterator[Connection]:
    """An empty file with every table, view and macro declared, and their comments."""
    with writable(path) as connection:
        for table in TABLES.values():
            _create_table(connection, table)
        for item in DECLARATIONS:
            if isinstance(item, View):
                _create_view(connection, item)
            elif isinstance(item, Macro):
                _create_macro(connection, item)
        yield connection


@cache
def empty_database() -> bytes:
    """Such a file's contents. Declaring takes half a second, so a process does it once."""
    with tempfile.TemporaryDirectory() as folder:
        with new_database(path := Path(folder, "ildb.duckdb")):
            pass
        return path.read_bytes()


def empty_table(connection: Connection, name: str) -> None:
    """Deleted rows would keep their places, and their room."""
    connection.execute(f'DROP TABLE "{name}"')
    _create_table(connection, TABLES[name])


def scan(paths: Sequence[Path], *, numbered: bool = False) -> str:
    """A query of Parquet files. If `numbered`, each row has its `file_row_number`."""
    # DuckDB takes brackets in a path for a pattern, and `a=b` for a column.
    listed = ", ".join(sql_text(glob.escape(str(path))) for path in paths)
    return f"FROM read_parquet([{listed}], hive_partitioning = false, file_row_number = {numbered})"


def insert(connection: Connection, name: str, query: str) -> None:
    """The query's columns of the table's names, in the table's order of rows."""
    table = TABLES[name]
    columns = ", ".join(f'"{item.name}"::{item.type} AS "{item.name}"' for item in table.columns)
    order = ", ".join(f'"{column}"' for column in table.order or table.key) or "ALL"
    sorting = "" if table.is_in_order else f"ORDER BY {order}"
    connection.execute(f'INSERT INTO "{name}" SELECT {columns} FROM ({query}) {sorting}')


def insert_rows(connection: Connection, name: str, rows: Sequence[Sequence[Any]]) -> None:
    columns = [list(column) for column in zip(*rows, strict=True)]
    connection.register("incoming", pa.table(columns, names=TABLES[name].names))
    insert(connection, name, "FROM incoming")
    connection.unregister("incoming")


def _create_table(connection: Connection, table: Table) -> None:
    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    connection.execute(f'CREATE TABLE "{table.name}" ({columns})')
    comments = {column.name: column.comment for column in table.columns}
    _comment(connection, "TABLE", table.name, table.comment, comments)


def _create_view(connection: Connection, view: View) -> None:
    connection.execute(f'CREATE VIEW "{view.name}" AS {view.query}')
    names = [row[0] for row in connection.execute(f'DESCRIBE "{view.name}"').fetchall()]
    comments = {name: view_comment(view, name) for name in names}
    _comment(connection, "VIEW", view.name, view.comment, comments)


def _create_macro(connection: Connection, macro: Macro) -> None:
    connection.execute(f'CREATE MACRO "{macro.name}"({macro.parameters}) AS {macro.body}')
    kind = "MACRO TABLE" if macro.body.lstrip().upper().startswith("TABLE") else "MACRO"
    _comment(connection, kind, macro.name, macro.comment, {})


def _comment(
    connection: Connection, kind: str, name: str, text: str, columns: dict[str, str]
) -> None:
    statements = [f'COMMENT ON {kind} "{name}" IS {sql_text(text)}'] + [
        f'COMMENT ON COLUMN "{name}"."{column}" IS {sql_text(comment)}'
        for column, comment in columns.items()
    ]
    connection.execute(";".join(statements))
