"""The explorer's pages of systems, of gases and solvents, and their index, in Chromium."""

import random
import re
import shutil
from functools import cache

import duckdb
import numpy as np
import pandas as pd
import pytest
from screening_page import downloaded, words_of

import ildb
from exploring import (
    MARKUP,
    ONLY_SHIPPED,
    address_of,
    choose,
    until,
    visit,
    wait_for,
)
from ildb.explorer.mixtures.rankings import rankings
from ildb.explorer.writer import Site
from ildb.home.database import connect
from ildb.home.folder import Home
from made_up_mixtures import density_in_ethanol
from support import rows, sql

NTF2, PF6, BF4, SOLVENT = "[C4mim][NTf2]", "[C4mim][PF6]", "[C2mim][BF4]", "CS(C)=O"
# What a chart holds: its axes' titles, and its traces by name.
CHART = """chart => ({
    axes: ["xaxis", "yaxis"].map((name) => chart.layout[name].title.text),
    ranges: [chart.layout.xaxis, chart.layout.yaxis].map(({ type, range }) =>
        range.map((end) => (type === "log" ? 10 ** end : end))),
    notes: (chart.layout.annotations ?? []).map((note) => note.text),
    traces: chart.data.map(({ name, x, y, customdata }) => ({ name, x, y, ids: customdata })),
})"""
STATES = """
SELECT measurement_id, system_id, property, value, m.temperature_k, m.pressure_mpa, m.status,
    (SELECT list(mole_fraction ORDER BY list_position(
        [component_1, component_2, component_3], c.component_id))
    FROM mixture_compositions c WHERE c.point_id = m.point_id AND c.phase = 'liquid') AS x
FROM mixture_measurements m JOIN systems USING (system_id) WHERE m.status <> 'duplicate'"""


@pytest.fixture(scope="module")
def database(explored):
    return ildb.open(explored)


@pytest.fixture(scope="module")
def component(database):
    return cache(lambda name: database.query(f"SELECT component('{name}')").iloc[0, 0])


@pytest.fixture(scope="module")
def system(database, component):
    """The route of the system of these components."""

    def route(*names):
        ids = sorted(map(component, names))
        members = "list_filter([component_1, component_2, component_3], lambda x: x NOT NULL)"
        query = f"SELECT system_id FROM systems WHERE list_sort({members}) = {ids}"
        return "system/" + database.query(query).iloc[0, 0]

    return route


@pytest.fixture(scope="module")
def stored(database):
    return database.query(STATES).set_index("measurement_id")


def chart(page, panel, place=0):
    page.locator(f"#{panel}").evaluate("panel => panel.scrollIntoView()")
    until(page, f"#{panel} [aria-busy='false']")
    return page.locator(f"#{panel} .chart").nth(place).evaluate(CHART)


def named(found, name):
    return [trace for trace in found["traces"] if trace.get("name") == name]


def marks(found):
    """(id, x, y) of each measured point."""
    traces = named(found, "accepted") + named(found, "flagged")
    return [mark for t in traces for mark in zip(t["ids"], t["x"], t["y"], strict=True)]


def first_x(row):
    return row["x"][0]


def share_of_ethanol(row):
    return row["x"][1] / (1 - row["x"][0])


def kelvin(row):
    return row["temperature_k"]


def value(row):
    return row["value"]


def second_x(row):
    return row["x"][1]


