"""Words in a title, header or note by which numbers are not the quantity that they look like."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ildb.chemistry.units import is_unit, plain_notation
from ildb.sources.table.captions import quantities_in
from ildb.sources.table.columns import Column
from ildb.sources.table.footnotes import Note
from ildb.sources.table.headers import parse_heading
from ildb.sources.table.labels import RowError
from ildb.sources.table.quantities import find_measure
from ildb.sources.table.vocabulary import QUANTITY_IN_WORDS, meaning_of

_VOLUMES = ("molar_volume", "specific_volume")
_NAME = rf"(?:{QUANTITY_IN_WORDS.pattern}|\b(?:mola[lr] |specific )?volumes?\b(?! frac))"
_SINGULAR = rf"{_NAME}(?<!s)"
_SYMBOL = r"(?:,? \(?[^\W\d]{1,2}\)?(?=,? and ))?"
_GAP = r"(?:deviation|difference|increment|change|ratio)s?"
_OTHER_QUANTITY = re.compile(
    r"\b(?:excess|(?:apparent|partial)(?= mola[lr]| specific| vol)|relative|reduced|residual|"
    rf"intrinsic|free|waals|activation) (?:mola[lr] )?{_NAME}"
    rf"(?:{_SYMBOL},? and heat capacit\w+)?|"
    rf"(?:{_SINGULAR} and )?{_NAME} (?:{_GAP}\b|of (?:mixing|transfer|activation))|"
    rf"(?:\b{_GAP}|\blogarithms?|^(?:table \w+\W+)?(?:\w+ )?uncertaint\w+) (?:in|of) (?:the )?"
    rf"{_NAME}(?! with temp| as a func| v(?:ersu)?s\b)(?:{_SYMBOL},? and {_SINGULAR})?|"
    r"(?P<tension>\binterfacial tensions?\b(?!.*\b(?:air|vapou?r)\b))|"
    r"(?P<any>\b(?:excess|(?:apparent|partial) mola[lr]|deviation) "
    r"(?:molar |thermodynamic )?(?:propert|function|quantit)\w+)",
    re.IGNORECASE,
)
_MARKER = re.compile(
    r"(?i:\b(?:excess|apparent|partial|rel\w*|reduced|free|dev\w*|diff\w*|ln|log\w*)\b\.?)|"
    r"[Δ∆δ]|\b(?:A?A?RD|100)\b|(?<=[^\W\d])[_^,]?(?:[Eᴱφϕ]|phi|ex|[rf])(?![^\W\d])"
)
_A_DEVIATION = re.compile(r"(?i)\W*(?:100 ?)?(?:rel\w*\.? )?(?:dev\w*|diff\w*|a?a?rd|δ)\W*")
_SPANNING = re.compile(r"(?i)\b(?:excess|deviations?|(?:apparent|partial) mola[lr])\b")
_TRANSITIONS = {
    "melting_temperature": r"glass(?! (?:capill|tube|vial|ampo))|\bT_?[gdc]\b|decomp|\bdec\b|"
    r"freez|crystalli[sz]ation (?:t|p)|clearing|solid-solid",
    "glass_temperature": r"^(?:melting|T_?m\b|m\.?p\b|freez|crystalli[sz]ation (?:t|p))",
}
_A_LIMIT = re.compile(r"(?i)^(?:an? |the )?(?:upper|lower) (?:limit|bound)|(?:out of|over) range")
_COMPENSATED = re.compile(r"(?i)(?<!not )\bcompensated to \d")
_A_FACTOR = re.compile(r"(?i)(?:(?:multipl\w+|divided?|scaled) by|^(?:values? )?[x×]) ?10")
_A_UNIT = re.compile(
    r"(?i)(?:(?:values?|given|expressed|reported|is|are) )*(?:in|units?:) (.+?)\.?"
)


def _named(text: str) -> set[str]:
    names = re.findall(_NAME, text, re.IGNORECASE)
    meanings = (meaning_of(name) or meaning_of(name[:-1]) for name in names)
    found = {quantity for it in meanings if it for quantity in it.quantities}
    if any("volume" in name.lower() and not name.lower().startswith("excess") for name in names):
        found.update(_VOLUMES)
    return found


@lru_cache(maxsize=1024)
def _lookalikes(text: str) -> dict[str, str]:
    """By quantity, the words for another that is written like it. '' stands for any quantity."""
    text = plain_notation(text[:1000]).replace("_", " ")
    plain = _named(_OTHER_QUANTITY.sub(" ; ", text))
    found: dict[str, str] = {}
    for match in _OTHER_QUANTITY.finditer(text):
        named = _named(re.sub(r"(?i)excess|of mixing", "", match[0]))
        named |= {"surface_tension"} if match["tension"] else set()
        named |= {""} if match["any"] and not plain else set()
        found |= dict.fromkeys(named - plain, match[0])
    return found


def _words_against(column: Column, text: str) -> Iterator[str]:
    heading, found = column.heading, _lookalikes(text)
    measure = find_measure(heading.quantities, heading.unit)
    for quantity in heading.quantities:
        if quantity.startswith("excess") or (
            measure and not find_measure([quantity], heading.unit)
        ):
            continue
        # Densities are printed beside what is derived from them, and have no excess of their own.
        if words := found.get(quantity) or (quantity != "density" and found.get("")):
            yield words


def _has_its_own_column(column: Column, columns: list[Column]) -> bool:
    """Beside 'Δη' or 'VE', a plain 'η' or 'V' is what it seems."""
    own = {*column.heading.quantities}
    for other in (it for it in columns if it is not column and it.is_numeric):
        if other.heading.quantities == ("excess_volume",) and own & {*_VOLUMES}:
            return True
        if other.role in (None, "ignore"):
            bare, n_markers = _MARKER.subn("", other.title)
            is_alike = n_markers and own & {*parse_heading(bare.strip()).quantities}
            if is_alike or _A_DEVIATION.fullmatch(other.title):
                return True
    return False


def doubt_of(
    column: Column, columns: list[Column], titles: Sequence[str], notes: Sequence[str]
) -> str | None:
    """What to ask if the texts around a column make it, say, an excess. `notes` are unmarked."""
    heading = column.heading
    if heading.rank < 0 or not heading.quantities:
        return None
    defines = re.compile(rf"(?<!\w){re.escape(heading.name)}(?: is| denotes| ?[:=,]) [^;.]+")
    said = [note.text for note in column.notes if not re.search("(?i)uncertaint", note.text)]
    said += [it for note in notes if heading.name for it in defines.findall(note)]
    found = [
        words for text in (" ; ".join(titles), *said) for words in _words_against(column, text)
    ]
    if any(it.role == "uncertainty" for it in columns):
        found = [it for it in found if not re.match(r"(?i).*uncertaint|deviations? of", it)]
    if found and _has_its_own_column(column, columns):
        return None
    if not heading.quantities[0].startswith("excess"):
        found += _SPANNING.findall(_above(column))
    if not found:
        return None
    measure = [it for it in heading.quantities if find_measure([it], heading.unit)]
    own = (measure or list(heading.quantities))[0]
    is_excess = own == "molar_volume" and re.search("(?i)excess|mixing", found[0])
    return (
        f"column {column.title!r} may hold the {own.replace('_', ' ')}, or what the table calls "
        f"{found[0][:60]!r}; say {column.option('column', own)} or "
        f"{column.option('column', 'excess_volume' if is_excess else 'ignore')}"
    )


def _above(column: Column) -> str:
    """The other rows of its header, without a '± standard deviation'."""
    return re.sub(r"(?i)(?:standard|std\.?) deviation", "", column.title)


def heads_another(caption: str, column: Column) -> bool:
    """Whether a heading between rows, such as 'Δη/mPa s', starts another quantity."""
    if any(_words_against(column, caption)):
        return True
    bare, n_markers = _MARKER.subn("", caption)
    for text, is_marked in ((caption, False), (bare.strip(), bool(n_markers))):
        said = parse_heading(text)
        if said.role == "value" and said.quantities and said.unit and column.heading.quantities:
            own = column.heading
            theirs = find_measure(said.quantities, said.unit, said.factor)
            if theirs:
                return is_marked or theirs != find_measure(own.quantities, own.unit, own.factor)
    return False


def check_notes(notes: list[Note], quantities: Sequence[str], column: Column) -> None:
    """Raises RowError if a note gives the value another quantity, unit or power of ten."""
    fitting = [it for it in quantities if find_measure([it], column.heading.unit)]
    quantity = (fitting or quantities)[0]
    for note in notes:
        text = plain_notation(note.text)
        named = {*quantities_in(text)}
        if quantity == "electrical_conductivity" and _COMPENSATED.search(text):
            raise RowError(f"by the note {note.text[:80]!r} it is not as measured", "out_of_scope")
        if note.scope == "cell":
            first = QUANTITY_IN_WORDS.match(text)
            is_named = first and not re.match(r"[ -]correct", text[first.end() :])
            is_other = first and is_named and quantity not in quantities_in(first[0])
            words = _TRANSITIONS.get(quantity)
            if is_other or _A_LIMIT.search(text) or (words and re.search(words, text, re.I)):
                label = quantity.replace("_", " ")
                raise RowError(f"by the note {note.text[:80]!r} it may not be the {label}")
        elif column.unit_is_given or (named and not named & {*quantities}):
            continue
        heading, unit = column.heading, _A_UNIT.fullmatch(text)
        theirs = unit and is_unit(unit[1]) and find_measure(quantities, unit[1])
        own = find_measure(quantities, heading.unit, heading.factor)
        if (theirs and own and theirs != own) or (_A_FACTOR.search(text) and heading.factor == 1):
            option = column.option("unit", "UNIT")
            remedy = "in the cell, without the mark" if note.scope == "cell" else f"with {option}"
            raise RowError(
                f"the note {note.text[:80]!r} changes the unit of {column.title!r}; give that of "
                f"the numbers as written {remedy}"
            )
