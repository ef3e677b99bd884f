"""Printing reports of several sections: as one table for programs, or laid out for reading."""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from ildb.analysis.sections import Row, Section, short_citation
from ildb.chemistry.mixture_properties import ANY_PROPERTY
from ildb.cli.output import format_table, print_rows

Cells = Mapping[str, str | Callable[[Row], Any]]
"""By heading, the column to show, or how to make the cell from a row."""

_WIDTH = 100
_DOIS_PER_LINE = 3

limit_option = click.option(
    "--limit",
    type=click.IntRange(min=1),
    default=20,
    show_default=True,
    metavar="N",
    help="Rows of each list in a table; csv and json have all.",
)


def print_stacked(sections: Mapping[str, Section], output_format: str) -> None:
    """Every section's rows as one table, in which the column `section` tells them apart."""
    columns = list(dict.fromkeys(name for part in sections.values() for name in part.columns))
    rows = (
        [title, *map(row.get, columns)] for title, part in sections.items() for row in part.rows
    )
    print_rows(["section", *columns], rows, output_format)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def heading(title: str, underline: str = "") -> None:
    click.echo(f"\n{_printable(title)}")
    if underline:
        click.echo(underline * min(len(title), _WIDTH))


def paragraph(text: str, lead: str = "") -> None:
    """Wrapped text, with any further lines hanging under the end of `lead`."""
    lines = textwrap.wrap(
        _printable(text), _WIDTH - len(lead), break_long_words=False, break_on_hyphens=False
    )
    click.echo(lead + ("\n" + " " * len(lead)).join(lines))


def facts(title: str | None, pairs: Mapping[str, Any]) -> None:
    """Labels and values, less those that have no value."""
    if title:
        heading(title)
    width = max(map(len, pairs))
    for label, value in pairs.items():
        if value is not None and value != "":
            paragraph(str(value), f"  {label:<{width}}  ")


def table(title: str | None, rows: Sequence[Row], cells: Cells, limit: int | None = None) -> None:
    """Nothing is printed if there are no rows, nor a column that has no values."""
    if not rows:
        return
    columns = {
        label: [row.get(cell) if isinstance(cell, str) else cell(row) for row in rows[:limit]]
        for label, cell in cells.items()
    }
    columns = {k: column for k, column in columns.items() if any(x is not None for x in column)}
    heading(title) if title else click.echo()
    text = format_table(list(columns), zip(*columns.values(), strict=True))
    click.echo(textwrap.indent(text, "  "))
    more(len(rows), limit)


def more(count: int, limit: int | None) -> None:
    if limit is not None and count > limit:
        click.echo(f"  and {count - limit:,} more: raise --limit, or use --format csv")


def citations(rows: Sequence[Row], limit: int) -> None:
    """The papers, then those known by a DOI alone, then the models."""
    if rows:
        heading("Citations")
    papers = [row for row in rows if row["reference"] and not row.get("model")]
    for row in papers[:limit]:
        text, doi = row["reference"], row["doi"]
        paragraph(f"{text} doi:{doi}" if doi and doi not in text.lower() else text, "  - ")
    more(len(papers), limit)
    if bare := [row["doi"] for row in rows if not row["reference"]]:
        paragraph(f"By DOI: {', '.join(bare[: _DOIS_PER_LINE * limit])}", "  - ")
        more(len(bare), _DOIS_PER_LINE * limit)
    for row in rows:
        if row.get("model"):
            paragraph(f"The model {row['model']}: {row['reference']}", "  - ")


def remarks(texts: Sequence[str]) -> None:
    for text in texts:
        click.echo()
        paragraph(text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def label(row: Row) -> str:
    """The row's property in words, with its solute."""
    solute = f" of {row['solute']}" if row.get("solute") else ""
    return ANY_PROPERTY[row["property"]].label + solute


def unit(row: Row) -> str | None:
    customary = ANY_PROPERTY[row["property"]].customary_unit
    return None if customary == "1" else customary


def customary(column: str) -> Callable[[Row], float | None]:
    """A cell: this column in the customary unit of the row's property."""

    def cell(row: Row) -> float | None:
        value = row[column]
        return None if value is None else value * ANY_PROPERTY[row["property"]].customary_factor

    return cell


def rounded(column: str) -> Callable[[Row], float | None]:
    """As `customary`, with no more digits than the row's interval bears out."""

    def cell(row: Row) -> float | None:
        value, decimals = customary(column)(row), _decimals(row)
        if value is None or not math.isfinite(value):
            return value
        return float(f"{value:.4g}") if decimals is None else round(value, decimals)

    return cell


def interval(row: Row) -> str | None:
    decimals, ends = _decimals(row), [rounded(end)(row) for end in ("lower", "upper")]
    if decimals is None:
        return None
    style = f".{max(decimals, 0)}f" if -6 < decimals < 7 else ".3g"
    return " to ".join(format(end, style) for end in ends)


def _decimals(row: Row) -> int | None:
    """Enough to give two digits of the nearer end's distance from the middle, or from zero."""
    low, high = (customary(end)(row) if end in row else None for end in ("lower", "upper"))
    if low is None or high is None or not 0 < high - low < math.inf:
        return None
    size = min((high - low) / 2, low) if low > 0 else (high - low) / 2
    return 1 - math.floor(math.log10(size))


def span(low: str, high: str, digits: int = 5) -> Callable[[Row], str | None]:
    def cell(row: Row) -> str | None:
        if row[low] is None:
            return None
        return " to ".join(dict.fromkeys(f"{row[end]:.{digits}g}" for end in (low, high)))

    return cell


def percent(column: str) -> Callable[[Row], float | None]:
    """A cell: a percentage to two decimals, or three digits if it is large."""

    def cell(row: Row) -> float | None:
        value = row[column]
        return None if value is None else float(f"{round(value, 2) + 0.0:.3g}")

    return cell


def paper(row: Row) -> str | None:
    return short_citation(row["reference"]) if row["reference"] else row.get("doi")
