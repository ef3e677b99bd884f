"""A table of values to predict. Its headers are read as those of a table of measurements are."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import property_key
from ildb.chemistry.units import convert
from ildb.errors import InputError
from ildb.sources.records import UnreadableError
from ildb.sources.table.captions import STATE_UNITS, UNCLEAR, Caption, parse_state
from ildb.sources.table.cells import read_sheets
from ildb.sources.table.columns import Column, read_columns
from ildb.sources.table.commas import split_numbers
from ildb.sources.table.conditions import likely_state, read_remarks
from ildb.sources.table.footnotes import Footnotes
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import parse_heading
from ildb.sources.table.headings import after
from ildb.sources.table.labels import ColumnError, RowError, compound_in
from ildb.sources.table.layout import HEADER_WITHIN_ROWS, Region, caption_text, table_at
from ildb.sources.table.links import link
from ildb.sources.table.mixtures import Mixtures
from ildb.sources.table.numbers import NumberError, is_missing
from ildb.sources.table.plain import file_bytes
from ildb.sources.table.quantities import find_measure, stored_as
from ildb.sources.table.signs import is_mixture
from ildb.sources.table.vocabulary import MIXTURE_ROLES, NAMES_A_LIQUID

_STATE_NAMES = {"temperature": "temperature_k", "pressure": "pressure_mpa"}
_PLAIN_HEADERS = {"temperaturek": "T/K", "pressurempa": "p/MPa"}
_NAMING = (*sorted(NAMES_A_LIQUID), "anion", "anion_smiles")


@dataclass
class Requests:
    columns: dict[str, list[str | float | None]] = field(default_factory=dict)
    """liquid, property, solute, temperature_k, pressure_mpa, with, problem; a state may be NaN."""
    ignored: list[str] = field(default_factory=list)


def read_requests(path: Path) -> Requests:
    """One for each row and each column that names a property. Raises InputError."""
    try:
        return _read(*_find_table(read_sheets(path.name, file_bytes(path), {})))
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from None


def _find_table(sheets: list[Sheet]) -> tuple[Sheet, Region]:
    if not any(sheet.rows for sheet in sheets):
        raise UnreadableError("the file is empty")
    lacking = "liquid"
    for sheet in sheets:
        for index, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
            roles = {parse_heading(cell).role for cell in row}
            lacking = "property" if roles & NAMES_A_LIQUID else lacking
            if roles & NAMES_A_LIQUID and roles & {"property", "value"}:
                region = table_at(sheet, index, list(range(index)))
                below = range(region.header[-1] + 1, len(sheet.rows))
                region.body = [at for at in below if sheet.rows[at] != row]
                keys = (re.sub(r"[\W_]+", "", cell.casefold()) for cell in row)
                row[:] = map(_PLAIN_HEADERS.get, keys, list(row))
                return sheet, region
    raise UnreadableError(f"has no column {lacking}; the header needs liquid, property")


def _read(sheet: Sheet, region: Region) -> Requests:
    portions = _take_portions(sheet, region)
    columns = read_columns(sheet, region, {}, set(), Footnotes())
    titles = [caption_text(sheet, index) for index in region.titles]
    context = after(Caption(), titles, Caption())
    asking = [column for column in columns if column.role == "property"]
    if len(asking) > 1:
        raise UnreadableError("has two columns named property")
    asking = asking or [c for c in columns if c.role == "value" and c.heading.quantities]
    if not asking:
        raise UnreadableError("has no column property; the header needs liquid, property")
    _refuse_unknown_states(columns)
    faults = _faults(sheet, region, columns, context)
    linked, doubts = zip(*link(asking, columns), strict=True)
    if doubt := next(filter(None, doubts), None):
        raise UnreadableError(doubt)
    parts = [_requests(*pair, context, faults) for pair in zip(asking, linked, strict=True)]
    parts = [part | {"with": portions} for part in parts]
    used = {*asking, *(column for links in linked for column in links.values())}
    roles = (*_NAMING, *STATE_UNITS, "solute", "property", "value")
    used = {column for column in used if column.role in roles}
    return Requests(
        {
            name: [
                cell for row in zip(*(part[name] for part in parts), strict=True) for cell in row
            ]
            for name in parts[0]
        },
        [c.title for c in columns if c not in used and c.role not in MIXTURE_ROLES],
    )


def _take_portions(sheet: Sheet, region: Region) -> list[str | float | None]:
    """The column `with`, which is then blanked so that it is not read as a measured composition."""
    header = [sheet.rows[index] for index in region.header]
    places = [
        place
        for row in header
        for place, cell in enumerate(row)
        if cell.casefold() in ("with", "with_")
    ]
    if len(places) > 1:
        raise UnreadableError("has two columns named with")
    portions: list[str | float | None] = [None] * len(region.body)
    for place in places:
        for row in (row for row in header if place < len(row)):
            row[place] = ""
        for number, row in enumerate(sheet.rows[index] for index in region.body):
            if place < len(row):
                portions[number], row[place] = str(row[place]), ""
    return portions


def _refuse_unknown_states(columns: list[Column]) -> None:
    """Ignoring one would silently give every row the default state."""
    roles = {column.role for column in columns}
    for column in (column for column in columns if column.role is None):
        word = re.split(r"[\W_]", column.title.lower(), maxsplit=1)[0]
        alike = (r for r in STATE_UNITS if r not in roles and word[:4] in (r[0], r[:4]))
        if role := likely_state(column, roles) or next(alike, None):
            raise UnreadableError(
                f"if the column {column.title!r} is the state, give it as {_STATE_NAMES[role]}"
            )


def _faults(sheet: Sheet, region: Region, columns: list[Column], title: Caption) -> dict[int, str]:
    rows = [sheet.rows[index] for index in region.body]
    width = max(len(sheet.rows[index]) for index in region.header)
    numeric = [column.place for column in columns if column.role in STATE_UNITS]
    split = split_numbers(rows, width, numeric, numeric) if sheet.separator == "," else {}
    mixtures = Mixtures(columns, [True] * len(rows), {}, set())
    remarks = read_remarks(columns, set(columns), Footnotes())
    naming = {c.role: c for c in reversed(columns) if c.role in _NAMING}
    headed = [text for c in columns if c.role == "value" for text in c.heading.said.mixture]
    has_solute = bool(title.solute) or any(column.role == "solute" for column in columns)
    titles = [text for text in (*title.mixture, *headed) if is_mixture(text, has_solute)]
    faults = {}
    for index, row in enumerate(rows):
        notes = (note for column in remarks for note in column.cell_notes.get(index, ()))
        texts = [*titles, *(text for note in notes for text in note.said.mixture)]
        if cause := sheet.misfit(row, width) or split.get(index):
            faults[index] = f"the row {cause}"
        elif texts or not mixtures.is_plain:
            cells = {str(role): c.cells[index] for role, c in naming.items() if c.cells[index]}
            if _is_mixed(mixtures, index, compound_in(cells, None), texts):
                faults[index] = "the row is of a mixture; give that in a column with, as water=0.2"
    return faults


def _is_mixed(mixtures: Mixtures, row: int, liquid: Compound | None, texts: list[str]) -> bool:
    try:
        makeup = mixtures.makeup(row, liquid, texts)
    except (RowError, ColumnError):
        return True
    return makeup is not None and makeup.components != (liquid,)


def _requests(
    asking: Column, links: dict[str, Column], title: Caption, faults: dict[int, str]
) -> dict[str, list[str | float | None]]:
    size = len(asking.cells)
    naming = {role: links[role].cells for role in _NAMING if role in links}
    if not naming:
        raise UnreadableError("has no column liquid; the header needs liquid, property")
    rows = list(zip(*naming.values(), strict=True))
    names = {row: _name(dict(zip(naming, row, strict=True))) for row in set(rows)}
    labels = asking.cells if asking.role == "property" else [asking.title] * size
    asked = {label: _property(label) for label in set(labels)}
    if asking.role == "value":
        heading = asking.heading
        measure = find_measure(heading.quantities, heading.unit)
        name = measure.property if measure else stored_as(heading.quantities[0])
        asked = {asking.title: (name, Caption(None, heading.temperature, heading.pressure))}
    found: dict[str, list[str | float | None]] = {
        "liquid": [names[row] for row in rows],
        "property": [asked[label][0] for label in labels],
        "solute": [*links["solute"].cells] if "solute" in links else [title.solute] * size,
    }
    problems: dict[int, str] = {}
    for role, name in _STATE_NAMES.items():
        states = _states(links.get(role), role, getattr(title, role), size, problems)
        own = {label: getattr(said, role) for label, (_, said) in asked.items()}
        found[name] = [own[label] or state for label, state in zip(labels, states, strict=True)]
    problems |= faults
    return found | {"problem": [problems.get(row) for row in range(size)]}


def _name(cells: dict[str, str]) -> str:
    compound = compound_in({role: cell for role, cell in cells.items() if cell}, None)
    return compound.name if compound else ""


def _property(label: str) -> tuple[str, Caption]:
    """A label that is not a header's name for one property is left for `predict` to judge."""
    # As a header it would be stored per mole, but as a request it asks for the value per mass.
    if property_key(label) == "specific_heat_capacity":
        return label, Caption()
    heading = parse_heading(label)
    measure = find_measure(heading.quantities, heading.unit) if heading.unit else None
    is_one = len(heading.quantities) == 1 or heading.quantities[:1] in (
        ("viscosity",),
        ("density",),
    )
    if heading.role != "value" or heading.is_weak or not (measure or is_one):
        return label, Caption()
    name = measure.property if measure else heading.quantities[0]
    return name, Caption(None, heading.temperature, heading.pressure)


def _states(
    column: Column | None, role: str, default: float | None, size: int, problems: dict[int, str]
) -> list[float]:
    """Only an empty cell means the default state; 'n/a' says that the state is unknown."""
    name = _STATE_NAMES[role]
    if default == UNCLEAR and column is None:
        raise UnreadableError(f"its title leaves the {role} open; add a column {name}")
    blank = math.nan if default in (None, UNCLEAR) else default or 0.0
    if column is None:
        return [blank] * size
    unit = column.heading.unit
    if column.sample and not convert(unit or column.cell_unit, STATE_UNITS[role]):
        raise UnreadableError(
            f"column {column.title!r} has no unit of {role}; put one in its header, as in {name}"
        )
    known: dict[tuple[str, type], float | str] = {}
    states = []
    for row, cell in enumerate(column.cells):
        key = cell, type(cell)
        if key not in known:
            try:
                if cell and is_missing(cell):
                    raise NumberError(f"{cell!r} is not a number")
                known[key] = parse_state(cell, role, unit, column.style) if cell else blank
            except NumberError as error:
                known[key] = f"{name}: {error}"
        state = known[key]
        if isinstance(state, str):
            problems[row] = state
        states.append(math.nan if isinstance(state, str) else state)
    return states
