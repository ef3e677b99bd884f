"""`ildb resolve`."""

import click

from ildb.cli import layout
from ildb.cli.options import format_option, home_option
from ildb.cli.output import print_rows
from ildb.home.folder import Home


@click.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@format_option
@home_option
def command(home: Home, names: tuple[str, ...], output_format: str) -> None:
    """Turn names, abbreviations, SMILES or InChI into structures.

    A gas, solvent or other salt gets a component_id and no liquid_id. A name that is unknown or
    ambiguous gets a note in place of a structure. No home is needed.

    \b
    Example:
      ildb resolve "[bmim][Tf2N]" Pyr14TFSI "choline acetate" CO2
    """
    from ildb.home.lookup import IDENTITY_COLUMNS, identities

    rows = identities(home, names)
    if output_format != "table":
        print_rows(IDENTITY_COLUMNS, rows, output_format)
        return
    for given, *cells in rows:
        found = dict(zip(IDENTITY_COLUMNS[1:], cells, strict=True))
        if found["liquid_id"]:
            del found["component_id"], found["kind"]
        layout.facts(given, found)
