"""Finding the tables in a sheet: their titles, header rows and bodies."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from ildb.chemistry.units import is_unit
from ildb.sources.table.captions import Caption, find_liquid, read_caption
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import LAST_RANK, parse_heading
from ildb.sources.table.numbers import is_missing, is_number, starts_with_number
from ildb.sources.table.stated_uncertainty import is_only_uncertainty
from ildb.sources.table.substances import is_molecule
from ildb.sources.table.vocabulary import TEXT_ROLES

HEADER_WITHIN_ROWS = 100
_ENDS_IN_AN_UNCERTAINTY = re.compile(r"\b[uU]_?[cr]? ?\([^()]+\)[^=]{0,9}= ?±? ?\d[^=,;]*$")
_AXES = ("liquid", "temperature", "pressure", "solute", "property", "composition")


@dataclass
class Region:
    """Indexes into a sheet's rows."""

    titles: list[int]
    header: list[int]
    """One row, or up to five stacked ones."""
    body: list[int] = field(default_factory=list)


def find_tables(sheet: Sheet, named: Collection[str]) -> list[Region]:
    """`named` holds the headers, in lower case, that the user's options mention."""
    start = _first_header(sheet, named)
    if start is None:
        return []
    rows = sheet.rows
    tables = [table_at(sheet, start, list(range(start)))]
    main, roles = rows[start], _roles(rows[start], named)
    for index in range(tables[0].header[-1] + 1, len(rows)):
        table = tables[-1]
        if index <= table.header[-1]:
            continue
        is_new = _starts_a_table(rows[index], main, "property" in roles, named)
        if not is_new and not _is_unknown_header(sheet, index, roles):
            table.body.append(index)
            continue
        titles: list[int] = []
        while table.body and not any(map(is_number, rows[table.body[-1]])):
            if any(map(starts_with_number, rows[table.body[-1]][1:])):
                break
            titles.insert(0, table.body.pop())
        tables.append(table_at(sheet, index, titles))
        main, roles = rows[index], _roles(rows[index], named)
    return tables


def caption_text(sheet: Sheet, index: int) -> str:
    """A row as one line of text. A name and a value in two cells become 'name: value'."""
    cells = [cell for cell in sheet.rows[index] if cell]
    if len(cells) > 1 and (heading := parse_heading(cells[0])).role and not heading.quantities:
        return f"{cells[0].rstrip(':=')}: {_joined(cells[1:], sheet.separator, has_commas=False)}"
    return _joined(cells, sheet.separator, has_commas=sheet.separator == ",")


def _joined(cells: list[str], separator: str | None, *, has_commas: bool) -> str:
    text = "".join(cells[:1])
    for before, cell in pairwise(cells):
        is_stated = separator != " " and _ENDS_IN_AN_UNCERTAINTY.search(before[-100:])
        if separator == "," and before[-1].isdigit() and cell[0].isdigit():
            # Commas within names and numbers have no space after them.
            text += ("," if has_commas or is_stated else " ") + cell
        elif is_stated:
            text += (" " if before[-1].isdigit() and is_unit(cell) else "; ") + cell
        else:
            text += (", " if has_commas else " ") + cell
    return text


def _lead(row: list[str]) -> int:
    """Where a row begins, since a table need not start in column A."""
    return next(place for place, cell in enumerate(row) if cell)


def _roles(row: list[str], named: Collection[str]) -> list[str]:
    found = ("value" if cell.casefold() in named else parse_heading(cell).role for cell in row)
    # A title such as '0.5 M LiTFSI in X' has the words of a composition too.
    vague = sum(parse_heading(cell).rank == LAST_RANK for cell in row) == sum(map(bool, row)) == 1
    return [] if vague else [role for role in found if role]


def _first_header(sheet: Sheet, named: Collection[str]) -> int | None:
    """The first row with two known names; else the first with one, and numbers beneath."""
    rows = sheet.rows[: HEADER_WITHIN_ROWS + 3]
    fallback = None
    for index, row in enumerate(rows[:HEADER_WITHIN_ROWS]):
        roles, filled = _roles(row, named), [cell for cell in row if cell]
        if not roles or filled[0].endswith(":"):
            continue
        if len(filled) == 2 and "solvent" in filled[0].lower() and is_molecule(filled[1]):
            continue  # a setting above the table
        has_numbers = any(map(is_number, filled))
        if has_numbers and (parse_heading(filled[0]).role not in _AXES or len(filled) < 3):
            continue
        below = [
            other for other in rows[index + 1 : index + 4] if any(map(starts_with_number, other))
        ]
        is_setting = len(filled) == 2 and roles[0] == "property" and roles[1:] == ["value"]
        is_as_wide = all(sum(map(bool, other)) <= 2 * len(row) for other in below[:1])
        if len(roles) > 1 and not has_numbers and is_as_wide and (below or not is_setting):
            return (
                index if fallback is None or not _has_data(rows[fallback + 1 : index]) else fallback
            )
        is_wide = len(filled) > 1 or (below and sum(map(bool, below[0])) == 1)
        if below and is_wide and (fallback is None or not _has_data(rows[fallback + 1 : index])):
            fallback = index
    return fallback


def _has_data(rows: list[list[str]]) -> bool:
    return sum(any(map(is_number, row)) for row in rows) > 1


