"""Reading curation.toml, and refusing what cannot be meant."""

import datetime
import json
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ildb.chemistry.mixture_properties import find_any_property
from ildb.chemistry.properties import MEASURABLE, PHASES
from ildb.errors import InputError
from ildb.hints import hint
from ildb.schemas.dois import normal_doi
from ildb.schemas.tables.evaluation import CURATION_ACTIONS
from ildb.text import readable, without_controls

MAX_BYTES = 5_000_000
MAX_ENTRIES = 10_000

_IDS = ("measurement_id", "dataset_id", "paper_id")
_ANCHORS = (*_IDS, "doi", "reference", "source", "liquid")
STATE_KEYS = ("temperature_k", "pressure_mpa")
VALUE_KEY = "value_between"
RANGE_KEYS = (*STATE_KEYS, VALUE_KEY)
SELECTORS = (*_ANCHORS, "with", "property", "solute", "phase", *RANGE_KEYS)
ANY_COMPONENT = "any"
_FOR_MIXTURES = {"with", "set_basis", "swap_components"}
_FOR_PURE_LIQUIDS = {"solute", "phase", "set_phase", "set_property", VALUE_KEY}
_BASES = ("mole_fraction", "mass_fraction")
# Each change, and what it settles about a measurement.
_CHANGES = {
    "correct": {
        **dict.fromkeys(("value", "factor", "offset"), "value"),
        "temperature_offset_k": "temperature",
        "pressure_factor": "pressure",
        "set_phase": "phase",
        "set_property": "property",
        "set_basis": "basis",
        "swap_components": "components",
    },
    "reidentify": {"to": "liquid"},
}


@dataclass(frozen=True)
class Entry:
    path: Path
    action: str
    number: int
    selector: dict[str, Any]
    change: dict[str, Any]
    reason: str
    by: str | None = None
    on: str | None = None
    """The day, as YYYY-MM-DD."""

    @property
    def label(self) -> str:
        return f"[[{self.action}]] entry {self.number}"

    @property
    def place(self) -> str:
        return f"{self.path}, {self.label}"

    @property
    def reaches_pure_liquids(self) -> bool:
        return not _FOR_MIXTURES & (self.selector | self.change).keys()

    @property
    def reaches_mixtures(self) -> bool:
        """An entry written for a pure liquid must not alter or clear its mixtures unasked."""
        keys = (self.selector | self.change).keys()
        is_asked = bool(keys & {*_FOR_MIXTURES, *_IDS[:2]})
        is_of_the_sample = self.action == "reidentify" and not keys & {"property", *STATE_KEYS}
        return not keys & _FOR_PURE_LIQUIDS and (
            is_asked or is_of_the_sample or self.action == "reject"
        )

    @property
    def subjects(self) -> list[str]:
        return sorted({_CHANGES[self.action][key] for key in self.change}) or ["verdict"]


def read_entries(path: Path) -> list[Entry]:
    """The entries in the order in which they apply; none if there is no file."""
    return parse_entries(read_text(path), path)


def read_text(path: Path) -> str:
    """With its own ends of lines; empty if there is no file."""
    if not path.exists():
        return ""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
        _require_within_limit(data, path)
        return data.decode("utf-8-sig")
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as TOML: {error}") from error


def _require_within_limit(data: bytes, path: Path) -> None:
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes")


def as_toml(action: str, fields: dict[str, Any]) -> str:
    """One entry, to add to the end of the file."""
    return f"[[{action}]]\n" + "".join(f"{key} = {_literal(x)}\n" for key, x in fields.items())


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, str):
        # JSON's escapes are all TOML's too.
        return json.dumps(without_controls(readable(value)), ensure_ascii=False)
    return str(value).lower()


