import numpy as np
import pandas as pd
import pytest
from pure_liquids import ask, correlation, evidence, records, state, structure

from ildb.errors import InputError
from ildb.models import ft_eos
from ildb.models.ambient_curves import fit_tait, pooled
from ildb.prediction.base import STATE_COLUMNS
from ildb.prediction.compression.family import FAMILY

LIQUID = "[C4mim][NTf2]"
KELVINS = np.arange(288.15, 350, 10)
P0 = 0.101325


def rho0(kelvin):
    return 1436.6 - 0.95 * (kelvin - 298.15)


def kappa0(kelvin):
    return 5.3e-10 * np.exp(3.5e-3 * (kelvin - 298.15))


def tait(kelvin, mpa, softer=1.0):
    c = 0.085
    return rho0(kelvin) / (1 - c * np.log1p((mpa - P0) * 1e6 * softer * kappa0(kelvin) / c))


def isotherms(author, softer=1.0, pressures=(P0, 10, 30, 60), **columns):
    points = [(t, p, tait(t, p, softer)) for t in KELVINS for p in pressures]
    return records(LIQUID, "density", points, author, **columns)


def ambient(name, function, author, **columns):
    return records(LIQUID, name, [(t, P0, function(t)) for t in KELVINS], author, **columns)


def sound(kelvin):
    mass = structure(LIQUID).molar_mass / 1000
    thermal = kelvin * (0.95 / rho0(kelvin)) ** 2 * mass / (rho0(kelvin) * 570)
    return (rho0(kelvin) * (kappa0(kelvin) - thermal)) ** -0.5


def compare(tested, *others):
    """The variants' answers for the tested paper's point at 298.15 K and 60 MPa."""
    point = tested[np.isclose(tested.temperature_k, 298.15) & (tested.pressure_mpa == 60)]
    return ask("ft_eos", point[STATE_COLUMNS], evidence(tested, *others, comparing=True))


def test_golden_values():
    assert ft_eos.fluctuation(419.36, 298.15, 1436.6, 5.3e-10) == pytest.approx(222.18, abs=0.005)
    k_rho = ft_eos.k_rho(298.15, 1436.6, -0.95, 3.5e-3)
    assert k_rho / 1436.6 == pytest.approx(6.51867e-3, abs=5e-9)
    found = ft_eos.density([10, 50, 100], 1436.6, 5.3e-10, k_rho)
    assert found == pytest.approx([1443.96, 1470.55, 1498.37], abs=0.006)


def _own_data(kappa=kappa0):
    return np.c_[KELVINS, rho0(KELVINS)], np.c_[KELVINS, kappa(KELVINS)]


def test_a_users_own_ambient_data():
    found = ft_eos.from_ambient_data(*_own_data(), [[298.15], [400]], [50, 100, 400])
    assert found.density[0, :2] == pytest.approx([1470.55, 1498.37], abs=0.006)
    assert found.in_domain.tolist() == [[True, True, False], [False] * 3]
    assert not found.is_guarded.any()


def test_a_noisy_slope_is_guarded_against():
    falling = _own_data(lambda t: 5.3e-10 * np.exp(-5e-3 * (t - 298.15)))
    found = ft_eos.from_ambient_data(*falling, 298.15, 100)
    assert found.is_guarded
    assert found.density == pytest.approx(ft_eos.density(100, 1436.6, 5.3e-10, 9.8))
    assert np.isnan(ft_eos.density(100, 1436.6, 5.3e-10, -1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rho, kappa: (rho[:3], kappa, 300, 10), "4 temperatures"),
        (lambda rho, kappa: (rho * [1, 1e-3], kappa, 300, 10), "densities, row 1.*units"),
        (lambda rho, kappa: (rho, kappa * [1, 1e6], 300, 10), "compressibilities, row 1"),
        (lambda rho, kappa: (rho.T, kappa, 300, 10), "pairs"),
        (lambda rho, kappa: ([("a", "b")], kappa, 300, 10), "pairs"),
        (lambda rho, kappa: (rho, kappa, -3, 10), "above 0 K"),
        (lambda rho, kappa: (rho, kappa, [300, 310], [1, 2, 3]), "matching"),
    ],
)
def test_unusable_ambient_data_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        ft_eos.from_ambient_data(*change(*_own_data()))


def test_the_tait_fit_recovers_the_compressibility_without_ambient_points():
    kelvin, mpa = (grid.ravel() for grid in np.meshgrid(KELVINS, [10.0, 40, 80, 120]))
    found = pooled([fit_tait(kelvin, mpa, tait(kelvin, mpa))], KELVINS)
    assert np.exp(found.value) == pytest.approx(kappa0(KELVINS), rel=0.01)
    assert found.slope == pytest.approx(3.5e-3, rel=0.03)
    scattered = tait(kelvin, mpa) * np.random.default_rng(0).normal(1, 0.02, len(mpa))
    assert fit_tait(kelvin, mpa, scattered) is None


