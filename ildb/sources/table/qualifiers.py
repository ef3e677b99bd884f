"""What titles, headers and notes together say of one value."""

import re
from collections.abc import Sequence

from ildb.chemistry.properties import PROPERTIES
from ildb.sources.table.captions import UNCLEAR, Caption, is_same_state, quantities_in
from ildb.sources.table.footnotes import CITATION, Note
from ildb.sources.table.labels import RowError
from ildb.sources.table.signs import DISCARDED, is_mixture, is_sodium_line


def _concerns(note: Note, quantities: Sequence[str]) -> bool:
    """A note on more than a cell may name the quantities that it is about."""
    named = quantities_in(note.text) if note.scope != "cell" else ()
    is_source = re.search(r"(?i)(?:calculated|derived|obtained) from", note.text)
    if is_source:
        named = quantities_in(note.text[: is_source.start()]) if named else ()
        return bool(set(named) & set(quantities)) or (not named and note.scope != "table")
    return not named or bool(set(named) & set(quantities))


def with_notes(
    context: Caption, notes: list[Note], quantities: Sequence[str], cells: dict[str, str]
) -> Caption:
    """`cells`, by role, loses a phase or origin that a note on the value itself overrules."""
    if context.origin_of and not set(context.origin_of) & set(quantities):
        context = context._replace(origin=None)
    for note in notes:
        said = note.said
        if said.origin_of and not set(said.origin_of) & set(quantities):
            said = said._replace(origin=None)
        if said.origin == "measured" and (note.scope == "table" or said.temperature):
            said = said._replace(origin=None)  # 'measured at 80 °C' does not say by whom
        if context.origin == DISCARDED:
            said = said._replace(origin=None)
        if not _concerns(note, quantities):
            said = Caption(mixture=said.mixture)
        if note.scope != "table":
            for role in ("phase", "origin"):
                if getattr(said, role) and note.text != CITATION:
                    cells.pop(role, None)
        if note.text == CITATION and context.origin not in (None, "measured"):
            continue
        context = context.then(said)
    return context.then(Caption(wavelength=cells.get("wavelength")))


def mixture_texts(context: Caption, quantities: Sequence[str]) -> tuple[str, ...]:
    """A property with a solute is of two compounds anyway."""
    if any(name in PROPERTIES and PROPERTIES[name].has_solute for name in quantities):
        return tuple(text for text in context.mixture if is_mixture(text, has_solute=True))
    return context.mixture


def check_wavelength(context: Caption, quantities: Sequence[str]) -> None:
    length = context.wavelength
    if "refractive_index" in quantities and length and not is_sodium_line(length):
        raise RowError(
            f"refractive index off the sodium line, at wavelength {length}", "out_of_scope"
        )


def noted_state(
    role: str,
    stated: float | None,
    is_in_column: bool,
    notes: list[Note],
    quantities: Sequence[str],
) -> float | None:
    """A note on the value itself overrules the table. Any other must agree with it."""
    telling = [n for n in notes if getattr(n.said, role) is not None and _concerns(n, quantities)]
    if own := [note for note in telling if note.scope == "cell"]:
        stated, telling = None, own
    elif any(note.scope == "column" for note in telling):
        telling = [note for note in telling if note.scope == "column"]
    for note in telling:
        value = getattr(note.said, role)
        is_default = is_in_column or value == UNCLEAR or re.search("(?i)unless|except", note.text)
        if note.scope == "table" and (stated is None or (stated == UNCLEAR != value)):
            stated = value
        elif note.scope == "table" and is_default:
            continue
        elif value == UNCLEAR:
            raise RowError(f"the note {note.text[:80]!r} leaves the {role} open")
        elif stated is None or stated == UNCLEAR:
            stated = value
        elif not is_same_state(role, stated, value):
            raise RowError(f"the note {note.text[:80]!r} contradicts the table's {role}")
    return stated
