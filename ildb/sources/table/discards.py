"""The values that a table's author has marked as not to be used."""

import re
from collections.abc import Sequence

from ildb.sources.records import Outcome
from ildb.sources.table.columns import Column
from ildb.sources.table.conditions import says_nothing
from ildb.sources.table.discard_words import (
    discards,
    plainly_discards,
    subject_of,
)
from ildb.sources.table.flags import read_flags
from ildb.sources.table.plan import Track

_MAY_JUDGE = re.compile(r"(?i)classif|(?:instrument|apparatus).*(?:note|comment|remark|status)")


def mark_discards(columns: list[Column], tracks: list[Track]) -> list[Column]:
    """Fill in each track's `discards`. Returns the columns that mark any."""
    telling = []
    for column in columns:
        is_verdict = column.role == "value" and not column.heading.quantities  # 'Result'
        if column.role not in (None, "method", "liquid") and (not is_verdict or column.is_numeric):
            continue
        flagged, subject = read_flags(column) or ({}, ())
        verdicts = _remarks(column) | flagged
        if not verdicts:
            continue
        telling.append(column)
        beside = _beside(column, columns, tracks)
        option = (
            "remove the mark"
            if column.role == "liquid"
            else "say " + column.option("column", "ignore")
        )
        for row, cell in enumerate(column.cells):
            if cell not in verdicts:
                continue
            mark = f"{repr(cell[:60]) if cell else 'a blank'} under {column.title!r}"
            verb = "marks" if verdicts[cell] == "out_of_scope" else "may mark"
            for track in _about(subject or subject_of(cell), beside):
                reason = f"{mark} {verb} it as not to be used; to load such rows, {option}"
                track.discards.setdefault(row, (reason, verdicts[cell]))
    for track in tracks:
        _mark_footnoted(track, tracks, [it for it in columns if it.role is None])
    return telling


def _mark_footnoted(track: Track, tracks: list[Track], unknown: list[Column]) -> None:
    states = (column for role, column in track.links.items() if role != "uncertainty")
    for column in (track.column, *states, *unknown):
        for row, notes in column.cell_notes.items():
            for note in notes:
                meant = _about(subject_of(note.text), tracks, or_all=False)
                if discards(note.text) and any(it is track for it in meant):
                    reason = f"the note {note.text[:80]!r} marks it as not to be used"
                    track.discards.setdefault(row, (reason, "out_of_scope"))


def _about(subject: Sequence[str], tracks: list[Track], or_all: bool = True) -> list[Track]:
    """Those of the quantities named. Each is meant if none is named, or none is of them."""
    named = [
        track
        for track in tracks
        if not (own := track.column.heading.quantities) or not subject or {*own} & {*subject}
    ]
    return named or tracks * or_all


def _beside(column: Column, columns: list[Column], tracks: list[Track]) -> list[Track]:
    """Where its header is repeated, each stands for its own side of the table."""
    places = [other.place for other in columns if other.title == column.title]
    if places[0] < tracks[0].column.place:
        start, end = column.place, min((it for it in places if it > column.place), default=None)
    else:
        start, end = max((it for it in places if it < column.place), default=-1), column.place
    own = [t for t in tracks if start < t.column.place and (end is None or t.column.place < end)]
    return own if own and len(places) > 1 else tracks


def _remarks(column: Column) -> dict[str, Outcome]:
    is_aside = says_nothing(column.title) and not _MAY_JUDGE.search(column.title)
    texts = (cell for cell in set(column.cells) if re.search("[A-Za-z]{3}", cell))
    return dict.fromkeys(filter(plainly_discards if is_aside else discards, texts), "out_of_scope")
