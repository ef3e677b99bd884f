"""The audit page: verdicts, findings, and what the release changed."""

from ildb.errors import IldbError
from ildb.explorer.writer import Row, Site
from ildb.home.changes import changes
from ildb.home.folder import Home
from ildb.schemas.tables.core import STATUSES

_ROWS_OF_A_KIND = 20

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
        FROM ledger WHERE outcome NOT LIKE 'loaded%' GROUP BY 1, 2 ORDER BY n DESC, 1, 2""",
    "checks": "FROM checks ORDER BY passed, check_id",
    "curation": "FROM curation ORDER BY action, entry",
}


def write_audit_page(site: Site) -> None:
    changed = describe_changes(site.home, site.release["release"])
    tables = {name: site.rows(query) for name, query in _AUDIT.items()}
    stored = {row["liquid_id"] for row in site.rows("SELECT liquid_id FROM liquids")}
    site.write_page("audit", "Audit", changes=changed, stored=stored, **tables)


def describe_changes(home: Home, release: int) -> Row:
    try:
        found = changes(home, after=release)
    except IldbError as error:
        # A published site must not tell where its home is.
        return {"problem": str(error).replace(str(home.root), "this home")}
    kinds = []
    for kind, rows in found.rows.groupby("change", sort=False):
        # Each liquid and property is shown by its largest change; the most changed come first.
        subject = ["liquid_id", "property"]
        sized = rows.assign(
            n=rows.groupby(subject)["change"].transform("size"),
            shift=(rows["after"] / rows["before"] - 1).abs(),
        )
        by_size = sized.sort_values(["n", "shift"], ascending=False, kind="stable")
        shown = by_size.drop_duplicates(subject).head(_ROWS_OF_A_KIND).astype(object)
        kinds.append(
            {
                "change": kind,
                "n": len(rows),
                "causes": sorted(set(rows["cause"])),
                "rows": shown.where(shown.notna(), None).to_dict("records"),
            }
        )
    return {"problem": None, "before": found.before, "differing": found.differing, "kinds": kinds}
