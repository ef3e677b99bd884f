import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdkit import Chem

from ildb.chemistry import solute_properties
from ildb.chemistry.solute_groups import DescriptorError, mcgowan_volume
from ildb.chemistry.solutes import solute_from_structure
from ildb.errors import InputError
from ildb.models.descriptors import describe, estimate_descriptors
from ildb.parameters import Parameters
from ildb.prediction.solvation import descriptor_fit
from ildb.sources.lab.descriptors import install_descriptors


def key(smiles):
    return solute_from_structure(smiles).solute_id


@pytest.mark.parametrize(
    ("smiles", "volume"),
    [("CCCCCC", 0.954), ("c1ccccc1", 0.7164), ("CCO", 0.4491), ("O", 0.1673), ("[H][H]", 0.1086)],
)
def test_mcgowan_volume_is_exact(smiles, volume):
    assert mcgowan_volume(Chem.MolFromSmiles(smiles)) == volume


def test_estimates_are_near_known_descriptors():
    assert estimate_descriptors("CCO") == pytest.approx(
        (0.246, 0.42, 0.37, 0.48, 0.4491, 1.485), abs=0.07
    )
    assert estimate_descriptors("CCCCCC") == pytest.approx((0, 0, 0, 0, 0.954, 2.668), abs=0.04)


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.sampled_from(["CC(=O)OCc1ccncc1", "OC1CCC(Cl)C1", "C[N+](=O)[O-]"]), st.integers(1, 999))
def test_the_drawing_makes_no_difference(smiles, seed):
    (redrawn,) = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 1, randomSeed=seed)
    assert estimate_descriptors(redrawn) == estimate_descriptors(smiles)


@pytest.mark.parametrize("smiles", ["", "C(", "[Na+].[Cl-]", "CC(=O)[O-]", "C[Hg]C", "C[Te]C"])
def test_what_cannot_be_estimated_is_refused(smiles):
    with pytest.raises(DescriptorError):
        estimate_descriptors(smiles)


def test_unfamiliar_molecules_are_marked():
    reliable = {s: describe(key(s), s).is_reliable for s in ("O", "CCN", "N#N", "CSOOBr")}
    assert reliable == {"O": True, "CCN": True, "N#N": False, "CSOOBr": False}


def test_a_user_s_table_comes_first_and_can_be_replaced(tmp_path):
    table, parameters = tmp_path / "mine.csv", Parameters(tmp_path / "parameters")
    table.write_text(
        "name;smiles;E;S;A;B;V;L\n"
        "hexane;;0;0,01;0;0;9;2,5\n"
        "x;CCC(C)O;0,2;0,3;0,3;0,5;;2,3\n"
        "again;CCCCCC;0;0;0;0;;7\n"
        "bad;C(;0;0;0;0;;1\n"
        "no L;CCO;0;0;0;0;;\n"
    )
    summary = install_descriptors(table, parameters.folder)
    assert all(text in summary for text in ("of 2 solutes", "row 4", "row 5", "row 6"))
    found = describe(key("CCCCCC"), "CCCCCC", parameters)
    assert (found.descriptors, found.note) == (
        (0, 0.01, 0, 0, 0.954, 2.5),
        "descriptors from your table",
    )
    assert "isomer" in describe(key("CC[C@H](C)O"), "CC[C@H](C)O", parameters).note
    assert describe(key("CCO"), "CCO", parameters).is_estimated
    table.write_text("smiles,E,S,A,B,L\nCCO,0.2,0.4,0.4,0.5,1.5\n")
    install_descriptors(table, parameters.folder)
    assert describe(key("CCCCCC"), "CCCCCC", parameters).is_estimated


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("smiles,E,S,A,B\nC,0,0,0,0\n", "no column L"),
        ("smiles,E,S,A,B,L\nC,0,0,0,0,1\nCC,0,x,0,0,1\n", "row 3: S"),
        ("smiles,E,S,A,B,L\nC,0,0,-123,0,1\n", "row 2: A = -123"),
        ("cas,E,S,A,B,L\n1,0,0,0,0,1\n", "needs a column smiles"),
        ("smiles,E,S,A,B,L\nC(,0,0,0,0,1\n", "no row is usable"),
    ],
)
def test_a_bad_table_is_refused_and_installs_nothing(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        install_descriptors(tmp_path / "bad.csv", tmp_path / "parameters")
    assert not (tmp_path / "parameters").exists()


def test_cross_validation_learns_groups_and_never_sees_the_solute():
    listed = [("C" * n + end, n, end) for n in range(2, 14) for end in ("", "O", "Cl")]
    table = pd.DataFrame(
        [(key(s), s, 0, 0.4 * bool(end), 0.37 * (end == "O"), 0, 0.5 * n) for s, n, end in listed],
        columns=["solute_id", "smiles", *"ESABL"],
    )
    table.loc[table["smiles"] == "CCCCCCO", "L"] = 30
    found = descriptor_fit.cross_validate(table).loc[key("CCCCCCO")]
    assert (found["A"], found["L"]) == pytest.approx((0.37, 3.0), abs=0.1)


def test_pure_solute_properties():
    hexane = key("CCCCCC")
    assert solute_properties.vaporization_enthalpy(hexane, 323.15) == pytest.approx(30010, abs=5)
    assert solute_properties.vapor_pressure(hexane, 341.88).value == pytest.approx(101325, rel=0.01)
    assert solute_properties.liquid_molar_volume(hexane, 323.15).value == pytest.approx(
        136.4e-6, rel=0.01
    )
    cyclooctane = solute_properties.tabulated_vaporization_enthalpy(key("C1CCCCCCC1"), 298.15)
    assert cyclooctane.value == pytest.approx(43350, abs=500)
    for solute, kelvin in (hexane, 600), (hexane, -1), (key("CC(=O)O"), 323), ("nonsense", 323):
        assert solute_properties.vaporization_enthalpy(solute, kelvin) is None
