"""Tables with fixed column names, for commands whose input is not measurements."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ildb.errors import InputError
from ildb.hints import nearest
from ildb.sources.containers import MAX_FILE_BYTES
from ildb.sources.records import UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table.cells import read_sheets
from ildb.sources.table.grid import Sheet
from ildb.sources.table.numbers import (
    NumberError,
    StoredNumber,
    Style,
    is_missing,
    parse_number,
    starts_with_number,
    styles_of,
)

_HEADER_WITHIN_ROWS = 100


@dataclass
class NamedColumns:
    path: Path
    columns: dict[str, list[str]]
    """Each column asked for, as trimmed text. An absent optional one is all empty."""
    row_numbers: list[int]
    """As an editor or spreadsheet shows them."""
    ignored: list[str]
    """The other headers. Show them: one may be a misspelt optional column."""
    misfits: dict[int, str]
    """By index, the rows that do not fit the header, and why. Their numbers are never read."""
    decimal: str | None = None

    def __len__(self) -> int:
        return len(self.row_numbers)

    def numbers(self, name: str) -> tuple[list[float], dict[int, str]]:
        """A column's numbers, NaN where empty or unreadable; and by index, why each unreadable."""
        cells, style = self.columns[name], self._styles[name]
        parsed: dict[str, float] = {}
        causes: dict[str, str] = {}
        for cell in {cell for cell in cells if type(cell) is not StoredNumber}:
            try:
                parsed[cell] = math.nan if is_missing(cell) else parse_number(cell, style)
            except NumberError as error:
                parsed[cell], causes[cell] = math.nan, f"{name}: {error}"
        values = [float(cell) if type(cell) is StoredNumber else parsed[cell] for cell in cells]
        problems = {
            index: causes[cell]
            for index, cell in enumerate(cells if causes else ())
            if cell in causes and type(cell) is not StoredNumber
        }
        for index in self.misfits:
            values[index] = math.nan
        return values, problems | self.misfits

    def strict_numbers(self, name: str) -> list[float]:
        """A column's numbers, NaN where empty. Raises InputError at the first unreadable one."""
        values, problems = self.numbers(name)
        if problems:
            first = min(problems)
            raise InputError(f"{self.path}, row {self.row_numbers[first]}: {problems[first]}")
        return values

    @cached_property
    def _styles(self) -> dict[str, Style]:
        numeric = (
            cells if any(map(starts_with_number, cells[:50])) else cells[:0]
            for cells in self.columns.values()
        )
        return dict(zip(self.columns, styles_of(numeric, self.decimal), strict=True))


def file_bytes(path: Path) -> bytes:
    """Raises UnreadableError for a file that cannot be opened, or is past the limit."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UnreadableError(str(error.strerror)) from None
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableError(f"is past the limit of {MAX_FILE_BYTES >> 20} MB for one file")
    return data


def read_named_columns(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str] = (),
    options: Options | None = None,
) -> NamedColumns:
    """Read the first table that has the required headers. Raises InputError.

    Case and punctuation do not count, so 'Temperature (K)' is `temperature_k`.
    """
    options = options or {}
    try:
        sheet, start = _find_header(read_sheets(path.name, file_bytes(path), options), required)
        header = sheet.rows[start]
        places = _places(header, [*required, *optional])
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from None
    rows, numbers = sheet.rows[start + 1 :], sheet.numbers[start + 1 :]
    if header in rows:
        numbers = [number for number, row in zip(numbers, rows, strict=True) if row != header]
        rows = [row for row in rows if row != header]
    width, misfits = len(header), {}
    for index, row in enumerate(rows):
        if len(row) != width:
            if cause := sheet.misfit(row, width):
                misfits[index] = f"the row {cause}"
            row.extend([""] * (width - len(row)))
    columns = {name: [""] * len(rows) for name in optional if name not in places}
    columns |= {name: [row[place] for row in rows] for name, place in places.items()}
    ignored = [cell for place, cell in enumerate(header) if cell and place not in places.values()]
    return NamedColumns(path, columns, numbers, ignored, misfits, options.get("decimal"))


def _key(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.casefold())


def _find_header(sheets: list[Sheet], required: Sequence[str]) -> tuple[Sheet, int]:
    lacking, closest = list(required), sheets[0].rows[0] if sheets and sheets[0].rows else []
    for sheet in sheets:
        for index, row in enumerate(sheet.rows[:_HEADER_WITHIN_ROWS]):
            keys = set(map(_key, row))
            absent = [name for name in required if _key(name) not in keys]
            if not absent:
                return sheet, index
            if len(absent) < len(lacking):
                lacking, closest = absent, row
    if not closest:
        raise UnreadableError("the file is empty")
    near = nearest(lacking[0], [cell[:80] for cell in closest])
    hint = f" (is {near[0]!r} meant?)" if near else ""
    raise UnreadableError(
        f"has no column {', '.join(lacking)}{hint}; the header needs {', '.join(required)}"
    )


def _places(header: list[str], names: Sequence[str]) -> dict[str, int]:
    keys = [_key(cell) for cell in header]
    for name in names:
        if keys.count(_key(name)) > 1:
            raise UnreadableError(f"has two columns named {name}")
    return {name: keys.index(_key(name)) for name in names if _key(name) in keys}
