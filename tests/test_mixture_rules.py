"""Judging mixtures: copies, and faults among other papers' data."""

import json

import pytest

from made_up import BMIM_NTF2, BMIM_PF6, EMIM_BF4, NTF2, WATER, block, densities, paper
from made_up_mixtures import (
    BUBBLE,
    CO2,
    DENSITY,
    ETHANOL,
    FRACTIONS,
    HEPTANE,
    L1,
    L2,
    TOLUENE,
    Column,
    P,
    T,
    W,
    X,
    co2_block,
    density_block,
    density_in_ethanol,
    mixture,
)
from support import build, sql

INNER = FRACTIONS[1:-1]
OTHERS = (0.07, 0.15, 0.25, 0.4, 0.6, 0.8)


def as_mass(x):
    return x * 419.365 / (x * 419.365 + (1 - x) * 46.069)


def sound(fractions, factor=1.0, filed_as=float):
    speeds = [round(factor * (1143 + 85 * as_mass(x) ** 3), 1) for x in fractions]
    return mixture(
        [
            Column(T, 298.15),
            Column(P, 101),
            Column(X, [round(filed_as(x), 4) for x in fractions], 1),
        ],
        [Column("Speed of sound, m/s", speeds)],
    )


def one_isotherm(values, fractions, title=X):
    return mixture(
        [Column(T, 298.15), Column(P, 101), Column(title, fractions, 1)], [Column(DENSITY, values)]
    )


SMOOTH = [round(density_in_ethanol(x), 2) for x in FRACTIONS]
DENSE = [0.03 + n / 12 for n in range(11)]
WARMING = (293.15, 303.15, 313.15)
BLOCKS = {
    "good": [block(DENSITY, densities()), density_block(), sound(FRACTIONS), co2_block(of=(1, 3))],
    "also-good": [density_block(OTHERS, 1.001), sound(OTHERS, 1.001), co2_block((300, 700, 1200, 2500), 1.05, (1, 3))],
    "mass": [density_block(INNER, 1.0005, filed_as=as_mass)],
    "swapped": [density_block(OTHERS, 0.9995, filed_as=lambda x: 1 - x)],
    "unit": [co2_block((250, 600, 1100, 2200), 0.1, (1, 3))],
    "offset": [sound(INNER, 1.03)],
    "wet-end": [density_block((0.9, 0.95, 1.0), 0.97)],
    "typo": [one_isotherm([round(1.0002 * density_in_ethanol(x) + 27 * (n == 6), 1) for n, x in enumerate(DENSE)], DENSE)],
    "backwards": [mixture([Column(T, list(WARMING)), Column(P, 101), Column(X, 0.45, 1)], [Column(DENSITY, [round(density_in_ethanol(0.45, t), 1) for t in WARMING[::-1]])])],
    "republished": [one_isotherm(SMOOTH, [round(as_mass(x), 4) for x in FRACTIONS], W)],
}  # fmt: skip


def along_x(title, fractions, values, t=298.15):
    return mixture([Column(T, t), Column(P, 101), Column(X, fractions, 1)], [Column(title, values)])


def bubble_points(fractions, kpa):
    conditions = [Column(T, 313.15), Column(X, fractions, 1)]
    return mixture(conditions, [Column(BUBBLE, kpa)], phases=("Liquid", "Gas"))


def solubility(shares, temperatures=WARMING):
    conditions = [Column(T, list(temperatures)), Column(P, 101)]
    return mixture(conditions, [Column(X, shares, 2, L1)], phases=(L1, L2))


def tie_lines(alcohol, alkane):
    """Of ethanol and heptane, each filed as the compound of this number."""
    return mixture(
        [Column(T, 298.15), Column(P, 101), Column(X, [0.0, 0.1, 0.3, 0.5], alcohol, L1)],
        [
            Column(X, [0.08, 0.07, 0.06, 0.05], alkane, L1),
            Column(X, [0.0, 0.01, 0.04, 0.1], alcohol, L2),
            Column(X, [1.0, 0.99, 0.96, 0.9], alkane, L2),
        ],
        of=(1, 2, 3),
        phases=(L1, L2),
    )


def diffusion(values, uncertainty):
    stated = f"<CombinedUncertainty><nCombExpandUncertValue>{uncertainty}</nCombExpandUncertValue></CombinedUncertainty>"
    text = along_x("Binary diffusion coefficient, m2/s", [0.1, 0.2, 0.3], values)
    return text.replace("</nPropValue>", f"</nPropValue>{stated}")


