import math

import duckdb
import numpy as np
import pandas as pd
import pytest

from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import GAS_CONSTANT
from ildb.chemistry.solute_properties import vapor_pressure, vaporization_enthalpy
from ildb.chemistry.solutes import solute_from_structure
from ildb.errors import InputError
from ildb.models import abraham, abraham_refit, partition, sprunger
from ildb.models.abraham import Coefficients
from ildb.models.descriptors import Descriptors, estimate_descriptors
from ildb.models.van_t_hoff import coverage_factor, fit_lines
from ildb.parameters import Parameters
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.solvation.family import FAMILY
from ildb.schemas.tables.core import MEASUREMENTS
from ildb.schemas.tables.names import SOLUTE
from ildb.schemas.tables.solvation import SELECTIVITY
from support import rows, sql

HEXANE = Descriptors(0, 0, 0, 0, 0.954, 2.668)
BENZENE = Descriptors(0.61, 0.52, 0, 0.14, 0.7164, 2.786)
ETHANOL = Descriptors(0.246, 0.42, 0.37, 0.48, 0.4491, 1.485)
KELVIN = (303.15, 313.15, 323.15, 333.15, 343.15)


def salt(cation="BMIm", anion="Tf2N"):
    return liquid_from_structure(f"{sprunger.IONS[cation]}.{sprunger.IONS[anion]}")


def series(solute="CCCCCC", excess=5000.0, kelvin=KELVIN, liquid=None, paper="p", **columns):
    liquid, solute_id = liquid or salt(), solute_from_structure(solute).solute_id
    name = f"{paper}-{liquid.liquid_id}-{solute}"
    given = {
        "measurement_id": [f"{name}-{t}" for t in kelvin],
        "temperature_k": kelvin,
        "value": [10 * math.exp(excess / GAS_CONSTANT * (1 / t - 1 / 298.15)) for t in kelvin],
        **{"dataset_id": name, "paper_id": paper, "reference": paper, "year": 2015},
        **{"liquid": liquid.liquid_id, "liquid_id": liquid.liquid_id, "smiles": liquid.smiles},
        **{"solute": solute, "solute_id": solute_id, "solute_smiles": solute},
        **{"property": "activity_coefficient", "phase": "liquid", "pressure_mpa": 0.101325},
        **{"status": "accepted", "origin": "measured", "molar_mass": liquid.molar_mass},
    }
    return pd.DataFrame(given | columns).reindex(columns=MEASUREMENTS.names)


def derive(*frames):
    return FAMILY.derive(Evidence(pd.concat(frames, ignore_index=True), pd.DataFrame()))


def calculate(liquid, solute="CCCCCC", kelvin=323.15, parameters=None):
    states = series(solute, kelvin=(kelvin,), liquid=liquid)[STATE_COLUMNS]
    evidence = Evidence(series()[:0], pd.DataFrame(), parameters or Parameters())
    return FAMILY.models[0].calculate(states, evidence).set_index("variant")


@pytest.mark.parametrize(
    ("solute", "with_l", "with_v"),
    [(HEXANE, -25.20, -24.61), (BENZENE, -32.22, -32.95), (ETHANOL, -32.99, -33.06)],
)
def test_golden_enthalpies(solute, with_l, with_v):
    found = [sprunger.solvation_enthalpy(salt(), solute, form) for form in "LV"]
    assert [item.value_j_mol / 1e3 for item in found] == pytest.approx([with_l, with_v], abs=0.005)
    assert not any(item.outside_domain for item in found)


def test_all_72_pairs_match_by_structure_and_no_others():
    pairs = sprunger.ion_pair_equations("V")
    assert len(pairs) == 72
    assert all(sprunger.pair_of(salt(*pair)) == pair for pair in pairs)
    assert len(sprunger.FITTED_PAIRS & set(pairs)) == 20
    redrawn = liquid_from_structure("CCCC[n+]1ccn(C)c1.[N-]=C=S")
    assert sprunger.pair_of(redrawn) == ("BMIm", "SCN")
    isomer = liquid_from_structure("CCCC[n+]1cccc(C)c1.F[B-](F)(F)F")
    with pytest.raises(InputError, match="this cation"):
        sprunger.solvation_enthalpy(isomer, HEXANE)


