"""A file's sheets as grids of text, whatever its format, separator and encoding."""

import csv
import gc
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from ildb.sources.records import UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table import grid
from ildb.sources.table.encoding import decode
from ildb.sources.table.grid import Sheet, check_limit
from ildb.sources.table.numbers import is_number

_SEPARATORS = ("\t", ";", "|", ",")
"""In order of preference: a comma may also be a decimal mark or part of a name."""
_SAMPLE_LINES = 300
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\xad]")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')


def read_sheets(name: str, data: bytes, options: Options) -> list[Sheet]:
    """Uses the options `sheet` and `encoding`. Raises UnreadableError."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnreadableError(
            "is an old .xls workbook or has a password; save it as xlsx or CSV, with no password"
        )
    if data.startswith(b"PK\x03\x04"):
        from ildb.sources.table.workbook import read_workbook

        return read_workbook(data, options.get("sheet", ()))
    text, encoding = decode(data, options.get("encoding"))
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise UnreadableError("is a web page or XML, not a table; save it as xlsx or CSV")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_limit(text.count("\n"), grid.MAX_ROWS, "rows")
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"\w])"?\W*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines, "\t" if name.lower().endswith((".tsv", ".tab")) else ",")
    check_limit(text.count(separator), grid.MAX_CELLS, "cells")
    sheet = Sheet(None, separator=separator, encoding=encoding)
    with _collector_paused():
        for number, cells in _spaced(lines) if separator == " " else _records(lines, separator):
            row = list(map(str.strip, cells))
            if any(row):
                sheet.rows.append(row)
                sheet.numbers.append(number)
    _check_size(sheet, max(map(len, lines)))
    return [sheet]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Looking for cycles among a million new lists takes longer than parsing them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _check_size(sheet: Sheet, longest_line: int) -> None:
    if longest_line < grid.MAX_COLUMNS:
        return
    for row in sheet.rows:
        check_limit(len(row), grid.MAX_COLUMNS, "columns")
        check_limit(max(map(len, row)), grid.MAX_CELL_CHARACTERS, "characters in a cell")


def _separator(lines: list[str], default: str) -> str:
    """The one that sets numbers apart; failing that, the one that splits the most lines."""
    sample = [line[:2000] for line in lines[: 20 * _SAMPLE_LINES] if line.strip()][:_SAMPLE_LINES]
    n_split, n_numeric = {}, {}
    for separator in _SEPARATORS:
        rows = [row for _, row in _records(sample, separator) if len(row) > 1]
        n_split[separator] = len(rows)
        n_numeric[separator] = sum(any(is_number(cell.strip()) for cell in row) for row in rows)
    if most := max(n_numeric.values()):
        return next(separator for separator in _SEPARATORS if 2 * n_numeric[separator] > most)
    if 2 * max(n_split.values()) > len(sample):
        return max(_SEPARATORS, key=n_split.__getitem__)
    spaced = sum(len(row) > 1 and is_number(row[-1]) for _, row in _spaced(sample))
    return " " if spaced else max((default, *_SEPARATORS), key=n_split.__getitem__)


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its first line's number. A stray quote spoils its own line only."""
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] + "\n" for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                yield done + 1, cells
                done = start + reader.line_num
        except csv.Error:
            try:
                cells = next(csv.reader([lines[done]], delimiter=separator, skipinitialspace=True))
            except csv.Error:
                cells = lines[done].split(separator)
            done += 1
            yield done, cells


def _spaced(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Columns aligned with two spaces or more, or else divided by one."""
    sample = [line.strip() for line in lines[:_SAMPLE_LINES] if line.strip()]
    is_aligned = 2 * sum("  " in line for line in sample) > len(sample)
    for number, line in enumerate(lines, start=1):
        if is_aligned:
            yield number, re.split(" {2,}", line.strip())
        else:
            yield number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
