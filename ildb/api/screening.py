"""`ildb.screen`."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from ildb.api.arguments import PathLike, as_count, as_path, as_states, as_text, as_texts, located
from ildb.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Task = Literal["capture", "distillation", "extraction", "heat-transfer", "electrolyte"]


def screen(
    task: Task | None = None,
    *,
    where: str | Sequence[str] = (),
    maximize: str | Sequence[str] = (),
    minimize: str | Sequence[str] = (),
    show: str | Sequence[str] = (),
    only: str | Sequence[str] = (),
    without: str | Sequence[str] = (),
    separate: str | None = None,
    temperature_k: float | str | None = None,
    rank: Literal["cautious", "value"] = "cautious",
    combinations: bool = False,
    evaluated_only: bool = False,
    out_of_domain: bool = False,
    any_salt: bool = False,
    allow_solid: bool = False,
    allow_unstable: bool = False,
    top: int | None = None,
    plot: PathLike | None = None,
    home: PathLike | None = None,
) -> pd.DataFrame:
    """The liquids that pass, the best first, in the field's units; as `ildb screen` gives them.

    The frame's `attrs` hold the `steps` and a task's `yardstick`. If no liquid passes, a warning
    says why. `plot` is a file for the trade-off of the first two quantities.
    """
    from ildb.analysis.screen import screening
    from ildb.analysis.screen.question import Question

    kelvin = [None] if temperature_k is None else as_states(temperature_k, "K", "temperature_k")
    if len(kelvin) != 1:
        raise InputError("a screen has one temperature; give other states as in 'viscosity@353'")
    most = 0 if top is None else as_count(top, "top")
    question = Question(
        where=as_texts(where, "where"),
        maximize=as_texts(maximize, "maximize"),
        minimize=as_texts(minimize, "minimize"),
        show=as_texts(show, "show"),
        only=as_texts(only, "only"),
        without=as_texts(without, "without"),
        task=None if task is None else as_text(task, "task"),
        separate=None if separate is None else as_text(separate, "separate"),
        temperature_k=kelvin[0],
        rank=as_text(rank, "rank"),
        combinations=bool(combinations),
        evaluated_only=bool(evaluated_only),
        out_of_domain=bool(out_of_domain),
        any_salt=bool(any_salt),
        allow_solid=bool(allow_solid),
        allow_unstable=bool(allow_unstable),
    )
    found = screening.screen(located(home, may_fall_back=True), question)
    if found.why_empty:
        warnings.warn(found.why_empty, stacklevel=2)
    elif plot:
        from ildb.analysis.screen.trade_off_plot import write_trade_off_plot

        write_trade_off_plot(found, as_path(plot, "plot"), most)
    rows = found.rows.head(most) if most else found.rows
    rows.attrs = {"steps": found.steps, "yardstick": found.yardstick, "caveat": found.caveat}
    return rows
