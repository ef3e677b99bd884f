"""The options that say what a spreadsheet leaves unsaid."""

import codecs
import functools
from collections.abc import Callable
from typing import Any

import click

from ildb.chemistry.properties import find_property
from ildb.errors import InputError

_PREFIX = "table_"


def _pairs(_: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = {}
    for item in given:
        column, equals, meaning = (part.strip() for part in item.rpartition("="))
        if not equals and option.name == f"{_PREFIX}unit":
            column = "value"
        if not column or not meaning:
            raise click.BadParameter(f"{item!r} is not of the form {option.metavar}")
        pairs[column] = meaning
    return pairs


def _property(_: click.Context, __: click.Parameter, given: str | None) -> str | None:
    try:
        return find_property(given).name if given else None
    except InputError as error:
        raise click.BadParameter(str(error)) from None


def _encoding(_: click.Context, __: click.Parameter, given: str | None) -> str | None:
    try:
        "".encode(given or "ascii")
        return codecs.lookup(given).name if given else None
    except LookupError:
        raise click.BadParameter(f"unknown encoding {given!r}; try utf-8 or cp1252") from None


_OPTIONS: dict[str, dict[str, Any]] = {
    "liquid": {"metavar": "NAME", "help": "The liquid, for a table that names none."},
    "property": {
        "metavar": "NAME",
        "callback": _property,
        "help": "The property, for a table whose headers do not tell it.",
    },
    "solute": {"metavar": "NAME", "help": "The solute, for a table that names none."},
    "temperature": {
        "metavar": "QUANTITY",
        "help": "The temperature, such as '25 °C', for a table that states none.",
    },
    "pressure": {
        "metavar": "QUANTITY",
        "help": "The pressure, such as '10 MPa', for a table that states none.",
    },
    "reference": {"metavar": "TEXT", "help": "A citation or DOI for rows that have none."},
    "unit": {
        "metavar": "COLUMN=UNIT",
        "multiple": True,
        "callback": _pairs,
        "help": "A column's unit, in place of its header's. UNIT alone serves values with none.",
    },
    "column": {
        "metavar": "COLUMN=MEANING",
        "multiple": True,
        "callback": _pairs,
        "help": "What a column holds: a property, liquid, temperature, pressure, ignore...",
    },
    "decimal": {
        "type": click.Choice(["point", "comma"]),
        "help": "The decimal mark, for numbers such as 1,234.",
    },
    "sheet": {"metavar": "NAME", "multiple": True, "help": "Read only this sheet of a workbook."},
    "encoding": {
        "metavar": "NAME",
        "callback": _encoding,
        "help": "The encoding of a text file.  [default: detected]",
    },
}


def table_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options, and pass those that were set as one dict of JSON values, `table_options`."""

    @functools.wraps(command)
    def gathered(*arguments: Any, **keywords: Any) -> Any:
        given = {name: keywords.pop(_PREFIX + name) for name in _OPTIONS}
        given["sheet"] = list(given["sheet"])
        chosen = {name: value for name, value in given.items() if value}
        return command(*arguments, table_options=chosen, **keywords)

    decorated: Callable[..., Any] = gathered
    for name, settings in reversed(_OPTIONS.items()):
        decorated = click.option(f"--{name}", _PREFIX + name, **settings)(decorated)
    return decorated
