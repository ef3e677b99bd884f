"""Finding a table's footnotes, and tying them and remarks in cells to the values they concern."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from ildb.chemistry.units import plain_notation
from ildb.sources.table.captions import Caption, find_liquid, read_remark, take_conditions
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import parse_heading
from ildb.sources.table.layout import Region, caption_text
from ildb.sources.table.marks import (
    footnotes_in,
    is_surely_a_footnote,
    take_marks,
    take_number_marks,
)
from ildb.sources.table.numbers import is_missing, is_number, starts_with_number
from ildb.sources.table.stated_uncertainty import is_only_uncertainty, states_an_uncertainty
from ildb.sources.table.vocabulary import TEXT_ROLES

CITATION = "a citation"
"""The text of a numbered mark that no footnote explains."""
OF_ALL = re.compile(r"\W*(?:notes?\W+)?all\b", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:grand )?(?:(?P<sum>totals?|sum)|(?:mean|average|avg|median|min(?:imum)?|max(?:imum)?)"
    r"(?: value)?|(?:rel\w*\.? )?(?:st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)|std|r?sd)|"
    r"sem|variance)\.?(?: ?\(?%\)?| ?\(n ?= ?\d+\))?:?",
    re.IGNORECASE,
)
_OPENS_A_NOTE = re.compile(
    r"#|(?:notes?|all|values|data|measure\w+|the|conditions?|remarks?|comments?|standard|"
    r"expanded|uncertaint\w+)\b|(?:pressure|temperature|wavelength|water content|p|T) ?[:=]",
    re.IGNORECASE,
)
_MAY_OPEN_ONE = re.compile(r"[^\w\[-]|[ᵃ-ᶠ¹²³⁴-⁹]|[a-h](?![a-z])|\[[a-h]\]|(?i:all|note)")
_IN_CELL = re.compile(r"(.*?\d.*?),? ?(?:\(([^()]+)\)|((?:\bat |@)[^()]+))")
_PLAIN_NUMBERS = re.compile(r"[\d.,eE+\n -]*")


class Note(NamedTuple):
    text: str
    said: Caption
    scope: Literal["cell", "column", "table"]


@dataclass
class Footnotes:
    lines: list[tuple[str | None, str]] = field(default_factory=list)
    """Each one's mark, if it has one, and its text."""
    elsewhere: list[tuple[str | None, str]] = field(default_factory=list)
    """Those of the file's other tables, and of sheets with no table."""
    used: set[str] = field(default_factory=set)
    """The marks met on headers and cells."""
    borrowed: set[str] = field(default_factory=set)
    """The marks that any of the sheet's tables found under another. They share this set."""

    @property
    def marks(self) -> set[str]:
        return {mark for mark, _ in (*self.lines, *self.elsewhere) if mark}

    @property
    def undefined(self) -> list[str]:
        return sorted(mark for mark in self.used - self.marks if not mark.isdigit())

    def general(self) -> list[Note]:
        """Those that no cell points to, which may then concern any."""
        texts = [text for mark, text in self.lines if mark not in self.used | self.borrowed]
        texts += [text for mark, text in self.elsewhere if mark is None and OF_ALL.match(text)]
        return [Note(text, read_remark(text), "table") for text in texts]

    def notes(self, marks: Iterable[str], scope: Literal["cell", "column"]) -> list[Note]:
        found = []
        for mark in marks:
            self.used.add(mark)
            texts = [text for own, text in self.lines if own == mark]
            if not texts:
                self.borrowed.add(mark)
                texts = [text for own, text in self.elsewhere if own == mark]
            found += [Note(text, read_remark(text), scope) for text in texts]
            if mark.isdigit() and not texts and scope == "cell":
                found.append(Note(CITATION, Caption(origin="quoted"), scope))
        return found

    def take_from_cells(self, cells: list[str], is_text: bool) -> dict[int, list[Note]]:
        """Strip the cells of their marks and conditions, and return these by row."""
        marks = self.marks
        if (is_text and not marks) or _PLAIN_NUMBERS.fullmatch("\n".join(cells)):
            return {}
        changes = {}
        for cell in set(cells):
            remark = None
            if is_text:
                bare, found = take_marks(cell, marks)
                if not marks.issuperset(found):
                    continue  # ids rest on a name as written
            elif re.match(r"[(+−-]?\.?\d", cell):
                bare, found = take_number_marks(cell, marks)
                bare, remark = _take_remark(bare)
            else:
                continue
            if bare != cell:
                changes[cell] = bare, [*self.notes(found, "cell"), *([remark] if remark else [])]
        by_row = {}
        for row, cell in enumerate(cells if changes else ()):
            if cell in changes:
                cells[row], by_row[row] = changes[cell]
        return by_row


