"""The calculator on a liquid's page."""

import io
import math
import shlex
from pathlib import Path

import pandas as pd
import pytest
from calculating import both_answers, differences, random_requests

from exploring import (
    MARKUP,
    address_of,
    route_of,
    until,
    visit,
    wait_for,
)
from ildb.chemistry.states import parse_grid
from support import ildb, sql


def fill(page, **fields):
    for name, text in fields.items():
        control = page.locator(f"#calculator [name='{name.rstrip('_')}']")
        control.select_option(text) if name == "property" else control.fill(text)
        until(page, "#calculator[aria-busy='false']")
    return page.inner_text("#calculator .answer")


def run_its_command(page):
    program, *words = shlex.split(page.inner_text("#calculator .command code"))
    assert program == "ildb"
    result = ildb(*words, "--format", "csv")
    assert result.exit_code == 0, result.stderr
    (row,) = pd.read_csv(io.StringIO(result.stdout)).to_dict("records")
    return row


def assert_shows(page, row):
    number = page.inner_text("#calculator .value strong")
    assert number == f"{row['value']:.{len(number.partition('.')[2])}f}"
    low, _, high = page.inner_text("#calculator .interval").split(": ")[1].split()[:3]
    assert [float(low), float(high)] == pytest.approx([row["lower"], row["upper"]], rel=0.05)
    badges = page.locator("#calculator .value .badge").all_inner_texts()
    assert badges == [row["kind"], *["outside its domain"] * (not row["in_domain"])]


def test_a_random_sample_of_answers_equals_predicts(page, explored):
    requests = random_requests(explored, 500, seed=1)
    ours, theirs = both_answers(page, explored, requests)
    found = differences(ours, theirs)
    assert found["gap"].max() < 1e-5
    assert requests[found.drop(columns="gap").any(axis=1)].to_dict("records") == []
    # The sample must hold every kind of answer.
    assert {"evaluated", "extrapolated", "structure"} <= set(theirs["variant"])
    notes = " ".join(theirs["note"].dropna())
    for words in ("supercooled", "probably solid", "too hot", "its domain is", "needs a temp"):
        assert words in notes


def test_it_gives_what_its_command_gives_and_the_address_holds_it(page, explored):
    route = route_of(explored, "[C4mim][NTf2]")
    visit(page, route)
    shown = fill(page, property="viscosity", T="40 °C", P="5 bar")
    assert "Viscosity of [C4mim][NTf2] at 313.15 K and 0.5 MPa" in shown
    assert "Evaluated from 3 papers" in shown
    assert page.evaluate("document.activeElement.name") == "P"
    row = run_its_command(page)
    assert (row["temperature_k"], row["pressure_mpa"], row["unit"]) == (313.15, 0.5, "mPa s")
    assert_shows(page, row)
    assert page.inner_text("#calculator .command code").endswith(f"--home {explored}")

    visit(page, "sources")
    page.go_back()
    wait_for(page, route)
    assert page.inner_text("#calculator .answer") == shown
    page.reload()
    wait_for(page, route)
    assert page.input_value("#calculator [name='T']") == "40 °C"
    assert page.inner_text("#calculator .answer") == shown


def test_a_second_component(page, explored):
    route = route_of(explored, "[C4mim][NTf2]")
    visit(page, route)
    assert "amount of water" in fill(page, with_="water")
    shown = fill(page, property="viscosity", amount="0.5 wt%")
    assert_shows(page, run_its_command(page))
    assert "with=XLYOFNOQVPJJNP" in address_of(page)
    visit(page, "sources")
    page.go_back()
    wait_for(page, route)
    assert page.input_value("#calculator [name='with']") == "water"
    assert page.inner_text("#calculator .answer") == shown

    whose = "of water in [C4mim][NTf2] with water = 0.2 (mole fraction) at"
    assert whose in fill(page, property="activity_coefficient", amount="0.2")
    assert "of water, infinitely dilute in [C4mim][NTf2]" in fill(page, amount="")
    assert "of [C4mim][NTf2] in water" in fill(page, property="salt_solubility")
    assert "Gas solubility of carbon dioxide in" in fill(page, P="1 MPa", with_="CO2")
    assert page.is_disabled("#calculator [name='amount']")
    assert_shows(page, run_its_command(page))
    assert "no component" in fill(page, with_=f"{MARKUP} or not")
    assert page.locator("#calculator :is(b, img, .command)").count() == 0


