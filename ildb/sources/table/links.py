"""Which columns give the liquid, state and source of each column of values."""

from bisect import bisect
from functools import cache

from ildb.chemistry.units import convert
from ildb.sources.table.captions import STATE_UNITS
from ildb.sources.table.columns import Column, properties_of
from ildb.sources.table.quantities import property_named
from ildb.sources.table.sides import doubt_between, own_of
from ildb.sources.table.vocabulary import TEXT_ROLES

_LINKED_ROLES = (*TEXT_ROLES, *STATE_UNITS, "water", "wavelength")
_PLAIN_STATES = ("temperature", "temp", "temp.", "t", "pressure", "press", "press.", "p")


def link(values: list[Column], columns: list[Column]) -> list[tuple[dict[str, Column], str | None]]:
    """For each role the best-named column; among equals, as in tables side by side, the nearest.

    Each comes with what to tell the user if its state may be on either side.
    """
    takers = {role: _takers(role, values, columns) for role in STATE_UNITS}

    @cache
    def best(role: str, subject: frozenset[str], is_taker: bool) -> list[Column]:
        found = [column for column in columns if column.role == role]
        if role in STATE_UNITS:  # 'Density temperature' is the density's alone
            own = [column for column in found if subject & properties_of(column.heading)]
            found = own or [column for column in found if not column.heading.quantities]
        return _best_named(found, takers[role] if is_taker else values) if found[1:] else found

    def links_of(column: Column) -> tuple[dict[str, Column], str | None]:
        links, doubt = {}, None
        for role in _LINKED_ROLES:
            is_taker = column in takers.get(role, ())
            rivals = best(role, frozenset(properties_of(column.heading)), is_taker)
            if rivals and is_taker:
                sides = own_of(rivals, takers[role], column)
                links[role], doubt = sides[0], doubt or doubt_between(column, sides, role)
            elif rivals:
                after = bisect(rivals, column.place, key=lambda other: other.place)
                is_first = rivals[0].place < values[0].place
                links[role] = rivals[after - 1 if is_first else min(after, len(rivals) - 1)]
        return links, doubt

    return [links_of(column) for column in values]


def _takers(role: str, values: list[Column], columns: list[Column]) -> list[Column]:
    """The values that need a column of this state. Only they show on which side it stands."""
    served = {it for c in columns if c.role == role for it in properties_of(c.heading)}
    return [
        column
        for column in values
        if getattr(column.heading, role) is None
        and not served & (own := properties_of(column.heading))
        and all(property_named(name).has_temperature for name in own)
    ]


def _best_named(found: list[Column], values: list[Column]) -> list[Column]:
    places = [column.place for column in values]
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
