"""Telling the user how a table's columns were read."""

import math
import re

from ildb.chemistry.names.products import find_product, is_trade_name
from ildb.chemistry.units import is_unit
from ildb.sources.records import Reading
from ildb.sources.table.captions import STATE_UNITS, UNCLEAR, Caption
from ildb.sources.table.columns import Column
from ildb.sources.table.footnotes import Footnotes
from ildb.sources.table.headers import is_derived
from ildb.sources.table.plan import Track
from ildb.sources.table.quantities import QUANTITIES, find_measure
from ildb.sources.table.vocabulary import MIXTURE_ROLES

_MOST_LISTED = 30


def describe(
    columns: list[Column], tracks: list[Track], filled: list[Column], remarks: list[Column]
) -> list[str]:
    meanings = {track.column: _values(track) for track in tracks}
    for track in tracks:
        for role, column in track.links.items():
            words = f"uncertainty of {track.column.title!r}" if role == "uncertainty" else role
            words += _unit(column) if role in ("temperature", "pressure", "uncertainty") else ""
            if column.heading.coverage == 2:
                words += ", standard, so doubled"
            elif column.heading.coverage != 1:
                words += f", times {column.heading.coverage:.3g} for k = 2"
            if column in filled:
                words += ", carried down over blank cells"
            meanings.setdefault(column, words)
    for column in columns:
        if column.role in MIXTURE_ROLES:
            meanings[column] = "a second component" if column.role == "component" else "composition"
        elif column in remarks:
            meanings.setdefault(column, "remarks on the rows")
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
    words += "" if track.share else _unit(track.column)
    words += "".join(f", {role} {name}" for role, name in track.fixed.items())
    for value, unit in ((heading.temperature, "K"), (heading.pressure, "MPa")):
        words += f" at {value:g} {unit}" if value is not None else ""
    words += f", phase {heading.said.phase}" if heading.said.phase else ""
    return words + (", with a footnote's uncertainty" if track.uncertainty else "")


def describe_notes(columns: list[Column], footnotes: Footnotes) -> list[str]:
    """What was taken from footnotes, and from remarks in cells."""
    notes = [note for column in columns for note in column.notes]
    notes += [n for column in columns for found in column.cell_notes.values() for n in found]
    heeded = dict.fromkeys(repr(note.text[:80]) for note in notes if note.said != Caption())
    lines = [f"applied the notes {listed(list(heeded), ', ')}"] if heeded else []
    return lines + [f"no footnote explains the mark {mark!r}" for mark in footnotes.undefined]


def describe_contexts(contexts: list[Caption], tracks: list[Track]) -> list[str]:
    """What was taken from titles, headings and options, not from columns."""
    linked = {role for track in tracks for role in (*track.links, *track.fixed)}
    notes = [
        n for t in tracks for ns in (t.column.notes, *t.column.cell_notes.values()) for n in ns
    ]
    if any(t.column.heading.pressure for t in tracks) or any(n.said.pressure for n in notes):
        linked.add("pressure")
    lines = []
    for role in (role for role in Caption._fields if role not in ("origin_of", "mixture")):
        values = dict.fromkeys(getattr(context, role) for context in contexts)
        unit = STATE_UNITS.get(role)
        said = [
            f"{value:g} {unit}" if unit else value
            for value in values
            if value not in (None, UNCLEAR)
        ]
        if said:
            where = ", where a row states none" if role in linked else ""
            lines.append(f"took the {role} as {listed(said, ', then ')}{where}")
        elif role == "pressure" and role not in linked and contexts:
            lines.append("no pressure is stated, so it is assumed to be ambient")
    return lines


def describe_products(reading: Reading) -> list[str]:
    """What is doubtful about the salts that trade names were taken for."""
    compounds = [series.compound for series in reading.series]
    compounds += [compound for block in reading.blocks for compound in block.components]
    names = dict.fromkeys(item.name for item in compounds if is_trade_name(item.name))
    found = ((name, find_product(name)) for name in names)
    return [
        f"{name!r} stands for {it.liquid} ({it.caveat})" for name, it in found if it and it.caveat
    ]


def _unit(column: Column) -> str:
    heading = column.heading
    power = f"10^{-math.log10(heading.factor):.0f} " if heading.factor != 1 else ""
    unit = {"1/1": "fractions", "k": "K", "mpa": "MPa"}.get(heading.unit, heading.unit)
    return f" in {power}{unit}" if unit else ""


def what_to_name(columns: list[Column]) -> str:
    numeric = [column for column in columns if column.role is None and column.is_numeric]
    titles = listed([repr(column.title) for column in numeric], ", ")
    amounts = [column for column in columns if column.role == "composition"]
    if not numeric and amounts and any(column.role == "pressure" for column in columns):
        option = amounts[0].option("column", "solubility")
        return f"no column holds measured values; if it gives the solubility of a gas, say {option}"
    if not numeric:
        return "no column holds measured values"
    # A column with a unit is likelier to be meant than an index, and a calculated one never is.
    own = [column for column in numeric if not is_derived(column.title)]
    if all(column.heading.said.mixture for column in numeric):
        return f"no header names the property of its mixtures; give --property (columns: {titles})"
    own = [column for column in own if not column.heading.said.mixture]
    if not own:
        return f"its columns are calculated, quoted or transformed: {titles}"
    first = max(own, key=_likelihood)
    return (
        f"no header names a property; say what a column holds, as in "
        f"{first.option('column', 'PROPERTY')}, or give --property if the headers are liquids or "
        f"temperatures (columns of numbers: {titles})"
    )


def _likelihood(column: Column) -> tuple[bool, bool, bool]:
    tails = re.findall(r"(?=[/(\[,_ ](.+))", column.title[:100])
    units = [tail.strip(" ()[]") if tail.count("(") != tail.count(")") else tail for tail in tails]
    fits = any(is_unit(unit) and find_measure(QUANTITIES, unit) for unit in units)
    is_index = re.fullmatch(r"(?i)\W*(?:index|id|no|n|row|entry|run|unnamed.*)?\W*", column.title)
    return fits, not is_index, not all(cell.isdigit() for cell in column.sample)
