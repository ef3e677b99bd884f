"""Helpers that the tests of the table reader share."""

import io

import openpyxl

from ildb.sources.records import UnreadableError
from ildb.sources.table import read

A, B = "[bmim][BF4]", "[emim][NTf2]"


def reading_of(text, **options):
    return read("a.csv", text if isinstance(text, bytes) else text.encode(), options)


def rows_of(reading):
    """(liquid, property, K, MPa, value in SI before any molar mass), sorted."""

    def rounded(number):
        return None if number is None else float(f"{number:.9g}")

    rows = [
        (s.compound.name, s.property, *map(rounded, (t, p, v * s.conversion[0] + s.conversion[1])))
        for s in reading.series
        for t, p, v in zip(s.temperatures_k, s.pressures_mpa, s.values, strict=True)
    ]
    return sorted(rows, key=str)


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def outcome_of(text, **options):
    """The rows that load, and all that the user is told."""
    try:
        reading = reading_of(text, **options)
    except UnreadableError as error:
        return [], str(error)
    rows = rows_of(reading)
    n_mixed = sum(block.n_values for block in reading.blocks)
    assert len(rows) + n_mixed + reading.set_aside.total() == reading.n_counted
    return rows, "\n".join([*reading.notes, *(entry.reason for entry in reading.set_aside)])
