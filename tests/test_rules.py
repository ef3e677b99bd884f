import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from laboratories import BMIM_NTF2, TEMPERATURES, TRUTH, agreeing, judge, paper, remarks, statuses

from ildb.chemistry.properties import MEASURABLE, PHASES
from ildb.quality.evaluate import compare_across_liquids
from ildb.quality.findings import as_findings
from ildb.quality.ranges import range_findings
from ildb.quality.rules import ACROSS_LIQUIDS, rule_table

T = TEMPERATURES
RHO, CP, ETA = (TRUTH[name](T).round(6) for name in ("density", "heat_capacity", "viscosity"))


def test_good_data_draw_no_remark():
    result = judge(*(some for name in TRUTH for some in agreeing(name, 2e-3)))
    assert remarks(result) == {}
    assert set(statuses(result).values()) == {"accepted"}


@pytest.mark.parametrize(
    ("columns", "rule", "words", "n_suspect"),
    [
        ({"value": RHO / 1000}, "unit_slip", "too small by a factor of 1000", 7),
        ({"value": RHO * [1, 1, 10, 1, 1, 1, 1]}, "unit_slip", "large by a factor of 10", 1),
        ({"name": "heat_capacity", "value": CP / 419.36}, "unit_slip", "per gram", 7),
        ({"name": "viscosity", "value": ETA * 1000}, "unit_slip", "large by a factor of 1000", 7),
        ({"name": "viscosity", "value": ETA * 10}, "unusual_level", "factor of 10", 0),
        ({"t": T - 273.15, "value": RHO}, "celsius", "288.15 K", 7),
        ({"name": "melting_temperature", "value": -4.0}, "celsius", "269.15 K", 1),
        ({"t": RHO, "value": T}, "swapped_column", "swapped", 7),
        ({"name": "viscosity", "t": ETA * 1e3, "value": T / 1e3, "reported_value": T}, "swapped_column", "swapped", 7),
        ({"value": RHO + np.eye(7)[3] * 9}, "stray_point", "0.63 % high", 1),
        ({"value": RHO + np.eye(7)[3] * 1.8}, "slight_stray", "0.13 % high", 0),
        ({"value": RHO + np.array([1.5, -1.5] * 4)[:7]}, "rough_series", "scatter", 0),
        ({"value": RHO[::-1]}, "wrong_trend", "rises by 4.04 % with temperature", 7),
        ({"t": [300] * 4, "pressure_mpa": [1, 10, 20, 30], "value": RHO[:4]}, "wrong_trend", "with pressure", 4),
        ({"name": "heat_capacity", "value": CP * [1, 1.3, 1.9, 1, 1, 1, 1]}, "melting_peak", "308.15 K", 3),
        ({"name": "heat_capacity", "value": CP * [0.8, 0.8, 0.8, 1, 1, 1, 1]}, "melting_peak", "steps up", 3),
        ({"name": "activity_coefficient", "value": np.exp(2500 / T - 6)}, "solvation_slope", "-9.4 kJ/mol", 7),
        ({"water_ppm": 10000.0}, "high_water", "10,000 ppm of water, 19.0 mol %", 0),
    ],
)  # fmt: skip
def test_a_lone_series_is_flagged_for_the_right_cause(columns, rule, words, n_suspect):
    result = judge(paper("ames", **columns))
    assert list(remarks(result)) == [rule]
    assert words in remarks(result)[rule]
    assert (result["measurements"]["status"] == "suspect").sum() == n_suspect


def test_coarse_rounding_is_not_noise():
    coarse = paper("ames", "activity_coefficient", value=[0.1] * 4 + [0.11] * 3)
    assert remarks(judge(coarse)) == {}


def test_densities_in_the_column_of_the_speed_of_sound():
    result = judge(paper("ames"), paper("ames", "speed_of_sound", value=RHO / 1000))
    assert "values of density" in remarks(result)["swapped_column"]


def test_a_rejected_row_still_gets_its_cause_and_stays_out_of_fits():
    slipped = paper("dunn", value=RHO / 1000)
    ranges = as_findings(slipped["measurement_id"], "range.density", "critical", "too low")
    result = judge(paper("ames"), slipped, findings=ranges)
    assert statuses(result) == {"ames": "accepted", "dunn": "rejected"}
    assert set(remarks(result)) == {"range.density", "unit_slip"}
    assert result["recommended"]["n_papers"].item() == 1


