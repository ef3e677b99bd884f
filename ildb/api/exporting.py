"""`ildb.export`."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, get_args

from ildb.api.arguments import PathLike, as_choice, as_path, as_states, as_text, as_texts, located
from ildb.errors import InputError

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd

    from ildb.exports.selection import Selection
    from ildb.home.folder import Home

Kind = Literal["simulator", "tables", "training", "bibtex", "thermoml"]
Format = Literal["parquet", "csv", "xlsx"]

_SELECTING = ("property", "source", "only", "where")
_OPTIONS = {
    "simulator": ("to", "temperature_k"),
    "tables": (*_SELECTING, "table", "format"),
    "training": (*_SELECTING, "format"),
    "bibtex": _SELECTING,
    "thermoml": _SELECTING,
}


def export(
    kind: Kind,
    path: PathLike,
    *,
    liquid: str | Sequence[str] = (),
    with_: str | Sequence[str] = (),
    to: str | Sequence[str] | None = None,
    temperature_k: tuple[float, float] | None = None,
    property: str | Sequence[str] | None = None,
    source: str | Sequence[str] | None = None,
    only: Literal["pure", "mixtures"] | None = None,
    where: str | None = None,
    table: str | Sequence[str] | None = None,
    format: Format | None = None,
    home: PathLike | None = None,
) -> pd.DataFrame:
    """Write what `ildb export KIND` writes, and return a summary.

    For a simulator, that is each curve's equation, range and refit error. `to` names the
    simulators, and `temperature_k` is the lowest and the highest temperature.
    """
    given = {"to": to, "temperature_k": temperature_k, "property": property, "source": source}
    given |= {"only": only, "where": where, "table": table, "format": format}
    allowed = _OPTIONS[as_choice(kind, get_args(Kind), "kind of export")]
    for name in (name for name, value in given.items() if value is not None):
        if name not in allowed:
            raise InputError(f"an export of the kind {kind} takes no {name}")
    target = as_path(path, "path")
    liquids, others = as_texts(liquid, "liquid"), as_texts(with_, "with_")
    if kind == "simulator":
        from ildb.exports.simulators.export import export_simulator

        ends = [] if temperature_k is None else as_states(temperature_k, "K", "temperature_k")
        if len(liquids) != 1 or len(ends) not in (0, 2):
            raise InputError("a simulator takes one liquid, and any range as (lowest, highest)")
        found, range_k = located(home, may_fall_back=True), (ends[0], ends[1]) if ends else None
        return export_simulator(found, target, liquids[0], as_texts(to, "to"), others, range_k)

    import pandas as pd

    from ildb.exports.selection import Selection
    from ildb.exports.tables import for_a_workbook

    file_format = as_choice(format or "parquet", get_args(Format), "format")
    names = as_texts(table, "table")
    selection = Selection(
        liquids,
        as_texts(property, "property"),
        as_texts(source, "source"),
        None if where is None else as_text(where, "where"),
        others,
        None if only is None else as_choice(only, ("pure", "mixtures"), "only"),
    )
    if file_format == "xlsx":
        selection = for_a_workbook(selection, names, warnings.warn)
    counts = _write(kind, located(home), target, selection, names, file_format)
    return pd.DataFrame(counts.items(), columns=["what", "count"])


def _write(
    kind: str,
    home: Home,
    path: Path,
    selection: Selection,
    names: tuple[str, ...],
    file_format: str,
) -> dict[str, int]:
    from ildb.exports import bibtex, tables, thermoml, training

    if kind == "tables":
        return tables.export_tables(home, path, selection, names, file_format)
    if kind == "training":
        return training.export_training(home, path, selection, file_format)
    if kind == "bibtex":
        text, count = bibtex.bibtex(home, selection, report=warnings.warn)
        path.write_text(text, encoding="utf-8")
        return {"entries": count}
    n_files, n_values, left_out = thermoml.export_thermoml(home, path, selection)
    reasons = {f"left out: {reason}": count for reason, count in left_out.most_common()}
    return {"files": n_files, "values": n_values, **reasons}
