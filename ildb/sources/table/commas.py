"""Rows that an unquoted decimal comma may have split, and that still fit under their header."""

import re
from collections.abc import Collection

from ildb.sources.table.numbers import is_missing, starts_with_number

_WHOLE = re.compile(r"-?[0-9]+")
_DECIMALS = re.compile(r"[0-9]+(?:[eE][+-]?[0-9]+)?")


def split_numbers(
    rows: list[list[str]],
    width: int,
    numeric: Collection[int],
    needed: Collection[int],
    units: Collection[int] = (),
) -> dict[int, str]:
    """By index, the rows that also make sense with two cells joined, and what to say of each.

    `numeric` are the places of columns of numbers. A row is nothing without one of `needed`.
    In a column of `units`, 1 is a unit.
    """
    lengths = {len(row) for row in rows if len(row) > 1}
    if lengths <= {width}:
        return {}
    pointed = {
        (len(row), place)
        for row in rows
        for place in numeric
        if place < len(row) and "." in row[place]
    }
    found = {}
    for index, row in enumerate(rows):
        if len(row) > width and any(row[width:]):
            continue  # plainly too long
        has_point = any((place < len(row) and "." in row[place]) for place in numeric)
        if len(row) >= width and has_point and len(row) == min(lengths):
            continue
        for place in numeric:
            pair = row[place : place + 2]
            if (
                len(pair) < 2
                or (len(row), place) in pointed
                or (place + 1 in units and pair[1] == "1")
            ):
                continue
            if not _WHOLE.fullmatch(pair[0]) or not _DECIMALS.fullmatch(pair[1]):
                continue
            joined = [*row[: place + 1], *row[place + 2 :]]
            kept = {at: cell for at, cell in enumerate(joined) if not is_missing(cell)}
            fits = all(starts_with_number(kept[at]) for at in numeric if at in kept)
            if fits and any(at in kept for at in needed):
                found[index] = (
                    f"may hold {pair[0]},{pair[1]} as one number with a decimal comma; quote such "
                    "numbers, or give every row as many cells as the header"
                )
                break
    return found
