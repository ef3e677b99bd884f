"""What the current release changed, for the audit page."""

from ildb.errors import IldbError
from ildb.explorer.links import paths_to
from ildb.explorer.writer import Row, Site
from ildb.home.changes import changes

_ROWS_OF_A_KIND = 20


def describe_changes(site: Site) -> Row:
    try:
        found = changes(site.home, after=site.release["release"])
    except IldbError as error:
        # A published site must not tell where its home is.
        return {"problem": str(error).replace(str(site.home.root), "this home")}
    kinds = []
    for kind, rows in found.rows.groupby("change", sort=False):
        # Each is shown by its largest change. A mixture has its liquid's id, and its own label.
        subject = ["liquid_id", "liquid", "property"]
        sized = rows.assign(
            n=rows.groupby(subject, dropna=False)["change"].transform("size"),
            shift=(rows["after"] / rows["before"] - 1).abs(),
        )
        by_size = sized.sort_values(["n", "shift"], ascending=False, kind="stable")
        shown = by_size.drop_duplicates(subject).head(_ROWS_OF_A_KIND).astype(object)
        kinds.append(
            {
                "change": kind,
                "n": len(rows),
                "causes": sorted(set(rows["cause"])),
                "rows": _with_pages(site, shown.where(shown.notna(), None).to_dict("records")),
            }
        )
    return {"problem": None, "before": found.before, "differing": found.differing, "kinds": kinds}


def _with_pages(site: Site, rows: list[Row]) -> list[Row]:
    """What was removed may have no page any more."""
    pages = paths_to(site, [row["measurement_id"] for row in rows])
    for row in rows:
        is_recommended = row["change"] in ("recommended_added", "recommended_moved")
        own = f"liquid/{row['liquid_id']}/{row['property']}" if is_recommended else None
        row["page"] = pages.get(row["measurement_id"], own)
    return rows
