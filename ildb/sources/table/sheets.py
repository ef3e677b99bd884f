"""Reading the tables of a file, row by row, and accounting for every value."""

import re
from collections import Counter
from itertools import compress

from ildb.sources.records import Outcome, Reading, Series, SetAside, UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table.blocks import fill_blocks
from ildb.sources.table.captions import (
    STATE_UNITS,
    Caption,
    find_liquid,
    may_name_a_liquid,
    parse_state,
    read_caption,
)
from ildb.sources.table.columns import Column, properties_of, read_columns
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import heading_in_title
from ildb.sources.table.layout import HEADER_WITHIN_ROWS, Region, caption_text, find_tables
from ildb.sources.table.notes import describe, listed
from ildb.sources.table.numbers import NumberError, is_missing, is_number, starts_with_number
from ildb.sources.table.plan import Track, plan_tracks
from ildb.sources.table.rows import ALSO, ColumnError, RowError, SeriesKey, TrackReader
from ildb.sources.table.vocabulary import NAMES_A_LIQUID

_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|mean|average|median|min|max|st\.? ?dev|sd):?", re.I
)
_ONE = re.compile(r"1(?:[.,]0*)?")


class FileReader:
    def __init__(self, options: Options, has_one_sheet: bool) -> None:
        self._has_one_sheet = has_one_sheet
        self._options = options
        self._given = _given(options)
        self._named = {key.casefold() for key in options.get("column", ())}
        self._reading = Reading()
        self._found: dict[SeriesKey, Series] = {}
        self._used: set[str] = set()
        self._problems: Counter[tuple[str | None, str]] = Counter()
        """By sheet, what whole columns lack, and how many values that costs."""
        self._empty: list[tuple[str | None, str]] = []
        """By sheet, why a table has no column of values."""

    def read_sheet(self, sheet: Sheet) -> None:
        if sheet.encoding not in (None, "utf-8"):
            self._note(sheet, f"read as {sheet.encoding} text")
        tables = find_tables(sheet, self._named)
        if not tables:
            self._no_values(
                sheet,
                range(len(sheet.rows)),
                f"the first {HEADER_WITHIN_ROWS} rows have no header of a table of measurements; "
                'add one, or name the columns with --column "HEADER=MEANING"',
            )
        context = self._given.then(Caption(liquid=find_liquid(sheet.name or "")))
        is_alone = self._has_one_sheet and len(tables) == 1
        for table in tables:
            context = self._read_table(sheet, table, context, table is tables[0], is_alone)

    def finish(self) -> Reading:
        reading = self._reading
        reading.series = [series for series in self._found.values() if series.values]
        for (sheet, reason), count in self._problems.items():
            reading.set_aside[SetAside("unreadable", reason, sheet and f"sheet {sheet}")] += count
        needs = (
            _in(sheet, need) for sheet, reason in self._problems for need in reason.split(ALSO)
        )
        problems = list(dict.fromkeys(needs))
        empty = [_in(sheet, reason) for sheet, reason in self._empty]
        if not reading.series and (problems or not reading.set_aside or empty):
            reasons = problems or empty or ["holds no measurements"]
            raise UnreadableError(listed(reasons, ALSO), reading.set_aside.total())
        given = [
            f"--{flag} {key}" for flag in ("column", "unit") for key in self._options.get(flag, ())
        ]
        unused = [f"{option} applied to no column" for option in given if option not in self._used]
        reading.notes = list(dict.fromkeys([*reading.notes, *empty, *problems, *unused]))
        return reading

    def _note(self, sheet: Sheet, text: str) -> None:
        self._reading.notes.append(_in(sheet.name, text))

    def _set_aside(self, outcome: Outcome, reason: str, position: str, count: int = 1) -> None:
        self._reading.set_aside[SetAside(outcome, reason, position)] += count

    def _set_aside_uncounted(self, reason: str, position: str, count: int = 1) -> None:
        """For a fault that lies in no column of values, and so is not in their count."""
        self._reading.n_counted += count
        self._set_aside("unreadable", reason, position, count)

    def _no_values(self, sheet: Sheet, rows: range | list[int], reason: str) -> None:
        self._empty.append((sheet.name, reason))
        if count := sum(any(map(starts_with_number, sheet.rows[index])) for index in rows):
            self._set_aside_uncounted(reason, sheet.position(rows[0]), count)

    def _read_table(
        self, sheet: Sheet, table: Region, earlier: Caption, is_first: bool, is_alone: bool
    ) -> Caption:
        titles = [caption_text(sheet, index) for index in table.titles]
        for index in table.titles:
            if sum(map(is_number, sheet.rows[index])) > 1:
                self._set_aside_uncounted("numbers above the header", sheet.position(index))
        columns = read_columns(sheet, table, self._options, self._used)
        quantity = heading_in_title(" ; ".join(titles or [sheet.name or ""]))
        tracks = plan_tracks(columns, quantity, self._options, self._used)
        if not tracks:
            self._no_values(sheet, table.body, _what_to_name(columns))
            return earlier
        captions = _captions(sheet, table, tracks)
        is_data = [row not in captions for row in range(len(table.body))]
        for line in describe(columns, tracks, list(fill_blocks(tracks, is_data))):
            self._note(sheet, line)
        self._reading.n_counted += sum(
            not is_missing(cell)
            for track in tracks
            for cell in compress(track.column.cells, is_data)
        )

        needs_liquid = any(not NAMES_A_LIQUID & {*t.links, *t.fixed} for t in tracks)
        given = self._given
        context = earlier if is_first or not titles else given._replace(liquid=earlier.liquid)
        context = _after(context, titles, needs_liquid and not is_first and not given.liquid)
        # The option corrects a lone title, but never puts several liquids under one name.
        overrules = given.liquid and is_alone and not any(map(find_liquid, captions.values()))
        if not needs_liquid:  # a blank among other names is an omission, which no option fills
            is_empty = not any(any(c.cells) for c in columns if c.role in NAMES_A_LIQUID)
            context = context._replace(liquid=given.liquid if is_empty else None)
        elif overrules:
            context = context._replace(liquid=given.liquid)
        context = context.then(Caption(reference=given.reference))
        return self._read_body(sheet, table, columns, tracks, captions, context, needs_liquid)

    def _read_body(
        self,
        sheet: Sheet,
        table: Region,
        columns: list[Column],
        tracks: list[Track],
        captions: dict[int, str],
        context: Caption,
        needs_liquid: bool,
    ) -> Caption:
        readers = [(track.column.cells, TrackReader(track, self._found)) for track in tracks]
        width = max(len(sheet.rows[index]) for index in table.header)
        mixed = [column for column in columns if column.role == "composition"]
        states = [column for column in columns if column.role in (*STATE_UNITS, "property")]
        skipped: list[str] = []
        seen: dict[Caption, None] = {}
        foreign = None
        for row, index in enumerate(table.body):
            if row in captions:
                before = context
                if _overrules_header(captions[row], tracks):
                    foreign = f"follows the heading {captions[row][:60]!r}; repeat the header there"
                context = _after(context, [captions[row]], needs_liquid and not self._given.liquid)
                if not needs_liquid:
                    context = context._replace(liquid=before.liquid)
                skipped += [str(sheet.numbers[index])] * (context == before)
                continue
            position = sheet.position(index)
            present = [reader for cells, reader in readers if not is_missing(cells[row])]
            misfit = sheet.misfit(sheet.rows[index], width)
            if misfit and present:
                self._set_aside("unreadable", f"the row {misfit}", position, len(present))
            elif misfit:
                self._set_aside_uncounted(f"the row {misfit}", position)
            elif not present and not all(is_missing(column.cells[row]) for column in states):
                self._set_aside_uncounted("no value", position)
            elif not present:
                skipped.append(str(sheet.numbers[index]))
            elif foreign:
                self._set_aside("unreadable", foreign, position, len(present))
            elif reason := _out_of_scope(sheet.rows[index], mixed, row):
                self._set_aside("out_of_scope", reason, position, len(present))
            else:
                seen[context] = None
                for reader in present:
                    try:
                        reader.read(row, position, context)
                    except RowError as error:
                        self._set_aside(error.outcome, str(error), position)
                    except ColumnError as error:
                        self._problems[sheet.name, str(error)] += 1
        if skipped:
            self._note(sheet, f"skipped rows with no values: {listed(skipped, ', ')}")
        for line in _context_notes(list(seen), tracks):
            self._note(sheet, line)
        return context


