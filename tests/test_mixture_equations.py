"""NRTL, fugacities and Henry's law against other libraries, which serve only as oracles."""

import numpy as np
import pytest
from CoolProp import CoolProp
from hypothesis import given, settings
from hypothesis import strategies as st
from thermo.nrtl import NRTL_gammas

from ildb.chemistry.components import CARBON_DIOXIDE
from ildb.mixtures.modelling import nrtl_fits
from ildb.mixtures.modelling.molecules import critical_constants
from ildb.mixtures.modelling.nrtl_fits import CLEAR, CLOUDY, PRESSURE, Rows, fit_nrtl
from ildb.models import krichevsky, nrtl
from ildb.models.fugacity import peng_robinson_fugacity

QUICK = settings(max_examples=40, derandomize=True, deadline=None, database=None)


def gammas(x, tau, alpha):
    return np.array(NRTL_gammas(list(x), np.asarray(tau).tolist(), np.asarray(alpha).tolist()))


def test_nrtl_agrees_with_thermo():
    random = np.random.default_rng(0)
    for n in (2, 2, 3, 3, 3):
        x, tau = random.dirichlet(np.ones(n)), random.uniform(-3, 6, (n, n)) * (1 - np.eye(n))
        alpha = random.uniform(0.05, 0.25, (n, n))
        alpha = alpha + alpha.T
        expected = np.log(gammas(x, tau, alpha))
        assert nrtl.ln_activity_coefficients(x, tau, alpha) == pytest.approx(expected)
        if n == 2:
            assert nrtl.binary(x[0], tau[0, 1], tau[1, 0], alpha[0, 1]) == pytest.approx(expected)


@pytest.mark.parametrize("taus", [(1.0, 7.0), (-1.5, 6.0), (3.0, 11.0), (1.3, 1.3)])
def test_the_two_liquids_of_a_binary_have_equal_activities(taus):
    low, high = (float(x[0]) for x in nrtl.binodal(*np.array([[*taus, 0.2]]).T))
    tau, alpha = [[0, taus[0]], [taus[1], 0]], np.full((2, 2), 0.2)
    activities = [gammas([x, 1 - x], tau, alpha) * [x, 1 - x] for x in (low, high)]
    assert high - low > 0.2 and activities[0] == pytest.approx(activities[1], rel=1e-6)


def test_a_miscible_binary_has_no_binodal():
    assert np.isnan(nrtl.binodal(*np.array([[1.0, 1.0, 0.3], [-3.0, 1.0, 0.3]]).T)).all()


def test_a_tie_line_balances_and_has_equal_activities():
    tau = np.array([[[0, -1.0, 1.5], [5.0, 0, 0.3], [8.0, 0.2, 0]]] * 2)
    alpha, feed = np.full(tau.shape, 0.2), np.array([[0.4, 0.2, 0.4], [0.9, 0.095, 0.005]])
    rich, poor = nrtl.flash(feed, tau, alpha)
    activities = [gammas(x[0], tau[0], alpha[0]) * x[0] for x in (rich, poor)]
    assert activities[0] == pytest.approx(activities[1], rel=1e-4)
    assert np.ptp((feed[0] - poor[0]) / (rich[0] - poor[0])) < 1e-5
    assert np.isnan(rich[1]).all()


@pytest.mark.parametrize(
    ("fluid", "key"),
    [
        ("CO2", CARBON_DIOXIDE),
        ("Methane", "VNWKTOKETHGBQD-UHFFFAOYSA-N"),
        ("Nitrogen", "IJGRMHOSHXDMSA-UHFFFAOYSA-N"),
    ],
)
def test_fugacities_agree_with_coolprop(fluid, key):
    state = CoolProp.AbstractState("HEOS", fluid)
    for kelvin in (298.15, 313.15, 373.15):
        for mpa in (0.1, 1, 5, 10, 30, 70):
            stated = (0.03, 0.06)[mpa > 30] if fluid == "CO2" else (0.04, 0.13)[mpa > 10]
            state.update(CoolProp.PT_INPUTS, mpa * 1e6, kelvin)
            found = peng_robinson_fugacity(kelvin, mpa, *critical_constants(key))
            assert found == pytest.approx(state.fugacity(0) / 1e6, rel=stated)


@QUICK
@given(st.floats(1e-6, 0.95), st.floats(-12, 1.9), st.floats(1e-3, 1e3))
def test_the_solubility_solves_its_equation(x, margules, henry):
    fugacity = x * henry * np.exp(margules * ((1 - x) ** 2 - 1))
    assert krichevsky.mole_fraction(fugacity, henry, margules) == pytest.approx(x, rel=1e-7)


def test_no_fraction_below_one_is_no_solubility():
    assert np.isnan(krichevsky.mole_fraction(5.0, 4.0, 0.0))


def test_one_fit_meets_activities_and_mutual_solubilities_together():
    truth, kelvin = np.array([[0.4], [6.5], [0.2]]), np.array([313.15])
    x, (low, high) = np.array([0.85, 0.9, 0.95, 1.0]), nrtl.binodal(*truth)
    rows = [
        Rows.of(0, PRESSURE, x, kelvin, 0.02, nrtl.binary(x, *truth)[1], 0.0, 1.0),
        Rows.of(0, CLOUDY, np.append(low, high), kelvin, 0.05, 0.0, 1.0, 1.0),
    ]
    found = nrtl.binodal(*nrtl_fits.constants(fit_nrtl(rows, 1), kelvin))
    assert found[0] == pytest.approx(low, rel=0.1) and found[1] == pytest.approx(high, abs=0.01)


def test_states_measured_as_one_liquid_work_against_a_false_split():
    kelvin, x = np.array([313.15]), np.array([0.6, 0.8, 1.0])
    target = nrtl.binary(x, *np.array([[-1.6], [5.0], [0.2]]))[1]
    rows = [Rows.of(fit, PRESSURE, x, kelvin, 0.02, target, 0.0, 1.0) for fit in (0, 1)]
    clear = np.array([0.01, 0.03, 0.06, 0.1, 0.2, 0.3])
    rows.append(Rows.of(1, CLEAR, clear, kelvin, 0.01, 0.0, 1.0, 1.0))
    low, high = nrtl.binodal(*nrtl_fits.constants(fit_nrtl(rows, 2), kelvin))
    assert high[0] - low[0] > 0.15 and not high[1] - low[1] > 0.7 * (high[0] - low[0])


def test_the_test_of_stability_agrees_with_the_binodal():
    tau = np.array([[0, 0, 0], [0, 0, 1.2], [0, 3.0, 0]])
    [low], [high] = nrtl.binodal(np.array([1.2]), np.array([3.0]), np.array([0.2]))
    x = np.array([low / 2, 2 * low, (low + high) / 2, high - 0.05, (1 + high) / 2])
    feed = np.column_stack([0 * x, x, 1 - x])
    assert nrtl.is_unstable(feed, tau, np.array(0.2)).tolist() == [False, True, True, True, False]
