"""Numbers and names as the validation page shows them."""

import math

from ildb.chemistry.properties import PROPERTIES

_ERROR_UNITS = {"log": "ln", "absolute": "K"}


def digits(number: float, count: int = 2) -> str:
    """So many significant digits, but every one before the point. NaN is left empty."""
    if not math.isfinite(number):
        return ""
    rounded = float(f"{number:.{count}g}")
    places = count - 1 - math.floor(math.log10(abs(rounded))) if rounded else 0
    return f"{number:,.{max(places, 0)}f}"


def several(*numbers: float, count: int = 2) -> str:
    return " / ".join(digits(x, count) or "–" for x in numbers if any(map(math.isfinite, numbers)))


def percent(share: float, places: int = 1) -> str:
    """Without the sign, which a column's header has."""
    return f"{100 * share:.{places}f}" if math.isfinite(share) else ""


def words(name: str) -> str:
    return name.replace("_", " ")


def title(name: str) -> str:
    return words(name).capitalize()


def error_unit(name: str) -> str:
    return _ERROR_UNITS.get(PROPERTIES[name].error_scale, "%")


def with_unit(name: str) -> str:
    """A property of pure liquids, and the unit of its errors."""
    return f"{title(name)}, {error_unit(name)}"
