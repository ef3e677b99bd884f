"""What each column of a table holds, from its headers, its cells and the user's options."""

import re
from dataclasses import dataclass, field, replace

from ildb.chemistry.units import convert, is_unit, plain_notation
from ildb.sources.records import UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table.captions import STATE_UNITS, find_liquid
from ildb.sources.table.footnotes import Footnotes, Note
from ildb.sources.table.grid import Sheet
from ildb.sources.table.headers import Heading, parse_heading
from ildb.sources.table.layout import Region
from ildb.sources.table.marks import take_marks
from ildb.sources.table.numbers import (
    UNKNOWN,
    NumberError,
    Style,
    is_missing,
    is_number,
    parse_cell,
    starts_with_number,
    styles_of,
)
from ildb.sources.table.quantities import QUANTITIES, find_measure, property_named, stored_as
from ildb.sources.table.substances import is_molecule
from ildb.sources.table.vocabulary import NAMES_A_LIQUID, ROLES, TEXT_ROLES, WATER_UNITS

_SAMPLE_ROWS = 200
_ELEMENTS = frozenset(("C", "H", "N", "O", "F", "S", "B", "Cl", "Br", "I"))


@dataclass(eq=False)
class Column:
    place: int
    title: str
    """Its header, or its letter if it has none."""
    heading: Heading
    cells: list[str]
    style: Style = UNKNOWN
    unit_is_given: bool = False
    """By an option, which also overrides a power of ten in the header."""
    notes: list[Note] = field(default_factory=list)
    """The footnotes that hold for all its cells."""
    cell_notes: dict[int, list[Note]] = field(default_factory=dict)
    """By row, the footnotes and conditions that were taken off a cell."""

    @property
    def role(self) -> str | None:
        return self.heading.role

    @property
    def letter(self) -> str:
        letters, number = "", self.place + 1
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return letters

    @property
    def sample(self) -> list[str]:
        return [cell for cell in self.cells[:_SAMPLE_ROWS] if not is_missing(cell)]

    @property
    def is_numeric(self) -> bool:
        sample = self.sample
        return 2 * sum(map(starts_with_number, sample)) > len(sample)

    @property
    def cell_unit(self) -> str:
        """The first unit written inside a cell."""
        for cell in self.sample:
            try:
                if unit := parse_cell(cell, Style(".", grouped=True)).unit:
                    return unit
            except NumberError:
                continue
        return ""

    @property
    def key(self) -> str:
        """What to call it in an option that is ready to paste."""
        return self.letter if re.search(r"[\"$`\\!\n]", self.title) else self.title

    def option(self, flag: str, value: str) -> str:
        return f'--{flag} "{self.key}={value}"'

    def set(self, **changes: object) -> None:
        self.heading = replace(self.heading, **changes)  # type: ignore[arg-type]


def read_columns(
    sheet: Sheet, table: Region, options: Options, used: set[str], footnotes: Footnotes
) -> list[Column]:
    """The columns that have a header or any cell. The options that matched are added to `used`."""
    rows = [sheet.rows[index] for index in table.body]
    header = [sheet.rows[index] for index in table.header]
    width = max(map(len, header if sheet.separator else [*header, *rows]))
    stacks = _stacks([row + [""] * (width - len(row)) for row in header])
    columns = []
    for place, stack in enumerate(stacks):
        cells = [row[place] if place < len(row) else "" for row in rows]
        if stack or any(cells):
            bare = [take_marks(cell, footnotes.marks) for cell in stack]
            heading = _merge([text for text, _ in bare])
            column = Column(place, " ".join(" ".join(stack).split()), heading, cells)
            column.notes = footnotes.notes((m for _, marks in bare for m in marks), "column")
            column.title = column.title or column.letter
            columns.append(column)
    for key, meaning in options.get("column", {}).items():
        for column in _named(columns, key):
            _assign(column, meaning)
            used.add(f"--column {key}")
    for key in options.get("amount", {}):
        for column in (column for column in columns if key in (column.title, column.key)):
            if column.role in (None, "water", "liquid", "solute"):
                column.set(role="composition")
    for column in columns:
        if column.role not in ("ignore", "reference", "doi", "formula", "component"):
            is_text = column.role in TEXT_ROLES or not (column.role or column.is_numeric)
            column.cell_notes = footnotes.take_from_cells(column.cells, is_text)
    _find_liquid_by_cells(columns)
    _find_solvents(columns)
    for key, unit in options.get("unit", {}).items():
        for column in _named(columns, key) if key != "value" else ():  # else only where lacking
            _give_unit(column, unit)
            used.add(f"--unit {key}")
    _settle_weak_symbols(columns)
    numeric = [
        c
        for c in columns
        if c.role not in (*TEXT_ROLES, "component", "ignore") and (c.role or c.is_numeric)
    ]
    fitting = [not sheet.misfit(row, width) for row in rows]
    cells_of = (
        [cell for cell, fits in zip(c.cells, fitting, strict=True) if fits] for c in numeric
    )
    for column, style in zip(numeric, styles_of(cells_of, options.get("decimal")), strict=True):
        column.style = style
    return columns


