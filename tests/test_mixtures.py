"""Each way in which ThermoML encodes a mixture, and each way in which it goes wrong."""

import math

import pandas as pd
import pytest
from lxml import etree

from ildb import open as open_home
from made_up import BMIM_NTF2, BMIM_PF6, EMIM_BF4, WATER, block, densities, paper
from made_up_mixtures import (
    BUBBLE,
    CO2,
    DENSITY,
    ETHANOL,
    HEPTANE,
    L1,
    L2,
    TOLUENE,
    Column,
    M,
    P,
    T,
    W,
    X,
    mixture,
)
from support import CORPUS, build, ildb

GAS, ROOM = ("Liquid", "Gas"), [Column(T, 298.15), Column(P, 101)]
WATER_G, ETHANOL_G = 18.015, 46.069
ACETATE = ("1-ethyl-3-methylimidazolium acetate", "CCn1cc[n+](C)c1.CC(=O)[O-]")
CHLORIDE = ("1-ethyl-3-methylimidazolium chloride", "CCn1cc[n+](C)c1.[Cl-]")
SULFATE = ("bis(tetramethylammonium) sulfate", "C[N+](C)(C)C.C[N+](C)(C)C.[O-]S(=O)(=O)[O-]")
GLYCINE, SALT = ("glycine", "NCC(=O)O"), ("sodium chloride", "[Na+].[Cl-]")
DMSO, METHANE = ("dimethyl sulfoxide", "CS(C)=O"), ("methane", "C")
HENRY, OSMOTIC = "Henry's Law constant ({} scale), kPa", "Osmotic coefficient"
MOLARITY = "Amount concentration (molarity), mol/dm3"
TERNARY = {"of": (1, 2, 3)}


def relative(presentation, reference="Pure solvent at the same temperature and pressure"):
    return (
        f"<ePresentation>{presentation}</ePresentation><eRefStateType>{reference}</eRefStateType>"
    )


def at(t, kpa=None):
    return [Column(T, t), *([Column(P, kpa)] if kpa else [])]


