"""The sheets of an xlsx workbook."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from ildb.sources.records import UnreadableError
from ildb.sources.table import grid
from ildb.sources.table.grid import Sheet, check_limit
from ildb.sources.table.numbers import StoredNumber

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3}\d{1,7})"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_RAISED_RUN = re.compile(
    r"(<(?:\w+:)?vertAlign val=.superscript.[^>]*>"
    r"(?:<[^>]*>|\s){0,20}?<(?:\w+:)?t\b[^>]*>)([^<]+)"
)
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_NO_RESULT = "a formula with no saved result"


def read_workbook(data: bytes, wanted: Sequence[str]) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if "content.xml" in archive.namelist():
                raise UnreadableError("is an OpenDocument file; save it as xlsx or CSV")
            unpacked = sum(entry.file_size for entry in archive.infolist())
            check_limit(unpacked >> 20, grid.MAX_WORKBOOK_BYTES >> 20, "MB in an unpacked workbook")
            book = openpyxl.load_workbook(
                _with_superscripts(archive) or io.BytesIO(data),
                read_only=True,
                data_only=True,
                keep_links=False,
            )
            check_limit(len(book.worksheets), grid.MAX_SHEETS, "sheets")
            return [
                _read_sheet(sheet, archive.read(sheet._worksheet_path))
                for sheet in _chosen(book.worksheets, wanted)
            ]
    except UnreadableError:
        raise
    except Exception as error:  # openpyxl reports damage with errors of a dozen kinds
        raise UnreadableError(f"is damaged, or is not an xlsx workbook ({error})") from None


def _with_superscripts(archive: zipfile.ZipFile) -> io.BytesIO | None:
    """A copy whose raised text is so in its characters, if it has any.

    openpyxl drops formatting as it streams, which would make 10412 of 104 with a raised 12.
    """
    changed = {}
    for name in archive.namelist():
        is_text = re.search(r"(?i)(?:sharedStrings|worksheets/[^/]*)\.xml$", name)
        if is_text and b"superscript" in (xml := archive.read(name)):
            changed[name] = _RAISED_RUN.sub(_raise, xml.decode()).encode()
    if not changed:
        return None
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, changed.get(name) or archive.read(name))
    return stream


def _raise(run: re.Match[str]) -> str:
    text = html.unescape(run[2])
    bare = text.strip()
    if re.fullmatch(r"[\d+−–,-]+", bare):
        text = text.translate(_RAISED)
    elif bare == "o":
        text = text.replace("o", "°")
    elif re.match(r"[(\[]?[^\W_]", bare):
        text = text.replace(bare, f"^{bare}")
    return run[1] + html.escape(text, quote=False)


def _chosen(sheets: list[Any], wanted: Sequence[str]) -> list[Any]:
    by_name = {sheet.title.strip().casefold(): sheet for sheet in sheets}
    keys = {name.strip().casefold(): name for name in wanted}
    for key, name in keys.items():
        if key not in by_name:
            titles = ", ".join(sheet.title for sheet in sheets)
            raise UnreadableError(f"has no sheet {name!r}; --sheet takes one of: {titles}")
    return [by_name[key] for key in keys] or sheets


def _read_sheet(source: Any, xml: bytes) -> Sheet:
    check_limit(xml.count(b"<row "), grid.MAX_ROWS, "rows")
    source.reset_dimensions()  # some programs state them wrongly
    rows: dict[int, list[str]] = {}
    n_cells = 0
    for number, cells in enumerate(source.iter_rows(), start=1):
        n_cells += len(cells)
        check_limit(number, grid.MAX_ROWS, "rows")
        check_limit(n_cells, grid.MAX_CELLS, "cells")
        row = [_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        if row:
            check_limit(len(row), grid.MAX_COLUMNS, "columns")
            check_limit(max(map(len, row)), grid.MAX_CELL_CHARACTERS, "characters in a cell")
            rows[number] = row
    for address in _UNCALCULATED.findall(xml):
        column, number, _, _ = range_boundaries(address.decode())
        _put(rows.get(number), column, _NO_RESULT)
    for span in _MERGED.findall(xml):
        column, top, _, bottom = range_boundaries(span.decode())
        n_cells += bottom - top
        check_limit(n_cells, grid.MAX_CELLS, "cells")
        _fill_down(rows, column, top, bottom)
    return Sheet(source.title, list(rows.values()), list(rows))


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):
        return str(value).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{value * 100:.12g} %"
    return StoredNumber(repr(value))


def _put(row: list[str] | None, column: int, text: str) -> None:
    if row is not None and column <= grid.MAX_COLUMNS:
        row.extend([""] * (column - len(row)))
        row[column - 1] = text


def _fill_down(rows: dict[int, list[str]], column: int, top: int, bottom: int) -> None:
    """A cell merged down several rows holds for each of them."""
    first = rows.get(top, [])
    if column <= len(first):
        for number in range(top + 1, bottom + 1):
            _put(rows.get(number), column, first[column - 1])
