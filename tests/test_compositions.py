"""Every basis of composition converts to mole fractions, and back."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ildb.chemistry.compositions import BASES, Statement, mass_fractions, mole_fractions
from ildb.models.fugacity import peng_robinson_fugacity

quick = settings(max_examples=150, derandomize=True, deadline=None)
bases = st.sampled_from(sorted(BASES))


def three(low, high):
    return st.lists(st.floats(low, high), min_size=3, max_size=3).map(np.array)


def by_definition(basis, i, whole, amounts, masses, volumes):
    n, grams, space = amounts, amounts * masses, amounts * volumes
    whole = list(whole)
    top, bottom = {
        "mole_fraction": (n, n),
        "mole_ratio": (n, n),
        "mass_fraction": (grams, grams),
        "mass_ratio": (grams, grams),
        "volume_fraction": (space, space),
        "volume_ratio": (space, space),
        "molality": (n, grams),
        "amount_per_mass": (n, grams),
        "molarity": (n, space),
        "mass_concentration": (grams, space),
    }[basis]
    return Statement(basis, i, tuple(whole), np.array([top[i] / bottom[whole].sum()]))


def against(basis, i, scope):
    return [n for n in scope if not (BASES[basis].is_ratio and n == i)]


@quick
@given(bases, st.integers(0, 1), three(1e-5, 1), three(0.002, 1), three(1e-5, 1e-3))
def test_a_binary_comes_back_from_any_basis(basis, i, amounts, masses, volumes):
    amounts, masses, volumes = amounts[:2], masses[:2], volumes[:2]
    stated = by_definition(basis, i, against(basis, i, (0, 1)), amounts, masses, volumes)
    found = mole_fractions([stated], masses, volumes[None])
    assert found[0] == pytest.approx(amounts / amounts.sum(), rel=1e-6)
    assert mass_fractions(found, masses)[0] == pytest.approx(
        amounts * masses / (amounts @ masses), rel=1e-6
    )


@quick
@given(
    bases,
    bases,
    st.permutations(range(3)),
    st.booleans(),
    three(1e-3, 1),
    three(0.01, 1),
    three(1e-5, 1e-3),
)
def test_a_ternary_comes_back_from_any_two(
    first, second, order, is_within_solvent, amounts, masses, volumes
):
    solute, member, rest = order
    scope = sorted((member, rest)) if is_within_solvent else range(3)
    stated = [
        by_definition(first, solute, against(first, solute, range(3)), amounts, masses, volumes),
        by_definition(second, member, against(second, member, scope), amounts, masses, volumes),
    ]
    found = mole_fractions(stated, masses, volumes[None])
    assert found[0] == pytest.approx(amounts / amounts.sum(), rel=1e-6)


def test_a_basis_by_volume_gives_nothing_without_volumes():
    stated = Statement("molarity", 0, (0, 1), np.array([100.0]))
    assert np.isnan(mole_fractions([stated], np.array([0.2, 0.018]))).all()


@pytest.mark.parametrize(
    ("t", "p", "coefficient"), [(298.15, 1, 0.95), (313.15, 5, 0.80), (313.15, 10, 0.58)]
)
def test_the_fugacity_of_co2_is_near_the_reference_equations(t, p, coefficient):
    found = peng_robinson_fugacity(t, p, 304.13, 7.3773, 0.2239) / p
    assert found == pytest.approx(coefficient, rel=0.03)
