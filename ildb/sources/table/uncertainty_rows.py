"""Which rows a stated uncertainty holds for, and what to say of one that is not used."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ildb.sources.table.columns import Column
from ildb.sources.table.headers import PER_CENT_OR_FRACTION, is_scatter
from ildb.sources.table.plan import Track
from ildb.sources.table.stated_uncertainty import (
    is_only_uncertainty,
    speaks_of,
    stated_uncertainty,
    states_an_uncertainty,
    why_unused,
)

_MAY_BE_ONE = re.compile(
    r"(?i:uncert|(?<![a-z])(?:err(?:or)?s?|r?sd|stdev|variance|confidence)(?![a-z]))|"
    r"\b(?:CI|CV|SEM?)\b|\bk ?= ?\d|±|\dσ|^[uU](?:\d\d|_?c\b|_?[cr]? ?\()"
)
_OF_A_STATE = re.compile(r"(?<![^\W_])(?:[Tt]|[Pp]|[xw]\d?|(?i:temp|press)\w*)(?![^\W_])")


@dataclass
class _Block:
    """From one heading to the next. Both hold rows of the body."""

    lines: list[int] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)


def apply_stated(
    track: Track, titles: list[str], notes: list[str], headings: dict[int, str], rows: list[int]
) -> Iterator[str]:
    """Give the track what the texts state, and yield what the user must be told.

    `headings` are by row of the body, and `rows` are the numbers that those rows show.
    """
    column, subject = track.column, track.column.heading
    if not subject.quantities:  # each row names its own
        for text in filter(states_an_uncertainty, (*titles, *notes, *headings.values())):
            yield f"the uncertainty in {text[:80]!r} was not used: add a column 'uncertainty'"
        return
    on_cells = set()
    for row, marked in column.cell_notes.items():
        if own := [note.text for note in marked if speaks_of(note.text, subject)]:
            track.row_uncertainties[row] = stated_uncertainty(own, subject)
            on_cells.update(own)
    on_cells -= {note.text for note in column.notes}
    notes = [text for text in notes if text not in on_cells and speaks_of(text, subject)]
    general = [*(text for text in titles if speaks_of(text, subject)), *notes]
    lines = {row: text for row, text in headings.items() if speaks_of(text, subject)}
    track.uncertainty = stated_uncertainty(general, subject)
    spread = track.links.get("uncertainty")
    if spread and track.uncertainty and is_scatter(spread.heading):
        del track.links["uncertainty"]  # the scatter of repeats is only a part of it
    elif spread and all(cell or row in headings for row, cell in enumerate(spread.cells)):
        return
    lead = f"the uncertainty of {column.title!r}"
    for texts in (general, *([text] for text in sorted(on_cells))):
        if texts and (cause := why_unused(texts, subject)):
            yield f"{lead} in {texts[0][:80]!r} was not used: {cause}"
    if not lines:
        return
    held, unclear = _scopes(lines, headings, len(rows), bool(notes))
    for line, text in lines.items():
        stated, own_rows = stated_uncertainty([text], subject), held.get(line, [])
        for row in own_rows:
            track.row_uncertainties.setdefault(row, stated)
        if stated and own_rows:
            span = f"rows {rows[own_rows[0]]} to {rows[own_rows[-1]]}"
            yield f"row {rows[line]}: took {text[:80]!r} as {lead} in {span}"
        else:
            cause = why_unused([text], subject) or (
                "it is unclear which rows it is for; put it under the header, a heading or the "
                "table, or give a column of uncertainties"
            )
            yield f"row {rows[line]}: {lead} in {text[:80]!r} was not used: {cause}"
    if (
        unclear
        and track.uncertainty
        and not stated_uncertainty([*general, *lines.values()], subject)
    ):
        for row in unclear:
            track.row_uncertainties.setdefault(row, None)
        span = f"rows {rows[unclear[0]]} to {rows[unclear[-1]]}"
        yield f"{lead} in {general[0][:80]!r} was not used in {span}, where another may hold"


def _scopes(
    lines: dict[int, str], headings: dict[int, str], n_rows: int, has_footnote: bool
) -> tuple[dict[int, list[int]], list[int]]:
    """By line, the rows that it surely holds for; and the rows that any line may hold for."""
    blocks = [_Block()]
    for row in range(n_rows):
        if headings.get(row) and not is_only_uncertainty(headings[row]):
            blocks.append(_Block())
        if row in lines:
            blocks[-1].lines.append(row)
        elif row not in headings:
            blocks[-1].rows.append(row)
    everything = [row for block in blocks for row in block.rows]
    if list(lines) == [0] == blocks[0].lines:
        return {0: everything}, []
    if any(block.lines and not block.rows for block in blocks):
        return {}, everything
    held: dict[int, list[int]] = {}
    unclear: list[int] = []
    # Where blocks end in such a line, the table's footnote may be just the last block's.
    are_footed = any(block.lines and block.lines[0] > block.rows[-1] for block in blocks)
    for block in blocks:
        is_last = block is blocks[-1]
        if not block.lines:
            unclear += block.rows * (are_footed and not is_last)
        elif len(block.lines) == 1 and block.lines[0] > block.rows[-1]:
            held[block.lines[0]] = block.rows
        elif block.lines[0] < block.rows[0] and (
            len(block.lines) == 1
            or (block.lines[-1] < block.rows[-1] and not (is_last and has_footnote))
        ):
            for line, end in zip(block.lines, [*block.lines[1:], n_rows], strict=True):
                held[line] = [row for row in range(line, end) if row not in headings]
                held[line] = [row for row in held[line] if row <= block.rows[-1]]
        else:
            unclear += block.rows
    return held, unclear


def describe_unused(columns: list[Column], tracks: list[Track]) -> Iterator[str]:
    """The columns that look like an uncertainty which some values lack."""
    if all("uncertainty" in track.links or track.uncertainty for track in tracks):
        return
    linked = {track.links.get("uncertainty") for track in tracks}
    for column in (it for it in columns if it not in linked and it.sample):
        if column.heading.unit == PER_CENT_OR_FRACTION and column.role == "uncertainty":
            options = " or ".join(column.option("unit", unit) for unit in ("%", "1/1"))
            cause = f"it may be in per cent or a fraction; say {options}"
        elif column.role == "uncertainty":
            cause = "it must hold only numbers, and say what it is of, as 'U(ρ)' does"
        elif not column.role and _MAY_BE_ONE.search(column.title):
            if _OF_A_STATE.search(column.title):
                continue
            option = column.option("column", "uncertainty")
            cause = f"if it is the ± at 95 %, in the unit of the values, say {option}"
        else:
            continue
        yield f"column {column.title!r} was not used as an uncertainty: {cause}"
