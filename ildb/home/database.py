"""Read-only access to a release. It imports nothing but DuckDB, so that queries start fast."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from ildb.errors import IldbError, InputError
from ildb.home.folder import Home

Connection = duckdb.DuckDBPyConnection

OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


def sql_text(text: object) -> str:
    """A string literal, for the few places where SQL takes no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def connect(home: Home) -> Connection:
    """The current release. The connection can neither write nor reach any other file."""
    if not home.database.exists():
        raise IldbError(f"there is no database in {home.root} yet; build one with `ildb refresh`")
    return connect_file(home.current_database)


def connect_file(path: Path) -> Connection:
    # Attaching to a private in-memory database sidesteps DuckDB's cache of open files, which
    # would keep serving a replaced release to a long-lived process.
    connection = duckdb.connect(":memory:", config={**OFFLINE, "temp_directory": ""})
    try:
        connection.execute(f"ATTACH {sql_text(path)} AS ildb (READ_ONLY)")
    except duckdb.Error as error:
        connection.close()
        raise IldbError(f"cannot open {path}: {error}") from None
    connection.execute(
        "USE ildb; SET enable_progress_bar = false; SET python_enable_replacements = false;"
        # Without the second, a query could still attach or copy over the release's own file.
        "SET enable_external_access = false; SET disabled_filesystems = 'LocalFileSystem';"
        "SET lock_configuration = true"
    )
    return connection


def attached(**releases: Path) -> Connection:
    """For ildb's own queries: a scratch database, with each release read-only under its name."""
    connection = duckdb.connect(":memory:", config={**OFFLINE, "temp_directory": ""})
    connection.execute("SET enable_progress_bar = false")
    for name, path in releases.items():
        connection.execute(f'ATTACH {sql_text(path)} AS "{name}" (READ_ONLY)')
    return connection


def has_table(connection: Connection, name: str, database: str = "ildb") -> bool:
    """A release that an older ildb built lacks the newer tables."""
    query = "FROM duckdb_tables() WHERE database_name = ? AND table_name = ?"
    return bool(connection.execute(query, [database, name]).fetchall())


def records(connection: Connection, query: str, parameters: object = None) -> list[dict[str, Any]]:
    result = connection.execute(query, parameters)
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


@contextmanager
def run_query(
    connection: Connection, query: str, parameters: object = None
) -> Iterator[Connection]:
    """Run a user's SQL, with errors fit for them to read. Fetch its rows within the block."""
    try:
        if not connection.extract_statements(query):
            raise InputError("the query is empty")
        yield connection.execute(query, parameters)
    except duckdb.PermissionException as error:
        raise IldbError(f"refused: queries cannot read or write other files ({error})") from None
    except duckdb.InterruptException:
        raise
    except duckdb.Error as error:
        if "read-only" in str(error) or "configuration has been locked" in str(error):
            raise IldbError(f"refused: the release is read-only ({error})") from None
        raise InputError(str(error)) from None
