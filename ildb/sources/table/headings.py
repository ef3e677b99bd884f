"""Headings between a table's rows, and what holds for the rows that follow them."""

import re
from itertools import takewhile

from ildb.sources.table.captions import (
    STATE_UNITS,
    UNCLEAR,
    Caption,
    may_name_a_liquid,
    origin_of_heading,
    read_caption,
)
from ildb.sources.table.columns import properties_of
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import LAST_RANK, heading_in_title, parse_heading
from ildb.sources.table.layout import Region, caption_text
from ildb.sources.table.lookalikes import heads_another
from ildb.sources.table.numbers import is_missing, is_number, starts_with_number
from ildb.sources.table.plan import Track
from ildb.sources.table.quantities import find_measure
from ildb.sources.table.signs import is_qualifier
from ildb.sources.table.stated_uncertainty import is_only_uncertainty
from ildb.sources.table.systems import liquid_of, read_system
from ildb.sources.table.vocabulary import NAMES_A_LIQUID, phase_of

_BARE_STATE = re.compile(
    r"(?<![\w(])(?:(?P<temperature>[Tt]|[Tt]emp\w*)|[Pp]|[Pp]ressure)"
    r" ?[=:] ?-?\d[\d.,]*(?= *$|; |(?<=,) )"
)


def after(
    context: Caption,
    texts: list[str],
    given: Caption,
    heads_a_liquid: bool = False,
    title: Caption | None = None,
) -> Caption:
    """The context after these titles, or after these headings in a table with this `title`.

    Where headings divide the liquids, one that is not understood is taken whole as a name. It may
    then fail to resolve, but its rows never pass for those of the liquid above.
    """
    said = Caption()
    texts = [text for text in texts if not is_only_uncertainty(text)]
    if not texts:
        return context
    listed: list[str] = []
    for at, text in enumerate(texts):
        own = read_caption(text)
        if (headed := origin_of_heading(text, title is not None)).origin:
            # 'Fit parameters' over 'A 0.2' heads these, and not the table that follows them.
            items = list(takewhile(_is_a_named_number, texts[at + 1 :]))
            listed += [text, *items] if items else []
            own = own._replace(origin=None, origin_of=()) if items else own.then(headed)
        for role in STATE_UNITS:
            if getattr(own, role) == UNCLEAR:  # which another line, or an option, may settle
                known = getattr(said, role) or getattr(given, role) or UNCLEAR
                own = own._replace(**{role: known})  # type: ignore[arg-type]
        if own.origin == "measured" and not is_qualifier(text):
            own = own._replace(origin=None)  # 'measured at 25 °C' does not say by whom
        said = said.then(own)
    is_pure = any(
        re.fullmatch(r"(?i)(?:pure|neat)(?: (?:IL|(?:ionic )?liquid))?", t) for t in texts
    )
    is_vague = Caption(phase=said.phase, origin=said.origin, origin_of=said.origin_of) == said
    is_label = all(
        len(text.split()) == 1 or is_qualifier(text) or origin_of_heading(text, True).origin
        for text in texts
    )
    is_open = said == Caption() or (is_vague and not is_label and not any(map(phase_of, texts)))
    if heads_a_liquid and is_open and not is_pure:
        names = (text for text in reversed(texts) if text not in listed)
        said = said._replace(liquid=next(filter(may_name_a_liquid, names), None))
    said = said._replace(
        liquid=said.liquid or next(filter(None, map(liquid_of, said.mixture)), None)
    )
    if title and said.liquid:
        context = context._replace(phase=title.phase)
    return context.then(said)


def _is_a_named_number(text: str) -> bool:
    return bool(re.fullmatch(r"\S{1,12}\W+\d\S*", text)) and read_caption(text) == Caption()


def read_titles(
    titles: list[str], given: Caption, heads_a_liquid: bool
) -> list[tuple[str, Caption]]:
    """Each with its part in the liquid and origin that they give together."""
    whole = after(Caption(), titles, given, heads_a_liquid)
    found = []
    for text in titles:
        own = after(Caption(), [text], given)
        said = Caption(liquid=text if text == whole.liquid else own.liquid)
        if own.origin == whole.origin:
            said = said._replace(origin=whole.origin, origin_of=whole.origin_of)
        found.append((text, said))
    return found


