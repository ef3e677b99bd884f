"""The papers, for any page to cite: as text, and as BibTeX."""

from collections.abc import Iterable

import pandas as pd

from ildb.explorer.columns import as_columns
from ildb.explorer.display import paper_label
from ildb.explorer.writer import Row, Site
from ildb.exports.bibtex import bibtex_entry
from ildb.exports.references import citable


def write_papers(site: Site) -> None:
    ids = [row["paper_id"] for row in site.rows("SELECT paper_id FROM papers")]
    papers = citable(site.home, ids)
    table = pd.DataFrame(papers, columns=["paper_id", "reference", "title", "doi", "year"])
    site.write_data("papers", as_columns(table.rename(columns={"paper_id": "id"})))
    site.write_data("bibtex", {paper["paper_id"]: bibtex_entry(paper) for paper in papers})


def distinct_labels(papers: Iterable[Row]) -> dict[str, str]:
    """By id, for the papers of one page: "Jacquemin 2007a" and "Jacquemin 2007b"."""
    namesakes: dict[str, list[Row]] = {}
    for paper in papers:
        namesakes.setdefault(paper_label(paper), []).append(paper)
    labels = {}
    for label, same in namesakes.items():
        same.sort(key=lambda paper: (paper["reference"], paper["paper_id"]))
        for place, paper in enumerate(same):
            letter = chr(ord("a") + place % 26) * (1 + place // 26)
            labels[paper["paper_id"]] = label + letter * (len(same) > 1)
    return labels
