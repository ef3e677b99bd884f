import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ildb as api
from ildb.analysis.screen import liquid_range
from ildb.analysis.screen.cells import cells_of
from ildb.analysis.screen.quantities import Loading, parse_limit, parse_quantity
from ildb.analysis.screen.question import TASK_NAMES
from ildb.analysis.screen.ranking import ranked
from ildb.analysis.screen.tasks import TASKS
from support import ildb, rows

NOTEBOOK = Path(__file__).parents[1] / "examples" / "co2_capture.ipynb"


def best(smiles, name, *arguments):
    return rows("predict", smiles, name, "--best", *arguments)[0]


def test_choosing_a_heat_transfer_fluid():
    found = rows(
        *("screen", "--where", "melting_point < 273 K", "--where", "viscosity@313 < 50 mPa s"),
        *("--maximize", "volumetric_heat_capacity@373", "--top", 0),
    )
    places = [
        ("doubtful" in (row["note"] or ""), -(row["volumetric_heat_capacity@373K_lower"] or 0))
        for row in found
    ]
    assert len(found) > 20
    assert places == sorted(places)
    assert found[-1]["liquid"] == "[C6mim][DCA]"
    assert not any(row["is_protic"] and "carboxylate" in row["anion_family"] for row in found)
    assert all(row["melting_temperature"] < 273 and row["viscosity@313K"] < 50 for row in found)
    assert {row["viscosity@313K_kind"] for row in found} >= {"evaluated", "estimated"}
    for row in found:
        melting, viscosity = row["melting_temperature_upper"], row["viscosity@313K_upper"]
        whole = (melting or math.inf) < 273 and viscosity < 50
        assert row["certain"] == whole

    (row,) = (row for row in found if row["liquid"] == "[C2mim][NTf2]")
    molar, density = (best(row["smiles"], name, "-T", 373)["value"] for name in ("cp", "density"))
    assert row["volumetric_heat_capacity@373K"] == pytest.approx(
        molar * density / 391.31e3, rel=1e-4
    )


def test_the_aromatics_task_finds_the_cyano_anions():
    found = api.screen("extraction")
    cyano = found["anion_family"][:10].isin(["dicyanamide", "thiocyanate", "tricyanomethanide"])
    assert cyano.sum() >= 3
    selectivity, capacity = (
        "selectivity(heptane/toluene)@313.15K",
        "capacity_per_mass(toluene)@313.15K",
    )
    pairs = found[[selectivity, capacity]].to_numpy()
    assert found["pareto"].tolist() == [not (pairs > pair).all(axis=1).any() for pair in pairs]
    heptane, toluene = api.predict(
        found["smiles"][0], "activity_coefficient", 313.15, solute=["heptane", "toluene"], best=True
    )["value"]
    g_mol = api.show(found["smiles"][0])["liquid"]["molar_mass"][0]
    assert pairs[0] == pytest.approx((heptane / toluene, 1e3 / g_mol / toluene), rel=1e-5)
    assert found.attrs["yardstick"][selectivity] == pytest.approx(22, rel=0.05)
    assert f'--maximize "{selectivity[:-8]}"' in found.attrs["steps"][0]


def test_the_notebook_goes_from_a_screen_to_a_flash(tmp_path, monkeypatch):
    notebook = json.loads(NOTEBOOK.read_text(encoding="utf-8"))
    assert (notebook["nbformat"], notebook["nbformat_minor"]) == (4, 5)
    assert set(notebook) == {"cells", "metadata", "nbformat", "nbformat_minor"}
    assert len({cell["id"] for cell in notebook["cells"]}) == len(notebook["cells"])
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in notebook["cells"]:
        extra = {"markdown": set(), "code": {"execution_count", "outputs"}}[cell["cell_type"]]
        assert set(cell) == {"cell_type", "id", "metadata", "source"} | extra
        if extra:
            exec("".join(cell["source"]), names)
    assert names["x"][1] == pytest.approx(names["own"].value, rel=0.1)
    assert names["x"][1] / names["y"][1] > 3 * names["x"][2] / names["y"][2]
    assert (tmp_path / "trade-off.png").stat().st_size > 10_000


def test_capture_tells_chemical_from_physical_solvents():
    found = api.screen(only=["[C4mim]", "acetate or [NTf2]"], maximize="gas_uptake(CO2)@323")
    assert found[["liquid", "absorption"]].values.tolist() == [
        ["[C4mim][OAc]", "chemical, by a carboxylate"],
        ["[C4mim][NTf2]", "physical"],
    ]