# The components; the panel and its choices; the axes' titles; and each axis from a stored row.
PLOTS = {
    "composition": ((NTF2, "ethanol"), "density?density.T=all", (f"Mole fraction of {NTF2}", "Density, kg/m³"), first_x, value),
    "temperature": ((NTF2, "ethanol"), "density?density.plot=temperature", ("Temperature, K", "Density, kg/m³"), kelvin, value),
    "by mass": (
        (NTF2, PF6), "density?density.basis=mass", ("Mass fraction of [C4mim]", "Density"),
        None, value,
    ),
    "gas isotherms": ((NTF2, "CO2"), "gas_solubility", ("Pressure, MPa", "Mole fraction of carbon dioxide"), lambda row: row["pressure_mpa"], second_x),
    "Henry": ((NTF2, "CO2"), "henry_constant", ("Temperature, K", "Henry constant"), kelvin, lambda row: row["value"] / 1e6),
    "P-x": ((NTF2, "ethanol"), "vle?vle.plot=isotherms", ("Mole fraction of ethanol", "Pressure, kPa"), second_x, lambda row: 1e3 * row["pressure_mpa"]),
    "T-x": ((NTF2, "ethanol"), "vle?vle.plot=isobars", ("Mole fraction of ethanol", "Temperature, K"), second_x, kelvin),
    "liquidus": ((PF6, SOLVENT), "sle", (f"Mole fraction of {PF6}", "Temperature, K"), first_x, kelvin),
    "osmotic": (
        (BF4, "water"), "osmotic_coefficient", (f"Molality of {BF4}, mol/kg", "Osmotic coefficient"),
        lambda row: row["x"][0] / row["x"][1] / 0.018015, value,
    ),
    "ternary vapour": ((BF4, "ethanol", "water"), "vle", (f"Mole fraction of ethanol, without {BF4}", "Temperature, K"), share_of_ethanol, kelvin),
    "ternary property": ((BF4, "ethanol", "water"), "speed_of_sound?speed_of_sound.of=0", (f"Mole fraction of {BF4}", "Speed of sound"), first_x, value),
    "ternary gas": ((BF4, "CO2", "water"), "gas_solubility", ("Pressure, MPa", "Mole fraction of carbon dioxide"), lambda row: row["pressure_mpa"], second_x),
}  # fmt: skip


@pytest.mark.parametrize("kind", PLOTS)
def test_each_kind_of_plot_draws_the_databases_numbers(page, system, stored, kind):
    names, address, titles, x_of, y_of = PLOTS[kind]
    route, panel = system(*names), address.split("?")[0]
    visit(page, f"{route}/{address}")
    found = chart(page, panel)
    assert all(map(str.startswith, found["axes"], titles)), found["axes"]
    assert len(marks(found)) >= 3
    for key, x, y in marks(found):
        row = stored.loc[key]
        assert route.endswith(row["system_id"])
        if x_of is None:
            masses = np.array([419.36, 284.18])[:: 1 if NTF2 in found["axes"][0] else -1]
            assert x == pytest.approx(row["x"][0] * masses[0] / (row["x"] @ masses), rel=1e-4)
        else:
            assert x == pytest.approx(x_of(row), rel=1e-6)
        assert y == pytest.approx(y_of(row), rel=1e-6)
    table = downloaded(page, f"#{panel}")
    assert {key for key, *_ in marks(found)} <= set(table["measurement_id"])


def test_both_sides_of_a_gap_are_drawn(page, system):
    visit(page, f"{system(PF6, 'water')}/lle")
    drawn = sorted(x for _, x, _ in marks(chart(page, "lle")))
    assert drawn == pytest.approx([0.0011, 0.0013, 0.0015, 0.0018, 0.65, 0.69, 0.73, 0.76])
    dissolved = sorted(y for *_, y in marks(chart(page, "lle", 1)))
    assert dissolved == pytest.approx([0.0011, 0.0013, 0.0015, 0.0018, 0.24, 0.27, 0.31, 0.35])


def test_a_shipped_gap_is_drawn_with_its_whole_band(page, explored):
    (row,) = sql(
        explored,
        """SELECT min(system_id) AS id FROM mixture_recommended ANTI JOIN mixture_measurements
        USING (system_id) WHERE source = 'shipped' AND gap = 'measured' AND x_min > 0.5""",
    )
    visit(page, f"system/{row['id']}/lle")
    for place, name in enumerate("xy"):
        found = chart(page, "lle", place)
        band = [number for trace in named(found, "interval") for number in trace[name]]
        low, high = found["ranges"][place]
        assert low < min(band) < max(band) < high
    assert "runs off" not in page.inner_text("#lle .caption")


