"""`ildb report`."""

import click

from ildb.cli.options import home_option
from ildb.cli.output import say
from ildb.home.folder import Home


@click.command()
@click.option("--no-open", is_flag=True, help="Only build the site.")
@home_option
def command(home: Home, no_open: bool) -> None:
    """Build the explorer site from the current release, and open it in your browser.

    The site is the folder `site` in the home. It works from disk or any web host, and asks
    nothing of the network. The path of its first page is printed.
    """
    import webbrowser

    from ildb.pipeline import workers

    workers.tune_libraries()

    from ildb.explorer import build_site

    page = build_site(home)
    click.echo(page)
    if not no_open and not webbrowser.open(page.as_uri()):
        say("No browser could be started; open that file in one.")
