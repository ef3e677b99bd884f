"""`ildb fit`."""

import click

from ildb.cli.options import home_option
from ildb.cli.output import say
from ildb.home.folder import Home


@click.command()
@click.option("--reset", is_flag=True, help="Go back to the parameters that ship with ildb.")
@home_option
def command(home: Home, reset: bool) -> None:
    """Refit the models on this home's accepted measurements.

    The same data give the same parameters. A model with too few data keeps the shipped ones.
    """
    from ildb.pipeline.fitting import fit_home, reset_home

    if reset:
        reset_home(home)
    else:
        fit_home(home, say)
    whose = "the shipped parameters" if reset else f"the parameters in {home.parameters}"
    click.echo(f"`ildb predict` now uses {whose}, and so will `comparisons` after `ildb refresh`.")
