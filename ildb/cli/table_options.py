"""The options that say what a spreadsheet leaves unsaid."""

import codecs
import functools
from collections.abc import Callable
from typing import Any

import click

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
    if not given:
        return None
    from ildb.sources.registry import table_property

    try:
        return table_property(given)
    except InputError as error:
        raise click.BadParameter(str(error)) from None


def _components(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[str]:
    for text in given:
        from ildb.sources.registry import check_component

        try:
            check_component(text)
        except InputError as error:
            raise click.BadParameter(str(error)) from None
    return list(given)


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
    "amount": {
        "metavar": "COLUMN=COMPOUND",
        "multiple": True,
        "callback": _pairs,
        "help": "Whose amount in a mixture a column such as x1 is: `liquid`, or a compound's name.",
    },
    "component": {
        "metavar": "NAME[=AMOUNT]",
        "multiple": True,
        "callback": _components,
        "help": "A component of a mixture that the table does not name, as in 'water=2 wt%'.",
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
