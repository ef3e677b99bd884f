"""Tying each column of values to the columns that give its liquid, state and uncertainty."""

import re
import statistics
from dataclasses import dataclass, field

from ildb.chemistry.properties import PROPERTIES
from ildb.chemistry.units import factor_in
from ildb.sources.records import Outcome
from ildb.sources.registry import Options
from ildb.sources.table.captions import STATE_UNITS, parse_state
from ildb.sources.table.columns import Column, properties_of
from ildb.sources.table.conditions import question
from ildb.sources.table.headers import PER_CENT_OR_FRACTION, Heading, is_derived, is_scatter
from ildb.sources.table.links import link
from ildb.sources.table.mixed_columns import amounts_beside, find_solubilities, mark_compositions
from ildb.sources.table.numbers import (
    IN_DOUBT,
    Number,
    NumberError,
    may_be_thousands,
    parse_cell,
    starts_with_number,
)
from ildb.sources.table.quantities import find_measure
from ildb.sources.table.shares import Share
from ildb.sources.table.signs import CALCULATED, OTHER_SUBSTANCE
from ildb.sources.table.uncertainty_scale import settle_scale
from ildb.sources.table.vocabulary import NAMES_A_LIQUID


@dataclass
class Track:
    """A column of values, with all that is needed to read it."""

    column: Column
    links: dict[str, Column] = field(default_factory=dict)
    """By role."""
    fixed: dict[str, str] = field(default_factory=dict)
    """The liquid or solute that its header names."""
    amounts: list[Column] = field(default_factory=list)
    """The columns that give the composition."""
    share: Share | None = None
    """How it counts, if its values are themselves amounts of a dissolved gas."""
    problem: str | None = None
    """Why none of it can be read, and what to supply."""
    uncertainty: tuple[Heading, Number] | None = None
    """What a footnote gives for all its values."""
    row_uncertainties: dict[int, tuple[Heading, Number] | None] = field(default_factory=dict)
    """By row, what takes the place of that."""
    discards: dict[int, tuple[str, Outcome]] = field(default_factory=dict)
    """By row, why the author's marks keep its value out."""
    coverage: float = 1.0
    """Turns an uncertainty that is written inside a cell into an expanded one."""


def plan_tracks(
    columns: list[Column], title: Heading, texts: list[str], options: Options, used: set[str]
) -> list[Track]:
    """`title` is the quantity that the title names, if any; `texts` are all that is not a row."""
    stated = (options["property"],) if options.get("property") else title.quantities
    _span_states(columns)
    mark_compositions(columns)
    said = [*texts, *options.get("component", ()), *options.get("amount", {}).values()]
    shares = {} if stated else find_solubilities(columns, said)
    roles = {column.role for column in columns}
    values = _own_values(_value_columns(columns, stated, options))
    _find_other_parts(columns, values, stated)
    for column in (column for column in values if column not in shares):
        heading = column.heading
        is_unnamed = "property" not in roles and not heading.quantities
        if is_unnamed or options.get("property") in heading.quantities[1:]:
            column.set(quantities=stated)
        unit = options.get("unit", {}).get("value")
        if unit and not find_measure(column.heading.quantities, heading.unit):
            column.set(unit=unit)
            used.add("--unit value")
        if not column.heading.unit and properties_of(column.heading) & properties_of(title):
            factor, is_loose = title.factor * heading.factor, title.has_loose_factor
            column.set(unit=title.unit, factor=factor, has_loose_factor=is_loose)
    tracks = [
        Track(column, links, problem=doubt)
        for column, (links, doubt) in zip(values, link(values, columns), strict=True)
    ]
    _attach_uncertainties(tracks, columns)
    for track, (amounts, doubt) in zip(tracks, amounts_beside(values, columns), strict=True):
        track.amounts, track.share = amounts, shares.get(track.column)
        _read_labels(track, options, used)
        track.problem = track.problem or doubt or _doubtful_factor(track.column)
        if spread := track.links.get("uncertainty"):
            track.problem = track.problem or settle_scale(spread, track.column, track.share)
    _refuse_twins(tracks)
    _refuse_gases_together(tracks)
    if any(_hints_at_thousands(track.column) for track in tracks if not track.problem):
        for column in columns:
            column.style = column.style if column.style.mark else IN_DOUBT
    kinds = {track.column.heading.quantities for track in tracks}
    questions = {quantities: question(columns, quantities) for quantities in kinds}
    for track in tracks:
        track.problem = questions[track.column.heading.quantities] or track.problem
    return tracks