def test_tables_are_joined_by_name_and_liquid_equations_are_apart():
    assert sprunger.ion_pair_equations("V")["BMPy", "BF4"].x == pytest.approx(-26.005 - 0.117)
    own = sprunger.solvation_enthalpy(salt("PM2Im", "BF4"), HEXANE, liquid_specific=True)
    assert own.value_j_mol == pytest.approx(1e3 * (-1.188 - 2.080 * 2.668))
    own = sprunger.solvation_enthalpy(salt("MHIm"), HEXANE, liquid_specific=True)
    assert own.value_j_mol == pytest.approx(1e3 * (-6.226 - 7.628 * 2.668))


def test_the_model_flags_what_is_outside_its_domain():
    inside = calculate(salt()).loc["ion_specific"]
    assert inside["calculated"] == pytest.approx(-25200, abs=400)
    assert inside["in_domain"]
    assert inside["subsets"] == "pairs_in_paper"
    assert "estimated from groups" in inside["note"]
    assert calculate(salt("E3S", "PF6")).loc["ion_specific", "subsets"] == "pairs_only_predicted"
    for found, reason in (
        (calculate(salt(), kelvin=400), "323 K"),
        (calculate(salt(), "C" * 16), "L = "),
    ):
        assert not found["in_domain"].any()
        assert reason in found.loc["ion_specific", "note"]
    for found in calculate(liquid_from_structure("C[N+](C)(C)C.[I-]")), calculate(salt(), "[Hg]"):
        assert found["calculated"].isna().all()
        assert found["note"].notna().all()


def test_partition_coefficients():
    assert partition.log_k_at(323.15, 2.0, -30000) == pytest.approx(2 - 0.4065, abs=2e-4)
    assert partition.log_p_at(323.15, 2.0, -40000, -10000) == pytest.approx(2 - 0.4065, abs=2e-4)
    k = GAS_CONSTANT * 298.15 / (0.88 * 12700 * 292e-6)
    assert partition.log_k_from_activity(0.88, 298.15, 12700, 292e-6) == pytest.approx(
        math.log10(k)
    )
    assert partition.log_p_from_log_k(2.88, 0.63) == pytest.approx(2.25)
    cation, anion = Coefficients(1, 2, 3, 4, 5, 6), Coefficients(0.5, 0, 0, 0, 0, -1)
    assert abraham.log_k(cation, anion, HEXANE) == pytest.approx(1.5 + 5 * 2.668)
    assert abraham.log_p(cation, anion, HEXANE) == pytest.approx(1.5 + 5 * 0.954)
    with pytest.raises(InputError, match="temperature_k must be positive"):
        partition.log_k_at(-5, 2.0, -30000)


def simulated(pairs, noise=0.0):
    random = np.random.default_rng(1)
    labels = [pair for pair in pairs for _ in range(30)]
    solutes = random.uniform(0, 1, (len(labels), 6))
    equations = [sprunger.ion_pair_equations("L")[pair] for pair in labels]
    values = (abraham.terms(solutes, "L") * equations).sum(axis=1)
    return *zip(*labels, strict=True), solutes, values + random.normal(0, noise, len(labels))


def test_regression_recovers_the_table_with_tf2n_at_zero():
    fit = abraham.fit_ions(*simulated(sorted(sprunger.ion_pair_equations("L"))), "L")
    for ion, published in sprunger.ion_coefficients("L").items():
        assert fit.coefficients[ion] == pytest.approx(published, abs=1e-6)


def test_regression_refuses_ions_with_no_chain_to_the_reference():
    with pytest.raises(InputError, match="of E3S, PF6:"):
        abraham.fit_ions(*simulated([("BMIm", "Tf2N"), ("E3S", "PF6")]), "L")


def test_a_new_ion_is_pooled_over_known_counter_ions():
    cations, _, solutes, values = simulated([("BMIm", "SCN"), ("E3S", "SCN")], noise=0.5)
    known = sprunger.ion_coefficients("L")
    fit = abraham.fit_new_ion("new", cations, solutes, values, "L", known)
    assert list(fit.coefficients) == ["new"]
    misses = np.abs(fit.coefficients["new"].minus(known["SCN"]))
    assert (misses < 3 * np.array(fit.standard_errors["new"])).all()
    assert fit.standard_deviation == pytest.approx(0.5, rel=0.3)
    with pytest.raises(InputError, match="do not determine"):
        abraham.fit_liquid("alkanes only", [HEXANE] * 9, [1.0] * 9, "L")


