"""Printing. Rows go to standard output; everything else goes to standard error."""

import csv
import json
import math
import re
import sys
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING, Any

import click

from ildb.text import inert, without_controls

if TYPE_CHECKING:
    import pandas as pd

_NEEDS_QUOTES = re.compile('[,"\r\n]')
_WIDEST_CELL = 72
_ROWS_AT_A_TIME = 50_000
MOST_TABLE_ROWS = 1000
TOO_MANY_ROWS = (
    f"Only the first {MOST_TABLE_ROWS:,} rows are shown; --format csv or json gives all."
)


def say(message: str) -> None:
    """Progress, a remark or a warning."""
    click.echo(without_controls(message), err=True)


def warn(message: str) -> None:
    say(f"Warning: {message}")


def print_frame(frame: "pd.DataFrame", output_format: str) -> None:
    def cells(column: "pd.Series") -> list[Any]:
        """Column by column, which is several times faster than cell by cell."""
        if column.dtype == "float64":
            return [cell if math.isfinite(cell) else None for cell in column.tolist()]
        listed: list[Any] = column.astype(object).where(column.notna(), None).tolist()
        if column.dtype != "str":
            return [_printable(cell, output_format) for cell in listed]
        printable = {text: _printable(text, output_format) for text in set(listed)}
        return list(map(printable.get, listed))

    chunks = (frame.iloc[at : at + _ROWS_AT_A_TIME] for at in range(0, len(frame), _ROWS_AT_A_TIME))
    if output_format == "csv" and len(frame.columns) > 1:
        _write([str(name) for name in frame.columns], (), output_format)
        for chunk in chunks:
            fields = (_csv_fields(cells(column)) for _, column in chunk.items())
            sys.stdout.write("\n".join(map(",".join, zip(*fields, strict=True))) + "\n")
        return
    rows = (zip(*(cells(column) for _, column in chunk.items()), strict=True) for chunk in chunks)
    _write([str(name) for name in frame.columns], chain.from_iterable(rows), output_format)


def _csv_fields(cells: list[Any]) -> Iterable[str]:
    """As `csv` writes them, but each distinct one only once: most cells of a long table repeat."""

    def field(cell: Any) -> str:
        text = "" if cell is None else str(cell)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    # Cells of several types may be equal, as 1 and True are, or have no hash.
    if set(map(type, cells)) - {type(None)} not in ({str}, {float}, {int}, {bool}):
        return map(field, cells)
    return map({cell: field(cell) for cell in set(cells)}.__getitem__, cells)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output_format: str) -> None:
    printable = ([_printable(cell, output_format) for cell in row] for row in rows)
    _write(columns, printable, output_format)


def _printable(cell: Any, output_format: str) -> Any:
    if output_format == "csv" and isinstance(cell, str):
        return inert(cell)
    if output_format == "json" and isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else None
    return cell


def _write(columns: Sequence[str], rows: Iterable[Sequence[Any]], output_format: str) -> None:
    if output_format == "json":
        encode = json.JSONEncoder(default=str, ensure_ascii=False).encode
        lines = ",\n ".join(encode(dict(zip(columns, row, strict=True))) for row in rows)
        sys.stdout.write(f"[{lines}]\n")
    elif output_format == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows(chain([map(inert, columns)], rows))
    else:
        click.echo(format_table(columns, rows))


def format_table(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Aligned columns, numbers to the right. Long text wraps, and is never cut."""
    rows = list(rows)
    numeric = [
        any(isinstance(row[index], int | float | Decimal) for row in rows)
        for index in range(len(columns))
    ]
    cells = [[_lines(cell) for cell in row] for row in (columns, *rows)]
    widths = [
        max(len(line) for row in cells for line in row[index]) for index in range(len(columns))
    ]
    cells.insert(1, [["-" * width] for width in widths])
    lines = []
    for row in cells:
        for depth in range(max(map(len, row), default=0)):
            parts = (cell[depth] if depth < len(cell) else "" for cell in row)
            padded = (
                part.rjust(width) if right else part.ljust(width)
                for part, width, right in zip(parts, widths, numeric, strict=True)
            )
            lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def _lines(cell: Any) -> list[str]:
    if cell is None:
        return [""]
    if isinstance(cell, bool):
        return ["yes" if cell else "no"]
    text = f"{cell:.6g}" if isinstance(cell, float) else without_controls(str(cell))
    return [part for line in text.split("\n") for part in _wrapped(line)]


def _wrapped(line: str) -> list[str]:
    if len(line) <= _WIDEST_CELL:
        return [line]
    return textwrap.wrap(line, _WIDEST_CELL, break_long_words=False, break_on_hyphens=False) or [""]