def test_a_diagram_of_all_isobars_has_no_other_series(page, system, stored):
    route = system(NTF2, "ethanol")
    visit(page, f"{route}/vle?vle.plot=isobars&vle.P=all")
    drawn = stored.loc[[key for key, *_ in marks(chart(page, "vle"))]]
    assert drawn["pressure_mpa"].tolist() == pytest.approx([0.1013] * 5)
    assert "on no isobar" in page.inner_text("#vle .caption")
    choose(page, "#vle", "Plot", "P–x, isotherms")
    isotherms = {key for key, *_ in marks(chart(page, "vle"))}
    assert isotherms and isotherms.isdisjoint(drawn.index)

    # Two isopleths, which happen to share a pressure, and an isobar.
    points = [{"x": x, "t": t, "p": t * x} for x in (1, 2) for t in (300, 450, 600)]
    points += [{"x": x, "t": 300 + x, "p": 100} for x in (3, 4, 5)]
    script = """points => {
        const [p, t, x] = [..."ptx"].map((name) => ({ of: (point) => point[name] }));
        return [...strayPoints(points, inSeries(p, "isobar", [t], [x]))];
    }"""
    assert page.evaluate(script, points) == points[:6]


def on_triangle(right, top):
    return right + top / 2, top * 3**0.5 / 2


def test_a_triangle_has_tie_lines_with_their_selectivity(page, system):
    visit(page, f"{system(NTF2, 'toluene', 'heptane')}/lle")
    triangle = chart(page, "lle")
    assert triangle["notes"][-4:] == ["heptane", NTF2, "toluene", "Mole fractions"]
    (ties,) = named(triangle, "tie lines")
    ends = np.array([ties["x"], ties["y"]], float).T.reshape(3, 3, 2)[:, :2]
    rich, poor = [(0.12, 0.05), (0.31, 0.04), (0.55, 0.03)], [(0.1, 0.9), (0.3, 0.7), (0.6, 0.4)]
    pairs = list(zip(rich, poor, strict=True))
    expected = [[on_triangle(1 - sum(end), end[0]) for end in pair] for pair in pairs]
    assert ends[np.argsort(ends[:, 0, 1])] == pytest.approx(np.array(expected), abs=1e-6)
    selectivities = [y for *_, y in sorted(marks(chart(page, "lle", 1)), key=lambda mark: mark[1])]
    assert selectivities == pytest.approx([a[0] * b[1] / (a[1] * b[0]) for a, b in pairs], rel=1e-5)


def test_cloud_points_and_a_solids_solubility_are_on_triangles_by_mass(page, system):
    visit(page, system(BF4, "sodium chloride", "water"))
    cloudy = [(0.03, 0.5), (0.06, 0.36), (0.1, 0.24), (0.15, 0.15)]
    for panel, fractions in (("lle", cloudy), ("sle", [(0.1, 0.22), (0.2, 0.18), (0.3, 0.14)])):
        triangle = chart(page, panel)
        assert triangle["notes"][-1] == "Mass fractions" and not named(triangle, "tie lines")
        drawn = sorted(mark[1:] for mark in marks(triangle))
        expected = sorted(on_triangle(*item) for item in fractions)
        assert np.array(drawn) == pytest.approx(np.array(expected), abs=1e-5)


def test_an_excess_volume_is_against_the_papers_own_pure_liquids(page, system, stored):
    visit(page, f"{system(NTF2, 'ethanol')}/density?density.T=308.15")
    found = chart(page, "density", 1)
    assert found["axes"][1] == "Excess volume, cm³/mol" and named(found, "recommended")
    assert len(marks(found)) == 9
    for key, x, y in marks(found):
        assert stored.loc[key, "value"] == pytest.approx(density_in_ethanol(x, 308.15), abs=0.01)
        assert y == pytest.approx(-x * (1 - x), abs=0.003)
    assert "recommended values" not in page.inner_text("#density .caption")
    choose(page, "#density", "Temperature", "318.15 K")
    assert "for 6 points against recommended values" in page.inner_text("#density .caption")
    page.press("#density select[aria-label='Beside it']", "ArrowDown")
    assert chart(page, "density", 1)["axes"][1] == "Measured − recommended, %"
    assert page.evaluate("document.activeElement.ariaLabel") == "Beside it"


