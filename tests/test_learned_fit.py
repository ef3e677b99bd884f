"""Fitting the `learned` model, on made-up liquids that follow simple laws."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pure_liquids import correlation, evidence, records, state, structure
from scipy.optimize import approx_fprime

from ildb.parameters.folds import N_FOLDS, assign_paper_folds, fold_of
from ildb.prediction.learned import FAMILY, LEARNED, training, tuning
from ildb.prediction.learned.curves import reduce_curves
from ildb.prediction.learned.noise import Provenance, leave_families_out
from ildb.prediction.learned.ranks import RankKernels, RankProcess
from ildb.prediction.learned.salts import Salts
from ildb.quality.evaluate import evaluate
from made_up import NTF2

HEADS = ("n1cc[n+](C)c1", "[n+]1ccccc1", "[N+]1(C)CCCC1")
ANIONS = {NTF2: 158.0, "F[B-](F)(F)F": 54.0, "N#C[N-]C#N": 60.0}
SOLUTES = ("CCCCCC", "CCCCCCCC", "c1ccccc1", "CCO")
SALTS = [
    (f"{'C' * chain}{head}.{anion}", chain, 67 + 17 * chain + 5 * HEADS.index(head) + volume)
    for chain, head, (anion, volume) in itertools.product(range(2, 9), HEADS, ANIONS.items())
]
TEMPERATURES = np.array([298.15, 318.15, 338.15])
NO_FINDINGS = pd.DataFrame(columns=["measurement_id", "rule", "severity", "message"], dtype="str")


@pytest.fixture(scope="module", autouse=True)
def short_searches():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(training, "_STEPS", {"level": 12, "slope": 3})
        patch.setattr(training, "_FACTOR_STEPS", 3)
        yield


def made_up(name, law):
    """`law` gives the values at TEMPERATURES from a salt's molar mass, chain and molar volume."""
    noise, frames = np.random.default_rng(1), []
    template = records(SALTS[0][0], name, [(kelvin, 0.101325, 1.0) for kelvin in TEMPERATURES])
    for smiles, chain, volume in SALTS:
        liquid = structure(smiles)
        values = law(liquid.molar_mass, chain, volume) * noise.normal(1, 0.002)
        frames += [(liquid.liquid_id, liquid.smiles, liquid.molar_mass, value) for value in values]
    rows = pd.concat([template] * len(SALTS), ignore_index=True)
    rows[["liquid_id", "smiles", "molar_mass", "value"]] = pd.DataFrame(frames)
    rows["dataset_id"] = name + rows["liquid_id"]
    return rows.assign(measurement_id=rows["dataset_id"] + rows.index.astype(str))


@pytest.fixture(scope="module")
def measurements():
    def density(mass, chain, volume):
        return 1000 * mass / volume * np.exp(-6e-4 * (TEMPERATURES - 298.15))

    def viscosity(mass, chain, volume):
        return 1.5e-4 * np.exp((700 + 25 * chain - mass / 10) / (TEMPERATURES - 165))

    frames = [made_up("density", density), made_up("viscosity", viscosity)]
    return pd.concat(frames, ignore_index=True)


def evaluate_and_fit(measurements, folder):
    return FAMILY.fit(evidence(evaluate(measurements, NO_FINDINGS)["measurements"]), folder)


