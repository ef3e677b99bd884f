"""The pages about the whole release: the first page, the map, the audit and the sources."""

from ildb.errors import IldbError
from ildb.report.site.catalog import LIQUIDS
from ildb.report.site.display import label
from ildb.report.site.writer import Row, Site
from ildb.schemas.tables.core import STATUSES
from ildb.sources.downloads.terms import TERMS
from ildb.warehouse.changes import changes

_ROWS_OF_A_KIND = 20

_TOTALS = """
SELECT (SELECT count(*) FROM liquids) AS liquids,
    (SELECT count(*) FROM recommended) AS correlations,
    (SELECT count(*) FROM liquids WHERE n_measurements = 0) AS shipped_only,
    count(*) FILTER (status <> 'duplicate' AND origin <> 'derived') AS measurements,
    count(DISTINCT paper_id) AS papers
FROM measurements"""

_FEATURED = f"{LIQUIDS} ORDER BY n_measurements DESC, liquid_id LIMIT 8"

_HOLDINGS = """
SELECT property, liquid_id, sum(n)::BIGINT AS n FROM (
    SELECT property, liquid_id, 1 AS n FROM measurements WHERE status <> 'duplicate'
    UNION ALL SELECT property, liquid_id, 0 FROM recommended
) GROUP BY property, liquid_id
ORDER BY count(*) OVER (PARTITION BY property) DESC, property, liquid_id"""

_COUNTS = "count(*) AS n, " + ", ".join(
    f"count(*) FILTER (status = '{status}') AS {status}" for status in STATUSES
)

_AUDIT = {
    "verdicts": f"SELECT {_COUNTS} FROM measurements",
    "properties": f"SELECT property, {_COUNTS} FROM measurements GROUP BY 1 ORDER BY n DESC, 1",
    "rules": """
        SELECT rule, severity, description, n FROM (
            SELECT rule, severity, count(DISTINCT measurement_id) AS n FROM findings GROUP BY ALL
        ) LEFT JOIN (SELECT rule, min(description) AS description FROM rules GROUP BY rule)
            USING (rule)
        ORDER BY list_position(['critical', 'error', 'warning', 'info'], severity), n DESC, rule""",
    "worst": """
        SELECT liquid_id, min(liquid) AS liquid, property, paper_id, min(reference) AS reference,
            count(DISTINCT measurement_id) AS n, min(message) AS message
        FROM measurements JOIN findings USING (measurement_id)
        WHERE status IN ('suspect', 'rejected') AND severity IN ('error', 'critical')
        GROUP BY liquid_id, property, paper_id ORDER BY n DESC, liquid_id, property, paper_id
        LIMIT 15""",
    "ledger": """
        SELECT outcome, split_part(reason, ':', 1) AS cause, sum(n_values)::BIGINT AS n
        FROM ledger WHERE outcome <> 'loaded' GROUP BY 1, 2 ORDER BY n DESC, 1, 2""",
    "checks": "FROM checks ORDER BY passed, check_id",
    "curation": "FROM curation ORDER BY action, entry",
}

_SOURCES = """
SELECT *, coalesce(kinds, []) AS formats FROM sources LEFT JOIN (
    SELECT source, list(DISTINCT source_kind ORDER BY source_kind) AS kinds,
        count(DISTINCT paper_id) AS n_papers
    FROM measurements WHERE origin <> 'derived' GROUP BY source
) USING (source) ORDER BY n_loaded DESC, source"""


def write_overview_pages(site: Site, ions: dict[str, Row]) -> None:
    holdings = site.grouped(_HOLDINGS, "property")
    site.write_page(
        "home",
        "Ionic liquid properties",
        totals=site.rows(_TOTALS)[0],
        featured=site.rows(_FEATURED),
        coverage={name: len(rows) for name, rows in holdings.items()},
        ions=ions,
    )
    counts = [
        {"property": name, "label": label(name), "n": {row["liquid_id"]: row["n"] for row in rows}}
        for name, rows in holdings.items()
    ]
    site.write_page("map", "Map of ions", counts)
    audit = {name: site.rows(query) for name, query in _AUDIT.items()}
    site.write_page("audit", "Audit", changes=_changes(site), **audit)
    site.write_page(
        "sources",
        "Sources and terms",
        sources=site.rows(_SOURCES),
        terms=TERMS,
        releases=site.rows("FROM releases ORDER BY release DESC"),
    )


def _changes(site: Site) -> Row:
    try:
        found = changes(site.home, after=site.release["release"])
    except IldbError as error:
        # A published site must not tell where its home is.
        return {"problem": str(error).replace(str(site.home.root), "this home")}
    stored = {row["liquid_id"] for row in site.rows("SELECT liquid_id FROM liquids")}
    kinds = []
    for kind, rows in found.rows.groupby("change", sort=False):
        shown = rows.head(_ROWS_OF_A_KIND)
        shown = shown.assign(has_page=shown["liquid_id"].isin(stored)).astype(object)
        kinds.append(
            {
                "change": kind,
                "n": len(rows),
                "causes": sorted(set(rows["cause"])),
                "rows": shown.where(shown.notna(), None).to_dict("records"),
            }
        )
    return {"problem": None, "before": found.before, "differing": found.differing, "kinds": kinds}
