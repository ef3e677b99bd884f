"""The readers, and which one takes a file."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import PurePosixPath
from typing import Any, Protocol, cast

from ildb.chemistry.properties import find_property
from ildb.errors import InputError
from ildb.sources.records import Reading

Options = Mapping[str, Any]
"""What the user said about a source on the command line, as JSON values."""

_OPTION_TYPES: dict[str, type] = {
    **dict.fromkeys(("liquid", "property", "solute", "temperature", "pressure", "reference"), str),
    **{"unit": dict, "column": dict, "decimal": str, "sheet": list, "encoding": str},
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
        options["property"] = find_property(options["property"]).name
    return options


def kind_of(name: str) -> str | None:
    suffix = PurePosixPath(name).suffix.lower()
    return next((kind for kind, suffixes in READERS.items() if suffix in suffixes), None)


def reader_for(kind: str) -> Reader:
    return cast(Reader, import_module(f"ildb.sources.{_MODULES.get(kind, kind)}"))
