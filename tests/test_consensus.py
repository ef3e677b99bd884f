import duckdb
import numpy as np
import pandas as pd
import pytest
from laboratories import TEMPERATURES, TRUTH, agreeing, density, judge, paper

from ildb.consensus.correlations import evaluate_at, merge_recommended, shipped_recommended
from ildb.consensus.others import MOST_PAPERS_REFITTED
from ildb.consensus.recommend import fit_consensus
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence
from ildb.prediction.consensus import CONSENSUS, FAMILY
from ildb.schemas.tables.evaluation import RECOMMENDED_AT, RECOMMENDED_VALUE


def states(fits, t, p=0.101325):
    key = fits.iloc[0][["liquid_id", "property", "phase", "solute_id"]].to_dict()
    return pd.DataFrame({"temperature_k": np.atleast_1d(t), "pressure_mpa": p, **key})


def at(fits, t, p=0.101325):
    return evaluate_at(fits, states(fits, t, p))


def fit(*papers):
    return judge(*papers)["recommended"]


def compressed(author="pres"):
    t, p = (x.ravel() for x in np.meshgrid([298.15, 313.15, 328.15], [0.101325, 20, 50, 100]))
    return paper(author, t=t, value=density(t, p).round(2), pressure_mpa=p)


@pytest.mark.parametrize(
    ("name", "equation", "tolerance"),
    [
        ("density", "polynomial", 3e-5),
        ("heat_capacity", "polynomial", 1e-3),
        ("viscosity", "vft", 2e-3),
        ("activity_coefficient", "van_t_hoff", 2e-3),
    ],
)
def test_one_paper_gives_its_curve_and_a_typical_interval(name, equation, tolerance):
    fits = fit(paper("ames", name))
    found = at(fits, TEMPERATURES[:-1] + 5)
    assert fits["equation"].item() == equation
    assert found["value"].to_numpy() == pytest.approx(TRUTH[name](TEMPERATURES[:-1] + 5), tolerance)
    assert (found["upper"] / found["value"] > 1.005).all()
    assert (found["laboratory_upper"] > found["upper"]).all()


def test_the_physical_constants_are_recovered():
    assert fit(paper("ames", "viscosity"))["a2"].item() == pytest.approx(164.5, abs=5)
    fits = fit(paper("ames"), compressed())
    assert fits["pressure_equation"].item() == "tait"
    assert fits["b3"].item() == pytest.approx(0.088, abs=0.006)
    assert at(fits, 305, 70)["value"].item() == pytest.approx(density(305, 70), rel=1e-4)


def test_more_points_give_a_paper_no_more_weight():
    many = paper("bose", t=np.linspace(288.15, 348.15, 400), bias=0.002)
    found = at(fit(paper("ames", bias=-0.002), many), 318.15)
    assert found["value"].item() == pytest.approx(density(318.15), rel=3e-5)


def test_papers_that_share_an_author_count_once():
    own = [paper(f"own{n}", bias=0.002 + n * 3e-5, authors=f"head h;pupil{n} p") for n in range(4)]
    fits = fit(paper("ames", bias=-0.002), *own)
    assert (fits["n_papers"].item(), fits["n_laboratories"].item()) == (5, 2)
    assert fits["value"].item() == pytest.approx(density(298.15), rel=1e-4)


def test_a_biased_paper_at_one_end_does_not_bend_the_curve():
    hot = paper("hot", t=np.arange(340, 400, 10), bias=0.004)
    values = at(fit(paper("ames"), hot), [298.15, 380])["value"] / density(np.array([298.15, 380]))
    assert values.to_numpy() == pytest.approx(1.002, abs=5e-4)


def test_agreement_narrows_the_interval():
    widths = [fit(*papers)["u_best"].item() for papers in (agreeing()[:1], agreeing())]
    assert widths[1] < widths[0] / np.sqrt(3)


def test_a_value_outside_the_data_is_flagged_or_absent():
    found = at(fit(paper("ames")), [300, 360, 420, 300, np.nan], [0.1, 0.1, 0.1, 50, 0.1])
    assert list(found["in_domain"]) == [True, False, False, False, False]
    assert list(found["value"].notna()) == [True, True, False, False, False]
    assert "288.15 to 348.15 K" in found["note"][1] and "ambient" in found["note"][3]
    corner = at(fit(paper("ames"), compressed()), [345, 345, 310], [0.1, 50, 150])
    assert list(corner["in_domain"]) == [True, False, False]


