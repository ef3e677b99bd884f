"""Columns of compositions and second components, and the rows that are pure despite them."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ildb.chemistry.units import plain_notation
from ildb.sources.table.captions import Caption, find_liquid
from ildb.sources.table.columns import Column
from ildb.sources.table.numbers import NumberError, is_missing, parse_cell
from ildb.sources.table.signs import (
    FRACTION,
    OTHER_SUBSTANCE,
    PER_AMOUNT,
    PER_CENT,
    TRACE_BY_MASS,
    TRACE_BY_MOLE,
    has_one_open_part,
)
from ildb.sources.table.vocabulary import MIXTURE_ROLES

_OF_THE_LIQUID = re.compile(r"(?<![a-z])[xw]?il(?![a-z\d])|ionic[ _]liquid", re.IGNORECASE)
_NOTHING = re.compile(r"(?i)neat|pure|no|nil|0|no solvent|without|bulk")
_ROUNDING = 1e-9


@dataclass
class _Part:
    column: Column
    cells: list[str]
    """With a value that heads a block carried down."""
    pure_at: float | None = None
    """What the column holds for the pure liquid, where its header tells."""
    subject: str | None = None
    """The liquid that its header names."""


class Mixtures:
    def __init__(self, columns: list[Column], is_data: list[bool]) -> None:
        chosen = [column for column in columns if column.role in MIXTURE_ROLES]
        self._liquids = [column for column in columns if column.role == "liquid"]
        self._seconds = [_Part(c, _carried(c, is_data)) for c in chosen if c.role == "component"]
        amounts = (_amount(c, is_data) for c in chosen if c.role != "component")
        self._amounts = [part for part in amounts if not _is_trace_of_water(part)]
        self._is_plain = not self._seconds and not self._amounts

    def judge(self, row: int, context: Caption) -> tuple[str | None, Caption]:
        """Why the row is of a mixture; and its context, which a pure row frees of a title's."""
        if self._is_plain:
            return None, context
        names = {column.cells[row].casefold() for column in self._liquids}
        names = names or {(context.liquid or "").casefold()}
        seconds = [part for part in self._seconds if _names_another(part.cells[row], names)]
        is_alone = bool(self._seconds) and not seconds
        stated = [
            part
            for part in self._amounts
            if not is_missing((part.column.cells if is_alone else part.cells)[row])
        ]
        pure = [part for part in stated if _is_pure(part, row, names)]
        if any(part.pure_at for part in pure):
            return None, context._replace(mixture=None)
        for part in stated:
            is_nil_or_all = is_alone and _value(part, row) in (0, 1)
            if part not in pure and not (is_nil_or_all and part.pure_at is None):
                return _reason(part), context
        if len({part.cells[row] for part in seconds}) > len(pure) * 2 or (seconds and not pure):
            return f"column {seconds[0].column.title!r} names a second part of a mixture", context
        if pure and has_one_open_part(context.mixture or ""):
            return None, context._replace(mixture=None)
        return None, context


def _names_another(cell: str, liquids: set[str]) -> bool:
    return not (is_missing(cell) or _NOTHING.fullmatch(cell) or cell.casefold() in liquids)


def _reason(part: _Part) -> str:
    column = part.column
    reason = f"column {column.title!r} marks a mixture"
    if part.pure_at is not None and not part.subject:
        return reason
    if column.heading.name.lower().startswith(("water", "h2o", "moisture")):
        return f"{reason}; give its unit with {column.option('unit', 'UNIT')}"
    return (
        f"{reason}; to load the pure liquid's rows, say whose amount it is with "
        f"{column.option('column', 'liquid_fraction')} or {column.option('column', 'additive')}"
    )


def _carried(column: Column, is_data: list[bool]) -> list[str]:
    """A blank is the pure liquid only where it cannot mean 'as above'."""
    cells = [cell for cell, kept in zip(column.cells, is_data, strict=True) if kept]
    has_run = any(above and below for above, below in pairwise(cells))
    if not cells or (has_run and column.role == "component"):
        return column.cells
    if not cells[0] and (has_run or cells[-1]):
        return column.cells
    carried, last = [], ""
    for cell, kept in zip(column.cells, is_data, strict=True):
        last = cell if cell and kept else last
        carried.append(last)
    return carried


def _amount(column: Column, is_data: list[bool]) -> _Part:
    part = _Part(column, _carried(column, is_data))
    text = plain_notation(column.title)
    whole = 100.0 if re.search(rf"(?i)%|{PER_CENT}|percent", text + column.heading.unit) else 1.0
    if column.role != "composition":
        part.pure_at = whole if column.role == "liquid_fraction" else 0.0
        return part
    # 'wt% water in IL' is the water's, and 'IL in water' the liquid's.
    own = re.split(r"(?i) in (?!%|wt|mol)|=>", text)[0]
    subject = find_liquid(own)
    is_liquids = subject or _OF_THE_LIQUID.search(own)
    rest = re.sub(r"^[xw](?=[A-Z])", "", own.replace(subject or "\0", ""))
    is_others = re.search(OTHER_SUBSTANCE, rest, re.IGNORECASE)
    if is_others and not is_liquids:
        part.pure_at = 0.0
    elif is_liquids and not is_others and not re.search(rf"(?i){PER_AMOUNT}|ratio|mola.ity", own):
        is_fraction = whole == 100 or re.search(rf"(?i){FRACTION}|fraction|^[xwφ]", own)
        part.pure_at, part.subject = (whole if is_fraction else None), subject
    return part


def _value(part: _Part, row: int) -> float | None:
    try:
        number = parse_cell(part.cells[row], part.column.style)
    except NumberError:
        return None
    is_unscaled = number.unit == "%" and part.pure_at == 1
    return number.value / (100 if is_unscaled else 1) / part.column.heading.factor


def _is_pure(part: _Part, row: int, liquids: set[str]) -> bool:
    value = _value(part, row)
    if part.subject and part.subject.casefold() not in liquids:
        return False
    if value is None or part.pure_at is None:
        return part.cells[row].lower() in ("neat", "pure") and part.pure_at is not None
    if part.pure_at == 1 and any((_value(part, at) or 0) > 1.001 for at in _some_rows(part)):
        return value == 100 and part.column.role == "liquid_fraction"  # they are percentages
    return abs(value - part.pure_at) <= _ROUNDING * part.pure_at


def _some_rows(part: _Part) -> range:
    return range(0, len(part.cells), 1 + len(part.cells) // 50)


def _is_trace_of_water(part: _Part) -> bool:
    """A column that never rises above an impurity is no axis of a mixture."""
    text = part.column.title.lower() + part.column.heading.unit
    if part.pure_at != 0 or not re.search("water|h2o|moisture", text):
        return False
    if re.search(PER_AMOUNT, text) or not re.search(r"%|frac|^[xw](?!ater)", text):
        return False
    most = TRACE_BY_MOLE if re.search("mol|^x", text) else TRACE_BY_MASS
    most *= 100 if "%" in text else 1
    rows = {cell: row for row, cell in enumerate(part.cells) if not is_missing(cell)}
    values = [0 if cell[0] in "<≤" else _value(part, row) for cell, row in rows.items()]
    is_axis = len(values) > 2 and 0 in values and "<" not in "".join(rows)
    return not is_axis and all(value is not None and value <= most for value in values)
