"""The first page."""

from ildb.explorer.catalog import LIQUIDS
from ildb.explorer.map_page import HOLDINGS
from ildb.explorer.writer import Site
from ildb.home.database import has_table

_TOTALS = """
SELECT (SELECT count(*) FROM liquids) AS liquids,
    (SELECT count(*) FROM recommended) AS correlations,
    (SELECT count(*) FROM liquids WHERE n_measurements = 0) AS shipped_only,
    count(*) FILTER (status <> 'duplicate' AND origin <> 'derived') AS measurements,
    (SELECT count(*) FROM papers) AS papers
FROM measurements"""

_OF_MIXTURES = "SELECT count(*) AS n FROM mixture_measurements WHERE status <> 'duplicate'"

_FEATURED = f"{LIQUIDS} ORDER BY n_measurements DESC, liquid_id LIMIT 8"


def write_overview_pages(site: Site) -> None:
    holdings = site.grouped(HOLDINGS, "property")
    has_mixtures = has_table(site.connection, "mixture_measurements")
    site.write_page(
        "home",
        "Ionic liquid properties",
        totals=site.rows(_TOTALS)[0],
        of_mixtures=site.rows(_OF_MIXTURES)[0]["n"] if has_mixtures else 0,
        featured=site.rows(_FEATURED),
        coverage={name: len(rows) for name, rows in holdings.items()},
        ions=site.ions,
    )
