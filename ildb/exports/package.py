"""Writing tables as a Frictionless data package of Parquet, CSV or xlsx files."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from ildb.digests import checksum_of
from ildb.errors import InputError
from ildb.exports.folder import filling
from ildb.home.database import Connection
from ildb.text import for_xml, inert
from ildb.version import __version__

MOST_XLSX_CELLS = 3_000_000
_MOST_XLSX_ROWS = 1_048_575
_DESCRIPTOR = "datapackage.json"
_TERMS = "TERMS.md"
_WORKBOOK = "ildb.xlsx"
_MEDIA_TYPES = {
    "parquet": "application/vnd.apache.parquet",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Resource(NamedTuple):
    name: str
    description: str
    rows: pa.Table
    comments: Mapping[str, str]
    key: tuple[str, ...] = ()


def write_package(
    connection: Connection,
    folder: Path,
    resources: list[Resource],
    file_format: str,
    terms: Mapping[str, str],
    pages: Mapping[str, str] | None = None,
) -> None:
    """`pages` are further texts, by the names of their files."""
    if file_format == "xlsx":
        _require_fit_for_a_workbook(resources)
    with filling(folder, _earlier_files(folder)) as incoming:
        _write(connection, incoming, resources, file_format, terms, pages or {})


def _write(
    connection: Connection,
    folder: Path,
    resources: list[Resource],
    file_format: str,
    terms: Mapping[str, str],
    pages: Mapping[str, str],
) -> None:
    for name, text in pages.items():
        (folder / name).write_text(text, encoding="utf-8")
    paths = {
        item.name: folder / (_WORKBOOK if file_format == "xlsx" else f"{item.name}.{file_format}")
        for item in resources
    }
    if file_format == "xlsx":
        write_workbook(folder / _WORKBOOK, resources, terms)
    for item in resources:
        if file_format == "csv":
            pyarrow.csv.write_csv(_with_inert_text(item.rows), paths[item.name])
        elif file_format == "parquet":
            rows = item.rows.replace_schema_metadata({"terms": json.dumps(dict(terms))})
            pyarrow.parquet.write_table(rows, paths[item.name], compression="zstd")
    release, created = connection.execute(
        "SELECT release, created_utc FROM releases WHERE is_current"
    ).fetchall()[0]
    descriptor = {
        "name": "ildb-export",
        "title": "Properties of ionic liquids",
        "description": f"From release {release} of a database built with ildb {__version__}.",
        "created": f"{created.isoformat()}Z",
        "sources": [{"title": name, "terms": text} for name, text in terms.items()],
        "resources": [_describe(item, paths[item.name], file_format) for item in resources],
    } | ({"pages": list(pages)} if pages else {})
    (folder / _DESCRIPTOR).write_text(json.dumps(descriptor, indent=1) + "\n", encoding="utf-8")
    paragraphs = "".join(f"\n## {name}\n\n{text}\n" for name, text in terms.items())
    (folder / _TERMS).write_text(f"# Terms of the sources\n{paragraphs}", encoding="utf-8")


def _earlier_files(folder: Path) -> list[str] | None:
    """Those of an export that the folder holds; None if it holds none."""
    try:
        earlier = json.loads((folder / _DESCRIPTOR).read_bytes())
        names = [Path(resource["path"]).name for resource in earlier["resources"]]
        names += [Path(name).name for name in earlier.get("pages", ())]
        return [*names, _DESCRIPTOR, _TERMS] if earlier["name"] == "ildb-export" else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _describe(item: Resource, path: Path, file_format: str) -> dict[str, Any]:
    fields = [
        {
            "name": field.name,
            "type": _field_type(field.type),
            "description": item.comments[field.name],
        }
        for field in item.rows.schema
    ]
    return {
        "name": item.name,
        "description": item.description,
        "path": path.name,
        "format": file_format,
        "mediatype": _MEDIA_TYPES[file_format],
        "bytes": path.stat().st_size,
        "hash": f"sha256:{checksum_of(path)}",
        "schema": {"fields": fields} | ({"primaryKey": list(item.key)} if item.key else {}),
    } | ({"dialect": {"excel": {"sheet": item.name[:31]}}} if file_format == "xlsx" else {})


def _field_type(arrow_type: pa.DataType) -> str:
    tests = {
        "boolean": pa.types.is_boolean,
        "integer": pa.types.is_integer,
        "number": pa.types.is_floating,
        "datetime": pa.types.is_timestamp,
    }
    return next((name for name, test in tests.items() if test(arrow_type)), "string")


def _with_inert_text(rows: pa.Table) -> pa.Table:
    for index, column in enumerate(rows.columns):
        if _field_type(column.type) == "string":
            distinct = pc.unique(column).drop_null()
            safe = pa.array(map(inert, distinct.to_pylist()), column.type)
            rows = rows.set_column(
                index, rows.field(index), safe.take(pc.index_in(column, distinct))
            )
    return rows


def _require_fit_for_a_workbook(resources: list[Resource]) -> None:
    cells = sum(item.rows.num_rows * item.rows.num_columns for item in resources)
    if cells > MOST_XLSX_CELLS or any(item.rows.num_rows > _MOST_XLSX_ROWS for item in resources):
        raise InputError(
            f"that is {cells:,} cells, and a workbook is limited to {MOST_XLSX_CELLS:,}; narrow it "
            "with --table, --liquid or --property, or use --format parquet or csv"
        )


def write_workbook(path: Path, resources: list[Resource], terms: Mapping[str, str]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def add_sheet(name: str, header: list[str], rows: Any) -> None:
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes = "A2"

        def cell(value: Any) -> Any:
            if not isinstance(value, str):
                return value
            text = WriteOnlyCell(sheet, for_xml(value))
            # openpyxl would store text that starts with = as a formula.
            text.data_type = "s"
            return text

        for row in (header, *rows):
            # A row has to end on a cell that is written, or strict readers find it short.
            last = WriteOnlyCell(sheet) if row[-1] is None else cell(row[-1])
            if row[-1] is None:
                last.number_format = "@"
            sheet.append([*map(cell, row[:-1]), last])

    for item in resources:
        columns = (column.to_pylist() for column in item.rows.columns)
        add_sheet(item.name, item.rows.column_names, zip(*columns, strict=True))
    add_sheet("terms", ["source", "terms"], terms.items())
    book.save(path)
