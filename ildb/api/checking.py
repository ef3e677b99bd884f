"""`ildb.check` and `score`."""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args

from ildb.api.arguments import PathLike, as_choice, as_path, as_text, as_texts, located
from ildb.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Section = Literal["series", "points", "papers", "models", "comparisons", "citations", "problems"]


def check(
    path: PathLike | pd.DataFrame,
    *,
    section: Section = "points",
    without_authors: Sequence[str] = (),
    plot: PathLike | None = None,
    home: PathLike | None = None,
    manuscript: PathLike | None = None,
    papers: Sequence[str] = (),
    **table_options: Any,
) -> pd.DataFrame:
    """A file or frame of measurements against the literature, as `ildb check --section` gives it.

    `table_options` are those of the command, such as `liquid="[C4mim][PF6]"` or
    `unit={"rho": "g/cm3"}`. Rows that cannot be read raise a warning; nothing is stored.
    `manuscript` is a folder for a paper's fits, figures and tables, which show these `papers`.
    """
    import pandas as pd

    from ildb.analysis.check.checking import check_file
    from ildb.sources.registry import checked_options

    as_choice(section, get_args(Section), "section")
    if not manuscript and as_texts(papers, "papers"):
        raise InputError("papers go with a manuscript; name its folder too")
    options = checked_options(table_options)
    authors = as_texts(without_authors, "without_authors")
    found = located(home, may_fall_back=True)
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(path, pd.DataFrame):
            # Its headers carry the units, and are read as a file's are.
            file = Path(folder, "frame.csv")
            path.to_csv(file, index=any(path.index.names))
        else:
            file = as_path(path, "path")
        checked = check_file(found, file, options, authors)
    for remark in checked.remarks:
        warnings.warn(remark, stacklevel=2)
    if len(checked.problems) and section != "problems":
        warnings.warn("some of the file was not checked; see section='problems'", stacklevel=2)
    if plot:
        from ildb.analysis.check.deviation_plot import write_deviation_plot

        write_deviation_plot(checked, as_path(plot, "plot"))
    if manuscript:
        from ildb.exports.manuscript.folder import write_manuscript

        write_manuscript(
            found, checked, as_path(manuscript, "manuscript"), as_texts(papers, "papers")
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

    as_choice(section, SECTIONS, "section")
    is_frame = isinstance(predictions, pd.DataFrame)
    given = predictions if is_frame else as_path(predictions, "predictions")
    folds = None if folds is None else as_text(folds, "folds")
    scored = scoring.score(located(home), given, as_text(subset, "subset"), folds)
    warnings.warn(" ".join(scored.remarks), stacklevel=2)
    if plot:
        from ildb.analysis.score.parity_plot import write_parity_plot

        write_parity_plot(scored, as_path(plot, "plot"))
    return getattr(scored, section)
