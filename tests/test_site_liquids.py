"""The explorer's search, and its pages of pure liquids."""

import pytest

import made_up
from exploring import AUTHOR, MARKUP, choose, route_of, search, traces, visit, wait_for
from support import sql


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
