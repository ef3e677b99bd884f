"""`ildb.open`, `refresh` and `resolve`."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ildb.api.arguments import PathLike, as_label, as_path, as_text, as_texts, located
from ildb.errors import IldbError, InputError

if TYPE_CHECKING:
    import pandas as pd


class Database:
    """A home's current release, read-only. It holds no file open, and follows later refreshes."""

    def __init__(self, home: PathLike | None = None) -> None:
        from ildb.home.database import connect

        self._home = located(home)
        connect(self._home).close()

    @property
    def home(self) -> Path:
        return self._home.root

    def query(
        self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        """The rows of a query. Pass values as `parameters`, for its `?` or `$name` marks."""
        from ildb.home.database import connect, run_query

        sql, home = as_text(sql, "sql"), located(self.home)
        with connect(home) as connection, run_query(connection, sql, parameters) as result:
            return result.df()

    def __repr__(self) -> str:
        release, measurements, liquids = self.query(
            """SELECT release, n_measurements, (SELECT count(*) FROM liquids)
            FROM releases WHERE is_current"""
        ).iloc[0]
        return (
            f"<ildb.Database at {self.home}: release {release}, "
            f"{measurements:,} measurements, {liquids:,} liquids>"
        )


def open(home: PathLike | None = None) -> Database:
    """The database in `home`: by default $ILDB_HOME, else ./ildb-data, here as everywhere."""
    return Database(home)


def refresh(
    *paths: PathLike,
    fetch: Sequence[Literal["thermoml", "ilthermo"]] = (),
    force: bool = False,
    options: Sequence[str] = (),
    home: PathLike | None = None,
) -> Database:
    """Run `ildb refresh`, printing its progress and summary. `options` are further flags of it."""
    import subprocess

    root = located(home).root
    command = [sys.executable, "-P", "-m", "ildb", "refresh", f"--home={root}"]
    command += as_texts(options, "options")
    command += [f"--fetch={name}" for name in as_texts(fetch, "fetch")]
    command += ["--force"] * bool(force) + ["--", *(str(as_path(path, "a path")) for path in paths)]
    # A process of its own keeps Prefect's settings, and its event loop, out of the caller's.
    pipe, lines = subprocess.PIPE, []
    with subprocess.Popen(
        command, stdout=pipe, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as process:
        for line in process.stdout or ():
            print(line, end="")
            lines.append(line)
    if process.returncode:
        message = "".join(lines).rpartition("Error: ")[2].strip()
        raise (InputError if process.returncode == InputError.exit_code else IldbError)(message)
    return Database(root)


def resolve(names: str | Sequence[str], *, home: PathLike | None = None) -> pd.DataFrame:
    """A row per name: input, liquid_id, abbreviation, smiles, note, component_id, kind."""
    import pandas as pd

    from ildb.home.lookup import IDENTITY_COLUMNS, identities

    given = list(names) if pd.api.types.is_list_like(names) else [names]
    labels = [as_label(name, "names") for name in given]
    found = iter(identities(located(home), [label for label in labels if label is not None]))
    gap = tuple("no name is given" if name == "note" else None for name in IDENTITY_COLUMNS)
    rows = [gap if label is None else next(found) for label in labels]
    return pd.DataFrame(rows, columns=IDENTITY_COLUMNS, dtype="str")