def _own_values(values: list[Column]) -> list[Column]:
    """Without calculated columns, or those quoted for comparison with measured ones."""
    measured = [c for c in values if c.heading.said.origin in (None, "measured")]
    for column in values:
        origin = column.heading.said.origin
        if origin == CALCULATED or (measured and column not in measured):
            column.set(role="ignore")
    return [column for column in values if column.role == "value"]


def _find_other_parts(columns: list[Column], values: list[Column], stated: tuple[str, ...]) -> None:
    """Where no property has a solute, a solute or a column headed 'water' is part of a mixture."""
    quantities = [item for column in values for item in column.heading.quantities or stated]
    if not quantities or any(map(_has_solute, quantities)):
        return
    for column in columns:
        if column.role == "solute":
            column.set(role="component")
        elif column.role is None and column.is_numeric:
            is_water = column.heading.name.lower().startswith(("water", "h2o", "moisture"))
            if is_water or re.fullmatch(OTHER_SUBSTANCE, column.title, re.IGNORECASE):
                column.set(role="composition")


def _span_states(columns: list[Column]) -> None:
    for column in columns:
        if column.role in STATE_UNITS and column.heading.number:  # 'T/K' over 298.15, 308.15...
            role = column.role
            column.set(role=None, label="", number="", unit="", **{role: _spanned(column, role)})


def _value_columns(
    columns: list[Column], stated: tuple[str, ...], options: Options
) -> list[Column]:
    """Those named as such; else those headed by states, compositions, liquids or solutes."""
    if named := [column for column in columns if column.role == "value"]:
        return named
    roles = {column.role for column in columns}
    if not stated and "property" not in roles:
        return []
    unknown = [column for column in columns if column.role is None and column.is_numeric]
    by_state = [
        column
        for column in unknown
        if column.heading.number
        or (column.heading.said.mixture and not is_derived(column.heading.label))
        or (column.heading.temperature, column.heading.pressure) != (None, None)
    ]
    has_liquid = bool(roles & NAMES_A_LIQUID or options.get("liquid"))
    by_solute = "solute" not in roles and any(_has_solute(quantity) for quantity in stated)
    if not by_state and has_liquid and not by_solute:
        if len(unknown) != 1 or not options.get("property") or is_derived(unknown[0].title):
            return []
        unknown[0].set(label="")
    for column in by_state or unknown:
        if not by_state and column.heading.unit and not find_measure(stated, column.heading.unit):
            column.set(unit="", label=column.title)  # PAN is a liquid, not pascal newtons
        column.set(role="value")
    return by_state or unknown


def _spanned(column: Column, role: str) -> float | None:
    try:
        return parse_state(column.heading.number, role, column.heading.unit, column.style)
    except NumberError:
        return None


def _has_solute(quantity: str) -> bool:
    return quantity in PROPERTIES and PROPERTIES[quantity].has_solute


def _attach_uncertainties(tracks: list[Track], columns: list[Column]) -> None:
    spreads = (column for column in columns if column.role == "uncertainty")
    for column in sorted(spreads, key=lambda it: is_scatter(it.heading)):
        if is_scatter(column.heading) and not all(map(starts_with_number, column.sample)):
            continue  # such as '<0.1', which is no reason to lose the value
        if column.heading.unit == PER_CENT_OR_FRACTION:
            if not column.sample or not all(
                it.endswith("%") for it in column.cells if it[:1].isdigit()
            ):
                continue
            column.set(unit="%")
        subject = properties_of(column.heading)
        if subject:
            fitting = [t for t in tracks if subject & properties_of(t.column.heading)]
        else:
            before = [c for c in columns if c.place < column.place and c.role != "unit"][-1:]
            fitting = [track for track in tracks if track.column in before]
            is_anothers = any(_may_own(other, column) for other in before)
            fitting = fitting or (tracks if len(tracks) == 1 and not is_anothers else [])
        left = [track for track in fitting if track.column.place < column.place]
        for track in left[-1:] or fitting[:1]:
            track.links.setdefault("uncertainty", column)


def _may_own(before: Column, spread: Column) -> bool:
    """Whether an uncertainty with no subject may be of this column, which is not of values."""
    if before.role in (*STATE_UNITS, "composition") or is_derived(before.title):
        return before.role != "uncertainty"
    return is_scatter(spread.heading) and not before.role and before.title not in ("n", "N")


