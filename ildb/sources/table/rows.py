"""Turning the cells of one column of values into series."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ildb.chemistry.compounds import Compound
from ildb.chemistry.properties import AMBIENT_RANGE_MPA
from ildb.chemistry.units import convert, plain_notation
from ildb.hints import nearest
from ildb.sources.records import Conversion, Series
from ildb.sources.table.captions import STATE_UNITS, UNCLEAR, Caption, parse_state
from ildb.sources.table.columns import Column
from ildb.sources.table.footnotes import Note
from ildb.sources.table.found import Found, can_be_mixed
from ildb.sources.table.headers import Heading, parse_heading
from ildb.sources.table.labels import (
    ColumnError,
    RowError,
    cite,
    compound_in,
    origin_for,
    phase_for,
    water_ppm,
)
from ildb.sources.table.lookalikes import check_notes
from ildb.sources.table.makeup import Makeup
from ildb.sources.table.mixtures import Mixtures
from ildb.sources.table.numbers import Number, NumberError, is_missing, is_number
from ildb.sources.table.plan import Track
from ildb.sources.table.qualifiers import check_wavelength, mixture_texts, noted_state, with_notes
from ildb.sources.table.quantities import (
    OF_MIXTURES,
    QUANTITIES,
    Measure,
    find_measure,
    property_named,
    usual_unit,
)
from ildb.sources.table.substances import is_gas
from ildb.sources.table.systems import liquid_of
from ildb.sources.table.values import check_thousands, number_in, uncertainty_of
from ildb.sources.table.vocabulary import NAMES_A_LIQUID, TEXT_ROLES, meaning_of

_LABEL_ROLES = (*TEXT_ROLES, "water", "wavelength")
_AMBIENT = frozenset(("ambient", "atm", "atmospheric"))
ALSO = ". Also, "


class _Kind(NamedTuple):
    series: Series
    measure: Measure


class _Said(NamedTuple):
    """What a value's cells of text, header, notes and context come to."""

    cells: dict[str, str]
    heading: Heading
    """Of the column, or of the row's property cell."""
    context: Caption
    liquid: Compound | None
    mixture: tuple[str, ...]
    kinds: dict[tuple[Compound | None, bool], _Kind]
    """By the liquid, and whether it is mixed."""


