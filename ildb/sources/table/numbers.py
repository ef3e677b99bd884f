"""Numbers as people write them, with an uncertainty and a unit where the cell has them."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ildb.chemistry.units import plain_notation
from ildb.sources.table.marks import take_number_marks

_MISSING = frozenset(
    ("", "-", "--", "---", "–", "—", "−", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none")
) | {"nd", "n.d.", "n.d", "nm", "n.m.", "\\n", "...", "…"}

# Digits grouped by spaces or apostrophes before the mark, or by spaces after it, as SI prints them.
_DIGITS = (
    r"(?:\d{1,3}(?:[ '’]\d{3}(?!\d))+|\d+|(?=[.,]\d))(?:[.,](?:(?:\d{3} )+\d{1,3}(?!\d)|\d*))*"
)
_POWER = r"(?:[eE][+-]?\d{1,3}| ?[x×*·] ?10(?:\^[+-]?|[+-])\d{1,3})"
_CELL = re.compile(
    rf"(?P<open>\()? ?(?P<sign>[+-])? ?(?P<digits>{_DIGITS})(?: ?\((?P<concise>\d[\d.,]*)\))?"
    rf"(?P<power>{_POWER})?(?P<early_unit> ?(?:[^\W\d]|°)[^±]*?(?= ?\(?±))?"
    rf"(?: ?\(?± ?(?P<spread>{_DIGITS})(?P<spread_power>{_POWER})?(?P<percent> ?%)?\)?)?"
    rf"(?(open) ?\)?(?P<shared_power>{_POWER})?)"
    r" ?(?P<unit>(?:[^\W\d_]|[°%(\[]|/ ?[^\W\d]|(?<= )1/).*)?"
)
_SIMPLE = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_OTHER = {".": ",", ",": "."}
_MARKS = {"point": ".", "comma": ","}
_LONGEST = 100


class StoredNumber(str):
    """A workbook's numeric cell. Its point is a decimal point, whatever the text around it uses."""


class NumberError(ValueError):
    """The message quotes the cell and gives the cause."""


class Number(NamedTuple):
    value: float
    uncertainty: float | None = None
    unit: str = ""


class Style(NamedTuple):
    """What is known of how a column writes its numbers."""

    mark: str | None = None
    """The decimal mark."""
    grouped: bool = False
    """Whether the other mark is known to separate thousands."""


UNKNOWN = Style()
IN_DOUBT = Style("?")
"""Neither 1,234 nor 1.234 can be read."""


def is_missing(text: str) -> bool:
    return len(text) < 5 and text.lower() in _MISSING


def is_number(text: str) -> bool:
    """Whether a cell is a number, perhaps with an uncertainty, and with no unit."""
    if _SIMPLE.fullmatch(text):
        return True
    match = _match(text)
    return match is not None and not match["unit"] and not match["early_unit"]


def starts_with_number(text: str) -> bool:
    """Whether a cell is a number, with or without a unit, a mark or a condition."""
    if _SIMPLE.fullmatch(text) or _match(text):
        return True
    return text[:1].isdigit() and _match(take_number_marks(text)[0].partition("@")[0]) is not None


def may_be_thousands(text: str, style: Style) -> bool:
    """Whether a cell such as 1.234 was read as a decimal with nothing in its table to show it."""
    return not style.mark and type(text) is not StoredNumber and bool(_EITHER.fullmatch(text))


def styles_of(columns: Iterable[Iterable[str]], decimal: str | None = None) -> list[Style]:
    """The style of each column of a table: from --decimal, its own numbers, or the others'."""
    if decimal:
        return [Style(_MARKS[decimal], grouped=True) for _ in columns]
    evidence = [_evidence(column) for column in columns]
    everywhere = {style.mark for found in evidence for style in found}
    styles = []
    for found in evidence:
        marks = {style.mark for style in found} or everywhere
        mark = next(iter(marks)) if len(marks) == 1 else None
        styles.append(Style(mark, Style(mark, grouped=True) in found))
    return styles


