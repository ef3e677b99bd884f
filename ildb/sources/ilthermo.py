"""ILThermo's `ilset` replies: one data set each, with names and formulas but no structures."""

import html
import json
import math
import re
from typing import Any, NamedTuple

from ildb.chemistry.compounds import Compound
from ildb.sources.records import Citation, Reading, Series, SetAside, UnreadableError
from ildb.sources.registry import Options
from ildb.sources.thermoml import terms

UNANSWERED = "unanswered"
"""The one key of the file that a download leaves in place of a set that it could not get."""

_TAG = re.compile(r"</?(?:sub|sup|em|i|b|br)\s*/?>", re.IGNORECASE)
_HEADER = re.compile(r"(?P<quantity>.*?)(?:, (?P<unit>\S+))?")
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


class _Header(NamedTuple):
    text: str
    quantity: str
    unit: str | None
    phase: str | None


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
        raise UnreadableError(f"an ILThermo error reply: {_plain(said)[:200]}")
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


def _plain(text: str) -> str:
    return " ".join(html.unescape(_TAG.sub("", text)).encode(errors="replace").decode().split())


def _number(cell: Any) -> float | None:
    try:
        number = float(cell)
    except (OverflowError, TypeError, ValueError):
        return None
    return number if math.isfinite(number) and not isinstance(cell, bool) else None


def _header(cell: list[Any]) -> _Header:
    text = re.sub("[•·⋅]", "*", _plain(cell[0]))
    match = _HEADER.fullmatch(text)
    assert match
    phase = _plain(cell[1]) if len(cell) > 1 and cell[1] else None
    return _Header(text, match["quantity"], match["unit"], phase)


def _read_set(reply: dict[str, Any], rows: list[Any]) -> Reading:
    """The last column is the property, and those before it are the state."""
    headers = [_header(cell) for cell in reply["dhead"]]
    started = _start_series(reply, headers, rows)
    if isinstance(started, str):
        return Reading.all_set_aside("out_of_scope", started, len(rows))
    stated = {header.quantity: header.unit for header in headers[:-1]}
    for quantity, unit in (("Temperature", "K"), ("Pressure", "kPa")):
        if stated.get(quantity, unit) != unit:
            raise UnreadableError(f"its {quantity.lower()} is not in {unit}", len(rows))
    reading = Reading(n_counted=len(rows))
    fixed = {"Pressure, kPa": 101.325} if "Pressure of 1 atm" in (reply.get("constr") or ()) else {}
    for number, row in enumerate(rows, start=1):
        if problem := _append(started, headers, row, fixed, f"row {number}"):
            reading.set_aside[problem] += 1
    reading.series += [started] if started.values else []
    return reading


def _start_series(reply: dict[str, Any], headers: list[_Header], rows: list[Any]) -> Series | str:
    """An empty series for the set's values, or the reason that they are out of scope."""
    measured, components = headers[-1], reply["components"]
    compounds = [_compound(item) for item in components]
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
    phases = frozenset(_plain(item) for item in reply.get("phases") or ())
    title = "Activity coefficient" if activity else _thermoml_title(measured, phases)
    if title not in terms.QUANTITIES or (activity and solute is None):
        return terms.NOT_COVERED + measured.text
    name, conversion = terms.QUANTITIES[title]
    condensed = sorted(phases - {"Gas", "Air at 1 atmosphere"})
    phase = measured.phase or (condensed[0] if condensed else "Liquid")
    placement = terms.place(name, phase, phases or frozenset({phase}))
    if isinstance(placement, str):
        return placement
    method = _plain(reply["expmeth"]) if isinstance(reply.get("expmeth"), str) else None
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


def _thermoml_title(measured: _Header, phases: frozenset[str]) -> str:
    quantity = measured.quantity
    if quantity == "Equilibrium pressure" and "Gas" in phases:
        quantity = "Vapor or sublimation pressure"
    elif quantity == "Equilibrium temperature" and not phases & {"Gas"}:
        quantity = "Solid-liquid equilibrium temperature"
    return terms.from_ilthermo(quantity, measured.unit)


def _solute(
    compounds: list[Compound], named: str | None, headers: list[_Header], rows: list[Any]
) -> int | None:
    """Which component the activity coefficient is of: the one named, else the one that vanishes."""
    names = [compound.name for compound in compounds]
    if named is not None:
        return names.index(named) if named in names else None
    for column, header in enumerate(headers[:-1]):
        if (fraction := _FRACTION.fullmatch(header.text)) and fraction[1] in names:
            values = {_number(row[column][0]) for row in rows} & {0, 1}
            if len(values) == 1:
                index = names.index(fraction[1])
                return index if 0 in values else 1 - index
    return None


def _append(
    series: Series, headers: list[_Header], row: Any, fixed: dict[str, float], position: str
) -> SetAside | None:
    if not isinstance(row, list) or len(row) != len(headers):
        return SetAside("unreadable", "the row does not have a cell for each column", position)
    cells = [cell if isinstance(cell, list) and cell else [cell] for cell in row]
    state = fixed | {h.text: _number(c[0]) for h, c in zip(headers[:-1], cells, strict=False)}
    if reason := _out_of_scope(series, headers[-1], state):
        return SetAside("out_of_scope", reason)
    uncertainty = (_number(cells[-1][1]) or None) if len(cells[-1]) > 1 else None
    return series.add_archive_row(_number(cells[-1][0]), uncertainty, state, position)


def _out_of_scope(series: Series, measured: _Header, state: dict[str, float | None]) -> str | None:
    if measured.quantity == "Refractive index":
        low, high = terms.SODIUM_LINE_NM
        lengths = [value for name, value in state.items() if name.startswith("Wavelength")]
        # The header says ångström, but the numbers are often nanometres.
        if not any(v and (low <= v <= high or low <= v / 10 <= high) for v in lengths):
            return "refractive index off the sodium line"
    if series.solute and not any(
        (fraction := _FRACTION.fullmatch(name))
        and value == (0 if fraction[1] == series.solute.name else 1)
        for name, value in state.items()
    ):
        return terms.MIXTURE
    return None


def _compound(component: dict[str, Any]) -> Compound:
    formula = _plain(component.get("formula") or "") or None
    return Compound(_plain(component["name"]), None, formula, _number(component.get("mw")) or None)


def _describe_sample(series: Series, sample: list[list[str]]) -> None:
    """Purity and water content after the last step of purification that states each."""
    steps = [item for item in sample if len(item) == 2 and item[0].lower().endswith("purity:")]
    for _, text in sorted(steps, key=lambda step: step[0].startswith("Final")):
        for number, basis in _CONTENT.findall(text or ""):
            if basis.startswith("water"):
                series.set_water(float(number), by_mole="mol" in basis)
            else:
                series.purity_pct = float(number)


def _citation(ref: dict[str, Any]) -> Citation:
    full, title = _plain(ref.get("full") or ""), _plain(ref.get("title") or "") or None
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
