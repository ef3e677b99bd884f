"""The readers, and which one takes a file."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import PurePosixPath
from typing import Any, Protocol, cast

from ildb.chemistry.amounts import parse_portion, split_portion
from ildb.chemistry.properties import find_property, property_key
from ildb.errors import InputError
from ildb.sources import plugins
from ildb.sources.records import Reading

Options = Mapping[str, Any]
"""What the user said about a source on the command line, as JSON values."""

_OPTION_TYPES: dict[str, type] = {
    **dict.fromkeys(("liquid", "property", "solute", "temperature", "pressure", "reference"), str),
    **{"unit": dict, "column": dict, "decimal": str, "sheet": list, "encoding": str},
    **{"amount": dict, "component": list},
}


class Reader(Protocol):
    """A module of ildb.sources."""

    def read(self, name: str, data: bytes, options: Options) -> Reading:
        """Read one file. Raises UnreadableError if nothing in it can be read."""


# The kind of source, which is also its reader's module, and the endings of its files.
# Readers are imported on first use, so that a worker parsing XML never loads pint.
READERS = {
    "thermoml": (".xml",),
    "ilthermo": (".json",),
    "table": (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls"),
}
_MODULES = {"thermoml": "thermoml.reader"}


def checked_options(given: Options) -> dict[str, Any]:
    """Options from Python, in the form that the command line gives them."""
    options = {name: value for name, value in given.items() if value is not None}
    for name, value in options.items():
        if name not in _OPTION_TYPES:
            raise InputError(f"unknown option {name!r}; there are {', '.join(_OPTION_TYPES)}")
        if not isinstance(value, _OPTION_TYPES[name]):
            raise InputError(f"the option {name} must be a {_OPTION_TYPES[name].__name__}")
    if "property" in options:
        options["property"] = table_property(options["property"])
    for text in options.get("component", ()):
        check_component(text)
    return options


def table_property(text: str) -> str:
    """The name of a property that a table may hold. Raises InputError."""
    key = property_key(text)
    return key if key in ("excess_volume", "excess_enthalpy") else find_property(text).name


def check_component(text: object) -> None:
    """Raises InputError unless it is like 'water' or 'water=2 wt%'."""
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"the component {text!r} is not a name")
    if split_portion(text)[0] != text.strip():
        parse_portion(text)


def kind_of(name: str) -> str | None:
    return _built_in_kind(name) or ("table" if is_for_a_plugin(name) else None)


def is_for_a_plugin(name: str) -> bool:
    """Another package can add endings, and cannot take over ildb's own."""
    return not _built_in_kind(name) and PurePosixPath(name).suffix.lower() in plugins.endings()


def _built_in_kind(name: str) -> str | None:
    suffix = PurePosixPath(name).suffix.lower()
    return next((kind for kind, suffixes in READERS.items() if suffix in suffixes), None)


def reader_for(kind: str) -> Reader:
    return cast(Reader, import_module(f"ildb.sources.{_MODULES.get(kind, kind)}"))