def _in(sheet: str | None, text: str) -> str:
    return text if sheet is None else f"sheet {sheet}: {text}"


def _given(options: Options) -> Caption:
    state = {}
    for role in STATE_UNITS.keys() & options.keys():
        try:
            state[role] = parse_state(str(options[role]), role)
        except NumberError as error:
            raise UnreadableError(f"--{role}: {error}; write it like '25 °C' or '10 MPa'") from None
    return Caption(
        liquid=options.get("liquid"),
        temperature=state.get("temperature"),
        pressure=state.get("pressure"),
        solute=options.get("solute"),
        reference=options.get("reference"),
    )


def _after(context: Caption, texts: list[str], heads_a_liquid: bool) -> Caption:
    """The context after these titles or headings.

    Where headings divide the liquids, one that is not understood is taken whole as a name. It may
    then fail to resolve, but its rows never pass for those of the liquid above.
    """
    said = Caption()
    for text in texts:
        said = said.then(read_caption(text))
    if heads_a_liquid and said == Caption():
        said = Caption(liquid=next(filter(may_name_a_liquid, reversed(texts)), None))
    return (context._replace(phase=None) if said.liquid else context).then(said)


def _captions(sheet: Sheet, table: Region, tracks: list[Track]) -> dict[int, str]:
    """By row of the body, the headings and remarks between the rows of data."""
    links = {column.place: role for track in tracks for role, column in track.links.items()}
    has_liquid = bool(NAMES_A_LIQUID & set(links.values()))
    valued = [track.column.place for track in tracks]
    found = {}
    for row, index in enumerate(table.body):
        cells = sheet.rows[index]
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
        elif has_liquid:
            is_caption = len(filled) == 1 or first[0] == "#"
        else:
            is_caption = not any(is_number(cells[place]) for place in links if place < len(cells))
        if is_caption:
            found[row] = caption_text(sheet, index)
    return found


