"""The texts, numbers and column headers of an ILThermo set."""

import html
import math
import re
from typing import Any, NamedTuple

from ildb.sources.records import SetAside

_TAG = re.compile(r"</?(?:sub|sup|em|i|b|br)\s*/?>", re.IGNORECASE)
_HEADER = re.compile(r"(?P<quantity>.*?)(?:, (?P<unit>\S+))?")


class Header(NamedTuple):
    text: str
    quantity: str
    unit: str | None
    phase: str | None


class Row(NamedTuple):
    """The last column is the property, and those before it are the state."""

    state: list[float | None]
    value: float | None
    uncertainty: float | None
    position: str


def plain(text: str) -> str:
    return " ".join(html.unescape(_TAG.sub("", text)).encode(errors="replace").decode().split())


def number(cell: Any) -> float | None:
    try:
        found = float(cell)
    except (OverflowError, TypeError, ValueError):
        return None
    return found if math.isfinite(found) and not isinstance(cell, bool) else None


def read_header(cell: list[Any]) -> Header:
    text = re.sub("[•·⋅]", "*", plain(cell[0]))
    match = _HEADER.fullmatch(text)
    assert match
    phase = plain(cell[1]) if len(cell) > 1 and cell[1] else None
    return Header(text, match["quantity"], match["unit"], phase)


def read_row(row: Any, n_columns: int, position: str) -> Row | SetAside:
    if not isinstance(row, list) or len(row) != n_columns:
        return SetAside("unreadable", "the row does not have a cell for each column", position)
    *state, last = [cell if isinstance(cell, list) and cell else [cell] for cell in row]
    uncertainty = (number(last[1]) or None) if len(last) > 1 else None
    return Row([number(cell[0]) for cell in state], number(last[0]), uncertainty, position)
