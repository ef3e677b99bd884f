"""One row per paper, whether it came with a DOI or only a citation."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ildb.digests import short_digest
from ildb.schemas.dois import normal_doi
from ildb.sources.citations import author_keys, fuller_names, parse_reference, words

_CITATION = ["reference", "doi", "author_names", "year", "title", "journal", "volume", "pages"]
_MIN_TITLE_LETTERS = 25

Fields = dict[str, Any]


def unify_papers(series: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """`papers`, `paper_aliases`, and the `paper_id` of each row of `series`.

    `authors` holds a key per author, joined by semicolons, for telling whether papers share one.
    """
    spelling = series.groupby(_CITATION, dropna=False, sort=False).ngroup()
    distinct = series.loc[~spelling.duplicated(), _CITATION].astype(object)
    rows = distinct.where(distinct.notna(), None).to_numpy().tolist()
    citations = [_completed(dict(zip(_CITATION, row, strict=True))) for row in rows]
    papers, ids = [], {}
    for members in _same_papers(citations):
        papers.append(_merged([citations[member] for member in members]))
        ids.update(dict.fromkeys(members, papers[-1]["paper_id"]))
    types = dict.fromkeys([*_CITATION, "paper_id", "authors"], "str") | {"year": "float64"}
    table = pd.DataFrame(papers, columns=list(types)).astype(types)
    # With other sources, a paper would go by the id of whichever of its citations they hold.
    meanings = defaultdict(set)
    for member, paper_id in ids.items():
        meanings[_paper_id(citations[member])].add(paper_id)
    in_use = set(ids.values())
    aliases = pd.DataFrame(
        [(key, *own) for key, own in meanings.items() if len(own) == 1 and key not in in_use],
        columns=["alias_id", "paper_id"],
        dtype="str",
    )
    return (
        table.sort_values("paper_id", ignore_index=True),
        aliases,
        spelling.map(ids).astype("str"),
    )


def _completed(citation: Fields) -> Fields:
    """With a tidy DOI, and with what the reference's text tells in place of missing fields."""
    reference = citation["reference"] or ""
    given = citation["doi"] or ""
    citation["doi"] = normal_doi(given) or normal_doi(reference)
    citation["reference"] = reference or given
    citation["n_given"] = sum(citation[name] is not None for name in _CITATION)
    if not all(citation[name] for name in ("author_names", "year", "volume", "pages")):
        for name, value in parse_reference(reference)._asdict().items():
            citation[name] = citation[name] or value
    citation["keys"] = author_keys(citation["author_names"] or "")
    return citation


def _marks(citation: Fields) -> Iterator[tuple[Any, ...]]:
    """Each of these is enough to tell that two citations are of one paper."""
    if citation["doi"]:
        yield "doi", citation["doi"]
    yield "text", *words(citation["reference"])
    if not citation["keys"]:
        return
    surname = citation["keys"][0].split()[0]
    volume, page = (re.search(r"\d+", citation[name] or "") for name in ("volume", "pages"))
    # Years need only be near: one source has that of print, and another that of appearing online.
    if volume and page:
        years = [int(citation["year"]) + later for later in range(3)] if citation["year"] else [0]
        yield from (("place", surname, volume[0], page[0], year) for year in years)
    title = "".join(words(citation["title"] or ""))
    if len(title) >= _MIN_TITLE_LETTERS and citation["year"]:
        yield "title", surname, int(citation["year"]), title
        if volume and page:
            # The first author's name may have lost a letter.
            yield "title and place", volume[0], page[0], title


def _same_papers(citations: list[Fields]) -> list[list[int]]:
    """Groups of citations. Two different DOIs never join, not even through a third citation."""
    marked = defaultdict(list)
    for number, citation in enumerate(citations):
        for mark in _marks(citation):
            marked[mark].append(number)
    groups = {number: [number] for number in range(len(citations))}
    leader = list(groups)
    for mark in sorted(marked, key=str):
        first, *rest = leaders = sorted({leader[number] for number in marked[mark]})
        dois = {citations[number]["doi"] for head in leaders for number in groups[head]}
        if len(dois - {None}) > 1:
            # Ambiguous, but copies of the citation that lack a DOI are still one paper.
            lacking = [head for head in leaders if not _has_doi(citations, groups[head])]
            first, *rest = lacking or [first]
        for head in rest:
            for number in groups[head]:
                leader[number] = first
            groups[first] += groups.pop(head)
    return list(groups.values())


def _has_doi(citations: list[Fields], members: list[int]) -> bool:
    return any(citations[number]["doi"] for number in members)


def _paper_id(citation: Fields) -> str:
    return "p-" + short_digest(citation["doi"] or " ".join(words(citation["reference"] or "")), 12)


def _merged(citations: list[Fields]) -> Fields:
    """The fullest citation, with its gaps filled from the others."""
    ranked = sorted(
        citations,
        key=lambda c: (-c["n_given"], -len(c["keys"]), [str(c[name]) for name in _CITATION]),
    )
    paper = {name: next((c[name] for c in ranked if c[name]), None) for name in _CITATION}
    paper["paper_id"] = _paper_id(paper)
    for other in filter(None, (c["author_names"] for c in ranked[1:])):
        paper["author_names"] = fuller_names(paper["author_names"] or other, other)
    # Every source's spelling counts, so that no shared author is missed.
    paper["authors"] = ";".join(dict.fromkeys(key for c in ranked for key in c["keys"])) or None
    return paper
