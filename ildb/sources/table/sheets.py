"""Reading the tables of a file, row by row, and accounting for every value."""

from collections import Counter
from dataclasses import dataclass
from itertools import compress

from ildb.sources.records import Outcome, Reading, SetAside, UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table.blocks import fill_blocks
from ildb.sources.table.captions import (
    STATE_UNITS,
    Caption,
    find_liquid,
    origin_of_heading,
    parse_state,
    read_remark,
)
from ildb.sources.table.columns import Column, read_columns
from ildb.sources.table.commas import split_numbers
from ildb.sources.table.conditions import read_remarks
from ildb.sources.table.discards import mark_discards
from ildb.sources.table.flags import is_flag
from ildb.sources.table.footnotes import Footnotes, is_summary, take_footnotes
from ildb.sources.table.found import Found
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import heading_in_title
from ildb.sources.table.headings import (
    after,
    find_breaks,
    find_headings,
    overrules_header,
    read_titles,
)
from ildb.sources.table.labels import ColumnError, RowError
from ildb.sources.table.layout import HEADER_WITHIN_ROWS, Region, caption_text, find_tables
from ildb.sources.table.lookalikes import doubt_of
from ildb.sources.table.marks import footnotes_in, take_marks
from ildb.sources.table.mixtures import Mixtures
from ildb.sources.table.notes import (
    describe,
    describe_contexts,
    describe_notes,
    describe_products,
    listed,
    what_to_name,
)
from ildb.sources.table.numbers import NumberError, is_missing, is_number, starts_with_number
from ildb.sources.table.origins import Origins
from ildb.sources.table.plan import Track, plan_tracks
from ildb.sources.table.rows import ALSO, TrackReader
from ildb.sources.table.stated_uncertainty import is_only_uncertainty
from ildb.sources.table.substances import is_liquid, is_molecule
from ildb.sources.table.succession import (
    Succession,
    are_subheadings,
    carried_over,
    is_about_the_mixture,
    opens_anew,
    shared_titles,
)
from ildb.sources.table.systems import liquid_of
from ildb.sources.table.uncertainty_rows import apply_stated, describe_unused
from ildb.sources.table.uncertainty_scale import spread_coverage
from ildb.sources.table.vocabulary import NAMES_A_LIQUID

_MOST_TITLES = 10


@dataclass
class _Table:
    """A region, and all that is known of it before its rows are read."""

    sheet: Sheet
    region: Region
    tracks: list[Track]
    columns: list[Column]
    remarks: list[Column]
    headings: dict[int, str]
    mixtures: Mixtures
    needs_liquid: bool