def test_every_value_but_the_duplicates_is_in_a_table(page, stored):
    listed = """async (ids) => (await Promise.all(ids.map(findSystem))).flatMap((system) =>
        system.quantities.flatMap((name) => new MixturePanel(system, name).values.map(
            (value) => [value.id, value.value, value.t, value.status])))"""
    found = page.evaluate(listed, stored["system_id"].unique().tolist())
    table = pd.DataFrame(found, columns=["measurement_id", "value", "temperature_k", "status"])
    table = table.set_index("measurement_id")
    assert sorted(table.index) == sorted(stored.index)
    pd.testing.assert_frame_equal(
        table.loc[stored.index], stored[table.columns], check_dtype=False, rtol=1e-6, atol=0
    )


def test_a_value_with_no_composition_is_still_reached(page, system):
    visit(page, f"{system(NTF2, 'water')}/density")
    page.click("#density .values summary")
    assert "Density: 1422.5 kg/m³" in page.inner_text("#density .values table")
    assert downloaded(page, "#density .values")["value"].tolist() == [1422.5]


CURVES = [
    ((NTF2, "ethanol"), "density?density.T=all"),
    ((NTF2, "ethanol"), "density?density.plot=temperature&density.basis=mass"),
    ((NTF2, "ethanol"), "vle?vle.plot=isotherms"),
    ((NTF2, "ethanol"), "vle?vle.plot=isobars"),
    ((NTF2, "CO2"), "gas_solubility?gas_solubility.basis=molality"),
    ((NTF2, "CO2"), "henry_constant"),
    ((NTF2, "water"), "lle"),
    ((PF6, NTF2), "density"),
]


def test_a_sample_of_each_curve_is_what_predict_gives_and_stays_within_the_data(
    page, explored, system
):
    chance, requests, shown, n_own = random.Random(19), [], [], 0
    for (liquid, other), address in CURVES:
        panel = address.split("?")[0]
        visit(page, f"{system(liquid, other)}/{address}")
        found, table = chart(page, panel), downloaded(page, f"#{panel}")
        curve, accepted = (table[table["status"] == x] for x in ("recommended", "accepted"))
        for name, title in zip("xy", found["axes"], strict=True):
            drawn = [number for trace in named(found, "recommended") for number in trace[name]]
            assert drawn == pytest.approx(curve[f"plotted: {title}"].tolist(), rel=1e-6) != []
        along = "plotted: " + found["axes"][panel == "lle"]
        # A shipped correlation that rests on more papers than the home's is drawn over its own range.
        if "ships with ildb" not in page.inner_text(f"#{panel}"):
            assert curve[along].agg(["min", "max"]).equals(accepted[along].agg(["min", "max"]))
            n_own += 1
        for row in chance.sample(curve.to_dict("records"), 8):
            name = row["property"].lower().replace(" ", "_")
            is_solute = name.endswith(("solubility", "constant"))
            amount = row.get(f"mole fraction of {other} in the liquid")
            pressure = row["pressure, MPa"]
            requests.append(
                {
                    "liquid": liquid,
                    "property": name,
                    "temperature_k": row["temperature, K"],
                    "pressure_mpa": pressure if pressure > 0 else 0.101325,
                    "solute": other if is_solute else None,
                    "with": None if is_solute else f"{other}={amount}",
                }
            )
            ends = (f"{end} end of the 95 % interval" for end in ("lower", "upper"))
            shown.append([row[column] for column in ("value", *ends)])
    answers = ildb.predict(pd.DataFrame(requests), best=True, home=explored, units="field")
    assert n_own > 0
    assert set(answers["kind"]) == {"evaluated"} and answers["in_domain"].all()
    assert np.array(shown) == pytest.approx(answers[["value", "lower", "upper"]].to_numpy(), 1e-4)


