"""`ildb verify`."""

import click

from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_rows
from ildb.errors import IldbError
from ildb.home.folder import Home
from ildb.home.verify import Verdict, verify


@click.command()
@format_option
@home_option
def command(home: Home, output_format: str) -> None:
    """Check a home against its checksums, and repair what can be.

    It reads the database, every kept release and every source's stored copy. It exits 1 if
    anything stays damaged.
    """
    if not (home.releases.exists() or home.database.exists()):
        raise IldbError(f"{home.root} has no releases; build one with `ildb refresh`")
    verdicts = verify(home)
    print_rows(Verdict._fields, verdicts, output_format)
    if damaged := [verdict.item for verdict in verdicts if verdict.state == "damaged"]:
        raise IldbError(f"could not repair {', '.join(damaged)}")