class FileReader:
    def __init__(self, options: Options, has_one_sheet: bool) -> None:
        self._has_one_sheet = has_one_sheet
        self._options = options
        self._given = _given(options)
        self._named = {key.casefold() for key in options.get("column", ())}
        self._reading = Reading()
        self._found = Found()
        self._used: set[str] = set()
        self._problems: Counter[tuple[str | None, str]] = Counter()
        """By sheet, what whole columns lack, and how many values that costs."""
        self._empty: list[tuple[str | None, str]] = []
        """By sheet, why a table has no column of values."""

    def read_sheets(self, sheets: list[Sheet]) -> None:
        found = [(sheet, find_tables(sheet, self._named)) for sheet in sheets]
        prose = [
            line
            for sheet, tables in found
            for index in range(0 if tables else min(len(sheet.rows), HEADER_WITHIN_ROWS))
            for line in footnotes_in(caption_text(sheet, index))
        ]
        for sheet, tables in found:
            self._read_sheet(sheet, tables, prose)

    def _read_sheet(
        self, sheet: Sheet, tables: list[Region], prose: list[tuple[str | None, str]]
    ) -> None:
        if sheet.encoding not in (None, "utf-8"):
            self._note(sheet, f"read as {sheet.encoding} text")
        if not tables:
            self._no_values(
                sheet,
                range(len(sheet.rows)),
                f"the first {HEADER_WITHIN_ROWS} rows have no header of a table of measurements; "
                'add one, or name the columns with --column "HEADER=MEANING"',
            )
        base = read_remark(sheet.name or "").then(self._given)
        base = base.then(origin_of_heading(sheet.name or ""))
        if is_molecule(sheet.name or ""):  # a sheet for each solvent
            base = base._replace(mixture=(str(sheet.name),))
        liquid = find_liquid(sheet.name or "") or next(map(liquid_of, base.mixture), None)
        context = base.then(Caption(liquid=liquid))
        is_alone = self._has_one_sheet and len(tables) == 1
        above: list[str] = []
        subject = [sheet.name or ""]
        origins = Origins(base)
        for table, footnotes in zip(tables, take_footnotes(sheet, tables), strict=True):
            footnotes.elsewhere += prose
            titles = [caption_text(sheet, row) for row in table.titles]
            shared = shared_titles(above, titles[0]) if len(titles) == 1 else []
            above = [*shared, *titles] or above
            subject = above if any(map(opens_anew, titles)) else [*subject[:_MOST_TITLES], *titles]
            if table is not tables[0] and titles:
                # A title that names no liquid goes on with the liquid, or mixture, above.
                common = after(base, shared, self._given)
                carried = carried_over(context.mixture, base.mixture, titles)
                mixture = (*base.mixture, *carried) if carried else common.mixture
                context = common._replace(liquid=context.liquid, mixture=mixture)
                if not (origins.heads_liquids and are_subheadings(titles)):
                    origins.restart(common)
            context = self._read_table(
                sheet, table, footnotes, context, origins, subject, table is tables[0], is_alone
            )

    def finish(self) -> Reading:
        reading = self._reading
        reading.series, reading.blocks = self._found.series(), self._found.blocks()
        if mixtures := self._found.describe_mixtures():
            reading.notes.append(f"read as mixtures {listed(mixtures, '; ')}")
        reading.notes += describe_products(reading)
        for (sheet, reason), count in self._problems.items():
            reading.set_aside[SetAside("unreadable", reason, sheet and f"sheet {sheet}")] += count
        needs = (
            _in(sheet, need) for sheet, reason in self._problems for need in reason.split(ALSO)
        )
        problems = list(dict.fromkeys(needs))
        empty = [_in(sheet, reason) for sheet, reason in self._empty]
        is_empty = not reading.series and not reading.blocks
        if is_empty and (problems or not reading.set_aside or empty):
            reasons = problems or empty or ["holds no measurements"]
            raise UnreadableError(listed(reasons, ALSO), reading.set_aside.total())
        flags = ("column", "unit", "amount")
        given = [f"--{flag} {key}" for flag in flags for key in self._options.get(flag, ())]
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
        self,
        sheet: Sheet,
        table: Region,
        footnotes: Footnotes,
        earlier: Caption,
        origins: Origins,
        subject: list[str],
        is_first: bool,
        is_alone: bool,
    ) -> Caption:
        """`subject` are the titles that say what it holds, which may stand above earlier tables."""
        titles = [take_marks(caption_text(sheet, row), footnotes.marks)[0] for row in table.titles]
        for index in table.titles:
            if sum(map(is_number, sheet.rows[index])) > 1:
                self._set_aside_uncounted("numbers above the header", sheet.position(index))
        columns = read_columns(sheet, table, self._options, self._used, footnotes)
        quantity = heading_in_title(" ; ".join(titles or [sheet.name or ""]))
        lone = (sheet.rows[at] for at in table.body[:HEADER_WITHIN_ROWS])
        texts = [*earlier.mixture, *titles, *(text for _, text in footnotes.lines)]
        texts += ["".join(row) for row in lone if sum(map(bool, row)) == 1]
        unflagged = [column for column in columns if not is_flag(column)]
        tracks = plan_tracks(unflagged, quantity, texts, self._options, self._used)
        needs_liquid = any(not NAMES_A_LIQUID & {*t.links, *t.fixed} for t in tracks)
        given = self._given
        heads_a_liquid = needs_liquid and not is_first and not given.liquid
        origins.table(
            read_titles(titles, given, heads_a_liquid),
            sheet.rows[table.header[0]],
            has_temperatures=any("temperature" in track.links for track in tracks),
        )
        if not tracks:
            self._no_values(sheet, table.body, what_to_name(columns))
            # It may be a list of settings for the table below.
            rows = (*table.header, *table.body[:HEADER_WITHIN_ROWS])
            pairs = (at for at in rows if sum(map(bool, sheet.rows[at])) < 3)
            said = (text for at in pairs for text in read_remark(caption_text(sheet, at)).mixture)
            return after(earlier, titles, self._given).then(Caption(mixture=tuple(said)))
        captions = find_headings(sheet, table, tracks)
        is_data = [row not in captions for row in range(len(table.body))]
        flags = mark_discards(columns, tracks)
        remarks = read_remarks(columns, {c for t in tracks for c in t.links.values()}, footnotes)
        general = footnotes.general()
        unmarked = [note.text for note in general]
        notes = [text for _, text in footnotes.lines]
        numbers = [sheet.numbers[index] for index in table.body]
        told: list[str] = []
        for track in tracks:
            if self._options.get("property") not in track.column.heading.quantities:
                track.problem = doubt_of(track.column, columns, subject, unmarked) or track.problem
            track.column.notes[:0] = general
            own = (note.text for note in track.column.notes)
            track.coverage = spread_coverage([track.column.title, *titles, *own])
            told += apply_stated(track, titles, notes, captions, numbers)
        told += describe_unused(columns, tracks)
        lines = describe(columns, tracks, list(fill_blocks(tracks, is_data)), remarks + flags)
        for line in (*lines, *describe_notes(columns, footnotes), *told):
            self._note(sheet, line)
        self._reading.n_counted += sum(
            not is_missing(cell)
            for track in tracks
            for cell in compress(track.column.cells, is_data)
        )

        context = origins.apply(after(earlier, titles, given, heads_a_liquid))
        # The option corrects a lone title, but never puts several liquids under one name.
        overrules = given.liquid and is_alone and not any(map(find_liquid, captions.values()))
        if overrules and context.liquid and is_liquid(context.liquid):
            renamed = (text.replace(context.liquid, "IL") for text in context.mixture)
            context = context._replace(mixture=tuple(renamed))
        if not needs_liquid:  # a blank among other names is an omission, which no option fills
            is_empty = not any(any(c.cells) for c in columns if c.role in NAMES_A_LIQUID)
            context = context._replace(liquid=given.liquid if is_empty else None)
        elif overrules:
            context = context._replace(liquid=given.liquid)
        context = context.then(Caption(reference=given.reference))
        mixtures = Mixtures(columns, is_data, self._options, self._used)
        whole = _Table(sheet, table, tracks, columns, remarks, captions, mixtures, needs_liquid)
        return self._read_body(whole, context, origins)

    def _read_body(self, table: _Table, context: Caption, origins: Origins) -> Caption:
        sheet, tracks, captions, title = table.sheet, table.tracks, table.headings, context
        readers = [
            (track.column.cells, TrackReader(track, self._found, table.remarks, table.mixtures))
            for track in tracks
        ]
        has_amounts = any(track.amounts or track.share for track in tracks)
        succession = Succession(title.mixture, has_amounts)
        width = max(len(sheet.rows[index]) for index in table.region.header)
        split = {} if self._options.get("decimal") == "point" else _split_rows(table, width)
        states = [column for column in table.columns if column.role in (*STATE_UNITS, "property")]
        skipped: list[str] = []
        seen: dict[Caption, None] = {}
        breaks = find_breaks(sheet, table.region, tracks, captions)
        foreign: str | None = None
        for row, index in enumerate(table.region.body):
            foreign = breaks.get(row, foreign)
            if row in captions and is_only_uncertainty(captions[row]):
                continue
            if row in captions:
                before = context
                if overrules_header(captions[row], tracks):
                    foreign = f"follows the heading {captions[row][:60]!r}; repeat the header there"
                heads_a_liquid = table.needs_liquid and not self._given.liquid
                context = after(context, [captions[row]], self._given, heads_a_liquid, title)
                said = after(Caption(), [captions[row]], self._given, heads_a_liquid, title)
                context = context._replace(mixture=succession.heading(captions[row]))
                if not table.needs_liquid or is_about_the_mixture(captions[row], context):
                    context = context._replace(liquid=before.liquid)
                    said = said._replace(liquid=None)
                origins.heading(captions[row], said)
                context = origins.apply(context)
                skipped += [str(sheet.numbers[index])] * (context == before)
                continue
            position = sheet.position(index)
            present = [reader for cells, reader in readers if not is_missing(cells[row])]
            misfit = sheet.misfit(sheet.rows[index], width) or split.get(row)
            succession.row()
            if present:
                origins.row()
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
            elif is_summary(sheet.rows[index]):
                self._set_aside("out_of_scope", "a summary of other rows", position, len(present))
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
        for line in describe_contexts(list(seen), tracks):
            self._note(sheet, line)
        return context


def _split_rows(table: _Table, width: int) -> dict[int, str]:
    if table.sheet.separator != ",":
        return {}
    rows = [table.sheet.rows[index] for index in table.region.body]
    roles = ("value", "uncertainty", "composition", *STATE_UNITS)
    numeric = [column.place for column in table.columns if column.role in roles]
    units = [column.place for column in table.columns if column.role == "unit"]
    return split_numbers(rows, width, numeric, [t.column.place for t in table.tracks], units)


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
