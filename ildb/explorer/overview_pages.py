"""The pages about the whole release: the first page, the map and the sources."""

from ildb.explorer.catalog import LIQUIDS
from ildb.explorer.display import label
from ildb.explorer.writer import Site
from ildb.sources.downloads.terms import TERMS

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

_SOURCES = """
SELECT *, coalesce(kinds, []) AS formats FROM sources LEFT JOIN (
    SELECT source, list(DISTINCT source_kind ORDER BY source_kind) AS kinds,
        count(DISTINCT paper_id) AS n_papers
    FROM measurements WHERE origin <> 'derived' GROUP BY source
) USING (source) ORDER BY n_loaded DESC, source"""


def write_overview_pages(site: Site) -> None:
    holdings = site.grouped(_HOLDINGS, "property")
    site.write_page(
        "home",
        "Ionic liquid properties",
        totals=site.rows(_TOTALS)[0],
        featured=site.rows(_FEATURED),
        coverage={name: len(rows) for name, rows in holdings.items()},
        ions=site.ions,
    )
    counts = [
        {"property": name, "label": label(name), "n": {row["liquid_id"]: row["n"] for row in rows}}
        for name, rows in holdings.items()
    ]
    site.write_page("map", "Map of ions", counts)
    site.write_page(
        "sources",
        "Sources and terms",
        sources=site.rows(_SOURCES),
        terms=TERMS,
        releases=site.rows("FROM releases ORDER BY release DESC"),
    )
