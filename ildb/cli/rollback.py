"""`ildb rollback`."""

import click

from ildb.cli.options import home_option
from ildb.cli.output import warn
from ildb.errors import IldbError
from ildb.home.folder import Home
from ildb.home.releases import Releases


@click.command()
@home_option
def command(home: Home) -> None:
    """Go back one release.

    It holds until an input, the curation or ildb itself changes, or `ildb refresh --force`.
    """
    if not home.releases.exists():
        raise IldbError(f"{home.root} has no releases")
    with home.locked():
        releases = Releases(home)
        releases.clear_leftovers(warn)
        restored = releases.roll_back(warn)
    click.echo(f"Release {restored.release}, built {restored.created_utc} UTC, is current again.")
