"""The uncertainty that a table's title or footnote states for a column."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from ildb.chemistry.units import convert, is_unit, plain_notation
from ildb.sources.table.captions import Caption, quantities_in, read_caption
from ildb.sources.table.headers import Heading, parse_heading, without_markup
from ildb.sources.table.numbers import Number, NumberError, parse_cell
from ildb.sources.table.quantities import find_measure

MOST_RELATIVE = 0.5
_SYMBOL = re.compile(r"\b([uU])_?[cr]? ?\(([^()]{1,20})\)")
_STATEMENT = re.compile(
    _SYMBOL.pattern + r"(?P<over> ?/ ?\2)? ?= ?±? ?"
    r"(?P<amount>\d.{0,40}?)(?=[,;.]? and |[,;.]+ |[,;.]*$|[,;]\s*[uU]_?[cr]? ?\(| \()"
)
_ANY_STATEMENT = re.compile(
    _SYMBOL.pattern + r"(?: ?/[^=,;]{1,20}?)? ?(?:[=≈~<≤:]|is|was) ?(?:±|\+/-)? ?\(?\.?\d"
)
_ANOTHER_AMOUNT = re.compile(r"(?: \([^()]*\))?(?:,? and|,) \d(?![^,;]*(?:confid|level))")
_A_COUNT = re.compile(
    r"(?i)(?:,? and|,) \d+(?: ?(?:-|to) ?\d+)? (?:(?:independent|separate|repeated?) )?"
    r"(?:replicat|rep(?:eat|etition|s\b)|run|measurement|reading|determination|sample|trial|"
    r"experiment|(?:data )?point|scan|batch|times|degrees of freedom)\w*(?: each| per \w+)?"
)
_IN_WORDS = re.compile(
    r"(?i)uncertaint.{0,80}?(?:\b(?:is|are|was|were|be|of|than|within|about)|[=:±]) ?±? ?\d"
)
_LEAD = re.compile(
    r"(?i)(?:\W|notes?|the|standard|expanded|combined|relative|uncertaint(?:y|ies)|u|is|are|and)*"
)
_KIND = re.compile(r"(?i)(standard|expanded)(?: [a-z]+)? uncertaint")
_COVERAGE_FACTOR = re.compile(r"\bk ?[=≈] ?([1-3](?:\.\d+)?)(?!\.?\d)")
_CONFIDENCE = re.compile(r"(?i)confidence|coverage|\bk ?[=≈]")


def stated_uncertainty(texts: list[str], subject: Heading) -> tuple[Heading, Number] | None:
    """As in 'u(ρ) = 0.5 kg/m3' and 'Ur(η) = 0.02'. One with no unit is used only if relative.

    None if one symbol is given two values, as for two liquids or two ranges.
    """
    found = list(_statements(texts, subject))
    first = next(((heading, number) for heading, number in found if number), None)
    sizes = {number for heading, number in found if first and heading.name == first[0].name}
    return first if len(sizes) == 1 else None


def why_unused(texts: list[str], subject: Heading) -> str | None:
    """Of texts that speak of its uncertainty."""
    if stated_uncertainty(texts, subject):
        return None
    if len({number for _, number in _statements(texts, subject)}) > 1:
        return "it is given several values; give a column of uncertainties"
    return "write one number with a unit of the value, like 'u(ρ) = 0.5 kg/m3' or 'ur(η) = 0.01'"


def speaks_of(text: str, subject: Heading) -> bool:
    """Whether it gives an uncertainty of that quantity, in a form that is understood or not."""
    text = _plain(text)
    named = {
        it for found in _ANY_STATEMENT.finditer(text) for it in _heading(text, found).quantities
    }
    for sentence in re.split(r"\. ", text):
        if _IN_WORDS.search(sentence) and not _SYMBOL.search(sentence):
            named.update(quantities_in(sentence))
    return not named.isdisjoint(subject.quantities)


def states_an_uncertainty(text: str) -> bool:
    return _STATEMENT.search(_plain(text)) is not None


def is_only_uncertainty(text: str) -> bool:
    """As against a heading that also names a liquid or a state."""
    if "(" not in text or not (found := _ANY_STATEMENT.search(plain := _plain(text))):
        return False
    return bool(_LEAD.fullmatch(plain[: found.start()])) and read_caption(text) == Caption()


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    text = without_markup(text[:1000])
    emphasis = r"\*\*(?![\d-])|`|(?<![\w*])\*(\w+)\*|^[*_]+|[*_]+$"
    return plain_notation(re.sub(emphasis, r"\1", text)).strip()


def _heading(text: str, found: re.Match[str]) -> Heading:
    heading = parse_heading(text[found.start() : found.end(2) + 1])
    return heading if heading.role == "uncertainty" else Heading()


def _statements(texts: list[str], subject: Heading) -> Iterator[tuple[Heading, Number | None]]:
    """With None for an amount that cannot be read."""
    for text in map(_plain, texts):
        for start in _ANY_STATEMENT.finditer(text):
            heading = _heading(text, start)
            if not {*heading.quantities} & {*subject.quantities}:
                continue
            found = _STATEMENT.match(text, start.start())
            if found is None:
                yield heading, None
                continue
            # 'U(η) = 0.02·η' and 'U(η)/η = 0.02' are relative.
            amount = found["amount"]
            share = re.fullmatch(rf"(.*\d)(?: ?[·*×] ?)?{re.escape(found[2])}", amount)
            if share or found["over"]:
                heading, amount = replace(heading, unit="1/1"), share[1] if share else amount
            heading = replace(heading, coverage=_coverage(text, found))
            yield heading, _amount(amount, heading, subject)
            if _ANOTHER_AMOUNT.match(_A_COUNT.sub("", text[found.end() :])):
                yield heading, None


def _amount(text: str, heading: Heading, subject: Heading) -> Number | None:
    try:
        number = parse_cell(text)
    except NumberError:
        return None
    if not number.unit and heading.unit == "1/1" and number.value >= MOST_RELATIVE:
        return None  # perhaps in per cent
    if not number.unit:
        return number if heading.unit or "refractive_index" in subject.quantities else None
    measure = find_measure(subject.quantities, subject.unit)
    fits = number.unit == "%" or measure is None or convert(number.unit, measure.si_unit)
    return number if is_unit(number.unit) and fits else None


def _coverage(text: str, found: re.Match[str]) -> float:
    """What makes it 95 %. Words outrank the letter's case, unless the authors use both cases."""
    letter, before = found[1], text[: found.start()]
    kinds = {kind.lower() for kind in _KIND.findall(text)}
    factors = set(map(float, _COVERAGE_FACTOR.findall(text)))
    is_one_case = {case for case, _ in _SYMBOL.findall(text)} == {letter}
    if is_one_case and len(factors) == 1 and "standard" not in kinds:
        (factor,) = factors
        return 1.0 if abs(factor - 2) < 0.1 else 2 / factor
    if words := list(_KIND.finditer(before)):
        clause = text[words[-1].end() : found.end()]
        lead = re.sub(r"\([^()]*\)", "", _SYMBOL.split(clause)[0])
        # In 'the standard uncertainty of T is 0.01 K, and U(ρ) = ...' the words are about T.
        if {case for case, _ in _SYMBOL.findall(clause)} == {letter} and not re.search(r"\d", lead):
            if words[-1][1].lower() == "expanded":
                return 1.0
            if not _CONFIDENCE.search(text):
                return 2.0
    return 1.0 if letter == "U" else 2.0
