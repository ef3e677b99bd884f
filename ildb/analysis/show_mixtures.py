"""A liquid's mixtures, and everything known of one of them."""

from collections.abc import Sequence

from ildb.analysis.audit import Selection, audit
from ildb.analysis.sections import HOW_TO_FETCH, Report, Section, untouched
from ildb.chemistry.mixture_properties import OF_AN_EQUILIBRIUM
from ildb.errors import InputError
from ildb.home.database import Connection, connect, has_table
from ildb.home.folder import Home
from ildb.home.lookup import find_component

_COUNTS = """
    count(*) FILTER (status = 'accepted') AS n_accepted,
    count(*) FILTER (status IN ('suspect', 'rejected')) AS n_flagged,
    count(*) FILTER (status = 'duplicate') AS n_duplicate,
    count(DISTINCT paper_id) FILTER (status <> 'duplicate') AS n_papers,
    min(temperature_k) AS t_min_k, max(temperature_k) AS t_max_k, max(pressure_mpa) AS p_max_mpa"""
# However an equilibrium was reported, it is listed under its kind.
_VALUES = f"""
WITH chosen AS (FROM mixture_measurements WHERE system_id IN (SELECT unnest($systems::VARCHAR[]))),
valued AS (
    SELECT chosen.*, if(property IN {OF_AN_EQUILIBRIUM}, kind, property) AS quantity,
        mole_fraction AS x
    FROM chosen JOIN (SELECT point_id, kind FROM mixture_points) USING (point_id)
    JOIN systems USING (system_id) LEFT JOIN mixture_compositions c
        ON c.point_id = chosen.point_id AND c.phase = 'liquid' AND c.component_id = component_1)"""
_RANGE = "min(x) AS x_il_min, max(x) AS x_il_max"
_MIXTURES = f"""{_VALUES}
SELECT system_id, label AS system, n_components,
    string_agg(DISTINCT quantity, ', ' ORDER BY quantity) AS quantities, {_COUNTS}
FROM valued JOIN systems USING (system_id) GROUP BY ALL
ORDER BY n_components, n_accepted DESC, system_id"""
_QUANTITIES = f"""{_VALUES}
SELECT quantity, {_COUNTS}, {_RANGE} FROM valued GROUP BY ALL ORDER BY n_accepted DESC, quantity"""
_DATASETS = f"""{_VALUES}
SELECT dataset_id, quantity, property, reference, doi, {_COUNTS}, {_RANGE} FROM valued
GROUP BY ALL ORDER BY n_accepted + n_flagged = 0, quantity, reference, dataset_id"""
_CITATIONS = f"""{_VALUES}
SELECT paper_id, min(reference) AS reference, min(doi) AS doi FROM valued GROUP BY ALL
ORDER BY reference"""
_CORRELATIONS = """
SELECT * EXCLUDE (covariance) FROM mixture_recommended
WHERE system_id IN (SELECT unnest($systems::VARCHAR[])) ORDER BY property"""
_HOLDING = """
SELECT system_id FROM systems WHERE list_has_all([component_1, component_2, component_3], ?)"""


def mixtures_of(home: Home, component_id: str) -> Section:
    """A row for each system that holds it."""
    if not home.database.exists():
        return Section([], [])
    with connect(home) as connection:
        return _systems_with(connection, [component_id])


def _systems_with(connection: Connection, ids: Sequence[str]) -> Section:
    if not has_table(connection, "systems"):
        return Section([], [])
    found = [row[0] for row in connection.execute(_HOLDING, [list(ids)]).fetchall()]
    return Section.query(connection, _MIXTURES, {"systems": found})


def system_profile(home: Home, names: Sequence[str]) -> Report:
    """`names` are of its components, or one `system_id`."""
    with connect(home) as connection:
        if not has_table(connection, "systems"):
            raise InputError("this release is from before ildb read mixtures; run `ildb refresh`")
        ids = _component_ids(home, connection, names)
        holding = _systems_with(connection, ids)
        own = [row for row in holding.rows if row["n_components"] == len(ids)]
        larger = Section(holding.columns, [row for row in holding.rows if row not in own])
        if not holding.rows:
            raise InputError(
                f"this home has no measurement of {' + '.join(names)}. `ildb show LIQUID` lists a "
                f"liquid's mixtures, and {HOW_TO_FETCH} brings those in the literature"
            )
        wanted = {"systems": [row["system_id"] for row in own]}
        sections = {
            "system": Section(holding.columns, own),
            "component": Section.query(
                connection,
                "FROM components WHERE list_contains($ids, component_id) "
                "ORDER BY kind <> 'ionic_liquid', component_id",
                {"ids": ids},
            ),
            "quantity": Section.query(connection, _QUANTITIES, wanted),
            "dataset": Section.query(connection, _DATASETS, wanted),
            "correlation": (
                Section.query(connection, _CORRELATIONS, wanted)
                if has_table(connection, "mixture_recommended")
                else Section([], [])
            ),
            "flagged": Section([], []),
            "mixture": larger,
            "citation": Section.query(connection, _CITATIONS, wanted),
        }
    if not own:
        return Report(sections, ["They have been measured together only with a third component."])
    found = audit(home, ["dataset"], Selection(system=own[0]["system_id"]))
    return Report(sections | {"flagged": found.report.sections["dataset"]})


def _component_ids(home: Home, connection: Connection, names: Sequence[str]) -> list[str]:
    if len(names) == 1:
        query = "SELECT component_1, component_2, component_3 FROM systems WHERE system_id = ?"
        for row in connection.execute(query, [names[0].strip().lower()]).fetchall():
            return list(filter(None, row))
        raise InputError(f"the current release has no system_id {names[0]!r}")
    with untouched(home) as borrowed:
        ids = [find_component(borrowed, name).component_id for name in names]
    if len(set(ids)) < len(ids) or len(ids) > 3:
        raise InputError("a mixture has two or three different components")
    return ids