def test_each_route_gives_the_same_liquid_the_same_density():
    found = compare(
        isotherms("ames"),
        ambient("isothermal_compressibility", kappa0, "ames", origin="smoothed"),
        isotherms("bell"),
        ambient("isothermal_compressibility", kappa0, "cole"),
        ambient("speed_of_sound", sound, "dunn"),
        ambient("heat_capacity", lambda _: 570.0, "dunn"),
    )
    assert len(found) == len(FAMILY.models[0].variants)
    assert found.calculated.drop("gardas").tolist() == pytest.approx(
        [tait(298.15, 60)] * 8, rel=3e-4
    )
    assert found.calculated["speed_of_sound"] == pytest.approx(
        found.calculated["measured"], rel=2e-5
    )
    assert set(found.index[found.basis == "in_sample"]) == {"own_tait", "authors_fit"}
    assert found.subsets["own_density"].startswith("route:measured")
    assert "speed of sound" in found.note["speed_of_sound"]
    assert found.in_domain.all()


def test_the_tested_isotherms_do_not_reach_a_prediction():
    fair, skewed = (compare(isotherms("ames", softer), isotherms("bell")) for softer in (1, 1.5))
    predictions = ["best_route", "own_density", "independent", "tait", "gardas"]
    assert fair.calculated[predictions].notna().all()
    assert fair.calculated[predictions].tolist() == skewed.calculated[predictions].tolist()
    assert skewed.calculated["own_tait"] == pytest.approx(tait(298.15, 60, 1.5), rel=2e-3)


@pytest.mark.parametrize(
    "other",
    [
        {"authors": "bell;ames"},
        {"status": "suspect"},
        {"status": "duplicate"},
        {"origin": "quoted"},
    ],
)
def test_only_accepted_papers_with_other_authors_are_independent(other):
    found = compare(isotherms("ames"), isotherms("bell", **other))
    assert found.calculated[["own_density", "independent", "tait"]].isna().all()
    assert found.subsets["best_route"].startswith("route:gardas")


def test_the_authors_own_compressibility_is_in_sample():
    found = compare(isotherms("ames"), ambient("isothermal_compressibility", kappa0, "ames"))
    assert found.basis["measured"] == "in_sample"
    assert np.isnan(found.calculated["own_density"])


def test_own_density_follows_the_tested_sample_and_independent_does_not():
    denser = isotherms("ames").assign(value=lambda rows: rows.value * 1.01)
    found = compare(denser, isotherms("bell")).calculated
    assert found["own_density"] / found["independent"] == pytest.approx(1.01, abs=1e-5)


def test_ambient_densities_repeated_from_an_earlier_paper_are_still_the_papers_own():
    earlier = ambient("density", rho0, "ames", paper_id="earlier")
    copies = ambient("density", rho0, "ames", status="duplicate")
    copies["duplicate_of"] = earlier.measurement_id
    found = compare(isotherms("ames", pressures=(10, 30, 60)), earlier, copies, isotherms("bell"))
    assert "density from this paper" in found.note["own_density"]


def test_results_do_not_depend_on_row_order():
    rows = evidence(isotherms("ames"), isotherms("bell", 1.1)).measurements
    found = [
        FAMILY.models[0]
        .calculate(part[STATE_COLUMNS], evidence(part, comparing=True))
        .set_index("variant", append=True)
        .sort_index()
        for part in (rows, rows[::-1])
    ]
    pd.testing.assert_frame_equal(*found, check_exact=True)


def test_predict_uses_measurements_and_else_recommended_correlations():
    asked = state(LIQUID, "density", 298.15, 60)
    line = correlation(LIQUID, "density", 1436.6, -0.95)
    squeezed = line | {
        **{"scale": "ln", "a0": np.log(1436.6), "a1": -95 / 1436.6},
        **{"pressure_equation": "tait", "p_max_mpa": 60.0, "b3": 0.085},
        **{"b0": np.log(0.085 / 5.3e-4), "b1": -0.35, "b2": 0.0},
        **{"t_min_compressed_k": 290.0, "t_max_compressed_k": 360.0},
    }
    for known, source, tolerance in (
        (evidence(isotherms("ames"), recommended=[line]), "a Tait fit to 1 paper", 3e-4),
        (evidence(recommended=[squeezed]), "a Tait fit to the recommended", 3e-4),
        (evidence(recommended=[line]), "Gardas", 4e-3),
    ):
        found = ask("ft_eos", asked, known).loc["best_route"]
        assert found.calculated == pytest.approx(tait(298.15, 60), rel=tolerance)
        assert source in found.note
        assert found.in_domain


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("kelvin", "mpa", "has_value", "reason"),
    [
        (400, 50, True, "extrapolated"),
        (300, 500, True, "above 300 MPa"),
        (300, 0.1, False, "above ambient"),
        (-1, 50, False, "temperature"),
        (1e300, 50, False, ""),
        (300, np.inf, False, "no positive value"),
    ],
)
def test_outside_the_domain(kelvin, mpa, has_value, reason):
    asked = state(LIQUID, "density", kelvin, mpa)
    found = ask("ft_eos", asked, evidence(isotherms("ames"))).loc["best_route"]
    assert (found.calculated > 0, found.in_domain) == (has_value, False)
    assert reason in found.note


def test_a_liquid_with_no_ambient_density_gets_a_reason():
    found = ask("ft_eos", state(LIQUID, "density", 300, 50))
    assert found.calculated.isna().all()
    assert "no ambient densities" in found.note["best_route"]