KAPPA, N_D = "Electrical conductivity, S/m", "Refractive index (Na D-line)"
CP = "Molar heat capacity at constant pressure, J/K/mol"
METHANOL, PROPANE = ("methanol", "CO"), ("propane", "CCC")
HMIM_NTF2 = ("[C6mim][NTf2]", f"CCCCCCn1cc[n+](C)c1.{NTF2}")
SOLID_SALT = ("dodecyltrimethylammonium bromide", "CCCCCCCCCCCC[N+](C)(C)C.[Br-]")
MELTS = block(
    "Normal melting temperature, K", [(None, 538)], phases=("Crystal", "Liquid"), kpa=None
)
# Each has a system or a property to itself, so that no other paper decides.
LONE = {
    "sound-alone": ([BMIM_PF6, METHANOL], [bubble_points([0.1, 0.3, 0.5], [34, 31, 26]), along_x(KAPPA, [0.05, 0.1, 0.3], [3.1, 3.4, 2.2]), along_x(N_D, [0.0, 0.05, 0.2, 1.0], [1.3265, 1.345, 1.375, 1.409]), along_x(CP, [0.1, 0.5], [115, 245])]),
    "sound-ties": ([BMIM_NTF2, ETHANOL, HEPTANE], [tie_lines(2, 3)]),
    "held": ([EMIM_BF4, METHANOL], [bubble_points([0.02, 0.04, 0.08], [22, 13, 6])]),
    "rising": ([BMIM_NTF2, METHANOL], [bubble_points([0.5, 0.7, 0.9], [26, 31, 34.5])]),
    "greedy": ([BMIM_NTF2, PROPANE], [co2_block((2, 5, 10), 200)]),
    "conducting": ([EMIM_BF4, METHANOL], [along_x(KAPPA, [0.1, 0.2, 0.4], [45, 52, 38])]),
    "light": ([EMIM_BF4, METHANOL], [along_x(CP, [0.3, 0.5], [60, 72])]),
    "wrong-solvent": ([BMIM_NTF2, METHANOL], [along_x(N_D, [0.0, 0.01, 0.02], [1.359, 1.363, 1.367])]),
    "refracting": ([BMIM_NTF2, TOLUENE], [along_x(N_D, [0.3, 0.5, 0.7], [1.50, 1.49, 1.48])]),
    "solid": ([SOLID_SALT, WATER], [MELTS, along_x(KAPPA, [0.85, 0.9, 0.95], [0.18, 0.12, 0.07])]),
    "insoluble": ([BMIM_NTF2, TOLUENE], [solubility([0.002, 0.003, 0.004])]),
    "columns": ([HMIM_NTF2, ETHANOL, HEPTANE], [tie_lines(3, 2)]),
    "wet": ([BMIM_NTF2, WATER], [solubility([0.43, 0.44], (298.15, 303.15))]),
    **{f"dry-{n}": ([BMIM_NTF2, WATER], [solubility([0.245 + n / 100, 0.26 + n / 100], (298.15, 303.15))]) for n in (0, 1)},
    "nist": ([BMIM_PF6, ETHANOL], [diffusion([5e-10, 4e-10, 3e-10], 0.04)]),
    "vague": ([EMIM_BF4, ETHANOL], [diffusion([5e-10, 4e-10, 3e-10], 4e6)]),
    "quick": ([BMIM_PF6, WATER], [diffusion([5e-8, 4e-8, 3e-8], 1e-9)]),
}  # fmt: skip


def as_ilthermo(extra_header=()):
    """The first paper's isotherm, as a compiler rounds it."""
    header = [["Temperature, K", None], [f"Mole fraction of {ETHANOL[0]}", "Liquid"], *extra_header]
    return {
        "dhead": [*header, ["Specific density, kg/m<SUP>3</SUP>", "Liquid"]],
        "data": [[["298.1"], [f"{1 - x:.4g}"], *[["1"]] * len(extra_header), [f"{value:.1f}", "0.5"]] for x, value in zip(FRACTIONS, SMOOTH, strict=True)],
        "components": [{"name": BMIM_NTF2[0], "mw": "419.36"}, {"name": "ethanol", "formula": "C<SUB>2</SUB>H<SUB>6</SUB>O"}],
        "constr": ["Pressure of 1 atm"],
        "phases": ["Liquid"],
        "ref": {"full": f"good, A. B. (2015) J. Made Up 1, {sum(map(ord, 'good'))}-500.", "title": "Measurements by good"},
    }  # fmt: skip


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    for name, blocks in BLOCKS.items():
        text = paper([BMIM_NTF2, ETHANOL, CO2], blocks, author=name, doi=f"10.5555/{name}")
        text = text.replace("2015", "2018") if name == "republished" else text
        (folder / f"{name}.xml").write_text(text)
    for name, (compounds, blocks) in LONE.items():
        text = paper(compounds, blocks, author=name, doi=f"10.5555/{name}")
        (folder / f"{name}.xml").write_text(text)
    (folder / "copy.json").write_text(json.dumps(as_ilthermo()))
    (folder / "odd.json").write_text(json.dumps(as_ilthermo([["Field strength, T", None]])))
    build(home := tmp_path_factory.mktemp("home"), folder)
    return home