def wide_viscosity(t):
    """Not VFT: like real liquids, it has a lower Vogel temperature when hot."""
    return TRUTH["viscosity"](t) * np.exp(-0.3 * ((t - 298.15) / 275) ** 2)


def test_two_far_points_do_not_move_the_value_where_the_data_are():
    t = np.arange(273.15, 375, 10)
    near = paper("ames", "viscosity", t, value=wide_viscosity(t))
    t = np.append(t, [473.15, 573.15])
    far = fit(paper("ames", "viscosity", t, value=wide_viscosity(t) * np.where(t > 400, 0.85, 1)))
    assert far["value"].item() == pytest.approx(fit(near)["value"].item(), rel=0.01)
    found = at(far, [390, 420, 470, 520, 573])
    assert list(found["in_domain"]) == [True, False, True, False, True]
    assert found["note"][1] == "nothing was measured from 373.15 to 473.15 K"


def cold_corner():
    """Isotherms that stop where the liquid would freeze."""
    states = [
        (t, p) for t, top in ((290, 20), (310, 60), (330, 200)) for p in np.linspace(5, top, 4)
    ]
    t, p = np.array(states).T
    return paper("pres", t=t, value=density(t, p).round(2), pressure_mpa=p)


def test_a_corner_that_was_not_measured_is_outside_the_domain():
    rows = cold_corner()
    fits = fit(paper("ames"), rows)
    assert at(fits, rows["temperature_k"], rows["pressure_mpa"].to_numpy())["in_domain"].all()
    found = at(fits, [292, 328], 150)
    assert list(found["in_domain"]) == [False, True]
    assert found["note"][0] == "measured to about 29 MPa at this temperature"


def test_metastable_crystals_stand_apart():
    def melting(author, value, **columns):
        return paper(author, "melting_temperature", value=value, dataset_id=f"{value}", **columns)

    fits = fit(
        melting("ames", 271.0, reported_phase="Crystal 1"),
        melting("ames", 262.0, reported_phase="Crystal 2"),
        melting("bose", 272.0),
        melting("chen", 264.0, phase="other"),
    )
    assert fits.set_index("phase")["value"].to_dict() == pytest.approx(
        {"transition": 271.5, "other": 263}
    )


def test_quotations_are_compared_but_not_fitted():
    result = judge(paper("ames"), paper("book", bias=0.003, origin="quoted"))
    assert result["recommended"]["dois"].item() == "10.1000/ames"
    assert result["other_papers"]["measurement_id"].str.contains("book").tolist() == [True] * 7


@pytest.mark.parametrize("n_others", [3, MOST_PAPERS_REFITTED + 5])
def test_a_record_meets_only_papers_that_share_no_author(n_others):
    offsets = np.random.default_rng(0).normal(0, 5e-4, n_others)
    others = [paper(f"lab{n}", bias=offset) for n, offset in enumerate(offsets)]

    def compared(bias):
        own = [paper("own", bias=bias), paper("kin", t=[300, 400], bias=bias, authors="own")]
        found = judge(*others, *own)["other_papers"]
        return found[found["measurement_id"].str.contains("own|kin")]

    low, high = compared(-0.003), compared(0.004)
    assert low["calculated"].to_numpy() == pytest.approx(high["calculated"].to_numpy(), rel=1e-6)
    assert len(low) == 8, "nothing at 400 K, where only the relative measured"
    assert set(low["n_papers"]) == {n_others}
    alone = at(fit_consensus(pd.concat(others)), TEMPERATURES)["value"]
    own = low[low["measurement_id"].str.contains("own")]
    assert own["calculated"].to_numpy() == pytest.approx(alone.to_numpy(), rel=1e-5)


