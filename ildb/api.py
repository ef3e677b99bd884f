"""The Python API. Everything heavy is imported on first use, so that `import ildb` is quick."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args

from ildb.errors import IldbError, InputError
from ildb.hints import hint
from ildb.home.folder import Home
from ildb.text import readable

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
Section = Literal["series", "points", "papers", "models", "citations", "problems"]


class Database:
    """A home's current release, read-only. It holds no file open, and follows later refreshes."""

    def __init__(self, home: PathLike | None = None) -> None:
        from ildb.home.database import connect

        self._home = _located(home)
        connect(self._home).close()

    @property
    def home(self) -> Path:
        return self._home.root

    def query(
        self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None
    ) -> pd.DataFrame:
        """The rows of a query. Pass values as `parameters`, for its `?` or `$name` marks."""
        from ildb.home.database import connect, run_query

        sql, home = _text(sql, "sql"), _located(self.home)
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


def resolve(names: str | Sequence[str], *, home: PathLike | None = None) -> pd.DataFrame:
    """A row per name: input, liquid_id, abbreviation, smiles, note, component_id, kind."""
    import pandas as pd

    from ildb.home.lookup import IDENTITY_COLUMNS, identities

    given = list(names) if pd.api.types.is_list_like(names) else [names]
    labels = [_label(name, "names") for name in given]
    found = iter(identities(_located(home), [label for label in labels if label is not None]))
    gap = tuple("no name is given" if name == "note" else None for name in IDENTITY_COLUMNS)
    rows = [gap if label is None else next(found) for label in labels]
    return pd.DataFrame(rows, columns=IDENTITY_COLUMNS, dtype="str")


def predict(
    liquid: str | Sequence[str],
    property: str | Sequence[str],
    temperature_k: float | Sequence[float] | None = None,
    pressure_mpa: float | Sequence[float] | None = None,
    *,
    solute: str | Sequence[str] | None = None,
    with_: str | Sequence[str] | None = None,
    model: str | None = None,
    variant: str | None = None,
    best: bool = False,
    home: PathLike | None = None,
) -> pd.DataFrame:
    """A row per request and model, in SI, the best first; the columns of `ildb predict --input`.

    Sequences of one length make several requests, and a single value holds for them all. One of
    several that cannot be answered gets a null `value` and a `note`; a lone one that is itself at
    fault raises InputError. The state is 298.15 K and ambient pressure unless given;
    NaN is a state that is not known, and is not answered. `with_` makes a mixture, as in
    "water=2 wt%" or "ethanol=0.6; water=0.2".
    """
    import pandas as pd

    from ildb.analysis import predict as prediction

    given: tuple[Any, ...] = (liquid, property, temperature_k, pressure_mpa, solute, with_)
    readers = (_label, _label, _state, _state, _label, _label)
    names = [*prediction.REQUEST_COLUMNS, "with"]
    columns = [
        [read(x, name) for x in item] if pd.api.types.is_list_like(item) else read(item, name)
        for item, read, name in zip(given, readers, names, strict=True)
    ]
    lengths = {len(column) for column in columns if isinstance(column, list)}
    if len(lengths) > 1:
        raise InputError(f"the sequences differ in length: {sorted(lengths)}")
    requests = pd.DataFrame(dict(zip(names, columns, strict=True)), range(max(lengths, default=1)))
    return prediction.predict(
        _located(home, may_fall_back=True),
        requests,
        model=None if model is None else _text(model, "model"),
        variant=None if variant is None else _text(variant, "variant"),
        best_only=best,
        strict=not lengths,
    )


