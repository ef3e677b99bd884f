"""Printing. Rows go to standard output; everything else goes to standard error."""

import csv
import json
import math
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

from ildb.text import inert

if TYPE_CHECKING:
    import pandas as pd

_WIDEST_CELL = 72
_ROWS_AT_A_TIME = 50_000
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(message: str) -> None:
    """Progress, a remark or a warning."""
    click.echo(_CONTROL.sub(" ", message), err=True)


def print_frame(frame: "pd.DataFrame", output_format: str) -> None:
    def rows() -> Iterator[tuple[Any, ...]]:
        for start in range(0, len(frame), _ROWS_AT_A_TIME):
            chunk = frame.iloc[start : start + _ROWS_AT_A_TIME]
            columns = (chunk.iloc[:, index] for index in range(chunk.shape[1]))
            cells = (column.astype(object).where(column.notna(), None) for column in columns)
            yield from zip(*(column.tolist() for column in cells), strict=True)

    print_rows([str(name) for name in frame.columns], rows(), output_format)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output_format: str) -> None:
    if output_format == "json":
        objects = (dict(zip(columns, map(_plain, row), strict=True)) for row in rows)
        lines = ",\n ".join(json.dumps(item, default=str, ensure_ascii=False) for item in objects)
        click.echo(f"[{lines}]")
    elif output_format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(
            [inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
        )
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
    text = f"{cell:.6g}" if isinstance(cell, float) else _CONTROL.sub(" ", str(cell))
    return [part for line in text.split("\n") for part in _wrapped(line)]


def _wrapped(line: str) -> list[str]:
    if len(line) <= _WIDEST_CELL:
        return [line]
    return textwrap.wrap(line, _WIDEST_CELL, break_long_words=False, break_on_hyphens=False) or [""]


def _plain(cell: Any) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        return None
    return float(cell) if isinstance(cell, Decimal) else cell