@pytest.mark.parametrize(
    ("columns", "rule", "words", "status"),
    [
        ({"bias": 0.02}, "off_consensus", "offset: 2 % high", "suspect"),
        ({"bias": -0.0075}, "outside_interval", "0.75 % low", "accepted"),
        ({"value": RHO * (1 + 6e-4 * (T - 318))}, "off_consensus", "different in slope", "suspect"),
        ({"value": RHO * (1 + 1.5e-4 * (T - 318))}, "odd_slope", "low at 288.15 K", "accepted"),
        ({"name": "viscosity", "bias": 9}, "off_consensus", "factor of 10", "suspect"),
        ({"bias": 0.005, "uncertainty": 0.1, "uncertainty_source": "authors"}, "understated_uncertainty", "0.1 kg/m3", "accepted"),
    ],
)  # fmt: skip
def test_the_majority_judges_a_series(columns, rule, words, status):
    name = columns.get("name", "density")
    result = judge(*agreeing(name, 4e-4 if name == "density" else 0.01), paper("dunn", **columns))
    assert words in remarks(result, "dunn")[rule]
    assert statuses(result) == dict.fromkeys(["ames", "bose", "chen"], "accepted") | {
        "dunn": status
    }
    assert remarks(result, "ames") == {}


def test_a_compilers_uncertainty_is_not_held_against_the_authors():
    own = paper("dunn", bias=0.005, uncertainty=0.1, uncertainty_source="compiler")
    assert remarks(judge(*agreeing(), own)) == {}


def test_two_against_one_decides():
    result = judge(*agreeing()[:2], paper("dunn", bias=0.03))
    assert statuses(result) == {"ames": "accepted", "bose": "accepted", "dunn": "suspect"}


@pytest.mark.parametrize("copies", [1, 2])
def test_a_tie_has_no_winner(copies):
    sides = {"low": 0, "high": 0.02}
    papers = [paper(f"{x}{n}", bias=b + n * 1e-4) for x, b in sides.items() for n in range(copies)]
    result = judge(*papers)
    assert all(list(remarks(result, author)) == ["conflict"] for author in statuses(result))
    row = result["recommended"].iloc[0]
    truth = TRUTH["density"](298.15)
    assert row["disputed"] and row["value"] == pytest.approx(truth * 1.01, rel=3e-4)
    assert row["upper"] - row["lower"] > 0.01 * truth


def test_one_laboratory_cannot_outvote_another_by_publishing_more():
    own = [paper(f"own{n}", bias=n * 2e-4, authors="head h") for n in range(4)]
    result = judge(*own, paper("dunn", bias=0.02))
    assert set(statuses(result).values()) == {"accepted"}
    assert "conflict" in remarks(result, "own0") and "conflict" in remarks(result, "dunn")


def test_nothing_is_recommended_between_two_far_apart():
    result = judge(paper("ames"), paper("bose", t=[298.15], bias=0.1))
    assert statuses(result) == {"ames": "suspect", "bose": "suspect"}
    assert list(remarks(result)) == ["gross_conflict"] and result["recommended"].empty


def test_a_quotation_casts_no_doubt_on_a_measurement():
    result = judge(paper("ames"), paper("book", bias=0.1, origin="quoted"))
    assert statuses(result) == {"ames": "accepted", "book": "suspect"}


def test_melting_points_judge_liquids_and_each_other():
    values = {"ames": 391.3, "bose": 392.0, "chen": 391.8, "dunn": 385.0}
    melting = [paper(name, "melting_temperature", value=value) for name, value in values.items()]
    result = judge(*melting, paper("cold"), paper("says", "viscosity", phase="supercooled"))
    assert "6.7 K below the 391.7 K" in remarks(result, "dunn")["low_melting"]
    assert set(remarks(result, "cold")) == {"below_melting", "far_below_melting"}
    assert remarks(result, "says") == {}


@pytest.mark.parametrize(
    ("melting", "glass", "heat", "doubted"),
    [
        (202.2, 197.3, None, "melting"),
        (207.0, None, None, "melting"),
        (207.0, None, 9e3, None),
        (270.0, 186.0, None, None),
        (442.0, 404.0, None, "glass"),
    ],
)
def test_a_glass_transition_is_no_melting_point(melting, glass, heat, doubted):
    given = {"melting": ("melting_temperature", melting), "glass": ("glass_temperature", glass)}
    given["heat"] = ("fusion_enthalpy", heat)
    result = judge(*(paper(who, name, value=x) for who, (name, x) in given.items() if x))
    assert [who for who, status in statuses(result).items() if status != "accepted"] == [
        doubted
    ] * bool(doubted)
    assert ("glass_as_melting" in remarks(result)) == bool(doubted)


