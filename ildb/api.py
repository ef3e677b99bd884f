"""The Python API. Everything heavy is imported on first use, so that `import ildb` is quick."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ildb.errors import IldbError, InputError
from ildb.home.folder import Home

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]


class Database:
    """A home's current release, read-only. It holds no file open, and follows later refreshes."""

    def __init__(self, home: PathLike | None = None) -> None:
        from ildb.home.database import connect

        self._home = Home.locate(home)
        connect(self._home).close()

    @property
    def home(self) -> Path:
        return self._home.root

    def query(
        self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        """The rows of a query. Pass values as `parameters`, for its `?` or `$name` marks."""
        from ildb.home.database import connect, run_query

        with connect(self._home) as connection, run_query(connection, sql, parameters) as result:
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


def resolve(names: str | Sequence[str], *, home: PathLike | None = None) -> pd.DataFrame:
    """A row per name: input, liquid_id, abbreviation, smiles, note, component_id, kind."""
    import pandas as pd

    from ildb.home.lookup import IDENTITY_COLUMNS, identities

    rows = identities(Home.locate(home), [names] if isinstance(names, str) else list(names))
    return pd.DataFrame(rows, columns=IDENTITY_COLUMNS, dtype="str")


def predict(
    liquid: str | Sequence[str],
    property: str | Sequence[str],
    temperature_k: float | Sequence[float] | None = None,
    pressure_mpa: float | Sequence[float] | None = None,
    *,
    solute: str | Sequence[str] | None = None,
    model: str | None = None,
    variant: str | None = None,
    best: bool = False,
    home: PathLike | None = None,
) -> pd.DataFrame:
    """A row per request and model, in SI, the best first; the columns of `ildb predict --input`.

    Sequences of one length make several requests, and a single value holds for them all. One of
    several that cannot be answered gets a null `value` and a `note`; a lone one that is itself at
    fault raises InputError. The state is 298.15 K and ambient pressure unless given.
    """
    import pandas as pd

    from ildb.analysis import predict as prediction

    given: tuple[Any, ...] = (liquid, property, temperature_k, pressure_mpa, solute)
    columns = [list(item) if pd.api.types.is_list_like(item) else item for item in given]
    lengths = {len(column) for column in columns if isinstance(column, list)}
    if len(lengths) > 1:
        raise InputError(f"the sequences differ in length: {sorted(lengths)}")
    requests = pd.DataFrame(
        dict(zip(prediction.REQUEST_COLUMNS, columns, strict=True)), range(max(lengths, default=1))
    )
    return prediction.predict(
        Home.locate(home),
        requests,
        model=model,
        variant=variant,
        best_only=best,
        strict=not lengths,
    )


def check(
    path: PathLike,
    *,
    section: Literal["series", "points", "papers", "models", "citations", "problems"] = "points",
    without_authors: Sequence[str] = (),
    plot: PathLike | None = None,
    home: PathLike | None = None,
    **table_options: Any,
) -> pd.DataFrame:
    """A file of measurements against the literature, as `ildb check --section` gives it.

    `table_options` are those of the command, such as `liquid="[C4mim][PF6]"` or
    `unit={"rho": "g/cm3"}`. Rows that cannot be read raise a warning; nothing is stored.
    """
    from ildb.analysis.check.checking import check_file
    from ildb.sources.registry import checked_options

    authors = [without_authors] if isinstance(without_authors, str) else list(without_authors)
    checked = check_file(Home.locate(home), Path(path), checked_options(table_options), authors)
    for remark in checked.remarks:
        warnings.warn(remark, stacklevel=2)
    if len(checked.problems) and section != "problems":
        warnings.warn("some of the file was not checked; see section='problems'", stacklevel=2)
    if plot:
        from ildb.analysis.check.deviation_plot import write_deviation_plot

        write_deviation_plot(checked, Path(plot))
    return getattr(checked, section)


def refresh(
    *paths: PathLike,
    fetch: Sequence[Literal["thermoml", "ilthermo"]] = (),
    force: bool = False,
    options: Sequence[str] = (),
    home: PathLike | None = None,
) -> Database:
    """Run `ildb refresh`, printing its progress and summary. `options` are further flags of it."""
    import subprocess

    root = Home.locate(home).root
    command = [sys.executable, "-P", "-m", "ildb", "refresh", f"--home={root}", *options]
    command += [f"--fetch={name}" for name in ([fetch] if isinstance(fetch, str) else fetch)]
    command += ["--force"] * force + ["--", *(os.fspath(path) for path in paths)]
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
