"""The explorer's pages about the whole release."""

import pytest

from exploring import MARKUP, choose, visit, wait_for
from support import sql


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