def test_warnings_refusals_and_bad_input(page, explored):
    visit(page, route_of(explored, "[C4mim][NTf2]"))
    warnings = page.locator("#calculator .warning")
    fill(page, property="viscosity", T="-20 C")
    assert "For the supercooled liquid: it melts at 270 K" in warnings.all_inner_texts()
    assert "outside its domain" in fill(page, T="900")
    assert "Above its decomposition" in warnings.last.inner_text()
    assert "No value" in fill(page, T="150")
    row = run_its_command(page)
    assert math.isnan(row["value"])
    assert warnings.all_inner_texts() == [row["note"]]
    assert "not one of the units" in fill(page, T="250°")
    assert "is not a number" in fill(page, T="warm")
    assert page.get_attribute("#calculator [name='T']", "aria-invalid") == "true"
    assert "not one of the units" in fill(page, T="300", P="5 mPa")
    assert "95 % interval" in fill(page, property="melting_temperature")
    assert page.is_disabled("#calculator [name='P']")


def test_units_are_read_as_the_command_reads_them(page):
    typed = [(text, "K") for text in ("313", "40C", "40 °c", "-5 degC", "104 F", "3e2 kelvin")]
    typed += [(text, "MPa") for text in (".5", "5bar", "1 atm", "200 kpa", "15 psi", "760 mmHg")]
    script = """async typed => {
        const {typedUnits} = await load("curves/index");
        return typed.map(([text, unit]) => typedMeasure(text, unit, typedUnits[unit]));
    }"""
    expected = [parse_grid(*item)[0] for item in typed]
    assert page.evaluate(script, [list(item) for item in typed]) == pytest.approx(expected)


def test_any_text_stays_one_word_of_a_command(page):
    words = [MARKUP, "F/C=C\\F", "$(x) `y` !z", "it's", "water=2 wt%", "[N1111]2", "~", "#1", "a;b"]
    quoted = page.evaluate("words => words.map(shellWord)", words)
    assert shlex.split(" ".join(quoted), comments=True) == words
    assert quoted[2] == "'$(x) `y` !z'"


def test_the_printed_equation_gives_the_value(page, explored):
    script = """async ([id, name]) => {
        const answer = await pureAnswer(id, name, {temperatureK: 331, pressureMpa: 20});
        return [answer.value, equationLines(name, answer, (await stateWarnings()).of(id).g_mol)];
    }"""
    names = ["density", "viscosity", "refractive_index", "surface_tension", "kinematic_viscosity"]
    for liquid in ("[C4mim][NTf2]", "[C2mim][DCA]"):
        liquid_id = route_of(explored, liquid).removeprefix("liquid/")
        for name in (*names, "volumetric_heat_capacity"):
            value, lines = page.evaluate(script, [liquid_id, name])
            known = vars(math) | {"T": 331, "P": 20}
            exec("\n".join(lines), known)
            assert known[name] == pytest.approx(value, rel=1e-6)


def test_the_papers_behind_a_value_can_be_taken_away(page, explored):
    visit(page, route_of(explored, "[C4mim][NTf2]"))
    page.click("#calculator summary:text('papers behind it')")
    (fit,) = sql(
        explored,
        "FROM recommended WHERE liquid_id = liquid('[C4mim][NTf2]') AND property = 'density'",
    )
    for form, start in (("text", "https://doi.org/"), ("BibTeX", "doi = {")):
        with page.expect_download() as download:
            page.click(f"#calculator button:text('Download as {form}')")
        text = Path(download.value.path()).read_text()
        assert text.count(start) == fit["n_papers"]
        assert all(start + doi in text for doi in fit["dois"].split())
    assert "10.5555/dahl" not in text
