"""`ildb diff`."""

import click

from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_frame, say
from ildb.home.folder import Home


@click.command()
@click.argument("before", metavar="[A]", type=int, required=False)
@click.argument("after", metavar="[B]", type=int, required=False)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=10,
    show_default=True,
    help="Rows of each kind of change in a table; csv and json have all.",
)
@format_option
@home_option
def command(
    home: Home, before: int | None, after: int | None, limit: int, output_format: str
) -> None:
    """Show what changed from release A to release B, and why.

    By default B is the current release, and A the one that it replaced. `releases` lists them.
    """
    from ildb.home.changes import changes

    found = changes(home, before, after)
    differing = ", ".join(found.differing) or "nothing"
    say(f"From release {found.before} to {found.after}, these changed: {differing}")
    if output_format != "table":
        print_frame(found.rows, output_format)
    elif found.rows.empty:
        click.echo("No measurement or recommended value changed.")
    else:
        counts = found.rows.groupby(["change", "cause"], sort=False).size()
        print_frame(counts.reset_index(name="rows"), output_format)
        if limit:
            click.echo()
            shown = found.rows.groupby("change").head(limit).drop(columns="liquid_id")
            print_frame(shown.dropna(axis="columns", how="all"), output_format)
            for change, count in found.rows.groupby("change", sort=False).size().items():
                if count > limit:
                    click.echo(f"and {count - limit:,} more {change}: raise --limit, or use csv")