@lru_cache(maxsize=4096)
def _take_remark(cell: str) -> tuple[str, Note | None]:
    """As in '104 (25 °C)' and '1.44 g/mL at 20 °C'."""
    match = _IN_CELL.fullmatch(cell) if len(cell) < 100 else None
    if match is None:
        return cell, None
    text = match[2] or match[3]
    if "±" in plain_notation(text).replace("+/-", "±") or not re.search(r"[^\W\d]", text):
        return cell, None
    said = read_remark(text)
    has_other_number = re.search(r"\d", take_conditions(plain_notation(text))[0])
    is_explained = said.mixture or said.wavelength or text.lower().startswith("ref")
    if said == Caption() or (has_other_number and not is_explained):
        return cell, None
    return match[1], Note(text, said, "cell")


def take_footnotes(sheet: Sheet, tables: list[Region]) -> list[Footnotes]:
    """Each table's footnotes. Their rows leave its titles and body."""
    for above, table in pairwise(tables):
        while table.titles and _ends_the_table_above(sheet, above, table):
            above.body.append(table.titles.pop(0))
    found = []
    for table in tables:
        rows: list[int] = []
        summaries: list[int] = []
        while table.body:
            if is_summary(sheet.rows[table.body[-1]]):
                summaries.append(table.body.pop())
            elif _is_prose(sheet, table.body[-1], table):
                rows.append(table.body.pop())
            else:
                break
        table.body += reversed(summaries)
        amid = {index for index in (*table.titles, *table.body) if _is_footnote(sheet, index)}
        if amid:
            table.body = [index for index in table.body if index not in amid]
            table.titles = [index for index in table.titles if index not in amid]
        texts = (caption_text(sheet, index) for index in sorted({*rows, *amid}))
        found.append(Footnotes([line for text in texts for line in footnotes_in(text)]))
    for own in found:
        own.borrowed = found[0].borrowed
        # A note on "all values" between two tables is about the one above it.
        own.elsewhere = [
            (mark, text)
            for other in found
            for mark, text in other.lines
            if other is not own and (mark or other is found[-1])
        ]
    return found


def is_summary(row: list[str]) -> bool:
    """A total or a mean of other rows. Further right, 'mean' may be a remark on a measurement."""
    first, *rest = (_SUMMARY.fullmatch(cell) for cell in row if cell)
    is_labelled = first or any(match and match["sum"] for match in rest)
    return bool(is_labelled) and any(map(starts_with_number, row))


def _has_numbers(sheet: Sheet, index: int) -> bool:
    row = sheet.rows[index]
    if sheet.separator == " ":  # where a sentence falls apart into cells
        return 2 * sum(map(is_number, row)) >= len(row)
    return any(map(is_number, row))


def _is_footnote(sheet: Sheet, index: int) -> bool:
    first = next(filter(None, sheet.rows[index]))
    if not _MAY_OPEN_ONE.match(first) or _has_numbers(sheet, index):
        return False
    return is_surely_a_footnote(caption_text(sheet, index))


def _is_prose(sheet: Sheet, index: int, table: Region) -> bool:
    filled = [cell for cell in sheet.rows[index] if not is_missing(cell)]
    text = caption_text(sheet, index)
    is_setting = len(filled) == 2 and re.match(r"(?i)(?:p|pressure|wavelength)\b.{0,8}:", text)
    if not filled or (_has_numbers(sheet, index) and not is_setting):
        return False
    if any(map(states_an_uncertainty, filled)) and not any(map(starts_with_number, filled)):
        return True
    if starts_with_number(filled[0]):
        if len(filled) == 1 and read_remark(text).mixture and len(sheet.rows[table.header[0]]) > 1:
            return True
        return re.match(r"\(?\d\d?[). ]+[^\W\d]{2,} ", text) is not None
    if len(filled) == 1 or is_setting or _OPENS_A_NOTE.match(text) or is_surely_a_footnote(text):
        return True
    width = len(sheet.rows[table.header[0]])
    if sheet.separator == " " and len(filled) != width:
        return not starts_with_number(filled[-1])
    is_sentence = len(filled[0].split()) > 3 and not find_liquid(filled[0])
    is_marked = footnotes_in(text)[0][0] is not None
    # Where rows have names, one with a remark and no values is not about the others.
    names = (parse_heading(cell).role for at in table.header for cell in sheet.rows[at])
    has_note = any(map(_OPENS_A_NOTE.match, filled)) and {*names}.isdisjoint(TEXT_ROLES)
    return (is_sentence or is_marked or has_note) and not any(map(starts_with_number, filled))


def _ends_the_table_above(sheet: Sheet, above: Region, table: Region) -> bool:
    index = table.titles[0]
    text, numbers = caption_text(sheet, index), sheet.numbers
    if is_surely_a_footnote(text):
        return True
    if not above.body or find_liquid(text) or re.match(r"(?i)\W*table\b", text):
        return False
    touches_above = numbers[index] - numbers[index - 1] == 1
    is_apart_from_header = numbers[table.header[0]] - numbers[index] > table.header[0] - index
    is_note = text[0] != "#" and _OPENS_A_NOTE.match(text) and len(table.titles) > 1
    if is_only_uncertainty(text):  # unless it is the sheet's way to put them above the header
        is_note = not any(states_an_uncertainty(caption_text(sheet, at)) for at in above.titles)
    return touches_above and bool(is_apart_from_header or is_note)
