"""The explorer's screen and comparison, against `ildb screen` and `predict`."""

import shutil

import duckdb
import pandas as pd
import pytest
from screening_page import both_screens, downloaded, reopen, screen_differences

from exploring import address_of, assert_no_errors, until, visit, wait_for, watched
from ildb.analysis.predict import predict
from ildb.explorer.liquid_pages import write_liquids
from ildb.explorer.screen_page import write_screen_pages
from ildb.explorer.writer import Site
from ildb.home.database import connect
from ildb.home.folder import Home
from support import sql

# Among them a doubted heat capacity, glass formers, a solid and a volatile salt.
NAMED = ("[C6mim][DCA]", "[C4mim][BF4]", "[C2mim][EtSO4]", "[C4mim]Cl", "[C2mim][DCA]")


@pytest.fixture(scope="module")
def sampled(built, tmp_path_factory):
    """A seeded sample of the liquids that ship, with the pages that screen and compare them."""
    home = Home(tmp_path_factory.mktemp("sampled"))
    shutil.copy(built / "ildb.duckdb", home.database)
    with duckdb.connect(home.database) as connection:
        connection.execute(
            f"""CREATE TEMP TABLE gone AS SELECT liquid_id FROM liquids
            WHERE n_measurements = 0 AND coalesce(abbreviation, '') NOT IN {NAMED}
            ORDER BY md5(liquid_id) OFFSET 60"""
        )
        for table in ("liquids", "recommended", "combined_curves"):
            connection.execute(f"DELETE FROM {table} WHERE liquid_id IN (FROM gone)")
    with connect(home) as connection:
        site = Site(home, connection, home.site)
        site.write_shell()
        write_liquids(site)
        write_screen_pages(site)
    return home.root


@pytest.fixture(scope="module")
def own_tab(browser, sampled):
    with watched(browser, (sampled / "site").as_uri(), first="compare") as page:
        yield page


@pytest.fixture
def page(own_tab):
    yield own_tab
    assert_no_errors(own_tab)


def settled(page):
    until(page, "[aria-busy='false']")


def ids_of(home, *names):
    return [sql(home, f"SELECT liquid('{name}') AS id")[0]["id"] for name in names]


@pytest.mark.parametrize("noise", [1e-12, -1e-12])
def test_rounding_does_not_choose_between_isomers(page, noise):
    reopen(page, "screen")
    found = page.evaluate(
        """salts => rankedSalts(
            salts, {goals: new Map([["x", 1], ["y", 1]]), byValue: true}, salt => salt, () => false
        ).map(row => [row.salt.liquid_id, row.isPareto])""",
        [
            {"liquid_id": key, "value": x}
            for key, x in (("c", 1.999999), ("b", 2 + noise), ("a", 2))
        ],
    )
    assert found == [["a", True], ["b", True], ["c", False]]


@pytest.mark.parametrize(
    "choices",
    [
        {"xgoal": "low", "T": 313, "where": "viscosity~~400,melting_temperature~200~330"},
        {"y": "volumetric_heat_capacity", "x": "prandtl", "T": 353, "rank": "value"}
        | {"only": "imidazolium or pyridinium", "without": "[PF6];Br", "allow-unstable": 1},
        {"y": "density", "ygoal": "low", "x": "viscosity", "evaluated-only": 1, "T": 283}
        | {"allow-solid": 1, "any-salt": 1, "out-of-domain": 1, "where": "molar_mass~150~"},
    ],
)
def test_a_screen_is_that_of_the_command_that_it_prints(page, choices):
    ours, theirs = both_screens(page, choices)
    gap, differing = screen_differences(ours, theirs)
    assert len(ours) >= 10
    assert (gap < 1e-6, differing) == (True, [])
    assert page.locator(".shortlist td.subject").all_inner_texts() == ours["liquid"][:15].tolist()
    if "evaluated-only" in choices:
        assert ours["Viscosity, kind"].str.startswith("evaluated").all()
    if choices.get("y") == "volumetric_heat_capacity":
        assert "doubtful heat capacity" in ours["note"].iloc[-1]


def test_the_plot_tells_estimates_apart_and_the_download_accounts_for_every_salt(page, sampled):
    visit(page, "screen?x=viscosity&y=density&xgoal=low")
    table = downloaded(page)
    (stored,) = sql(sampled, "SELECT count(DISTINCT liquid_id) AS n FROM recommended")
    assert len(table) == stored["n"]
    assert (table["rank"].isna() == table["not among those"].notna()).all()
    passing = table.dropna(subset="rank").set_index("liquid_id")
    n_estimated = sum(passing[f"{x}, kind"].str.startswith("est") for x in ("Density", "Viscosity"))
    dots = page.locator(".chart").evaluate("chart => chart.data.map(x => [x.name, x.customdata])")
    for n, name in enumerate(("both", "one", "neither")):
        assert set(dict(dots)[name]) == set(passing.index[n_estimated == n]) != set()