def parse_entries(text: str, path: Path) -> list[Entry]:
    """`path` is for messages."""
    _require_within_limit(text.encode(), path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot be read as TOML: {error}") from error
    for action, tables in document.items():
        if action not in CURATION_ACTIONS:
            raise InputError(f"{path}: unknown action {action!r}; {hint(action, CURATION_ACTIONS)}")
        if not isinstance(tables, list) or not all(isinstance(item, dict) for item in tables):
            raise InputError(f"{path}: begin each entry with [[{action}]], in double brackets")
    if sum(map(len, document.values())) > MAX_ENTRIES:
        raise InputError(f"{path}: more than the limit of {MAX_ENTRIES:,} entries")
    # Re-identifying comes first, so that a corrected value is final.
    return [
        _entry(path, action, number, fields)
        for action in reversed(CURATION_ACTIONS)
        for number, fields in enumerate(document.get(action, []), 1)
    ]


def _entry(path: Path, action: str, number: int, fields: dict[str, Any]) -> Entry:
    changes = _CHANGES.get(action, {})
    entry = Entry(
        path,
        action,
        number,
        {key: fields[key] for key in SELECTORS if key in fields},
        {key: fields[key] for key in changes if key in fields},
        fields.get("reason", ""),
        fields.get("by"),
        str(fields["on"])[:10] if "on" in fields else None,
    )
    known = (*SELECTORS, *changes, "reason", "by", "on")
    try:
        for key, value in fields.items():
            if key not in known:
                raise InputError(f"unknown key {key!r}; {hint(key, known)}")
            _check(key, value)
        if not entry.reason:
            raise InputError("it needs a reason")
        if not any(key in fields for key in _ANCHORS):
            raise InputError(f"it needs one of {', '.join(_ANCHORS)} to say which data it is about")
        if changes and not entry.change:
            raise InputError(f"it needs {' or '.join(changes)}")
        if _FOR_MIXTURES & set(fields) and (other := _FOR_PURE_LIQUIDS & set(fields)):
            raise InputError(f"it is about mixtures, and {min(other)} is for pure liquids")
        if "value" in fields and {"factor", "offset"} & set(fields):
            raise InputError("give a value, or a factor and an offset, but not both")
        if not {"property", *_IDS[:2]} & set(fields):
            needs = "it needs a property, dataset_id or measurement_id"
            if {"value", "property"} & set(entry.subjects):
                raise InputError(f"{needs} to change values")
            if VALUE_KEY in fields:
                raise InputError(f"{needs} to select by value")
    except InputError as error:
        raise InputError(f"{entry.place}: {error}") from error
    return entry


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300 and math.isfinite(value)


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _check(key: str, value: Any) -> None:
    items = value if isinstance(value, list) else [value]
    if key == "on":
        if not isinstance(value, datetime.date):
            raise InputError("on must be a date without quotes, such as 2025-03-14")
    elif key in RANGE_KEYS:
        if not (len(items) == 1 + isinstance(value, list) and all(map(_is_number, items))):
            raise InputError(f"{key} must be a number, or a range such as [290, 310]")
        if items != sorted(items):
            raise InputError(f"the range of {key} must go from low to high")
    elif key in _IDS:
        if not (items and all(map(_is_text, items))):
            raise InputError(f"{key} must be an id in quotes, or a list of them")
    elif key == "swap_components":
        if value is not True:
            raise InputError("swap_components can only be true")
    elif key == "set_basis":
        if value not in _BASES:
            raise InputError(f"set_basis must be {' or '.join(_BASES)}")
    elif key in _CHANGES["correct"] and not key.startswith("set_"):
        if not _is_number(value) or (key.endswith("factor") and value == 0):
            raise InputError(f"{key} must be a finite number, and a factor cannot be zero")
    elif not _is_text(value):
        raise InputError(f"{key} must be text in quotes, and not empty")
    elif key == "doi" and not normal_doi(value):
        raise InputError(f"{value!r} is not a DOI")
    elif key == "property":
        find_any_property(value)
    elif key == "set_property" and find_any_property(value).name not in MEASURABLE:
        raise InputError(f"{value} is not a measured property of a pure liquid")
    elif key.endswith("phase") and value not in PHASES:
        raise InputError(f"unknown phase {value!r}; {hint(value, PHASES)}")