def test_lines_agree_with_scipy():
    from scipy import stats

    gamma = [10.14, 8.15, 6.47, 5.24, 4.38]
    expected = stats.linregress(1 / np.array(KELVIN), np.log(gamma))
    line = fit_lines(KELVIN, gamma)
    assert line.b_k == pytest.approx(expected.slope)
    spread = GAS_CONSTANT * expected.stderr * stats.t.ppf(0.975, 3)
    assert line.excess_enthalpy_uncertainty_j_mol == pytest.approx(spread, rel=1e-3)
    freedom = np.arange(1, 60)
    assert coverage_factor(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), abs=1e-3)


def test_an_enthalpy_is_derived_linked_and_named_without_its_values():
    points = series()
    tables = derive(points)
    (record,) = tables["measurements"].to_dict("records")
    assert list(record) == MEASUREMENTS.names
    assert record["value"] == pytest.approx(5000 - 30010, abs=10)
    assert (record["origin"], record["status"]) == ("derived", "accepted")
    assert record["uncertainty"] == pytest.approx(600, abs=1)
    assert set(tables["derivations"]["point_id"]) == set(points["measurement_id"])
    other = derive(series(excess=-800.0)[::-1])["measurements"]
    assert other["measurement_id"].tolist() == [record["measurement_id"]]
    (line,) = tables["activity_fits"].to_dict("records")
    assert (line["gamma_298"], line["capacity_298"]) == pytest.approx((10, 0.1))
    assert line["extrapolated"]


@pytest.mark.parametrize(
    ("statuses", "status", "n_points"),
    [
        ("aaaas", "accepted", 4),
        ("aaard", "accepted", 3),
        ("aasss", "suspect", 5),
        ("ssssr", "suspect", 4),
        ("aaddd", None, 0),
        ("rrrrr", None, 0),
    ],
)
def test_the_status_follows_from_the_points(statuses, status, n_points):
    words = {"a": "accepted", "s": "suspect", "r": "rejected", "d": "duplicate"}
    tables = derive(series(status=[words[letter] for letter in statuses]))
    assert list(tables.get("measurements", {"status": []})["status"]) == [status] * bool(status)
    assert len(tables.get("derivations", [])) == n_points
    assert len(tables.get("findings", [])) == (status == "suspect")


def test_unsuitable_series_say_why():
    tables = derive(
        series("CCCCC", kelvin=(298.15,)),
        series("CCCCCC", kelvin=(300, 320)),
        series("CC(=O)O"),
        series("CCO", origin="quoted"),
        series("CO", value=-1.0),
    )
    assert tables["measurements"].empty
    fits = tables["activity_fits"].set_index("solute")
    assert fits.loc["CCCCC", "gamma_298"] == pytest.approx(10)
    reasons = {
        "CCCCC": "span",
        "CCCCCC": "under 3",
        "CC(=O)O": "vaporization",
        "CCO": "second-hand",
    }
    assert all(word in fits.loc[solute, "note"] for solute, word in reasons.items())


def test_a_hot_series_is_not_passed_off_as_323_k_and_a_positive_enthalpy_is_suspect():
    hot = derive(series("C" * 10, kelvin=(390, 400, 410)))
    (record,) = hot["measurements"].itertuples()
    assert record.temperature_k == 400
    assert record.value == pytest.approx(5000 - vaporization_enthalpy(record.solute_id, 400))
    assert hot["activity_fits"]["gamma_298"].isna().all()
    absurd = derive(series(excess=40000.0))
    assert absurd["measurements"]["status"].tolist() == ["suspect"]
    assert absurd["findings"]["rule"].tolist() == ["derived_sign"]


