"""A site built from made-up papers, and what drives it in headless Chromium."""

import os
import re
import shutil
from contextlib import closing, contextmanager

import pytest
from filelock import FileLock
from made_up_diagrams import write_diagrams

import made_up
from ildb import explorer as site
from ildb.chemistry.liquids import liquid_from_structure
from ildb.consensus.correlations import SHIPPED_FILE, shipped_recommended
from ildb.home.folder import Home
from ildb.parameters import Parameters
from made_up_mixtures import write_mixtures
from support import build, sql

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
PATIENCE_MS = 120_000
# Playwright's own waits look only twice a second, once the first few tries have failed.
_APPEARS = """([selector, patience]) => new Promise((resolve, reject) => {
    const end = (settle, result) => (observer.disconnect(), clearTimeout(timer), settle(result));
    const look = () => document.querySelector(selector) && end(resolve);
    const observer = new MutationObserver(look);
    const timer = setTimeout(end, patience, reject, new Error(`no ${selector} at ${location.hash}`));
    observer.observe(document, { subtree: true, childList: true, attributes: true });
    look();
})"""
# The page that is left may have the same route, and must not pass for the new one.
_GO = """address => {
    const before = location.hash;
    location.hash = `#/${address}`;
    if (location.hash !== before) document.querySelector("main > div").dataset.left = "";
}"""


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
            papers = write_mixtures(made_up.write_papers(shared / "explored-papers"))
            build(home, write_diagrams(papers, f"{MARKUP}, as a solvent"))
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
def watched(browser, root, first=""):
    """A page of the site at `root`, which must log no error and ask for nothing elsewhere."""
    page = browser.new_page(viewport={"width": 1200, "height": 800})
    page.set_default_timeout(PATIENCE_MS)
    page.wait_for_function = _needs_eval
    page.errors, page.requests = [], []
    page.on("console", lambda note: note.type == "error" and page.errors.append(note.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("request", lambda request: page.requests.append(request.url))
    with closing(page):
        page.goto(f"{root}/index.html#/{first}")
        wait_for(page, first)
        yield page
        assert_no_errors(page)
        assert [url for url in page.requests if not url.startswith((f"{root}/", "data:"))] == []


def _needs_eval(*_, **__):
    """Its first try passes, so it would otherwise fail only on a slow machine."""
    pytest.fail("wait_for_function needs eval, which the site's content policy forbids")


def assert_no_errors(page):
    """They are forgotten, so that they fail no later test."""
    errors, page.errors = page.errors, []
    assert errors == []


@contextmanager
def losing_a_file(page):
    """The browser logs it in its own time, which may be after the page has said so."""
    with page.expect_console_message(lambda note: note.type == "error") as logged:
        yield
    page.errors.remove(logged.value.text)


@pytest.fixture(scope="module")
def tab(browser, explored):
    with watched(browser, (explored / "site").as_uri(), "sources") as page:
        yield page


@pytest.fixture
def page(tab):
    """That one tab, since loading Plotly is most of the cost."""
    # In this order, no chart is drawn again for the new width.
    visit(tab, "sources")
    tab.set_viewport_size({"width": 1200, "height": 800})
    yield tab
    assert_no_errors(tab)


def until(page, selector):
    """Waits for an element. The selector is plain CSS."""
    page.evaluate(_APPEARS, [selector, PATIENCE_MS])


def visit(page, address):
    page.evaluate(_GO, address)
    wait_for(page, address)


def wait_for(page, address):
    """Until the page of that address has drawn its charts."""
    route = re.match(r"(liquid|system|component|model)/[\w-]+|\w*", address)[0] or "home"
    until(page, f"[data-ready='{route}']:not([data-left])")


def address_of(page):
    """`page.url` is only what Playwright last heard."""
    return page.evaluate("location.hash")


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
    until(page, f"{section} [aria-busy='false']")