# By the name of its paper: the compounds, and the blocks.
PAPERS = {
    "fraction": ([BMIM_NTF2, METHANE], [mixture(at(300, [5000]), [Column(X, [0.08], 2)], phases=GAS)]),
    "pressure": ([BMIM_NTF2, METHANE], [mixture([Column(T, 300), Column(X, [0.92], 1)], [Column(BUBBLE, [5000], phase="Gas")], phases=GAS)]),
    "molality": ([BMIM_NTF2, METHANE], [mixture(at(300, [5000]), [Column(M, [0.207353], 2, solvent=(1,))], phases=GAS)]),
    "boiling": (
        [EMIM_BF4, ETHANOL, WATER],
        [
            mixture([Column(P, 100), Column(X, [0.1, 0.2], 1), Column("Solvent: " + X, [0.5, 0.4], 2)], [Column("Boiling temperature at pressure P, K", [355, 359], solvent=(2, 3))], phases=GAS, **TERNARY),
            mixture([Column(T, [359, 355]), Column("Solvent: " + X, [0.4, 0.5], 2), Column(X, [0.2, 0.1], 1)], [Column(X, [0.7, 0.72], 2, "Gas", (2, 3))], phases=GAS, of=(3, 1, 2)),
        ],
    ),
    "vapour-row": ([BMIM_PF6, ETHANOL, WATER], [mixture([*at(340, 40), Column(X, [0.5], 2)], [Column(X, [0.2], 1), Column(X, [0], 1, "Gas"), Column(X, [0.6], 2, "Gas")], phases=GAS, **TERNARY)]),
    "sibling-solvent": ([EMIM_BF4, CO2, WATER], [mixture([*at(300, [900]), Column("Solvent: " + X, 0.75, 3)], [Column(X, [0.02], 2)], phases=GAS, **TERNARY)]),
    "henry": (
        [BMIM_PF6, METHANE],
        [
            mixture([*at([293]), Column(M, 0, 2)], [Column(HENRY.format("molality") + "*kg/mol", [28418.4], 2, solvent=(1,))], phases=GAS),
            mixture([*at([303]), Column(X, 0, 1)], [Column(HENRY.format("mole fraction"), [120000], 1)], phases=GAS),
        ],
    ),
    "partial": ([BMIM_PF6, ETHANOL], [mixture([*at(313.15), Column(X, [0.3], 2)], [Column("Partial pressure, kPa", [12], 2, "Gas")], phases=GAS)]),
    "marked-pressure": ([EMIM_BF4, CO2, WATER], [mixture([Column(T, 320), Column(P, [15], 2, "Gas"), Column("Solvent: " + W, 0.5, 3)], [Column(M, [0.01], 2, solvent=(1, 3))], phases=GAS, **TERNARY)]),
    "cloud": ([EMIM_BF4, TOLUENE], [mixture([Column(P, 101), Column(X, [0.6], 1, L2)], [Column("Liquid-liquid equilibrium temperature, K", [330], phase=L2)], phases=(L1, L2))]),
    "mutual": (
        [BMIM_PF6, WATER],
        [
            mixture(at([298.15], 101), [Column(X, [0.0012], 1, L1)], phases=(L1, L2)),
            mixture(at([298.15], 101), [Column(X, [0.27], 2, L2)], phases=(L1, L2)),
            mixture(at([298.15], 101), [Column(DENSITY, [1355.5], phase=L2)], phases=(L1, L2)),
        ],
    ),
    "tie": ([EMIM_BF4, TOLUENE, HEPTANE], [mixture([*ROOM, Column(X, [0.1517], 2, L1)], [Column(X, [0.8483], 3, L1), Column(X, [0.1], 2, L2), Column(X, [0.02], 3, L2)], phases=(L1, L2), **TERNARY)]),
    "binodal": ([EMIM_BF4, SALT, WATER], [mixture([*ROOM, Column(W, [0.1], 2, L1)], [Column(W, [0.3], 1, L1)], phases=(L1, L2), **TERNARY)]),
    "solid": (
        [BMIM_PF6, DMSO],
        [
            mixture([Column(P, 101), Column(X, [0.9], 1)], [Column("Solid-liquid equilibrium temperature, K", [279])], phases=("Liquid", ("Crystal", 1))),
            mixture(at([285], 101), [Column(X, [0.9], 2)], phases=("Liquid", ("Crystal", 2))),
        ],
    ),
    "excess": (
        [EMIM_BF4, DMSO],
        [
            mixture([*ROOM, Column(X, [0.5], 1)], [Column("Excess molar volume, m3/mol", [-5e-7])]),
            mixture([*ROOM, Column(X, [0.5], 1)], [Column("Excess molar enthalpy (molar enthalpy of mixing), kJ/mol", [0.262])]),
            mixture([*ROOM, Column(X, [0.5], 1)], [Column("Specific heat capacity at constant pressure, J/K/kg", [1700])]),
            mixture([*ROOM, Column(X, 0, 2)], [Column("Partial molar enthalpy, kJ/mol", [-1.5], 2)]),
        ],
    ),
    "osmotic": (
        [SULFATE, WATER],
        [
            mixture([*at(298.15), Column(M, [0.5], 1)], [Column(OSMOTIC, [0.7], solvent=(2,))], phases=GAS),
            mixture([*at(298.15), Column(M, [0.4], 1)], [Column("(Relative) activity", [0.985], 2, solvent=(2,))]),
            mixture([*at(298.15), Column(M, [0.3], 1)], [Column("Mean ionic activity coefficient", [0.35], 1, solvent=(2,))]),
            mixture([*ROOM, Column(M, [0.1], 1)], [Column("Apparent molar volume, m3/mol", [1.9e-4], solvent=(2,))]),
        ],
    ),
    "two-molalities": (
        [CHLORIDE, GLYCINE, WATER],
        [
            mixture([*ROOM, Column(M, [0.5], 2), Column("Solvent: " + M, 2.0, 1)], [Column("Speed of sound, m/s", [1620], solvent=(1, 3))], **TERNARY),
            mixture([*ROOM, Column(M, [0.5], 2), Column(M, 2.0, 1)], [Column("Viscosity, Pa*s", [0.0016], solvent=(3,))], **TERNARY),
        ],
    ),
    "overflow": ([BMIM_PF6, TOLUENE, HEPTANE], [mixture([*ROOM, Column(X, 0.5, 1), Column(X, [0.1, 0.8, 0.9], 2)], [Column("Speed of sound, m/s", [1300, 1310, 1320])], **TERNARY)]),
    "salt-as-solvent": ([EMIM_BF4, WATER], [mixture([*ROOM, Column(M, [1.0], 2)], [Column("Speed of sound, m/s", [1620], solvent=(1,))])]),
    "swapped-osmotic": (
        [CHLORIDE, ETHANOL],
        [
            mixture([*at(323.15), Column(M, [0.7], 2)], [Column(OSMOTIC, [0.57], solvent=(1,))]),
            mixture([*at(323.15), Column(M, [0.7], 2)], [Column("(Relative) activity", [0.964], 2, solvent=(1,))]),
        ],
    ),
    "liquid-as-gas": ([BMIM_PF6, CO2], [mixture([Column(T, 303), Column(X, [0.1, 0.2], 2, "Gas")], [Column(BUBBLE, [600, 1300], phase="Gas")], phases=GAS)]),
    "assumed": ([EMIM_BF4, METHANE], [mixture(at(300, [500, 900]), [Column(X, [1, 1], 2, "Gas")], phases=GAS), mixture([Column(T, 300), Column(X, [0], 2)], [Column(BUBBLE, [0])], phases=GAS)]),
    "relative": (
        [CHLORIDE, WATER],
        [
            mixture([*at(318.15, 100), Column(M, [0.2], 1)], [Column(DENSITY, [4.5], solvent=(2,), extra=relative("Difference with the reference state, X-X(REF)"))]),
            mixture([*ROOM, Column(M, [0.2], 1)], [Column("Viscosity, Pa*s", [1.08], solvent=(2,), extra=relative("Ratio with the reference state, X/X(REF)"))]),
            mixture(ROOM, [Column(X, [0.3], 1, L1, extra=relative("Ratio with the reference state, X/X(REF)", "Phase in equilibrium"))], phases=(L1, L2)),
        ],
    ),
    "ends": (
        [BMIM_PF6, DMSO, WATER],
        [
            block(DENSITY, densities(at_298=1367.0, temperatures=[298.15])),
            mixture([*ROOM, Column(X, [1, 0.5], 1)], [Column(DENSITY, [1367.0, 1298.1])]),
            mixture([*ROOM, Column(X, [0.5, 0.4], 1), Column(X, [0, 0.2], 3)], [Column(DENSITY, [1298.1, 1284.0])], **TERNARY),
        ],
    ),
    "dilute-activity": ([BMIM_PF6, TOLUENE], [mixture([*at(313.15), Column(X, [0, 0.2], 2)], [Column("(Relative) activity", [2.9, 0.5], 2)])]),
    "misnamed": ([BMIM_PF6, METHANE], [mixture([*at(298, 100), Column(X, [0.01], 2)], [Column("Thermal diffusivity, m2/s", [1e-10])], phases=GAS), mixture([*ROOM, Column(X, [0.9], 1, "Glass")], [Column("Viscosity, Pa*s", [0.66], phase="Glass")], phases=("Glass",))]),
    "too-volatile": ([CHLORIDE, WATER], [mixture([*at(333.15), Column(X, [0.05, 0.1], 1)], [Column(BUBBLE, [40.0, 16.0])], phases=GAS)]),
    "acetate": ([ACETATE, CO2], [mixture(at(298.15, [50, 100, 200]), [Column(X, [0.22, 0.26, 0.29], 2)], phases=GAS)]),
    "chloride": ([CHLORIDE, CO2], [mixture(at(298.15, [50, 100, 200]), [Column(X, [0.22, 0.26, 0.29], 2)], phases=GAS)]),
    "molarity": (
        [EMIM_BF4, ETHANOL],
        [
            mixture([*ROOM, Column(MOLARITY, [0.001], 1)], [Column("Molar conductivity, S*m2/mol", [0.004], solvent=(2,))]),
            mixture([*ROOM, Column(MOLARITY, [1.0], 1)], [Column(DENSITY, [865.0], solvent=(2,))]),
        ],
    ),
    "no-density": ([SULFATE, GLYCINE], [mixture([*ROOM, Column("Volume fraction", [0.5], 1)], [Column("Viscosity, Pa*s", [0.5])])]),
    "two-salts": ([BMIM_PF6, EMIM_BF4], [mixture([*ROOM, Column(W, [0.5], 2)], [Column("Viscosity, Pa*s", [0.08])])]),
    "too-conductive": ([CHLORIDE, WATER], [mixture([*ROOM, Column(M, [0.001, 0.003], 1)], [Column("Electrical conductivity, S/m", [11.0, 32.0], solvent=(2,))])]),
    "one-liquid": ([CHLORIDE, SALT, WATER], [mixture([*ROOM, Column(W, [0.2], 1, L1)], [Column(W, [0.1], 2, L1), Column(W, [0.2], 1, L2), Column(W, [0.1], 2, L2)], phases=(L1, L2), **TERNARY)]),
    "nitrogen": ([CHLORIDE, ("nitrogen", "N#N")], [mixture(at(313.15, [7000]), [Column(X, [0.6], 2)])]),
    "unlisted-gas": ([CHLORIDE, TOLUENE, HEPTANE], [mixture([*at(350, 60), Column(X, [0.2], 1), Column(X, [0.3], 2)], [Column(X, [0.6], 2, "Gas")], **TERNARY)]),
    "henry-of-gas": ([CHLORIDE, METHANE], [mixture([*at([293]), Column(M, 0.5, 2)], [Column(HENRY.format("molality") + "*kg/mol", [14662.1], 2, "Gas", (1,))], phases=GAS)]),
    "two-amounts": ([ACETATE, TOLUENE, WATER], [mixture([*ROOM, Column(MOLARITY, [amount], 1, L1)], [Column(DENSITY, [862.2], phase=L2)], phases=(L1, L2), **TERNARY) for amount in (0.01, 1e-5)]),
}  # fmt: skip


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixtures")
    for name, (compounds, blocks) in PAPERS.items():
        (folder / f"{name}.xml").write_text(
            paper(compounds, blocks, author=name, doi=f"10.5555/{name}")
        )
    build(home := tmp_path_factory.mktemp("home"), folder)
    return open_home(home)


