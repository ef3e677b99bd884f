"""The explorer: a static site about the current release, which works from disk or any web host."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from filelock import FileLock

from ildb.errors import IldbError
from ildb.explorer.audit_page import describe_changes, write_audit_page
from ildb.explorer.catalog import write_catalog
from ildb.explorer.drawings import draw_ions
from ildb.explorer.liquid_pages import write_liquid_pages
from ildb.explorer.model_pages import write_model_pages
from ildb.explorer.overview_pages import write_overview_pages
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
            _write(Site(home, connection, building))
    return home.site / "index.html"


def _write(site: Site) -> None:
    with ThreadPoolExecutor(1) as pool:
        # Comparing two releases is mostly Arrow's and NumPy's work, and so can use another core.
        changed = pool.submit(describe_changes, site.home, site.release["release"])
        ions = draw_ions(site)
        site.write_shell()
        write_catalog(site, ions)
        write_overview_pages(site, ions)
        write_model_pages(site)
        write_liquid_pages(site, ions)
        write_audit_page(site, changed.result())


def _require_replaceable(target: Path) -> None:
    if not target.exists() or (target / MARKER).exists():
        return
    if not target.is_dir() or any(target.iterdir()):
        raise IldbError(f"{target} was not written by ildb, and would be replaced; move it away")
