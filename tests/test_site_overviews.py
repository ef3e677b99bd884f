"""The explorer's pages about the whole release: models, map, audit and sources."""

import numpy as np
import pytest
from screening_page import downloaded, words_of

from exploring import MARKUP, address_of, until, visit, wait_for
from ildb.explorer.map_page import short_labels
from ildb.explorer.rankings import rankings
from support import rows, sql


def cells(page, selector):
    script = "all => all.map(row => [...row.cells].map(cell => cell.innerText.trim()))"
    return page.eval_on_selector_all(f"{selector} tr:has(td)", script)


def test_a_models_page_has_three_plots_and_a_ranking(page, explored):
    visit(page, "models")
    page.click("a[href^='#/model/learned/viscosity?basis=out_of_fold&variant']")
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


def test_the_worst_points_are_always_drawn_and_listed(page):
    found = page.evaluate(
        """() => {
            const measured = Array(50000).fill(100);
            const calculated = measured.map((value, n) => value + Math.sin(n));
            [calculated[40000], calculated[49999]] = [179, 60];
            const columns = {measured, calculated, subject: measured.map((_, n) => n % 30)};
            const subjects = Array.from({length: 30}, (_, n) => [`il-${n}`, `liquid ${n}`]);
            const {sample, worst, listed} = casePoints({scale: "relative"}, {subjects, columns});
            return [sample.length, worst.map(x => x.calculated), listed.map(x => x.calculated)];
        }"""
    )
    n_sampled, worst, listed = found
    assert n_sampled < 1500
    assert {179, 60} <= set(worst)
    assert listed[:2] == [179, 60]


@pytest.mark.parametrize(
    ("query", "view", "condition"),
    [("", "comparisons", "true"), ("?components=2", "mixture_comparisons", "n_components = 2")],
)
def test_a_models_download_has_every_point(page, explored, query, view, condition):
    visit(page, f"model/learned/density{query}")
    stored = sql(
        explored,
        f"""SELECT measurement_id, value, calculated, deviation_pct FROM {view}
        WHERE model = 'learned' AND property = 'density' AND status = 'accepted' AND in_domain
            AND {condition} ORDER BY measurement_id""",
    )
    table = downloaded(page).sort_values("measurement_id")
    assert table["measurement_id"].tolist() == [row["measurement_id"] for row in stored]
    expected = np.array([(row["value"], row["calculated"]) for row in stored])
    assert table.iloc[:, -2:].to_numpy() == pytest.approx(expected, rel=1e-5)
    furthest = max(abs(row["deviation_pct"]) for row in stored)
    assert float(cells(page, ".worst")[0][4][1:-2]) == pytest.approx(furthest, rel=0.01)


def test_a_models_choices_are_in_the_address_and_keep_the_focus(page):
    visit(page, "model/gardas_group")
    page.focus("[aria-label='Variant']")
    page.keyboard.press("ArrowDown")
    until(page, ".charts[aria-busy='false']")
    assert page.evaluate("document.activeElement.ariaLabel") == "Variant"
    assert "#/model/gardas_group/heat_capacity?variant=printed" in address_of(page)
    before = page.inner_text("main")
    visit(page, "sources")
    page.go_back()
    wait_for(page, "model/gardas_group")
    assert page.inner_text("main") == before
    visit(page, "model/gardas_group/viscosity")
    assert "no score of gardas_group for viscosity" in page.inner_text(".unscored")


def test_a_ranking_has_the_best_variant_and_sets_apart_what_needs_the_liquid():
    scores = [
        {"model": model, "variant": variant, "basis": basis, "median_error": error}
        | {"property": "heat_capacity"}
        for model, variant, basis, error in (
            ("consensus", "recommended", "other_papers", 1.0),
            ("gardas_group", "corrected", "published", 5.3),
            ("gardas_group", "refit", "out_of_fold", 2.9),
            ("gardas_group", "refit", "in_sample", 0.5),
            ("learned", "gaussian_process", "out_of_fold", 4.2),
        )
    ]
    groups = rankings(scores)["heat_capacity"]
    errors = {name: [row["median_error"] for row in group] for name, group in groups.items()}
    assert errors == {"new": [2.9, 4.2, 5.3], "known": [1.0], "fitted": [0.5]}


def test_the_scores_of_mixtures_are_the_databases(page, explored):
    visit(page, "models")
    stored = sql(explored, "FROM mixture_scores WHERE subset = 'default' AND error_unit = 'ln'")
    listed = downloaded(page).query("components > 1 and `unit of error` == 'in ln'")
    errors = sorted(row["system_median_error"] for row in stored)
    assert sorted(listed["error of the median one"]) == pytest.approx(errors)
    shown = [float(row[5]) for row in cells(page, ".mixture-scores") if row[7] == "in ln"]
    assert sorted(shown) == pytest.approx(errors, rel=0.05) != []


def test_the_map_has_a_square_for_each_liquid_and_keeps_its_view(page, explored):
    def squares():
        return set(
            page.eval_on_selector_all(".field a", "all => all.map(x => x.hash.split('/')[2])")
        )

    visit(page, "map")
    assert squares() == {row["liquid_id"] for row in sql(explored, "FROM liquids")}
    page.select_option("[aria-label='Property']", label="Viscosity")
    page.select_option("[aria-label='Ions']", label="All")
    assert address_of(page).endswith("#/map/viscosity?ions=all")
    page.reload()
    wait_for(page, "map")
    viscous = sql(explored, "SELECT liquid_id FROM recommended WHERE property = 'viscosity'")
    assert squares() == {row["liquid_id"] for row in viscous} == set(downloaded(page)["liquid_id"])


