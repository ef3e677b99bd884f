import io
import math
import zipfile

import click
import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.cli.table_options import table_options
from ildb.errors import InputError
from ildb.sources.records import UnreadableError
from ildb.sources.table import grid
from ildb.sources.table.cells import read_sheets
from ildb.sources.table.numbers import NumberError, parse_cell, parse_number, styles_of
from ildb.sources.table.plain import read_named_columns


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.166 ± 0.058", (1.166, 0.058, "")),
        ("1.166(58)", (1.166, 0.058, "")),
        ("1,166 ± 0,058", (1.166, 0.058, "")),
        ("12.3(1.5)", (12.3, 1.5, "")),
        ("1.23(4)e-3", (1.23e-3, 4e-5, "")),
        ("0.5+/- 0.1 (S/m)", (0.5, 0.1, "(S/m)")),
        ("25 °C ± 0.1 °C", (25, 0.1, "°C")),
        ("50 ± 2 %", (50, 1, "")),
        ("(1.2 ± 0.1)×10⁻³ Pa s", (1.2e-3, 1e-4, "Pa s")),
        ("−1 234,5", (-1234.5, None, "")),
        ("1'234.5", (1234.5, None, "")),
        ("1,234.5", (1234.5, None, "")),
        ("1.234,5", (1234.5, None, "")),
        ("1.234 56", (1.23456, None, "")),
        ("１２.５", (12.5, None, "")),
        ("1,5E+03", (1500, None, "")),
    ],
)
def test_number_spellings(text, expected):
    assert parse_cell(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1,234",
        "1.2.3",
        "3.1/3.5",
        "1-2",
        "<5",
        "inf",
        "1e999",
        "(5)",
        "1_000",
        "12 34",
        "2 ± 1×10³",
    ],
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(NumberError):
        parse_cell(text)


@pytest.mark.parametrize(
    ("cell", "column", "others", "decimal", "expected"),
    [
        ("1,234", [], ["298,15"], None, 1.234),
        ("1,234", ["1,234.5"], [], None, 1234),
        ("1,234", [], [], "point", 1234),
        ("1.234", [], [], "comma", 1234),
        ("1.234", [], ["298"], None, 1.234),
        ("1,234", [], ["298.15"], None, None),
        ("1,234", ["1.2345"], ["298,15"], None, None),
        ("1.234", [], ["298,15"], None, None),
    ],
)
def test_three_digits_after_a_mark_need_evidence(cell, column, others, decimal, expected):
    style = styles_of([[cell, *column], others], decimal)[0]
    if expected is None:
        with pytest.raises(NumberError, match="--decimal"):
            parse_number(cell, style)
    else:
        assert parse_number(cell, style) == expected


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.floats(-1e7, 1e7), min_size=1, max_size=4),
    st.sampled_from([".4f", ",.1f", ",.2f", ".3e", ".3f"]),
    st.sampled_from([".,", ",.", ", ", ".'"]),
)
def test_a_column_is_read_as_written_or_refused(numbers, form, marks):
    cells = [format(number, form).translate(str.maketrans(".,", marks)) for number in numbers]
    [style] = styles_of([cells])
    for number, cell in zip(numbers, cells, strict=True):
        try:
            assert parse_number(cell, style) == float(format(number, form).replace(",", ""))
        except NumberError:
            assert cell[-4] == "," and form == ".3f"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings(encoding):
    rows = [["t (°C)", "µS/cm", "Müller"], ["25", "3 ± 1", "x"]]
    data = "\r\n".join(map(";".join, rows)).encode(encoding)
    assert read_sheets("a.csv", data, {})[0].rows == rows


@pytest.mark.parametrize("encoding", ["cp1253", "gb18030", "cp932"])
def test_greek_symbols_in_legacy_encodings(encoding):
    data = "T/K,ρ/g cm-3,η/cP\n298,1.2,3".encode(encoding)
    assert read_sheets("a.csv", data, {})[0].rows[0] == ["T/K", "ρ/g cm-3", "η/cP"]


def test_rows_keep_their_numbers_and_a_stray_quote_spoils_one():
    data = b'a,b\n\n"two\nlines",1\n"stray,2\nlast,3\n'
    [sheet] = read_sheets("a.csv", data, {})
    assert sheet.numbers == [1, 3, 5, 6]
    assert sheet.rows[-1] == ["last", "3"]


def zipped(size):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * size)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0 old", "old .xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (zipped(10), "not an xlsx"),
        (zipped(3 * 2**20), "limit of 1 MB"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 256)), "not a text file"),
        (b"<html><table>", "web page"),
        (b"1,2\n" * 101, "limit of 100 rows"),
        (b"1," * 3000, "columns"),
        (b"a,b\n1," + b"x" * 200_000, "characters in a cell"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_unusable_files_are_refused(monkeypatch, data, message):
    monkeypatch.setattr(grid, "MAX_ROWS", 100)
    monkeypatch.setattr(grid, "MAX_WORKBOOK_BYTES", 2**20)
    with pytest.raises(UnreadableError, match=message):
        read_sheets("a.xlsx", data, {})


def test_workbook_cells(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet["A3"], sheet["B3"], sheet["C3"], sheet["B4"], sheet["C4"] = "x", 1.234, 0.02, 2, "=B4*2"
    sheet["C3"].number_format = "0%"
    sheet.merge_cells("A3:A4")
    book.save(tmp_path / "a.xlsx")
    [read] = read_sheets("a.xlsx", (tmp_path / "a.xlsx").read_bytes(), {})
    assert read.rows == [["x", "1.234", "2 %"], ["x", "2", "a formula with no saved result"]]
    assert read.position(1) == "sheet Sheet, row 4"
    assert parse_number(read.rows[0][1], styles_of([[]], "comma")[0]) == 1.234


def test_named_columns(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Title\n\nLIQUID;Temperature (K);note\nA;298,15;x\nB;hot\nC;\nD;1;2;3\n")
    table = read_named_columns(path, ["liquid"], ["temperature_k", "solute"])
    assert table.columns["liquid"] == list("ABCD") and table.columns["solute"] == [""] * 4
    assert (table.row_numbers, table.ignored) == ([4, 5, 6, 7], ["note"])
    values, problems = table.numbers("temperature_k")
    assert values[0] == 298.15 and all(map(math.isnan, values[1:]))
    assert sorted(problems) == [1, 3]
    with pytest.raises(InputError, match="row 5: temperature_k: 'hot'"):
        table.strict_numbers("temperature_k")
    with pytest.raises(InputError, match="no column property"):
        read_named_columns(path, ["liquid", "property"])


def test_the_options_arrive_as_one_dict():
    received = []
    command = click.command()(table_options(lambda table_options: received.append(table_options)))
    arguments = ["--unit", "T=K", "--unit", "cP", "--property", "Melting point", "--sheet", "A"]
    for given_arguments in ([], arguments):
        CliRunner().invoke(command, given_arguments)
    chosen = {"unit": {"T": "K", "value": "cP"}, "property": "melting_temperature", "sheet": ["A"]}
    assert received == [{}, chosen]
    for wrong in (["--column", "T"], ["--encoding", "hex"], ["--property", "colour"]):
        assert CliRunner().invoke(command, wrong).exit_code == 2
