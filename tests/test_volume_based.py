import numpy as np
import pandas as pd
import pytest
from pure_liquids import ask, correlation, evidence, state, structure

from ildb.chemistry.counts import homologue_of
from ildb.chemistry.properties import PROPERTIES
from ildb.prediction.volume_based.family import FAMILY
from ildb.schemas.tables.published_methods import VOLUME_ESTIMATES

LIQUID = "[C2mim][NTf2]"
DICATION = "Cn1cc[n+](CCCC[n+]2ccn(C)c2)c1.[Br-].[Br-]"
DENSITY = correlation(LIQUID, "density", 1518.7, -1.0)
TENSION = correlation(LIQUID, "surface_tension", 0.0357, -5e-5, authors="bell")
KNOWN = evidence(recommended=[DENSITY, TENSION])


@pytest.mark.parametrize(
    ("model", "name", "customary"),
    [
        ("glasser", "molecular_volume", 0.4278),
        ("glasser", "standard_entropy", 562.8),
        ("glasser", "lattice_energy", 415.1),
        ("parachor", "parachor", 629.8),
        ("kabo", "vaporization_enthalpy", 139.24),
        ("verevkin", "vaporization_enthalpy", 132.9),
        ("interstice", "interstice_volume", 0.02659),
        ("interstice", "interstice_fraction", 12.43),
        ("interstice", "thermal_expansion", 0.6253),
    ],
)
def test_golden_values(model, name, customary):
    found = ask(model, state(LIQUID, name), KNOWN).iloc[0]
    assert found.calculated * PROPERTIES[name].customary_factor == pytest.approx(
        customary, rel=2e-4
    )
    assert (found.basis, found.in_domain) == ("published", True)
    hot = ask(model, state(LIQUID, name, 450), KNOWN).iloc[0]
    assert (hot.calculated, hot.in_domain) == (found.calculated, False)
    assert "298.15 K" in hot.note


def test_a_missing_or_extrapolated_input_is_named():
    asked = state(LIQUID, "vaporization_enthalpy")
    missing = ask("kabo", asked, evidence(recommended=[DENSITY])).iloc[0]
    assert np.isnan(missing.calculated)
    assert "no surface tension" in missing.note
    warm = ask("kabo", asked, evidence(recommended=[DENSITY | {"t_min_k": 313.0}, TENSION])).iloc[0]
    assert not warm.in_domain
    assert "density is extrapolated" in warm.note


@pytest.mark.parametrize(("authors", "basis"), [("cole;bell", "in_sample"), ("cole", "published")])
def test_an_input_from_the_same_authors_is_in_sample(authors, basis):
    asked = state(LIQUID, "thermal_expansion", authors=authors)
    assert ask("interstice", asked, KNOWN).basis.item() == basis


@pytest.mark.parametrize(
    ("liquid", "has_value", "reason"),
    [("[C4mim][Br]", False, "an element other"), ("[C4mpyr][BF4]", True, "ring term")],
)
def test_verevkin_outside_its_domain(liquid, has_value, reason):
    found = ask("verevkin", state(liquid, "vaporization_enthalpy")).iloc[0]
    assert (found.calculated > 0, found.in_domain) == (has_value, False)
    assert reason in found.note


def test_the_interstice_expansion_of_a_large_liquid_is_warned_of():
    large = "CCCCCCCCCCCCCC[P+](CCCCCC)(CCCCCC)CCCCCC.[Cl-]"
    inputs = [correlation(large, "density", 890.0), correlation(large, "surface_tension", 0.031)]
    found = ask("interstice", state(large, "thermal_expansion"), evidence(recommended=inputs))
    assert "about half" in found.note.item()
    assert ask("interstice", state(LIQUID, "thermal_expansion"), KNOWN).note.isna().all()


def test_homologous_series():
    def place(liquid):
        return homologue_of(structure(liquid).cation)

    assert {place(f"[C{n}mim][Br]").series for n in range(1, 13)} == {place(LIQUID).series}
    assert [place(f"[C{n}py][Br]").carbons for n in (1, 4)] == [1, 4]
    others = ("[C1mpim][Br]", "[C4py][Br]", "CC(C)Cn1cc[n+](C)c1.[Br-]", "COCCn1cc[n+](C)c1.[Br-]")
    assert place(LIQUID).series not in {place(liquid).series for liquid in others}
    assert place("OCC[NH3+].[Br-]") is None


@pytest.mark.parametrize(("name", "printed"), [("density", 1438.1), ("surface_tension", 0.03171)])
def test_a_homologue_comes_from_the_nearest_other_liquid(name, printed):
    decoys = [
        correlation(liquid, kind, value)
        for liquid in ("[C4mim][NTf2]", "[C8mim][NTf2]", "[C3mim][BF4]", "[C3py][NTf2]")
        for kind, value in (("density", 1000.0), ("surface_tension", 0.05))
    ]
    known = evidence(recommended=[*decoys, DENSITY, TENSION], comparing=True)
    found = ask("homologue", state("[C4mim][NTf2]", name, authors="cole"), known)
    assert found.calculated.tolist() == pytest.approx([printed] * 2, rel=3e-4)
    assert found.basis.to_dict() == {"printed": "published", "nearest": "other_papers"}
    assert found.in_domain.all()
    assert "the next nearest gives" in found.note["nearest"]
    related = ask("homologue", state("[C4mim][NTf2]", name, authors="ames"), known)
    assert related.basis["nearest"] == "out_of_fold"


def test_homologue_outside_its_domain():
    assert ask("homologue", state(LIQUID, "density"), KNOWN).basis["printed"] == "in_sample"
    long = ask("homologue", state("[C10mim][NTf2]", "density"), KNOWN)
    assert long.calculated.notna().all()
    assert not long.in_domain.any()
    for liquid in ("[C4mim][Br]", DICATION):
        found = ask("homologue", state(liquid, "density"), KNOWN)
        assert found.calculated.isna().all()
        assert found.note.notna().all()


def test_the_table_has_a_row_per_liquid_with_a_density_near_298_k():
    rows = [
        DENSITY,
        TENSION,
        correlation(DICATION, "density", 1400.0),
        correlation("[C4mim][Br]", "density", 1250.0, t_min_k=350.0),
    ]
    table = FAMILY.derive(evidence(recommended=rows))["volume_estimates"].set_index("liquid")
    assert list(table.index) == [LIQUID, DICATION]
    assert table.kabo_vaporization_enthalpy[LIQUID] == pytest.approx(139240, abs=10)
    assert table.molecular_volume[DICATION] > 0
    assert pd.isna(table.lattice_energy[DICATION])
    empty = FAMILY.derive(evidence())["volume_estimates"]
    assert sorted(empty.columns) == sorted(VOLUME_ESTIMATES.names)