def test_flagged_points_have_reasons_and_a_click_gives_a_command_that_runs(page, system, stored):
    visit(page, f"{system(NTF2, 'ethanol')}/density?density.T=298.15")
    (flagged,) = named(chart(page, "density"), "flagged")
    assert set(stored.loc[flagged["ids"], "status"]) == {"suspect"} and len(flagged["ids"]) == 5
    assert re.search(
        r"suspect Judd \d+ 5 values at 298.15 K\s+\w", page.inner_text("#density .findings")
    )

    cross = page.locator("#density .chart").first.locator(
        ".scatterlayer .trace:has(.point) >> nth=1"
    )
    cross.locator(".point").first.hover(force=True)
    page.wait_for_selector("#density .hovertext")
    page.mouse.down()
    page.mouse.up()
    words = words_of(page.inner_text("#density .picked code"))
    assert words[1] in flagged["ids"] and "suspect" in str(rows(*words))
    assert f"density.point={words[1]}" in address_of(page)
    choose(page, "#density", "Temperature", "308.15 K")
    assert page.is_hidden("#density .picked")
    page.click(
        "#density .papers summary:has-text('2 papers behind it, and 1 paper with no accepted')"
    )
    page.wait_for_selector("#density .citations :text('No accepted value, 5 flagged')")


def test_choices_are_made_by_keyboard_and_survive_back_and_reload(page, system):
    route = system(NTF2, "CO2")
    visit(page, route)
    for control, key in (
        ("select[aria-label='Basis']", "ArrowDown"),
        (".chips button >> nth=0", "Enter"),
    ):
        page.press(f"#gas_solubility {control}", key)
        until(page, "#gas_solubility [aria-busy='false']")
        assert page.locator(f"#gas_solubility {control}").evaluate(
            "x => x === document.activeElement"
        )
    choose(page, "#gas_solubility", "Temperature", "333.15 K")
    page.press(".quantities a:text('Henry constant')", "Enter")
    page.wait_for_selector("#henry_constant:focus")
    before = chart(page, "gas_solubility")
    assert before["axes"][1] == "Mass fraction of carbon dioxide" and len(marks(before)) == 5

    page.press(".members a >> nth=1", "Enter")
    page.wait_for_selector("#ranking tbody tr")
    for step in (page.go_back, page.reload):
        step()
        wait_for(page, route)
        assert chart(page, "gas_solubility") == before
        assert page.locator("#gas_solubility .chips [aria-pressed='true']").count() == 1
    link = page.get_attribute("#gas_solubility .actions a", "href")
    assert re.fullmatch(
        r"#/liquid/il-\w+/calculator\?property=gas_solubility&T=333.15&P=[\d.]+&with=CURL.*", link
    )


def test_a_ranking_is_predicts_values_in_order(page, explored, component):
    route = f"component/{component('CO2')}"
    visit(page, f"{route}?T=353.15&P=1")
    table = downloaded(page, "#ranking")
    answers = ildb.predict(
        table["liquid_id"].tolist(), "gas_solubility", 353.15, 1, solute="CO2", home=explored
    )
    assert table["Solubility, mole fraction"].tolist() == pytest.approx(answers["value"], rel=1e-5)
    assert table["upper end of the 95 % interval"].tolist() == pytest.approx(
        answers["upper"], rel=1e-5
    )
    assert answers["value"][answers["in_domain"]].is_monotonic_decreasing
    assert table["place"].notna().tolist() == (table["standing"] == "measured").tolist()
    is_near = (table["measured from, K"] - 5).le(353.15) & (table["measured to, K"] + 5).ge(353.15)
    assert table["place"][is_near].notna().any() and not is_near.all()
    assert set(table["standing"][~is_near]) == {"extrapolated"}
    assert page.locator("#ranking tbody tr").count() == len(table)

    page.select_option("#ranking select[aria-label='Rank by']", label="Henry constant")
    page.press("#ranking select[aria-label='Basis']", "ArrowDown")
    assert page.evaluate("document.activeElement.ariaLabel") == "Basis"
    page.fill(".name-filter input", "c4mim ntf2")
    page.reload()
    wait_for(page, route)
    (row,) = downloaded(page, "#ranking").to_dict("records")
    henry = ildb.predict(NTF2, "henry_constant", 353.15, solute="CO2", home=explored)["value"][0]
    assert row["Henry constant, MPa kg/mol"] == pytest.approx(henry * 0.41936e-6, rel=1e-4)