def _give_unit(column: Column, unit: str) -> None:
    column.set(unit=unit, factor=1.0, has_loose_factor=False)
    column.unit_is_given = True


def _stacks(header: list[list[str]]) -> list[list[str]]:
    """Each column's header cells, top down. An upper cell spans the blanks to its right."""
    for upper, lower in zip(header[-2::-1], header[:0:-1], strict=True):
        for place in range(1, len(upper)):
            is_own = parse_heading(lower[place]).role in TEXT_ROLES
            if not upper[place] and lower[place] and lower[place - 1] and not is_own:
                upper[place] = upper[place - 1]
    return [[cell for cell in stack if cell] for stack in zip(*header, strict=True)]


def _merge(stack: list[str]) -> Heading:
    headings = [parse_heading(cell) for cell in stack]
    if len(stack) < 2:
        return headings[0] if headings else Heading()
    for index, (above, cell) in enumerate(zip(headings, stack[1:], strict=False), start=1):
        wanted = STATE_UNITS.get(above.role or "")
        if convert(cell, wanted) if wanted else find_measure(above.quantities, cell):
            # Under 'Viscosity', cP is a unit and not a heat capacity.
            headings[index] = parse_heading(f"/{cell}")
    merged = next((heading for heading in reversed(headings) if heading.role), Heading())
    for index, heading in enumerate(headings):
        is_spare_unit = merged.quantities and merged.unit and heading.unit and not heading.role
        if is_spare_unit and stack[index].isupper():  # PAN is a liquid, not pascal newtons
            headings[index] = Heading(label=stack[index])
    roles = [heading.role for heading in headings]
    if merged.role == "smiles" and roles[0] in ("cation", "anion"):
        merged = replace(merged, role=f"{roles[0]}_smiles")
    if merged.role == "liquid" and roles[0] in STATE_UNITS:  # 'Sample' labels the row of liquids
        merged = headings[0]
    measured = next((heading for heading in headings if heading.quantities), None)
    if measured and "value" in roles and {"composition", "component"} & set(roles):
        merged = measured  # over 'x1', over 0.1, 0.2...
        rest = [cell for cell, it in zip(stack, headings, strict=True) if it.role != "value"]
        merged = replace(merged, said=merged.said._replace(mixture=(" = ".join(rest),)))
        headings = [merged]
    for heading in headings:
        merged = replace(merged, said=merged.said.then(heading.said))
        if heading.unit and not merged.unit and heading.role in (None, merged.role):
            is_loose = merged.has_loose_factor or heading.has_loose_factor
            merged = replace(merged, unit=heading.unit, has_loose_factor=is_loose)
        for name in ("temperature", "pressure", "number"):
            if getattr(heading, name) not in (None, ""):
                merged = replace(merged, **{name: getattr(heading, name)})
    labels = (it.label for it in headings if it.label and not it.said.mixture)
    return replace(merged, label=" ".join(labels))


def _named(columns: list[Column], key: str) -> list[Column]:
    """The columns that an option means: by header, else by name or role, else by letter."""
    key = " ".join(key.casefold().split())

    def names(column: Column) -> tuple[str | None, ...]:
        heading = column.heading
        quantities = heading.quantities if heading.role == "value" else ()
        return (heading.name.casefold(), heading.role, *quantities)

    return (
        [column for column in columns if column.title.casefold() == key]
        or [column for column in columns if {key, key.replace(" ", "_")} & set(names(column))]
        or [column for column in columns if column.letter.casefold() == key]
    )


