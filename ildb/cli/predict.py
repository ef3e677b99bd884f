"""`ildb predict`."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ildb.cli import options
from ildb.cli.output import MOST_TABLE_ROWS, TOO_MANY_ROWS, print_frame, say
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import workers
from ildb.text import without_controls

if TYPE_CHECKING:
    import pandas as pd

    from ildb.parameters import Parameters

_SHOWN = [
    "model",
    "variant",
    "kind",
    "basis",
    "value",
    "unit",
    "lower",
    "upper",
    "in_domain",
    "note",
]


@click.command()
@click.argument("liquid", required=False)
@click.argument("property_name", metavar="[PROPERTY]...", nargs=-1)
@click.option(
    "-T",
    "--temperature",
    "temperatures",
    multiple=True,
    metavar="K",
    help="In K, or as 40C; or a grid, as 250:450:25. May be repeated.  [default: 298.15]",
)
@click.option(
    "-P",
    "--pressure",
    "pressures",
    multiple=True,
    metavar="MPA",
    help="In MPa, or as 5bar; or a grid. May be repeated.  [default: 0.101325]",
)
@click.option("--solute", help="The gas or solvent, for a solubility, Henry constant or the like.")
@click.option(
    "--with",
    "portions",
    multiple=True,
    metavar="NAME=AMOUNT",
    help="What the liquid is mixed with, as in 'water=2 wt%'; twice for a ternary. A bare number "
    "is a mole fraction, and 'water=0:10:2 wt%' is a grid.",
)
@click.option(
    "--input",
    "table",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A table of liquid, property, temperature_k, pressure_mpa, solute and with.",
)
@click.option("--model", help="Only this model.")
@click.option("--variant", help="This variant of the model, or `all`.  [default: its best]")
@click.option("--best", is_flag=True, help="Only the best answer to each request.")
@click.option(
    "--units",
    type=click.Choice(["si", "field"]),
    default="si",
    show_default=True,
    help="Of the values. The field's are mPa s, mN/m, mS/cm, kJ/mol and so on.",
)
@options.descriptors_option
@options.dask_option
@options.format_option
@options.home_option
def command(
    home: Home,
    liquid: str | None,
    property_name: tuple[str, ...],
    temperatures: tuple[str, ...],
    pressures: tuple[str, ...],
    solute: str | None,
    portions: tuple[str, ...],
    table: Path | None,
    model: str | None,
    variant: str | None,
    best: bool,
    units: str,
    descriptors: Path | None,
    dask_address: str | None,
    output_format: str,
) -> None:
    """Give a property's value from each model that can, the best first.

    `kind` says whether a value is evaluated from measurements or estimated, and intervals are 95 %.
    Several properties or states make a table of every combination, with the best answer for each.
    It works with no home, from what ships with ildb.
    """
    if table and (liquid or property_name or temperatures or pressures or solute or portions):
        raise InputError(
            "with --input, the liquid, property, state and mixture come from the table"
        )
    if not table and not property_name:
        raise InputError("name a liquid and a property, or give --input FILE")
    workers.tune_libraries()
    from ildb.analysis import grids
    from ildb.analysis.predict import STATES_PER_BATCH, predict

    choices: dict[str, Sequence[object]] = {
        "liquid": [liquid],
        "property": property_name,
        "solute": [solute],
        "with": grids.compositions(portions),
        "pressure_mpa": options.states(pressures, "MPa") if pressures else [None],
        "temperature_k": options.states(temperatures, "K") if temperatures else [None],
    }
    requests = _read(table) if table else grids.every_combination(choices)
    is_grid = not table and len(requests) > 1
    with ExitStack() as stack:
        executor = None
        if dask_address:
            executor = stack.enter_context(workers.dask_pool(dask_address))
        elif len(requests) > STATES_PER_BATCH:
            executor = workers.local_pool()
            stack.callback(executor.shutdown, cancel_futures=True)
        answers = predict(
            home,
            requests,
            model=model,
            variant=variant,
            best_only=best or (is_grid and variant != "all"),
            strict=not table,
            parameters=_with_descriptors(home, descriptors, stack) if descriptors else None,
            executor=executor,
        )
    if units == "field":
        answers = grids.in_customary_units(answers)
    if table:
        _print(answers, output_format)
        if unanswered := answers["value"].isna().sum():
            say(f"{unanswered:,} of {len(requests):,} rows have no value; `note` says why.")
    elif output_format != "table":
        print_frame(answers.drop(columns="row"), output_format)
    elif is_grid:
        _print_grid(answers)
    else:
        say(_heading(answers.iloc[0]))
        print_frame(answers[_SHOWN], output_format)


def _print(answers: "pd.DataFrame", output_format: str) -> None:
    is_cut = output_format == "table" and len(answers) > MOST_TABLE_ROWS
    print_frame(answers.head(MOST_TABLE_ROWS) if is_cut else answers, output_format)
    if is_cut:
        say(TOO_MANY_ROWS)


def _print_grid(answers: "pd.DataFrame") -> None:
    """Only what varies is a column. Notes repeat, so they stand below, by number."""
    axes = ["property", "with", "pressure_mpa", "temperature_k", "model", "variant"]
    varying = [name for name in axes if answers[name].nunique() > 1]
    say(_heading(answers.iloc[0].drop(varying)))
    codes, notes = answers["note"].factorize()
    shown = answers[[*varying, "value", "unit", "lower", "upper", "kind", "in_domain"]]
    _print(shown.assign(note=[f"({code + 1})" * (code >= 0) for code in codes.tolist()]), "table")
    for code, note in enumerate(notes[: codes[:MOST_TABLE_ROWS].max() + 1], start=1):
        click.echo(without_controls(f"({code}) {note}"))


def _heading(first: "pd.Series") -> str:
    known = first.dropna()
    solute = f" of {known['solute']} in" if "solute" in known else " of"
    mixed = f" with {known['with']}" if "with" in known else ""
    name = known.get("property", "properties")
    parts = [f"{known['temperature_k']:g} K"] if "temperature_k" in known else []
    # A transition has no state, and a bubble pressure is not at one that was given.
    is_transition = "temperature_k" in first and not parts and name != "bubble_temperature"
    if "pressure_mpa" in known and name != "bubble_pressure" and not is_transition:
        parts.append(f"{known['pressure_mpa']:g} MPa")
    state = f" at {' and '.join(parts)}" if parts else ""
    return f"{name}{solute} {known['liquid']}{mixed}{state}"


def _read(path: Path) -> "pd.DataFrame":
    import pandas as pd

    from ildb.sources.table.requests import read_requests

    found = read_requests(path)
    if found.ignored:
        say(f"{path}: ignored the columns {', '.join(found.ignored)}")
    states = ("temperature_k", "pressure_mpa")
    return pd.DataFrame(
        {
            name: pd.Series(cells, dtype=float if name in states else "str")
            for name, cells in found.columns.items()
        }
    )


def _with_descriptors(home: Home, descriptors: Path, stack: ExitStack) -> "Parameters":
    """The home's parameters with these descriptors, for this command alone."""
    from ildb.parameters import Parameters
    from ildb.sources.lab.descriptors import install_descriptors

    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    if home.parameters.exists():
        shutil.copytree(home.parameters, folder, dirs_exist_ok=True)
    say(install_descriptors(descriptors, folder))
    return Parameters(folder)
