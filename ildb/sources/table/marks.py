"""Footnote marks and citations: on a cell, and at the head of a footnote."""

import re
import unicodedata
from collections.abc import Container

_SYMBOL = r"\*{1,3}|[†‡§¶]{1,2}"
_RAISED_LETTER = "[ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿ]"
_RAISED_DIGITS = "[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}"
_RAISED = rf"{_RAISED_LETTER}(?:,?{_RAISED_LETTER})*|\^[(\[{{]?[a-z](?:, ?[a-z])*(?!\w)[)\]}}]?"
_CITED = r"\[\d{1,3}(?:[,–-] ?\d{1,3})*\]"
_RAISED_NUMBER = rf"(?:{_RAISED_DIGITS}(?:[,⁻]{_RAISED_DIGITS})*|\^\d{{1,3}}(?:,\d{{1,3}})*)"
_LETTER = r"\([a-h]\)|\[[a-h]\]"
_ENDS = r"(?= ?[(\[/,]|[ .:]*$| at )"

_ON_TEXT = re.compile(
    rf"(?<=\S) ?({_RAISED}|(?:{_SYMBOL}){_ENDS}|(?<=[^\W\d]{{6}}){_RAISED_NUMBER}|(?<= ){_CITED}$)"
)
_ON_NUMBER = re.compile(
    rf"(?<=\S) ?({_RAISED}|\^?{_CITED}|(?:{_SYMBOL}|#|{_LETTER})(?=$| [^\d ])|"
    rf"(?:(?<=[\d)])|(?<=°C)|(?<= K)){_RAISED_NUMBER})"
)
_POWER = re.compile(r"(?:^|[x×*·⋅∙] ?| )10$")
# These could be part of a name or unit, so they count only where a footnote has the mark.
_IF_DEFINED = re.compile(
    rf"(?<=\S) ?({_LETTER}|#$|(?<=[)\]]){_RAISED_NUMBER}$|(?<= )\(\d\)$|"
    rf"(?:(?<=[\d)\] ])|(?<=Pa)|(?<= K)|(?<=°C))[a-h](?:,[a-h])*\)?$)"
)
_SURE_HEAD = rf"(?:{_SYMBOL}|{_RAISED_LETTER}|{_RAISED_DIGITS}|\^[a-z](?![a-z])|\^[a-z]|\^\d\d?)"
_OTHER_HEAD = (
    r"(?:#|[(\[](?:[a-h]|\d{1,3})[)\]]|"
    r"(?:[a-h]|\d\d?(?! (?:wt|mol|vol|mass|m?M|K|[Mk]Pa|bar|atm|nm)\b))(?=[):.,=]? +[^\W\d]|\))|"
    r"[a-h](?=[A-Z][a-z]|[ :=]+\d))"
)
_HEAD = re.compile(
    rf"(?i:(?:foot)?notes?[:,] *)?(?:\(?(?P<sure>{_SURE_HEAD})|(?P<other>{_OTHER_HEAD}))"
    r"[):.,= ]*(?P<text>\S.*)",
    re.DOTALL,
)
_NEXT_HEAD = re.compile(rf"(?<=[.;]) +(?={_SURE_HEAD}|[(\[]?[b-h](?:[)\] ]|[A-Z][a-z]))|\n")
_LONGEST = 1000


def take_marks(text: str, defined: Container[str] = ()) -> tuple[str, list[str]]:
    """A header, title or name without its marks, and those marks."""
    return _take(_ON_TEXT, text, defined)


def take_number_marks(text: str, defined: Container[str] = ()) -> tuple[str, list[str]]:
    """The same for a number, on which a raised 12 is a citation unless it follows a ten."""
    return _take(_ON_NUMBER, text, defined)


def _take(pattern: re.Pattern[str], text: str, defined: Container[str]) -> tuple[str, list[str]]:
    if len(text) > _LONGEST:
        return text, []
    marks: list[str] = []

    def take(match: re.Match[str]) -> str:
        keys = _keys(match[1])
        if match.re is _IF_DEFINED and not all(key in defined for key in keys):
            return match[0]
        is_raised_number = keys[0].isdigit() and "[" not in match[1]
        if is_raised_number and _POWER.search(match.string, 0, match.start()):
            return match[0]
        marks.extend(keys)
        return ""

    rest = pattern.sub(take, text)
    rest = _IF_DEFINED.sub(take, rest) if defined else rest
    return (rest.strip() if marks else text), marks


def _keys(mark: str) -> list[str]:
    return re.findall(r"\*+|[†‡§¶#]+|[a-z]|\d+", unicodedata.normalize("NFKC", mark))


def is_surely_a_footnote(line: str) -> bool:
    """As against '# a comment' and 'a) a heading'."""
    head = _HEAD.match(line)
    if head is None or head["other"] == "#":
        return False
    return bool(
        head["sure"] or re.match(r"(?i)at |measured|value|from|taken|super|standard", head["text"])
    )


def footnotes_in(line: str) -> list[tuple[str | None, str]]:
    """Each mark with its text; None for text with no mark."""
    if not _HEAD.match(line):
        return [(None, line)]
    heads = ((_HEAD.match(part), part) for part in _NEXT_HEAD.split(line[: 4 * _LONGEST]))
    return [
        (_keys(head["sure"] or head["other"])[0], head["text"]) if head else (None, part)
        for head, part in heads
    ]
