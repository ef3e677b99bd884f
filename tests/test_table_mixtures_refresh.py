"""A table of mixtures, from the file to the views."""

import pytest

from support import build, sql

LIQUID, WATER = 226.026, 18.015
TABLES = """\
Table 1. water (1) + [C4mim][BF4] (2) at 25 °C
100 w1,Vm / cm3 mol-1,Cp / J g-1 K-1,VE / cm3 mol-1
0,188.2,1.61,0
20,59.2,2.15,0.45

Table 2. Solubility of CO2 in [C4mim][BF4]
T/K,p/bar,m / mol kg-1
298.15,10,0.8

Table 3. [C4mim][BF4] (1) + ethanol (2) + water (3)
T/K,m1/mol kg-1,x2',η/cP
298.15,0.5,0.2,2.6
"""
AMOUNTS = {"m1/mol kg-1": "liquid in ethanol + water", "x2'": "ethanol in water"}


def test_a_refresh_gives_the_right_compositions_and_values(home, tmp_path):
    (table := tmp_path / "mixed.csv").write_text(TABLES, encoding="utf-8")
    build(home, table, options={"amount": AMOUNTS})

    def own(view, columns):
        query = f"SELECT {columns} FROM {view} WHERE source = 'mixed.csv' ORDER BY ALL"
        return [list(row.values()) for row in sql(home, query)]

    mean_mass = 1 / (0.8 / LIQUID + 0.2 / WATER)
    x = 0.8 / LIQUID * mean_mass
    wanted = [
        ["density", "water", 298.15, x, mean_mass / 59.2e-3],
        ["excess_volume", "water", 298.15, x, 0.45e-6],
        ["excess_volume", "water", 298.15, 1, 0],
        ["heat_capacity", "water", 298.15, x, 2.15 * mean_mass],
    ]
    found = own("binary_properties", "property, other, temperature_k, x_il, value")
    assert [row[:2] for row in found] == [row[:2] for row in wanted]
    assert [row[2:] for row in found] == [pytest.approx(row[2:], rel=1e-4) for row in wanted]
    assert own("measurements", "property") == [["density"], ["heat_capacity"]]

    dissolved = 0.8 / (0.8 + 1e3 / LIQUID)
    assert own("gas_solubility", "pressure_mpa, x_gas") == [pytest.approx([1, dissolved], rel=1e-4)]

    solvent = 1e3 / (0.2 * 46.069 + 0.8 * WATER)
    ternary = "mixture_measurements JOIN mixture_compositions USING (point_id)"
    ternary = f"(FROM {ternary} WHERE property = 'viscosity')"
    amounts = [0.5, 0.2 * solvent, 0.8 * solvent]
    fractions = [pytest.approx([amount / sum(amounts)], rel=1e-4) for amount in amounts]
    assert own(ternary, "mole_fraction") == fractions
