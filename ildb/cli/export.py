"""`ildb export`."""

import dataclasses
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ildb.cli.options import crossref_option, home_option
from ildb.cli.output import print_frame, say
from ildb.home.folder import Home

_folder = click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
_file_format = click.option(
    "--format",
    "file_format",
    type=click.Choice(["parquet", "csv", "xlsx"]),
    default="parquet",
    show_default=True,
    help="Type of the files.",
)


def _selection_options(function: Callable[..., None]) -> Callable[..., None]:
    @click.option("--liquid", "liquids", multiple=True, help="Only this liquid. May be repeated.")
    @click.option("--property", "properties", multiple=True, help="Only this property. Likewise.")
    @click.option("--source", "sources", multiple=True, help="Only this source. Likewise.")
    @click.option("--with", "others", multiple=True, help="Only mixtures with this. Likewise.")
    @click.option(
        "--only",
        type=click.Choice(["pure", "mixtures"]),
        help="Only one of the two.  [default: both; for xlsx, pure]",
    )
    @click.option("--where", metavar="SQL", help="Only measurements that meet this condition.")
    @home_option
    @functools.wraps(function)
    def with_selection(**given: Any) -> None:
        from ildb.exports.selection import Selection
        from ildb.exports.tables import for_a_workbook

        chosen = {item.name: given.pop(item.name) for item in dataclasses.fields(Selection)}
        selection = Selection(**chosen)
        if given.get("file_format") == "xlsx":
            selection = for_a_workbook(selection, given.get("names", ()), say)
        function(selection=selection, **given)

    return with_selection


@click.group()
@home_option
def command(home: Home) -> None:
    """Write tables, training sets, citations, ThermoML or a simulator's files, with their terms."""


@command.command()
@_folder
@click.option("--table", "names", multiple=True, help="A table or view.  [default: the main ones]")
@_file_format
@_selection_options
def tables(
    home: Home, folder: Path, selection: Any, names: tuple[str, ...], file_format: str
) -> None:
    """Tables, as a Frictionless data package."""
    from ildb.exports.tables import export_tables

    _tell(folder, export_tables(home, folder, selection, names, file_format))


@command.command()
@_folder
@_file_format
@_selection_options
def training(home: Home, folder: Path, selection: Any, file_format: str) -> None:
    """A training set with SMILES and fixed folds, and the reason for each exclusion."""
    from ildb.exports.training import export_training

    _tell(folder, export_training(home, folder, selection, file_format))


@command.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), required=False)
@crossref_option
@_selection_options
def bibtex(home: Home, file: Path | None, crossref: bool, selection: Any) -> None:
    """The papers behind a selection, to FILE or standard output."""
    from ildb.exports import bibtex

    text, count = bibtex.bibtex(home, selection, crossref, say)
    if file:
        file.write_text(text, encoding="utf-8")
        say(f"Wrote {count:,} entries to {file}")
    else:
        click.echo(text, nl=False)


@command.command()
@_folder
@_selection_options
def thermoml(home: Home, folder: Path, selection: Any) -> None:
    """Accepted first-hand values as ThermoML, a file per paper."""
    from ildb.exports.thermoml import export_thermoml

    n_files, n_values, left_out = export_thermoml(home, folder, selection)
    say(f"Wrote {n_values:,} values in {n_files:,} files to {folder}")
    for reason, count in left_out.most_common():
        say(f"Left out {count:,}: {reason}")


@command.command()
@_folder
@click.option("--liquid", required=True, metavar="NAME", help="The liquid.")
@click.option(
    "--to",
    "targets",
    multiple=True,
    type=click.Choice(["coolprop", "thermo", "idaes", "dwsim", "chemsep", "aspen"]),
    help="The simulator. May be repeated.  [default: all]",
)
@click.option(
    "--with",
    "others",
    multiple=True,
    metavar="NAME",
    help="A solvent or gas to give NRTL or Henry parameters for. May be repeated.",
)
@click.option(
    "-T",
    "--temperature",
    "span",
    metavar="FROM:TO",
    help="The range to fit, in K.  [default: 280:400, less where it is solid or unstable]",
)
@home_option
def simulator(
    home: Home,
    folder: Path,
    liquid: str,
    targets: tuple[str, ...],
    others: tuple[str, ...],
    span: str | None,
) -> None:
    """A liquid as a component for a process simulator, with a sheet of its sources."""
    from ildb.chemistry.states import parse_range
    from ildb.exports.simulators.export import export_simulator

    range_k = None if span is None else parse_range(span, "K")
    found = export_simulator(home, folder, liquid, targets, others, range_k)
    print_frame(found.drop(columns="target"), "table")
    say(f"Wrote {folder}. README.md there says how to load it, and what each curve rests on.")


def _tell(folder: Path, counts: dict[str, int]) -> None:
    listed = ", ".join(f"{name} ({count:,} rows)" for name, count in counts.items())
    say(f"Wrote {listed} to {folder}. TERMS.md there has the sources' terms.")
