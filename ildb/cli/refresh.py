"""`ildb refresh`."""

from pathlib import Path
from typing import Any

import click

from ildb.cli import options
from ildb.cli.options import expanded
from ildb.cli.output import format_table, say
from ildb.cli.progress import terminal_reporter
from ildb.cli.table_options import table_options
from ildb.errors import InputError
from ildb.flows.launch import refresh_now
from ildb.flows.request import Request
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.pipeline.summary import SCORES


@click.command()
@click.argument("paths", nargs=-1, metavar="[PATH]...", type=click.Path(path_type=Path))
@options.fetch_option
@click.option("--force", is_flag=True, help="Publish even if nothing changed, or the gate objects.")
@options.keep_option
@options.report_option
@click.option("--data-docs", is_flag=True, help="Write Great Expectations' Data Docs afterwards.")
@click.option("--scores", is_flag=True, help="Print each model's score before the summary.")
@options.descriptors_option
@options.dask_option
@table_options
@options.home_option
def command(home: Home, data_docs: bool, scores: bool, **asked: Any) -> None:
    """Add sources, then build and publish the database.

    A PATH is a ThermoML, ILThermo, CSV, TSV or xlsx file, or a folder or archive of them. It stays
    a source in later refreshes, with the table options that it was given.
    """
    asked["paths"] = tuple(expanded(asked["paths"]))
    request = Request(**asked)
    if request.table_options and not request.paths:
        raise InputError("table options apply to the paths named with them, and none was named")
    with terminal_reporter() as reporter:
        summary = refresh_now(home, request, reporter)
    if scores:
        with connect(home) as connection:
            rows = connection.execute(SCORES).fetchall()
            columns = [column[0] for column in connection.description]
        title = "Model scores (accepted, in-domain records; the table `model_scores` has all)"
        click.echo(f"{title}\n{format_table(columns, rows)}\n")
    click.echo("\n".join(summary))
    if request.report:
        from ildb.explorer import build_site

        say(f"Explorer site: {build_site(home)}")
    if data_docs:
        from ildb.pipeline.data_docs import build_data_docs

        say(f"Data Docs: {build_data_docs(home)}")
