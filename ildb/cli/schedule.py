"""`ildb schedule`."""

import os
import re
from datetime import timedelta
from pathlib import Path

import click

from ildb.cli import options
from ildb.cli.output import say
from ildb.errors import InputError
from ildb.home.folder import Home

_SECONDS = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_SHORTEST_S = 10


def _duration(
    _context: click.Context, _option: click.Parameter, text: str | None
) -> timedelta | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?(s|min|m|h|d)", text.strip().lower())
    if not match or (seconds := float(match[1]) * _SECONDS[match[2]]) < _SHORTEST_S:
        raise click.BadParameter(f"give a time such as 30m, 6h or 1d, of at least {_SHORTEST_S}s")
    return timedelta(seconds=seconds)


@click.command()
@click.argument(
    "paths", nargs=-1, metavar="[PATH]...", type=click.Path(exists=True, path_type=Path)
)
@click.option("--cron", metavar="EXPR", help="When to refresh, such as '0 2 * * *'.")
@click.option("--every", metavar="TIME", callback=_duration, help="Or how often: 30m, 6h, 1d.")
@click.option("--timezone", metavar="ZONE", help="For --cron.  [default: this machine's]")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="Of Prefect's UI, on loopback.  [default: 4200, or any free one]",
)
@click.option(
    "--webhook",
    metavar="URL",
    envvar="ILDB_WEBHOOK_URL",
    show_envvar=True,
    help="Is sent a JSON message when a refresh fails.",
)
@options.fetch_option
@options.keep_option
@options.report_option
@options.dask_option
@options.home_option
def command(
    home: Home,
    paths: tuple[Path, ...],
    cron: str | None,
    every: timedelta | None,
    timezone: str | None,
    port: int | None,
    webhook: str | None,
    fetch: tuple[str, ...],
    **parameters: object,
) -> None:
    """Run refreshes on a timetable, until stopped.

    It starts a Prefect server on loopback, or uses the one at PREFECT_API_URL. Each run reads the
    home's sources, to which any PATH is added.
    """
    if (cron is None) == (every is None):
        raise InputError("give either --cron or --every")
    if webhook and not webhook.startswith(("http://", "https://")):
        raise InputError("the webhook must be an http or https address")
    if webhook:
        os.environ["ILDB_WEBHOOK_URL"] = webhook
    from ildb.flows.schedule import Timetable, serve

    parameters |= {"paths": [str(path.resolve()) for path in paths], "fetch": list(fetch)}
    serve(home, Timetable(cron, every, timezone), parameters, port, say)