@pytest.fixture
def of(database):
    """The rows of a table or view that come from one paper."""

    def rows(name, table="mixture_measurements", rest=""):
        found = database.query(f"FROM {table} WHERE doi = ? {rest}", [f"10.5555/{name}"])
        return found.astype(object).where(found.notna(), None).to_dict("records")

    return rows


@pytest.fixture
def fractions(database):
    def by_name(row, phase="liquid", column="mole_fraction"):
        query = f"SELECT if(kind = 'ionic_liquid', 'il', name), {column} FROM mixture_compositions JOIN components USING (component_id) WHERE point_id = ? AND phase = ?"
        found = database.query(query, [row["point_id"], phase]).to_numpy().tolist()
        return dict(found)

    return by_name


@pytest.fixture
def findings(of):
    return lambda name: of(
        name, "mixture_findings JOIN mixture_measurements USING (measurement_id)"
    )


@pytest.fixture
def fates(database):
    query = "SELECT reason, sum(n_values) FROM ledger WHERE member = ? GROUP BY ALL"
    return lambda name: dict(database.query(query, [f"{name}.xml"]).to_numpy().tolist())


def near(expected):
    return pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", ["fraction", "pressure", "molality"])
def test_a_gas_point_is_the_same_row_however_it_was_reported(of, name):
    (row,) = of(name, "gas_solubility")
    assert (row["gas"], row["temperature_k"], row["pressure_mpa"]) == ("methane", 300, 5)
    assert (row["x_gas"], row["molality"]) == near((0.08, 0.207353))
    assert 0.88 < row["fugacity_mpa"] / 5 < 0.93