def _out_of_scope(cells: list[str], mixed: list[Column], row: int) -> str | None:
    if _SUMMARY.fullmatch(next(filter(None, cells))):
        return "a summary of other rows"
    for column in mixed:
        cell = column.cells[row]
        is_pure = _ONE.fullmatch(cell) and column.heading.name.lower().endswith("il")
        if not is_pure and not is_missing(cell):
            return (
                f"column {column.title!r} marks a mixture; if the rows are of a pure liquid, "
                f"say {column.option('column', 'ignore')}"
            )
    return None


def _overrules_header(caption: str, tracks: list[Track]) -> bool:
    """Whether a heading between rows may replace a header's liquid or a title's property."""
    if any("liquid" in track.fixed for track in tracks):
        said = read_caption(caption)
        if said.liquid or (said == Caption() and may_name_a_liquid(caption)):
            return True
    named = properties_of(heading_in_title(caption))
    unnamed = (t.column.heading for t in tracks if t.column.heading.name.lower() in ("", "value"))
    return bool(named) and any(
        heading.quantities and not named & properties_of(heading) for heading in unnamed
    )


def _what_to_name(columns: list[Column]) -> str:
    numeric = [column for column in columns if column.role is None and column.is_numeric]
    if not numeric:
        return "no column holds measured values"
    first = numeric[0]
    return (
        f"no header names a property; say what a column holds, as in "
        f"{first.option('column', 'PROPERTY')}, or give --property if the headers are liquids or "
        f"temperatures (columns of numbers: {listed([repr(c.title) for c in numeric], ', ')})"
    )


def _context_notes(contexts: list[Caption], tracks: list[Track]) -> list[str]:
    """What was taken from titles, headings and options, not from columns."""
    linked = {role for track in tracks for role in (*track.links, *track.fixed)}
    if any(track.column.heading.pressure is not None for track in tracks):
        linked.add("pressure")
    lines = []
    for role in Caption._fields:
        values = dict.fromkeys(getattr(context, role) for context in contexts)
        unit = STATE_UNITS.get(role)
        said = [f"{value:g} {unit}" if unit else value for value in values if value is not None]
        if said:
            where = ", where a row states none" if role in linked else ""
            lines.append(f"took the {role} as {listed(said, ', then ')}{where}")
        elif role == "pressure" and role not in linked and contexts:
            lines.append("no pressure is stated, so it is assumed to be ambient")
    return lines