def test_a_solute_is_ranked_by_its_coefficient_at_infinite_dilution(page, explored):
    (solute,) = sql(explored, "SELECT solute('hexane') AS id")
    visit(page, f"component/{solute['id']}/activity_coefficient")
    table = downloaded(page, "#ranking").query("standing != 'no value'")
    answers = ildb.predict(
        table["liquid_id"].tolist(), "activity_coefficient", table["temperature, K"][0],
        solute="hexane", best=True, home=explored,
    )  # fmt: skip
    assert table.iloc[:, 5].tolist() == pytest.approx(answers["value"], rel=1e-5) != []


@pytest.mark.parametrize("emptied", [["recommended"], ["recommended", "measurements"]])
def test_rankings_need_no_coefficient_at_infinite_dilution(explored, tmp_path, emptied):
    home = Home(tmp_path)
    shutil.copy(explored / "ildb.duckdb", home.database)
    with duckdb.connect(home.database) as connection:
        for table in emptied:
            connection.execute(f"DELETE FROM {table} WHERE property = 'activity_coefficient'")
    with connect(home) as connection:
        found = rankings(Site(home, connection, home.site), {})
    standings = {word for columns in found.values() for word in columns["standing"]["values"]}
    assert standings == (set() if "measurements" in emptied else {"none"})


def test_the_index_leads_to_a_shipped_correlation_and_says_what_is_lacking(page, explored):
    visit(page, "mixtures")
    assert "only the correlations that ship" in page.inner_text(".incomplete")
    page.fill(".name-filter input", "H2O wat")
    assert page.locator(".entries .entry:visible").all_inner_texts()[0].startswith("water")
    page.click(".entries .entry:visible")
    page.click("#mixtures tr:has-text('curves only') a:text-is('[C2mim][DCA]')")
    until(page, "[data-ready^='system/']")
    assert not marks(chart(page, "density")) and "ships with ildb" in page.inner_text("#density")
    row = downloaded(page, "#density").iloc[7]
    amount = f"water={row['mole fraction of water in the liquid']}"
    answer = ildb.predict(
        ONLY_SHIPPED, "density", row["temperature, K"], with_=amount, home=explored
    )
    assert row["value"] == pytest.approx(answer["value"][0], rel=1e-5)

    page.evaluate("location.hash = '#/system/sys-000000000000'")
    assert page.inner_text(".failure") == "This release has no such page."


def test_markup_in_names_stays_text_and_nothing_is_wider_than_a_phone(page, system, component):
    page.set_viewport_size({"width": 375, "height": 700})
    routes = [system(PF6, SOLVENT), f"component/{component(SOLVENT)}", "mixtures"]
    others = [
        system(NTF2, "toluene", "heptane"),
        system(NTF2, "CO2"),
        f"component/{component('CO2')}",
    ]
    for route in routes + others:
        visit(page, route)
        page.evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
        # A fold is filled only after it has opened.
        until(page, "main:not(:has(details > summary:only-child))")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, route
        assert page.locator("main :is(img, b, script)").count() == 0
        assert (MARKUP in page.inner_text("main")) == (route in routes)
    visit(page, routes[0])
    assert "<i>Irwin</i>" in page.inner_text("#sle .chips")
    assert page.text_content("#sle .chart >> nth=0 >> .xtitle") == f"Mole fraction of {PF6}"
    choose(page, "#sle", "Of", MARKUP[:29] + "…")
    assert page.text_content("#sle .chart >> nth=0 >> .xtitle").startswith("Mole fraction of <img")
