"""The explorer, built from made-up papers and driven in headless Chromium."""

import functools
import http.server
import os
import shutil
import threading
import webbrowser
from contextlib import contextmanager

import pytest
from filelock import FileLock

import made_up
from ildb import explorer as site
from ildb.chemistry.liquids import liquid_from_structure
from ildb.consensus.correlations import SHIPPED_FILE, shipped_recommended
from ildb.explorer.display import paper_label, rounded, with_interval
from ildb.home.folder import Home
from ildb.parameters import Parameters
from support import build, ildb, sql

CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
OFF_THE_NETWORK = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
MARKUP = '<img src=x onerror="document.title=1"><b>bold</b></script> & salt'
UNUSUAL = (MARKUP, "C[n+]1ccc(C2CC2C#N)cc1OC(F)F.F[B-](F)(F)F")
AUTHOR = "<b>Gray</b>"
ONLY_SHIPPED = "CCn1cc[n+](C)c1.N#C[N-]C#N"


@pytest.fixture(scope="module")
def explored(tmp_path_factory):
    """A home with two releases and a site. It is shipped one liquid only, to be quick."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    home = shared / "explored"
    with FileLock(shared / "explored.lock"):
        if not (home / "site").exists():
            (home / "parameters").mkdir(parents=True, exist_ok=True)
            shipped = shipped_recommended(Parameters())
            kept = shipped["liquid_id"] == liquid_from_structure(ONLY_SHIPPED).liquid_id
            shipped[kept].to_parquet(home / "parameters" / SHIPPED_FILE)
            build(home, made_up.write_papers(shared / "explored-papers"))
            build(home, _write_later_paper(shared / "gray.xml"))
            site.build_site(Home(home))
    return home


def _write_later_paper(path):
    density = "Mass density, kg/m3"
    long_series = made_up.densities(at_298=1300, temperatures=[280 + i / 20 for i in range(1500)])
    blocks = [made_up.block(density, long_series)]
    for mpa in (0.1, 10, 20, 30, 40):
        points = made_up.densities(offset=0.7 * mpa, at_298=1280)
        blocks.append(made_up.block(density, points, of=(2,), kpa=1000 * mpa))
    author = AUTHOR.replace("<", "&lt;").replace(">", "&gt;")
    text = made_up.paper([UNUSUAL, made_up.EMIM_BF4], blocks, author=author, doi="10.5555/gray")
    path.write_text(text)
    return path


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("no Chromium on PATH, and CHROMIUM does not name one")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFF_THE_NETWORK)


@contextmanager
def watched(browser, root):
    """A page of the site at `root`, which must log no error and ask for nothing elsewhere."""
    page = browser.new_page(viewport={"width": 1200, "height": 800})
    page.set_default_timeout(120_000)
    page.errors, page.requests = [], []
    page.on("console", lambda note: note.type == "error" and page.errors.append(note.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("request", lambda request: page.requests.append(request.url))
    page.goto(f"{root}/index.html")
    yield page
    assert page.errors == []
    assert [url for url in page.requests if not url.startswith((f"{root}/", "data:"))] == []
    page.close()


@pytest.fixture(scope="module")
def tab(browser, explored):
    with watched(browser, (explored / "site").as_uri()) as page:
        yield page


@pytest.fixture
def page(tab):
    """That one tab, since loading Plotly is most of the cost."""
    tab.set_viewport_size({"width": 1200, "height": 800})
    visit(tab, "sources")
    yield tab
    errors, tab.errors = tab.errors, []
    assert errors == []


def visit(page, route):
    page.evaluate("route => location.hash = `#/${route}`", route)
    wait_for(page, route or "home")


def wait_for(page, route):
    page.wait_for_selector(f"[data-ready='{route}']")


def route_of(home, name):
    return "liquid/" + sql(home, f"SELECT liquid('{name}') AS id")[0]["id"]


def search(page, text):
    page.fill(".search input:visible", "")
    page.wait_for_selector(".results:visible", state="detached")
    page.fill(".search input:visible", text)
    return page.wait_for_selector(".results:visible")


def traces(page, section, chart=0):
    """The named traces of a chart."""
    script = "chart => Object.fromEntries(chart.data.map(({name, x, y}) => [name, {x, y}]))"
    return page.locator(f"{section} .chart").nth(chart).evaluate(script)


def choose(page, section, label, option):
    page.select_option(f"{section} select[aria-label='{label}']", label=option)
    page.wait_for_selector(f"{section} [aria-busy='false']")


def test_search_opens_a_liquid_with_its_plots(page, explored):
    visit(page, "")
    page.fill(".hero input", "[bmim][Tf2N]")
    page.press(".hero input", "Enter")
    wait_for(page, route_of(explored, "[C4mim][NTf2]"))
    assert page.inner_text("h1") == "[C4mim][NTf2]"
    widths = page.eval_on_selector_all(".ions img", "all => all.map(image => image.naturalWidth)")
    assert len(widths) == 2
    assert min(widths) > 50

    assert page.locator("#viscosity .chart").first.locator(".point").count() == 21
    assert "Viscosity, mPa s" in page.inner_text("#viscosity .charts")
    drawn = traces(page, "#viscosity")
    coldest = 1000 * made_up.viscosities()[0][1]
    assert max(drawn["accepted"]["y"]) == pytest.approx(1.04 * coldest, rel=1e-3)
    assert drawn["recommended"]["y"][0] == pytest.approx(1.02 * coldest, rel=0.01)
    (learned,) = sql(
        explored,
        "SELECT max(calculated) AS most FROM comparisons WHERE model = 'learned' "
        "AND property = 'viscosity' AND liquid_id = liquid('[C4mim][NTf2]')",
    )
    assert drawn["estimate"]["y"][0] == pytest.approx(1000 * learned["most"], rel=1e-3)
    deviations = traces(page, "#viscosity", 1)["accepted"]["y"]
    assert (min(deviations), max(deviations)) == pytest.approx((-2, 2), abs=0.5)
    assert page.locator("#viscosity .chips button").count() == 3
    assert page.locator("#papers a[href='https://doi.org/10.5555/ames']").count() == 1
    assert page.locator("#viscosity .modebar-btn").count() == 4  # Neither chart has "share".


def test_flagged_points_have_reasons_and_do_not_squash_the_scale(page, explored):
    visit(page, route_of(explored, "[C4mim][NTf2]"))
    (finding, *_) = sql(
        explored,
        "SELECT message FROM findings JOIN measurements USING (measurement_id) "
        "WHERE doi = '10.5555/dahl' AND property = 'density' AND severity IN ('error', 'critical')",
    )
    assert finding["message"] in page.text_content("#density .findings")
    flagged = traces(page, "#density")["flagged"]["y"]
    assert len(flagged) == 7
    assert min(flagged) > 1300
    assert "off the scale" in page.inner_text("#density .caption")


@pytest.mark.parametrize(
    "text",
    [
        *("bmim ntf2", "C₄mim-TFSI", made_up.BMIM_NTF2[0].upper(), "C10H15F6N3O4S2"),
        *(made_up.BMIM_NTF2[1], "butyl imidazolium sulfonyl"),
    ],
)
def test_search_knows_every_kind_of_name(page, text):
    assert search(page, text).query_selector("a strong").inner_text() == "[C4mim][NTf2]"


def test_search_lists_an_ions_liquids_and_admits_doubt(page):
    labels = search(page, "bmim").eval_on_selector_all("strong", "all => all.map(x => x.innerText)")
    assert {"[C4mim][NTf2]", "[C4mim][PF6]"} <= set(labels)
    assert all(label.startswith("[C4mim]") for label in labels)
    assert "could be" in search(page, "[Hmim][BOB]").inner_text()
    assert "No stored liquid" in search(page, "(unobtainium[").inner_text()


def test_markup_in_names_stays_text(page):
    assert MARKUP in search(page, MARKUP).inner_text()
    page.click(".results a:visible")
    page.wait_for_selector("[data-ready^='liquid']")
    assert MARKUP in page.inner_text(".identity")
    assert AUTHOR in page.inner_text("#density .chips")
    page.locator("#density .chart").first.evaluate(
        "chart => Plotly.Fx.hover(chart, [{curveNumber: "
        "chart.data.findIndex(trace => trace.name === 'accepted'), pointNumber: 0}])"
    )
    assert AUTHOR in page.wait_for_selector("#density .hovertext").text_content()
    for route in ("", "audit", "map"):
        assert page.locator("main b, main img[src='x']").count() == 0
        visit(page, route)
    labels = page.locator(".map").evaluate("chart => chart.data[0].hovertext.join()")
    assert "&lt;img" in labels
    assert "<img" not in labels


def test_a_long_series_is_thinned_openly(page, explored):
    (row,) = sql(explored, "SELECT liquid_id FROM liquids ORDER BY n_measurements DESC LIMIT 1")
    visit(page, f"liquid/{row['liquid_id']}")
    temperatures = traces(page, "#density")["accepted"]["x"]
    assert (min(temperatures), max(temperatures)) == (280, 354.95)
    assert f"to {len(temperatures):,} of 1,500 points" in page.inner_text("#density .caption")
    page.click("text=Draw all")
    page.wait_for_selector("text=Draw all", state="detached")
    assert len(traces(page, "#density")["accepted"]["x"]) == 1500


def test_pressures_and_solutes_are_kept_apart(page, explored):
    visit(page, route_of(explored, "[C2mim][BF4]"))
    assert max(traces(page, "#density")["accepted"]["y"]) < 1290
    choose(page, "#density", "Pressure", "Above ambient")
    drawn = traces(page, "#density")
    assert set(drawn["accepted"]["x"]) == {10, 20, 30, 40}
    assert max(drawn["recommended"]["x"]) == 40

    visit(page, route_of(explored, "[C4mim][NTf2]"))
    assert len(traces(page, "#activity_coefficient")["recommended"]["x"]) == 2
    choose(page, "#activity_coefficient", "Solute", "hexane")
    drawn = traces(page, "#activity_coefficient")["accepted"]
    assert dict(zip(drawn["x"], drawn["y"], strict=True))[313.15] == 13


def test_a_liquid_with_only_shipped_correlations_says_so(page, explored):
    visit(page, route_of(explored, "[C2mim][DCA]"))
    assert "accepted" not in traces(page, "#density")
    assert traces(page, "#density")["recommended"]["y"][0] == pytest.approx(1115, rel=0.03)
    assert "ildb refresh --fetch thermoml" in page.inner_text("#density .notice:visible")
    assert page.locator("#density a[href^='https://doi.org/10.']").count() > 0


def test_a_models_page_has_three_plots_and_a_ranking(page, explored):
    visit(page, "models")
    page.click("a[href='#/model/learned/viscosity']")
    wait_for(page, "model/learned")
    (score,) = sql(
        explored,
        "FROM model_scores WHERE model = 'learned' AND property = 'viscosity' AND subset = 'default'",
    )
    charts = page.eval_on_selector_all(".chart", "all => all.map(chart => chart.data[0])")
    parity, deviation, cumulative = charts
    assert len(parity["x"]) == score["n_points"]
    mean_ratio = sum(deviation["y"]) / score["n_points"]
    assert 100 * (mean_ratio - 1) == pytest.approx(score["ard_pct"], abs=0.01)
    assert cumulative["x"][-1] == pytest.approx(score["max_pct"], rel=0.01)
    assert "learned" in page.inner_text(".ranking:visible")


def test_the_map_has_a_square_for_each_liquid(page, explored):
    visit(page, "map")
    squares = "chart => chart.data[0].customdata"
    stored = {row["liquid_id"] for row in sql(explored, "SELECT liquid_id FROM liquids")}
    assert set(page.locator(".map").evaluate(squares)) == stored
    choose(page, "main", "Property", "Viscosity")
    viscous = sql(explored, "SELECT liquid_id FROM recommended WHERE property = 'viscosity'")
    assert set(page.locator(".map").evaluate(squares)) == {row["liquid_id"] for row in viscous}


def test_the_audit_shows_the_last_changes_and_the_sources_their_terms(page, explored):
    assert "ILThermo" in page.inner_text("#terms")
    visit(page, "audit")
    (added,) = sql(explored, "SELECT count(*) AS n FROM measurements WHERE doi = '10.5555/gray'")
    assert f"Added: {added['n']:,}" in page.inner_text("#changes")
    assert f"{MARKUP}\tDensity\t1,500" in page.inner_text("#changes")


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
    monkeypatch.setattr(site, "write_catalog", fail)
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
