"""How numbers, units and citations are shown."""

import math
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.mixture_properties import ANY_PROPERTY

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FACTORS = {name: item.customary_factor for name, item in ANY_PROPERTY.items()}
_BASES = {
    "published": "published constants",
    "reconstructed": "reconstructed constants",
    "out_of_fold": "fitted without the liquid",
    "other_papers": "fitted to other authors",
    "own_ambient": "the same paper's ambient density",
    "in_sample": "fitted to these data",
}


def factors(properties: pd.Series) -> Floats:
    """What turns each property's SI value into its customary one."""
    return np.asarray(properties.map(_FACTORS), dtype=float)


def rounded(values: Any, digits: int = 7) -> list[float]:
    """To significant figures, which keeps the data files small. What is not finite becomes NaN."""
    numbers = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(numbers))))
        short = np.where(numbers == 0, 0.0, np.round(numbers * scale) / scale)
    result: list[float] = short.tolist()
    return result


def axis(name: str) -> dict[str, Any]:
    """What a chart needs to know of a property."""
    item = ANY_PROPERTY[name]
    return {
        "property": name,
        "label": label(name),
        "unit": unit(name),
        "scale": item.error_scale,
        "hasTemperature": item.has_temperature,
    }


def label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def unit(name: str) -> str:
    """A property's customary unit; empty for a pure number."""
    return typeset(ANY_PROPERTY[name].customary_unit)


def typeset(text: str) -> str:
    return "" if text == "1" else text.replace("m3", "m³").replace("m2", "m²")


def figure(value: float | None, digits: int = 3) -> str:
    """At least so many significant figures, with an exponent only for the very large or small."""
    if value is None or not math.isfinite(value):
        return "–"
    if value and not 1e-4 <= abs(value) < 1e7:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(0, digits - 1 - _magnitude(value))}f}".replace("-", "−")


def score(value: float | None) -> str:
    """An error or a share. That of an exact fit is not quite 0, which is only rounding."""
    return figure(0.0 if value and abs(value) < 1e-4 else value, 2)


def prose(text: str) -> str:
    """ildb's messages put names in backticks, as for a terminal. common.js has a twin."""
    return re.sub(r"`(.*?)`", r"“\1”", text)


def customary(value: float | None, name: str, digits: int = 5) -> str:
    return figure(None if value is None else value * _FACTORS[name], digits)


def with_interval(row: dict[str, Any]) -> tuple[str, str | None]:
    """A row's value and 95 % interval in customary units, to the figures that the width merits."""
    name, value, lower, upper = (row[key] for key in ("property", "value", "lower", "upper"))
    if lower is None or upper is None or not 0 < upper - lower < math.inf:
        return customary(value, name, 4), None
    factor = _FACTORS[name]
    last_place = _magnitude((upper - lower) / 2 * factor) - 1

    def show(number: float) -> str:
        return customary(number, name, min(7, max(2, _magnitude(number * factor) - last_place + 1)))

    return show(value), f"{show(lower)} to {show(upper)}"


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def count(number: int, noun: str = "") -> str:
    return f"{number:,} {noun}{'s' if noun and number != 1 else ''}".rstrip()


def paper_label(paper: dict[str, Any]) -> str:
    """Such as "Gardas 2007"."""
    first = (paper["author_names"] or paper["reference"]).split(";")[0].split(",")[0].strip()
    name = first if len(first) <= 28 else first[:27] + "…"
    year = str(paper["year"] or "")
    return name if year in name else f"{name} {year}"


FILTERS: dict[str, Callable[..., Any]] = {
    "basis": _BASES.__getitem__,
    "count": count,
    "customary": customary,
    "doi_address": lambda doi: "https://doi.org/" + quote(doi),
    "figure": figure,
    "formula": lambda text: text.translate(_SUBSCRIPTS),
    "label": label,
    "paper_label": paper_label,
    "prose": prose,
    "score": score,
    "unit": unit,
    "with_interval": with_interval,
}
