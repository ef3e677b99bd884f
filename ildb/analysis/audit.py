"""Where the flagged measurements are: by source, rule, paper and data set, the worst first."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from ildb.analysis.sections import Report, Section, untouched
from ildb.chemistry.mixture_properties import find_any_property
from ildb.errors import InputError
from ildb.hints import hint
from ildb.home.database import Connection, connect, has_table
from ildb.home.folder import Home
from ildb.home.records import with_mixtures
from ildb.schemas.dois import normal_doi
from ildb.schemas.tables.evaluation import SEVERITIES

DEFAULT_VIEWS = ("source", "rule", "paper")

SEVERITY_RANK = f"list_position({list(SEVERITIES)}, severity)"

# Every query starts with this. With a rule, only that rule's findings count against a measurement.
_SCOPE = f"""
WITH chosen AS (
    FROM every_measurement
    WHERE ($source IS NULL OR source = $source) AND ($paper IS NULL OR paper_id = $paper)
        AND ($liquid IS NULL OR list_contains(component_ids, $liquid))
        AND ($other IS NULL OR (system_id IS NOT NULL AND list_contains(component_ids, $other)))
        AND ($system IS NULL OR system_id = $system)
        AND ($only IS NULL OR (system_id IS NULL) = ($only = 'pure'))
        AND ($property IS NULL OR property = $property)
), remarks AS (
    SELECT f.*, {SEVERITY_RANK} AS gravity, status, dataset_id, paper_id
    FROM every_finding f JOIN chosen USING (measurement_id)
    WHERE status <> 'duplicate' AND ($rule IS NULL OR rule = $rule)
), worst AS (
    SELECT measurement_id, max(gravity) AS gravity, list(DISTINCT rule) AS rules,
        -- A range says only that a value is impossible; another rule may say why.
        first(message ORDER BY severity IN ('error', 'critical') DESC, rule LIKE 'range.%',
            gravity DESC, message) AS message
    FROM remarks WHERE severity <> 'info' OR $rule IS NOT NULL GROUP BY measurement_id
), judged AS (
    SELECT chosen.*, gravity, rules, message,
        CASE WHEN $rule IS NULL THEN status IN ('suspect', 'rejected')
            ELSE gravity IS NOT NULL END AS flagged
    FROM chosen LEFT JOIN worst USING (measurement_id)
)
"""
_COUNTS = """
    count(measurement_id) FILTER (status <> 'duplicate') AS n_measurements,
    count(*) FILTER (flagged) AS n_flagged,
    100 * n_flagged / nullif(n_measurements, 0) AS flagged_pct,
    count(*) FILTER (flagged AND status = 'rejected') AS n_rejected,
    count(*) FILTER (flagged AND status = 'suspect') AS n_suspect,
    count(*) FILTER (status = 'accepted' AND gravity IS NOT NULL) AS n_warned
