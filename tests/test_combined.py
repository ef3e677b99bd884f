"""The model `combined`, on made-up papers about a liquid whose structure is well known."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from laboratories import TEMPERATURES, TRUTH, agreeing, density, judge, paper

from ildb.analysis.answers import answer_states
from ildb.consensus.correlations import as_recommended
from ildb.parameters import SHIPPED, Parameters
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined import COMBINED, FAMILY, table
from ildb.prediction.combined.fitting import fit_curves, from_other_papers
from ildb.prediction.combined.level import Papers, shift_quantiles
from ildb.prediction.learned import LEARNED, store
from ildb.prediction.solidity import solidity
from ildb.schemas.tables.combined import COMBINED_AT

AMBIENT = 0.101325
GRID = np.arange(260.0, 461.0)


def known(*papers):
    result = judge(*papers)
    return Evidence(result["measurements"], result["recommended"])


def ask(evidence, name, t=298.15, p=AMBIENT, model=COMBINED):
    states = paper("asked", name, np.atleast_1d(t), value=1.0, pressure_mpa=p)[STATE_COLUMNS]
    return runner.calculate([model], states, evidence).sort_index()


def widths(found):
    return np.log(found["upper"] / found["lower"]).to_numpy()


@pytest.mark.parametrize(
    ("name", "bias", "tolerance"),
    [("density", 0.004, 6e-4), ("viscosity", 0.15, 0.025), ("heat_capacity", 0.03, 0.006)],
)
def test_it_follows_good_data_and_leaves_them_without_a_step(name, bias, tolerance):
    evidence = known(*(paper(who, name, bias=bias + n * 1e-4) for n, who in enumerate("abc")))
    inside = ask(evidence, name, TEMPERATURES)
    assert list(inside["calculated"]) == pytest.approx(
        TRUTH[name](TEMPERATURES) * (1 + bias), tolerance
    )
    found = ask(evidence, name, GRID)
    assert np.abs(np.diff(np.log(found["calculated"]), 3)).max() < 1e-4
    assert (np.diff(widths(found)[GRID > 350]) > 0).all()
    assert widths(found)[-1] > 1.3 * widths(inside).max()
    assert list(found["variant"][[0, 40, 110, 120]]) == [
        "extrapolated",
        "evaluated",
        "evaluated",
        "extrapolated",
    ]


def test_one_point_becomes_a_curve():
    evidence = known(paper("ames", "viscosity", [298.15]))
    t = np.array([283.15, 323.15, 363.15])
    found = ask(evidence, "viscosity", t)
    assert list(found["calculated"]) == pytest.approx(TRUTH["viscosity"](t), rel=0.1)
    assert found["in_domain"].all()


def test_ambient_data_are_compressed_as_the_structure_says():
    found = ask(known(paper("ames")), "density", 310, 50).iloc[0]
    assert found["calculated"] == pytest.approx(density(310, 50), rel=3e-3)
    assert (found["variant"], found["in_domain"]) == ("extrapolated", True)


def test_a_lone_paper_that_the_structure_rules_out_is_marked_and_not_believed():
    evidence = known(paper("ames", bias=0.4))
    found = ask(evidence, "density").iloc[0]
    assert found["calculated"] == pytest.approx(density(298.15), rel=0.01)
    assert found["lower"] < density(298.15) and found["upper"] > 1.4 * density(298.15)
    assert found["variant"] == "structure" and "both cannot be right" in found["note"]
    findings = FAMILY.derive(evidence)["findings"]
    assert set(findings["severity"]) == {"warning"} and len(findings) == len(TEMPERATURES)


def test_what_rests_on_a_density_that_is_not_believed_says_so():
    asked = paper("asked", "molecular_volume", [298.15], value=1.0)[STATE_COLUMNS]
    sound, doubted = (
        answer_states(asked, known(paper("ames", bias=bias)), None, None, True).iloc[0]
        for bias in (0, 0.4)
    )
    assert sound["in_domain"] and not doubted["in_domain"]
    assert "its density is not believed" in doubted["note"] and "at 318 K" in doubted["note"]


@pytest.mark.parametrize("bias", np.arange(0.005, 0.06, 0.007))
def test_an_answer_that_leaves_its_only_paper_never_passes_for_it(bias):
    found = ask(known(paper("ames", bias=bias)), "density").iloc[0]
    is_near = abs(found["calculated"] / density(298.15) - 1 - bias) < 0.0075
    assert is_near or "cannot be right" in found["note"]


def test_many_papers_give_their_median_although_some_samples_are_wet():
    biases = [*np.linspace(-0.01, 0.01, 11), *np.linspace(-0.16, -0.06, 5)]
    evidence = known(*(paper(f"lab{n}", "viscosity", bias=x) for n, x in enumerate(biases)))
    found = ask(evidence, "viscosity")["calculated"].item()
    assert found == pytest.approx(TRUTH["viscosity"](298.15) * (1 + np.median(biases)), rel=3e-3)


def test_a_state_in_a_gap_or_an_unmeasured_corner_is_extrapolated():
    t = np.array([290, 300, 310, 420, 430])
    pressed = paper("bose", t=[400, 420], value=density(np.array([400, 420]), 90), pressure_mpa=90)
    found = ask(
        known(paper("ames", t=t), pressed),
        "density",
        [305, 355, 300, 410],
        [AMBIENT, AMBIENT, 80, 80],
    )
    assert list(found["variant"]) == ["evaluated", "extrapolated", "extrapolated", "evaluated"]
    assert "none from 310 to 400 K" in found["note"][1]


def test_a_lone_slope_that_the_structure_rules_out_is_in_doubt_beyond_its_data():
    t = np.arange(298.15, 325, 5)
    steep = paper("ames", "heat_capacity", t, value=567 + 2.0 * (t - 298.15))
    found = ask(known(steep), "heat_capacity", 450).iloc[0]
    assert found["lower"] < TRUTH["heat_capacity"](450) * 1.07 < found["calculated"]


@pytest.mark.parametrize(
    ("glass", "more", "is_glass_former"),
    [
        (190, [], True),
        (255, [], False),
        (255, [paper("bose")], True),
        (190, [paper("bose", "fusion_enthalpy", value=2e4)], False),
        (190, [paper("bose", "heat_capacity", phase="crystal")], False),
    ],
)
def test_a_glass_former_shows_no_sign_of_a_crystal(glass, more, is_glass_former):
    evidence = known(paper("ames", "glass_temperature", value=glass), *more)
    found = solidity(evidence.measurements[:1], evidence).iloc[0]
    assert found["is_glass_former"] == is_glass_former == np.isnan(found["melting_k"])


def test_a_rejected_value_does_not_come_back_in_sql():
    rows = paper("ames", "viscosity", status="rejected")
    papers = store.inputs(SHIPPED / store.file_name("viscosity"))[rows["liquid_id"][0]]
    rows, none = rows.assign(paper_id=next(iter(papers))), as_recommended()
    curve = table.from_structure(rows, none, Parameters()).set_index("property").loc["viscosity"]
    found = ask(Evidence(rows, none), "viscosity", 313.15).iloc[0]
    assert "ildb fit" in found["note"] and pd.isna(curve["structure_note"])
    assert np.exp(curve["c0"]) == pytest.approx(found["calculated"], rel=1e-9)


def test_laboratories_that_agree_overrule_the_structure():
    evidence = known(*(paper(who, bias=0.06 + n * 3e-4) for n, who in enumerate("abc")))
    assert ask(evidence, "density")["calculated"].item() == pytest.approx(
        1.06 * density(298.15), 1e-3
    )
    assert FAMILY.derive(evidence)["findings"].empty


def test_the_structure_decides_between_two_papers_and_the_interval_keeps_both_in_view():
    papers = Papers(np.array([[-3.0, 3.0]]), np.ones((1, 2)), np.ones((1, 2)))
    lower, middle, upper = shift_quantiles(papers, np.array([-4.0]), np.array([12.0]))[:, 0]
    assert -3.3 < middle < -2.3 and lower < -3 and upper > 2


def test_a_vague_structure_leaves_a_paper_its_own_interval():
    papers = Papers(np.zeros((1, 1)), np.ones((1, 1)), np.ones((1, 1)))
    found = shift_quantiles(papers, np.array([5.0]), np.array([200.0]))[:, 0]
    assert found == pytest.approx([-1.85, 0, 1.85], abs=0.15)


def test_a_badly_bent_series_gives_no_viscosity_that_rises_with_temperature():
    bent = TRUTH["viscosity"](TEMPERATURES) * np.exp(3.5 * ((TEMPERATURES - 288) / 100) ** 2)
    rows = paper("ames", "viscosity", value=bent)
    evidence = Evidence(rows, judge(paper("ames", "viscosity"))["recommended"])
    assert (np.diff(ask(evidence, "viscosity", GRID)["calculated"]) < 0).all()


def test_a_record_has_no_say_in_the_curve_that_it_is_compared_with():
    def compared(bias):
        rows = pd.concat(
            [*agreeing(), paper("own", bias=bias), paper("kin", bias=bias, authors="own")]
        )
        found = from_other_papers(rows, Parameters())
        return found[found.index.str.contains("own")]

    low, high = compared(-0.004), compared(0.003)
    assert list(low["value"]) == pytest.approx(list(high["value"]), rel=1e-9)
    alone = ask(known(*agreeing()), "density", TEMPERATURES)["calculated"]
    assert list(low["value"]) == pytest.approx(list(alone), rel=1e-6)
    assert set(low["n_papers"]) == {3}


def test_with_no_data_it_is_the_estimate_from_structure():
    evidence = known(paper("ames"))
    found, estimate = (ask(evidence, "viscosity", model=model) for model in (COMBINED, LEARNED))
    assert found["variant"].item() == "structure"
    assert found[["calculated", "upper"]].equals(estimate[["calculated", "upper"]])


def test_data_without_a_curve_are_not_passed_over_for_an_estimate():
    evidence = known(paper("ames"))
    without_rows = Evidence(evidence.measurements[:0], evidence.recommended)
    assert ask(without_rows, "density")["calculated"].isna().all()


def test_derived_properties_follow_the_measured_curves():
    t, p = (x.ravel() for x in np.meshgrid([298.15, 313.15, 328.15], [AMBIENT, 20, 50, 100]))
    pressed = paper("ames", t=t, value=density(t, p), pressure_mpa=p)
    evidence = known(pressed, paper("ames", "viscosity"))
    names = ("thermal_expansion", "isothermal_compressibility", "kinematic_viscosity")
    found = [ask(evidence, name, 313.15)["calculated"].item() for name in names]
    kappa = 0.088e-6 / np.exp(5.2 - 0.0035 * 15)
    assert found == pytest.approx(
        [6.6e-4, kappa, TRUTH["viscosity"](313.15) / density(313.15)], 0.03
    )


def test_sql_gives_what_python_gives_for_measured_and_estimated_curves():
    evidence = known(
        *(paper("ames", name) for name in TRUTH),
        paper(
            "bose", t=[300, 300, 330], value=density(np.array([300, 300, 330]), 40), pressure_mpa=40
        ),
        paper("ames", "melting_temperature", value=271.0),
        paper("ames", "refractive_index", [298.15], value=1.427),
    )
    rows, parameters = evidence.measurements, Parameters()
    estimated = table.from_structure(rows[:1], evidence.recommended, parameters)
    connection = duckdb.connect()
    connection.register(
        "combined_curves", pd.concat([fit_curves(rows, parameters).curves, estimated])
    )
    connection.execute(f"CREATE MACRO combined_at({COMBINED_AT.parameters}) AS {COMBINED_AT.body}")
    for t, p in [(310, AMBIENT), (230, AMBIENT), (420, 120), (700, 30)]:
        in_sql = connection.sql(f"FROM combined_at({t}, p_mpa := {p})").df()
        assert len(in_sql) == 11
        asked = [paper("x", name, [t], value=1.0, pressure_mpa=p) for name in in_sql["property"]]
        found = runner.calculate(
            [COMBINED], pd.concat(asked, ignore_index=True), evidence
        ).sort_index()
        numbers = found[["calculated", "lower", "upper"]].to_numpy()
        assert in_sql[["value", "lower", "upper"]].to_numpy() == pytest.approx(numbers, rel=1e-8)
        assert list(in_sql["in_domain"]) == list(found["in_domain"])
        assert list(in_sql["kind"] == "evaluated") == list(found["variant"] == "evaluated")
    assert not len(connection.sql("FROM combined_at(50) WHERE property = 'density'").df())
