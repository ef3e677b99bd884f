"""Judging mixtures: copies, and faults among other papers' data."""

import json

import pytest

from made_up import BMIM_NTF2, block, densities, paper
from made_up_mixtures import (
    CO2,
    DENSITY,
    ETHANOL,
    FRACTIONS,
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


@pytest.mark.parametrize("name", ["good", "also-good"])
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
    ],
)
def test_a_faulty_series_is_excluded_with_its_likely_cause(judged, name, rule, cause):
    (row,) = verdicts(judged, f"{name}.xml")
    assert (row["status"], row["rule"]) == ("suspect", f"mixture.{rule}")
    assert cause in row["message"]


def test_a_typo_costs_only_its_own_row(judged):
    found = [(row["status"], row["rule"], row["n"]) for row in verdicts(judged, "typo.xml")]
    assert found == [("accepted", None, 10), ("suspect", "mixture.stray_point", 1)]


@pytest.mark.parametrize("member", ["copy.json", "republished.xml"])
def test_copies_are_found_whatever_their_source_basis_or_rounding(judged, member):
    assert [(row["status"], row["n"]) for row in verdicts(judged, member)] == [("duplicate", 9)]


def test_a_header_that_is_not_understood_loads_nothing_and_is_named(judged):
    (row,) = sql(judged, "FROM ledger WHERE member = 'odd.json'")
    assert row["n_values"] == 9 and row["reason"].endswith("not understood: Field strength, T")
