"""ildb calorimetry."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_frame, say
from ildb.cli.table_options import table_options
from ildb.errors import IldbError, InputError
from ildb.home.folder import Home

if TYPE_CHECKING:
    import pandas as pd

_TABLES = {
    "polynomials": "heat_capacity_polynomials",
    "transitions": "thermal_transitions",
    "functions": "thermodynamic_functions",
}
_OF_CURVE = ["liquid", "reference", "doi", "status", "curve_id", "paper_id", "liquid_id"]
_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls")


class _Positive(click.FloatRange):
    def __init__(self) -> None:
        super().__init__(0, min_open=True)

    def convert(self, value: Any, param: Any, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return number if math.isfinite(number) else self.fail(f"{value} is not finite", param, ctx)


@click.command()
@click.argument("subject", metavar="FILE_OR_LIQUID")
@click.option(
    "--table",
    "shown",
    type=click.Choice(list(_TABLES)),
    help="Print only this one.  [default: all three; functions as CSV or JSON]",
)
@click.option(
    "--degree", type=click.IntRange(1, 6), help="Of the polynomials.  [default: chosen by fit]"
)
@click.option(
    "--range",
    "ranges",
    type=(_Positive(), _Positive()),
    multiple=True,
    metavar="LOW_K HIGH_K",
    help="The limits of one polynomial; repeat for each phase.  [default: between transitions]",
)
@click.option(
    "--fusion",
    type=(_Positive(), _Positive()),
    metavar="K KJ_MOL",
    help="Melting point and enthalpy, for a series with no points on the peak.",
)
@click.option(
    "--step",
    type=click.FloatRange(0.1, 100),
    default=5.0,
    show_default=True,
    metavar="K",
    help="Between rows of the functions.",
)
@click.option(
    "--zero",
    type=_Positive(),
    default=STANDARD_TEMPERATURE_K,
    show_default=True,
    metavar="K",
    help="The temperature at which H and S are zero.",
)
@click.option(
    "--molar-mass",
    type=_Positive(),
    metavar="G_MOL",
    help="For values per mass of a compound that ildb does not know.",
)
@table_options
@home_option
@format_option
def command(
    subject: str,
    shown: str | None,
    degree: int | None,
    ranges: tuple[tuple[float, float], ...],
    fusion: tuple[float, float] | None,
    step: float,
    zero: float,
    molar_mass: float | None,
    table_options: dict[str, Any],
    home: Home,
    output_format: str,
) -> None:
    """Reduce heat capacities to polynomials, transitions, H(T) - H(298.15) and S(T) - S(298.15).

    Give a table of temperatures and heat capacities, or a liquid for the series in the database.
    Values are in K, J/mol and J/(mol K).

    \b
      ildb calorimetry run7.csv
      ildb calorimetry '[C2py]Br' --table transitions --format csv
    """
    from ildb.models.transitions import Fusion
    from ildb.prediction.thermal import Settings, calorimetry_tables

    rows = _measurements(subject, home, table_options, molar_mass)
    if fusion and rows["liquid_id"].nunique() > 1:
        raise InputError(f"{subject}: --fusion is for one compound; give each its own file")
    given = Fusion(fusion[0], 1e3 * fusion[1]) if fusion else None
    tables, refusals = calorimetry_tables(rows, Settings(degree, ranges, given, step, zero))
    curves = tables[_TABLES["polynomials"]].drop_duplicates("curve_id")
    if curves.empty:
        raise InputError("; ".join(refusals[:3]) or f"{subject}: no series at ambient pressure")
    for refusal in refusals:
        say(f"Left out {refusal}")
    if given and not (tables[_TABLES["transitions"]]["kind"] == "fusion").any():
        say("--fusion was not used: no curve lacks just a melting at that temperature")
    if output_format != "table":
        print_frame(tables[_TABLES[shown or "functions"]], output_format)
        return
    for curve in curves.itertuples():
        doubt = "; suspect" * (curve.status == "suspect")
        heading = f"{curve.liquid}: {curve.reference} ({curve.curve_id}{doubt})"
        click.echo("\n== " + "".join(filter(str.isprintable, heading)))
        for title in [shown] if shown else _TABLES:
            table = tables[_TABLES[title]]
            own = table[table["curve_id"] == curve.curve_id].drop(columns=_OF_CURVE)
            click.echo(f"\n{title.capitalize()}{': none' * own.empty}")
            if len(own):
                print_frame(own, output_format)


def _measurements(
    subject: str, home: Home, options: dict[str, Any], molar_mass: float | None
) -> "pd.DataFrame":
    from ildb.home.database import connect
    from ildb.home.lookup import find_liquid, resolver_for
    from ildb.sources.lab.heat_capacities import read_heat_capacities

    if _is_file(subject):
        rows, notes = read_heat_capacities(Path(subject), resolver_for(home), options, molar_mass)
        for note in notes:
            say(note)
        return rows
    if options or molar_mass:
        raise InputError(f"{subject} is not a file, and some of the options are for reading one")
    liquid = find_liquid(home, subject)
    with connect(home) as database:
        query = "SELECT * FROM measurements WHERE liquid_id = ?"
        rows = database.execute(query, [liquid.liquid_id]).df()
    if not (rows["property"] == "heat_capacity").any():
        raise IldbError(f"the database has no heat capacities of {subject}")
    return rows.astype({"method": "str", "reported_phase": "str"})


def _is_file(subject: str) -> bool:
    try:
        return subject.lower().endswith(_FILE_SUFFIXES) or Path(subject).exists()
    except (OSError, ValueError):
        return False
