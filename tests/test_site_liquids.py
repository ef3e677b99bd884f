"""The explorer's search, and its pages of pure liquids."""

import re
from dataclasses import replace

import pandas as pd
import pytest
from calculating import wrong_points
from rdkit import Chem

import made_up
from exploring import (
    AUTHOR,
    MARKUP,
    address_of,
    choose,
    losing_a_file,
    route_of,
    search,
    traces,
    until,
    visit,
    wait_for,
)
from ildb.analysis.predict import predict
from ildb.chemistry.liquids import liquid_from_structure
from ildb.explorer import series
from ildb.explorer.papers import distinct_labels
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from support import sql


def test_search_opens_a_liquid_with_its_plots(page, explored):
    visit(page, "")
    page.fill(".hero input", "[bmim][Tf2N]")
    page.press(".hero input", "Enter")
    wait_for(page, route_of(explored, "[C4mim][NTf2]"))
    assert page.inner_text("h1") == "[C4mim][NTf2]"
    script = "all => Promise.all(all.map(image => image.decode().then(() => image.naturalWidth)))"
    widths = page.eval_on_selector_all(".ions img", script)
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
        *(made_up.BMIM_NTF2[1], "butyl imidazolium sulfonyl", "174899-83-3", "CAS 174899-83-3"),
        "C(F)(F)(F)S(=O)([O-])=NS(=O)(=O)C(F)(F)F.CCCC[N+]1=CN(C=C1)C",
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
    until(page, "[data-ready^='liquid']")
    assert MARKUP in page.inner_text(".identity")
    assert AUTHOR in page.inner_text("#density .chips")
    page.locator("#density .chart").first.evaluate(
        "chart => Plotly.Fx.hover(chart, [{curveNumber: "
        "chart.data.findIndex(trace => trace.name === 'accepted'), pointNumber: 0}])"
    )
    assert AUTHOR in page.wait_for_selector("#density .hovertext").text_content()
    markup = page.locator("main b, main img[src='x']")
    assert markup.count() == 0
    for route in ("", "audit", "map", "sources"):
        visit(page, route)
        assert markup.count() == 0, route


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
    page.click("#density .papers summary")
    assert page.wait_for_selector("#density a[href^='https://doi.org/10.']")


def focused(page):
    return page.evaluate("document.activeElement.id || document.activeElement.textContent")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("bmim DCA", "The salt of C4mim and DCA is not stored"),
        ("Cyphos® IL 101", "is [P66614]Cl"),
        ("7647-14-5", "not in the page's short list"),
        ("CC(C)Cn1cc[n+](C)c1.F[P-](F)(F)(F)(F)F", "No stored liquid has the ions"),
        ("butyl hexafluoro", "No stored liquid goes by exactly this name"),
    ],
)
def test_enter_opens_no_near_match_and_a_miss_has_a_true_reason(page, text, reason):
    results = search(page, text)
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    assert reason in results.inner_text()
    assert results.query_selector("a.exact") is None
    assert address_of(page).endswith("#/sources")


def test_a_smiles_is_matched_as_the_resolver_matches_it(page):
    """Isomers, resonance forms and tautomers, each with its atoms in several orders."""
    ions = [
        *("CCCCn1cc[n+](C)c1", "CC(C)Cn1cc[n+](C)c1", "CCCn1cc[n+](CC)c1", "CCCC[n+]1cccn1C"),
        *("CC[n+]1cccc(C)c1", "CC[n+]1ccc(C)cc1", "Cn1cc[nH+]c1", "C[n+]1cc[nH]c1"),
        *("CN(C)C(=[NH2+])N(C)C", "CN(C)C(N)=[N+](C)C", "[NH3+]CCO", "C[NH2+]CO"),
    ]
    written = []
    for smiles in ions:
        mol = Chem.MolFromSmiles(smiles)
        written += Chem.MolToRandomSmilesVect(mol, 2, randomSeed=1)
        written.append(Chem.MolToSmiles(Chem.AddHs(mol), kekuleSmiles=True))
    ids = [liquid_from_structure(f"{smiles}.[Cl-]").liquid_id for smiles in written]
    script = """texts => {
        const ions = texts.map(text => smilesParts(text)[0]);
        return ions.map(one => ions.map(other => isSameIon(one, other)));
    }"""
    assert page.evaluate(script, written) == [[one == other for other in ids] for one in ids]
    assert page.evaluate("['C1CC', 'C(C', 'C)', '[Xx', 'C='].flatMap(smilesParts)") == []


def test_search_finds_gases_and_is_left_by_keyboard_or_back(page):
    assert search(page, "CO2").query_selector("a.exact strong").inner_text() == "carbon dioxide"
    results = search(page, "bmim")
    page.keyboard.press("ArrowDown")
    assert focused(page).startswith("[C4mim]")
    page.keyboard.press("Escape")
    assert results.is_hidden()
    assert page.evaluate("document.activeElement.value") == "bmim"

    visit(page, "")
    visit(page, "models")
    results = search(page, "bmim")
    page.go_back()
    wait_for(page, "home")
    assert results.evaluate("box => box.hidden")


