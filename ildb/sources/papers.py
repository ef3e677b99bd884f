"""One row per paper, whether it came with a DOI or only a citation."""

import hashlib

import pandas as pd

_CITATION = ["reference", "doi", "author_names", "year", "title", "journal", "volume", "pages"]


def unify_papers(series: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The table of papers, and the `paper_id` of each row of `series`.

    `authors` holds a key per author, joined by semicolons, for telling whether papers share one.
    """
    key = series["doi"].fillna(series["reference"]).str.lower()
    ids = key.map(lambda text: "p-" + hashlib.sha256(text.encode()).hexdigest()[:12]).astype("str")
    papers = series[_CITATION].assign(paper_id=ids).drop_duplicates("paper_id")
    papers["authors"] = (
        papers["author_names"].str.lower().str.replace(r", *(\w)[^;]*;? *", r" \1;", regex=True)
    ).str.rstrip(";")
    return papers.reset_index(drop=True), ids
