"""Papers made fit to cite: with whole names, and with the DOIs that Crossref has found."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any

from ildb.errors import IldbError
from ildb.files import write_atomically
from ildb.home.database import connect, records
from ildb.home.folder import Home
from ildb.sources.citations import author_key, lost_letters

Paper = dict[str, Any]
"""A row of `papers`, and a `remark` on anything in it that its own source did not give."""

_SUFFIX = r"(?:Jr|Sr)\.?|I{2,3}|IV"
_SHORTEST_MENDED = 5
_COMMONER = 20


def citable(
    home: Home,
    paper_ids: Iterable[str],
    ask_crossref: bool = False,
    report: Callable[[str], None] = lambda _: None,
) -> list[Paper]:
    """In order of their references. Nothing reaches the network without `ask_crossref`."""
    if not (wanted := set(paper_ids)):
        return []
    with connect(home) as connection:
        everything = records(connection, "FROM papers ORDER BY reference, paper_id")
    papers: list[Paper] = [
        paper | {"remark": None} for paper in everything if paper["paper_id"] in wanted
    ]
    lacking = [paper for paper in papers if not paper["doi"]]
    found = _remembered(home)
    if ask_crossref:
        _ask(home, [paper for paper in lacking if paper["paper_id"] not in found], found, report)
    spellings = Spellings(everything)
    for paper in papers:
        if not paper["doi"] and (answer := found.get(paper["paper_id"])):
            paper |= {key: text for key, text in answer.items() if text}
            paper["remark"] = "The DOI and the names are from Crossref"
        elif names := paper["author_names"]:
            mended = {} if paper["doi"] else spellings.mended(names)
            listed = (name.strip() for name in names.split(";"))
            paper["author_names"] = "; ".join(tidy_name(mended.get(x, x)) for x in listed)
            if mended:
                changes = "; ".join(f"{new} for {old}" for old, new in mended.items())
                paper["remark"] = f"Spelt as in other papers: {changes}"
    if n_lacking := sum(not paper["doi"] for paper in papers):
        advice = "" if ask_crossref else " --crossref looks them up."
        report(
            f"{n_lacking:,} of the {len(papers):,} papers have no DOI, and their authors' names "
            f"may have lost accented letters.{advice}"
        )
    return papers


def tidy_name(name: str) -> str:
    """With a suffix where BibTeX wants it: 'Smith, Jr., Richard L.'."""
    if found := re.fullmatch(rf"({_SUFFIX}), (.+) (\S+)", name):
        return f"{found[3]}, {found[1]}, {found[2]}"
    if found := re.fullmatch(rf"([^,]+) ({_SUFFIX}), ([^,]+)", name):
        return ", ".join(found.groups())
    if found := re.fullmatch(r"([^,]+), ([^,]+?),? ((?:Jr|Sr)\.?)", name):
        return f"{found[1]}, {found[3]}, {found[2]}"
    return name


class Spellings:
    """ILThermo, which gives no DOI, has dropped accented letters from some names.

    A surname is mended only from a paper that has a DOI, the same initial and a shared co-author,
    and only if such papers hardly ever spell it the short way: Zhang is not a damaged Zhuang.
    """

    def __init__(self, papers: Iterable[Paper]) -> None:
        self._colleagues: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
        self._uses: Counter[str] = Counter()
        for paper in papers:
            if paper["doi"] and paper["author_names"]:
                people = _people(paper["author_names"]).values()
                self._uses.update(surname for surname, _ in people)
                for key in map(author_key, _people(paper["author_names"])):
                    self._colleagues[key].update(people)

    def mended(self, names: str) -> dict[str, str]:
        """The names among these that have lost letters, and what each should be."""
        people = _people(names)
        circle = {person for name in people for person in self._colleagues[author_key(name)]}
        found = {}
        for name, (surname, initial) in people.items():
            if len(surname) >= _SHORTEST_MENDED:
                whole = {
                    x for x, theirs in circle if theirs == initial and lost_letters(surname, x)
                }
                whole = {x for x in whole if self._uses[x] > _COMMONER * self._uses[surname]}
                if len(whole) == 1:
                    found[name] = whole.pop() + name.removeprefix(surname)
        return found


def _people(names: str) -> dict[str, tuple[str, str]]:
    """Each name's surname and first initial."""
    parts = {name.strip(): name.strip().partition(",") for name in names.split(";")}
    return {name: (surname, given.strip()[:1]) for name, (surname, _, given) in parts.items()}


def _remembered(home: Home) -> dict[str, dict[str, str]]:
    try:
        return {
            key: {name: str(answer[name]) for name in ("doi", "author_names")} if answer else {}
            for key, answer in json.loads(home.crossref.read_bytes()).items()
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _ask(
    home: Home, papers: list[Paper], found: dict[str, dict[str, str]], report: Callable[[str], None]
) -> None:
    """Every answer is kept, so that a second run goes on where a first one stopped."""
    from ildb.sources.downloads.client import Client
    from ildb.sources.downloads.crossref import look_up
    from ildb.sources.downloads.settings import Settings

    # A citation with no volume and page, such as a notebook's, is private and could not match.
    papers = [paper for paper in papers if paper["volume"] and paper["pages"] and paper["year"]]
    if not papers:
        return
    report(f"Asking Crossref about {len(papers):,} papers.")
    with closing(Client(Settings.from_environment())) as client:
        try:
            for paper in papers:
                found[paper["paper_id"]] = look_up(client, paper)
        except IldbError as error:
            raise IldbError(f"{error}. Run it again to go on, or leave out --crossref") from None
        finally:
            write_atomically(home.crossref, json.dumps(found, indent=1, sort_keys=True) + "\n")
    report(f"Crossref has {sum(bool(found[paper['paper_id']]) for paper in papers):,} of them.")
