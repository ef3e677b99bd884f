"""BibTeX for the papers behind a selection."""

import re
import unicodedata

from ildb.exports.selection import Selection, selected, terms
from ildb.home.folder import Home
from ildb.text import without_controls

_PAPERS = """
SELECT paper_id, reference, doi, year, author_names, title, journal, volume, pages FROM papers
WHERE paper_id IN (SELECT paper_id FROM both_kinds) ORDER BY reference, paper_id
"""
_SHIPPED_DOIS = """
SELECT DISTINCT unnest(string_split(dois, ' ')) AS doi FROM chosen_recommended
WHERE source = 'shipped' ORDER BY doi
"""
_SPECIAL = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_SPECIAL |= {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"} | {
    sign: "\\" + sign for sign in "&%$#_"
}


def bibtex(home: Home, selection: Selection) -> tuple[str, int]:
    """The text, and its number of entries. A shipped correlation's papers have only a DOI."""
    with selected(home, selection) as connection:
        papers = connection.execute(_PAPERS).fetchall()
        shipped = [row[0] for row in connection.execute(_SHIPPED_DOIS).fetchall()]
        notices = terms(connection, with_recommended=True)
    entries = [_paper(*paper) for paper in papers]
    cited = {paper[2] for paper in papers}
    entries += [
        _entry("misc", re.sub(r"\W+", "_", doi), {"doi": doi, "note": _escaped(f"doi:{doi}")})
        for doi in shipped
        if doi and doi not in cited
    ]
    # BibTeX takes an at sign for the start of an entry, even in a comment.
    header = "".join(
        f"% {' '.join(text.replace('@', ' at ').split())}\n" for text in notices.values()
    )
    return "\n".join([header, *entries]), len(entries)


def _paper(
    paper_id: str,
    reference: str,
    doi: str | None,
    year: int | None,
    authors: str | None,
    title: str | None,
    journal: str | None,
    volume: str | None,
    pages: str | None,
) -> str:
    surname = unicodedata.normalize("NFKD", (authors or "").partition(",")[0])
    key = re.sub("[^a-z]", "", surname.lower()) + str(year or "") + "_" + paper_id[-4:]
    fields = {
        "author": authors and " and ".join(_escaped(name.strip()) for name in authors.split(";")),
        # Double braces keep the capitals of chemical names.
        "title": title and f"{{{_escaped(title)}}}",
        "journal": journal and _escaped(journal),
        "year": year and str(year),
        "volume": volume and _escaped(volume),
        "pages": pages and re.sub("-+", "--", _escaped(pages)),
        "doi": doi and re.sub(r"[{}\\]", "", doi),
        "note": None if journal else _escaped(reference),
    }
    return _entry("article" if journal else "misc", key, {k: v for k, v in fields.items() if v})


def _entry(kind: str, key: str, fields: dict[str, str]) -> str:
    lines = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
    return without_controls(f"@{kind}{{{key},\n{lines}}}\n")


def _escaped(text: str) -> str:
    return "".join(_SPECIAL.get(character, character) for character in " ".join(text.split()))
