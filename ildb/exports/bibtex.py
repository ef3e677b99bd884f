"""Citations as BibTeX and RIS."""

import re
from collections.abc import Callable, Iterable

from ildb.exports.latex import escaped
from ildb.exports.references import Paper, citable
from ildb.exports.selection import Selection, selected, terms
from ildb.home.folder import Home
from ildb.sources.citations import words
from ildb.text import without_controls

_SHIPPED_DOIS = """
SELECT DISTINCT unnest(string_split(dois, ' ')) AS doi FROM chosen_recommended
WHERE source = 'shipped' ORDER BY doi
"""


def bibtex(
    home: Home,
    selection: Selection,
    ask_crossref: bool = False,
    report: Callable[[str], None] = lambda _: None,
) -> tuple[str, int]:
    """The text, and its number of entries. A shipped correlation's papers have only a DOI."""
    with selected(home, selection) as connection:
        ids = connection.execute("SELECT DISTINCT paper_id FROM both_kinds").fetchall()
        shipped = [row[0] for row in connection.execute(_SHIPPED_DOIS).fetchall()]
        notices = terms(connection, with_recommended=True)
    papers = citable(home, (row[0] for row in ids), ask_crossref, report)
    entries = list(map(bibtex_entry, papers))
    cited = {paper["doi"] for paper in papers}
    entries += [
        _entry("misc", re.sub(r"\W+", "_", doi), {"doi": doi, "note": escaped(f"doi:{doi}")})
        for doi in shipped
        if doi and doi not in cited
    ]
    return "\n".join(["".join(map(_comment, notices.values())), *entries]), len(entries)


def citation_key(paper: Paper) -> str:
    """From the reference as it was read, so that no mended name changes it."""
    surname = paper["reference"].partition(",")[0] if paper["author_names"] else ""
    letters = re.sub("[^a-z]", "", "".join(words(surname)))[:30]
    return f"{letters}{paper['year'] or ''}_{paper['paper_id'][-4:]}"


def bibtex_entry(paper: Paper) -> str:
    title, journal, volume, pages, doi = map(
        paper.get, ("title", "journal", "volume", "pages", "doi")
    )
    volume, number = _volume_and_issue(volume)
    fields = {
        "author": " and ".join(map(escaped, _authors(paper))),
        # Double braces keep the capitals of chemical names.
        "title": title and f"{{{escaped(title)}}}",
        "journal": journal and escaped(journal),
        "year": paper["year"] and str(paper["year"]),
        "volume": escaped(volume),
        "number": escaped(number),
        "pages": pages and re.sub("-+", "--", escaped(pages)),
        "doi": doi and re.sub(r"[{}\\]", "", doi),
        "note": None if journal else escaped(paper["reference"]),
    }
    given = {name: text for name, text in fields.items() if text}
    remark = _comment(paper["remark"]) if paper["remark"] else ""
    return remark + _entry("article" if journal else "misc", citation_key(paper), given)


def ris_entry(paper: Paper) -> str:
    volume, issue = _volume_and_issue(paper["volume"])
    first, _, last = re.sub("[-–]+", "-", paper["pages"] or "").partition("-")
    fields = [
        ("TY", "JOUR" if paper["journal"] else "GEN"),
        ("ID", citation_key(paper)),
        # RIS has a suffix last, where BibTeX has it second.
        *(("AU", re.sub(r"^([^,]+)(,[^,]+)(,[^,]+)$", r"\1\3\2", x)) for x in _authors(paper)),
        ("TI", paper["title"] or (None if paper["journal"] else paper["reference"])),
        *(("JO", paper["journal"]), ("PY", paper["year"]), ("VL", volume), ("IS", issue)),
        *(("SP", first), ("EP", last), ("DO", paper["doi"]), ("N1", paper["remark"])),
    ]
    lines = (f"{tag}  - {_one_line(str(text))}\n" for tag, text in fields if text)
    return "".join(lines) + "ER  - \n"


def _authors(paper: Paper) -> Iterable[str]:
    return filter(None, map(str.strip, (paper["author_names"] or "").split(";")))


def _volume_and_issue(text: str | None) -> tuple[str, str]:
    found = re.fullmatch(r"([^()]+?) ?\(([^()]+)\)", text or "")
    return (found[1], found[2]) if found else (text or "", "")


def _one_line(text: str) -> str:
    return " ".join(without_controls(text).split())


def _comment(text: str) -> str:
    # BibTeX takes an at sign for the start of an entry, even in a comment.
    return f"% {_one_line(text.replace('@', ' at '))}\n"


def _entry(kind: str, key: str, fields: dict[str, str]) -> str:
    lines = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
    return without_controls(f"@{kind}{{{key},\n{lines}}}\n")
