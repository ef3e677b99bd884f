"""Which columns give the liquid, state and source of each column of values."""

from bisect import bisect
from functools import cache

from ildb.chemistry.units import convert
from ildb.sources.table.captions import STATE_UNITS
from ildb.sources.table.columns import Column, properties_of
from ildb.sources.table.vocabulary import TEXT_ROLES

_LINKED_ROLES = (*TEXT_ROLES, *STATE_UNITS, "water", "wavelength")
_PLAIN_STATES = ("temperature", "temp", "temp.", "t", "pressure", "press", "press.", "p")


def link(values: list[Column], columns: list[Column]) -> list[dict[str, Column]]:
    """For each role the best-named column; among equals, as in tables side by side, the nearest."""
    places = [column.place for column in values]

    @cache
    def best(role: str, subject: frozenset[str]) -> list[Column]:
        found = [column for column in columns if column.role == role]
        if role in STATE_UNITS:  # 'Density temperature' is the density's alone
            own = [column for column in found if subject & properties_of(column.heading)]
            found = own or [column for column in found if not column.heading.quantities]
        if len(found) < 2:
            return found
        least = min(map(_demerit, found))
        kept = [column for column in found if _demerit(column) == least]
        for column in found:  # tables side by side need not spell a header alike
            gap = bisect(places, column.place)
            is_alone = all(bisect(places, other.place) != gap for other in kept)
            if is_alone and (
                _may_open_a_table(column, values[:gap], values[gap:])
                or (found[0].place > places[0] and _is_plain_state(column))
            ):
                kept.append(column)
        return sorted(kept, key=lambda column: column.place)

    def nearest(role: str, column: Column) -> Column | None:
        candidates = best(role, frozenset(properties_of(column.heading)))
        if not candidates:
            return None
        after = bisect(candidates, column.place, key=lambda other: other.place)
        stand_first = candidates[0].place < values[0].place
        return candidates[after - 1 if stand_first else min(after, len(candidates) - 1)]

    return [
        {role: other for role in _LINKED_ROLES if (other := nearest(role, column))}
        for column in values
    ]


def _may_open_a_table(column: Column, before: list[Column], after: list[Column]) -> bool:
    if not after:
        return False
    if column.role in STATE_UNITS:
        return _is_plain_state(column)
    repeats = any(after[0].heading == other.heading for other in before)
    return column.role == "liquid" and (repeats or (not before and _repeat(after)))


def _is_plain_state(column: Column) -> bool:
    return not _demerit(column)[0] and column.heading.name.lower() in _PLAIN_STATES


def _repeat(values: list[Column]) -> bool:
    return len({column.heading for column in values}) < len(values)


def _demerit(column: Column) -> tuple[bool, int]:
    wanted = STATE_UNITS.get(column.role or "")
    is_unusable = bool(wanted and not convert(column.heading.unit or column.cell_unit, wanted))
    return is_unusable, column.heading.rank
