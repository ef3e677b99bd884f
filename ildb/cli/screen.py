"""`ildb screen`."""

import math
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ildb.analysis.screen.question import RANKINGS, TASK_NAMES, Question
from ildb.cli.options import format_option, home_option, plot_option, states
from ildb.cli.output import print_frame, say
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import workers

if TYPE_CHECKING:
    import pandas as pd

    from ildb.analysis.screen.quantities import Quantity
    from ildb.analysis.screen.screening import Screening

_WIDEST_NAME = 32
_EXPLANATIONS = {
    "certain": "certain: the whole of each interval meets its limit.",
    "pareto": "pareto: no other liquid is better on every goal.",
}


@click.command()
@click.option("--task", type=click.Choice(TASK_NAMES), help="Start from this ready screen.")
@click.option("--separate", metavar="A/B", help="For a task that takes A out of B: the two.")
@click.option("--where", multiple=True, metavar="LIMIT", help="A limit that a liquid must meet.")
@click.option("--maximize", multiple=True, metavar="QUANTITY", help="Rank the highest first.")
@click.option("--minimize", multiple=True, metavar="QUANTITY", help="Rank the lowest first.")
@click.option("--show", multiple=True, metavar="QUANTITY", help="Show this too.")
@click.option("--only", multiple=True, metavar="TRAIT", help="Only salts with this trait.")
@click.option("--without", multiple=True, metavar="TRAIT", help="No salts with this trait.")
@click.option(
    "-T",
    "--temperature",
    "temperatures",
    multiple=True,
    metavar="K",
    help="For quantities with no @T of their own.  [default: 298.15, or the task's]",
)
@click.option(
    "--rank",
    type=click.Choice(RANKINGS),
    default=RANKINGS[0],
    show_default=True,
    help="By the worse end of each interval, or by the value.",
)
@click.option("--combinations", is_flag=True, help="Include unmeasured pairs of known ions.")
@click.option("--evaluated-only", is_flag=True, help="Let no estimate meet a limit or set a rank.")
@click.option("--out-of-domain", is_flag=True, help="Let values outside a model's domain count.")
@click.option("--any-salt", is_flag=True, help="Include drugs, dyes and the like.")
@click.option("--allow-solid", is_flag=True, help="Include what is solid at the coldest state.")
@click.option("--allow-unstable", is_flag=True, help="Include what does not last at the hottest.")
@click.option(
    "--top",
    type=click.IntRange(min=0),
    default=15,
    show_default=True,
    help="How many liquids to list; 0 for all.",
)
@plot_option("the trade-off of the first two quantities")
@format_option
@home_option
def command(
    home: Home,
    temperatures: tuple[str, ...],
    top: int,
    plot: Path | None,
    output_format: str,
    **asked: Any,
) -> None:
    """Select and rank liquids by several properties.

    It considers plausible ionic liquids that are liquid and stable at the states asked about.
    Options may be repeated. Several goals rank by their product.

    A QUANTITY is a property, or one of molar_mass, charge, specific_heat_capacity,
    volumetric_heat_capacity, prandtl, mouromtseff, selectivity(A/B), capacity(B),
    capacity_per_mass(B), capacity_per_volume(B), gas_uptake(A), gas_selectivity(A/B),
    working_capacity(A) and relative_volatility(A/B at 40 wt%). Its state is optional:
    viscosity@313, density@40C,20MPa. A mixture is written viscosity(water=2 wt%).

    A TRAIT is protic, aprotic, halogen, metal, an element, an ion, a family such as imidazolium or
    a liability such as hydrolysis, or several joined by "or".

    \b
    Examples:
      ildb screen --task extraction --without halogen --plot trade-off.png
      ildb screen --where "melting_point < 273 K" --where "viscosity@313 < 50 mPa s" \\
          --maximize volumetric_heat_capacity@373
    """
    workers.tune_libraries()
    from ildb.analysis.screen.screening import screen

    found = screen(home, Question(temperature_k=_one_temperature(temperatures), **asked))
    say("\n".join(found.steps))
    rows = found.rows.head(top) if top else found.rows
    if output_format != "table":
        print_frame(rows, output_format)
    elif not found.why_empty:
        _print(found, rows, cautious=asked["rank"] == "cautious")
    if found.why_empty:
        say(found.why_empty)
        return
    if found.yardstick:
        say(f"Yardstick: {_yardstick(found, with_values=output_format != 'table')}.")
        say(found.caveat or "")
    if plot:
        from ildb.analysis.screen.trade_off_plot import write_trade_off_plot

        write_trade_off_plot(found, plot, top)
        say(f"Wrote {plot}")


def _one_temperature(texts: tuple[str, ...]) -> float | None:
    kelvin = states(texts, "K")
    if len(kelvin) > 1:
        raise InputError("a screen has one -T; give other states with @, as in viscosity@353")
    return kelvin[0] if kelvin else None


def _print(found: "Screening", rows: "pd.DataFrame", *, cautious: bool) -> None:
    import pandas as pd

    cells = {_header(item): _cells(rows, item) for item in found.quantities}
    flags = rows.filter(items=["certain", "pareto", "absorption", "liabilities", "note"])
    names = [textwrap.fill(name, _WIDEST_NAME) for name in rows["liquid"]]
    table = (
        rows[["rank"]].assign(liquid=names, **cells).join(flags.dropna(axis="columns", how="all"))
    )
    if found.yardstick:
        values = {_header(item): float(found.yardstick[item.label]) for item in found.quantities}
        known = {name: f"{value:.4g}" for name, value in values.items() if math.isfinite(value)}
        last = pd.DataFrame([{"liquid": f"{found.yardstick['liquid']} (yardstick)", **known}])
        table = pd.concat([table.astype(object), last])
    say("")
    print_frame(table, "table")
    say("\nIntervals are 95 %. Evaluated is from measurements; estimated is from a model.")
    if cautious and found.goals:
        say("The rank is by the worse end of each interval; --rank value goes by the values.")
    for name in flags.filter(items=list(_EXPLANATIONS)):
        say(_EXPLANATIONS[name])


def _yardstick(found: "Screening", *, with_values: bool) -> str:
    values: dict[str, Any] = found.yardstick or {}
    known = [item.label for item in found.quantities if math.isfinite(values[item.label])]
    listed = "".join(f", {label} {values[label]:.4g}" for label in known) * with_values
    return f"{values['liquid']}{listed}, from {values['source']}"


def _header(quantity: "Quantity") -> str:
    what, at, state = quantity.label.partition("@")
    unit = "" if quantity.recipe.unit == "1" else quantity.recipe.unit
    return f"{what}\n{' '.join(filter(None, [unit, at + state]))}"


def _cells(rows: "pd.DataFrame", quantity: "Quantity") -> list[str]:
    columns = (rows[quantity.label + end] for end in ("", "_lower", "_upper", "_kind"))
    return [
        "no value"
        if math.isnan(value)
        else f"{value:.4g} {kind}".removesuffix(" exact")
        if lower == upper
        else f"{value:.4g} {kind}\n"
        + ("no interval" if math.isnan(lower) else f"  {lower:.4g} to {upper:.4g}")
        for value, lower, upper, kind in zip(*columns, strict=True)
    ]