def across(*papers):
    result = judge(*papers)
    found = compare_across_liquids(result["measurements"], result["recommended"])
    assert set(found["severity"]) <= {"warning"}
    return result | {"findings": found}


def test_a_break_in_a_homologous_series():
    papers = []
    for n in range(5):
        volume = (292 + 17 * n) * (1.06 if n == 2 else 1)
        value = [1e3 * (419.36 + 14.03 * n) / volume]
        papers.append(paper(f"c{n}", t=[298.15], value=value, smiles="C" * n + BMIM_NTF2))
    result = across(*papers)
    assert len(result["findings"]) == 1 and "+6.0 %" in remarks(result, "c2")["homologous_break"]


def test_heat_capacity_against_molar_volume():
    assert remarks(across(paper("ames"), paper("bose", "heat_capacity"))) == {}
    result = across(paper("ames"), paper("bose", "heat_capacity", bias=0.4))
    assert "2.72 J/(K cm3)" in remarks(result, "bose")["heat_capacity_volume"]


def test_an_activity_coefficient_out_of_pattern():
    one = paper("ames", "activity_coefficient", t=[313.15])
    papers = [
        one.assign(
            liquid_id=f"il-{liquid}",
            solute_id=f"solute-{solute}",
            measurement_id=f"m-{liquid}-{solute}",
            value=np.exp(0.4 * solute * (1 - 0.08 * liquid)) * (10 if liquid == solute == 3 else 1),
        )
        for liquid in range(8)
        for solute in range(8)
    ]
    found = across(*papers)["findings"]
    assert found[["measurement_id", "rule"]].to_numpy().tolist() == [["m-3-3", "solute_pattern"]]


def test_the_rule_table_is_complete():
    table = rule_table()
    assert table["rule"].is_unique and {"conflict", "curation.reject"} <= set(table["rule"])
    assert {rule.severity for rule in ACROSS_LIQUIDS} == {"warning"}


def test_nothing_to_judge():
    result = across(paper("ames")[:0])
    assert all(table.empty for table in result.values())


VALUES = st.sampled_from([-1e30, -5, 0, 1e-30, 0.03, 1.4, 300, 1400, 1400.5, 1e30, 1e300])
KELVINS = st.sampled_from([np.nan, -40, 0, 25, 150, 165, 298.15, 320, 340, 1e9])
POINTS = st.tuples(KELVINS, st.sampled_from([np.nan, -300, 0, 0.1, 0.1, 50, 1e9]), VALUES)
SERIES = st.tuples(
    st.sampled_from([*PHASES, *["liquid"] * 8]), st.lists(POINTS, min_size=1, max_size=6)
)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.sampled_from(MEASURABLE), st.lists(SERIES, min_size=1, max_size=4))
def test_absurd_rows_are_judged_without_an_error_or_a_void_correlation(name, series):
    papers = []
    for number, (phase, points) in enumerate(series):
        t, p, value = np.array(points, dtype=float).T
        rows = paper(f"lab{number}", t=t, value=value, pressure_mpa=p, phase=phase)
        papers.append(rows.assign(property=name))
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        result = across(*papers)
    assert list(result["measurements"]["measurement_id"]) == list(
        pd.concat(papers)["measurement_id"]
    )
    numbers = result["recommended"][["value", "lower", "upper", "a0", "a1", "u_best", "u_per_k"]]
    assert np.isfinite(numbers.to_numpy()).all()


@pytest.mark.parametrize(
    ("smiles", "expected"), [(BMIM_NTF2, "suspect"), (BMIM_NTF2.replace("CCCC", "OCCC"), None)]
)
def test_a_laboratory_cannot_outvote_a_heat_capacity_that_suits_the_volume(smiles, expected):
    own = {"authors": "ames a", "smiles": smiles}
    high = [paper(name, "heat_capacity", bias=b, **own) for name, b in (("a", 0.23), ("b", 0.24))]
    result = judge(paper("bose", smiles=smiles), *high, paper("c", "heat_capacity", **own))
    if expected:
        assert statuses(result) == {
            "a": expected,
            "b": expected,
            "c": "accepted",
            "bose": "accepted",
        }
        assert "2.38 J/(K cm3)" in remarks(result, "a")["heat_capacity_level"]
    else:
        assert "heat_capacity_level" not in remarks(result)


def test_a_melting_point_filed_as_kilojoules_of_fusion_is_out_of_range():
    rows = [paper(str(kj), "fusion_enthalpy", value=1e3 * kj) for kj in (24, 270)]
    (message,) = range_findings(pd.concat(rows, ignore_index=True))["message"]
    assert message.startswith("643.8") and "J/g" in message
