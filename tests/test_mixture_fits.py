"""Fitting mixtures, on made-up measurements whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from rdkit import Chem

import made_up
from ildb.chemistry.components import CARBON_DIOXIDE, of_liquid
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.solutes import solute_from_structure
from ildb.consensus.correlations import as_recommended
from ildb.home.evidence import no_measurements
from ildb.mixtures.modelling import comparisons, fitting, process, stored, training
from ildb.mixtures.modelling.calculation import calculate
from ildb.mixtures.modelling.comparisons import Records
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecule_fits import fit_curve
from ildb.mixtures.modelling.molecules import TEMPERATURE_TERMS, as_component, temperature_terms
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence
from ildb.sources.thermoml.molecular import read_molecular
from made_up_mixtures import BUBBLE, DENSITY, ETHANOL, HEPTANE, Column, P, T, X, mixture

GAS = as_component(solute_from_structure("O=C=O"))
ANIONS = ("[Cl-]", "[Br-]", "N#C[N-]C#N", "F[B-](F)(F)F", "[O-]S(=O)(=O)C(F)(F)F")
LIQUIDS = [
    of_liquid(liquid_from_structure(f"{'C' * n}n1cc[n+](C)c1.{anion}"))
    for anion in ANIONS
    for n in range(2, 13)
]


def henry_mpa(liquid, kelvin):
    """Five times what real liquids have, so that the shipped fit cannot pass for the new one."""
    return 8000 / liquid.molar_mass * np.exp(-1500 * (1 / kelvin - 1 / 313))


def records_of(papers):
    """Each paper is a liquid, its name, and the factor by which it is off."""
    rows = pd.DataFrame(
        {
            "component_1": liquid.component_id,
            "paper_id": paper,
            "temperature_k": kelvin,
            "pressure_mpa": mpa,
            "value": factor * mpa / henry_mpa(liquid, kelvin),
        }
        for liquid, paper, factor in papers
        for kelvin in (300.0, 320.0, 340.0)
        for mpa in (0.05, 0.1, 0.2)
    )
    rows = rows.assign(x_2=rows["value"], x_1=1 - rows["value"], system_id=rows["component_1"])
    rows = rows.assign(measurement_id=rows.index, point_id=rows.index, doi=rows["paper_id"])
    rows = rows.assign(component_2=CARBON_DIOXIDE, property="gas_solubility", status="accepted")
    rows = rows.assign(component_3=None, subject=None, reason=None, is_usable=True)
    components = {item.component_id: item for item in (GAS, *(paper[0] for paper in papers))}
    pure = Evidence(no_measurements(), as_recommended())
    known = Knowledge(components, pure, stored.as_correlations(), pure_records=pd.DataFrame())
    return Records(rows, rows[:0], known)


def test_papers_are_pooled_and_each_meets_only_the_others():
    records = records_of([(LIQUIDS[30], "a", 0.9), (LIQUIDS[30], "b", 1 / 0.9)])
    own, without = comparisons.own_correlations(records, records.samples())
    assert (own["n_papers"].item(), own["dois"].item(), own["t_max_k"].item()) == (2, "a b", 340)
    assert own["henry_pa"].item() == pytest.approx(1e6 * henry_mpa(LIQUIDS[30], 298.15), rel=0.08)
    assert own["absorption_enthalpy"].item() == pytest.approx(-1500 * 8.314, rel=0.05)
    compared = comparisons.compare(records, own, without).query("basis == 'other_papers'")
    ratios = (compared["calculated"] / compared["value"]).groupby(records.rows["paper_id"]).mean()
    assert ratios["a"] / ratios["b"] == pytest.approx(0.9**-4, rel=0.05)


def test_a_refit_learns_from_structure_and_holds_liquids_out(tmp_path, monkeypatch):
    odd = LIQUIDS[25]
    records = records_of([(x, "a", 3.0 if x is odd else 1.0) for x in LIQUIDS])
    assert "shipped parameters stay" in fitting.fit_mixtures(records, tmp_path)
    assert not list(tmp_path.iterdir())
    fitting.fit_mixtures(records, tmp_path, ships=True)
    pure = replace(records.known.pure, parameters=Parameters(tmp_path))
    found = calculate(records.rows, replace(records.known, pure=pure, is_held_out=True))
    ratios = (
        (found["calculated"] / records.rows["value"]).groupby(records.rows["component_1"]).mean()
    )
    assert ratios[odd.component_id] == pytest.approx(1 / 3, rel=0.15)
    assert np.log(ratios).abs().median() < 0.03
    fit = process.fitted(pure.parameters, "gas")
    assert all(not fit["weights"][fold, row].any() for row, fold in enumerate(fit["folds"][:, 0]))
    monkeypatch.setattr(training, "LEAST_PAIRS", 100)
    assert "shipped parameters stay" in fitting.fit_mixtures(records, tmp_path, ships=True)


def test_a_shipped_correlation_gives_way_to_a_home_that_holds_its_papers():
    shipped = stored.shipped_correlations(Parameters()).query("n_papers == 2")[:1]
    own, dois = shipped.assign(source="home", n_papers=1), shipped["dois"].item().split()
    for held, source in ((dois, "home"), (dois[:1], "shipped")):
        assert stored.merged(own, stored.not_held(shipped, set(held)))["source"].item() == source


def test_papers_without_a_salt_are_read_for_their_molecules():
    blocks = [
        mixture([Column(T, [298.15]), Column(P, 101)], [Column(DENSITY, [785.1])], of=(1,)),
        mixture(
            [Column(T, 320), Column(X, [0.25], 1)],
            [Column(BUBBLE, [40.0])],
            phases=("Liquid", "Gas"),
        ),
    ]
    text, keys = made_up.paper([ETHANOL, HEPTANE], blocks), []
    for _, smiles in (ETHANOL, HEPTANE):
        keys.append(solute_from_structure(smiles).solute_id)
        inchi = f"{Chem.MolToInchi(Chem.MolFromSmiles(smiles))}</sStandardInChI>"
        text = text.replace(inchi, f"{inchi}<sStandardInChIKey>{keys[-1]}</sStandardInChIKey>")
    text = text.replace("</Property>", "<ePresentation>Direct value, X</ePresentation></Property>")
    rows, _ = read_molecular([text.encode()])
    assert rows[["first", "quantity", "x", "value"]].to_numpy().tolist() == [
        [keys[0], "density", 1.0, 785.1],
        [keys[1], "vapor_pressure", 0.75, 40e3],
    ]


def test_a_solvents_curve_follows_its_papers_and_not_a_stray_one():
    kelvin = np.tile([290.0, 300.0, 310.0, 320.0], 3)
    true = 785.1 - 0.87 * (kelvin - 298.15)
    rows = pd.DataFrame({"paper": np.repeat([*"abc"], 4), "temperature_k": kelvin})
    rows = rows.assign(value=true * np.where(rows["paper"] == "c", 1.01, 1), pressure_mpa=0.1)
    curve = fit_curve(as_component(solute_from_structure("CCO")), "density", rows, 514.0)
    found = np.exp(temperature_terms("density", kelvin) @ [curve[x] for x in TEMPERATURE_TERMS])
    assert found == pytest.approx(true, rel=5e-4) and curve["t_max_k"] > 400


@pytest.mark.parametrize(("odd", "is_in_domain"), [(0, True), (4, False)])
def test_a_solubility_that_its_own_equation_misses_is_out_of_domain(odd, is_in_domain):
    liquid, heptane = LIQUIDS[-5], as_component(solute_from_structure("CCCCCCC"))
    base = records_of([(liquid, paper, 1.0) for paper in "abcde"[: 1 + odd]])
    rows = base.rows.assign(component_2=heptane.component_id, pressure_mpa=0.1)
    # The odd papers have coefficients that allow far less than the first one dissolved.
    is_cloudy = rows["paper_id"] == "a"
    rows["property"] = np.where(is_cloudy, "solubility", "activity_coefficient")
    rows["value"], rows["x_2"] = np.where(is_cloudy, 0.08, 50.0), np.where(is_cloudy, 0.08, 0.005)
    rows["x_1"] = 1 - rows["x_2"]
    known = replace(base.known, components={x.component_id: x for x in (liquid, heptane)})
    records = Records(rows, rows[:0], known)
    own, _ = comparisons.own_correlations(records, records.samples())
    known = replace(known, recommended=own, pure_records=None)
    found = calculate(rows[is_cloudy], known)
    assert own["solubility_ratio"].item() == pytest.approx(found["calculated"].median() / 0.08)
    assert set(found["in_domain"]) == {is_in_domain}
    lean = calculate(rows[:1].assign(property="salt_solubility"), known).iloc[0]
    assert not lean["is_measured"] and "only the other" in lean["note"]
    assert set(found["note"].str.contains("times what this pair's")) == {not is_in_domain}
