"""The `ildb` command. Each subcommand's module is imported only when it is used."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import cast

import click

from ildb.errors import IldbError
from ildb.garbage import collect_garbage_rarely
from ildb.text import without_controls
from ildb.version import __version__

# Each is a module of ildb.cli with a `command`.
COMMANDS = {
    "refresh": "Add sources, then build and publish the database.",
    "sources": "List or retire sources.",
    "sql": "Run read-only SQL on the current release.",
    "show": "Show everything known of a liquid.",
    "predict": "Give evaluated and estimated values of a property.",
    "screen": "Select and rank liquids by several properties.",
    "check": "Compare your measurements with the literature.",
    "score": "Score your predictions beside the built-in models.",
    "resolve": "Turn names and abbreviations into structures.",
    "report": "Build and open the explorer site.",
    "export": "Write tables, training sets, citations, ThermoML or a simulator's files.",
    "audit": "Summarise data quality, worst first.",
    "trace": "Follow a number back to its source.",
    "curate": "Accept, reject, correct or re-identify measurements.",
    "diff": "Show what changed between two releases.",
    "rollback": "Go back one release.",
    "verify": "Check a home against its checksums, and repair what can be.",
    "schedule": "Run refreshes on a timetable.",
    "fit": "Refit the models on this home's data.",
    "chromatography": "Reduce gas-chromatography runs to activity coefficients.",
    "calorimetry": "Reduce a heat-capacity series to fits, transitions, H and S.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return cast(click.Command, import_module(f"ildb.cli.{cmd_name}").command)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("ILDB_DEBUG"):
                raise
            click.echo(without_controls(f"Error: {_message(error)}"), err=True)
            ctx.exit(error.exit_code if isinstance(error, IldbError) else 1)


def _message(error: Exception) -> str:
    if isinstance(error, IldbError | OSError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error} (set ILDB_DEBUG=1 to see where)"


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ildb")
@click.option("--home", metavar="DIR", help="The home folder; every command takes this too.")
def cli(home: str | None) -> None:
    """A checked, traceable property database for ionic liquids."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A file or pipe would get Windows' legacy encoding, which lacks most of Greek.
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    collect_garbage_rarely()
    atexit.register(gc.freeze)
    # On Windows, click would take an abbreviation such as [bmim][Tf2N] for a pattern of files.
    cli(prog_name="ildb", windows_expand_args=False)
