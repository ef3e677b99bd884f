"""The audit page: verdicts, findings, what was not loaded, and what the release changed."""

from ildb.analysis.audit import SEVERITY_RANK, Selection, audit
from ildb.chemistry.names.display import display_name
from ildb.explorer.columns import as_columns
from ildb.explorer.display import label, paper_label
from ildb.explorer.links import paths_to
from ildb.explorer.release_changes import describe_changes
from ildb.explorer.writer import Row, Site
from ildb.home.evidence import read_frame
from ildb.home.records import with_mixtures
from ildb.schemas.tables.core import STATUSES

_COUNTS = ", ".join(f"count(*) FILTER (status = '{name}') AS {name}" for name in STATUSES)

_VERDICTS = f"""
SELECT CASE WHEN system_id IS NULL THEN 'pure' ELSE 'mixtures' END AS kind, property,
    count(*) AS n, {_COUNTS}
FROM every_measurement GROUP BY ALL ORDER BY kind DESC, n DESC, property"""

# In the order of `ildb audit --by dataset`. The messages of one rule differ in their numbers.
_SETS = f"""
WITH remarks AS (
    SELECT dataset_id, measurement_id, status, rule, severity, message, {SEVERITY_RANK} AS gravity,
        count(*) OVER (PARTITION BY dataset_id, rule, message) AS n_alike
    FROM every_finding JOIN every_measurement USING (measurement_id) WHERE status <> 'duplicate'
), by_rule AS (
    SELECT dataset_id, rule, arg_max(severity, gravity) AS severity,
        count(DISTINCT measurement_id) AS n, count(DISTINCT message) > 1 AS varies,
        first(message ORDER BY gravity DESC, n_alike DESC, measurement_id, message) AS message
    FROM remarks GROUP BY ALL
), reasons AS (
    SELECT dataset_id, list(struct_pack(rule, severity, n, varies, message)
        ORDER BY severity IN ('error', 'critical') DESC, n DESC, rule) AS reasons
    FROM by_rule GROUP BY ALL
), warned AS (
    SELECT dataset_id, count(DISTINCT measurement_id) AS warned
    FROM remarks WHERE status = 'accepted' AND severity <> 'info' GROUP BY ALL
), sets AS (
    SELECT dataset_id, min(liquid) AS liquid, min(property) AS property, min(solute) AS solute,
        min(paper_id) AS paper_id, min(source) AS source, min(measurement_id) AS first_id,
        count(*) FILTER (status <> 'duplicate') AS n,
        count(*) FILTER (status = 'rejected') AS rejected,
        count(*) FILTER (status = 'suspect') AS suspect
    FROM every_measurement SEMI JOIN reasons USING (dataset_id) GROUP BY dataset_id
)
SELECT * REPLACE (coalesce(warned, 0) AS warned)
FROM sets JOIN reasons USING (dataset_id) LEFT JOIN warned USING (dataset_id)
ORDER BY rejected + suspect DESC, rejected DESC, coalesce(warned, 0) DESC, dataset_id"""

_NOT_LOADED = "FROM ledger WHERE outcome NOT LIKE 'loaded%'"
_REASONS = f"""
SELECT outcome, source, reason, sum(n_values)::BIGINT AS n, count(DISTINCT member) AS n_files,
    min(concat_ws(', ', member, position), 3) AS places, count(*) AS n_places
{_NOT_LOADED} GROUP BY outcome, source, reason
ORDER BY outcome = 'out_of_scope', outcome, n DESC, source, reason"""


def write_audit_page(site: Site) -> None:
    with_mixtures(site.connection)
    found = audit(site.home, ("source", "rule"), Selection())
    verdicts = site.rows(_VERDICTS)
    described = site.grouped("FROM rules ORDER BY ALL", "rule")
    ledger = read_frame(site.connection, f"{_NOT_LOADED} ORDER BY ALL")
    site.write_data("ledger", {"n": len(ledger), "columns": as_columns(ledger)})
    site.write_page(
        "audit",
        "Audit",
        {"verdicts": verdicts, **_sets(site)},
        totals=found.totals,
        verdicts=verdicts,
        sources=found.report.sections["source"].rows,
        rules=[
            row | {"descriptions": [x["description"] for x in described.get(row["rule"], ())]}
            for row in found.report.sections["rule"].rows
        ],
        ledger=site.grouped(_REASONS, "outcome"),
        changes=describe_changes(site),
        checks=site.rows("FROM checks ORDER BY passed, check_id"),
        curation=site.rows("FROM curation ORDER BY action, entry"),
    )


def _sets(site: Site) -> Row:
    sets = site.rows(_SETS)
    paths = paths_to(site, [row["first_id"] for row in sets])
    for row in sets:
        row["path"] = paths[row.pop("first_id")]
        row |= {key: row[key] and display_name(row[key]) for key in ("liquid", "solute")}
    cited = {row["paper_id"] for row in sets}
    papers: Row = {
        row["paper_id"]: {"short": paper_label(row), "doi": row["doi"]}
        for row in site.rows("FROM papers")
        if row["paper_id"] in cited
    }
    labels = {row["property"]: label(row["property"]) for row in sets}
    return {"sets": sets, "papers": papers, "labels": labels}