def test_the_view_survives_back_and_the_keyboard_keeps_its_place(page, explored):
    route = route_of(explored, "[C4mim][NTf2]")
    visit(page, route)
    choose(page, "#activity_coefficient", "Solute", "hexane")
    choose(page, "#viscosity", "Model", "None")
    page.press("#viscosity .chips button:has-text('Brandt')", "Enter")
    assert "Brandt" in focused(page)
    page.press(".tile[data-part='viscosity']", "Enter")
    page.wait_for_selector("#viscosity:focus")
    heading = page.locator("#viscosity h2")
    assert heading.inner_text() == "Viscosity of [C4mim][NTf2]"
    assert 56 < heading.bounding_box()["y"] < 200

    visit(page, "sources")
    page.go_back()
    wait_for(page, route)
    assert "Brandt" in page.inner_text("#viscosity [aria-pressed='true']")
    assert "estimate" not in traces(page, "#viscosity")
    assert min(traces(page, "#activity_coefficient")["accepted"]["y"]) > 5


def test_a_clicked_point_is_shown_on_a_phone_and_leaves_with_its_solute(page, explored):
    page.set_viewport_size({"width": 360, "height": 600})
    visit(page, route_of(explored, "[C4mim][NTf2]"))
    chart = page.locator("#activity_coefficient .chart").first
    dots = chart.evaluate("chart => chart.data.find(x => x.name === 'accepted')")
    assert all(re.search("hexane|benzene", text) for text in dots["hovertext"])
    point = dots["customdata"][["hexane" in text for text in dots["hovertext"]].index(True)]
    chart.scroll_into_view_if_needed()
    chart.evaluate("(x, id) => x.emit('plotly_click', {points: [{customdata: id}]})", point)
    box = page.locator("#activity_coefficient .picked")
    assert f"ildb trace {point} --home {explored}" in box.inner_text()
    place = box.bounding_box()
    assert 0 <= place["y"] <= 600 - place["height"]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    choose(page, "#activity_coefficient", "Solute", "benzene")
    assert box.is_hidden()


def test_the_papers_of_a_value_are_told_from_the_rest(page, explored):
    visit(page, route_of(explored, "[C4mim][NTf2]"))
    page.click("#density summary:text('3 papers behind the recommended value, and')")
    page.wait_for_selector("#density .citations")
    behind, rest = page.locator("#density .citations").all_inner_texts()
    assert re.findall(r"10\.5555/(\w+)", behind) == ["ames", "brandt", "costa"]
    assert "7 points, none accepted" in rest
    assert "ildb trace" in page.text_content("#density .findings")
    assert f"--home {explored}" in page.text_content("#density .findings")


def test_namesakes_get_letters():
    papers = [
        {"paper_id": key, "author_names": name, "reference": f"{name} {key}", "year": 2007}
        for key, name in (("2", "Fox, A."), ("1", "Fox, B."), ("3", "Gray, C."))
    ]
    assert distinct_labels(papers) == {"2": "Fox 2007a", "1": "Fox 2007b", "3": "Gray 2007"}


@pytest.mark.parametrize(("liquid", "query"), [("[C4mim][NTf2]", ""), ("[C2mim][BF4]", "true")])
def test_plots_hold_the_databases_points_and_predicts_curve(page, explored, liquid, query):
    route = route_of(explored, liquid)
    visit(page, f"{route}?density.compressed={query}")
    with page.expect_download() as download:
        page.click("#density button:text('Download the data')")
    rows = pd.read_csv(download.value.path())
    stored = sql(
        explored,
        f"SELECT measurement_id, value FROM measurements WHERE liquid_id = liquid('{liquid}') "
        "AND property = 'density' AND status <> 'duplicate' "
        f"AND (coalesce(pressure_mpa, 0) > 0.11) = {bool(query)}",
    )
    values = {row["measurement_id"]: row["value"] for row in stored}
    points = rows.dropna(subset="measurement_id").set_index("measurement_id")["density, kg/m³"]
    assert points.to_dict() == pytest.approx(values, rel=1e-6)
    drawn = page.locator("#density .chart").first.evaluate("chart => chart.data")
    (accepted,) = (trace for trace in drawn if trace.get("name") == "accepted")
    assert accepted["y"] == pytest.approx([values[key] for key in accepted["customdata"]], rel=1e-6)

    curve = rows[rows["series"] == "recommended"]
    lines = [y for trace in drawn if trace.get("name") == "recommended" for y in trace["y"]]
    assert lines == curve["density, kg/m³"].tolist()
    states = {"temperature_k": curve["temperature, K"], "pressure_mpa": curve["pressure, MPa"]}
    asked = pd.DataFrame(states | {"liquid": liquid, "property": "density"})
    answers = predict(Home(explored), asked, model="combined")
    assert set(answers["kind"]) == {"evaluated"}
    assert lines == pytest.approx(answers["value"].tolist(), rel=6e-6)
    for end in ("lower", "upper"):
        ends = curve[f"{end} end of the 95 % interval, kg/m³"].tolist()
        assert ends == pytest.approx(answers[end].tolist(), rel=6e-6)


