import pytest

import ildb as api
from support import ildb, rows, sql


def test_the_best_answer_comes_first_and_says_what_it_is(built):
    found = rows("predict", "[bmim][Tf2N]", "density", "-T", 313.15, "--home", built)
    assert (found[0]["model"], found[0]["kind"]) == ("combined", "evaluated")
    assert found[0]["lower"] < found[0]["value"] == pytest.approx(1422.6, abs=1.5)
    assert (found[1]["model"], found[1]["kind"]) == ("consensus", "evaluated")
    assert {row["kind"] for row in found[2:]} == {"estimated"}
    assert len({row["model"] for row in found}) == len(found) > 2


def test_it_works_with_no_home_and_makes_none(tmp_path):
    home = tmp_path / "none"
    found = {
        row["model"]: row["value"] for row in rows("predict", "[C4mim][PF6]", "cp", "--home", home)
    }
    assert found["gardas_group"] == pytest.approx(407.62, abs=0.01)
    assert found["consensus"] == pytest.approx(408, abs=6)
    assert not home.exists()


def test_variants():
    arguments = ("predict", "[C4mim][PF6]", "heat_capacity", "--model", "farahani")
    assert [round(row["value"], 2) for row in rows(*arguments)] == [413.31]
    assert [round(row["value"], 2) for row in rows(*arguments, "--variant", "all")] == [
        413.31,
        356.45,
    ]


def test_a_salt_that_is_probably_solid_is_said_to_be_so():
    (best,) = rows("predict", "C[N+](C)(C)C.F[B-](F)(F)F", "viscosity", "--best")
    assert "probably solid: its melting point is estimated at" in best["note"]


def test_the_note_on_a_solid_is_the_same_whether_its_melting_point_is_asked_too():
    salts = ["C[N+](C)(C)C.F[B-](F)(F)F", "[C2mim][PF6]", "[C4mim][BF4]"]
    alone = api.predict(salts, "viscosity", best=True)
    names = ["viscosity"] * 3 + ["melting_temperature"] * 2
    together = api.predict([*salts, salts[2], salts[0]], names, best=True)
    assert list(together["note"][:3]) == list(alone["note"])


def test_a_glass_former_gets_no_melting_point():
    best, estimate = rows("predict", "[2-HEA][OAc]", "melting_temperature")
    assert best["value"] is None and "glass former: it vitrifies at 197 K" in best["note"]
    assert estimate["value"] > 240 and not estimate["in_domain"]


def test_the_enthalpy_of_vaporization_rises_with_the_chain():
    short, long = (
        rows("predict", f"[C{n}mim][NTf2]", "vaporization_enthalpy", "--best")[0] for n in (2, 4)
    )
    assert short["model"] == "verevkin" and short["value"] < long["value"]


def test_predict_show_and_sql_give_one_answer(built):
    liquid = "[C4mim][NTf2]"
    shown = rows("show", liquid, "--section", "property", "--home", built)
    shown = {row["property"]: row["value"] for row in shown if row["phase"] == "liquid"}
    for name in ("density", "viscosity", "refractive_index"):
        (best,) = rows("predict", liquid, name, "--best", "--home", built)
        (found,) = sql(built, f"SELECT combined_value('{liquid}', '{name}', 298.15) AS value")
        assert [found["value"], shown[name]] == pytest.approx([best["value"]] * 2, rel=1e-9)


