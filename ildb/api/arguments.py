"""Reading the API's arguments. What cannot be used raises InputError."""

from __future__ import annotations

import math
import numbers
import os
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path

from ildb.errors import InputError
from ildb.hints import hint
from ildb.home.folder import Home
from ildb.text import readable

PathLike = str | os.PathLike[str]


def located(given: PathLike | None, *, may_fall_back: bool = False) -> Home:
    home = Home.locate(as_path(given, "home") if given else None)
    if home.current_database != home.database:
        from ildb.home.releases import finish_publishing

        finish_publishing(home, warnings.warn)
    if may_fall_back and (remark := home.why_no_data(was_named=bool(given))):
        warnings.warn(remark, stacklevel=3)
    return home


def as_path(given: object, name: str) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise InputError(f"{name} must be a path, not {given!r}")
    return Path(given)


def as_text(given: object, name: str) -> str:
    given = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(given, str):
        raise InputError(f"{name} must be text, not {given!r}")
    return readable(given)


def as_texts(given: object, name: str) -> tuple[str, ...]:
    if given is None:
        return ()
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(as_text(item, name) for item in several)


def as_label(given: object, name: str) -> str | None:
    """None for a gap in a column. One odd cell must not cost the other rows their answers."""
    import pandas as pd

    return None if pd.isna(given) is True else as_text(str(given), name)


def as_choice(given: object, choices: Collection[str], name: str) -> str:
    if not isinstance(given, str) or given not in choices:
        raise InputError(f"unknown {name} {given!r}; {hint(str(given), choices)}")
    return given


def as_count(given: object, name: str) -> int:
    if not isinstance(given, numbers.Integral) or int(given) < 0:
        raise InputError(f"{name} must be a whole number, not {given!r}")
    return int(given)


def as_states(given: object, unit: str, name: str) -> list[float]:
    """From a number in that unit, text such as '40C' or '300:400:10', or several of them."""
    from ildb.chemistry.states import parse_grid

    if isinstance(given, str):
        return parse_grid(given, unit)
    if isinstance(given, Iterable) and getattr(given, "ndim", None) != 0:
        return [number for item in given for number in as_states(item, unit, name)]
    if not isinstance(given, numbers.Real) or not math.isfinite(given):
        raise InputError(f"{name} must be a number in {unit}, not {given!r}")
    return [float(given)]
