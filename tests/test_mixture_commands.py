"""What serves pure values serves mixtures: show, audit, trace, diff, curation, the gate, exports."""

import pandas as pd
import pytest

import ildb as api
import made_up
from ildb.errors import IldbError, InputError
from ildb.parameters.folds import fold_of
from made_up_mixtures import CO2, DENSITY, ETHANOL, Column, P, T, co2_block, density_block, mixture
from support import build, contents, ildb, rows, sql

CURATION = """
[[correct]]
doi = "10.5555/hale"
with = "ethanol"
swap_components = true
reason = "It is ethanol's fraction"

[[correct]]
doi = "10.5555/hale"
with = "CO2"
pressure_factor = 0.1
reason = "In bar"

[[correct]]
doi = "10.5555/dahl"
liquid = "[C4mim][NTf2]"
property = "density"
factor = 1000
reason = "In g/cm3, but only the pure liquid"

[[reject]]
doi = "10.5555/gray"
with = "toluene"
property = "mole_fraction"
reason = "Not at equilibrium"

[[reidentify]]
doi = "10.5555/gray"
with = "water"
to = "[C6mim][NTf2]"
reason = "Mislabelled"
"""


def write_hale(path, factor=1.0):
    blocks = [
        density_block((0.1, 0.15, 0.3), 1.0004 * factor, filed_as=lambda x: 1 - x),
        co2_block((3000, 7000, 12000), 0.1, (1, 3)),
    ]
    path.write_text(
        made_up.paper([made_up.BMIM_NTF2, ETHANOL, CO2], blocks, author="Hale", doi="10.5555/hale")
    )
    return path


def sections(*arguments):
    found = {}
    for row in rows(*arguments):
        found.setdefault(row["section"], []).append(row)
    return found


def test_show_lists_a_liquids_mixtures_and_then_one(built):
    listed = rows("show", "[bmim][Tf2N]", "--section", "mixture", "--home", built)
    assert (
        listed[0]["system"] == "[C4mim][NTf2] + ethanol"
        and listed[0]["quantities"] == "density, vle"
    )
    assert [row["n_components"] for row in listed] == [2, 2, 2, 2, 3]
    for names in (["[bmim][Tf2N]", "--with", "CO2"], ["carbon dioxide + [bmim][Tf2N]"]):
        (quantity,) = sections("show", *names, "--home", built)["quantity"]
        assert (quantity["quantity"], quantity["n_accepted"], quantity["p_max_mpa"]) == (
            "gas_solubility",
            6,
            3,
        )
    text = ildb("show", listed[0]["system_id"], "--home", built).stdout
    assert "vapour-liquid" in text and "doi:10.5555/gray" in text
    assert "only with a third" in ildb("show", "[bmim][Tf2N] + toluene", "--home", built).stdout
    assert "no measurement of" in ildb("show", "[bmim][Tf2N] + argon", "--home", built).stderr


def test_resolve_knows_everyday_components():
    found = api.resolve(["CO2", "R134a", "glucose", "K2CO3", "[bmim][BF4]", "no such thing"])
    assert found["kind"].fillna("").tolist() == [*["molecule"] * 3, "salt", "ionic_liquid", ""]
    assert found["smiles"][0] == "O=C=O" and found["liquid_id"].notna().tolist() == [
        *[False] * 4,
        True,
        False,
    ]


def test_trace_follows_a_tie_line_to_its_file(built):
    tie = sql(built, "FROM tie_lines ORDER BY x_1")[0]
    found = sections("trace", tie["point_id"], "--home", built)
    assert (len(found["measurement"]), len(found["composition"])) == (3, 6)
    assert (found["file"][0]["member"], found["file"][0]["stored_copy"]) == ("gray.xml", "intact")
    for key in ("measurement_id", "point_id", "dataset_id"):
        assert "[C4mim][NTf2] + " in ildb("trace", tie[key], "--home", built).stdout
    assert len(sections("trace", "10.5555/gray", "--home", built)["dataset"]) == 7


def test_a_training_set_has_states_folds_and_reasons(built, tmp_path):
    assert ildb("export", "training", tmp_path / "out", "--home", built).exit_code == 0
    training, excluded = (
        pd.read_parquet(tmp_path / f"out/mixture_{name}.parquet")
        for name in ("training", "excluded")
    )
    assert (
        len(training) + len(excluded)
        == sql(built, "SELECT count(*) AS n FROM mixture_measurements")[0]["n"]
    )
    assert "a pure end of its series" in set(excluded["reason"])
    gas = training[training["smiles_2"] == "O=C=O"]
    assert len(gas) == 6 and gas["x_2"].tolist() == pytest.approx(gas["value"].tolist())
    for fold, column in (
        ("liquid", "component_1"),
        ("other", "component_2"),
        ("reference", "paper_id"),
    ):
        assert gas[f"fold_{fold}"].tolist() == gas[column].map(fold_of).tolist()
    assert (
        ildb("export", "tables", tmp_path / "co2", "--with", "CO2", "--home", built).exit_code == 0
    )
    sizes = {
        name: len(pd.read_parquet(tmp_path / f"co2/{name}.parquet"))
        for name in ("measurements", "mixture_points", "mixture_compositions", "components")
    }
    assert list(sizes.values()) == [0, 6, 24, 2]
    assert "10.5555/gray" in ildb("export", "bibtex", "--with", "CO2", "--home", built).stdout


