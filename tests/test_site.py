"""The explorer as a whole, and `ildb report`."""

import functools
import http.server
import shutil
import threading
import webbrowser

import pytest

from exploring import (
    route_of,
    visit,
    watched,
)
from ildb import explorer as site
from ildb.explorer.display import paper_label, rounded, with_interval
from support import ildb


def test_no_page_is_wider_than_a_phone(page, explored):
    page.set_viewport_size({"width": 360, "height": 700})
    liquid = route_of(explored, "[C4mim][NTf2]")
    for route in ("", liquid, "model/learned", "models", "map", "audit", "sources"):
        visit(page, route)
        assert page.evaluate("document.documentElement.scrollWidth") == 360, route


def test_it_works_from_a_folder_on_a_web_host(browser, explored):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=explored)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            with watched(browser, f"http://127.0.0.1:{server.server_port}/site") as page:
                visit(page, route_of(explored, "[C4mim][PF6]"))
                assert page.locator("#density .point").count() >= 7
        finally:
            server.shutdown()


def test_report_replaces_the_site_and_opens_it(explored, tmp_path, monkeypatch):
    home = shutil.copytree(explored, tmp_path / "home")
    (home / "site" / "stale.js").touch()
    shutil.rmtree(home / "releases")
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    result = ildb("report", "--home", home)
    assert result.stdout == f"{home / 'site' / 'index.html'}\n"
    assert opened == [(home / "site" / "index.html").as_uri()]
    assert "No browser" in result.stderr
    assert not (home / "site" / "stale.js").exists()
    audit = (home / "site" / "data" / "audit.js").read_text()
    assert "Nothing to show" in audit
    assert str(home) not in audit

    monkeypatch.setattr("ildb.explorer.build_site", lambda home: home.site / "index.html")
    assert ildb("report", "--no-open", "--home", home).exit_code == 0
    assert len(opened) == 1


def test_a_failed_build_leaves_the_site_as_it_was(explored, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError("No space left on device")

    home = shutil.copytree(explored, tmp_path / "home")
    before = sorted(home.rglob("*"))
    monkeypatch.setattr(site, "write_papers", fail)
    result = ildb("report", "--no-open", "--home", home)
    assert (result.exit_code, result.stderr) == (1, "Error: No space left on device\n")
    assert sorted(home.rglob("*")) == before


def test_report_needs_a_release_and_spares_a_folder_that_is_not_its_own(explored, tmp_path):
    assert "ildb refresh" in ildb("report", "--home", tmp_path).stderr
    shutil.copy(explored / "ildb.duckdb", tmp_path)
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "index.html").write_text("mine")
    result = ildb("report", "--home", tmp_path)
    assert result.exit_code == 1
    assert "not written by ildb" in result.stderr
    assert (tmp_path / "site" / "index.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "numbers", "shown"),
    [
        ("viscosity", (0.050032, 0.04891, 0.05118), ("50.0", "48.9 to 51.2")),
        ("density", (1436.17, 1420.2, 1452.3), ("1436", "1420 to 1452")),
        ("solvation_enthalpy", (-30120, -31500, -28740), ("−30.1", "−31.5 to −28.7")),
        ("surface_tension", (0.033061, None, None), ("33.06", None)),
    ],
)
def test_values_have_the_figures_that_their_interval_merits(name, numbers, shown):
    row = dict(zip(("value", "lower", "upper"), numbers, strict=True))
    assert with_interval(row | {"property": name}) == shown


def test_rounding_and_paper_labels():
    assert rounded([0, -1234.5678, 1.23456e-9], 3) == pytest.approx([0, -1230, 1.23e-9], rel=1e-12)
    paper = {"author_names": None, "reference": "Fox, A. (2020) J. Made Up", "year": 2020}
    assert paper_label(paper) == "Fox 2020"