def test_the_form_works_by_keyboard_and_survives_reload_and_back(page):
    visit(page, "screen")
    page.select_option("[aria-label='Property to limit']", label="Viscosity")
    page.press("[aria-label='Add the limit']", "Enter")
    page.keyboard.press("Tab")
    page.keyboard.type("300\n")
    assert page.evaluate("document.activeElement.ariaLabel") == "Viscosity to"
    page.fill("[aria-label='Without']", "Tf2N, unobtainium")
    page.press("[aria-label='Without']", "Enter")
    assert "unobtainium" in page.wait_for_selector(".refusal:not(:empty)").inner_text()
    page.fill("[aria-label='Without']", "Tf2N")
    page.press("[aria-label='Without']", "Enter")
    page.wait_for_selector(".funnel :text('without the trait [NTf2]')")
    settled(page)
    for place in (0, 2):
        page.locator(".shortlist input").nth(place).press("Space")
    names = page.locator(".shortlist td.subject").all_inner_texts()
    before = page.inner_text("main")
    assert '--where "viscosity <= 300 mPa s" --without "[NTf2]"' in before

    page.press(".tray a.plain", "Enter")
    wait_for(page, "compare")
    assert page.locator(".at-state td.subject").all_inner_texts() == [names[0], names[2]]
    page.go_back()
    wait_for(page, "screen")
    assert page.inner_text("main") == before
    page.reload()
    wait_for(page, "screen")
    assert page.inner_text("main") == before
    assert page.input_value("[aria-label='Viscosity to']") == "300"
    assert page.locator(".shortlist input:checked").count() == 2


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("screen?T=-5", "The temperature must be in K"),
        ("screen?y=colour", "cannot screen by “colour”"),
        ("screen?only=constructor", "No salt here has the trait"),
        ("screen?where=density~x~", "must be a number"),
        ("screen?where=density~9000~", "there are none with density >= 9000 kg/m3"),
        ("compare?liquids=il-0", "no liquid with the id il-0"),
        ("compare?from=400&to=300", "from a lower temperature to a higher"),
    ],
)
def test_what_cannot_be_answered_is_explained(page, address, words):
    visit(page, address)
    assert words in page.inner_text("main")
    assert page.locator(".figures[hidden]").count() == 1


@pytest.mark.parametrize("name", ["viscosity", "melting_temperature"])
def test_compared_values_are_those_of_predict(page, sampled, name):
    ids = [row["liquid_id"] for row in sql(sampled, "FROM liquids ORDER BY md5(smiles) LIMIT 6")]
    visit(page, f"compare?liquids={','.join(ids)}&property={name}&from=260&to=420&P=2")
    table = downloaded(page)
    smiles = {row["liquid_id"]: row["smiles"] for row in sql(sampled, "FROM liquids")}
    requests = pd.DataFrame({"liquid": table["liquid_id"].map(smiles), "property": name})
    if name == "viscosity":
        requests = requests.assign(temperature_k=table["temperature, K"], pressure_mpa=2.0)
    expected = predict(Home(sampled), requests, best_only=True)
    factor = 1000 if name == "viscosity" else 1
    ends = expected[["value", "lower", "upper"]].to_numpy(float) * factor
    assert table.iloc[:, -5:-2].to_numpy(float) == pytest.approx(ends, rel=1e-6, nan_ok=True)
    kinds = table.iloc[:, -2][expected["value"].notna()]
    assert (kinds.str.split(",").str[0] == expected["kind"][kinds.index]).all()
    assert (kinds.str.contains("out of domain") != expected["in_domain"][kinds.index]).all()


def test_liquids_are_added_and_removed_and_their_measured_range_stands_out(page, sampled):
    visit(page, "compare?property=density&from=230&to=480&T=300")
    for n, name in enumerate(("emim DCA", "bmim Cl")):
        page.fill("main .search input", name)
        page.keyboard.press("Enter")
        page.locator(".at-state tbody tr").nth(n).wait_for()
        settled(page)
    assert page.evaluate("document.activeElement.ariaLabel") == "Add a liquid"
    first, second = ids_of(sampled, "[C2mim][DCA]", "[C4mim]Cl")
    (fit,) = sql(sampled, f"FROM recommended WHERE liquid_id = '{first}' AND property = 'density'")
    lines = dict(page.locator(".chart").evaluate("chart => chart.data.map(x => [x.name, x.x])"))
    measured = lines[f"{first} measured"]
    assert (measured[0], measured[-1]) == (fit["t_min_k"], fit["t_max_k"])
    assert min(lines[f"{first} estimated"]) > fit["t_max_k"] + 15
    assert lines[f"{second} solid"]
    assert "it melts at" in page.inner_text(".at-state tbody tr:last-child .caution")

    page.press(".every summary", "Enter")
    page.wait_for_selector(".every table")
    page.press("[aria-label='Remove [C2mim][DCA]']", "Enter")
    settled(page)
    assert f"liquids={second}&" in address_of(page)
    before = page.inner_text("main")
    assert "Surface tension" in page.inner_text(".every table")
    visit(page, "screen?T=0")
    page.go_back()
    wait_for(page, "compare")
    assert page.inner_text("main") == before
