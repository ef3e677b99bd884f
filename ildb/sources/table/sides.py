"""Whether repeated columns of a state or an amount stand before their values or after them."""

from bisect import bisect

from ildb.sources.table.columns import Column


def stand_first(rivals: list[Column], values: list[Column], column: Column) -> bool | None:
    """For one column of values. None if the table can be read either way."""
    start, end = rivals[0].place, rivals[-1].place
    left = {it.heading.quantities for it in values if it.place < start}
    right = {it.heading.quantities for it in values if it.place > end}
    if not left or column.place > end:
        return True
    if not right or column.place < start:
        return False
    # With values at both ends, a repeated quantity shows which end belongs to the pattern.
    between = {it.heading.quantities for it in values if start < it.place < end}
    for kinds in ({column.heading.quantities}, between):
        if bool(kinds & left) != bool(kinds & right):
            return bool(kinds & right)
    return None


def own_of(rivals: list[Column], values: list[Column], column: Column) -> list[Column]:
    """The nearest on the proper side, or that on each side if these differ and either may be it."""
    after = bisect(rivals, column.place, key=lambda it: it.place)
    left, right = rivals[max(after - 1, 0)], rivals[min(after, len(rivals) - 1)]
    is_first = stand_first(rivals, values, column)
    if is_first is None and (left.title, left.cells) != (right.title, right.cells):
        return [left, right]
    return [left if is_first else right]


def doubt_between(column: Column, sides: list[Column], what: str) -> str | None:
    if len(sides) < 2:
        return None
    named = " or ".join(f"{it.letter} ({it.title!r})" for it in sides)
    return (
        f"the {what} of column {column.title!r} may be in column {named}; "
        f"put each {what} to the left of all its values"
    )