def test_the_map_is_walked_by_keyboard_and_a_gap_gives_a_command(page):
    visit(page, "map")
    page.press(".ion-map", "ArrowDown")
    first = page.get_attribute(".preview a", "href")
    steps = 0
    while page.locator(".preview a").count() and steps < 40:
        page.keyboard.press("ArrowDown")
        steps += 1
    assert "No pure-liquid data in this release" in page.inner_text(".preview")
    assert rows(*words_of(page.inner_text(".preview code")))[0]["value"] > 0
    for _ in range(steps):
        page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    wait_for(page, first.removeprefix("#/"))


def test_ions_without_an_abbreviation_have_distinct_labels():
    structures = ("CCCC[n+]1ccccc1", "CC(C)C[n+]1ccccc1", "[O-]C(=O)CC([O-])=O")
    ions = {n: {"abbreviation": None, "smiles": text} for n, text in enumerate(structures)}
    assert list(short_labels(ions).values()) == ["C₉H₁₄N (1)", "C₉H₁₄N (2)", "C₃H₂O₄"]


def test_each_rule_has_the_commands_counts_and_leads_to_its_sets(page, explored):
    visit(page, "audit")
    by_rule = rows("audit", "--by", "rule", "--home", explored)
    assert any("mixture" in row["rule"] for row in by_rule)
    shown = [(first.split()[0], *rest) for first, *rest in cells(page, "#rules")]
    counts = ("n_measurements", "n_datasets", "n_papers")
    assert shown == [(row["rule"], *(f"{row[name]:,}" for name in counts)) for row in by_rule]
    page.click(f"#rules a:text-is('{by_rule[-1]['rule']}')")
    page.wait_for_selector("#sets :text('Values that')")
    by_set = rows(*words_of(page.inner_text("#sets .command code")))
    listed = downloaded(page, "#sets").query(f"rule == '{by_rule[-1]['rule']}'")
    found = dict(zip(listed["dataset_id"], listed["values found by the rule"], strict=True))
    assert found == {row["dataset_id"]: row["n_flagged"] for row in by_set}


def test_every_flagged_set_is_listed_with_each_reason_and_its_count(page, explored):
    visit(page, "audit")
    stored = sql(
        explored,
        """SELECT dataset_id, rule, count(DISTINCT measurement_id) AS n, list(message) AS messages
        FROM (FROM findings UNION ALL FROM mixture_findings)
        JOIN (FROM measurements UNION ALL BY NAME FROM mixture_measurements) USING (measurement_id)
        WHERE status <> 'duplicate' GROUP BY ALL""",
    )
    listed = downloaded(page, "#sets").set_index(["dataset_id", "rule"])
    assert len(listed) == len(stored)
    for row in stored:
        own = listed.loc[row["dataset_id"], row["rule"]]
        assert own["values found by the rule"] == row["n"]
        assert own["its commonest message"].removeprefix("'") in row["messages"]

    page.click("#verdicts a[href$='verdict=rejected']")
    page.wait_for_selector(
        "#sets select[aria-label='Verdict'] :checked:text('rej')", state="attached"
    )
    rejected = [x for x in rows("audit", "--by", "dataset", "--home", explored) if x["n_rejected"]]
    assert page.locator(".sets li").count() == len(rejected) > 0
    assert downloaded(page, "#verdicts")["rejected"].sum() == sum(x["n_rejected"] for x in rejected)
    page.fill("[aria-label='Words']", rejected[0]["dataset_id"])
    visit(page, "sources")
    page.go_back()
    wait_for(page, "audit")
    assert rejected[0]["liquid"] in page.inner_text(".sets")
    assert page.locator(".sets li").count() == 1


def test_the_ledger_keeps_whole_reasons_and_names_the_files(page, explored):
    visit(page, "audit")
    by_reason = rows("audit", "--by", "ledger", "--home", explored)
    text = page.text_content("#ledger")
    assert len(downloaded(page, "#ledger")) >= len(by_reason) > 0
    for row in by_reason:
        assert f"{row['reason']}{row['source']}: {row['member']}" in text


def test_the_audit_shows_the_last_changes_and_the_sources_their_terms(page, explored):
    assert "ILThermo" in page.inner_text("#terms")
    stored = {row["source"]: row for row in sql(explored, "FROM sources")}
    listed = cells(page, "#read")
    assert sorted(source for source, *_ in listed) == sorted(stored) != []
    for source, *_, read, pure, mixed, _, _ in listed:
        counts = (stored[source][name] for name in ("n_values", "n_loaded", "n_loaded_mixture"))
        assert [read, pure, mixed] == [f"{n:,}" for n in counts]
    visit(page, "audit")
    (added,) = sql(explored, "SELECT count(*) AS n FROM measurements WHERE doi = '10.5555/gray'")
    assert f"Added: {added['n']:,}" in page.inner_text("#changes")
    assert f"{MARKUP}\tDensity\t1,500" in page.inner_text("#changes")
