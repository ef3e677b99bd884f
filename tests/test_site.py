"""The explorer as a whole, and `ildb report`."""

import functools
import http.server
import json
import re
import shutil
import tarfile
import threading
import webbrowser
from collections import Counter
from pathlib import Path

import click
import duckdb
import pandas as pd
import pytest
from screening_page import words_of
from site_writers import fail_elsewhere

from exploring import (
    assert_no_errors,
    route_of,
    visit,
    watched,
)
from ildb import explorer as site
from ildb.cli.main import cli
from ildb.explorer import processes
from ildb.explorer.columns import as_columns
from ildb.explorer.display import paper_label, rounded, score, with_interval
from ildb.home.database import connect
from ildb.home.folder import Home
from support import ildb, sql

# What a page holds once it is open on a phone.
SEEN = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const charts = all("main .js-plotly-plot").filter((chart) => chart.checkVisibility());
    const hasDownload = (section) =>
        [...section.querySelectorAll(".download")].some((x) => x.innerText === "Download the data");
    return {
        width: document.documentElement.scrollWidth,
        charts: charts.length,
        undownloadable: charts.filter((chart) => !hasDownload(chart.closest("section"))).length,
        links: all("a[href^='#']").map((link) => link.hash),
        commands: all("main code").map((x) => x.textContent).filter((x) => x.startsWith("ildb ")),
        text: document.querySelector("main").textContent,
        notices: all("main .notice").map((notice) => notice.textContent).join(" "),
    };
}"""
DEAD = """async (routes) => {
    const isThere = (route) => {
        const { loadPage = load } = pageKinds.get(route.split("/")[0]) ?? { loadPage: () => null };
        return Promise.resolve(loadPage(route)).catch(() => null);
    };
    const found = await Promise.all(routes.map(isThere));
    return routes.filter((_, place) => !found[place]);
}"""
LINK = re.compile(r"#/((?:liquid|system|component|model)/[\w-]+|[a-z]+)")


@pytest.fixture(scope="module")
def every_kind(tab, explored):
    """By address, what is on a page of each kind. None may log an error."""
    systems = sql(explored, "SELECT min(system_id) AS id FROM systems GROUP BY n_components")
    (water,) = sql(explored, "SELECT component('water') AS id")
    liquids = [route_of(explored, name) for name in ("[C4mim][NTf2]", "[C2mim][DCA]")]
    compared = ",".join(route.removeprefix("liquid/") for route in liquids)
    addresses = [
        *("", *liquids, "mixtures", f"component/{water['id']}"),
        *(f"system/{row['id']}" for row in systems),
        *(f"compare?liquids={compared}&every=1", "screen?where=density~900~&without=[PF6]"),
        *(
            "map",
            "models",
            "model/learned",
            "model/combined",
            "model/homologue",
            "audit",
            "sources",
        ),
    ]
    tab.set_viewport_size({"width": 360, "height": 700})
    seen = {}
    for address in addresses:
        visit(tab, address)
        seen[address] = tab.evaluate(SEEN)
    kinds = {re.match(r"\w*", address)[0] or "home" for address in addresses}
    assert kinds == set(tab.evaluate("[...pageKinds.keys()]"))
    assert_no_errors(tab)
    return seen


def test_no_page_is_wider_than_a_phone(every_kind):
    assert [address for address, seen in every_kind.items() if seen["width"] != 360] == []


def test_every_chart_has_a_download(every_kind):
    assert sum(seen["charts"] for seen in every_kind.values()) >= 10
    assert [address for address, seen in every_kind.items() if seen["undownloadable"]] == []


def test_no_page_shows_backticks_or_the_rounding_error_of_an_exact_fit(every_kind):
    assert "The papers that “recommended” names" in every_kind["model/combined"]["text"]
    found = {x: re.findall(r"`.*|\de-\d+ %", seen["text"]) for x, seen in every_kind.items()}
    assert {address: texts for address, texts in found.items() if texts} == {}
    scores = (1.9e-14, -2e-9, 0.00012, -3.14, None)
    assert list(map(score, scores)) == ["0.0", "0.0", "0.00012", "−3.1", "–"]


def test_no_link_leads_nowhere(every_kind, tab, explored):
    texts = [path.read_text() for path in (explored / "site" / "data").rglob("*.js")]
    texts += [link for seen in every_kind.values() for link in seen["links"]]
    routes = sorted({route for text in texts for route in LINK.findall(text)})
    assert len(routes) > 50
    assert tab.evaluate(DEAD, [*routes, "nowhere"]) == ["nowhere"]


def test_every_kind_of_printed_command_runs(every_kind, explored):
    printed = [words_of(text) for seen in every_kind.values() for text in seen["commands"]]
    # One of each shape will do: its command, its options, and the kind of id that it takes.
    shapes = {
        (words[0], words[1][:2], *(x for x in words if x.startswith("--"))): words
        for words in printed
    }
    assert {"predict", "screen", "audit", "trace", "diff", "refresh"} <= {x[0] for x in shapes}
    for words in shapes.values():
        assert words[-2:] == ["--home", str(explored)], words
        if "--fetch" in words:
            top = click.Context(cli, **cli.context_settings)
            cli.get_command(top, words[0]).make_context(words[0], words[1:], top)
        else:
            assert ildb(*words).exit_code == 0, words


def test_a_site_without_the_archive_says_so_wherever_it_matters(every_kind, explored):
    silent = [x for x, seen in every_kind.items() if "--fetch thermoml" not in seen["notices"]]
    # What this home has measured is whole as far as it goes.
    assert [x for x in silent if not x.startswith(("system/", "liquid/"))] == []
    assert route_of(explored, "[C2mim][DCA]") not in silent


def test_no_two_scripts_define_one_name():
    """They share one scope, where a second function would silently replace the first."""
    scripts = Path(site.__file__).with_name("static").rglob("*.js")
    declared = re.compile(r"^(?:async function|function|const|let|class) (\w+)", re.MULTILINE)
    uses = Counter(name for path in scripts for name in declared.findall(path.read_text()))
    assert len(uses) > 100
    assert [name for name, n in uses.items() if n > 1] == []


def test_it_works_from_a_folder_on_a_web_host(browser, explored):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=explored)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            root = f"http://127.0.0.1:{server.server_port}/site"
            with watched(browser, root, route_of(explored, "[C4mim][PF6]")) as page:
                assert page.locator("#density .point").count() >= 7
        finally:
            server.shutdown()


@pytest.fixture
def home(explored, tmp_path):
    """A copy whose site has only its shell."""
    bulk = shutil.ignore_patterns("cache", "data", "ions")
    return shutil.copytree(explored, tmp_path / "home", ignore=bulk)


def test_report_replaces_the_site_and_opens_it(home, monkeypatch):
    # Only the audit reads the earlier releases.
    monkeypatch.setattr(site, "_writers", lambda: [site.write_audit_page, site.Site.write_shell])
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


def test_a_released_home_gets_a_site_whose_calculator_answers(browser, tmp_path):
    with tarfile.open(Path(__file__).parent / "released" / "69e756d" / "home.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    # The liquids that only ship would be most of the time.
    with duckdb.connect(tmp_path / "ildb.duckdb") as connection:
        connection.execute(
            "DELETE FROM recommended WHERE liquid_id NOT IN (SELECT liquid_id FROM measurements);"
            "DELETE FROM liquids WHERE n_measurements = 0;"
            "DELETE FROM ions WHERE ion_id NOT IN "
            "(SELECT unnest([cation_id, anion_id]) FROM liquids)"
        )
    site.build_site(Home(tmp_path))
    route = route_of(tmp_path, "[C4mim][NTf2]")
    with watched(browser, (tmp_path / "site").as_uri(), f"{route}?with=water&amount=0.2") as page:
        assert "95 % interval" in page.inner_text("#calculator .answer")
        visit(page, "mixtures")
        assert "from before ildb read mixtures" in page.inner_text("main .notice")


def test_a_failed_build_leaves_the_site_as_it_was(home, monkeypatch):
    def fail(*_):
        raise OSError("No space left on device")

    before = sorted(home.rglob("*"))
    monkeypatch.setattr(site, "_writers", lambda: [site.write_sources_page, fail])
    result = ildb("report", "--no-open", "--home", home)
    assert (result.exit_code, result.stderr) == (1, "Error: No space left on device\n")
    assert sorted(home.rglob("*")) == before


def test_writers_share_two_processes_and_the_others_error_is_not_lost(
    explored, tmp_path, monkeypatch
):
    monkeypatch.setattr(processes, "_LIQUIDS_FOR_PROCESSES", 0)
    monkeypatch.setattr(processes, "core_count", lambda: 2)
    home = Home(explored)
    with connect(home) as connection, pytest.raises(OSError, match="No space"):
        processes.run_writers(site.Site(home, connection, tmp_path), [fail_elsewhere] * 2)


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


def test_columns_that_repeat_are_coded_and_what_is_missing_repeats_too():
    frame = pd.DataFrame({"n": range(5), "x": [None] * 4 + [1.5], "text": ["a", *[None] * 4]})
    assert json.dumps(as_columns(frame.assign(same=True))) == json.dumps(
        {
            "n": [0, 1, 2, 3, 4],
            "x": {"values": [float("nan"), 1.5], "codes": [0, 0, 0, 0, 1]},
            "text": {"values": ["a", ""], "codes": [0, 1, 1, 1, 1]},
            "same": {"values": [True], "codes": False},
        }
    )
