"""`ildb predict`."""

import math
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ildb.cli import options
from ildb.cli.output import MOST_TABLE_ROWS, TOO_MANY_ROWS, print_frame, say
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import workers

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
@click.argument("property_name", metavar="[PROPERTY]", required=False)
@click.option("-T", "--temperature", type=float, metavar="K", help="In K.  [default: 298.15]")
@click.option("-P", "--pressure", type=float, metavar="MPA", help="In MPa.  [default: 0.101325]")
@click.option("--solute", help="The gas or solvent, for a solubility, Henry constant or the like.")
@click.option(
    "--with",
    "portions",
    multiple=True,
    metavar="NAME=AMOUNT",
    help="What the liquid is mixed with, as in 'water=2 wt%'; twice for a ternary. A bare number "
    "is a mole fraction.",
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
@options.descriptors_option
@options.dask_option
@options.format_option
@options.home_option
def command(
    home: Home,
    liquid: str | None,
    property_name: str | None,
    temperature: float | None,
    pressure: float | None,
    solute: str | None,
    portions: tuple[str, ...],
    table: Path | None,
    model: str | None,
    variant: str | None,
    best: bool,
    descriptors: Path | None,
    dask_address: str | None,
    output_format: str,
) -> None:
    """Give a property's value from each model that can, the best first.

    `kind` says whether a value is evaluated from measurements or estimated. Values are in SI, and
    intervals are 95 %. It works with no home, from what ships with ildb.
    """
    single = (liquid, property_name, temperature, pressure, solute, "; ".join(portions) or None)
    if table and any(item is not None for item in single):
        raise InputError(
            "with --input, the liquid, property, state and mixture come from the table"
        )
    if not table and not property_name:
        raise InputError("name a liquid and a property, or give --input FILE")
    if any(item is not None and math.isnan(item) for item in (temperature, pressure)):
        raise InputError("the temperature must be in K and the pressure in MPa, as numbers")
    workers.tune_libraries()
    import pandas as pd

    from ildb.analysis.predict import REQUEST_COLUMNS, STATES_PER_BATCH, predict

    requests = _read(table) if table else pd.DataFrame([single], columns=[*REQUEST_COLUMNS, "with"])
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
            best_only=best,
            strict=not table,
            parameters=_with_descriptors(home, descriptors, stack) if descriptors else None,
            executor=executor,
        )
    if table:
        is_cut = output_format == "table" and len(answers) > MOST_TABLE_ROWS
        print_frame(answers.head(MOST_TABLE_ROWS) if is_cut else answers, output_format)
        if is_cut:
            say(TOO_MANY_ROWS)
        if unanswered := answers["value"].isna().sum():
            say(f"{unanswered:,} of {len(requests):,} rows have no value; `note` says why.")
    elif output_format == "table":
        say(_heading(answers.iloc[0]))
        print_frame(answers[_SHOWN], output_format)
    else:
        print_frame(answers.drop(columns="row"), output_format)


def _heading(first: "pd.Series") -> str:
    known = first.dropna()
    solute = f" of {known['solute']} in" if "solute" in known else " of"
    mixed = f" with {known['with']}" if "with" in known else ""
    is_volatile = known["property"] in ("bubble_pressure", "bubble_temperature")
    parts = [f"{known['temperature_k']:g} K"] if "temperature_k" in known else []
    if bool(parts) != is_volatile:
        parts.append(f"{known['pressure_mpa']:g} MPa")
    state = f" at {' and '.join(parts)}" if parts else ""
    return f"{known['property']}{solute} {known['liquid']}{mixed}{state}"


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