def test_what_was_reported_is_kept(of, fractions):
    (row,) = of("molality")
    assert (row["property"], row["value"], row["unit"]) == ("molality", 0.207353, "mol/kg")
    assert fractions(row, column="reported_value")["methane"] == 0.207353
    assert fractions(row, column="role") == {"methane": "measured", "il": "derived"}
    assert fractions(row, "gas", "role") == {"methane": "assumed", "il": "assumed"}


def test_a_boiling_point_and_its_vapour_from_two_blocks_are_one_state(of, fractions):
    first, second = of("boiling", "vle", "ORDER BY temperature_k")
    assert [(row["temperature_k"], row["pressure_mpa"]) for row in (first, second)] == [
        (355, 0.1),
        (359, 0.1),
    ]
    assert fractions(first) == near({"il": 0.1, "ethanol": 0.45, "water": 0.45})
    assert fractions(first, "gas") == near({"il": 0, "ethanol": 0.72, "water": 0.28})
    assert len(of("boiling")) == 4


def test_a_vapour_free_of_salt_is_assumed_and_not_measured(of, fractions, fates):
    (row,) = of("vapour-row", "vle")
    assert fractions(row) == near({"il": 0.2, "ethanol": 0.5, "water": 0.3})
    assert fractions(row, "gas")["water"] == near(0.4)
    assert sorted(fates("vapour-row").values()) == [1, 2]
    assert of("assumed") == [] and sorted(fates("assumed").values()) == [1, 2]


