"""Reading an `ilset` reply."""

import json
import re
from typing import Any

from ildb.chemistry.compounds import Compound
from ildb.sources.ilthermo.cells import Header, Row, number, plain, read_header, read_row
from ildb.sources.ilthermo.mixtures import read_mixture
from ildb.sources.records import (
    MOST_COMPONENTS,
    Citation,
    Reading,
    Series,
    SetAside,
    UnreadableError,
)
from ildb.sources.registry import Options
from ildb.sources.thermoml import terms
from ildb.sources.thermoml.mixture_terms import (
    OFF_THE_SODIUM_LINE,
    TOO_MANY_COMPONENTS,
    is_sodium_line,
)

UNANSWERED = "unanswered"
"""The one key of the file that a download leaves in place of a set that it could not get."""

_REFERENCE = re.compile(r"(?P<authors>.*?) ?\((?P<year>1[6-9]\d\d|2\d\d\d)\)\.? ?(?P<place>.*?)\.?")
_PLACE = re.compile(
    r"(?P<journal>.*?),? (?P<volume>[^\s(]*\d[^\s(]*)(?: ?\([^)]*\))?, (?P<pages>\w*\d.*)"
)
_CONTENT = re.compile(
    r"(?:^|;)\s*(\d+(?:\.\d+)?(?:[eE][+-]?\d+)?) (water mass |water mole? |mass |mol |vol\w* |)%"
)
_FRACTION = re.compile(r"(?:Mole|Weight|Mass) fraction of (.*)")
_ACTIVITY = re.compile(r"Activity coefficient(?: of (.*))?")
_LONGEST_REFERENCE = 5000


def read(name: str, data: bytes, options: Options) -> Reading:
    reply = _decode(data)
    if not (isinstance(reply, dict) and "data" in reply and reply.keys() & {"dhead", "components"}):
        return _without_a_set(reply)
    rows = reply["data"]
    try:
        if not isinstance(rows, list):
            raise TypeError
        if not rows:
            return Reading.all_set_aside("out_of_scope", "an ILThermo set with no rows", 0)
        return _read_set(reply, rows)
    except (AttributeError, LookupError, TypeError):
        raise UnreadableError(
            "not a whole ILThermo set: its header, components or rows are missing or misshapen",
            len(rows) if isinstance(rows, list) else 0,
        ) from None


def _decode(data: bytes) -> Any:
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        # The service labels its replies ISO-8859-1, which browsers read as Windows-1252.
        text = data.decode("cp1252", errors="replace")
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"not valid JSON at {place}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise UnreadableError("JSON nested too deeply, or with an endless number") from None


def _without_a_set(reply: Any) -> Reading:
    fields = reply if isinstance(reply, dict) else {}
    if errors := fields.get("errors"):
        said = "; ".join(map(str, errors)) if isinstance(errors, list) else str(errors)
        raise UnreadableError(f"an ILThermo error reply: {plain(said)[:200]}")
    if UNANSWERED in fields:
        raise UnreadableError(f"a set that ILThermo lists but did not send: {fields[UNANSWERED]}")
    if "res" in fields:
        return Reading.all_set_aside(
            "out_of_scope", "an ILThermo search reply, which lists sets but no values", 0
        )
    if "plist" in fields:
        return Reading.all_set_aside(
            "out_of_scope", "ILThermo's list of properties, which holds no values", 0
        )
    raise UnreadableError("JSON that is not an ILThermo set (an ilset reply)")


def _read_set(reply: dict[str, Any], cells: list[Any]) -> Reading:
    headers = [read_header(cell) for cell in reply["dhead"]]
    compounds = [_compound(item) for item in reply["components"]]
    if len(compounds) > MOST_COMPONENTS:
        return Reading.all_set_aside("out_of_scope", TOO_MANY_COMPONENTS, len(cells))
    started = _start_series(reply, compounds, headers, cells)
    if isinstance(started, str) and started != terms.MIXTURE:
        return Reading.all_set_aside("out_of_scope", started, len(cells))
    stated = {header.quantity: header.unit for header in headers[:-1]}
    for quantity, unit in (("Temperature", "K"), ("Pressure", "kPa")):
        if stated.get(quantity, unit) != unit:
            raise UnreadableError(f"its {quantity.lower()} is not in {unit}", len(cells))
    reading, of_mixture = Reading(n_counted=len(cells)), []
    fixed = {"Pressure, kPa": 101.325} if "Pressure of 1 atm" in (reply.get("constr") or ()) else {}
    for place, written in enumerate(cells, start=1):
        row = read_row(written, len(headers), f"row {place}")
        if isinstance(row, SetAside):
            reading.set_aside[row] += 1
        elif isinstance(started, str) or not _is_of_one_liquid(started, headers, row):
            of_mixture.append(row)
        elif problem := _append(started, headers, row, fixed):
            reading.set_aside[problem] += 1
    if of_mixture:
        citation = _citation(reply.get("ref") or {})
        read_mixture(reply, compounds, citation, headers, of_mixture, reading)
    reading.series += [started] if isinstance(started, Series) and started.values else []
    return reading