def _read_labels(track: Track, options: Options, used: set[str]) -> None:
    """Take what a header has beside its quantity as a state, a liquid or a solute."""
    column, links = track.column, track.links
    heading = column.heading
    if heading.number:
        role = "pressure" if "temperature" in links else "temperature"
        unit = options.get("unit", {}).get(role, "")
        used.add(f"--unit {role}")
        try:
            column.set(**{role: parse_state(heading.number, role, unit, column.style)})
        except NumberError as error:
            track.problem = (
                f"the headers that are numbers are taken as {role}s, and "
                f"{error if unit else 'have no unit'}; supply it with --unit {role}=UNIT"
                ", or write a mixture's like 'x1 = 0.2'"
            )
    if not heading.label:
        return
    has_liquid = bool(links.keys() & NAMES_A_LIQUID)
    wants_solute = "solute" not in links and any(map(_has_solute, heading.quantities))
    if wants_solute and not options.get("solute") and not heading.label.startswith("["):
        track.fixed["solute"] = heading.label
    elif not has_liquid and (not options.get("liquid") or heading.label.startswith("[")):
        track.fixed["liquid"] = heading.label


def _doubtful_factor(column: Column) -> str | None:
    """Authors write '10³ ρ' for both ρ × 1000 and ρ / 1000, so the values must agree."""
    heading = column.heading
    power = factor_in(heading.unit) / heading.factor
    if column.unit_is_given or power == 1:
        return None
    measure = find_measure(heading.quantities, heading.unit, heading.factor)
    numbers = []
    for cell in column.sample:
        try:
            numbers.append(parse_cell(cell, column.style).value)
        except NumberError:
            continue
    if measure is None or not numbers:
        return None
    middle = statistics.median_low(numbers)
    is_plausible = measure.is_plausible(middle)
    if heading.has_loose_factor and measure.is_plausible(middle / power**2) is not False:
        doubt = "can be read either way"
    elif is_plausible is False:
        doubt = (
            f"makes {middle:g} stand for {middle * measure.conversion.scale:.4g} {measure.si_unit}"
        )
    else:
        return None
    return (
        f"the power of ten in column {column.title!r} {doubt}; supply the unit of the numbers "
        f"as written with {column.option('unit', 'UNIT')}"
    )


def _hints_at_thousands(column: Column) -> bool:
    """One density of 1.228 kg/m3 puts a viscosity of 1.150 cP in doubt too."""
    heading = column.heading
    measure = find_measure(heading.quantities, heading.unit, heading.factor)
    doubtful = (cell for cell in column.sample if may_be_thousands(cell, column.style))
    return measure is not None and any(
        measure.needs_thousands(float(cell.replace(",", "."))) for cell in doubtful
    )


def _refuse_gases_together(tracks: list[Track]) -> None:
    """Two gases at one pressure may have been dissolved one at a time, or as a mixed gas."""
    first: dict[object, Track] = {}
    for track in (track for track in tracks if track.share and track.column.heading.rank >= 0):
        other = first.setdefault(track.links.get("pressure"), track)
        if track.share and other.share and track.share.owner != other.share.owner:
            track.problem = other.problem = (
                f"columns {other.column.title!r} and {track.column.title!r} may be of a mixed gas, "
                f"which tables cannot hold; if each gas was alone, say "
                f"{' '.join(it.column.option('column', 'solubility') for it in (other, track))}"
            )


def _refuse_twins(tracks: list[Track]) -> None:
    """Two columns of one quantity in one state may be repeats, other liquids or other people's."""
    seen: dict[object, Track] = {}
    for track in tracks:
        heading = track.column.heading
        measure = find_measure(heading.quantities, heading.unit) if heading.unit else None
        quantity = measure.property if measure else heading.quantities
        links = [column.place for role, column in track.links.items() if role != "uncertainty"]
        links += [column.place for column in track.amounts]
        key = (
            track.share or quantity,
            heading.temperature,
            heading.pressure,
            heading.number,
            *links,
        )
        said = (
            heading.said._replace(origin=None, origin_of=None),
            *(note.said for note in track.column.notes),
        )
        first = seen.setdefault((*key, said, *track.fixed.values()), track)
        if first is track or heading.rank < 0 or track.problem:
            continue
        other = first.column.heading
        if measure and heading.unit != other.unit and heading.label == other.label:
            track.column.set(role="ignore")  # the same again, such as molar volume after density
        elif heading.label != other.label:
            track.problem = first.problem = (
                f"columns {first.column.title!r} and {track.column.title!r} hold the same quantity "
                f"for what may be two liquids; drop one with --column {track.column.letter}=ignore"
            )
        else:
            track.problem = first.problem = (
                f"columns {first.column.letter} and {track.column.letter} ({track.column.title!r}) "
                f"hold the same quantity; drop one with --column {track.column.letter}=ignore, or "
                f"keep both as repeats with --column {track.column.letter}=PROPERTY"
            )
    tracks[:] = [track for track in tracks if track.column.role == "value"]