class TrackReader:
    def __init__(
        self, track: Track, found: Found, remarks: list[Column], mixtures: Mixtures
    ) -> None:
        """`remarks` are the columns of free text that say something of their rows."""
        self._track = track
        self._found = found
        self._mixtures = mixtures
        self._text_links = {r: c for r, c in track.links.items() if r in _LABEL_ROLES}
        linked = [column for role, column in track.links.items() if role != "uncertainty"]
        linked += track.amounts
        self._noted = [column for column in dict.fromkeys((*linked, *remarks)) if column.cell_notes]
        self._notes = [note for column in (*linked, track.column) for note in column.notes]
        self._said: dict[object, _Said] = {}
        self._states: dict[tuple[str, str, type], float] = {}
        self._pressed: Series | None = None
        """The series whose last value was above ambient pressure."""

    def read(self, row: int, position: str, context: Caption) -> None:
        """Add the value in this row of the body. Raises RowError or ColumnError."""
        if row in self._track.discards:
            raise RowError(*self._track.discards[row])
        if self._track.problem:
            raise ColumnError(self._track.problem)
        try:
            self._add(row, position, context)
        except ColumnError as error:
            needs = dict.fromkeys([str(error), *self._other_needs(row, context)])
            raise ColumnError(ALSO.join(needs)) from None

    def _other_needs(self, row: int, context: Caption) -> Iterator[str]:
        """So that the user learns in one go what to supply."""
        links = self._track.links
        for role in STATE_UNITS:
            if role in links and (need := _state_unit_needed(links[role], role, row)):
                yield need
        if not context.liquid and not NAMES_A_LIQUID & {*links, *self._track.fixed}:
            yield str(self._lacking("liquid", "--liquid NAME"))

    def _add(self, row: int, position: str, context: Caption) -> None:
        number = number_in(self._track.column, row)
        texts = [link.cells[row] for link in self._text_links.values()]
        notes = self._notes_on(row)
        key = (*texts, number.unit, context, *notes)
        said = self._said.get(key)
        if said is None:
            cells = dict(zip(self._text_links, texts, strict=True))
            said = self._said[key] = self._gather(cells, context, notes)
        liquid, makeup = self._makeup(row, said, number)
        kind = said.kinds.get((liquid, bool(makeup)))
        if kind is None:
            kind = self._kind(said, liquid, bool(makeup), number.unit)
            said.kinds[liquid, bool(makeup)] = kind
        check_thousands(self._track.column, row, number.value, kind.measure)
        series = kind.series
        temperature = pressure = None
        if property_named(series.property).has_temperature:
            temperature = self._noted_state("temperature", row, said.heading, context, notes)
            if temperature in (None, UNCLEAR):
                raise self._lacking("temperature", '--temperature "25 °C"')
        if series.property != "vapor_pressure":
            pressure = self._noted_state("pressure", row, said.heading, context, notes)
            if pressure == UNCLEAR:
                raise ColumnError(
                    "a title or note speaks of pressures without giving one; add a column of them, "
                    'or supply the one that holds with --pressure "10 MPa"'
                )
            if pressure is None and self._track.share:
                raise self._lacking("pressure", '--pressure "1 bar"')
            self._check_blank_pressure(series, row, pressure)
        uncertainty = uncertainty_of(self._track, row, number, kind.measure)
        if makeup:
            series = self._found.run_of(series, makeup, pressure is None)
        series.values.append(number.value)
        series.uncertainties.append(uncertainty)
        series.temperatures_k.append(temperature)
        series.pressures_mpa.append(pressure)
        series.positions.append(position)

    def _makeup(
        self, row: int, said: _Said, number: Number
    ) -> tuple[Compound | None, Makeup | None]:
        """The liquid, and the mixture if the value is of one."""
        track, is_excess = self._track, said.heading.quantities[0] in OF_MIXTURES
        if self._mixtures.is_plain and not said.mixture and not is_excess:
            return said.liquid, None
        share = track.share and (track.share.in_unit(number.unit) if number.unit else track.share)
        dissolved = (track.column, share, number.value) if share else None
        makeup = self._mixtures.makeup(
            row, said.liquid, said.mixture, track.amounts, dissolved, is_excess
        )
        if makeup is None:
            return said.liquid, None
        is_guessed = dissolved and track.column.heading.rank >= 0
        if is_guessed and not any(is_gas(compound.name) for compound in makeup.components):
            # The word that suggested a gas may be that of 'ethylene glycol' or 'under nitrogen'.
            raise ColumnError(
                "no header names a property, and no component is known for a gas; if one is, say "
                f"{track.column.option('column', 'solubility')}"
            )
        return makeup.components[0], makeup if makeup.portions else None

    def _notes_on(self, row: int) -> list[Note]:
        """The widest first."""
        own = self._track.column.cell_notes
        if not self._noted and not own:
            return self._notes
        beside = (note for column in self._noted for note in column.cell_notes.get(row, ()))
        return [*self._notes, *(n._replace(scope="column") for n in beside), *own.get(row, ())]

    def _noted_state(
        self, role: str, row: int, heading: Heading, context: Caption, notes: list[Note]
    ) -> float | None:
        stated = self._state(role, row, heading, getattr(context, role))
        if not notes:
            return stated
        is_in_column = role in self._track.links and bool(self._track.links[role].cells[row])
        return noted_state(role, stated, is_in_column, notes, heading.quantities)

    def _lacking(self, role: str, option: str) -> Exception:
        links = self._track.links
        if role in links or (role == "solute" and "property" in links):
            return RowError(f"no {role}")
        return ColumnError(
            f"no {role} is stated; supply it with {option}, or name its column with "
            f'--column "HEADER={role}"'
        )

    def _gather(self, cells: dict[str, str], context: Caption, notes: list[Note]) -> _Said:
        cells = {role: text for role, text in cells.items() if not is_missing(text)}
        cells = {role: re.sub("^'(?=[=+@-])", "", text) for role, text in cells.items()}
        cells |= self._track.fixed
        heading = self._heading(cells)
        context = context.then(self._track.column.heading.said).then(heading.said)
        context = with_notes(context, notes, heading.quantities, cells)
        check_notes(notes, heading.quantities, self._track.column)
        check_wavelength(context, heading.quantities)
        context = context._replace(origin=origin_for(cells.get("origin"), context.origin))
        liquid, mixture = compound_in(cells, context.liquid), context.mixture
        if liquid and any(plain_notation(liquid.name) == plain_notation(it) for it in mixture):
            name = liquid_of(liquid.name)  # of a cell such as 'X + water'
            liquid = Compound(name) if name else None
        elif liquid is None:
            liquid = next(map(Compound, filter(None, map(liquid_of, mixture))), None)
        return _Said(
            cells, heading, context, liquid, mixture_texts(context, heading.quantities), {}
        )

    def _kind(
        self, said: _Said, compound: Compound | None, is_mixed: bool, cell_unit: str
    ) -> _Kind:
        cells, context = said.cells, said.context
        measure, unit = self._measure(said.heading, cell_unit, cells.get("unit"))
        item = property_named(measure.property)
        if compound is None:
            raise self._lacking("liquid", "--liquid NAME")
        phase = phase_for(cells.get("phase") or context.phase or "liquid", item)
        if is_mixed and not can_be_mixed(item.name, phase):
            what = item.label if phase in ("liquid", "transition") else f"phase {phase!r}"
            raise RowError(f"the {what} of a mixture is not read from tables", "out_of_scope")
        has_water = "water" in cells and not is_mixed
        solute = (cells.get("solute") or context.solute) if item.has_solute else None
        if item.has_solute and not solute:
            raise self._lacking("solute", "--solute NAME")
        if not item.has_solute and "solute" in cells and "property" in cells:
            raise RowError(f"{item.label} with a solute is that of a mixture", "out_of_scope")
        links = self._track.links
        is_cited = cells.keys() & {"reference", "doi"}
        source = cells if is_cited else context._asdict()
        series = Series(
            cite(source.get("reference") or "", source.get("doi") or ""),
            compound,
            item.name,
            unit,
            measure.conversion,
            solute=Compound(solute) if solute else None,
            phase=phase,
            origin=str(context.origin),
            method=cells.get("method"),
            uncertainty_source="authors",
            water_ppm=water_ppm(cells["water"], links["water"]) if has_water else None,
        )
        return _Kind(self._found.series_like(series), measure)

    def _heading(self, cells: dict[str, str]) -> Heading:
        column = self._track.column
        if column.heading.quantities:
            return column.heading
        if "property" not in cells:
            raise self._lacking("property", "--property NAME")
        return _property_cell(cells["property"])

    def _measure(
        self, heading: Heading, cell_unit: str, row_unit: str | None
    ) -> tuple[Measure, str]:
        if self._track.share:  # whose unit the makeup has
            return Measure("solubility", Conversion(), "1"), "1"
        column = self._track.column
        own = column.heading
        unit, factor = own.unit or heading.unit, own.factor if own.unit else heading.factor
        is_columns = not cell_unit and not row_unit and (heading is own or bool(own.unit))
        if cell_unit or row_unit:
            unit, factor = cell_unit or row_unit or "", 1.0 if cell_unit else own.factor
        if factor != 1 and (heading.has_loose_factor and heading is not own):
            raise RowError(f"the power of ten in {heading.name!r} can be read either way")
        if measure := find_measure(heading.quantities, unit, factor):
            unit = re.sub(r"^\(([^()]*)\)$", r"\1", unit) or "1"
            return measure, unit if factor == 1 else f"10^{-math.log10(factor):.0f} {unit}"
        label, example = heading.quantities[0].replace("_", " "), usual_unit(heading.quantities[0])
        if is_columns and "unit" not in self._track.links:
            raise ColumnError(_unit_needed(column, label, example))
        fault = f"{unit!r} is not a unit of {label}" if unit else "no unit is stated"
        raise RowError(f"{fault} (such as {example})")

    def _state(self, role: str, row: int, heading: Heading, default: float | None) -> float | None:
        for stated in (getattr(self._track.column.heading, role), getattr(heading, role)):
            if stated is not None:
                return float(stated)
        column = self._track.links.get(role)
        if column is None:
            return default
        cell = column.cells[row]
        key = (role, cell, type(cell))
        if key not in self._states:
            if is_missing(cell):
                return default
            if role == "pressure" and cell.lower() in _AMBIENT:
                return None
            if need := _state_unit_needed(column, role, row):
                raise ColumnError(need)
            try:
                self._states[key] = parse_state(cell, role, column.heading.unit, column.style)
            except NumberError as error:
                raise RowError(f"{column.title}: {error}") from None
        return self._states[key]

    def _check_blank_pressure(self, series: Series, row: int, pressure: float | None) -> None:
        links = self._track.links
        if "pressure" not in links or "property" in links:
            return
        if pressure is not None:
            self._pressed = series if pressure > AMBIENT_RANGE_MPA[1] else None
        elif self._pressed is series and not links["pressure"].cells[row]:
            raise RowError("a blank pressure may mean ambient or the one above; write it in")


def _unit_needed(column: Column, label: str, example: str) -> str:
    unit = column.heading.unit
    fault = f": {unit!r} is not a unit of {label}" if unit else " has no unit"
    option = column.option("unit", "UNIT")
    return f"column {column.title!r}{fault}; supply it with {option} (such as {example})"


def _state_unit_needed(column: Column, role: str, row: int) -> str | None:
    if convert(column.heading.unit, STATE_UNITS[role]) or not is_number(column.cells[row]):
        return None
    return _unit_needed(column, role, "K or °C" if role == "temperature" else "kPa or MPa")


@lru_cache(maxsize=1024)
def _property_cell(text: str) -> Heading:
    name = re.sub(r"[\s-]+", "_", text.lower())
    heading = Heading(text, "value", (name,)) if name in QUANTITIES else parse_heading(text)
    if heading.role != "value" or not heading.quantities or not meaning_of(heading.name, False):
        near = nearest(name[:60], [it for it in QUANTITIES if it != "solubility"])
        hint = f"; did you mean {near[0]}?" if near else ""
        raise RowError(f"unknown property {text[:60]!r}{hint}")
    return heading
