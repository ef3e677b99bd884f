import warnings
from typing import get_args

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ildb
import made_up
from ildb.analysis.grids import compositions
from ildb.api.checking import Section
from ildb.chemistry.states import parse_grid
from ildb.cli.check import command as check_command
from ildb.sources.table.requests import read_requests
from support import ildb as command
from support import rows

LIQUID = "[C4mim][NTf2]"


def test_a_grid_has_every_state_and_the_fields_units():
    found = rows(
        *("predict", LIQUID, "viscosity", "density", "-T", "20:40:20 C", "-T", 350),
        *("-P", 0.1, "-P", "100 bar", "--units", "field"),
    )
    states = [(row["property"], row["temperature_k"], row["pressure_mpa"]) for row in found]
    assert sorted(states) == [
        (name, kelvin, mpa)
        for name in ("density", "viscosity")
        for kelvin in (293.15, 313.15, 350)
        for mpa in (0.1, 10)
    ]
    si = ildb.predict(LIQUID, "viscosity", 293.15, 0.1).iloc[0]
    assert (found[0]["value"], found[0]["upper"], found[0]["unit"]) == (
        pytest.approx(si["value"] * 1e3),
        pytest.approx(si["upper"] * 1e3),
        "mPa s",
    )


def test_a_grid_of_compositions():
    found = rows("predict", "[C4mim][BF4]", "viscosity", "--with", "water=0:4:2 wt%")
    assert [row["with"] for row in found] == [f"water={n} wt%" for n in (0, 2, 4)]
    assert found[0]["value"] > found[1]["value"] > found[2]["value"]


def test_heat_capacity_per_mass_and_per_volume():
    names = ["heat_capacity", "density", "specific_heat_capacity", "volumetric_heat_capacity"]
    for mixture, g_mol in ((None, 226.02), ("water=0.5", 122.02)):
        found = ildb.predict("[C4mim][BF4]", names, 320, with_=mixture, best=True)
        molar, density, specific, volumetric = found["value"]
        assert (specific, volumetric) == pytest.approx(
            (molar / g_mol * 1e3, specific * density), 1e-4
        )
        assert found["unit"][2:].tolist() == ["J/(kg K)", "J/(m3 K)"]
        assert (found["lower"] < found["value"]).all()


def test_a_table_may_ask_for_heat_capacity_per_mass(tmp_path):
    (tmp_path / "asked.csv").write_text(f"liquid,property\n{LIQUID},specific_heat_capacity\n")
    (row,) = rows("predict", "--input", tmp_path / "asked.csv", "--best")
    assert (row["value"], row["unit"]) == (pytest.approx(1350, rel=0.03), "J/(kg K)")


def test_a_temperature_that_looks_like_celsius_gets_a_hint():
    assert "25C" in command("predict", LIQUID, "density", "-T", 25).stderr


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.integers(-400, 4000), st.integers(0, 60), st.integers(1, 300), st.sampled_from([1, -1]))
def test_a_grid_keeps_both_its_ends(start, count, step, sign):
    end = start + sign * count * step
    found = parse_grid(f"{start / 10}:{end / 10}:{sign * step / 10} C", "K")
    assert len(found) == count + 1
    assert (found[0], found[-1]) == pytest.approx((start / 10 + 273.15, end / 10 + 273.15))


@pytest.mark.parametrize(
    "text", ["300:200:10", "300:400:0", "1:2", "1K:9C:1", "0:1:1e-9", "1e999", "3 m"]
)
def test_a_bad_grid_is_refused(text):
    result = command("predict", LIQUID, "density", "-T", text)
    assert (result.exit_code, text in result.stderr) == (2, True)


def test_predict_takes_a_frame_and_a_grid():
    asked = pd.DataFrame(
        {"liquid": [LIQUID, "[C2mim][BF4]"], "temperature_k": [320, None], "id": [7, 8]}
    )
    found = ildb.predict(asked, "density", best=True)
    assert found["value"].isna().tolist() == [False, True]
    grid = ildb.predict(asked["liquid"], "density", "300:320:20", grid=True, best=True)
    assert grid["temperature_k"].tolist() == [300, 320, 300, 320]
    assert grid["value"][1] == pytest.approx(found["value"][0])


def test_check_takes_a_frame():
    table = pd.DataFrame(made_up.densities(at_298=1372), columns=["T / K", "density / kg m-3"])
    with warnings.catch_warnings(action="ignore"):
        points = ildb.check(table, liquid="[C6mim][NTf2]")
    assert points["value"].tolist() == table["density / kg m-3"].tolist()


