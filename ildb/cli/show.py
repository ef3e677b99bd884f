"""`ildb show`."""

import re

import click

from ildb.analysis.sections import Report, Row
from ildb.chemistry.properties import STANDARD_TEMPERATURE_K
from ildb.cli import layout
from ildb.cli.options import format_option, home_option
from ildb.cli.output import say
from ildb.cli.show_mixtures import (
    FLAGGED,
    FLAGGED_TITLE,
    above_ambient,
    print_mixtures,
    print_system,
)
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import workers

_SECTIONS = ("liquid", "name", "ion", "property", "solute", "count", "flagged", "citation")
_OF_MIXTURES = ("correlation", "mixture", "system", "component", "quantity", "dataset")
_MOST_NAMES = 5


@click.command()
@click.argument("liquid")
@click.option(
    "--with",
    "others",
    metavar="NAME",
    multiple=True,
    help="Its mixture with this. May be given twice.",
)
@click.option("--section", type=click.Choice(_SECTIONS + _OF_MIXTURES), help="Only this part.")
@layout.limit_option
@format_option
@home_option
def command(
    home: Home,
    liquid: str,
    others: tuple[str, ...],
    section: str | None,
    limit: int,
    output_format: str,
) -> None:
    """Show everything known of a liquid, or of one of its mixtures.

    Each value is labelled as evaluated from measurements or estimated, and has a 95 % interval.
    Tables are in customary units, and csv and json in SI. It works with no home, from what ships
    with ildb.

    \b
    Examples:
      ildb show "[bmim][Tf2N]"
      ildb show "[bmim][Tf2N]" --with CO2
      ildb show "[emim][OTf] + ethanol + water"
    """
    workers.tune_libraries()
    from ildb.analysis.show import profile
    from ildb.analysis.show_mixtures import system_profile

    names = [*liquid.split(" + "), *others]
    is_mixture = len(names) > 1 or liquid.strip().lower().startswith("sys-")
    report = system_profile(home, names) if is_mixture else profile(home, liquid)
    if section and section not in report.sections:
        raise InputError(
            f"there is no section {section} here; there are {', '.join(report.sections)}"
        )
    if output_format == "table":
        (print_system if is_mixture else _print)(report, limit, section)
        if section and not report.sections[section].rows:
            layout.remarks([f"The section {section} is empty."])
        return
    chosen = {section: report.sections[section]} if section else report.sections
    layout.print_stacked(chosen, output_format)
    for remark in report.remarks:
        say(remark)


def print_identity(liquid: Row, others: dict[str, str] | None = None) -> None:
    layout.heading(liquid["abbreviation"] or liquid["name"] or liquid["smiles"], "=")
    layout.facts(
        None,
        {
            "name": liquid["name"],
            "formula": f"{liquid['formula']}, {liquid['molar_mass']:.2f} g/mol",
            "SMILES": liquid["smiles"],
            "liquid_id": liquid["liquid_id"],
            **(others or {}),
        },
    )


def _print(report: Report, limit: int, section: str | None) -> None:
    rows = report.rows_of(section)
    for liquid in rows["liquid"]:
        names = [row["name"] for row in rows["name"] if row["name"] != liquid["name"]]
        print_identity(liquid, {"also called": "; ".join(names[:_MOST_NAMES])})
    if section:
        layout.table("Names", rows["name"], {"name": "name", "data sets": "n_datasets"}, limit)
    ions: layout.Cells = {
        "ion": "abbreviation",
        "charge": "charge",
        "count": "count",
        "g/mol": lambda row: round(row["molar_mass"], 2),
        "SMILES": "smiles",
    }
    layout.table("Ions", rows["ion"], ions)

    values: layout.Cells = {
        "property": _label,
        "value": layout.rounded("value"),
        "unit": layout.unit,
        "95 % interval": layout.interval,
    }
    evidence: layout.Cells = {
        **values,
        "papers": "n_papers",
        "T/K": layout.span("t_min_k", "t_max_k"),
        "to P/MPa": lambda row: above_ambient(row["p_max_mpa"]),
        "fit": "source",
        "note": "note",
    }
    state = f"at {STANDARD_TEMPERATURE_K} K and ambient pressure"
    for kind, title, cells in (
        ("evaluated", f"Evaluated from measurements, {state} unless stated", evidence),
        ("estimated", f"Estimated, {state}", {**values, "model": "model", "note": _caveat}),
    ):
        layout.table(title, [row for row in rows["property"] if row["kind"] == kind], cells)
    solutes = sorted(rows["solute"], key=lambda row: -row["n_papers"])
    layout.table("Solutes at infinite dilution, evaluated", solutes, evidence, limit)

    counts = {name.removeprefix("n_"): name for name in report.sections["count"].columns}
    layout.table("Measurements", rows["count"], {**counts, "property": layout.label})
    layout.table(FLAGGED_TITLE, rows["flagged"], FLAGGED, limit)
    print_mixtures("Mixtures; `--with NAME` shows one", rows["mixture"], limit)
    layout.citations(rows["citation"], limit)
    layout.remarks(report.remarks)


def _label(row: Row) -> str:
    """The property, with whatever sets its row apart from the liquid at the standard state."""
    parts = [layout.label(row)]
    if row["phase"] not in ("liquid", "transition"):
        parts.append("metastable" if row["phase"] == "other" else row["phase"])
    if row["temperature_k"] not in (None, STANDARD_TEMPERATURE_K):
        parts.append(f"at {row['temperature_k']:.5g} K")
    if pressure := above_ambient(row["pressure_mpa"]):
        parts.append(f"at {pressure:g} MPa")
    return ", ".join(parts)


def _caveat(row: Row) -> str | None:
    if row["model"] == "consensus" or re.search("paper|doubtful", row["note"] or ""):
        return str(row["note"])
    return None if row["in_domain"] else f"outside its domain: {row['note']}"