def find_headings(sheet: Sheet, table: Region, tracks: list[Track]) -> dict[int, str]:
    """By row of the body, the headings and remarks between the rows of data."""
    links = {column.place: role for track in tracks for role, column in track.links.items()}
    has_liquid = bool(NAMES_A_LIQUID & set(links.values()))
    is_long = "property" in links.values()
    valued = [track.column.place for track in tracks]
    found = {}
    for row, index in enumerate(table.body):
        cells = sheet.rows[index]
        if links and sum(map(bool, cells)) == 1 and _is_amount(cells, links):
            found[row] = caption_text(sheet, index)
            continue
        is_stated = is_only_uncertainty(next(filter(None, cells))) and not any(
            map(is_number, cells)
        )
        if is_stated or (not is_long and _is_setting(cells)):
            found[row] = caption_text(sheet, index)
            continue
        if any(starts_with_number(cells[place]) for place in valued if place < len(cells)):
            continue
        filled = [place for place, cell in enumerate(cells) if not is_missing(cell)]
        if not filled:
            found[row] = ""  # a rule of dashes
        if not filled or is_number(cells[filled[0]]):
            continue
        first, role = cells[filled[0]], links.get(filled[0])
        if role in STATE_UNITS and starts_with_number(first):
            continue
        if len(filled) == 1 and role in (*NAMES_A_LIQUID, "solute", "property"):
            is_caption = read_caption(first)._replace(liquid=None) != Caption() or first[0] == "#"
            is_caption = is_caption or any(heads_another(first, it.column) for it in tracks)
        elif has_liquid:
            is_caption = len(filled) == 1 or first[0] == "#"
        else:
            is_caption = not any(is_number(cells[place]) for place in links if place < len(cells))
        if is_caption:
            found[row] = caption_text(sheet, index)
    return found


def _is_setting(cells: list[str]) -> bool:
    """Whether a row is a heading in two cells, as 'p/MPa' and '10' are."""
    filled = [cell for cell in cells if cell]
    if len(filled) != 2 or filled[0][0] not in "TtPpxwmc" or not starts_with_number(filled[1]):
        return False
    name = parse_heading(filled[0])
    if name.role == "composition" and name.rank != LAST_RANK and "=" not in filled[0]:
        return bool(read_system(" = ".join(filled)).amounts)
    has_unit = bool(name.unit) or not is_number(filled[1])
    return name.role in STATE_UNITS and has_unit and not name.label


def find_breaks(
    sheet: Sheet, table: Region, tracks: list[Track], headings: dict[int, str]
) -> dict[int, str]:
    """By row of the body, what seems to start another state or unit, and cannot be read."""
    rows = [sheet.rows[index] for index in table.body]
    found = {}
    for row, text in headings.items():
        said = read_caption(text)
        roles = (match.lastgroup or "pressure" for match in _BARE_STATE.finditer(text))
        if any(getattr(said, role) is None for role in roles):
            found[row] = f"follows the heading {text[:60]!r}; write its unit there"
    start = None
    for row, cells in enumerate(rows):
        if row in headings:
            start = row + 1
        elif start is not None and sum(map(bool, cells)) == 1 and _restarts(rows, start, row):
            found[row] = f"follows a lone {''.join(cells)!r}; write a heading like 'x1 = 0.2'"
    for column in (track.column for track in tracks):
        own = find_measure(column.heading.quantities, column.heading.unit, column.heading.factor)
        for row, cell in enumerate(column.cells if own else ()):
            if cell[:1].isdigit() or is_missing(cell) or any(map(is_number, rows[row])):
                continue
            unit = parse_heading(cell).unit
            if unit and find_measure(column.heading.quantities, unit) not in (None, own):
                found[row] = f"follows the unit {cell[:60]!r}; repeat the header there"
    return found


def _restarts(rows: list[list[str]], start: int, row: int) -> bool:
    """Whether a lone number is followed by the first state of its block again."""
    place = next(place for place, cell in enumerate(rows[row]) if cell)
    if not is_number(rows[row][place]) or not start < row < len(rows) - 1:
        return False
    first = next(filter(None, rows[start]))
    return is_number(first) and first == next(filter(None, rows[row + 1]))


def _is_amount(cells: list[str], links: dict[int, str]) -> bool:
    """Whether a lone cell is a heading that starts with a number, as '50 MPa' does."""
    [(place, cell)] = [(place, cell) for place, cell in enumerate(cells) if cell]
    if not cell[0].isdigit() or is_number(cell):
        return False
    said, role = read_caption(cell), links.get(place)
    if role == "temperature":
        return bool(said.mixture or said.pressure or said.wavelength)
    return bool(said.mixture or (role == "pressure" and said.temperature))


def overrules_header(caption: str, tracks: list[Track]) -> bool:
    """Whether a heading between rows may replace a header's liquid or a title's property."""
    if any(heads_another(caption, track.column) for track in tracks):
        return True
    if any("liquid" in track.fixed for track in tracks):
        said = read_caption(caption)
        if said.liquid or (said == Caption() and may_name_a_liquid(caption)):
            return True
    named = properties_of(heading_in_title(caption))
    unnamed = (t.column.heading for t in tracks if t.column.heading.name.lower() in ("", "value"))
    return bool(named) and any(
        heading.quantities and not named & properties_of(heading) for heading in unnamed
    )
