import math
from dataclasses import replace

import numpy as np
import pytest

from ildb.models import chromatography
from ildb.models.chromatography import Run, activity_coefficient, james_martin
from ildb.models.virial import CARRIERS, Gas, hudson_mccoubrey, mcglashan_potter
from support import ildb, rows

HEXANE = Gas(507.6, 368e-6, 10.13, 6)
RUN = Run(
    323.15, 60, 20e-6 / 60, 298.15, 180e3, 101325, 3170, 2e-3, 54e3, 136.4e-6, -1510.5e-6, -89.42e-6
)
MEASURED = {
    **{
        "solute": "hexane",
        "temperature_k": 323.15,
        "retention_time_min": 1.5,
        "dead_time_min": 0.5,
    },
    **{"flow_cm3_min": 20, "flowmeter_temperature_k": 298.15, "liquid_mmol": 2},
    **{"inlet_pressure_kpa": 180, "outlet_pressure_kpa": 101.325},
}
CONSTANTS = {
    **{"water_pressure_kpa": 3.17, "vapor_pressure_kpa": 54, "molar_volume_cm3_mol": 136.4},
    **{"critical_temperature_k": 507.6, "critical_volume_cm3_mol": 368},
    **{"ionization_energy_ev": 10.13, "carbon_atoms": 6},
}


@pytest.fixture
def table(tmp_path):
    def write(*changes):
        runs = [MEASURED | change for change in changes]
        names = list({name: None for run in runs for name in run})
        lines = [names, *([str(run.get(name, "")) for name in names] for run in runs)]
        (tmp_path / "runs.csv").write_text("".join(",".join(line) + "\n" for line in lines))
        return tmp_path / "runs.csv"

    return write


def test_the_golden_run():
    cross = hudson_mccoubrey(HEXANE, CARRIERS["nitrogen"])
    assert cross[:2] == pytest.approx((210.04, 197.60e-6), rel=5e-5)
    assert mcglashan_potter(323.15, HEXANE) == pytest.approx(-1510.5e-6, rel=5e-5)
    assert mcglashan_potter(323.15, cross) == pytest.approx(-89.42e-6, rel=1e-4)
    assert (james_martin(180, 101.325), james_martin(1, 1)) == pytest.approx((0.70204, 1), abs=5e-6)
    assert chromatography.net_retention_volume(RUN) == pytest.approx(14.742e-6, rel=5e-5)
    assert activity_coefficient(RUN) == pytest.approx(6.860, abs=5e-4)
    assert activity_coefficient(RUN, as_printed=True) == pytest.approx(6.919, abs=5e-4)


def test_propagation_agrees_with_simulation():
    spreads = {
        "adjusted_time_s": 0.6,
        "inlet_pressure_pa": 2e3,
        "temperature_k": 0.3,
        "b11_m3_mol": 3e-4,
    }
    budget = chromatography.uncertainty_budget(RUN, spreads, 0.035)
    random, logarithms = np.random.default_rng(0), []
    for _ in range(1500):
        drawn = {name: random.normal(getattr(RUN, name), u) for name, u in spreads.items()}
        pressure = 54e3 * math.exp(0.035 * (drawn["temperature_k"] - 323.15))
        logarithms.append(
            math.log(activity_coefficient(replace(RUN, vapor_pressure_pa=pressure, **drawn)))
        )
    assert math.hypot(*budget.values()) == pytest.approx(1.96 * np.std(logarithms), rel=0.05)


def test_constants_come_from_columns_else_from_chemicals(table):
    path = table(
        CONSTANTS | {"solute": ""},
        {},
        {"liquid_mmol": "", "liquid": "[C4mim][NTf2]", "liquid_mass_g": 0.83872},
        {"u_liquid_pct": 5},
        {"carrier": "He"},
        {"solute": "ethanol"},
    )
    given, looked_up, weighed, uncertain, helium, polar = rows("chromatography", path)
    assert given["activity_coefficient"] == pytest.approx(6.860, abs=5e-4)
    assert "chemicals" not in given["constants"]
    assert "P1: chemicals" in looked_up["constants"]
    assert looked_up["activity_coefficient"] == pytest.approx(6.860, rel=0.01)
    assert weighed["activity_coefficient"] == pytest.approx(
        looked_up["activity_coefficient"], rel=1e-4
    )
    assert uncertain["largest_uncertainty"] == "u_liquid_pct"
    assert uncertain["uncertainty"] / uncertain["activity_coefficient"] == pytest.approx(
        0.103, abs=0.002
    )
    assert helium["b12_cm3_mol"] > 0 > looked_up["b12_cm3_mol"]
    assert "non-polar" in polar["note"]
    printed = rows("chromatography", path, "--as-printed")[0]
    assert printed["activity_coefficient"] == pytest.approx(6.919, abs=5e-4)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"retention_time_min": 0.4}, "longer than the dead time"),
        ({"inlet_pressure_kpa": 79}, "must be absolute"),
        ({"temperature_k": 50}, "check its unit"),
        ({"flow_cm3_min": "fast"}, "not a number"),
        ({"flow_cm3_min": ""}, "flow_cm3_min is empty"),
        ({"liquid_mmol": ""}, "amount of liquid"),
        ({"solute": ""}, "give vapor_pressure_kpa"),
        ({"temperature_k": 600}, "has no P1"),
        ({"carrier": "steam"}, "unknown carrier"),
        ({"flowmeter_temperature_k": 400}, "water's pressure"),
    ],
)
def test_a_bad_run_has_a_reason_and_spoils_no_other(table, change, reason):
    good, bad = rows("chromatography", table({}, change))
    assert good["activity_coefficient"] > 0
    assert bad["activity_coefficient"] is None
    assert reason in bad["note"]
    alone = ildb("chromatography", table(change))
    assert alone.exit_code == 2
    assert "runs.csv, row 2" in alone.stderr


def test_a_misspelt_column_is_reported(table):
    assert "vapour_kpa" in ildb("chromatography", table({"vapour_kpa": 5})).stderr
    assert ildb("chromatography", table({}), "--pressure", "1 bar").exit_code == 2