"""
_DUPLICATES = "count(*) FILTER (status = 'duplicate') AS n_duplicate"
_DERIVED = """count(*) FILTER (origin = 'derived' AND system_id IS NULL AND status <> 'duplicate')
    AS n_derived"""
_WORST_FIRST = "ORDER BY flagged DESC, gravity DESC, measurement_id"
_EXAMPLE = f"first(measurement_id {_WORST_FIRST}) FILTER (gravity IS NOT NULL) AS example_id"
_RULES = (
    "nullif(array_to_string(list_sort(list_distinct(flatten(list(rules)))), ', '), '') AS rules"
)
_SET_ASIDE = ", ".join(
    f"""(SELECT coalesce(sum(n_values), 0) FROM ledger
        WHERE ledger.source = s.source AND outcome = '{outcome}') AS n_{outcome}"""
    for outcome in ("unreadable", "unresolved", "out_of_scope")
)

_VIEWS = {
    "source": f"""
        SELECT s.source, {_COUNTS}, {_DUPLICATES}, {_SET_ASIDE}, {_EXAMPLE}
        FROM sources s LEFT JOIN judged ON judged.source = s.source
        WHERE ($source IS NULL OR s.source = $source)
            AND (measurement_id IS NOT NULL
                OR coalesce($paper, $liquid, $property, $other, $system) IS NULL)
        GROUP BY s.source ORDER BY flagged_pct DESC NULLS LAST, s.source""",
    "rule": """
        SELECT rule, arg_max(severity, gravity) AS severity,
            count(DISTINCT measurement_id) AS n_measurements,
            count(DISTINCT dataset_id) AS n_datasets, count(DISTINCT paper_id) AS n_papers,
            min(measurement_id) AS example_id, arg_min(message, measurement_id) AS message
        FROM remarks GROUP BY rule ORDER BY max(gravity) DESC, n_measurements DESC, rule""",
    "paper": f"""
        SELECT paper_id, min(doi) AS doi, min(reference) AS reference,
            {_COUNTS}, {_RULES}, {_EXAMPLE}
        FROM judged GROUP BY paper_id HAVING n_flagged + n_warned > 0 OR $paper IS NOT NULL
        ORDER BY n_flagged DESC, n_rejected DESC, n_warned DESC, paper_id""",
    "dataset": f"""
        SELECT dataset_id, min(liquid) AS liquid, min(property) AS property, min(solute) AS solute,
            min(doi) AS doi, min(reference) AS reference, {_COUNTS}, {_RULES}, {_EXAMPLE},
            first(message {_WORST_FIRST}) AS message
        FROM judged GROUP BY dataset_id HAVING n_flagged + n_warned > 0
        ORDER BY n_flagged DESC, n_rejected DESC, n_warned DESC, dataset_id""",
    "measurement": """
        SELECT measurement_id, liquid, property, solute, temperature_k, pressure_mpa, value, unit,
            status, array_to_string(list_sort(rules), ', ') AS rules, message, doi, reference
        FROM judged WHERE gravity IS NOT NULL
        ORDER BY flagged DESC, gravity DESC, dataset_id, pressure_mpa, temperature_k, measurement_id
        """,
    "ledger": """
        SELECT source, outcome, reason, sum(n_values) AS n_values,
            count(DISTINCT member) AS n_files, min(member) AS member,
            first(position ORDER BY member, position) AS position
        FROM ledger WHERE outcome NOT LIKE 'loaded%' AND ($source IS NULL OR source = $source)
        GROUP BY source, outcome, reason
        ORDER BY outcome = 'out_of_scope', sum(n_values) DESC, source, reason""",
}
VIEWS = tuple(_VIEWS)


class Selection(NamedTuple):
    """Each as the user wrote it; None selects everything."""

    source: str | None = None
    rule: str | None = None
    paper: str | None = None
    liquid: str | None = None
    property: str | None = None
    other: str | None = None
    """A component of a mixture."""
    system: str | None = None
    only: str | None = None
    """`pure` or `mixtures`."""


@dataclass
class Audit:
    report: Report
    """The views asked for, then `stale_curation` and `failed_check`."""
    totals: dict[str, int]
    flagged_pct: float


def audit(home: Home, views: Collection[str], selection: Selection) -> Audit:
    with connect(home) as connection:
        with_mixtures(connection)
        wanted = _resolved(home, connection, selection)._asdict()
        query = f"{_SCOPE} SELECT {_COUNTS}, {_DUPLICATES}, {_DERIVED} FROM judged"
        (totals,) = Section.query(connection, query, wanted).rows
        is_narrowed = any(selection._replace(source=None, rule=None))
        # An empty selection would pass any threshold.
        if is_narrowed and not totals["n_measurements"] + totals["n_duplicate"]:
            raise InputError("no measurement matches these filters")
        if is_narrowed and "ledger" in views:
            raise InputError("what was set aside can be filtered by --source only")
        sections = {
            view: Section.query(connection, _SCOPE + _VIEWS[view], wanted) for view in views
        }
        sections["stale_curation"] = Section.query(
            connection,
            "SELECT action, entry, selector, reason FROM curation WHERE n_matched = 0 ORDER BY ALL",
        )
        sections["failed_check"] = Section.query(
            connection,
            "SELECT * EXCLUDE (passed) FROM checks WHERE NOT passed ORDER BY check_id",
        )
    share = totals.pop("flagged_pct")
    return Audit(Report(sections), totals, share or 0.0)


def _resolved(home: Home, connection: Connection, selection: Selection) -> Selection:
    source, rule, paper, liquid, name, other, *_ = selection
    if source is not None:
        _require(connection, "source", source, "SELECT source FROM sources")
    if rule is not None:
        query = "SELECT rule FROM rules UNION SELECT rule FROM every_finding"
        _require(connection, "rule", rule, query)
    if paper is not None:
        paper = find_paper(connection, paper)
    if liquid is not None or other is not None:
        from ildb.home.lookup import find_component, find_liquid

        with untouched(home) as borrowed:
            liquid = liquid if liquid is None else find_liquid(borrowed, liquid).liquid_id
            other = other if other is None else find_component(borrowed, other).component_id
    name = name if name is None else find_any_property(name).name
    return selection._replace(paper=paper, liquid=liquid, property=name, other=other)


def find_paper(connection: Connection, given: str) -> str:
    """The `paper_id` for one, or for a DOI however it is written."""
    query = "SELECT paper_id FROM papers WHERE paper_id = $id OR doi = $doi"
    if has_table(connection, "paper_aliases"):
        query += " UNION ALL SELECT paper_id FROM paper_aliases WHERE alias_id = $id"
    wanted = {"id": given.strip().lower(), "doi": normal_doi(given)}
    found = connection.execute(query, wanted).fetchone()
    if not found:
        raise InputError(f"no paper has the id or DOI {given!r}; the table `papers` lists them")
    return str(found[0])


def _require(connection: Connection, kind: str, given: str, query: str) -> None:
    known = sorted(row[0] for row in connection.execute(query).fetchall())
    if given not in known:
        raise InputError(f"unknown {kind} {given!r}; {hint(given, known, most=2)}")
