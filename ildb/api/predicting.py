"""`ildb.predict`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal

from ildb.api.arguments import PathLike, as_choice, as_label, as_states, as_text, located
from ildb.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_UNITS = {"temperature_k": "K", "pressure_mpa": "MPa"}


def predict(
    liquid: str | Sequence[str] | pd.DataFrame,
    property: str | Sequence[str] | None = None,
    temperature_k: float | str | Sequence[float] | None = None,
    pressure_mpa: float | str | Sequence[float] | None = None,
    *,
    solute: str | Sequence[str] | None = None,
    model: str | None = None,
    variant: str | None = None,
    best: bool = False,
    home: PathLike | None = None,
    with_: str | Sequence[str] | None = None,
    grid: bool = False,
    units: Literal["si", "field"] = "si",
) -> pd.DataFrame:
    """A row per request and model, the best first; the columns of `ildb predict --input`.

    Sequences of one length make several requests, and a single value holds for them all. With
    `grid` they make every combination instead. `liquid` may be a frame, whose columns stand for
    the arguments of the same names. One of several requests that cannot be answered gets a null
    `value` and a `note`; a lone one that is itself at fault raises InputError.

    The state is 298.15 K and ambient pressure unless given; a temperature of NaN is not known, and
    is not answered. Text such as "40C" or "300:400:10" is read as the command reads it. `with_`
    makes a mixture, as in "water=2 wt%" or "ethanol=0.6; water=0.2".
    """
    import pandas as pd

    from ildb.analysis import grids
    from ildb.analysis import predict as prediction

    as_choice(units, ("si", "field"), "units")
    given = {"liquid": liquid, "property": property, "solute": solute, "with": with_}
    given |= {"pressure_mpa": pressure_mpa, "temperature_k": temperature_k}
    if isinstance(liquid, pd.DataFrame):
        if grid:
            raise InputError("a grid is made of sequences, such as a frame's columns")
        given = _from_frame(liquid, given | {"liquid": None})
    columns = {name: _column(item, name) for name, item in given.items()}
    if isinstance(mixtures := columns["with"], str) and ":" in mixtures:
        columns["with"] = grids.compositions([mixtures])
    lengths = {len(column) for column in columns.values() if isinstance(column, list)}
    if grid:
        choices = {name: x if isinstance(x, list) else [x] for name, x in columns.items()}
        requests = grids.every_combination(choices)
    elif len(lengths) > 1:
        raise InputError(
            f"the sequences differ in length: {sorted(lengths)}; grid=True gives every combination"
        )
    else:
        requests = pd.DataFrame(columns, range(max(lengths, default=1)))
    answers = prediction.predict(
        located(home, may_fall_back=True),
        requests,
        model=None if model is None else as_text(model, "model"),
        variant=None if variant is None else as_text(variant, "variant"),
        best_only=best,
        strict=not lengths,
    )
    return grids.in_customary_units(answers) if units == "field" else answers


def _from_frame(frame: pd.DataFrame, given: dict[str, Any]) -> dict[str, Any]:
    from ildb.sources.table.headers import parse_heading
    from ildb.sources.table.vocabulary import MIXTURE_ROLES

    frame = frame.rename(columns={"with_": "with"})
    if frame.columns.has_duplicates:
        raise InputError("the frame has two columns of one name")
    for name in given.keys() & set(frame.columns):
        if given[name] is not None:
            raise InputError(f"{name} is both a column of the frame and an argument")
    given = given | {name: frame[name] for name in given if name in frame}
    for name in ("liquid", "property"):
        if given[name] is None:
            raise InputError(f"the frame has no column {name}")
    # To pass over such a column would answer for the default state, and look right.
    for title in (title for title in frame.columns if title not in given):
        role = parse_heading(str(title)).role
        is_mixture = role in MIXTURE_ROLES or str(title).strip().lower() in ("with", "water")
        if is_mixture and given["with"] is None:
            raise InputError(f"give the column {title!r} as with_, as in 'water=0.2', or drop it")
        for name in _UNITS:
            if name.partition("_")[0] == role and given[name] is None:
                raise InputError(f"give the column {title!r} in {_UNITS[name]}, as {name}")
    return given


def _column(given: Any, name: str) -> Any:
    """A list, or one value for every request."""
    import pandas as pd

    read = _state if name in _UNITS else as_label
    if pd.api.types.is_list_like(given):
        return [read(item, name) for item in given]
    if name in _UNITS and isinstance(given, str):
        steps = as_states(given, _UNITS[name], name)
        return steps if ":" in given else steps[0]
    return read(given, name)


def _state(given: object, name: str) -> object:
    """A gap is ambient pressure, as in a table of measurements, but is no temperature.

    A frame would not tell NaN from None, which stands for 298.15 K, so it is spelt.
    """
    import pandas as pd

    from ildb.chemistry.states import parse_measure

    if isinstance(given, str):
        # Text that is no state is left for the row's note.
        with suppress(InputError):
            return parse_measure(given, _UNITS[name], name, assumed=_UNITS[name])
    if given is None or pd.isna(given) is not True:
        return given
    return "nan" if name == "temperature_k" else None