def _starts_a_table(row: list[str], main: list[str], is_long: bool, named: Collection[str]) -> bool:
    lead = _lead(main)
    if row[lead : lead + 1] == [main[lead]] and parse_heading(main[lead]).role in _AXES:
        return sum(map(bool, row)) > 1
    if any(cell[:1].isdigit() and is_number(cell) for cell in row):
        return False
    roles = _roles(row, named)
    if is_long:  # whose own rows hold words such as 'density' and 'liquid'
        return len(roles) > 1 and bool({"temperature", "property"} & set(roles))
    return bool(set(_AXES) & set(roles)) and "value" in roles


def _is_unknown_header(sheet: Sheet, index: int, roles: list[str]) -> bool:
    """A full row of words amid numbers. What follows it must not pass for the table above."""
    if not set(roles).isdisjoint(TEXT_ROLES):
        return False
    row, below = sheet.rows[index], sheet.rows[index + 1 : index + 2]
    if not below or row[0].startswith("#") or any(map(starts_with_number, row)):
        return False
    n_words = sum(not is_missing(cell) for cell in row)
    is_full = n_words >= max(2, sum(map(bool, below[0]))) and all(
        map(is_number, filter(None, below[0]))
    )
    if not is_full:
        return False
    text = caption_text(sheet, index)
    return read_caption(text) == Caption() and not is_only_uncertainty(text)


def table_at(sheet: Sheet, main: int, titles: list[int]) -> Region:
    header = [main]
    if titles and _is_upper_header(sheet, titles[-1], main):
        header.insert(0, titles.pop())
        if titles and _labels_columns(sheet.rows[titles[-1]], sheet.rows[main]):
            header.insert(0, titles.pop())
    rows = sheet.rows
    if main + 1 < len(rows) and _is_lower_header(rows[main], rows[main + 1]):
        header.append(main + 1)
    while header[-1] < min(main + 2, len(rows) - 1):
        below = rows[header[-1] + 1]
        is_units = not any(map(starts_with_number, below)) and _is_units(below)
        if not is_units and not _labels_columns(below, rows[main]):
            break
        header.append(header[-1] + 1)
    return Region(titles, header)


def _labels_columns(row: list[str], main: list[str]) -> bool:
    """A row with no numbers that tells columns apart by their liquids, states or origins."""
    places = [place for place, cell in enumerate(row) if cell and place != _lead(main)]
    if len(places) < 2 or places[-1] >= max(len(main), 2 * len(places) + 2):
        return False
    headings = [parse_heading(row[place]) for place in places]
    has_lead = any(row[_lead(main) :][:1])
    if all(h.role is None and (h.temperature or h.pressure) for h in headings):
        return _lead(main) < len(row) and not has_lead
    if any(map(is_number, row)) or any(parse_heading(cell).role in TEXT_ROLES[1:] for cell in main):
        return False
    if any(parse_heading(cell).role == "liquid" for cell in main) and has_lead:
        return False
    if all(
        find_liquid(row[p]) or h.said != Caption() for p, h in zip(places, headings, strict=True)
    ):
        return True
    above = [main[place] for place in places if place < len(main)]
    is_text = not any(is_missing(row[place]) or starts_with_number(row[place]) for place in places)
    return is_text and len(set(above)) < len(above)


def _is_upper_header(sheet: Sheet, index: int, main: int) -> bool:
    """A row of labels that each span several columns."""
    upper, lower = sheet.rows[index], sheet.rows[main]
    filled = [place for place, cell in enumerate(upper) if cell]
    lead, first = _lead(lower), upper[filled[0]]
    if filled[0] < lead and filled[-1] >= lead:  # the upper row names the columns on the left
        return all(parse_heading(cell).role for cell in upper[:lead] if cell)
    if filled == [lead] or filled[0] < lead or filled[-1] >= len(lower) or first.endswith(":"):
        return False
    if len(filled) == 1:  # or a title that is centred
        heading = parse_heading(first)
        return heading.role is not None or (heading.said != Caption() and not heading.label)
    names = [cell for cell in lower if cell]
    if len(set(names)) < len(names) or filled[0] > lead:
        return True
    return filled[-1] - lead >= len(filled) and not any(map(is_number, upper))


def _is_lower_header(main: list[str], lower: list[str]) -> bool:
    """A row of units, or of the temperatures or liquids under a spanning header."""
    pairs = list(zip(main + [""] * len(lower), lower, strict=False))
    filled = [cell for cell in lower if not is_missing(cell)]
    if not any(map(is_number, filled)) and _is_units(lower):
        return True
    spanned = [place for place, (above, cell) in enumerate(pairs) if cell and not above]
    return _lead(lower) > _lead(main) and bool(spanned) and len(filled) > 1


def _is_units(row: list[str]) -> bool:
    filled = [cell for cell in row if not is_missing(cell)]
    if any(re.search(r"= ?\d", re.sub(r"(?<=\S )\([^()]*\)", "", cell)) for cell in filled):
        return False  # 'T/K = 298' is a heading, unlike 'cP (k = 2)'
    n_units = sum(bool(parse_heading(cell).unit) or is_unit(cell) for cell in filled)
    return 2 * n_units > len(filled) and not any(
        cell[0].isdigit() and " " in cell and not parse_heading(cell).unit for cell in filled
    )
