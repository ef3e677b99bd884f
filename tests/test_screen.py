import pytest

from ildb.analysis.screen.quantities import parse_limit
from support import ildb, rows


def best(smiles, name, *arguments):
    return rows("predict", smiles, name, "--best", *arguments)[0]


def test_choosing_a_heat_transfer_fluid():
    found = rows(
        *("screen", "--where", "melting_point < 273 K", "--where", "viscosity@313 < 50 mPa s"),
        *("--maximize", "volumetric_heat_capacity@373", "--top", 0),
    )
    capacities = [row["volumetric_heat_capacity@373K"] for row in found]
    assert len(found) > 20
    assert all(row["volumetric_heat_capacity@373K_lower"] for row in found)
    assert capacities == sorted(capacities, reverse=True)
    assert all(row["melting_temperature"] < 273 and row["viscosity@313K"] < 50 for row in found)
    assert {row["viscosity@313K_kind"] for row in found} >= {"evaluated", "estimated"}
    for row in found:
        whole = row["melting_temperature_upper"] < 273 and row["viscosity@313K_upper"] < 50
        assert row["certain"] == whole

    (row,) = (row for row in found if row["liquid"] == "[C2mim][NTf2]")
    molar, density = (best(row["smiles"], name, "-T", 373)["value"] for name in ("cp", "density"))
    assert row["volumetric_heat_capacity@373K"] == pytest.approx(
        molar * density / 391.31e3, rel=1e-4
    )


def test_choosing_an_extraction_solvent():
    found = rows(
        *("screen", "-T", 313, "--maximize", "selectivity(hexane/benzene)", "--top", 0),
        *("--maximize", "capacity(benzene)", "--show", "viscosity", "--evaluated-only"),
    )
    pairs = [
        (row["selectivity(hexane/benzene)@313K"], row["capacity(benzene)@313K"]) for row in found
    ]
    assert [s * k for s, k in pairs] == sorted((s * k for s, k in pairs), reverse=True)
    unbeaten = [not any(s > a and k > b for s, k in pairs) for a, b in pairs]
    assert [row["pareto"] for row in found] == unbeaten
    hexane, benzene = (
        best(found[0]["smiles"], "activity_coefficient", "-T", 313, "--solute", solute)["value"]
        for solute in ("hexane", "benzene")
    )
    assert pairs[0] == pytest.approx((hexane / benzene, 1 / benzene))


def test_unmeasured_combinations():
    found = rows("screen", "--minimize", "refractive_index", "--combinations", "--top", 50)
    assert {row["refractive_index@298.15K_kind"] for row in found if not row["measured"]} == {
        "estimated"
    }


@pytest.mark.parametrize("text", ["viscosity@40C<0.05 Pa s", "viscosity @ 313.15 K <= 50 cP"])
def test_limits_take_any_unit(text):
    limit = parse_limit(text, 298.15)
    assert (limit.quantity.label, limit.bound) == ("viscosity@313.15K", pytest.approx(50))


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("viscosity < 50", "give 50 a unit"),
        ("density < 1 K", "not a unit like"),
        ("selectivity > 3", "2 solutes"),
    ],
)
def test_an_unclear_limit_is_refused(limit, message):
    result = ildb("screen", "--where", limit)
    assert (result.exit_code, message in result.stderr) == (2, True)
