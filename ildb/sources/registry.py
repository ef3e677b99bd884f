"""The readers, and which one takes a file."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import PurePosixPath
from typing import Any, Protocol, cast

from ildb.sources.records import Reading

Options = Mapping[str, Any]
"""What the user said about a source on the command line, as JSON values."""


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


def kind_of(name: str) -> str | None:
    suffix = PurePosixPath(name).suffix.lower()
    return next((kind for kind, suffixes in READERS.items() if suffix in suffixes), None)


def reader_for(kind: str) -> Reader:
    return cast(Reader, import_module(f"ildb.sources.{kind}"))