def verdicts(home, member):
    return sql(
        home,
        f"""SELECT status, rule, min(message) AS message, count(*) AS n FROM mixture_measurements
        JOIN mixture_datasets USING (dataset_id) LEFT JOIN mixture_findings USING (measurement_id)
        WHERE member = '{member}' GROUP BY ALL ORDER BY ALL""",
    )


@pytest.mark.parametrize("name", ["good", "also-good", "sound-alone", "sound-ties", "dry-0"])
def test_sound_papers_are_accepted_among_faulty_ones(judged, name):
    assert [(row["status"], row["rule"]) for row in verdicts(judged, f"{name}.xml")] == [
        ("accepted", None)
    ]


@pytest.mark.parametrize(
    ("name", "rule", "cause"),
    [
        ("mass", "ideal_mixing", "mass fractions filed as mole fractions"),
        ("swapped", "ideal_mixing", "x for 1 - x"),
        ("unit", "carbon_dioxide_level", "10 times too large"),
        ("offset", "other_papers", "% off 10.5555/also-good and 10.5555/good"),
        ("wet-end", "end_point", "-3.0% off the pure liquid's"),
        ("backwards", "wrong_trend", "as it warms"),
        ("held", "low_volatility", "osmotic coefficient"),
        ("rising", "wrong_trend", "x for 1 - x"),
        ("greedy", "low_volatility", "Raoult"),
        ("conducting", "conductivity_level", "52 S/m"),
        ("light", "heat_capacity_level", "less than any liquid's"),
        ("wrong-solvent", "end_point", "+2.4% off the handbooks'"),
        ("refracting", "ideal_mixing", "off ideal mixing"),
        ("solid", "far_below_melting", "melts at 538 K"),
        ("insoluble", "solubility_level", "activity coefficient"),
        ("columns", "alkane_preferred", "C7H16"),
        ("wet", "other_papers", "10.5555/dry-0 and 10.5555/dry-1"),
    ],
)
def test_a_faulty_series_is_excluded_with_its_likely_cause(judged, name, rule, cause):
    (row,) = verdicts(judged, f"{name}.xml")
    assert (row["status"], row["rule"]) == ("suspect", f"mixture.{rule}")
    assert cause in row["message"]


@pytest.mark.parametrize(("name", "expected"), [("nist", 4e-11), ("vague", None)])
def test_an_uncertainty_far_above_its_values_is_mended_or_left_out(judged, name, expected):
    (row,) = verdicts(judged, f"{name}.xml")
    assert (row["status"], row["rule"]) == ("accepted", "mixture.impossible_uncertainty")
    query = f"SELECT DISTINCT uncertainty FROM mixture_measurements WHERE doi = '10.5555/{name}'"
    assert sql(judged, query) == [{"uncertainty": expected}]


def test_nothing_diffuses_in_a_liquid_ten_times_as_fast_as_in_water(judged):
    assert [row["status"] for row in verdicts(judged, "quick.xml")] == ["rejected"]


def test_a_typo_costs_only_its_own_row(judged):
    found = [(row["status"], row["rule"], row["n"]) for row in verdicts(judged, "typo.xml")]
    assert found == [("accepted", None, 10), ("suspect", "mixture.stray_point", 1)]


@pytest.mark.parametrize("member", ["copy.json", "republished.xml"])
def test_copies_are_found_whatever_their_source_basis_or_rounding(judged, member):
    assert [(row["status"], row["n"]) for row in verdicts(judged, member)] == [("duplicate", 9)]


def test_a_header_that_is_not_understood_loads_nothing_and_is_named(judged):
    (row,) = sql(judged, "FROM ledger WHERE member = 'odd.json'")
    assert row["n_values"] == 9 and row["reason"].endswith("not understood: Field strength, T")
