import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.errors import InputError
from ildb.models.calorimetry import analyse
from ildb.models.reduced_polynomial import ReducedPolynomial, fit_polynomial
from ildb.models.thermodynamic_functions import thermodynamic_functions
from ildb.models.transitions import Fusion
from ildb.prediction.reproductions.bundled import series
from support import ildb, rows, sql


def melting_curve(step=0.5, noise=0.0):
    """Cp = 100 + T / 2, with 15 kJ/mol taken up around 330 K."""
    t = np.arange(250, 400.01, step).round(3)
    peak = 15000 * np.exp(-((t - 330) ** 2) / 8) / math.sqrt(8 * math.pi)
    return t, (100 + t / 2 + peak) * np.random.default_rng(3).normal(1, noise, len(t))


def sensible_heat(t):
    return 100 * (t - 298.15) + (t**2 - 298.15**2) / 4


def functions(analysis, **settings):
    return {state.temperature_k: state for state in thermodynamic_functions(analysis, **settings)}


def write(path, t, cp, header="T/K,Cp/(J/(mol K))"):
    path.write_text("\n".join([header, *(f"{a:.3f},{b:.5f}" for a, b in zip(t, cp, strict=True))]))
    return path


def test_a_polynomial_integrates_exactly_and_never_extrapolates():
    line = ReducedPolynomial(10, 410, (310, 200))
    assert line.enthalpy(410) == pytest.approx(100 * 400 + (410**2 - 10**2) / 2)
    assert line.entropy(410) == pytest.approx(100 * math.log(41) + 400)
    with pytest.raises(InputError, match="10 to 410"):
        line.heat_capacity([300, 411])
    t = np.linspace(10, 410, 30)
    assert fit_polynomial(t, 100 + t).coefficients == pytest.approx((310, 200))


@pytest.mark.parametrize(("step", "noise"), [(0.5, 0), (1.0, 0.002), (0.1, 0.01)])
def test_a_known_peak_is_recovered(step, noise):
    analysis = analyse(*melting_curve(step, noise))
    (peak,) = analysis.transitions
    assert peak.temperature_k == pytest.approx(330, abs=0.5)
    assert peak.enthalpy_j_mol == pytest.approx(15000, rel=0.01)
    table = functions(analysis)
    assert table[298.15][3:5] == (0, 0)
    assert table[260].enthalpy_j_mol == pytest.approx(sensible_heat(260), rel=0.003)
    assert table[400].enthalpy_j_mol == pytest.approx(sensible_heat(400) + 15000, rel=0.003)
    entropy = 100 * math.log(400 / 298.15) + (400 - 298.15) / 2 + 15000 / 330
    assert table[400].entropy_j_mol_k == pytest.approx(entropy, rel=0.003)


@pytest.mark.parametrize("noise", [0.001, 0.02])
def test_noise_is_no_transition(noise):
    t = np.arange(280, 400.0)
    assert not analyse(
        t, (400 + t / 2) * np.random.default_rng(0).normal(1, noise, 120)
    ).transitions


def test_a_peak_with_too_few_points_gives_no_enthalpy():
    analysis = analyse(*melting_curve(step=8))
    (peak,) = analysis.transitions
    assert peak.enthalpy_j_mol is None
    beyond = functions(analysis)[380]
    assert beyond.enthalpy_j_mol is None
    assert "unknown heat" in beyond.note


def test_a_melting_with_no_points_needs_its_enthalpy():
    t = np.array([280, 290, 300, 310, 320, 340, 350, 360.0])
    cp, phases = np.where(t < 330, t, 400), ["crystal"] * 5 + ["liquid"] * 3
    for labels in None, phases:
        assert functions(analyse(t, cp, labels))[350].enthalpy_j_mol is None
    bridged = functions(analyse(t, cp, phases, fusion=Fusion(330, 20000)))[350]
    assert bridged.enthalpy_j_mol == pytest.approx((330**2 - 298.15**2) / 2 + 20000 + 400 * 20)
    entropy = 330 - 298.15 + 20000 / 330 + 400 * math.log(350 / 330)
    assert bridged.entropy_j_mol_k == pytest.approx(entropy)
    elsewhere = analyse(t, cp, phases, fusion=Fusion(250, 20000))
    assert functions(elsewhere)[350].enthalpy_j_mol is None