def test_a_solvents_own_fractions_leave_out_the_gas(of, fractions):
    (row,) = of(
        "sibling-solvent",
        "mixture_measurements JOIN (SELECT point_id, note FROM mixture_points) USING (point_id)",
    )
    assert fractions(row) == near({"carbon dioxide": 0.02, "water": 0.735, "il": 0.245})
    assert "taken as the total" in row["note"]


def test_henry_constants_are_by_mole_fraction_and_of_the_gas(of, findings):
    molal, misassigned = of("henry", "binary_properties", "ORDER BY temperature_k")
    assert (molal["value"], misassigned["value"]) == near((1e8, 1.2e8))
    assert all(
        row["component_id"] == row["other_id"] and row["x_il"] == 1 for row in (molal, misassigned)
    )
    assert [row["rule"] for row in findings("henry")] == ["mixture.henry_of_salt"]
    assert of("henry", "gas_solubility") == []


def test_a_partial_pressure_is_the_total_only_if_nothing_else_is_volatile(of):
    assert of("partial", "vle")[0]["pressure_mpa"] == 0.012
    (row,) = of("marked-pressure", "vle")
    assert (row["pressure_mpa"], row["partial_pressure_mpa"]) == (None, 0.015)
    assert row["partial_pressure_of"].startswith("CURLTUGMZLYLDI")


def test_cloud_points_and_solids_are_solubility_curves(of, fractions):
    (cloud,) = of("cloud", "solubility_curves")
    assert (cloud["kind"], cloud["temperature_k"], cloud["x_1"]) == ("lle", 330, 0.6)
    (binodal,) = of("binodal", "solubility_curves")
    assert fractions(binodal, column="mass_fraction") == near(
        {"il": 0.3, "sodium chloride": 0.1, "water": 0.6}
    )
    salt, solvent = of("solid", "solubility_curves", "ORDER BY temperature_k")
    assert (salt["solid_id"], solvent["solid_id"]) == (salt["liquid_id"], solvent["component_2"])
    assert (salt["x_1"], solvent["x_1"]) == near((0.9, 0.1))


def test_the_first_liquid_of_a_tie_line_is_the_richer_in_ionic_liquid(of, fractions):
    (row,) = of("tie", "tie_lines")
    assert (row["x_1"], row["x_1_second"]) == (near(0.88), 0)
    assert fractions(row, "second_liquid")["toluene"] == near(0.1517)
    assert sorted(item["phase"] for item in of("tie")) == ["liquid", "liquid", "second_liquid"]


def test_a_saturated_phase_gets_its_composition_from_the_papers_equilibrium(of):
    (tie,), (density,) = of("mutual", "tie_lines"), of("mutual", "binary_properties")
    assert (tie["x_1"], tie["x_1_second"], density["x_il"]) == near((0.73, 0.0012, 0.73))
    assert density["point_id"] == tie["point_id"]


def test_excess_and_specific_properties_are_molar_and_in_si(of):
    rows = {row["property"]: row for row in of("excess")}
    assert {name: row["value"] for name, row in rows.items()} == near(
        {
            "excess_volume": -5e-7,
            "excess_enthalpy": 262,
            "partial_molar_enthalpy": -1500,
            "heat_capacity": 1.7 * (197.973 + 78.136) / 2,
        }
    )
    assert [name for name, row in rows.items() if row["origin"] == "derived"] == ["excess_volume"]