def test_a_random_sample_of_panels_holds_the_databases_points(page, explored):
    assert wrong_points(page, explored, 8, seed=1) == []


def test_curves_stop_at_gaps_and_corners_of_the_data(explored):
    evidence = load_evidence(Home(explored))
    fits = evidence.recommended
    fit = fits[(fits["liquid"] == "[C2mim][BF4]") & (fits["property"] == "density")]
    hottest = fit["t_max_compressed_k"].item()
    cut = fit.assign(t_top_max_k=hottest - 20, p_max_hot_mpa=20.0)
    cut = cut.assign(t_min_k=230.0, t_gap_min_k=235.0, t_gap_max_k=295.0)
    (curves,) = series.curves(replace(evidence, recommended=cut)).values()
    cold, warm = (curve["x"] for curve in curves if not curve["isotherm"])
    assert max(cold) <= 260 < 270 <= min(warm)
    tops = {curve["isotherm"]: max(curve["x"]) for curve in curves if curve["isotherm"]}
    assert tops[min(tops)] == 40
    assert 15 < tops[max(tops)] <= 21.5

    rows = evidence.measurements
    cool = rows[~((rows["temperature_k"] > hottest - 15) & (rows["pressure_mpa"] > 10))]
    (curves,) = series.curves(replace(evidence, recommended=fit, measurements=cool)).values()
    assert [max(curve["x"]) for curve in curves if curve["isotherm"]] == [40, 40, 40, 10]


def test_tiles_warn_as_predict_does_and_say_what_they_are(page, explored):
    stored = sql(explored, "SELECT liquid_id FROM liquids ORDER BY 1")
    asked = pd.DataFrame({"liquid": [row["liquid_id"] for row in stored], "property": "viscosity"})
    notes = predict(Home(explored), asked, model="combined").set_index("liquid_id")["note"]
    solid = notes.index[notes.str.contains("probably solid", na=False)][0]
    visit(page, f"liquid/{solid}")
    assert "probably solid" in page.inner_text(".tile:has-text('Viscosity')")
    visit(page, route_of(explored, "[C4mim][PF6]"))
    names = page.locator(".tile .name").all_inner_texts()
    assert {"Heat capacity of the crystal", "Heat capacity, estimated"} <= set(names)
    page.click(".tile:has-text('Heat capacity, estimated')")
    page.wait_for_selector("#calculator .asked:has-text('Heat capacity of')")


def test_every_liquid_has_a_page_that_leads_on(page, explored):
    ids = sql(
        explored,
        "SELECT liquid_id FROM liquids "
        "UNION SELECT component_id FROM components WHERE kind = 'ionic_liquid'",
    )
    pages = {path.stem for path in (explored / "site" / "data" / "liquid").iterdir()}
    assert pages == {row["liquid_id"] for row in ids}
    route = route_of(explored, "[C4mim][NTf2]")
    visit(page, route)
    assert page.locator(f"a[href='#/compare?liquids={route.split('/')[1]}']").count() == 1
    assert page.locator("#mixtures a:text-is('ethanol')").count() == 1
    page.set_viewport_size({"width": 360, "height": 700})
    visit(page, "")
    for name in ("mixtures", "compare", "screen"):
        for place in (".top", "main"):
            box = page.locator(f"{place} a[href='#/{name}']").bounding_box()
            assert 0 <= box["x"] <= 360 - box["width"]


def test_a_failed_load_is_not_called_a_missing_page(page, explored):
    page.evaluate("async () => void (await loadCatalog()).byId.set('il-lost', {})")
    with losing_a_file(page):
        page.evaluate("location.hash = '#/liquid/il-lost'")
        assert "could not be loaded" in page.inner_text(".failure")
    page.evaluate("async () => (await loadCatalog()).byId.delete('il-lost')")
    with losing_a_file(page):
        page.evaluate("location.hash = '#/liquid/il-0'")
        page.wait_for_selector(".failure:has-text('has no such page.')")
    visit(page, route_of(explored, "[C4mim][PF6]") + "/")


def test_a_load_that_fails_after_a_choice_is_announced(page):
    with losing_a_file(page):
        page.evaluate("load('curves/lost').catch(() => {})")
    assert "may still show an earlier choice" in page.inner_text(".failure")
    visit(page, "")
