"""Telling the user how a table's columns were read."""

import math

from ildb.sources.table.columns import Column
from ildb.sources.table.plan import Track
from ildb.sources.table.quantities import find_measure

_MOST_LISTED = 30


def describe(columns: list[Column], tracks: list[Track], filled: list[Column]) -> list[str]:
    meanings = {track.column: _values(track) for track in tracks}
    for track in tracks:
        for role, column in track.links.items():
            words = f"uncertainty of {track.column.title!r}" if role == "uncertainty" else role
            words += _unit(column) if role in ("temperature", "pressure", "uncertainty") else ""
            if column.heading.coverage != 1:
                words += ", standard, so doubled"
            if column in filled:
                words += ", carried down over blank cells"
            meanings.setdefault(column, words)
    read = [f"{column.title!r} as {meanings[column]}" for column in columns if column in meanings]
    ignored = [repr(column.title) for column in columns if column not in meanings]
    lines = [f"read {listed(read, '; ')}"] if read else []
    if any(column.style.mark == "," for column in meanings):
        lines.append("read commas as decimal marks")
    return [*lines, f"ignored {listed(ignored, ', ')}"] if ignored else lines


def listed(items: list[str], separator: str) -> str:
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return separator.join(items[:_MOST_LISTED]) + more


def _values(track: Track) -> str:
    heading = track.column.heading
    fitting = [item for item in heading.quantities if find_measure([item], heading.unit)]
    words = " or ".join(fitting[:1] or heading.quantities) or "value"
    words += _unit(track.column)
    words += "".join(f", {role} {name}" for role, name in track.fixed.items())
    for value, unit in ((heading.temperature, "K"), (heading.pressure, "MPa")):
        words += f" at {value:g} {unit}" if value is not None else ""
    return words


def _unit(column: Column) -> str:
    heading = column.heading
    power = f"10^{-math.log10(heading.factor):.0f} " if heading.factor != 1 else ""
    unit = {"1/1": "fractions", "k": "K", "mpa": "MPa"}.get(heading.unit, heading.unit)
    return f" in {power}{unit}" if unit else ""
