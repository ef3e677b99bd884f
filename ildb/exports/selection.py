"""Which measurements an export is about, and the terms that they come under."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ildb.chemistry.mixture_properties import KINDS, OF_AN_EQUILIBRIUM, find_any_property
from ildb.chemistry.properties import property_key
from ildb.errors import InputError
from ildb.home.database import Connection, connect, has_table, run_query, sql_text
from ildb.home.folder import Home
from ildb.home.lookup import find_component, find_liquid
from ildb.home.records import with_mixtures
from ildb.sources.downloads.terms import TERMS
from ildb.sources.records import BUNDLED

_EQUILIBRIA = set(KINDS) - {"single_phase"}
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
    others: tuple[str, ...] = ()
    """Components of mixtures."""
    only: str | None = None
    """`pure` or `mixtures`."""


@contextmanager
def selected(home: Home, selection: Selection) -> Iterator[Connection]:
    """The current release, with the temporary tables `chosen`, `chosen_mixtures` and so on."""
    liquids = [find_liquid(home, name).liquid_id for name in selection.liquids]
    properties = [
        key if (key := property_key(name)) in _EQUILIBRIA else find_any_property(name).name
        for name in selection.properties
    ]
    subject = f"{_among('liquid_id', liquids)} AND {_among('property', properties)}"
    # The line break ends any comment in the user's condition.
    condition = f"({selection.where or 'true'}\n)"
    others = [find_component(home, name).component_id for name in selection.others]
    if others or selection.only == "mixtures":
        subject = "false"
    rows = [_among("source", list(selection.sources)), condition]
    rows += [
        f"list_has_any(component_ids, [{', '.join(map(sql_text, ids))}])"
        for ids in (liquids, others)
        if ids
    ]
    rows += ["system_id IS NULL"] * (selection.only == "pure")
    rows += ["system_id IS NOT NULL"] * (subject == "false")
    with connect(home) as connection:
        rows.append(_of_properties(properties, with_mixtures(connection)))
        query = f"""CREATE TEMP TABLE both_kinds AS
            FROM every_measurement AS measurements WHERE {" AND ".join(rows)}"""
        with run_query(connection, query):
            pass
        connection.execute(
            """CREATE TEMP TABLE chosen AS
                FROM measurements SEMI JOIN both_kinds USING (measurement_id);
            CREATE TEMP VIEW chosen_mixtures AS FROM both_kinds WHERE system_id IS NOT NULL"""
        )
        # Shipped correlations have no measurements here for a source or a condition to match.
        if selection.sources or selection.where:
            subject = "(liquid_id, property) IN (SELECT (liquid_id, property) FROM chosen)"
        connection.execute(
            f"CREATE TEMP TABLE chosen_recommended AS FROM recommended WHERE {subject}"
        )
        if has_table(connection, "mixture_recommended"):
            _choose_correlations(connection, selection, liquids, others)
        found = "SELECT 1 FROM both_kinds UNION SELECT 1 FROM chosen_recommended"
        if not connection.execute(found).fetchall():
            raise InputError("nothing in this release matches the selection")
        yield connection


def _of_properties(names: list[str], has_points: bool) -> str:
    """An equilibrium is chosen by its kind, whichever of its amounts or its state was reported."""
    if not has_points or _EQUILIBRIA.isdisjoint(names):
        return _among("property", names)
    return f"""({_among("property", names)} OR property IN {OF_AN_EQUILIBRIUM} AND point_id IN (
        SELECT point_id FROM mixture_points WHERE {_among("kind", names)}))"""


def _choose_correlations(
    connection: Connection, selection: Selection, liquids: list[str], others: list[str]
) -> None:
    """Of mixtures. A shipped one has no measurements here, so only its components can choose it."""
    chosen = "system_id IN (SELECT system_id FROM chosen_mixtures)"
    if not (selection.properties or selection.sources or selection.where):
        each = (
            f"({_among('component_1', ids)} OR {_among('component_2', ids)})"
            for ids in (liquids, others)
        )
        chosen = " AND ".join([*each, str(selection.only != "pure")])
    connection.execute(
        f"CREATE TEMP VIEW chosen_mixture_recommended AS FROM mixture_recommended WHERE {chosen}"
    )


def has_mixtures(connection: Connection) -> bool:
    return bool(connection.execute("FROM chosen_mixtures LIMIT 1").fetchall())


def require_measurements(connection: Connection) -> None:
    if not connection.execute("FROM both_kinds LIMIT 1").fetchall():
        raise InputError(
            "this home has only shipped correlations for that selection; "
            "`ildb refresh --fetch thermoml` brings the measurements"
        )


def terms(connection: Connection, *, with_recommended: bool = False) -> dict[str, str]:
    """By kind of source. A recommended value rests on all of its liquid's data, chosen or not."""
    rows = "SELECT source, source_kind FROM both_kinds"
    if with_recommended:
        rows += """ UNION ALL SELECT source, source_kind FROM measurements
            WHERE (liquid_id, property) IN (SELECT (liquid_id, property) FROM chosen_recommended)"""
    kind = f"CASE source WHEN {sql_text(BUNDLED)} THEN source ELSE source_kind END"
    kinds = {
        row[0] for row in connection.execute(f"SELECT DISTINCT {kind} FROM ({rows})").fetchall()
    }
    shipped = "FROM chosen_recommended WHERE source = 'shipped' LIMIT 1"
    if with_recommended and connection.execute(shipped).fetchall():
        kinds.add("thermoml")
    return {name: text for name, text in (TERMS | _OTHER_TERMS).items() if name in kinds}


def terms_of_papers(home: Home, paper_ids: Collection[str]) -> dict[str, str]:
    """Those of the sources that hold these papers."""
    if not paper_ids:
        return {}
    with connect(home) as connection:
        with_mixtures(connection)
        connection.execute(
            f"""CREATE TEMP TABLE both_kinds AS SELECT DISTINCT source, source_kind
            FROM every_measurement WHERE {_among("paper_id", sorted(paper_ids))}"""
        )
        return terms(connection)


def _among(column: str, values: list[str]) -> str:
    return f"{column} IN ({', '.join(map(sql_text, values))})" if values else "true"
