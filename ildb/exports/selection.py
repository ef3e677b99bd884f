"""Which measurements an export is about, and the terms that they come under."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ildb.chemistry.properties import find_property
from ildb.errors import InputError
from ildb.home.database import Connection, connect, run_query, sql_text
from ildb.home.folder import Home
from ildb.home.lookup import find_liquid
from ildb.sources.downloads.terms import TERMS
from ildb.sources.records import BUNDLED

_OTHER_TERMS = {
    BUNDLED: "Numbers from the papers bundled with ildb. Cite those papers.",
    "table": "Tables that a user supplied, on whatever terms they came with.",
}


@dataclass(frozen=True)
class Selection:
    liquids: tuple[str, ...] = ()
    properties: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    where: str | None = None
    """An SQL condition on `measurements`."""


@contextmanager
def selected(home: Home, selection: Selection) -> Iterator[Connection]:
    """The current release, with the temporary tables `chosen` and `chosen_recommended`."""
    liquids = [find_liquid(home, name).liquid_id for name in selection.liquids]
    properties = [find_property(name).name for name in selection.properties]
    subject = f"{_among('liquid_id', liquids)} AND {_among('property', properties)}"
    # The line break ends any comment in the user's condition.
    condition = f"({selection.where or 'true'}\n)"
    rows = f"{subject} AND {_among('source', list(selection.sources))} AND {condition}"
    with connect(home) as connection:
        with run_query(connection, f"CREATE TEMP TABLE chosen AS FROM measurements WHERE {rows}"):
            pass
        # Shipped correlations have no measurements here for a source or a condition to match.
        if selection.sources or selection.where:
            subject = "(liquid_id, property) IN (SELECT (liquid_id, property) FROM chosen)"
        connection.execute(
            f"CREATE TEMP TABLE chosen_recommended AS FROM recommended WHERE {subject}"
        )
        found = "SELECT 1 FROM chosen UNION SELECT 1 FROM chosen_recommended"
        if not connection.execute(found).fetchall():
            raise InputError("nothing in this release matches the selection")
        yield connection


def require_measurements(connection: Connection) -> None:
    if not connection.execute("FROM chosen LIMIT 1").fetchall():
        raise InputError(
            "this home has only shipped correlations for that selection; "
            "`ildb refresh --fetch thermoml` brings the measurements"
        )


def terms(connection: Connection, *, with_recommended: bool = False) -> dict[str, str]:
    """By kind of source. A recommended value rests on all of its liquid's data, chosen or not."""
    rows = "FROM chosen"
    if with_recommended:
        rows += """ UNION ALL FROM measurements
            WHERE (liquid_id, property) IN (SELECT (liquid_id, property) FROM chosen_recommended)"""
    kind = f"CASE source WHEN {sql_text(BUNDLED)} THEN source ELSE source_kind END"
    kinds = {
        row[0] for row in connection.execute(f"SELECT DISTINCT {kind} FROM ({rows})").fetchall()
    }
    shipped = "FROM chosen_recommended WHERE source = 'shipped' LIMIT 1"
    if with_recommended and connection.execute(shipped).fetchall():
        kinds.add("thermoml")
    return {name: text for name, text in (TERMS | _OTHER_TERMS).items() if name in kinds}


def _among(column: str, values: list[str]) -> str:
    return f"{column} IN ({', '.join(map(sql_text, values))})" if values else "true"
