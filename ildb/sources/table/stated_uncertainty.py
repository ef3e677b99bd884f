"""The uncertainty that a table's title or footnote states for a column."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ildb.chemistry.units import is_unit, plain_notation
from ildb.sources.table.headers import Heading, parse_heading
from ildb.sources.table.numbers import Number, NumberError, parse_cell

_SYMBOL = re.compile(r"\b([uU])_?[cr]? ?\(([^()]{1,20})\)")
_STATEMENT = re.compile(
    _SYMBOL.pattern + r"(?P<over> ?/ ?\2)? ?= ?±? ?"
    r"(?P<amount>\d.{0,40}?)(?=[,;.]? and |[,;.] |[,;.]?$| \()"
)
_KIND = re.compile(r"(?i)(standard|expanded)(?: [a-z]+)? uncertaint")
_COVERAGE_FACTOR = re.compile(r"\bk ?[=≈] ?([1-3](?:\.\d+)?)(?!\.?\d)")
_CONFIDENCE = re.compile(r"(?i)confidence|coverage|\bk ?[=≈]")


def stated_uncertainty(texts: list[str], subject: Heading) -> tuple[Heading, Number] | None:
    """As in 'u(ρ) = 0.5 kg/m3' and 'Ur(η) = 0.02'. One with no unit is used only if relative.

    None if one symbol is given two values, as for two liquids or two ranges.
    """
    found = list(_statements(texts, subject))
    sizes = {number for heading, number in found if heading == found[0][0]}
    return found[0] if len(sizes) == 1 else None


def states_an_uncertainty(text: str) -> bool:
    return _STATEMENT.search(plain_notation(text[:1000])) is not None


def _statements(texts: list[str], subject: Heading) -> Iterator[tuple[Heading, Number]]:
    for text in (plain_notation(text[:1000]) for text in texts):
        for found in _STATEMENT.finditer(text):
            heading = parse_heading(text[found.start() : found.end(2) + 1])
            if heading.role != "uncertainty" or not {*heading.quantities} & {*subject.quantities}:
                continue
            # 'U(η) = 0.02·η' and 'U(η)/η = 0.02' are relative.
            amount = found["amount"]
            share = re.fullmatch(rf"(.*\d)(?: ?[·*×] ?)?{re.escape(found[2])}", amount)
            if share or found["over"]:
                heading, amount = replace(heading, unit="1/1"), share[1] if share else amount
            try:
                number = parse_cell(amount)
            except NumberError:
                continue
            is_bare = not number.unit and (heading.unit or "refractive_index" in subject.quantities)
            if is_bare or is_unit(number.unit):
                yield replace(heading, coverage=_coverage(text, found)), number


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