def test_a_frozen_liquid_is_said_to_be_so():
    (best,) = rows("predict", "[C2mim][PF6]", "density", "--best")
    assert "melts at 33" in best["note"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["water", "density"], "water"),
        (["[C4mim][PF6]", "densty"], "did you mean density"),
        (["[C4mim][PF6]", "activity_coefficient"], "needs a solute"),
        (["[C4mim][PF6]", "density", "-T", "-5"], "must be in K"),
        (["[C4mim][PF6]", "density", "-T", "nan"], "must be in K"),
        (["[C4mim][PF6]", "density", "--model", "gardas"], "unknown model"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    result = ildb("predict", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_every_row_of_a_table_gets_an_answer_or_a_reason(tmp_path):
    table = tmp_path / "requests.csv"
    table.write_text(
        "liquid,property,temperature_k,pressure_mpa,solute\n"
        "[C4mim][PF6],viscosity,320,,\n"
        "mystery,density,,,\n"
        "[C4mim][PF6],density,n/a,,\n"
        "[C4mim][PF6],activity_coefficient,313,,hexane\n"
        "[C4mim][PF6],melting_temperature,,,\n"
        "[P66614][DCA],fusion_enthalpy,,,\n"
    )
    found = rows("predict", "--input", table, "--best")
    assert [row["row"] for row in found] == [1, 2, 3, 4, 5, 6]
    assert [row["value"] is None for row in found] == [False, True, True, False, False, True]
    assert all(row["note"] for row in found if row["value"] is None)
    assert found[0]["value"] == rows("predict", "[C4mim][PF6]", "viscosity", "-T", 320)[0]["value"]


@pytest.mark.parametrize(
    "text",
    [
        "liquid,property,T (°C),p/bar\n[C4mim][PF6],viscosity,80,100",
        "Ionic liquid;Quantity;Temp.;Pressure\n;;°C;kPa\n[C4mim][PF6];η;80,0;10000",
        "cation_smiles,anion_smiles,T/K,p/MPa,η/cP\nCCCCn1cc[n+](C)c1,F[P-](F)(F)(F)(F)F,353.15,10,",
        "At 10 MPa\nIL,Viscosity at 80 °C (cP)\n[C4mim][PF6],25",
    ],
)
def test_a_table_of_requests_takes_the_headers_of_a_table_of_measurements(tmp_path, text):
    (tmp_path / "requests.csv").write_text(text, encoding="utf-8")
    [found] = rows("predict", "--input", tmp_path / "requests.csv", "--best")
    alone = rows("predict", "[C4mim][PF6]", "viscosity", "-T", 353.15, "-P", 10, "--best")[0]
    for name in ("liquid_id", "property", "temperature_k", "pressure_mpa", "value"):
        assert found[name] == pytest.approx(alone[name])


@pytest.mark.parametrize("header", ["T", "Oven temp", "T outlet"])
def test_a_state_that_is_not_understood_is_not_ignored(tmp_path, header):
    table = tmp_path / "requests.csv"
    table.write_text(f"liquid,property,{header}\n[C4mim][PF6],viscosity,80\n", encoding="utf-8")
    result = ildb("predict", "--input", table)
    assert (result.exit_code, "temperature_k" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("pressure_mpa,solute", "298,15", "decimal comma"),
        ("wt% water", "298,20", "mixture"),
        ("water (ppm)", "298,200000", "mixture"),
        ("IL 2,x_IL", "298,[C2mim][BF4],0", "mixture"),
        ("Notes", "298,in ethanol", "mixture"),
    ],
)
def test_a_request_that_may_mean_something_else_gets_no_value(tmp_path, header, cells, cause):
    table = tmp_path / "requests.csv"
    table.write_text(f"liquid,property,temperature_k,{header}\n[C4mim][PF6],density,{cells}\n")
    [found] = rows("predict", "--input", table)
    assert found["value"] is None and cause in found["note"]


def test_the_python_api(built):
    database = api.open(built)
    counted = database.query("SELECT count(*) AS n FROM measurements WHERE source = ?", ["papers"])
    assert (
        counted["n"][0]
        == sql(built, "SELECT count(*) AS n FROM measurements WHERE source = 'papers'")[0]["n"]
    )
    assert "release 1" in repr(database)
    assert api.resolve(["[bmim][PF6]", "mystery"])["abbreviation"].fillna("").tolist() == [
        "[C4mim][PF6]",
        "",
    ]
    found = api.predict("[C4mim][NTf2]", "viscosity", [300, 320, 340], best=True, home=built)
    assert found["row"].tolist() == [1, 2, 3]
    assert found["value"].is_monotonic_decreasing
    with pytest.raises(api.InputError, match="mystery"):
        api.predict("mystery", "density")
    with pytest.raises(api.InputError, match="no such file"):
        api.refresh(built / "absent.csv", home=built)


def test_kinematic_viscosity_follows_from_evaluated_values():
    kinematic, dynamic, density = (
        rows("predict", "[C4mim]Cl", name, "-T", 353, "--best")[0]
        for name in ("kinematic_viscosity", "viscosity", "density")
    )
    assert kinematic["kind"] == "evaluated"
    assert kinematic["value"] == pytest.approx(dynamic["value"] / density["value"])


def test_checking_from_python(tmp_path):
    (tmp_path / "lab.csv").write_text("t (°C),rho\n25,1.3720\n35,1.3628\n", encoding="utf-8")
    with pytest.warns(UserWarning, match="shipped correlation"):
        points = api.check(tmp_path / "lab.csv", liquid="[C6mim][NTf2]", unit={"rho": "g/cm3"})
    assert points["value"].tolist() == [1372.0, 1362.8]
    assert points["difference_pct"].abs().max() < 0.1
    with pytest.raises(api.InputError, match="unknown option"):
        api.check(tmp_path / "lab.csv", liqiud="[C6mim][NTf2]")


def test_a_doubtful_heat_capacity_is_called_so_as_in_a_screen():
    salts, names = ["[C6mim][DCA]", "[C4mim][DCA]"], ["volumetric_heat_capacity"]
    odd, usual = api.predict(salts, names, 373, grid=True, best=True).itertuples()
    assert f"doubtful heat capacity: {odd.value / 1e6:.2f} J/(cm3 K)" in odd.note
    assert "doubtful" not in usual.note
    wet = api.predict(salts[0], "heat_capacity", 373, with_=["water=0.01", "water=0.99"])["note"]
    assert wet.str.contains("the salt alone, doubtful heat capacity").tolist() == [True, False]


def test_a_mixture_has_the_warnings_of_its_main_salt():
    hot = api.predict("[emim][OAc]", "density", [300, 500], with_="water=0.01")["note"]
    assert hot.str.contains("the salt alone, above its decomposition").tolist() == [False, True]
    # Whichever of the two has the lower id.
    for solid, other in (("[C2mim][PF6]", "[C4mim]Br"), ("[C4mim]Br", "[C2mim][PF6]")):
        (note,) = api.predict(solid, "density", with_=f"{other}=0.01")["note"]
        assert note.endswith(api.predict(solid, "density")["note"][0].rpartition("; ")[2])


def test_an_activity_coefficient_says_whose_it_is():
    asked = ("[C4mim][BF4]", "activity_coefficient")
    found = api.predict(*asked, solute=[None, "ethanol"], with_="ethanol=0.2; water=0.1")
    assert found["solute"].tolist() == ["ethanol"] * 2 and found["value"].nunique() == 1
