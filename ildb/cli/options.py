"""Options that commands share."""

import glob
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from ildb.cli.output import warn
from ildb.errors import InputError
from ildb.home.folder import Home

_NEED_NO_DATABASE = ("predict", "screen", "show", "check", "simulator")
_COLDEST_MEANT_K = 150


def _locate(context: click.Context, _: click.Parameter, given: str | None) -> Home:
    command = context.info_name
    while given is None and context.parent:
        context = context.parent
        outer = context.params.get("home")
        if context.get_parameter_source("home") is not click.core.ParameterSource.DEFAULT:
            given = str(outer.root) if isinstance(outer, Home) else outer
    home = Home.locate(given)
    if home.current_database != home.database:
        from ildb.home.releases import finish_publishing

        finish_publishing(home, warn)
    if command in _NEED_NO_DATABASE and (remark := home.why_no_data(was_named=bool(given))):
        warn(remark)
    return home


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

fetch_option = click.option(
    "--fetch",
    multiple=True,
    type=click.Choice(["thermoml", "ilthermo"]),
    help="Download this source from NIST first. May be repeated.",
)

keep_option = click.option(
    "--keep",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many releases the home keeps, from now on.  [default: 5]",
)


def plot_option(what: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def checked(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
        if path:
            from ildb.analysis.figures import require_plot_path

            require_plot_path(path)
        return path

    return click.option(
        "--plot",
        type=click.Path(path_type=Path, dir_okay=False),
        metavar="FILE",
        callback=checked,
        help=f"Write {what}: .png, .svg or .pdf.",
    )


crossref_option = click.option(
    "--crossref",
    is_flag=True,
    help="Ask Crossref, over the network, for the DOIs that the citations lack.",
)

report_option = click.option("--report", is_flag=True, help="Build the explorer site afterwards.")

dask_option = click.option(
    "--dask",
    "dask_address",
    metavar="ADDRESS",
    help="Use the Dask cluster whose scheduler is at this address.",
)

descriptors_option = click.option(
    "--descriptors",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A table of solutes' Abraham descriptors, to use in place of estimates.",
)


def states(texts: Iterable[str], unit: str) -> list[float]:
    """Every temperature in K, or pressure in MPa, that -T or -P was given."""
    from ildb.chemistry.states import parse_grid

    try:
        grids = {text: parse_grid(text, unit) for text in texts}
    except InputError as error:
        what = "temperature" if unit == "K" else "pressure"
        raise InputError(f"the {what} must be in {unit}, or have a unit: {error}") from None
    for text, numbers in grids.items():
        if unit == "K" and 0 < min(numbers) < _COLDEST_MEANT_K and text[-1].isdigit():
            warn(f"-T {text} is in K; for Celsius, write {text}C")
    return [number for numbers in grids.values() for number in numbers]


def expanded(paths: Iterable[Path]) -> Iterator[Path]:
    """Windows' shells leave `*.csv` as it is. A path that exists is never a pattern."""
    for path in paths:
        # Brackets are part of liquids' names.
        pattern = str(path.expanduser()).replace("[", "[[]")
        matches = [] if path.exists() else sorted(glob.glob(pattern))  # noqa: PTH207
        yield from map(Path, matches) if matches else [path]
