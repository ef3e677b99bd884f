"""What a table's columns of amounts and of second components say of each row."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ildb.chemistry.amounts import parse_portion, split_portion
from ildb.chemistry.compositions import BASES
from ildb.chemistry.compounds import Compound
from ildb.errors import InputError
from ildb.sources.records import UnreadableError
from ildb.sources.registry import Options
from ildb.sources.table.captions import STATE_UNITS
from ildb.sources.table.columns import Column
from ildb.sources.table.labels import RowError
from ildb.sources.table.makeup import Makeup, settle
from ildb.sources.table.numbers import NumberError, is_missing, may_be_thousands, parse_cell
from ildb.sources.table.shares import Share, read_owner, read_share
from ildb.sources.table.signs import MOST_WATER_PPM, TRACE_BY_MASS, TRACE_BY_MOLE
from ildb.sources.table.substances import LIQUID, identity, is_molecule, stand_in
from ildb.sources.table.systems import Stated, System, read_system
from ildb.sources.table.vocabulary import MIXTURE_ROLES, NAMES_A_LIQUID, WATER_UNITS

_NOTHING = re.compile(r"(?i)neat|pure|no|nil|0|no solvent|without|bulk")
_NONE = re.compile(r"(?i)[-–—−]+|none")
_NUMBERED = re.compile(
    r"(?i)(?:compound|component|cmp|comp|substance|species|chemical|name|smiles|il)"
    r"[ _.#-]*([123]|(?<=[ _])[ab])(?:[ _]\w+)?"
)
_OF_PURE = Stated(Share(LIQUID, "mole_fraction"), 1.0, "pure")
_DOUBTFUL = "\0"
"""In place of a blank that may mean 'none' or 'as above'."""


class _Amounts:
    """A column of them."""

    def __init__(self, column: Column, cells: list[str], share: Share) -> None:
        self.column, self.cells, self.share = column, cells, share
        self.key = column.key
        self._filled_with: dict[_Amounts, bool] = {}
        numbers = (self._value(cell) for cell in set(cells) if not is_missing(cell))
        self._values = {value for value in numbers if value is not None}
        self._most = max(self._values, default=0) * share.scale
        self.trace = self._trace()
        """Up to this much is an impurity of the liquid; None for a true axis of a mixture."""
        is_past_whole = share.is_fraction and share.unit == "1" and self._most > 1.01
        if is_past_whole:  # they are percentages, or no fractions at all
            self.share = share._replace(basis=None)

    @property
    def is_always_a_trace(self) -> bool:
        is_bare = all(not cell[-1:].isalpha() and "%" not in cell for cell in set(self.cells))
        return is_bare and self.column.role == "water" and self._most <= (self.trace or -1)

    @property
    def has_zero(self) -> bool:
        return 0 in self._values

    @property
    def is_mostly_mixed(self) -> bool:
        """As against a column of impurities, where a blank says only that none was measured."""
        above = [it for it in self._values if it * self.share.scale > (self.trace or 0)]
        return self.trace is None or 2 * len(above) > len(self._values - {0})

    def is_filled_with(self, other: "_Amounts") -> bool:
        if other not in self._filled_with:
            pairs = zip(self.cells, other.cells, strict=True)
            self._filled_with[other] = any(not any(map(is_missing, pair)) for pair in pairs)
        return self._filled_with[other]

    def _value(self, cell: str) -> float | None:
        try:
            return parse_cell(cell, self.column.style).value
        except NumberError:
            return None

    def _trace(self) -> float | None:
        share = self.share
        is_water = identity(share.owner or "") == identity("water")
        is_minor = share.scale < 1e-5 and (share.owner is None or is_molecule(share.owner))
        if not share.is_fraction or not (is_water or is_minor):
            return None
        most = TRACE_BY_MOLE if share.basis == "mole_fraction" else TRACE_BY_MASS
        has_limits = any(cell[:1] in ("<", "≤") for cell in self.cells)
        is_axis = len(self._values) > 2 and 0 in self._values and not has_limits
        if self.column.role == "water":
            return most if is_axis or self._most * 1e6 > MOST_WATER_PPM else MOST_WATER_PPM / 1e6
        return most if share.scale < 1e-5 or (self._most <= most and not is_axis) else None

    def stated(self, row: int, cell: str | None = None) -> Stated | None:
        cell = self.cells[row] if cell is None else cell
        if cell == _DOUBTFUL:
            raise _blank(self.column)
        if is_missing(cell):
            return None
        if cell.lower() in ("neat", "pure"):
            return _OF_PURE
        try:
            number = parse_cell(cell, self.column.style)
        except NumberError as error:
            if self.trace is not None and (cell[0] in "<≤" or self.column.role == "water"):
                return None
            raise RowError(f"{self.column.title}: {error}, and may mark a mixture") from None
        is_large = self.share.scale < 1e-5 and may_be_thousands(cell, self.column.style)
        if is_large and self.column.role != "water":
            raise RowError(f"{self.column.title}: {cell!r} needs --decimal point or comma")
        share = self.share.in_unit(number.unit) if number.unit else self.share
        if self.column.role == "water" and number.unit:
            share = _of_water(number.unit)
        return Stated(share, number.value, self.key)


class Mixtures:
    """`is_data` tells a table's rows from its headings. Options that apply join `used`."""

    def __init__(
        self, columns: list[Column], is_data: list[bool], options: Options, used: set[str]
    ) -> None:
        self._options, self._used = options, used
        self._keys = _row_keys(columns)
        self._is_data = is_data
        self._first = next((_number_of(c) for c in columns if c.role in NAMES_A_LIQUID), None)
        self._seconds = {c: self._carried(c) for c in columns if c.role == "component"}
        self._amounts = {
            column: _Amounts(column, self._carried(column), self._share(column))
            for column in columns
            if column.role in ("composition", "water")
        }
        self._gaps: dict[_Amounts, set[int]] = {}
        self._given = _given(options.get("component", ()))
        self._is_signed = bool(self._seconds) or any(
            it.trace is None for it in self._amounts.values()
        )
        self.is_plain = not (self._seconds or self._given) and all(
            it.is_always_a_trace for it in self._amounts.values()
        )
        """Whether only a text could make a value a mixture's."""

    def makeup(
        self,
        row: int,
        liquid: Compound | None,
        texts: Sequence[str],
        beside: Sequence[Column] | None = None,
        solubility: tuple[Column, Share, float] | None = None,
        keeps_pure_ends: bool = False,
    ) -> Makeup | None:
        """None if nothing marks a mixture. `beside` are the columns of amounts that apply."""
        own = self._components(row, liquid)
        systems = [self._with_options(read_system(text)) for text in dict.fromkeys(texts)]
        parts = [
            part
            for column, part in self._amounts.items()
            if beside is None or column in beside or column.role != "composition"
        ]
        everything = [own, *systems, *filter(None, [self._given])]
        self._add_amounts(row, own, parts)
        self._add_impurities(row, own, parts, everything)
        if beside is not None and (own.names or not self._seconds):
            self._check_gaps(row, parts, everything)
        is_marked = own.names or own.amounts or own.doubts or solubility or keeps_pure_ends
        if not is_marked and all(not _names_another(system, liquid) for system in systems):
            is_alone = bool(self._seconds) and not any(s.doubts or s.amounts for s in systems)
            is_given = self._given and (self._given.amounts or not self._is_signed)
            if (is_alone or not systems) and not is_given:
                return None
        measured = None
        if solubility:
            column, share, value = solubility
            measured = Stated(self._share(column, share), value, column.key)
        if self._first and liquid:
            own.labels.append((self._first, liquid.name))
        return settle(liquid, everything, measured, keeps_pure_ends)

    def _components(self, row: int, liquid: Compound | None) -> System:
        own = System()
        for column, cells in self._seconds.items():
            cell = cells[row]
            if cell == _DOUBTFUL:
                raise _blank(column)
            is_same = liquid and identity(cell) == identity(liquid.name)
            if is_missing(cell) or _NOTHING.fullmatch(cell) or is_same:
                continue
            said = System(names=[cell])
            if not is_molecule(cell) and re.search(r" \+ |%|= ?\.?\d|\d ?(?:m?M|mol/|ppm)", cell):
                said = self._with_options(read_system(cell))
            elif number := _number_of(column):
                own.labels.append((number, cell))
            own.names += said.names or [cell] * (not said.amounts)
            own.amounts += said.amounts
            own.doubts += said.doubts
            if re.fullmatch(r"(?i)(?:(?:organic|molecular)[ _])?solvents?|medium", column.title):
                own.solvents += said.names
        return own

    def _add_amounts(self, row: int, own: System, parts: list[_Amounts]) -> None:
        is_alone = bool(self._seconds) and not own.names and not own.amounts
        for part in (part for part in parts if part.trace is None):
            owner = part.share.owner
            if is_alone and (owner is None or owner.isdigit() or not is_molecule(owner)):
                # With no second component, an amount is not carried down, and 0 and 1 are alike.
                stated = part.stated(row, part.column.cells[row])
                is_open = stated and (owner is None or owner.isdigit())
                if stated and is_open and stated.value * stated.share.scale in (0, 1):
                    continue
            else:
                stated = part.stated(row)
            own.amounts += [stated] if stated else []

    def _check_gaps(self, row: int, parts: list[_Amounts], everything: list[System]) -> None:
        """An amount that is left out is not zero, unless another text or column stands for it."""
        stated = [item for system in everything for item in system.amounts]
        for part in parts:
            if part not in self._gaps:
                self._gaps[part] = self._find_gaps(part)
            if row not in self._gaps[part]:
                continue
            owner = identity(part.share.owner or "")
            # Columns for two additives that are never filled together are alternatives.
            is_third = is_molecule(part.share.owner or "") and any(
                is_molecule(other.share.owner or "")
                and all(identity(item.share.owner or "") != owner for item in stated)
                and part.is_filled_with(other)
                for other in parts
                if other is not part
            )
            if is_third or not stated:
                cell = part.cells[row]
                raise RowError(
                    f"{repr(cell) if cell else 'a blank'} under {part.column.title!r} may mean "
                    "none, or a mixture whose amount is left out; write 0 or the amount"
                )

    def _find_gaps(self, part: _Amounts) -> set[int]:
        """A dash is none. So is a blank where most are, unless its liquid has an amount above."""
        rows = [row for row, is_data in enumerate(self._is_data) if is_data]
        empty = {row for row in rows if is_missing(part.cells[row])}
        if not empty or len(empty) == len(rows) or not part.is_mostly_mixed:
            return set()
        is_sparse = 2 * len(empty) > len(rows) and not part.has_zero
        gaps: set[int] = set()
        mixed: set[str] = set()
        liquid = ""
        for row in rows:
            liquid = (self._keys[row][0] if self._keys else "") or liquid
            if row not in empty:
                mixed.add(liquid)
            elif not _NONE.fullmatch(part.cells[row]) and (liquid in mixed or not is_sparse):
                gaps.add(row)
        return gaps

    def _add_impurities(
        self, row: int, own: System, parts: list[_Amounts], everything: list[System]
    ) -> None:
        """Those that are components after all: much is there, or nothing else varies."""
        named = {identity(name) for system in everything for name in system.names}
        amounts = [it.value * it.share.scale for system in everything for it in system.amounts]
        for part in parts:
            if part.trace is None or not (stated := part.stated(row)):
                continue
            owner = part.share.owner
            is_axis = not amounts and (identity(owner) in named if owner else bool(named))
            # A block has no place for an impurity, so there less water is a component.
            is_mixed = stated.share.basis == "mass_fraction" and {*amounts} - {0, 1}
            most = TRACE_BY_MASS if is_mixed else part.trace
            if is_axis or stated.value * stated.share.scale > most:
                own.amounts.append(stated)

    def _share(self, column: Column, share: Share | None = None) -> Share:
        heading = column.heading
        if column.role == "water":
            share = _of_water(heading.unit or column.cell_unit, heading.factor)
        elif column.unit_is_given:
            share = (share or read_share(column.title)).in_unit(heading.unit)
        share = share or read_share(column.title)
        return self._owned(share, column.title, column.key, heading.name)

    def _owned(self, share: Share, *keys: str) -> Share:
        """With the owner that --amount gives."""
        if said := self._option("amount", (*keys, share.symbol)):
            owner, within = read_owner(said)
            return share._replace(owner=owner or said, within=within, is_open=False)
        return share

    def _option(self, flag: str, keys: Sequence[str]) -> str | None:
        folded = [" ".join(key.casefold().split()) for key in keys]
        given = {" ".join(key.casefold().split()): key for key in self._options.get(flag, ())}
        for key in (given[key] for key in folded if key in given):
            self._used.add(f"--{flag} {key}")
            return str(self._options[flag][key])
        return None

    def _with_options(self, system: System) -> System:
        """The options serve the amounts in texts too."""
        amounts = []
        for item in system.amounts:
            share, unit = self._owned(item.share, item.key), self._option("unit", [item.key])
            amounts.append(item._replace(share=share.in_unit(unit) if unit else share))
        return replace(system, amounts=amounts)

    def _carried(self, column: Column) -> list[str]:
        """A blank is 'as above' in a column of blocks, and 'none' where it cannot be that."""
        rows = [row for row, is_data in enumerate(self._is_data) if is_data]
        cells = [column.cells[row] for row in rows]
        if column.role == "water" or all(cells) or not any(cells):
            return column.cells
        has_run = any(above and below for above, below in pairwise(cells))
        repeats = any(above and above == below for above, below in pairwise(cells))
        if repeats or (not cells[0] and (has_run or cells[-1])):
            return column.cells
        carried, last = list(column.cells), ""
        seen: set[tuple[str, ...]] = set()
        for before, row in pairwise([-1, *rows]):
            liquid, state = self._keys[row]
            if column.cells[row]:
                last, seen = column.cells[row], set()
            elif last:
                is_same = before == row - 1 and liquid in ("", self._keys[before][0])
                is_new = column.role == "component" or state not in seen
                last = carried[row] = last if is_same and is_new and not has_run else _DOUBTFUL
            seen.add(state)
        return carried


