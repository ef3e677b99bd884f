"""`ildb sql`."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import click
import duckdb

from ildb.cli.options import format_option, home_option
from ildb.cli.output import MOST_TABLE_ROWS, TOO_MANY_ROWS, format_table, print_rows, say
from ildb.errors import IldbError
from ildb.home.database import Connection, connect, run_query
from ildb.home.folder import Home

_GUIDE = """
SELECT * FROM (
    SELECT table_name AS name, 'table' AS kind, comment FROM duckdb_tables()
    UNION ALL SELECT view_name, 'view', comment FROM duckdb_views() WHERE NOT internal
    UNION ALL SELECT function_name || '(' || array_to_string(parameters, ', ') || ')', 'macro',
        comment FROM duckdb_functions() WHERE NOT internal
) ORDER BY kind = 'macro', kind, name
"""
_COLUMNS = """
SELECT column_name AS "column", data_type AS type, comment FROM duckdb_columns()
WHERE table_name = ? AND NOT internal ORDER BY column_index
"""


@click.command()
@click.argument("query", required=False)
@format_option
@home_option
def command(home: Home, query: str | None, output_format: str) -> None:
    """Run read-only SQL on the current release.

    Give the name of a table as QUERY to see its columns, or - to read the query from standard
    input. With no QUERY, it lists the tables and, on a terminal, opens a shell.
    """
    with connect(home) as connection:
        if query is not None:
            _answer(connection, sys.stdin.read() if query == "-" else query, output_format)
            return
        _answer(connection, _GUIDE, output_format)
        if sys.stdin.isatty() and sys.stdout.isatty():
            _shell(connection, output_format)
        else:
            say("\n`ildb sql NAME` lists a table's columns.")


def _answer(connection: Connection, query: str, output_format: str) -> None:
    name = query.strip().rstrip(";").lower()
    if name.isidentifier() and (rows := connection.execute(_COLUMNS, [name]).fetchall()):
        print_rows(["column", "type", "comment"], rows, output_format)
        return
    with run_query(connection, query) as result:
        columns = [column[0] for column in result.description]
        if output_format != "table":
            print_rows(columns, _all_rows(result), output_format)
            return
        rows = result.fetchmany(MOST_TABLE_ROWS + 1)
    click.echo(format_table(columns, rows[:MOST_TABLE_ROWS]))
    if len(rows) > MOST_TABLE_ROWS:
        say(TOO_MANY_ROWS)


def _all_rows(result: Connection) -> Iterator[tuple[Any, ...]]:
    while rows := result.fetchmany(10_000):
        yield from rows


def _shell(connection: Connection, output_format: str) -> None:
    with suppress(ImportError):
        import readline  # noqa: F401 - importing it gives input() history and line editing
    say("\nEnd a query with a semicolon. A table's name alone lists its columns. Ctrl-D leaves.")
    lines: list[str] = []
    while True:
        try:
            lines.append(input("  ...> " if lines else "ildb> "))
            text = "\n".join(lines).strip()
            if text.rstrip(";") in ("exit", "quit"):
                return
            is_name = text.isidentifier() and text.upper() not in ("SELECT", "FROM", "WITH")
            if text.endswith(";") or is_name or not text:
                lines = []
                if text:
                    _answer(connection, text, output_format)
        except EOFError:
            click.echo()
            return
        except (KeyboardInterrupt, duckdb.InterruptException):
            lines = []
            click.echo()
        except IldbError as error:
            say(f"Error: {error}")
