"""`ildb resolve`."""

import click

from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_rows
from ildb.warehouse.home import Home

_COLUMNS = ("input", "liquid_id", "abbreviation", "smiles", "note")


@click.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@format_option
@home_option
def command(home: Home, names: tuple[str, ...], output_format: str) -> None:
    """Turn names, abbreviations, SMILES or InChI into structures.

    A name that is unknown or ambiguous gets a note in place of a structure. No home is needed.

    \b
    Example:
      ildb resolve "[bmim][Tf2N]" Pyr14TFSI "choline acetate"
    """
    from ildb.chemistry.abbreviations import abbreviate
    from ildb.warehouse.lookup import resolve_liquids

    rows = []
    for name, found in zip(names, resolve_liquids(home, names), strict=True):
        liquid = found.liquid
        identity = (liquid.liquid_id, abbreviate(liquid), liquid.smiles) if liquid else (None,) * 3
        rows.append((name, *identity, found.note or None))
    print_rows(_COLUMNS, rows, output_format)
