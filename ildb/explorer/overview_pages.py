"""The first page."""

from ildb.explorer.catalog import LIQUIDS
from ildb.explorer.map_page import HOLDINGS
from ildb.explorer.writer import Site

_TOTALS = """
SELECT (SELECT count(*) FROM liquids) AS liquids,
    (SELECT count(*) FROM recommended) AS correlations,
    (SELECT count(*) FROM liquids WHERE n_measurements = 0) AS shipped_only,
    count(*) FILTER (status <> 'duplicate' AND origin <> 'derived') AS measurements,
    count(DISTINCT paper_id) AS papers
FROM measurements"""

_FEATURED = f"{LIQUIDS} ORDER BY n_measurements DESC, liquid_id LIMIT 8"


def write_overview_pages(site: Site) -> None:
    holdings = site.grouped(HOLDINGS, "property")
    site.write_page(
        "home",
        "Ionic liquid properties",
        totals=site.rows(_TOTALS)[0],
        featured=site.rows(_FEATURED),
        coverage={name: len(rows) for name, rows in holdings.items()},
        ions=site.ions,
    )
