"""The shipped `learned` model, as a user meets it."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pure_liquids import evidence, state

from ildb.errors import IldbError
from ildb.parameters import SHIPPED
from ildb.prediction.learned import LEARNED, store
from ildb.prediction.learned.forms import FORMS
from ildb.prediction.learned.salts import Salts
from made_up import BMIM_NTF2, NTF2

BMIM = "CCCCn1cc[n+](C)c1"
COMMON = BMIM_NTF2[1]
NOVEL = "CCC(C)CCOCCCCn1cc[n+](CCC)c1.CCCCCCCS(=O)(=O)[O-]"
HEXANE = {"solute_id": "VLKZOEOYAKHREP-UHFFFAOYSA-N", "solute_smiles": "CCCCCC"}


def ask(liquid, name, *conditions, known=None, **columns):
    states = state(liquid, name, *conditions, **columns)
    return LEARNED.calculate(states, known or evidence()).iloc[0]


@pytest.mark.parametrize("comparing", [False, True])
@pytest.mark.parametrize(
    ("name", "usual", "tolerance"),
    [
        ("density", 1436.0, 0.005),
        ("heat_capacity", 567.0, 0.03),
        ("viscosity", 0.051, 0.2),
        ("kinematic_viscosity", 3.55e-5, 0.2),
        ("electrical_conductivity", 0.40, 0.25),
        ("surface_tension", 0.033, 0.06),
        ("speed_of_sound", 1227.0, 0.02),
        ("refractive_index", 1.427, 0.003),
        ("thermal_conductivity", 0.127, 0.08),
        ("thermal_expansion", 6.6e-4, 0.06),
        ("isothermal_compressibility", 5.3e-10, 0.1),
        ("melting_temperature", 270.0, 0.1),
        ("glass_temperature", 186.0, 0.05),
        ("activity_coefficient", 14.5, 0.3),
    ],
)
def test_a_well_known_liquid_gets_its_well_known_values(name, usual, tolerance, comparing):
    solute = HEXANE if name == "activity_coefficient" else {}
    found = ask(COMMON, name, known=evidence(comparing=comparing), **solute)
    assert found.calculated == pytest.approx(usual, rel=tolerance)
    assert found.lower < usual < found.upper
    assert found.in_domain
    assert found.basis == ("out_of_fold" if comparing else "in_sample")


def test_shipped_descriptors_are_those_that_the_code_computes():
    salts, n_checked = Salts.of([COMMON]), 0
    for name in FORMS:
        for term in store.read(SHIPPED / store.file_name(name), store.FULL).terms.values():
            known = term.process.known
            for ours, theirs in ((salts.cations, known.cations), (salts.anions, known.anions)):
                for stored in theirs.table[theirs.ion_ids == ours.ion_ids[0]]:
                    np.testing.assert_allclose(stored, ours.table[0], rtol=1e-6)
                    n_checked += 1
    assert n_checked > 2 * len(FORMS)


def test_parameters_fit_their_budget():
    assert sum(path.stat().st_size for path in SHIPPED.glob("learned_*")) < 14e6


def test_a_new_salt_is_marked_and_gets_a_wider_interval():
    common, novel = ask(COMMON, "viscosity"), ask(NOVEL, "viscosity")
    assert (novel.basis, novel.subsets) == ("out_of_fold", "unseen_cation unseen_anion")
    assert pd.isna(common.subsets)
    assert novel.upper / novel.lower > common.upper / common.lower


@pytest.mark.parametrize(
    ("liquid", "name", "conditions", "reason"),
    [
        (f"{BMIM}.Cl[Au-](Cl)(Cl)Cl", "density", (), "unseen element: Au"),
        (f"C#CC[N+](C)(C)C.{NTF2}", "thermal_conductivity", (), "unseen group: alkyne"),
        (f"{BMIM}.{BMIM}.[Cl-].{NTF2}", "density", (), "mixed salt"),
        ("C[N+](C)(C)CCCC[N+](C)(C)C.[Br-].[Br-]", "heat_capacity", (), "multiply charged"),
        (f"{'C' * 150}[N+](C)(C)C.[Br-]", "density", (), "larger than any"),
        (COMMON, "speed_of_sound", (500.0,), "temperature outside"),
        (COMMON, "density", (300.0, 900.0), "pressure above"),
        (COMMON, "surface_tension", (300.0, 50.0), "its effect is left out"),
    ],
)
def test_outside_the_domain_there_is_a_value_and_a_reason(liquid, name, conditions, reason):
    found = ask(liquid, name, *conditions)
    assert 0 < found.lower < found.calculated < found.upper
    assert not found.in_domain
    assert reason in found.note


@pytest.mark.parametrize(
    ("name", "conditions", "reason"),
    [
        ("viscosity", (170.0,), "temperature from 190"),
        ("density", (-5.0,), "temperature from"),
        ("density", (np.nan,), "temperature from"),
        ("density", (300.0, 1e7), "pressure from"),
        ("activity_coefficient", (), "needs a solute"),
    ],
)
def test_a_senseless_state_gets_no_value(name, conditions, reason):
    found = ask(COMMON, name, *conditions)
    assert np.isnan(found.calculated)
    assert not found.in_domain
    assert reason in found.note


def test_an_unseen_solute_is_estimated_from_its_structure():
    hexane = ask(COMMON, "activity_coefficient", **HEXANE)
    isomer = ask(COMMON, "activity_coefficient", solute_id="new", solute_smiles="CC(C)CCC")
    assert isomer.calculated == pytest.approx(hexane.calculated, rel=0.5)
    assert isomer.upper / isomer.lower > hexane.upper / hexane.lower
    assert (isomer.in_domain, isomer.note) == (False, "unseen solute")


def test_heat_capacity_is_per_mole_of_the_formula_unit():
    single = ask(f"CCCn1cc[n+](C)c1.{NTF2}", "heat_capacity")
    double = ask(f"C[n+]1ccn(CCCCCCn2cc[n+](C)c2)c1.{NTF2}.{NTF2}", "heat_capacity")
    assert double.calculated == pytest.approx(2 * single.calculated, rel=0.15)


@pytest.mark.parametrize(
    ("name", "when_warmed", "when_compressed"),
    [("density", -1, 1), ("viscosity", -1, 1), ("electrical_conductivity", 1, -1)],
)
def test_temperature_and_pressure_act_the_right_way(name, when_warmed, when_compressed):
    base = ask(NOVEL, name, 320.0).calculated
    assert np.sign(ask(NOVEL, name, 340.0).calculated - base) == when_warmed
    assert np.sign(ask(NOVEL, name, 320.0, 50.0).calculated - base) == when_compressed


def test_derived_properties_follow_from_density():
    def ln_density(*conditions):
        return np.log(ask(NOVEL, "density", *conditions).calculated)

    expansion = (ln_density(329.0, 40.0) - ln_density(331.0, 40.0)) / 2
    compressibility = (ln_density(330.0, 41.0) - ln_density(330.0, 39.0)) / 2e6
    for name, expected in (
        ("thermal_expansion", expansion),
        ("isothermal_compressibility", compressibility),
    ):
        assert ask(NOVEL, name, 330.0, 40.0).calculated == pytest.approx(expected, rel=1e-3)


def test_an_answer_does_not_depend_on_what_else_is_asked():
    asked = [(NOVEL, "speed_of_sound"), (COMMON, "melting_temperature"), (COMMON, "density")]
    states = pd.concat([state(*item) for item in asked]).set_axis([7, 3, 5])
    together = LEARNED.calculate(states, evidence())
    assert list(together.index) == [7, 3, 5]
    np.testing.assert_allclose(together["upper"], [ask(*item).upper for item in asked], rtol=1e-9)


def test_a_damaged_file_is_named(tmp_path):
    (tmp_path / "learned_density.npz").write_bytes(b"PK\x03\x04 cut short")
    with pytest.raises(IldbError, match=r"learned_density\.npz.*ildb fit"):
        ask(COMMON, "density", known=evidence(folder=tmp_path))


def test_prediction_imports_neither_scipy_nor_scikit_learn():
    code = "import sys, ildb.prediction.learned; print({'scipy', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