def _assign(column: Column, meaning: str) -> None:
    key = re.sub(r"[\s-]+", "_", meaning.strip().lower())
    role = key if key in ROLES else "value" if key in QUANTITIES else None
    wanted = Heading(role=role) if role else parse_heading(meaning)
    if wanted.role not in ROLES:
        choices = ", ".join((*ROLES, *QUANTITIES))
        raise UnreadableError(f"--column: unknown meaning {meaning!r}; choose from {choices}")
    heading = own = column.heading
    if heading.role is None and not heading.unit and wanted.role not in TEXT_ROLES:
        # Only the name was unknown. What follows a stroke or stands in brackets is still its unit.
        rest = re.fullmatch(r"[^\W\d][^/(\[×*·^]*([/(\[].+)", heading.label)
        unit = rest[1] if rest else _unit_at_end(heading.label)
        if unit and "10" not in column.title:
            heading = replace(parse_heading(f"value {unit}"), said=heading.said)
        if unit and not is_unit(heading.unit) and _unit_at_end(column.title):
            heading = replace(heading, unit=_unit_at_end(column.title))
    column.heading = replace(
        heading,
        role=wanted.role,
        quantities=(key,) if key in QUANTITIES else wanted.quantities,
        rank=-1,
        is_weak=False,
        label=own.label if own.role else find_liquid(own.label) or "",
        said=heading.said._replace(origin=None),
    )
    if wanted.unit:
        _give_unit(column, wanted.unit)


def _unit_at_end(title: str) -> str:
    """As in 'Onset temperature, K' and 'reading_mPa_s'."""
    if "10" in title:
        return ""
    tails = (title[cut.end() :] for cut in re.finditer(r", ?|_| in ", title))
    return next((tail for tail in tails if is_unit(tail)), "")


def _find_solvents(columns: list[Column]) -> None:
    """A solvent is the liquid of a table of solutes, and a second component beside another."""
    naming = [column for column in columns if column.role in NAMES_A_LIQUID]
    solvents = [c for c in naming if "solvent" in c.heading.name.lower() and c.heading.rank >= 0]
    others = {column.role for column in naming if column not in solvents}
    wants_solute = any(
        property_named(it).has_solute for c in columns for it in properties_of(c.heading)
    )
    for column in [] if wants_solute else sorted(naming, key=lambda it: it.heading.rank)[1:]:
        if column.role == "liquid" and column.sample and all(map(is_molecule, column.sample)):
            column.set(role="component")  # whatever its header, as beside the liquid's own
    for column in solvents:
        is_molecular = any(map(is_molecule, column.sample))
        is_salt = all(map(find_liquid, column.sample)) and others == {"liquid"}
        has_solute = any(other.role == "solute" for other in columns)
        if is_molecular or (column.role in others and not (is_salt and has_solute)):
            column.set(role="component")


def _find_liquid_by_cells(columns: list[Column]) -> None:
    for column in columns:
        if column.role == "liquid" and column.sample and all(map(is_number, column.sample)):
            column.set(role=None)  # samples numbered 1, 2, 3
    if any(column.role in NAMES_A_LIQUID for column in columns):
        return
    for column in columns:
        sample = column.sample if column.role in (None, "formula") else []
        if 2 * sum(find_liquid(cell) is not None for cell in sample) > len(sample):
            column.set(role="liquid")
            return


def _settle_weak_symbols(columns: list[Column]) -> None:
    for before, column in zip([None, *columns], columns, strict=False):
        heading = column.heading
        if column.role in STATE_UNITS and heading.factor != 1:
            column.set(unit=f"{1 / heading.factor:.0e} {heading.unit}", factor=1.0)
        if column.role == "water" and not heading.unit and not column.cell_unit:
            column.set(role=None, label=column.title)  # perhaps a solute
        elif column.role == "water" and heading.unit:
            is_by_mass = plain_notation(heading.unit).lower().replace(" ", "") in WATER_UNITS
            column.set(role="water" if is_by_mass else "composition")
        if column.role == "component" and column.title.upper() == "HBD" and column.is_numeric:
            column.set(role=None)  # a count of hydrogen-bond donors, and not the name of one
        is_bare_p = column.title == "P" and not heading.unit and heading.rank >= 0
        if is_bare_p and len(_ELEMENTS & {other.title for other in columns}) > 1:
            column.set(role="ignore")  # a count of phosphorus atoms
        if column.role != "value" or not heading.is_weak:
            continue
        follows = before.heading if before and before.role == "value" else None
        unit = heading.unit or column.cell_unit
        measure = find_measure(follows.quantities, follows.unit) if follows else None
        alike = (measure.property,) if measure else follows.quantities if follows else ()
        is_like_it = follows and (unit in ("", "%") or find_measure(alike, unit))
        is_repeat = follows and follows.name == heading.name and unit
        if heading.name in ("u", "U") and is_like_it and not is_repeat:
            column.set(role="uncertainty", quantities=(), coverage=1.0 + (heading.name == "u"))
        elif not find_measure(heading.quantities, unit):
            column.set(role=None, label=column.title)


def properties_of(heading: Heading) -> set[str]:
    return {stored_as(quantity) for quantity in heading.quantities}
