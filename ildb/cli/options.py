"""Options that commands share."""

import click

from ildb.warehouse.home import Home


def _locate(context: click.Context, _: click.Parameter, given: str | None) -> Home:
    while given is None and context.parent:
        context = context.parent
        outer = context.params.get("home")
        given = str(outer.root) if isinstance(outer, Home) else outer
    return Home.locate(given)


home_option = click.option(
    "--home",
    metavar="DIR",
    callback=_locate,
    help="The home folder.  [default: $ILDB_HOME, else ./ildb-data]",
)

format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="How to print rows.",
)