def test_an_osmotic_coefficient_counts_ions_and_a_fraction_counts_formula_units(of, fractions):
    rows = {row["property"]: row for row in of("osmotic")}
    osmotic = rows["osmotic_coefficient"]
    assert fractions(osmotic)["il"] == near(0.5 / (0.5 + 1000 / WATER_G))
    assert fractions(osmotic, column="activity")["water"] == near(
        math.exp(-3 * 0.5 * 0.018015 * 0.7)
    )
    assert fractions(rows["activity"], column="activity")["water"] == 0.985
    assert [name for name, row in rows.items() if row["origin"] == "measured"] == [
        "osmotic_coefficient"
    ]


def test_a_molality_is_per_kg_of_what_the_property_calls_the_solvent(of, fractions):
    in_mixed, in_water = map(fractions, of("two-molalities", rest="ORDER BY property"))
    assert in_water["glycine"] / in_water["water"] == near(0.5 * WATER_G / 1000)
    assert in_mixed["glycine"] / in_mixed["water"] == near(
        0.5 * (1 + 2 * 0.146621) * WATER_G / 1000
    )
    assert in_mixed["il"] / in_mixed["water"] == near(2 * WATER_G / 1000)
    assert of("salt-as-solvent", "binary_properties")[0]["x_il"] == near(1 / 1.197973)


def test_fractions_that_overflow_discredit_their_whole_block(of, findings, fractions):
    rows = of("overflow", rest="ORDER BY value")
    assert [row["status"] for row in rows] == ["suspect"] * 3
    assert "salt-free" in findings("overflow")[0]["message"]
    assert (
        math.isnan(fractions(rows[2])["il"])
        and fractions(rows[2], column="reported_value")["toluene"] == 0.9
    )


def test_misfilings_with_one_reading_are_mended_and_flagged(of, findings):
    rows = of("swapped-osmotic", "binary_properties")
    assert [(row["x_il"], row["status"]) for row in rows] == [
        (near(0.7 / (0.7 + 1000 / ETHANOL_G)), "suspect")
    ] * 2
    assert "solute for solvent" in findings("swapped-osmotic")[0]["message"]
    rows = of("liquid-as-gas", "gas_solubility", "ORDER BY x_gas")
    assert [(row["x_gas"], row["status"]) for row in rows] == [(0.1, "suspect"), (0.2, "suspect")]


def test_differences_and_ratios_are_never_taken_for_values(of, fates):
    density, viscosity = of("relative", rest="ORDER BY property")
    assert (density["value"], density["reported_value"]) == (near(990.21 + 4.5), 4.5)
    assert viscosity["value"] == pytest.approx(1.08 * 8.9e-4, rel=0.03)
    assert fates("relative")["difference from, or ratio to, a reference state"] == 1


def test_ends_reduce_to_the_smaller_system_and_are_counted_once(of):
    (pure,), rows = (
        of("ends", "measurements"),
        of("ends", "mixture_measurements JOIN systems USING (system_id)", "ORDER BY value, status"),
    )
    assert [(row["n_components"], row["status"]) for row in rows] == [
        (3, "accepted"),
        (2, "accepted"),
        (2, "duplicate"),
        (2, "duplicate"),
    ]
    assert [row["duplicate_of"] for row in rows[2:]] == [
        rows[1]["measurement_id"],
        pure["measurement_id"],
    ]


def test_an_activity_at_infinite_dilution_is_a_coefficient(of):
    (dilute,) = of("dilute-activity", "measurements")
    assert (dilute["property"], dilute["solute"], dilute["value"]) == (
        "activity_coefficient",
        "toluene",
        2.9,
    )
    assert [(row["property"], row["value"]) for row in of("dilute-activity")] == [("activity", 0.5)]


def test_impossible_values_are_excluded(of, findings, fates):
    assert [row["status"] for row in of("misnamed")] == ["rejected"]
    assert fates("misnamed")["a mixture with no liquid phase"] == 1
    assert [(row["value"], row["rule"]) for row in findings("too-volatile")] == [
        (40000, "mixture.above_saturation")
    ]


def test_an_acetate_may_bind_co2_and_a_chloride_may_not(of):
    assert {row["status"] for row in of("acetate")} == {"accepted"}
    assert {row["status"] for row in of("chloride")} == {"suspect"}