@pytest.mark.slow
def test_flags_bring_back_what_the_defaults_leave_out():
    def found(**flags):
        only = ["[C4mim] or triethylammonium", "chloride or acetate"]
        return api.screen(only=only, show=["density@300", "density@380"], **flags)

    usual, solid, unstable = found(), found(allow_solid=True), found(allow_unstable=True)
    assert "[C4mim][OAc]" in set(usual["liquid"])
    assert "[C4mim]Cl" not in set(usual["liquid"])
    assert solid.set_index("liquid")["note"]["[C4mim]Cl"].startswith("melts at 34")
    volatile = unstable[unstable["liabilities"] == "volatile"]
    assert set(volatile["note"].str[-25:]) == {"lasts only to about 323 K"}
    assert not set(volatile["liquid"]) & set(usual["liquid"])
    plausible, every = (
        set(api.screen(only="chloride", show="molar_mass", any_salt=flag)["liquid"])
        for flag in (False, True)
    )
    assert "tramadol hydrochloride" in every - plausible


def test_unmeasured_combinations():
    found = rows(
        *("screen", "--minimize", "refractive_index", "--combinations", "--top", 50),
        *("--only", "pyrrolidinium", "--without", "halogen", "--rank", "value"),
    )
    assert {row["refractive_index@298.15K_kind"] for row in found if not row["measured"]} == {
        "estimated"
    }
    assert not any({"F", "Cl", "Br", "I"} & set(row["elements"].split()) for row in found)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--where", "molar_mass < 50 g/mol"], "The nearest is [C"),
        (["--where", "viscosity@150 < 1 Pa s"], "--allow-solid"),
        (["--where", "viscosity@600 < 1 Pa s"], "--allow-unstable"),
        (["--where", "viscosity@900 < 1 Pa s", "--allow-unstable"], "The commonest reason"),
        (["--without", "N", "--show", "density"], "none without the trait N"),
    ],
)
def test_an_empty_result_says_why(arguments, reason):
    result = ildb("screen", "--only", "thiocyanate", "--only", "[C4mim]", *arguments)
    assert (result.exit_code, result.stdout) == (0, "")
    assert reason in result.stderr.partition("No liquid is left")[2]


def test_a_glass_former_meets_a_limit_on_the_melting_point():
    found = api.screen(only=["[C4mim]", "[BF4] or [PF6]"], where="melting_point < 250 K")
    assert found[["liquid", "melting_temperature_kind"]].values.tolist() == [
        ["[C4mim][BF4]", "evaluated, glass transition"]
    ]


def test_a_wide_estimate_does_not_win_by_luck():
    goal = parse_quantity("density", 300)
    table = pd.DataFrame(
        [("lucky", 12, 6, 24), ("bare", 30, np.nan, np.nan), ("known", 10, 9, 11)],
        columns=["liquid", goal.label, f"{goal.label}_lower", f"{goal.label}_upper"],
    )
    assert list(ranked(table, {goal: 1}, cautious=True)["liquid"]) == ["known", "lucky", "bare"]
    assert list(ranked(table, {goal: 1}, cautious=False)["liquid"]) == ["bare", "lucky", "known"]


@pytest.mark.parametrize("noise", [1e-12, -1e-12])
def test_rounding_does_not_choose_between_isomers(noise):
    goals = {parse_quantity(name, 300): 1 for name in ("density", "viscosity")}
    table = pd.DataFrame({goal.label: [2, 2 + noise, 1.999999] for goal in goals})
    found = ranked(table.assign(liquid=list("abc")), goals, cautious=False)
    assert (list(found["liquid"]), list(found["pareto"])) == (list("abc"), [True, True, False])