def test_check_has_every_section_of_the_command():
    (option,) = (item for item in check_command.params if item.name == "section")
    assert set(get_args(Section)) == set(option.type.choices)


def test_a_path_may_be_among_the_options_of_a_refresh(tmp_path):
    with pytest.raises(ildb.InputError, match=r"absent\.csv"):
        ildb.refresh(options=["--descriptors", tmp_path / "absent.csv"])


def test_a_workbook_warns_that_it_has_no_mixtures(built, tmp_path):
    with pytest.warns(UserWarning, match="pure liquids only"):
        ildb.export(
            "training", tmp_path, liquid=LIQUID, property="viscosity", format="xlsx", home=built
        )


def test_reports_are_the_commands_sections(built):
    shown = ildb.show(LIQUID, home=built)["property"]
    printed = rows("show", LIQUID, "--section", "property", "--home", built)
    assert shown["property"].tolist() == [row["property"] for row in printed]
    audited = ildb.audit("measurement", home=built)
    assert audited["total"]["n_flagged"][0] > 0
    first = audited["measurement"].iloc[0]
    assert (
        ildb.trace(first["measurement_id"], home=built)["measurement"]["status"][0]
        == first["status"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["tables", "training", "bibtex", "thermoml"])
def test_every_kind_of_export(built, tmp_path, kind):
    summary = ildb.export(kind, tmp_path / "out", liquid=LIQUID, only="pure", home=built)
    assert summary["count"][0] > 0
    assert (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "call",
    [
        lambda: ildb.screen("captur"),
        lambda: ildb.screen(maximize=3),
        lambda: ildb.screen(show="density", temperature_k=float("nan")),
        lambda: ildb.screen(show="density", temperature_k=[300, 310]),
        lambda: ildb.screen(show="density", rank="best"),
        lambda: ildb.screen(show="density", top=-1),
        lambda: ildb.screen(show="density", only="imidazol"),
        lambda: ildb.screen("electrolyte", separate="CO2/N2"),
        lambda: ildb.predict(LIQUID),
        lambda: ildb.predict(LIQUID, "density", float("nan")),
        lambda: ildb.predict(LIQUID, "density", units="imperial"),
        lambda: ildb.predict(pd.DataFrame({"name": [LIQUID]}), "density"),
        lambda: ildb.predict(pd.DataFrame({"liquid": [LIQUID], "T": [320]}), "density"),
        lambda: ildb.show(None),
        lambda: ildb.audit("everything"),
        lambda: ildb.trace(7),
        lambda: ildb.diff("last"),
        lambda: ildb.export("aspen", "out"),
        lambda: ildb.export("simulator", "out", liquid=LIQUID, to="hysys"),
        lambda: ildb.export("simulator", "out", liquid=LIQUID, temperature_k=300),
        lambda: ildb.export("bibtex", "out", to="thermo"),
    ],
)
def test_a_bad_argument_is_an_input_error(call):
    with pytest.raises(ildb.InputError):
        call()


def test_a_frames_mixture_is_not_answered_as_the_pure_liquid():
    wanted = ildb.predict(LIQUID, "density", with_="ethanol=0.5")["value"][0]
    asked = pd.DataFrame({"liquid": [LIQUID], "with_": "ethanol=0.5"})
    assert ildb.predict(asked, "density")["value"][0] == wanted
    for title in ("x_water", "x1", "mass_fraction", "With", "water"):
        with pytest.raises(ildb.InputError, match="as with_"):
            ildb.predict(pd.DataFrame({"liquid": [LIQUID], title: 0.5}), "density")


def test_each_state_of_a_sequence_may_have_a_unit():
    found = ildb.predict(LIQUID, "density", ["40C", "300", "warm"], best=True)
    assert found["temperature_k"][:2].tolist() == pytest.approx([313.15, 300])
    assert found["value"].isna().tolist() == [False, False, True]


def test_benzene_and_cyclohexane_are_two_components():
    assert compositions(["c1ccccc1=0.2", "C1CCCCC1=0.1"]) == ["c1ccccc1=0.2; C1CCCCC1=0.1"]


def test_the_column_with_is_found_below_a_row_of_group_names(tmp_path):
    path = tmp_path / "asked.csv"
    lines = [
        "Sample,,State,",
        "liquid,property,temperature_k,with",
        f"{LIQUID},density,300,water=0.1",
    ]
    path.write_text("\n".join(lines), encoding="utf-8")
    found = read_requests(path).columns
    assert (found["with"], found["problem"]) == (["water=0.1"], [None])
