"""The page of sources, their terms, and the releases."""

from ildb.explorer.writer import Site
from ildb.home.records import with_mixtures
from ildb.sources.downloads.terms import TERMS

_SOURCES = """
SELECT *, coalesce(kinds, []) AS formats FROM sources LEFT JOIN (
    SELECT source, list(DISTINCT source_kind ORDER BY source_kind) AS kinds,
        count(DISTINCT paper_id) AS n_papers, min(year) AS first_year, max(year) AS last_year
    FROM every_measurement WHERE origin <> 'derived' GROUP BY source
) USING (source) ORDER BY n_values DESC, source"""


def write_sources_page(site: Site) -> None:
    with_mixtures(site.connection)
    site.write_page(
        "sources",
        "Sources and terms",
        # An older release has no mixtures.
        sources=[{"n_loaded_mixture": 0} | row for row in site.rows(_SOURCES)],
        terms=TERMS,
        releases=site.rows("FROM releases ORDER BY release DESC"),
    )
