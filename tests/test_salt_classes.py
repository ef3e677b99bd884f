import runpy
from pathlib import Path

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor

import ildb
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.salt_classes import classify
from support import sql

NTF2 = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"
EMIM = "CCn1cc[n+](C)c1"
FAP = "FC(F)(F)C(F)(F)[P-](F)(F)(F)(C(F)(F)C(F)(F)F)C(F)(F)C(F)(F)F"


@pytest.mark.parametrize(
    ("smiles", "cation", "anion", "protic", "liabilities"),
    [
        (f"{EMIM}.{NTF2}", "imidazolium", "sulfonylimide", False, None),
        (f"{EMIM}.CC(=O)[O-]", "imidazolium", "carboxylate", False, None),
        (f"{EMIM}.F[B-](F)(F)F", "imidazolium", "fluoroborate", False, "hydrolysis"),
        (f"{EMIM}.F[P-](F)(F)(F)(F)F", "imidazolium", "fluorophosphate", False, "hydrolysis"),
        (f"{EMIM}.{FAP}", "imidazolium", "fluorophosphate", False, None),
        (f"{EMIM}.Cl[Al-](Cl)(Cl)Cl", "imidazolium", "metallate", False, "hydrolysis corrosive"),
        (f"{EMIM}.[N-]=C=S", "imidazolium", "thiocyanate", False, None),
        (f"{EMIM}.N#CN=C=[N-]", "imidazolium", "dicyanamide", False, None),
        (f"{EMIM}.N#CC(C#N)=C=[N-]", "imidazolium", "tricyanomethanide", False, None),
        (f"{EMIM}.[N-]=[N+]=[N-]", "imidazolium", "other", False, "energetic"),
        ("CCN(CC)CC.CC(=O)O", "ammonium", "carboxylate", True, "volatile"),
        ("C[n+]1cc[nH]c1.CC(=O)[O-]", "imidazolium", "carboxylate", True, "volatile"),
        ("CN(C)C(N)=[N+](C)C.CC(=O)[O-]", "guanidinium", "carboxylate", True, "volatile"),
        ("CC[NH3+].[O-][N+](=O)[O-]", "ammonium", "nitrate", True, "energetic"),
        ("C[N+](C)(C)CCO.NCC(=O)[O-]", "cholinium", "aminocarboxylate", False, None),
        ("CCCC[n+]1ccccc1.[Cl-]", "pyridinium", "halide", False, "corrosive"),
        (f"CCCC[n+]1ccc(N(C)C)cc1.{NTF2}", "pyridinium", "sulfonylimide", False, None),
    ],
)
def test_a_salt_is_classed_however_it_is_drawn(smiles, cation, anion, protic, liabilities):
    found = classify(liquid_from_structure(smiles))
    assert (*found[:3], found.liabilities) == (cation, anion, protic, liabilities)
    assert found.is_plausible


@pytest.mark.parametrize(
    ("smiles", "doubt"),
    [
        ("COc1cccc(C2(O)CCCCC2CN(C)C)c1.Cl", "drug"),
        ("CN(C)c1ccc(C(=C2C=CC(=[N+](C)C)C=C2)c2ccccc2)cc1.[Cl-]", "dye"),
        ("O=C1CCC[NH2+]1.CC(=O)[O-]", "too weak a base"),
    ],
)
def test_what_is_no_ionic_liquid(smiles, doubt):
    assert doubt in classify(liquid_from_structure(smiles)).doubt


def test_the_classes_are_columns(built):
    query = """SELECT cation_family, is_protic, elements, liabilities, ion_name, family
        FROM liquids JOIN ions ON anion_id = ion_id WHERE liquid_id = liquid('[C4mim][PF6]')"""
    assert list(sql(built, query)[0].values()) == [
        *("imidazolium", False, "C F H N P", "hydrolysis", "hexafluorophosphate"),
        "fluorophosphate",
    ]


def test_nucleophilic_anions_decompose_first():
    names = ["[C6mim][OAc]", "[C6mim]Br", "[C6mim][MeSO3]", "[C6mim][NTf2]", "[C6mim][FeCl4]"]
    found = ildb.predict(names, "decomposition_temperature", best=True)
    assert found["value"][:4].is_monotonic_increasing
    assert found["value"][[0, 3]].tolist() == pytest.approx([490, 690], abs=50)
    assert found["note"].str.contains("fast scan").all()
    assert found["in_domain"].tolist() == [True] * 4 + [False]


def test_values_near_decomposition_say_so():
    liquids = ["[C2mim][OAc]"] * 3 + ["[C2mim][NTf2]", "CCN(CC)CC.CC(=O)O"]
    notes = ildb.predict(liquids, "heat_capacity", [340, 420, 520, 420, 373], best=True)["note"]
    found = notes.str.extract("(long service|above its decomposition|evaporates)")[0].fillna("")
    assert found.tolist() == ["", "long service", "above its decomposition", "", "evaporates"]


def test_the_arrays_are_the_trees_that_were_fitted():
    script = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "fit_decomposition.py"))
    table, new = np.random.default_rng(1).normal(size=(2, 80, 6))
    kelvin = 500 + 60 * table[:, 0] * table[:, 1]
    model = ExtraTreesRegressor(8, max_features=0.3, min_samples_split=3, random_state=0)
    votes = np.sort([tree.predict(new) for tree in model.fit(table, kelvin).estimators_], axis=0)
    value, _ = script["grow"](table, kelvin, 8).evaluate(new)
    assert value == pytest.approx(votes[2:6].mean(axis=0), abs=0.5)
