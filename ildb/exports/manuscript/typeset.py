"""A manuscript's tables as LaTeX. They need the packages booktabs and longtable."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from ildb.exports.latex import escaped

_HEAD = "% Needs \\usepackage{booktabs,longtable}\n"


def typeset(name: str, table: pd.DataFrame) -> str | None:
    """A table for each series. The figures' own numbers are not for print."""
    make = {"fits": _fits, "literature": _literature, "excess": _excess}.get(name)
    return make and "\n".join(
        [_HEAD, *(text for _, rows in table.groupby("series") for text in make(rows))]
    )


def _number(value: float, digits: int = 12) -> str:
    if pd.isna(value):
        return ""
    mantissa, _, power = f"{float(f'{value:.{digits}g}'):.12g}".partition("e")
    return f"${mantissa} \\times 10^{{{int(power)}}}$" if power else f"${mantissa}$"


def _text(cell: object) -> str:
    return "" if pd.isna(cell) else escaped(str(cell))


def _with_units(text: str) -> str:
    return re.sub(r"(?<=m)([23])\b", r"$^\1$", escaped(text))


def _symbol(text: str) -> str:
    """Our own equations only: A0 becomes A_0."""
    text = re.sub(r"([ABCTx])(\d)", r"\1_\2", text).replace("ln", r"\ln")
    return ", ".join(f"${part}$" for part in text.split(", "))


def _wrapped(cell: str) -> str:
    """Without the empty space, TeX would not hyphenate a long first word."""
    return f"\\parbox[t]{{2.4cm}}{{\\raggedright\\hspace{{0pt}}{cell}\\strut}}"


def _aligned(values: pd.Series) -> list[str]:
    """With as many decimals for each as the longest has."""
    texts = (np.format_float_positional(value) for value in values.dropna())
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    return ["" if pd.isna(value) else f"${value:.{places}f}$" for value in values]


def _table(caption: str, columns: dict[str, Sequence[str]], wide: Iterable[str] = ()) -> str:
    """Columns with nothing in them are left out. Those that are `wide` wrap."""
    columns = {
        head: list(map(_wrapped, cells)) if head in wide else cells
        for head, cells in columns.items()
        if any(cells)
    }
    shapes = "".join("l" if head in wide else "r" for head in columns)
    # A row that began with a bracket would be taken for an option of the line break before it.
    rows = [
        "{}" * row[0].startswith(("[", "*")) + " & ".join(row) + r" \\"
        for row in zip(*columns.values(), strict=True)
    ]
    lines = [
        r"{\footnotesize\setlength{\tabcolsep}{3pt}",
        f"\\begin{{longtable}}{{{shapes}}}",
        f"\\caption{{{caption}}} \\\\",
        *(r"\toprule", " & ".join(columns) + r" \\", r"\midrule", r"\endfirsthead"),
        *(r"\toprule", " & ".join(columns) + r" \\", r"\midrule", r"\endhead"),
        *rows,
        *(r"\bottomrule", r"\end{longtable}}"),
    ]
    return "\n".join(lines) + "\n"


def _about(rows: pd.DataFrame) -> str:
    return escaped(f"{rows['property'].iloc[0]} of {rows['liquid'].iloc[0]}")


def _span(row: pd.Series, low: str, high: str) -> str:
    return " to ".join(dict.fromkeys(_number(row[end], 6) for end in (low, high)))


def _fits(rows: pd.DataFrame) -> Iterator[str]:
    """Equations of one kind share a table, under the longest of them."""
    for quantity, kind in rows.groupby(rows["equation"].str.partition(" = ")[0], sort=False):
        equations = list(dict.fromkeys(x.partition(" = ")[2] for x in kind["equation"]))
        longest = max(equations, key=len)
        others = [x for x in equations if not longest.startswith(x.rstrip(")"))]
        stated = " or ".join(map(_symbol, [longest, *others]))
        is_first = ~kind["fit"].duplicated()

        def once(cells: Iterable[str], is_first: pd.Series = is_first) -> list[str]:
            return [cell * first for cell, first in zip(cells, is_first, strict=True)]

        unit = _with_units(kind["deviation_unit"].iloc[0])
        spans = {
            "$T$/K": ("t_min_k", "t_max_k"),
            "$p$/MPa": ("p_min_mpa", "p_max_mpa"),
            "$x_1$": ("x1_min", "x1_max"),
        }
        yield _table(
            f"Fit of the {_about(kind)}: {_with_units(quantity)} = {stated}, with $T$ in K and $p$ "
            f"in MPa. $N$ is the number of points, $\\sigma$ the standard deviation of the fitted "
            "quantity, and AAD the mean absolute deviation of the property itself.",
            {
                **{
                    head: once(_span(row, *ends) for _, row in kind.iterrows())
                    for head, ends in spans.items()
                },
                "Coefficient": list(map(_symbol, kind["coefficient"])),
                "Value": list(map(_number, kind["value"])),
                "Standard error": list(map(_number, kind["standard_error"])),
                "$N$": once(map(_number, kind["n_points"])),
                "$\\sigma$": once(map(_number, kind["standard_deviation"])),
                f"AAD/{unit}": once(map(_number, kind["mean_abs_deviation"])),
            },
        )


def _state(rows: pd.DataFrame) -> dict[str, Sequence[str]]:
    heads = {"$T$/K": "temperature_k", "$p$/MPa": "pressure_mpa", "$x_1$": "x1"}
    digits = {"temperature_k": 6, "pressure_mpa": 4, "x1": 4}
    return {head: [_number(x, digits[name]) for x in rows[name]] for head, name in heads.items()}


def _in_unit(rows: pd.DataFrame) -> str:
    unit = rows["unit"].iloc[0]
    return "" if unit == "1" else f", in {_with_units(unit)}"


def _literature(rows: pd.DataFrame) -> Iterator[str]:
    unit = _with_units(rows["deviation_unit"].iloc[0])
    papers = [
        escaped(row.paper)
        + (f"~\\cite{{{row.citation_key}}}" if pd.notna(row.citation_key) else "")
        for row in rows.itertuples()
    ]
    yield _table(
        f"This work and the literature on the {_about(rows)}{_in_unit(rows)}. $U$ is the expanded "
        "(95\\,\\%) uncertainty, $\\Delta$ the deviation of the value from the fit of this work, "
        "and AAD the mean absolute deviation of the $N$ values within the range of the fit.",
        {
            "Source": papers,
            **_state(rows),
            "Value": [_number(x, 6) for x in rows["value"]],
            "$U$": list(map(_number, rows["uncertainty"])),
            f"$\\Delta$/{unit}": [_number(x, 2) for x in rows["deviation"]],
            "$N$": list(map(_number, rows["n_points"])),
            f"AAD/{unit}": list(map(_number, rows["mean_abs_deviation"])),
            "Method": list(map(_text, rows["method"])),
            "Purity/\\%": [_number(x, 4) for x in rows["purity_pct"]],
            "Water/ppm": [_number(x, 3) for x in rows["water_ppm"]],
        },
        wide=("Source", "Method"),
    )


def _excess(rows: pd.DataFrame) -> Iterator[str]:
    quantity = _with_units(rows["quantity"].iloc[0])
    is_reported = rows["quantity"].iloc[0].startswith(rows["property"].iloc[0])
    yield _table(
        f"The {_about(rows)}{_in_unit(rows)}; the {quantity}; and its Redlich--Kister fit.",
        {
            **_state(rows),
            "Value": [] if is_reported else _aligned(rows["value"]),
            "Excess": _aligned(rows["excess"]),
            "Fit": _aligned(rows["fitted_excess"]),
        },
    )