def test_a_basis_by_volume_says_what_density_it_used_or_stays_null(of):
    noted = "binary_properties JOIN (SELECT point_id, note FROM mixture_points) USING (point_id)"
    density, conductivity = of("molarity", noted, "ORDER BY property")
    assert (
        density["x_il"] == near(1 / (1 + (865 - 197.973) / ETHANOL_G))
        and "measured in this row" in density["note"]
    )
    assert (conductivity["property"], conductivity["value"]) == (
        "electrical_conductivity",
        near(0.004),
    )
    assert conductivity["x_il"] == pytest.approx(0.001 * ETHANOL_G / 785.5, rel=0.003)
    assert "pure components' densities" in conductivity["note"]
    (unknown,) = of("no-density", noted)
    assert unknown["x_il"] is None and "not known well enough" in unknown["note"]


def test_components_are_known_by_structure_and_everyday_name(database, of):
    (row,) = of("two-salts", "binary_properties")
    assert {row["liquid"], row["other"]} == {"[C4mim][PF6]", "[C2mim][BF4]"} and row[
        "w_il"
    ] == near(0.5)
    query = "SELECT kind, n_ions, is_gas FROM components WHERE component_id = component(?)"
    kinds = {
        "CO2": ["molecule", 0, True],
        "EtOH": ["molecule", 0, False],
        "NaCl": ["salt", 2, False],
        "glycine": ["molecule", 0, False],
        "[emim][OAc]": ["ionic_liquid", 2, False],
    }
    assert {name: database.query(query, [name]).iloc[0].tolist() for name in kinds} == kinds
    with pytest.raises(Exception, match="unknown component 'argon'"):
        database.query("SELECT component('argon')")


def test_levels_that_no_ions_or_inert_gas_can_reach_are_excluded(findings, of):
    assert [row["rule"] for row in findings("too-conductive")] == ["mixture.conductivity_level"] * 2
    assert [row["rule"] for row in findings("nitrogen")] == ["mixture.permanent_gas_level"]
    assert of("nitrogen", "gas_solubility")[0]["x_gas"] == 0.6


def test_phases_go_by_what_the_columns_say(of, fractions):
    assert (len(of("one-liquid", "tie_lines")), len(of("one-liquid", "solubility_curves"))) == (
        0,
        1,
    )
    (row,) = of("unlisted-gas", "vle")
    assert (fractions(row)["toluene"], fractions(row, "gas")["toluene"]) == (0.3, 0.6)
    assert of("henry-of-gas")[0]["value"] == near(1e8)


def test_equal_values_at_different_unconverted_amounts_are_not_copies(of):
    assert [row["status"] for row in of("two-amounts")] == ["accepted"] * 2


def test_the_ledger_balances(database):
    written = sum(text.count("<PropertyValue>") for _, blocks in PAPERS.values() for text in blocks)
    assert (
        database.query("SELECT sum(n_values) FROM ledger WHERE source <> 'bundled'").iloc[0, 0]
        == written
    )
    assert database.query("FROM checks WHERE NOT passed").empty


STATES = """
SELECT doi, system_id, kind, p.temperature_k, p.pressure_mpa, partial_pressure_mpa, c.phase, c.component_id,
    round(mole_fraction, 9), if(property IN ('mass_fraction', 'molality'), 'mole_fraction', property) AS what,
    if(what = 'mole_fraction', NULL, value)
FROM mixture_measurements m JOIN mixture_points p USING (point_id, system_id) JOIN mixture_compositions c USING (point_id)
WHERE m.status = 'accepted' AND origin = 'measured' AND mole_fraction IS NOT NULL AND doi <> '10.5555/one-liquid' ORDER BY ALL"""


@pytest.mark.slow
def test_every_kind_of_state_comes_back_from_a_thermoml_export(database, tmp_path):
    assert (
        ildb(
            "export", "thermoml", tmp_path / "xml", "--only", "mixtures", "--home", database.home
        ).exit_code
        == 0
    )
    build(tmp_path / "home", tmp_path / "xml")
    pd.testing.assert_frame_equal(
        open_home(tmp_path / "home").query(STATES), database.query(STATES)
    )
    schema = etree.XMLSchema(etree.parse(CORPUS / "ThermoML.xsd")) if CORPUS.is_dir() else None
    for path in (tmp_path / "xml").iterdir() if schema else ():
        schema.assertValid(etree.parse(path))
