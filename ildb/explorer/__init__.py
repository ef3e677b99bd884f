"""The explorer: a static site about the current release, which works from disk or any web host."""

from pathlib import Path

from filelock import FileLock

from ildb.errors import IldbError
from ildb.explorer.audit_page import write_audit_page
from ildb.explorer.drawings import draw_ions
from ildb.explorer.liquid_pages import write_liquids
from ildb.explorer.map_page import write_map_page
from ildb.explorer.mixing import write_mixing
from ildb.explorer.mixtures.component_pages import write_component_pages
from ildb.explorer.mixtures.system_pages import write_system_pages
from ildb.explorer.model_pages import write_model_pages
from ildb.explorer.overview_pages import write_overview_pages
from ildb.explorer.papers import write_papers
from ildb.explorer.processes import Writer, run_writers
from ildb.explorer.screen_page import write_screen_pages
from ildb.explorer.sources_page import write_sources_page
from ildb.explorer.writer import MARKER, Site
from ildb.files import replacing_folder
from ildb.home.database import connect
from ildb.home.folder import Home


def build_site(home: Home) -> Path:
    """Build the site beside the home's present one, swap it in, and return its first page."""
    target = home.site.resolve()
    # Not the home's own lock, which a refresh holds while it builds the site.
    with connect(home) as connection, FileLock(home.root / ".site.lock"):
        _require_replaceable(target)
        with replacing_folder(target) as building:
            run_writers(Site(home, connection, building), _writers())
    return home.site / "index.html"


def _writers() -> list[Writer]:
    """The slowest come first, so that the cores finish together."""
    return [
        _write_liquids_and_mixing,
        write_component_pages,
        write_system_pages,
        write_audit_page,
        write_model_pages,
        write_papers,
        write_screen_pages,
        draw_ions,
        write_overview_pages,
        write_map_page,
        write_sources_page,
        Site.write_shell,
    ]


def _write_liquids_and_mixing(site: Site) -> None:
    """As one job, since both parse and describe every ion."""
    write_liquids(site)
    write_mixing(site)


def _require_replaceable(target: Path) -> None:
    if not target.exists() or (target / MARKER).exists():
        return
    if not target.is_dir() or any(target.iterdir()):
        raise IldbError(f"{target} was not written by ildb, and would be replaced; move it away")