@pytest.mark.slow
def test_a_steward_finds_mends_and_guards_mixtures(home, tmp_path):
    pure = {
        name: table
        for name, table in contents(home).items()
        if name in ("measurements", "recommended", "predictions", "findings", "liquids")
    }
    build(home, hale := write_hale(tmp_path / "hale.xml"))
    assert pure.items() <= contents(home).items()
    flagged = sections(
        "audit", "--paper", "10.5555/hale", "--with", "ethanol", "--by", "dataset", "--home", home
    )["dataset"]
    assert [(row["liquid"], row["n_flagged"]) for row in flagged] == [
        ("[C4mim][NTf2] + ethanol", 6)
    ]
    assert "x for 1 - x" in flagged[0]["message"]
    assert ildb("audit", "--source", "hale.xml", "--fail-above", 50, "--home", home).exit_code == 1
    assert [row["change"] for row in rows("diff", "--home", home)] == ["added"] * 9

    (home / "curation.toml").write_text(CURATION)
    build(home)
    mended = sql(
        home, "FROM mixture_measurements WHERE source = 'hale.xml' ORDER BY property, value"
    )
    assert {row["status"] for row in mended} == {"accepted"}
    assert [row["pressure_mpa"] for row in mended[6:]] == [0.3, 0.7, 1.2]
    assert (
        sql(home, "SELECT max(value) AS most FROM binary_properties WHERE other = 'hexane'")[0][
            "most"
        ]
        < 1300
    )
    assert {row["status"] for row in sql(home, "FROM tie_lines")} == {"rejected"}
    assert {row["liquid"] for row in sql(home, "FROM solubility_curves")} == {"[C6mim][NTf2]"}
    assert [row["n_matched"] for row in sql(home, "FROM curation ORDER BY action, entry")] == [
        6,
        3,
        7,
        3,
        9,
    ]
    changed = {
        (row["change"], row["cause"], row["detail"])
        for row in rows("diff", "--home", home)
        if row["measurement_id"] == mended[0]["measurement_id"]
    }
    assert changed == {
        ("corrected", "curation", "composition"),
        ("rejudged", "curation", "suspect to accepted"),
    }

    hale.write_text(hale.read_text()[:-30])
    with pytest.raises(
        IldbError,
        match=r"(?s)entry 1 .* matched 6 .*hale.xml gave 9 .*from 9 values of mixtures to 0",
    ):
        build(home)


def test_the_gate_holds_back_mixtures_that_are_mostly_out_of_range(home, tmp_path):
    with pytest.raises(IldbError, match=r"mixture_source.hale.xml.in_range: 6 of 9"):
        build(home, write_hale(tmp_path / "hale.xml", factor=1e-3))


@pytest.mark.parametrize(
    ("entry", "problem"),
    [
        ('with = "toluene"\nswap_components = true', "it matches a ternary"),
        ('with = "ethanol"\ntemperature_k = 298.15\nset_basis = "mass_fraction"', "selects a part"),
        ('with = "ethanl"\npressure_factor = 10', "with = 'ethanl': unknown name"),
        ('with = "any"\nset_phase = "crystal"', "set_phase is for pure liquids"),
    ],
)
def test_an_entry_that_cannot_be_meant_is_refused(home, entry, problem):
    (home / "curation.toml").write_text(
        f'[[correct]]\ndoi = "10.5555/gray"\nreason = "Why not"\n{entry}'
    )
    with pytest.raises(InputError, match=problem):
        build(home)


def test_a_correction_settles_its_copies_and_moves_a_shared_state_once(home, tmp_path):
    state = [
        Column(T, 300),
        Column(P, 101),
        Column("Amount concentration (molarity), mol/dm3", [0.2], 1),
    ]
    both = mixture(state, [Column(DENSITY, [1.15]), Column("Viscosity, Pa*s", [0.005])])
    for name in ("a", "b"):
        (tmp_path / f"{name}.xml").write_text(
            made_up.paper([made_up.BMIM_NTF2, ETHANOL], [both], author="Ito", doi="10.5555/ito")
        )
    entry = '[[correct]]\nsource = "b.xml"\nwith = "any"\nreason = "Why not"\nset_basis = "mole_fraction"\nproperty = "{}"\ntemperature_offset_k = {}\n'
    (home / "curation.toml").write_text(
        entry.format("viscosity", 1) + entry.format("density", 1) + "factor = 1000"
    )
    build(home, tmp_path / "a.xml", tmp_path / "b.xml")
    found = sql(
        home,
        "SELECT source, status, temperature_k, x_il, value FROM binary_properties WHERE doi = '10.5555/ito' ORDER BY ALL",
    )
    assert [row["status"] for row in found[:2]] == ["duplicate"] * 2
    assert [tuple(row.values())[2:] for row in found[2:]] == [(301, 0.2, 0.005), (301, 0.2, 1150)]
    (home / "curation.toml").write_text(entry.format("viscosity", 1) + entry.format("density", 2))
    with pytest.raises(InputError, match="another temperature_offset_k"):
        build(home)