@pytest.fixture(scope="module")
def fitted(measurements, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    return folder, evaluate_and_fit(measurements, folder)


def answers(rows, folder, comparing=True):
    return LEARNED.calculate(rows, evidence(folder=folder, comparing=comparing))


def test_folds_are_pinned_and_even():
    assert [fold_of(name) for name in ("il-0", "il-1", "il-2")] == [4, 0, 4]
    counts = np.bincount([fold_of(f"il-{number}") for number in range(2000)])
    assert len(counts) == N_FOLDS
    assert counts.min() > 0.8 * counts.mean()


def test_liquids_that_were_first_measured_together_share_a_fold():
    rows = [(f"il-{n}", 2000 + n // 4, f"p-{n // 4}") for n in range(80)]
    rows += [(f"il-{n}", 2030, "p-review") for n in range(0, 80, 3)]
    rows += [(f"il-{n}", 2031, "p-catalogue") for n in range(80, 120)]
    folds = assign_paper_folds(pd.DataFrame(rows, columns=["liquid_id", "year", "paper_id"]))
    assert [folds[f"il-{n}"] for n in range(80)] == [fold_of(f"p-{n // 4}") for n in range(80)]
    # A paper that is larger than a fold is spread over them.
    assert len({folds[f"il-{n}"] for n in range(80, 120)}) > 5


def test_leaving_a_family_out_is_fitting_without_it():
    noise, family = np.random.default_rng(0), np.array([0, 0, 0, 1, 2, 2, 3, 3])
    features, targets = noise.normal(size=(8, 5)), noise.normal(size=8)
    signal, paper = features @ features.T, np.arange(8) % 3
    whole = signal + 0.3 * (paper[:, None] == paper) + 0.1 * np.eye(8)
    inverse = np.linalg.inv(whole)
    means, variances = leave_families_out(signal, inverse, inverse @ targets, family)
    for out in (family == number for number in range(4)):
        gain = np.linalg.solve(whole[~out][:, ~out], signal[~out][:, out])
        assert means[out] == pytest.approx(targets[~out] @ gain)
        assert variances[out] == pytest.approx(
            np.diag(signal[out][:, out] - signal[out][:, ~out] @ gain)
        )


def test_the_process_over_ranks_predicts_with_the_kernels_that_it_was_fitted_with():
    noise, salts = np.random.default_rng(0), Salts.of([salt[0] for salt in SALTS[::4]])
    kernels = RankKernels(salts, noise.normal(size=(len(salts), 1)))
    amplitudes, weights = noise.random(4), noise.normal(size=len(salts))
    weights -= weights.mean()
    found = RankProcess(kernels, amplitudes, weights, 1.0).predict(salts, kernels.known_predictors)
    assert found == pytest.approx(amplitudes @ (kernels.among_known() @ weights))


def test_a_rejected_value_does_not_come_back_through_the_fit(measurements, fitted):
    own = measurements[measurements["liquid_id"] == measurements["liquid_id"][30]]
    own = own[own["property"] == "density"]
    asked = state(own["smiles"].iloc[0], "density")
    before, after, unused = (
        LEARNED.calculate(asked, evidence(rows, folder=fitted[0])).iloc[0]
        for rows in (
            own,
            own.assign(status="rejected"),
            pd.concat([own, own.assign(status="rejected")]),
        )
    )
    assert (before["basis"], after["basis"], unused["basis"]) == (
        "in_sample",
        "out_of_fold",
        "in_sample",
    )
    assert after["calculated"] == answers(asked, fitted[0])["calculated"].item()
    assert "ildb fit" in after["note"] and after["in_domain"]


def test_an_answer_says_when_the_home_has_many_liquids_that_the_fit_lacks(fitted):
    def note(n_liquids):
        fits = [
            correlation(f"{'C' * n}[n+]1ccccc1.[Br-]", "density", 1e3, source="home")
            for n in range(1, n_liquids + 1)
        ]
        known = evidence(recommended=fits, folder=fitted[0])
        return LEARNED.calculate(state(SALTS[0][0], "density"), known)["note"].item()

    assert pd.isna(note(2))
    assert "lacks 12 liquids" in note(12)


def test_the_laws_are_recovered_out_of_fold(measurements, fitted):
    found = answers(measurements, fitted[0])
    errors = np.log(found["calculated"] / measurements["value"]).abs()
    medians = errors.groupby(measurements["property"]).median()
    assert medians["density"] < 0.005
    assert medians["viscosity"] < 0.03
    assert measurements["value"].between(found["lower"], found["upper"]).mean() > 0.85
    assert set(found["basis"]) == {"out_of_fold"}


def test_a_liquid_has_no_say_in_its_own_out_of_fold_values(measurements, fitted, tmp_path):
    is_own = measurements["liquid_id"] == measurements["liquid_id"][30]
    changed = measurements.copy()
    changed.loc[is_own, "value"] *= 1.03
    changed.loc[is_own, "temperature_k"] += 15
    evaluate_and_fit(changed, tmp_path)
    own, others = measurements[is_own], measurements[~is_own]
    pd.testing.assert_frame_equal(answers(own, tmp_path), answers(own, fitted[0]), check_exact=True)
    # The change did reach the fit: the full model and the other folds moved.
    for rows, comparing in ((own, False), (others, True)):
        before, after = (answers(rows, folder, comparing) for folder in (fitted[0], tmp_path))
        assert (before["calculated"] != after["calculated"]).mean() > 0.7


def test_the_file_depends_on_neither_row_order_nor_untrusted_rows(measurements, fitted, tmp_path):
    densities = measurements[measurements["property"] == "density"]
    wrong = densities[:6].assign(value=900.0)
    untrusted = [wrong.assign(status="suspect"), wrong.assign(origin="quoted")]
    untrusted += [wrong.assign(origin="derived"), wrong.assign(phase="crystal")]
    FAMILY.fit(evidence(densities.sample(frac=1, random_state=0), *untrusted), tmp_path)
    name = "learned_density.npz"
    assert (tmp_path / name).read_bytes() == (fitted[0] / name).read_bytes()


def test_a_property_with_too_little_data_keeps_the_shipped_model(fitted):
    folder, summary = fitted
    assert {path.name for path in folder.iterdir()} == {
        "folds.json",
        "learned_density.npz",
        "learned_viscosity.npz",
    }
    assert "refractive_index: not refitted, since it has 0 liquids" in summary
    # It depends on density, and must go on using the density model that it was fitted with.
    asked = state(SALTS[0][0], "refractive_index")
    pd.testing.assert_frame_equal(answers(asked, folder), answers(asked, None))
    both = pd.concat([state(SALTS[0][0], "density"), asked], ignore_index=True)
    assert answers(both, folder)["calculated"][1] == answers(asked, None)["calculated"][0]


def test_nothing_is_fitted_without_what_it_leans_on(measurements, tmp_path):
    summary = FAMILY.fit(evidence(measurements[measurements["property"] != "density"]), tmp_path)
    assert "viscosity: not refitted, since it depends on density" in summary
    assert not list(tmp_path.iterdir())


def test_activity_coefficients_are_recovered_out_of_fold(measurements, tmp_path):
    def of_solute(number):
        def law(mass, chain, volume):
            return np.exp((3 - number) * (1 - chain / 15) * 300 / TEMPERATURES + volume / 900)

        rows = made_up("activity_coefficient", law)
        return rows.assign(solute_id=str(number), solute_smiles=SOLUTES[number])

    rows = pd.concat(map(of_solute, range(len(SOLUTES))), ignore_index=True)
    FAMILY.fit(evidence(rows, measurements[measurements["property"] == "density"]), tmp_path)
    found = answers(rows, tmp_path)
    assert np.log(found["calculated"] / rows["value"]).abs().median() < 0.05


def test_one_odd_paper_moves_neither_level_nor_slope():
    x = np.array([0.0, 0.2, 0.4, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0])
    paper = np.repeat([0, 1, 2], 3)
    y, unstated = 1 + 2 * x + 5 * (paper == 2), np.full(9, np.nan)
    found = reduce_curves(np.zeros(9, int), paper, y, {"slope": x}, unstated)
    assert [found[name].values[0] for name in ("level", "slope")] == pytest.approx([1, 2])


def test_the_more_certain_paper_counts_for_more():
    y, uncertainty = np.array([1.0, 2.0]), np.array([0.1, 0.01])
    found = reduce_curves(np.zeros(2, int), np.arange(2), y, {}, uncertainty)
    assert 1.8 < found["level"].values[0] < 2


def test_the_gradient_is_that_of_the_likelihood():
    noise, salts = np.random.default_rng(0), Salts.of([salt[0] for salt in SALTS[::5]])
    predictors, targets = noise.normal(size=(len(salts), 1)), noise.normal(size=len(salts))
    paper = np.arange(len(salts)) // 3
    papers = Provenance(paper, noise.uniform(0.3, 1, len(salts)), paper)
    problem = tuning._Problem(salts, predictors, targets, noise.random(len(salts)), papers)
    position = noise.normal(size=problem.n_free)
    numeric = approx_fprime(position, lambda at: problem.loss(at)[0], 1e-6)
    np.testing.assert_allclose(problem.loss(position)[1], numeric, atol=1e-3)
