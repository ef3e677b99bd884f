"""The number in a row of a column of values, and its uncertainty."""

import re

from ildb.chemistry.units import convert
from ildb.sources.table.columns import Column
from ildb.sources.table.labels import RowError
from ildb.sources.table.numbers import Number, NumberError, is_missing, may_be_thousands, parse_cell
from ildb.sources.table.plan import Track
from ildb.sources.table.quantities import Measure


def number_in(column: Column, row: int, text: str | None = None) -> Number:
    cell = column.cells[row]
    try:
        return parse_cell(cell if text is None or text == cell else text, column.style)
    except NumberError as error:
        raise RowError(f"{column.title}: {error}") from None


def uncertainty_of(track: Track, row: int, number: Number, measure: Measure) -> float | None:
    column = track.links.get("uncertainty")
    noted = track.row_uncertainties.get(row, track.uncertainty)
    if column is not None and not is_missing(column.cells[row]):
        stated = number_in(column, row, re.sub(r"^(±|\+/?-)", "", column.cells[row]))
        heading = column.heading
        if stated.value < 0:
            raise RowError(f"{column.title}: {column.cells[row]!r} is negative")
    elif number.uncertainty is None and noted:
        heading, stated = noted
    else:
        return number.uncertainty and number.uncertainty * track.coverage
    unit = stated.unit or heading.unit
    size = stated.value * heading.coverage / heading.factor
    if unit in ("%", "1/1"):
        return size * abs(number.value) / (100 if unit == "%" else 1)
    if not unit:
        return size
    if linear := convert(unit, measure.si_unit):
        return size * linear.scale / measure.conversion.scale
    if column is None:
        return None  # a footnote's, in a unit that cannot be compared with the value's
    raise RowError(f"{column.title}: {unit!r} is not a unit of the value")


def check_thousands(column: Column, row: int, value: float, measure: Measure) -> None:
    cell = column.cells[row]
    if may_be_thousands(cell, column.style) and measure.needs_thousands(value):
        raise RowError(
            f"{column.title}: {cell!r} fits its unit only as {1000 * value:.0f}; "
            "correct the unit, or give --decimal point or --decimal comma"
        )