def test_the_reference_is_not_extrapolated_to():
    t = np.arange(320, 400.0, 5)
    analysis = analyse(t, 100 + t / 2)
    assert {state.note for state in functions(analysis).values()} == {
        "298.15 K is outside the data"
    }
    assert functions(analysis, reference_k=320)[330].enthalpy_j_mol == pytest.approx(2625)


def test_tan_s_curve_keeps_the_heat_that_its_table_loses():
    t, cp, _ = series("tan2011_heat_capacities")["[C3py]Br", ""]
    analysis = analyse(t, cp)
    assert [item.kind for item in analysis.transitions] == ["step", "peak"]
    assert functions(analysis)[395].enthalpy_j_mol == pytest.approx(29370 + 10470, abs=50)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(
        st.tuples(
            st.integers(1, 450),
            st.sampled_from([1e-3, 200, 201, 205, 230, 900, 1e6]),
            st.sampled_from(["crystal", "crystal", "liquid", "glass", "transition"]),
        ),
        max_size=25,
    ),
    st.booleans(),
)
def test_any_points_give_a_result_or_a_reason(points, is_labelled):
    t, cp, phases = ([point[n] for point in points] for n in range(3))
    try:
        analysis = analyse(t, cp, phases if is_labelled else None, fusion=Fusion(300, 1e4))
    except InputError:
        return
    assert all(math.isfinite(state.heat_capacity) for state in thermodynamic_functions(analysis))
    starts = [item.t_start_k for item in analysis.transitions]
    assert starts == sorted(set(starts))


def test_the_command_reads_any_unit(tmp_path):
    t, cp = melting_curve()
    molar = write(tmp_path / "molar.csv", t, cp)
    (peak,) = rows("calorimetry", molar, "--table", "transitions")
    assert peak["enthalpy_j_mol"] == pytest.approx(15000, rel=0.01)
    specific = write(tmp_path / "specific.csv", t - 273.15, cp / 250, "T (°C),Cp (J/g/K)")
    assert "--molar-mass" in ildb("calorimetry", specific).stderr
    last = rows("calorimetry", specific, "--molar-mass", 250)[-1]
    assert last["enthalpy_j_mol"] == pytest.approx(sensible_heat(400) + 15000, rel=0.001)
    chosen = ("--range", 250, 315, "--range", 345, 400, "--degree", 2, "--table", "polynomials")
    found = rows("calorimetry", molar, *chosen)
    assert [(row["t_max_k"], row["degree"]) for row in found] == [(315, 2), (400, 2)]
    assert all(
        word in ildb("calorimetry", molar).stdout for word in ("Polynomials", "peak", "298.15")
    )


@pytest.mark.parametrize(
    ("points", "message"),
    [("300,200\n310,201", "3 temperatures"), ("300,200\n310,x\n320,202\n330,203", "row 3")],
)
def test_the_command_refuses_what_it_cannot_use(tmp_path, points, message):
    (tmp_path / "cp.csv").write_text(f"T/K,Cp/(J/(mol K))\n{points}\n")
    result = ildb("calorimetry", tmp_path / "cp.csv")
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_refresh_publishes_what_the_command_prints(built):
    query = "FROM thermal_transitions WHERE liquid_id = liquid('[C2py]Br')"
    (published,) = sql(built, query)
    assert published["enthalpy_j_mol"] == pytest.approx(11600, abs=300)
    assert published["status"] == "accepted"
    assert rows("calorimetry", "[C2py]Br", "--table", "transitions", "--home", built) == [published]


@pytest.mark.parametrize(
    ("unit", "option"),
    [("J/g/K", ("--molar-mass", 250)), ("J/mol/K", ("--fusion", 305, 15))],
)
def test_one_compounds_constants_are_not_lent_to_another(tmp_path, unit, option):
    lines = [f"{name},{t},1.5" for name in ("first", "second") for t in (300, 310, 320)]
    path = tmp_path / "two.csv"
    path.write_text("\n".join([f"liquid,T/K,Cp ({unit})", *lines]))
    assert f"{option[0]} is for one compound" in ildb("calorimetry", path, *option).stderr
