"""The scale of a column of uncertainties whose header has no unit."""

import re

from ildb.chemistry.amounts import amount_unit
from ildb.chemistry.units import convert, plain_notation
from ildb.sources.table.columns import Column
from ildb.sources.table.numbers import NumberError, parse_cell
from ildb.sources.table.shares import Share
from ildb.sources.table.stated_uncertainty import MOST_RELATIVE

_NAMES_A_SYMBOL = re.compile(r"(?<![^\W\d])(?:[uU]_?c?|s|sd|SD|SEM?|σ)(?: ?\([^()%]+\)|_\w)")
_STANDARD = re.compile(
    r"(?:±|\+/-) ?(?:1 ?|one )?(?:(?i:s\.?(?:d|e\.?m?)\b|st(?:andar)?d\.? (?:dev|unc|err))|"
    r"[σu](?!\w))|"
    r"(?i:standard (?:deviation|uncertaint)\w+ (?:\w+ ){0,6}in (?:parenthes|bracket)|"
    r"(?:parenthes|bracket)\w+ (?:are|is|give|show|denote)s? (?:the |one )?standard (?:dev|unc))"
)


def spread_coverage(texts: list[str]) -> float:
    """What makes the 2 of '104 ± 2' or '104(2)' expanded, under texts such as 'mean ± SD'."""
    return 2.0 if any(_STANDARD.search(text[:1000]) for text in texts) else 1.0


def settle_scale(column: Column, values: Column, share: Share | None) -> str | None:
    """Put the column on the scale of its values' numbers, or return what to ask."""
    heading = column.heading
    if heading.unit == "1/1" and not column.unit_is_given:
        if _largest(column) / heading.factor < MOST_RELATIVE:
            return None
        return _ask(column, "may be in per cent or a fraction", "%", "1/1")
    if share and column.unit_is_given and heading.unit not in ("%", "1/1"):
        unit = amount_unit(heading.unit) or convert(heading.unit, "1")
        if unit:
            column.set(unit="", factor=share.scale / unit.scale)
        return None
    if heading.unit or column.cell_unit:
        return None
    factor = values.heading.factor
    if share:
        power = re.match(r"1e[+-]\d+", share.unit)
        factor = 1 / share.scale if share.is_fraction else 1 / float(power[0]) if power else 1.0
    if heading.factor != 1:
        column.set(factor=heading.factor / factor)
    elif factor != 1 and _NAMES_A_SYMBOL.match(plain_notation(column.title)):
        base = "" if share else values.heading.unit
        doubt = f"may or may not be scaled like {values.title!r}"
        return _ask(column, doubt, f"{1 / factor:.0e} {base}".strip(), base or "1")
    return None


def _ask(column: Column, doubt: str, *units: str) -> str:
    options = " or ".join(column.option("unit", unit) for unit in units)
    return f"column {column.title!r} {doubt}; say {options}"


def _largest(column: Column) -> float:
    most = 0.0
    for cell in column.sample:
        try:
            number = parse_cell(cell, column.style)
        except NumberError:
            continue
        most = most if number.unit else max(most, number.value)
    return most