def test_the_refit_holds_a_liquid_out(tmp_path):
    solutes = ["C" * n + end for n in (3, 4, 5) for end in ("CC", "O", "C=C", "C=O")]
    solutes += ["c1ccccc1", "Cc1ccccc1", "ClC(Cl)Cl", "CCOCC"]
    odd_one = ("MEIm", "BF4")
    frames = []
    for pair in [(c, a) for c in ("MEIm", "BMIm", "MHIm") for a in ("Tf2N", "BF4", "SCN")]:
        for smiles in solutes:
            true = sprunger.solvation_enthalpy(salt(*pair), estimate_descriptors(smiles))
            boiling = vaporization_enthalpy(solute_from_structure(smiles).solute_id, 323.15)
            excess = true.value_j_mol + boiling - 6000 * (pair == odd_one)
            frames.append(series(smiles, excess, liquid=salt(*pair)))
    FAMILY.fit(Evidence(pd.concat(frames, ignore_index=True), pd.DataFrame()), tmp_path)
    true = sprunger.solvation_enthalpy(salt(*odd_one), HEXANE).value_j_mol / 1e3
    for held_out, basis, low, high in (True, "out_of_fold", -1, 1), (False, "in_sample", -6, -2):
        found = abraham_refit.refitted_equation(
            salt(*odd_one), parameters=Parameters(tmp_path), held_out=held_out
        )
        assert found.basis == basis
        assert low < abraham.abraham(found.coefficients, HEXANE, "L") - true < high


def test_a_fit_with_too_little_data_keeps_the_coefficients(tmp_path):
    for records in series(), series()[:0]:
        assert "keeps its present" in FAMILY.fit(Evidence(records, pd.DataFrame()), tmp_path)
        assert abraham_refit.load(Parameters(tmp_path)) == abraham_refit.load(Parameters())


def test_selectivity_prefers_one_paper_and_refuses_an_unknown_solute():
    activity_fits = derive(
        series("CCCCCC", 8000.0),
        series("c1ccccc1", 0.0),
        series("c1ccccc1", 3000.0, paper="q"),
    )["activity_fits"]
    database = duckdb.connect()
    database.register("activity_fits", activity_fits)
    database.execute(
        """CREATE TABLE solutes AS SELECT DISTINCT solute_id, solute AS name, solute_smiles AS smiles
        FROM activity_fits;
        CREATE TABLE component_aliases (alias TEXT, kind TEXT, component_id TEXT)"""
    )
    database.execute(f"CREATE MACRO solute({SOLUTE.parameters}) AS {SOLUTE.body}")
    database.execute(f"CREATE MACRO selectivity({SELECTIVITY.parameters}) AS {SELECTIVITY.body}")
    query = "SELECT selectivity, capacity, extrapolated FROM selectivity('CCCCCC', ?, t_k := 320)"
    expected = math.exp(8000 / GAS_CONSTANT * (1 / 320 - 1 / 298.15))
    assert database.execute(query, ["c1ccccc1"]).fetchall() == [
        pytest.approx((expected, 0.1, False))
    ]
    with pytest.raises(duckdb.Error, match="unknown solute 'benzen'"):
        database.execute(query, ["benzen"]).fetchall()


def test_a_refresh_publishes_tan_s_results(built):
    found = sql(built, "FROM selectivity('hexane', 'benzene')")
    assert [row["extrapolated"] for row in found if abs(row["selectivity"] - 10.3) < 0.05] == [True]
    spellings = ("'1-hexene', 'p-xylene'", "'Hex-1-ene', '1,4-dimethylbenzene'")
    one, other = (sql(built, f"FROM selectivity({pair})") for pair in spellings)
    assert len(one) == 4
    assert one == other
    (benzene,) = sql(
        built,
        """SELECT value, status, count(*) AS n
        FROM measurements JOIN derivations USING (measurement_id)
        WHERE liquid_id = liquid('[EMIM][TCB]') AND solute = 'benzene' GROUP BY ALL""",
    )
    assert benzene == {"value": pytest.approx(-32350, abs=10), "status": "accepted", "n": 5}


def test_predict_needs_no_home():
    found = rows(
        "predict", "[bmim][NTf2]", "solvation_enthalpy", "--solute", "benzene", "-T", 323.15
    )
    values = {row["model"]: row["value"] for row in found}
    assert (values["sprunger_l"], values["sprunger_v"]) == pytest.approx((-32220, -32950), abs=1000)


def test_a_misprinted_antoine_equation_gives_nothing():
    """Trifluoroethanol's would give 0.4 kJ/mol, for 42."""
    assert vaporization_enthalpy(solute_from_structure("OCC(F)(F)F").solute_id, 330) is None
    acetamide = solute_from_structure("CC(=O)N(C)C").solute_id
    assert "Landolt" in vapor_pressure(acetamide, 298.15).source
