"""ildb chromatography."""

from pathlib import Path
from typing import Any

import click

from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_rows, say
from ildb.cli.table_options import table_options
from ildb.errors import InputError
from ildb.home.folder import Home

_MOST_WARNINGS = 10
_TABLE_OPTIONS = ("liquid", "solute", "decimal", "sheet", "encoding")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--carrier",
    type=click.Choice(["nitrogen", "helium", "hydrogen", "argon"], case_sensitive=False),
    default="nitrogen",
    show_default=True,
    help="The carrier gas, for rows that name none.",
)
@click.option(
    "--as-printed",
    is_flag=True,
    help="Use Tan et al.'s eq 1 as printed, with Po j for the mean pressure Po / j.",
)
@table_options
@home_option
@format_option
def command(
    file: Path,
    carrier: str,
    as_printed: bool,
    table_options: dict[str, Any],
    home: Home,
    output_format: str,
) -> None:
    """Reduce gas-chromatography runs to activity coefficients at infinite dilution.

    FILE has a row per injection. Pressures are absolute, and the uncertainty printed is at 95 %.

    \b
    Columns:   solute, temperature_k, retention_time_min, dead_time_min,
               flow_cm3_min, flowmeter_temperature_k, inlet_pressure_kpa,
               outlet_pressure_kpa, and liquid_mmol or else liquid_mass_g
               with liquid or liquid_molar_mass_g_mol
    Optional:  carrier, water_pressure_kpa (0 for a dry flowmeter),
               vapor_pressure_kpa, molar_volume_cm3_mol, b11_cm3_mol,
               b12_cm3_mol, critical_temperature_k, critical_volume_cm3_mol,
               ionization_energy_ev, carbon_atoms
    Standard uncertainties, with their defaults:
               u_time_min 0.01, u_flow_cm3_min 0.1, u_liquid_pct 0.05,
               u_inlet_pressure_kpa 0.1, u_outlet_pressure_kpa 0.2,
               u_temperature_k 0.1, u_flowmeter_temperature_k 0.1,
               u_vapor_pressure_pct 1, u_b11_pct 10, u_b12_cm3_mol 15
    """
    from ildb.home.lookup import resolver_for
    from ildb.sources.lab.retention import COLUMNS, reduce_runs

    if idle := sorted(set(table_options) - set(_TABLE_OPTIONS)):
        raise InputError(f"--{idle[0]} does not apply: the columns have fixed names and units")
    resolver = resolver_for(home)
    rows, ignored = reduce_runs(file, resolver, carrier, table_options, as_printed=as_printed)
    if ignored:
        say(f"{file}: ignored the columns {', '.join(ignored)}")
    failures = [
        f"{file}, row {row['row']}: {row['note']}"
        for row in rows
        if row["activity_coefficient"] is None
    ]
    if len(failures) == len(rows):
        raise InputError(failures[0] + "; no other row could be reduced either" * (len(rows) > 1))
    for failure in failures[:_MOST_WARNINGS]:
        say(failure)
    if failures:
        say(f"{len(failures)} of {len(rows)} runs have no value; `note` says why")
    print_rows(COLUMNS, (list(row.values()) for row in rows), output_format)


for _option in command.params:
    if isinstance(_option, click.Option) and str(_option.name).startswith("table_"):
        _option.hidden = str(_option.name).removeprefix("table_") not in _TABLE_OPTIONS