def _start_series(
    reply: dict[str, Any], compounds: list[Compound], headers: list[Header], rows: list[Any]
) -> Series | str:
    """An empty series for the set's values, or the reason that they are out of scope."""
    measured, components = headers[-1], reply["components"]
    activity = _ACTIVITY.fullmatch(measured.text)
    solute = None
    if len(compounds) > 1:
        if len(compounds) == 2 and activity:
            solute = _solute(compounds, activity[1], headers, rows)
        if solute is None:
            return terms.MIXTURE
    solvent = 1 if solute == 0 else 0
    if measured.quantity.endswith("*"):
        return terms.NOT_DIRECT
    phases = frozenset(plain(item) for item in reply.get("phases") or ())
    title = "Activity coefficient" if activity else _thermoml_title(measured, phases)
    if title not in terms.QUANTITIES or (activity and solute is None):
        return terms.NOT_COVERED + measured.text
    name, conversion = terms.QUANTITIES[title]
    condensed = sorted(phases - {"Gas", "Air at 1 atmosphere"})
    phase = measured.phase or (condensed[0] if condensed else "Liquid")
    placement = terms.place(name, phase, phases or frozenset({phase}))
    if isinstance(placement, str):
        return placement
    method = plain(reply["expmeth"]) if isinstance(reply.get("expmeth"), str) else None
    series = Series(
        _citation(reply.get("ref") or {}),
        compounds[solvent],
        placement.property,
        measured.unit or "1",
        conversion,
        solute=None if solute is None else compounds[solute],
        phase=placement.phase,
        reported_phase=placement.reported_phase or phase,
        origin=terms.origin_of(name, method),
        method=method or None,
        uncertainty_source="compiler",
    )
    _describe_sample(series, components[solvent].get("sample") or [])
    return series


def _thermoml_title(measured: Header, phases: frozenset[str]) -> str:
    quantity = measured.quantity
    if quantity == "Equilibrium pressure" and "Gas" in phases:
        quantity = "Vapor or sublimation pressure"
    elif quantity == "Equilibrium temperature" and not phases & {"Gas"}:
        quantity = "Solid-liquid equilibrium temperature"
    return terms.from_ilthermo(quantity, measured.unit)


def _solute(
    compounds: list[Compound], named: str | None, headers: list[Header], rows: list[Any]
) -> int | None:
    """Which component the activity coefficient is of: the one named, else the one that vanishes."""
    names = [compound.name for compound in compounds]
    if named is not None:
        return names.index(named) if named in names else None
    for column, header in enumerate(headers[:-1]):
        if (fraction := _FRACTION.fullmatch(header.text)) and fraction[1] in names:
            values = {number(row[column][0]) for row in rows} & {0, 1}
            if len(values) == 1:
                index = names.index(fraction[1])
                return index if 0 in values else 1 - index
    return None


def _is_of_one_liquid(series: Series, headers: list[Header], row: Row) -> bool:
    """Pure, or with a solute at infinite dilution."""
    return not series.solute or any(
        (fraction := _FRACTION.fullmatch(header.text))
        and value == (0 if fraction[1] == series.solute.name else 1)
        for header, value in zip(headers, row.state, strict=False)
    )


def _append(
    series: Series, headers: list[Header], row: Row, fixed: dict[str, float]
) -> SetAside | None:
    state = fixed | {h.text: value for h, value in zip(headers, row.state, strict=False)}
    lengths = [value for name, value in state.items() if name.startswith("Wavelength")]
    if headers[-1].quantity == "Refractive index" and not any(map(is_sodium_line, lengths)):
        return SetAside("out_of_scope", OFF_THE_SODIUM_LINE)
    return series.add_archive_row(row.value, row.uncertainty, state, row.position)


def _compound(component: dict[str, Any]) -> Compound:
    formula = plain(component.get("formula") or "") or None
    return Compound(plain(component["name"]), None, formula, number(component.get("mw")) or None)


def _describe_sample(series: Series, sample: list[list[str]]) -> None:
    """Purity and water content after the last step of purification that states each."""
    steps = [item for item in sample if len(item) == 2 and item[0].lower().endswith("purity:")]
    for _, text in sorted(steps, key=lambda step: step[0].startswith("Final")):
        for share, basis in _CONTENT.findall(text or ""):
            if basis.startswith("water"):
                series.set_water(float(share), by_mole="mol" in basis)
            else:
                series.purity_pct = float(share)


def _citation(ref: dict[str, Any]) -> Citation:
    full, title = plain(ref.get("full") or ""), plain(ref.get("title") or "") or None
    match = _REFERENCE.fullmatch(full[:_LONGEST_REFERENCE])
    if match is None:
        return Citation(full or title or "no citation", title=title)
    authors = tuple(dict.fromkeys(filter(None, map(str.strip, match["authors"].split(";")))))
    place = _PLACE.fullmatch(match["place"])
    journal, volume, pages = place.groups() if place else (match["place"] or None, None, None)
    pages = pages and re.sub(r"[\s()]", "", pages)
    return Citation(
        full.removesuffix("."), None, authors, int(match["year"]), title, journal, volume, pages
    )
