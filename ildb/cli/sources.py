"""`ildb sources`."""

import click

from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_rows, say
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.home.sources import SourceList
from ildb.sources.records import BUNDLED

_GONE = {True: "gone; the stored copy is used", False: "gone, and so is the stored copy"}


@click.group(invoke_without_command=True)
@format_option
@home_option
@click.pass_context
def command(context: click.Context, home: Home, output_format: str) -> None:
    """List the sources that every refresh reads."""
    if context.invoked_subcommand:
        return
    current = Releases(home).current()
    rows = []
    for name, source in sorted(SourceList.load(home).sources.items()):
        counts = current.sources.get(name, {}) if current else {}
        path = source.path(home)
        rows.append(
            (
                name,
                *(counts.get(key) for key in ("n_files", "n_values", "n_loaded")),
                "present" if path.exists() else _GONE[source.is_stored(home)],
                "(part of ildb)" if name == BUNDLED else str(path),
                counts.get("n_loaded_mixture"),
            )
        )
    columns = ["name", "n_files", "n_values", "n_loaded", "state", "path", "n_loaded_mixture"]
    print_rows(columns, rows, output_format)


@command.command()
@click.argument("name")
@home_option
def remove(home: Home, name: str) -> None:
    """Retire a source. The next refresh leaves it out; its own files are not touched."""
    # A name that is wrong must not create a home.
    SourceList.load(home).retire(name)
    with home.locked():
        sources = SourceList.load(home)
        sources.retire(name)
        sources.save(home)
    say(f"Retired {name}. Run `ildb refresh` to publish a release without it.")
