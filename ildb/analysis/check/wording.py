"""What a series' verdict rests on, in the words that the report and the manuscript share."""

from ildb.analysis.sections import Row
from ildb.chemistry.mixture_properties import ANY_PROPERTY


def describe_end(last_year: int) -> str:
    return f"The loaded literature ends in {last_year}; search for newer papers yourself."


def standing(series: Row) -> dict[str, str | None]:
    """By label. `series` is a row of a check's table of that name."""
    is_comparable = series["verdict"] not in ("unit", "impossible", "unchecked")
    return {
        "against": _against(series),
        "allowed": _allowed(series) if is_comparable and series["allowed"] is not None else None,
        "among papers": _rank(series) if is_comparable and series["n_papers_ranked"] else None,
        "water": series["water"],
    }


def _papers(count: int) -> str:
    return f"{count:,} paper{'s' * (count != 1)}"


def _against(series: Row) -> str | None:
    if series["against"] == "consensus":
        newest = f", the newest from {series['newest_year']}" if series["newest_year"] else ""
        return f"the consensus of {_papers(series['n_papers'])}{newest}"
    return series["against"] and f"an estimate by the model {series['against']}, for want of data"


def _size(series: Row, name: str) -> str:
    item = ANY_PROPERTY[series["property"]]
    size, unit = series[f"{name}_pct"], "%"
    if item.error_scale == "absolute" or size is None:
        size, unit = series[name] * item.customary_factor, item.customary_unit
    return f"{float(f'{size:.2g}'):g} {unit}"


def _allowed(series: Row) -> str:
    own = _size(series, "uncertainty")
    whose = (
        f"your uncertainty of {own}"
        if series["uncertainty_is_stated"]
        else f"a usual uncertainty of {own} (none was read from the table)"
    )
    text = f"±{_size(series, 'allowed')} at 95 %, from {whose} and that of the expected value"
    if (
        series["verdict"] != "agrees"
        and series["against"] == "consensus"
        and not series["n_outside"]
        and not series["system_id"]
    ):
        text += ". Other laboratories have been as far off, so the uncertainty may be too small"
    return text


def _rank(series: Row) -> str:
    return (
        f"higher than {series['n_papers_below']} of {_papers(series['n_papers_ranked'])} "
        f"(percentile {series['percentile']:.0f})"
    )