def test_a_glass_former_is_liquid_above_its_glass_transition():
    columns = ["melting_k", "is_measured", "is_glass_former", "glass_k", "coldest_liquid_k"]
    table = pd.DataFrame(
        [
            (np.nan, False, True, 190, 298),
            (np.nan, False, True, 260, 298),
            (280, False, False, np.nan, 245),
            (280, True, False, 190, 245),
        ],
        columns=columns,
    )
    assert liquid_range.is_liquid(table, 250).tolist() == [True, False, True, False]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("prandtl", 6.13),
        ("mouromtseff", 76_100),
        ("capacity_per_volume(benzene)", 27.67),
        ("gas_uptake(CO2)@300,1MPa", 6.168),
        ("working_capacity(CO2)@300,1MPa to 350,0.1MPa", 5.607),
    ],
)
def test_recipes_with_the_properties_of_water(text, wanted):
    water = {"density": 997.0, "heat_capacity": 75.3, "viscosity": 8.9e-4}
    water |= {"thermal_conductivity": 0.607, "activity_coefficient": 2.0}

    def look_up(_, ask):
        value = water.get(ask.property) or ask.state.pressure_mpa / 10
        ends = {"value": value, "lower": value / 1.1, "upper": value * 1.1}
        return pd.DataFrame([ends]).assign(kind="evaluated", in_domain=True, note=None)

    (cell,) = cells_of(
        parse_quantity(text, 298), pd.DataFrame({"molar_mass": [18.015]}), look_up
    ).itertuples()
    assert cell.value == pytest.approx(wanted, rel=3e-3)
    assert cell.lower < cell.value < cell.upper


def test_mixtures_are_those_of_predict():
    volatility = "relative_volatility(ethanol=0.9/water at 40 wt%)@353.15K"
    wet = "viscosity(water=2 wt%)@353.15K"
    (row,) = api.screen(only=["[C4mim]", "chloride"], show=[volatility, wet]).to_dict("records")
    salt = Loading(0.9, 0.4, True).mole_fraction(174.67, 46.069, 18.015)
    assert salt == pytest.approx(0.1417, abs=1e-4)
    mixture = f"ethanol={0.9 * (1 - salt)}; water={0.1 * (1 - salt)}"
    wanted = api.predict(
        "[C4mim]Cl", ["relative_volatility", "viscosity"], 353.15, with_=[mixture, "water=2 wt%"]
    )
    assert [row[volatility], row[wet] / 1e3] == pytest.approx(wanted["value"].tolist(), rel=1e-3)


def test_every_task_is_offered():
    assert tuple(TASKS) == TASK_NAMES


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from(["viscosity", "capacity(benzene)", "density(water=2 wt%)", "prandtl"]),
    st.integers(150, 600),
    st.none() | st.integers(1, 200),
)
def test_a_label_reads_back_as_its_quantity(name, kelvin, bar):
    quantity = parse_quantity(f"{name}@{kelvin}" + (f",{bar} bar" if bar else ""), 298.15)
    again = parse_quantity(quantity.label, math.nan)
    assert (again.label, again.portions, again.solutes) == (
        quantity.label,
        quantity.portions,
        quantity.solutes,
    )
    assert again.states[0] == pytest.approx((kelvin, bar and bar / 10))


@pytest.mark.parametrize("text", ["viscosity@40C<0.05 Pa s", "viscosity @ 313.15 K <= 50 cP"])
def test_limits_take_any_unit(text):
    limit = parse_limit(text, 298.15)
    assert (limit.quantity.label, limit.bound) == ("viscosity@313.15K", pytest.approx(50))


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("viscosity < 50", "give 50 a unit"),
        ("density < 1 K", "not a unit like"),
        ("selectivity > 3", "2 solutes"),
        ("working_capacity(CO2) > 1 mol/kg", "two states"),
        ("relative_volatility(ethanol/water) > 1", "the salt's share"),
        ("molar_mass@300 < 300 g/mol", "no temperature"),
    ],
)
def test_an_unclear_limit_is_refused(limit, message):
    result = ildb("screen", "--where", limit)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_heat_capacity_that_no_liquid_has_is_called_doubtful():
    found = api.screen(only=["[C6mim] or [C4mim]", "[DCA]"], maximize="heat_capacity@373")
    notes = found.set_index("liquid")["note"].fillna("")
    assert notes["[C6mim][DCA]"].startswith("doubtful heat capacity: 2.")
    assert not notes["[C4mim][DCA]"]
    assert list(notes.index) == ["[C4mim][DCA]", "[C6mim][DCA]"]


def test_states_that_are_only_shown_have_their_notes():
    shown = ["density@300", "density@600"]
    found = api.screen(only=["[C4mim]", "chloride"], maximize="density@360", show=shown)
    solid, hot = found["note"][0].split("; ")
    assert (solid[:11], hot[:10]) == ("melts at 34", "lasts only")


def test_contrary_goals_are_refused():
    with pytest.raises(api.InputError, match="both maximised and minimised"):
        api.screen(maximize="density", minimize="density@298.15")