def parse_number(text: str, style: Style = UNKNOWN) -> float:
    """A bare number. Raises NumberError."""
    number = parse_cell(text, style)
    if number.unit or number.uncertainty is not None:
        raise NumberError(f"{text!r} is not a plain number")
    return number.value


def parse_cell(text: str, style: Style = UNKNOWN) -> Number:
    """A number with its uncertainty and unit, as in '1.166(58) g/cm3'. Raises NumberError."""
    if type(text) is StoredNumber or (
        style.mark in (None, ".") and len(text) < _LONGEST and _SIMPLE.fullmatch(text)
    ):
        return Number(float(text))
    match = _match(text)
    if match is None:
        raise NumberError(f"{text[:60]!r} is not a number")
    unit, early_unit = (match["unit"] or "").strip(), (match["early_unit"] or "").strip()
    if unit and early_unit and unit != early_unit:
        raise NumberError(f"{text!r} gives its value and uncertainty in different units")
    if match["open"] and not match["spread"]:
        raise NumberError(f"{text!r} is in brackets, which may mean an estimate or a minus sign")
    if match["spread"] and not style.mark:
        style = next(iter(_evidence([text])), style)
    if match["power"] and match["digits"][1:2] in _OTHER:
        style = Style(match["digits"][1])  # a mantissa has no thousands
    digits = _with_point(match["digits"], style)
    power = _exponent(match["power"] or match["shared_power"])
    value = float(f"{match['sign'] or ''}{digits}e{power}")
    uncertainty = None
    if concise := match["concise"]:
        places = len(digits.partition(".")[2]) if concise.isdigit() else 0
        uncertainty = float(f"{_with_point(concise, style)}e{power - places}")
    elif match["spread"]:
        if match["spread_power"] and not match["power"] and "10" in match["spread_power"][:5]:
            raise NumberError(f"{text!r} needs brackets to show what its power of ten applies to")
        spread_power = _exponent(match["spread_power"] or match["shared_power"])
        uncertainty = float(f"{_with_point(match['spread'], style)}e{spread_power}")
        if match["percent"]:
            uncertainty *= abs(value) / 100
    if not math.isfinite(value + (uncertainty or 0)):
        raise NumberError(f"{text!r} is too large a number")
    return Number(value, uncertainty, unit or early_unit)


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    text = plain_notation(text.rstrip("*†‡ᵃᵇᶜᵈ").removeprefix("'"))
    return _CELL.fullmatch(text.replace("+/-", "±").replace("+-", "±"))


def _exponent(power: str | None) -> int:
    return int(re.sub(r"^[eE]|^.*?10\^?", "", power, count=1)) if power else 0


def _evidence(cells: Iterable[str]) -> set[Style]:
    found = set()
    for cell in {cell for cell in cells if type(cell) is not StoredNumber}:
        if "," not in cell and ("." not in cell or Style(".") in found) and cell.count(".") < 2:
            continue
        if match := _match(cell):
            for digits in (match["digits"], match["spread"]):
                if digits and (style := _proven_by(digits)):
                    found.add(style)
    return found


def _proven_by(digits: str) -> Style | None:
    """The style that a number shows by itself; 1,234 and 1234 show none."""
    if _EITHER.fullmatch(digits):
        return None
    marks = [character for character in digits if character in ".,"]
    if len(marks) == 1:
        return Style(marks[0])
    return next((Style(m, True) for m, form in _GROUPED.items() if form.fullmatch(digits)), None)


def _with_point(digits: str, style: Style) -> str:
    if _EITHER.fullmatch(digits):
        written = digits[-4]
        if style.mark == _OTHER[written] and style.grouped:
            return digits.replace(written, "")
        if written == (style.mark or "."):
            return digits.replace(",", ".")
        raise NumberError(
            f"{digits!r} may be {digits.replace(',', '.')} or {digits.replace(written, '')}; "
            "say which is the decimal mark with --decimal point or --decimal comma"
        )
    own = _proven_by(digits)
    digits = re.sub("[ '’]", "", digits)
    if own and own.mark:
        return digits.replace(_OTHER[own.mark], "").replace(",", ".")
    if not digits.isdecimal():
        raise NumberError(f"{digits!r} is not a number")
    return digits
