"""Predicting mixtures: from what ships, and from a home's own papers."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest
from thermo.nrtl import NRTL_gammas

import ildb as api
from ildb.analysis.predict_mixtures import expected_values, knowledge
from ildb.chemistry.properties import GAS_CONSTANT
from ildb.home.folder import Home
from ildb.home.lookup import find_component
from ildb.mixtures.modelling.parameters import henry_parameters, nrtl_parameters
from made_up_mixtures import co2_fraction, density_in_ethanol
from support import ildb, rows, sql

NTF2, BF4, UNMEASURED = "[C4mim][NTf2]", "[C4mim][BF4]", "[C7mim][DCA]"
ASKED = {
    "pure": (BF4, "viscosity"),
    "dry": (BF4, "viscosity", "water=0"),
    "wet": (BF4, "viscosity", "water=2 wt%"),
    "wet by mole": (BF4, "viscosity", "water=0.203854"),
    "wet by molality": (BF4, "viscosity", "water=1.13284 mol/kg"),
    "all water": (BF4, "viscosity", "water=1"),
    "new, pure": (UNMEASURED, "viscosity"),
    "new, dry": (UNMEASURED, "viscosity", "water=0"),
    "new, wet": (UNMEASURED, "viscosity", "water=2 wt%"),
    "salts": (BF4, "density", "[C2mim][BF4]=0.3"),
    "salts, swapped": ("[C2mim][BF4]", "density", f"{BF4}=0.7"),
    "binary": (BF4, "density", "ethanol=0.5"),
    "as a ternary": (BF4, "density", "water=0; ethanol=0.5"),
    **{x: (BF4, "electrical_conductivity", f"water={x}") for x in (0.2, 0.93, 0.999)},
    "too wet": (NTF2, "viscosity", "water=20 wt%"),
    "oily": (UNMEASURED, "density", "hexane=0.5"),
    "hexane": (NTF2, "density", "hexane=0.5"),
    "water in it": (NTF2, "solubility", None, "water"),
    "miscible": (NTF2, "solubility", None, "methanol"),
    "CO2": (NTF2, "gas_solubility", None, "CO2", 313.15, 1.0),
    "CO2, dilute": (NTF2, "gas_solubility", None, "CO2", 298.15, 1e-4),
    **{gas: (NTF2, "henry_constant", None, gas) for gas in ("H2S", "carbon dioxide", "CH4", "H2")},
    "heat": (NTF2, "absorption_enthalpy", None, "CO2"),
    "solid": ("[C2mim]Br", "henry_constant", None, "CO2"),
    "helium": (NTF2, "gas_solubility", None, "[He]"),
    "acetate": ("[C5mim][OAc]", "gas_solubility", None, "CO2"),
    "acetate's constant": ("[C2mim][OAc]", "henry_constant", None, "CO2"),
    "limit": (UNMEASURED, "activity_coefficient", None, "ethanol", 303.15),
    "end of the curve": (UNMEASURED, "activity_coefficient", "ethanol=0", None, 303.15),
    "activity": (NTF2, "activity_coefficient", "ethanol=0.7", None, 320.0),
    "boiling water": (BF4, "bubble_temperature", "water=1"),
    "azeotrope": ("[C4mim]Cl", "relative_volatility", "ethanol=0.97; water=0.03", None, 351.4),
    "broken": ("[C4mim]Cl", "relative_volatility", "ethanol=0.873; water=0.027", None, 356.0),
    "aromatic": (NTF2, "distribution_ratio", "toluene=0.1; heptane=0.5"),
    "alkane": (NTF2, "distribution_ratio", "heptane=0.5; toluene=0.1"),
    "trace": (NTF2, "distribution_ratio", "toluene=0; heptane=0.5"),
    "no salt": (NTF2, "distribution_ratio", "ethyl acetate=0.2; water=0.8"),
    "little": (NTF2, "distribution_ratio", "toluene=1e-5; heptane=0.5"),
    "aqueous": (BF4, "density", "water=0.9"),
    "cold, aqueous": (BF4, "density", "water=0.9", None, 274.0),
    "in ethanol": ("[C2mim][NTf2]", "density", "ethanol=0.5"),
    "hot ethanol": ("[C2mim][NTf2]", "bubble_pressure", "ethanol=0.3", None, 353.0),
    "mostly salt": ("[N4444][PF6]", "density", "ethanol=0.6"),
    "two damp salts": (NTF2, "density", "[C2mim][NTf2]=0.5; water=0.05"),
    "two wet salts": (NTF2, "density", "[C2mim][NTf2]=0.05; water=0.9"),
    "two solvents": (BF4, "bubble_pressure", "water=0.8; ethyl acetate=0.199"),
    "false gap": (BF4, "solubility", None, "water"),
    "false end": ("[C3mim][PF6]", "activity_coefficient", "water=0.02"),
    "pressed": (NTF2, "solubility", None, "water", 298.15, 250.0),
    "from air": ("[C2mim][OAc]", "gas_solubility", None, "CO2", 298.15, 4e-5),
    "complexed": ("[C2mim][SCN]", "gas_solubility", None, "SO2"),
    "no pure end": ("[N2210][MeSO3]", "excess_volume", "water=0.5"),
    "ice": (UNMEASURED, "density", "water=0.9", None, 265.0),
    "no ice": (UNMEASURED, "density", "water=0", None, 265.0),
    "crystals": (UNMEASURED, "solubility", None, "octadecane", 295.0),
    "melt": (UNMEASURED, "solubility", None, "octadecane", 310.0),
    "boiling": (UNMEASURED, "bubble_temperature", "water=0.99", None, None, 0.101325),
    "disputed": ("[C2mim][L-Pro]", "viscosity", "water=2 wt%"),
    "disputed, kinematic": ("[C2mim][L-Pro]", "kinematic_viscosity", "water=2 wt%"),
    "disputed, without it": ("[C2mim][L-Pro]", "viscosity", "water=1"),
    "odd solute": (UNMEASURED, "activity_coefficient", "CCCCCCOCCCl=0.5"),
}
BAD = {
    "water": "NAME=AMOUNT",
    "water=120 wt%": "more than the whole",
    "water=0.7; ethanol=0.7": "more than the whole",
    "water=0.1; water=0.2": "different components",
    "water=1 mol/L": "not by volume",
    f"{BF4}=0.5": "named twice",
    "CO2=0.1": "gas_solubility",
    "[Na+].[Cl-]=0.1": "only molecules and ionic liquids",
}


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """With no home, and through a table of requests."""
    folder = tmp_path_factory.mktemp("mixtures")
    asked = ASKED | {text: (BF4, "density", text) for text in BAD}
    names = ["liquid", "property", "with", "solute", "temperature_k", "pressure_mpa"]
    pd.DataFrame([dict(zip(names, row, strict=False)) for row in asked.values()]).to_csv(
        folder / "asked.csv", index=False
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ILDB_HOME", str(folder / "none"))
        return dict(
            zip(asked, rows("predict", "--input", folder / "asked.csv", "--best"), strict=True)
        )


def test_a_curve_meets_the_pure_liquids_at_its_ends(found):
    for pure, dry in (("pure", "dry"), ("new, pure", "new, dry")):
        for name in ("value", "upper"):
            assert found[dry][name] == pytest.approx(found[pure][name], rel=1e-6)
    assert found["all water"]["value"] == pytest.approx(0.890e-3, rel=0.01)
    assert found["boiling water"]["value"] == pytest.approx(373.12, abs=0.2)
    assert found["end of the curve"]["value"] == pytest.approx(found["limit"]["value"], rel=0.02)


def test_water_thins_a_liquid_however_its_amount_is_given(found):
    wet, new = found["wet"], found["new, wet"]
    assert 0.35 < wet["value"] / found["dry"]["value"] < 0.6
    assert 0.35 < new["value"] / found["new, dry"]["value"] < 0.8
    for other in ("wet by mole", "wet by molality"):
        assert found[other]["value"] == pytest.approx(wet["value"], rel=1e-4)
    assert (wet["kind"], wet["basis"], wet["in_domain"]) == ("evaluated", "in_sample", True)
    assert (new["kind"], new["basis"]) == ("estimated", "out_of_fold") and "10.10" in wet["note"]
    assert 1 < wet["upper"] / wet["value"] < new["upper"] / new["value"]


def test_one_mixture_has_one_answer(found):
    assert found["salts"]["value"] == pytest.approx(found["salts, swapped"]["value"], rel=1e-12)
    assert found["binary"]["value"] == pytest.approx(found["as a ternary"]["value"], rel=1e-9)


def test_a_solvent_below_its_melting_point_is_announced(found):
    assert "H2O melts at 273 K" in found["ice"]["note"] and "cool" not in found["no ice"]["note"]
    assert "C18H38 melts at 301 K" in found["crystals"]["note"]
    assert not found["crystals"]["in_domain"] and "melts" not in found["melt"]["note"]


def test_an_excess_over_an_estimated_volume_is_not_called_evaluated(found):
    assert found["no pure end"]["kind"] == "estimated"
    assert "density is only estimated" in found["no pure end"]["note"]


def test_an_unseen_solvent_is_not_blamed_on_the_ionic_liquid(found):
    assert "at infinite dilution: unseen solute" in found["odd solute"]["note"]


def test_a_boiling_point_is_as_uncertain_as_its_pressure(found):
    boiling = found["boiling"]
    asked = {"with_": "water=0.99", "temperature_k": boiling["value"]}
    pressure = api.predict(UNMEASURED, "bubble_pressure", **asked).iloc[0]
    assert pressure["value"] == pytest.approx(101325, rel=1e-5)
    assert boiling["upper"] / boiling["value"] - 1 == pytest.approx(
        np.log(pressure["upper"] / pressure["value"]) / 12, rel=1e-4
    )


def test_conductivity_has_a_maximum(found):
    assert found[0.2]["value"] < found[0.93]["value"] > found[0.999]["value"]
    assert found[0.93]["in_domain"] and found[0.93]["upper"] < 2.5 * found[0.93]["value"]


def test_two_liquids_are_announced(found):
    for name in ("too wet", "oily", "hexane"):
        assert "splits into two liquids" in found[name]["note"] and not found[name]["in_domain"]
    assert found["water in it"]["value"] == pytest.approx(0.26, abs=0.04)
    assert found["miscible"]["value"] is None and "all proportions" in found["miscible"]["note"]
    assert found["aromatic"]["value"] > 10 * found["alkane"]["value"]


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("cold, aqueous", "splits into two liquids"),
        ("two wet salts", "splits into two liquids"),
        ("two solvents", "splits into two liquids"),
        ("false gap", "may mix fully"),
        ("false end", "contradicts the activity coefficient"),
        ("pressed", "no account of pressure"),
        ("from air", "below 10 kPa"),
        ("complexed", "may form a complex"),
    ],
)
def test_a_value_that_is_probably_wrong_is_out_of_domain(found, name, why):
    assert why in found[name]["note"] and not found[name]["in_domain"]


def test_a_pair_beyond_the_osmotic_limit_spoils_its_ternaries(monkeypatch):
    def entrainer():
        asked = {"with_": "ethanol=0.85; water=0.05", "temperature_k": 353}
        return api.predict("[C4mim]Cl", "relative_volatility", **asked).iloc[0]

    assert entrainer()["in_domain"]
    # No shipped pair is beyond the real limit.
    monkeypatch.setattr("ildb.mixtures.modelling.pairs._MOST_OSMOTIC", 0.1)
    assert "more than any can" in (found := entrainer())["note"] and not found["in_domain"]


@pytest.mark.parametrize("name", ["aqueous", "in ethanol", "hot ethanol", "two damp salts"])
def test_one_liquid_is_in_domain(found, name):
    assert found[name]["in_domain"] and "splits" not in found[name]["note"]


def test_a_distribution_ratio_needs_a_salt_but_only_a_trace_of_the_solute(found):
    assert found["no salt"]["value"] is None and "no ionic liquid" in found["no salt"]["note"]
    assert found["trace"]["value"] == pytest.approx(found["little"]["value"], rel=1e-3)


def test_a_solid_that_is_most_of_the_mass_is_announced(found):
    assert "the salt alone" in found["mostly salt"]["note"]


def test_a_dispute_about_the_pure_liquid_is_repeated_for_its_mixtures(found):
    disputed = {
        name for name, row in found.items() if "alone, its papers conflict" in (row["note"] or "")
    }
    assert disputed == {"disputed", "disputed, kinematic"}


def test_rows_without_a_property_or_a_component_are_declined():
    home = Home.locate(None)
    components = {x.component_id: x for x in (find_component(home, x) for x in (BF4, "water"))}
    state = dict(zip(("component_1", "component_2"), components, strict=True))
    state |= {"property": "density", "x_1": 0.5, "x_2": 0.5}
    state |= {"temperature_k": 298.15, "pressure_mpa": 0.1}
    asked = pd.DataFrame([state, state | {"property": None}, state | {"component_2": None}])
    answers = expected_values(home, asked, components)
    assert answers["calculated"].notna().tolist() == [True, False, False]
    assert set(answers["note"][1:]) == {"it needs a property and two components"}


def test_gases(found):
    assert found["CO2"]["value"] == pytest.approx(0.195, abs=0.025)
    constants = [found[gas]["value"] for gas in ("H2S", "carbon dioxide", "CH4", "H2")]
    assert constants == sorted(constants) and 2.8e6 < constants[1] < 3.8e6
    assert found["CO2, dilute"]["value"] == pytest.approx(100 / constants[1], rel=1e-3)
    assert "it melts at" in found["solid"]["note"]
    assert found["helium"]["value"] is None and "helium" in found["helium"]["note"]
    assert -16e3 < found["heat"]["value"] < -11e3


def test_a_liquid_that_binds_the_gas_has_no_henry_constant(found):
    assert found["acetate's constant"]["value"] is None
    assert found["acetate"]["value"] > 0.1 and not found["acetate"]["in_domain"]
    assert all("bind this gas" in found[x]["note"] for x in ("acetate", "acetate's constant"))


def test_a_chloride_removes_the_azeotrope_of_ethanol_and_water(found):
    assert found["azeotrope"]["value"] < 1 and found["broken"]["value"] > 1.2


@pytest.mark.parametrize("text", BAD)
def test_a_mixture_that_cannot_be_is_refused(found, text):
    assert found[text]["value"] is None and BAD[text] in found[text]["note"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["activity_coefficient", "--solute=CO2", "-T", "313"], "henry_constant"),
        (["bubble_pressure"], "--with"),
        (["gas_solubility"], "needs a solute"),
        (["gas_solubility", "--solute=CO2", "--with=water=0.1"], "alone"),
    ],
)
def test_a_request_at_fault_says_what_to_ask(arguments, message):
    result = ildb("predict", BF4, *arguments)
    assert result.exit_code == 2 and message in result.stderr


def test_exported_constants_give_the_same_answers(found):
    home = Home.locate(None)
    liquid, ethanol, gas = (find_component(home, x) for x in (NTF2, "ethanol", "CO2"))
    known = knowledge(home, {item.component_id: item for item in (liquid, ethanol, gas)})
    pairs = np.array([[liquid.component_id, x.component_id] for x in (ethanol, gas)], object)
    n, h = nrtl_parameters(pairs[:1], known).iloc[0], henry_parameters(pairs[1:], known).iloc[0]
    tau = [[0, n.tau12_a + n.tau12_b_k / 320], [n.tau21_a + n.tau21_b_k / 320, 0]]
    gamma = NRTL_gammas([0.3, 0.7], tau, [[n.alpha] * 2] * 2)[1]
    assert gamma == pytest.approx(found["activity"]["value"])
    t, x = 313.15, found["CO2"]["value"]
    ln_henry = h.a + h.b_k / t + h.c_k2 / t**2 + h.volume * 1e6 / (GAS_CONSTANT * t)
    margules = (h.margules_a + h.margules_b_k / t) * ((1 - x) ** 2 - 1)
    assert x * np.exp(ln_henry + margules) == pytest.approx(0.953e6, rel=0.005)
    state = {"component_1": ethanol.component_id, "component_2": liquid.component_id}
    state |= {"x_1": 0.7, "x_2": 0.3, "temperature_k": 320.0, "pressure_mpa": 0.1}
    asked = pd.DataFrame([state | {"property": "activity_coefficient"}])
    assert expected_values(home, asked, known.components)["calculated"][0] == pytest.approx(gamma)


def test_each_record_is_compared_without_its_own_fit(built):
    compared = pd.DataFrame(sql(built, "FROM mixture_comparisons"))
    assert "in_sample" not in set(compared["basis"])
    assert {
        "density",
        "gas_solubility",
        "bubble_pressure",
        "solubility",
        "distribution_ratio",
    } == set(compared["property"])
    density = compared[compared["property"] == "density"]
    assert density["value"].tolist() == pytest.approx(
        density_in_ethanol(density["x_il"], density["temperature_k"]).tolist(), abs=0.01
    )
    assert density["deviation_pct"].abs().max() < 1
    gas = compared[compared["property"] == "gas_solubility"]
    assert gas["value"].tolist() == [co2_fraction(1e3 * p) for p in gas["pressure_mpa"]]
    [score] = sql(built, "FROM mixture_scores WHERE property = 'gas_solubility' AND subset = 'all'")
    error = np.log(gas["calculated"] / gas["value"]).abs().mean()
    assert score["system_mean_error"] == pytest.approx(error) and score["n_points"] == len(gas)


def test_sql_and_python_agree_and_an_older_home_answers(built, tmp_path):
    [row] = sql(
        built,
        "FROM mixture_curves WHERE property = 'density' AND x_il = 0.5 AND temperature_k < 300",
    )
    asked = {"with_": "ethanol=0.5", "liquid": NTF2, "property": "density"}
    assert api.predict(**asked, home=built)["value"][0] == pytest.approx(row["value"], rel=1e-9)
    older = tmp_path / "older"
    older.mkdir()
    for name in ("ildb.duckdb", "format.json"):
        shutil.copyfile(built / name, older / name)
    with duckdb.connect(older / "ildb.duckdb") as connection:
        connection.execute("DROP TABLE mixture_recommended")
    assert api.predict(**asked, home=older)["value"][0] == pytest.approx(row["value"], rel=1e-3)
    assert "redlich_kister" in ildb("show", NTF2, "--with", "ethanol", "--home", built).stdout
