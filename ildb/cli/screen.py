"""`ildb screen`."""

import math
from typing import TYPE_CHECKING, Any

import click

from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_frame, say
from ildb.home.folder import Home

if TYPE_CHECKING:
    import pandas as pd

    from ildb.analysis.screen.quantities import Quantity


@click.command()
@click.option("--where", multiple=True, metavar="LIMIT", help="A limit that a liquid must meet.")
@click.option("--maximize", multiple=True, metavar="QUANTITY", help="Rank the highest first.")
@click.option("--minimize", multiple=True, metavar="QUANTITY", help="Rank the lowest first.")
@click.option("--show", multiple=True, metavar="QUANTITY", help="Show this too.")
@click.option(
    "-T",
    "--temperature",
    "temperature_k",
    type=float,
    default=298.15,
    show_default=True,
    metavar="K",
    help="For quantities with no @T of their own.",
)
@click.option("--combinations", is_flag=True, help="Include unmeasured pairs of known ions.")
@click.option("--evaluated-only", is_flag=True, help="Let no estimate meet a limit or set a rank.")
@click.option("--out-of-domain", is_flag=True, help="Let values outside a model's domain count.")
@click.option(
    "--top",
    type=click.IntRange(min=0),
    default=15,
    show_default=True,
    help="How many liquids to list; 0 for all.",
)
@format_option
@home_option
def command(home: Home, top: int, output_format: str, **question: Any) -> None:
    """Select and rank liquids by several properties.

    A QUANTITY is a property, or volumetric_heat_capacity, specific_heat_capacity,
    selectivity(A/B) or capacity(B), with an optional state: viscosity@313, density@40C,20MPa.
    Options may be repeated. Several goals rank by their product.

    \b
    Examples:
      ildb screen --where "melting_point < 273 K" --where "viscosity@313 < 50 mPa s" \\
          --maximize volumetric_heat_capacity@373
      ildb screen -T 313 --maximize "selectivity(hexane/benzene)" \\
          --maximize "capacity(benzene)" --show viscosity --show melting_point
    """
    from ildb.analysis.screen.screening import screen

    found = screen(home, **question)
    say("\n".join(found.steps))
    rows = found.rows.head(top) if top else found.rows
    if output_format != "table":
        print_frame(rows, output_format)
        return
    cells = {_header(item): _cells(rows, item) for item in found.quantities}
    flags = rows.filter(items=["certain", "pareto", "note"]).dropna(axis="columns", how="all")
    say("")
    print_frame(rows[["rank", "liquid"]].assign(**cells).join(flags), output_format)
    say("\nIntervals are 95 %. Evaluated is from measurements; estimated is from a model.")
    if "certain" in flags:
        say("certain: the whole of each interval meets its limit.")
    if "pareto" in flags:
        say("pareto: no other liquid is better on every goal.")


def _header(quantity: "Quantity") -> str:
    what, at, state = quantity.label.partition("@")
    unit = "" if quantity.recipe.unit == "1" else quantity.recipe.unit
    return f"{what}\n{' '.join(filter(None, [unit, at + state]))}"


def _cells(rows: "pd.DataFrame", quantity: "Quantity") -> list[str]:
    columns = (rows[quantity.label + end] for end in ("", "_lower", "_upper", "_kind"))
    return [
        "no value"
        if math.isnan(value)
        else f"{value:.4g} {kind}\n"
        + ("no interval" if math.isnan(lower) else f"  {lower:.4g} to {upper:.4g}")
        for value, lower, upper, kind in zip(*columns, strict=True)
    ]