def _blank(column: Column) -> RowError:
    return RowError(
        f"a blank under {column.title!r} may mean none or the mixture above; write it in"
    )


def _row_keys(columns: list[Column]) -> list[tuple[str, tuple[str, ...]]]:
    """Each row's liquid, and what else tells it from the rows of its block."""
    if not any(column.role in (*MIXTURE_ROLES, "water") for column in columns):
        return []
    states = [column.cells for column in columns if column.role in (*STATE_UNITS, "property")]
    liquids = [column.cells for column in columns if column.role in NAMES_A_LIQUID]
    amounts = [c.cells for c in columns if c.role == "composition" and all(c.cells)]
    return [
        ("".join(cells[row] for cells in liquids), tuple(c[row] for c in (*states, *amounts)))
        for row in range(len(columns[0].cells))
    ]


def _number_of(column: Column) -> str | None:
    match = _NUMBERED.fullmatch(column.title)
    return {"a": "1", "b": "2"}.get(match[1].lower(), match[1]) if match else None


def _of_water(unit: str, factor: float = 1.0) -> Share:
    scale = WATER_UNITS.get(unit.lower().replace(" ", ""))
    if scale is None:
        return Share("water").in_unit(unit)
    return Share("water", "mass_fraction", unit, scale / factor / 1e6)


def _names_another(system: System, liquid: Compound | None) -> bool:
    own = identity(liquid.name) if liquid else None
    return any(not stand_in(name) and identity(name) != own for name in system.names)


def _given(components: Sequence[str]) -> System | None:
    """What --component says."""
    given = System()
    for text in components:
        name, amount = split_portion(text)
        given.names.append(name)
        if amount:
            try:
                basis, value = parse_portion(text)[1]
            except InputError as error:
                raise UnreadableError(f"--component: {error}") from None
            given.amounts.append(Stated(Share(name, basis, BASES[basis].unit), value, name, text))
    return given if components else None