def test_sql_gives_what_python_gives_and_nothing_outside_the_range():
    pressed = paper(
        "visc", "viscosity", value=TRUTH["viscosity"](TEMPERATURES) * 1.6, pressure_mpa=40
    )
    fits = fit(
        *(paper("ames", name) for name in TRUTH),
        compressed(),
        pressed,
        paper("ames", "melting_temperature", value=271.0),
    )
    connection = duckdb.connect()
    connection.register("incoming", fits)
    connection.execute("CREATE TABLE recommended AS FROM incoming")
    connection.execute("CREATE MACRO liquid(name) AS (SELECT min(liquid_id) FROM recommended)")
    connection.execute(
        "CREATE MACRO solute(x) AS (SELECT min(solute_id) FROM recommended WHERE solute = lower(x))"
    )
    for macro in (RECOMMENDED_AT, RECOMMENDED_VALUE):
        connection.execute(f"CREATE MACRO {macro.name}({macro.parameters}) AS {macro.body}")
    numbers = ["value", "lower", "upper", "laboratory_lower", "laboratory_upper"]
    for t, p, count in [(310, 0.101325, 6), (320, 30, 2), (345, 30, 1), (349, 0.1, 1), (0, -1, 1)]:
        found = evaluate_at(fits, fits.assign(temperature_k=t, pressure_mpa=p))
        found = found[found["in_domain"]]
        in_sql = connection.sql(f"FROM recommended_at({t}, p_mpa := {p}) ORDER BY property").df()
        assert len(found) == len(in_sql) == count
        assert in_sql[numbers].to_numpy() == pytest.approx(found[numbers].to_numpy(), rel=1e-12)

    def value(arguments):
        return connection.execute(f"SELECT recommended_value('x', {arguments})").fetchone()[0]

    assert value("'density', 310, p_mpa := 30") == pytest.approx(density(310, 30), rel=1e-4)
    assert value("'activity_coefficient', 298.15, solute_name := 'Hexane'") == pytest.approx(
        14, 0.01
    )
    assert value("'melting_temperature', NULL") == pytest.approx(271)
    assert value("'density', 400") is None
    by_column = (
        "SELECT recommended_value('x', property, temperature_k) FROM (VALUES ('density', 330))"
    )
    found = connection.execute(f"{by_column} AS v(property, temperature_k)").fetchone()[0]
    assert found == pytest.approx(density(330), rel=1e-4)
    with pytest.raises(duckdb.Error, match="unknown property"):
        value("'densty', 300")


def test_sql_knows_the_remainder_the_gaps_and_the_corners():
    t = np.append(np.arange(243.15, 400, 10), [473.15, 483.15, 493.15])
    fits = fit(paper("ames", "viscosity", t, value=wide_viscosity(t)), cold_corner())
    assert fits["c0"].count() == 1
    connection = duckdb.connect()
    connection.register("recommended", fits)
    macro = RECOMMENDED_AT
    connection.execute(f"CREATE MACRO {macro.name}({macro.parameters}) AS {macro.body}")
    for t, p, count in [(250, 0.1, 1), (430, 0.1, 0), (480, 0.1, 1), (292, 150, 0), (328, 150, 1)]:
        found = evaluate_at(fits, fits.assign(temperature_k=t, pressure_mpa=p))
        in_sql = connection.sql(f"FROM recommended_at({t}, p_mpa := {p})").df()
        assert list(in_sql["value"]) == pytest.approx(list(found["value"][found["in_domain"]]))
        assert len(in_sql) == count


def test_shipped_rows_answer_and_give_way_to_as_many_papers(tmp_path):
    evaluated = judge(*agreeing(source_kind="thermoml"))
    FAMILY.fit(Evidence(evaluated["measurements"], evaluated["recommended"]), tmp_path)
    shipped = shipped_recommended(Parameters(tmp_path))
    asked = states(shipped, [300, 360, 500]).set_axis([7, 7, 3])
    answers = CONSENSUS.calculate(asked, Evidence(evaluated["measurements"][:0], shipped))
    assert list(answers["in_domain"]) == [True, False, False]
    assert answers["note"].iloc[0] == "evaluated from 3 papers in ThermoML"
    assert answers["note"].iloc[1].startswith("extrapolated") and answers["calculated"].isna()[3]

    fewer = fit(*agreeing()[:2])
    assert merge_recommended(fewer, shipped)["source"].item() == "shipped"
    assert merge_recommended(evaluated["recommended"], shipped)["source"].item() == "home"
    # A home that holds all three papers, and rejects one, must not get it back.
    assert merge_recommended(fewer, shipped, evaluated["measurements"])["source"].item() == "home"


def test_a_melting_point_under_pressure_says_that_pressure_is_left_out():
    fits = fit(paper("ames", "melting_temperature", value=[285.0]))
    found = at(fits, [np.nan, np.nan], [0.101325, 100])
    assert list(found["note"].fillna("")) == ["", "the effect of pressure is left out"]


def test_a_melting_point_under_pressure_is_in_no_fit():
    ambient = paper("ames", "melting_temperature", value=271.0)
    pressed = paper("berg", "melting_temperature", value=280.0, pressure_mpa=60)
    fits = fit(ambient, pressed)
    assert (fits["value"].item(), fits["n_papers"].item()) == (pytest.approx(271.0, abs=0.1), 1)
