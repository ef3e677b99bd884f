"""A report as named tables of plain rows. It needs no pandas, so SQL reports start fast."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ildb.home.database import Connection, records
from ildb.home.folder import Home
from ildb.text import short_citation as short_citation

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]

HOW_TO_FETCH = "`ildb refresh --fetch thermoml`"


class Section(NamedTuple):
    columns: list[str]
    rows: list[Row]
    """A missing value is None."""

    @classmethod
    def query(cls, connection: Connection, query: str, parameters: object = None) -> "Section":
        rows = records(connection, query, parameters)
        return cls([column[0] for column in connection.description], rows)

    @classmethod
    def of(cls, frame: "pd.DataFrame") -> "Section":
        plain = frame.astype(object).where(frame.notna(), None)
        return cls(list(frame.columns), plain.to_dict("records"))


@dataclass
class Report:
    sections: dict[str, Section]
    remarks: list[str] = field(default_factory=list)
    """What the reader should know besides, such as what is missing and how to get it."""

    def rows_of(self, only: str | None = None) -> dict[str, list[Row]]:
        """By section. Given one, the others are empty."""
        return {name: part.rows * (only in (None, name)) for name, part in self.sections.items()}


@dataclass(frozen=True)
class _Borrowed(Home):
    scratch: Path

    @property
    def cache(self) -> Path:
        return self.scratch


@contextmanager
def untouched(home: Home) -> Iterator[Home]:
    """The same home, with a throwaway copy of the cache that resolving a name writes to."""
    with tempfile.TemporaryDirectory() as folder:
        if (names := home.cache / "names").is_dir():
            shutil.copytree(names, Path(folder, names.name), copy_function=shutil.copyfile)
            Path(folder, names.name).chmod(0o700)
        yield _Borrowed(home.root, Path(folder))