def check(
    path: PathLike,
    *,
    section: Section = "points",
    without_authors: Sequence[str] = (),
    plot: PathLike | None = None,
    home: PathLike | None = None,
    manuscript: PathLike | None = None,
    papers: Sequence[str] = (),
    **table_options: Any,
) -> pd.DataFrame:
    """A file of measurements against the literature, as `ildb check --section` gives it.

    `table_options` are those of the command, such as `liquid="[C4mim][PF6]"` or
    `unit={"rho": "g/cm3"}`. Rows that cannot be read raise a warning; nothing is stored.
    `manuscript` is a folder for a paper's fits, figures and tables, which show these `papers`.
    """
    from ildb.analysis.check.checking import check_file
    from ildb.sources.registry import checked_options

    if section not in get_args(Section):
        raise InputError(f"unknown section {section!r}; {hint(str(section), get_args(Section))}")
    file, options = _path(path, "path"), checked_options(table_options)
    authors = _texts(without_authors, "without_authors")
    located = _located(home, may_fall_back=True)
    checked = check_file(located, file, options, authors)
    for remark in checked.remarks:
        warnings.warn(remark, stacklevel=2)
    if len(checked.problems) and section != "problems":
        warnings.warn("some of the file was not checked; see section='problems'", stacklevel=2)
    if plot:
        from ildb.analysis.check.deviation_plot import write_deviation_plot

        write_deviation_plot(checked, _path(plot, "plot"))
    if manuscript:
        from ildb.exports.manuscript.folder import write_manuscript

        write_manuscript(
            located, checked, _path(manuscript, "manuscript"), _texts(papers, "papers")
        )
    return getattr(checked, section)


def score(
    predictions: PathLike | pd.DataFrame,
    *,
    section: Literal["scores", "liquids", "points", "problems"] = "scores",
    subset: Literal["all", "accepted", "default"] = "all",
    folds: str | None = None,
    plot: PathLike | None = None,
    home: PathLike | None = None,
) -> pd.DataFrame:
    """A table of `measurement_id, calculated` beside the built-in models, as `ildb score` gives it.

    What the command remarks, such as unknown ids and missing rows, is a warning.
    """
    import pandas as pd

    from ildb.analysis.score import scoring
    from ildb.analysis.score.choices import SECTIONS

    if section not in SECTIONS:
        raise InputError(f"unknown section {section!r}; {hint(str(section), SECTIONS)}")
    is_frame = isinstance(predictions, pd.DataFrame)
    given = predictions if is_frame else _path(predictions, "predictions")
    folds = None if folds is None else _text(folds, "folds")
    scored = scoring.score(_located(home), given, _text(subset, "subset"), folds)
    warnings.warn(" ".join(scored.remarks), stacklevel=2)
    if plot:
        from ildb.analysis.score.parity_plot import write_parity_plot

        write_parity_plot(scored, _path(plot, "plot"))
    return getattr(scored, section)


def refresh(
    *paths: PathLike,
    fetch: Sequence[Literal["thermoml", "ilthermo"]] = (),
    force: bool = False,
    options: Sequence[str] = (),
    home: PathLike | None = None,
) -> Database:
    """Run `ildb refresh`, printing its progress and summary. `options` are further flags of it."""
    import subprocess

    root = _located(home).root
    command = [sys.executable, "-P", "-m", "ildb", "refresh", f"--home={root}"]
    command += _texts(options, "options")
    command += [f"--fetch={name}" for name in _texts(fetch, "fetch")]
    command += ["--force"] * bool(force) + ["--", *(str(_path(path, "a path")) for path in paths)]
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


def _located(given: PathLike | None, *, may_fall_back: bool = False) -> Home:
    home = Home.locate(_path(given, "home") if given else None)
    if home.current_database != home.database:
        from ildb.home.releases import finish_publishing

        finish_publishing(home, warnings.warn)
    if may_fall_back and (remark := home.why_no_data(was_named=bool(given))):
        warnings.warn(remark, stacklevel=3)
    return home


def _path(given: object, name: str) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"{name} must be a path, not {given!r}")
    return Path(given)


def _text(given: object, name: str) -> str:
    if not isinstance(given, str):
        raise InputError(f"{name} must be text, not {given!r}")
    return readable(given)


def _texts(given: object, name: str) -> list[str]:
    if given is None:
        return []
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [_text(item, name) for item in several]


def _label(given: object, name: str) -> str | None:
    """None for a gap in a column. One odd cell must not cost the other rows their answers."""
    import pandas as pd

    return None if pd.isna(given) is True else _text(str(given), name)


def _state(given: object, _name: str) -> object:
    """Only None stands for the default. A frame would not tell it from NaN, so that is spelt."""
    import pandas as pd

    return "nan" if given is not None and pd.isna(given) is True else given
