"""What each release promised still holds. scripts/pin_release.py records the promises."""

import json
import runpy
import tarfile
from pathlib import Path

import duckdb
import openpyxl
import pytest

import made_up
from ildb.cli.main import cli
from ildb.schemas.catalog import TABLES
from support import Remarks, build, ildb, rows, sql

RELEASED = sorted((Path(__file__).parent / "released").iterdir())
PIN = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "pin_release.py"))
VALUES = "SELECT measurement_id, dataset_id, paper_id, source, value, status FROM measurements ORDER BY 1"


@pytest.fixture(params=RELEASED, ids=[path.name for path in RELEASED])
def release(request):
    return request.param


@pytest.fixture
def surface(release):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture
def old_home(release, tmp_path):
    with tarfile.open(release / "home.tar.xz") as archive:
        archive.extractall(tmp_path / "old", filter="data")
    return tmp_path / "old"


def test_every_command_flag_and_choice_remains(surface):
    now = PIN["commands"](cli)
    for command, flags in surface["commands"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(now[command][flag]), (command, flag)


def test_every_table_column_and_macro_remains(surface, built):
    now = PIN["relations"](built / "ildb.duckdb")
    for table, columns in surface["tables"].items():
        assert now["tables"][table][: len(columns)] == columns, table
    for macro, parameters in surface["macros"].items():
        assert now["macros"][macro][: len(parameters)] == parameters


def test_a_released_home_answers_with_the_same_columns_and_exit_codes(surface, old_home, tmp_path):
    now = PIN["outputs"](old_home, tmp_path / "training")
    for question, then in surface["outputs"].items():
        assert now[question]["exit_code"] == then["exit_code"], question
        assert now[question]["columns"][: len(then["columns"])] == then["columns"], question


def test_a_released_home_is_screened_by_its_own_melting_points(old_home):
    with duckdb.connect(old_home / "ildb.duckdb") as connection:
        connection.execute(
            "UPDATE recommended SET source = 'home' WHERE liquid_id = liquid('[C4mim][NTf2]')"
        )
    kind = ("--only", "[C4mim]", "--only", "[NTf2]")
    found = rows("screen", "--show", "density", *kind, "--home", old_home)
    assert [row["liquid"] for row in found] == ["[C4mim][NTf2]"]


def test_a_table_that_a_released_home_lacks_is_refused(surface, old_home, tmp_path):
    if not (newer := TABLES.keys() - surface["tables"].keys()):
        pytest.skip("no table has been added since")
    result = ildb("export", "tables", tmp_path / "out", "--table", min(newer), "--home", old_home)
    assert (result.exit_code, "ildb refresh" in result.stderr) == (2, True)


def test_every_documented_import_remains_with_its_arguments(surface):
    for name, parameters in surface["imports"].items():
        now = PIN["parameters"](PIN["find"](name))
        # New keywords can only go before `**table_options`.
        if parameters[-1:] == ["table_options"] == now[-1:]:
            parameters = parameters[:-1]
        assert now[: len(parameters)] == parameters, name


@pytest.mark.slow
def test_the_manuals_python_examples_run(surface, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workbook = openpyxl.Workbook()
    for row in [("T / K", "density / kg m-3"), *made_up.densities(at_298=1372)]:
        workbook.active.append(row)
    workbook.save("my-densities.xlsx")
    with tarfile.open("ThermoML.v2020-09-30.tgz", "w:gz") as archive:
        archive.add(made_up.write_papers(tmp_path / "papers"), "papers")
    names = {}
    for examples in surface["examples"].values():
        for example in examples:
            exec(example, names)
    assert len(names["db"].query("FROM viscosity")) == 21
    assert names["result"].density == pytest.approx([1444.0, 1470.6, 1498.5], abs=0.06)
    assert names["kabo"].vaporization_enthalpy(names["volume"], 0.0357) == pytest.approx(
        139240, 1e-4
    )


def test_a_released_home_opens_refreshes_and_rolls_back(surface, old_home):
    before = sql(old_home, VALUES)
    assert [row["status"] for row in before if row["source"] == "lab.csv"] == ["rejected"] * 7
    assert ildb("trace", before[0]["measurement_id"], "--home", old_home).exit_code == 0

    with duckdb.connect(old_home / "ildb.duckdb") as connection:
        connection.execute("CREATE TABLE mine AS SELECT 7 AS x")

    with (old_home / "curation.toml").open("a") as stream:
        stream.write("# Upgraded\n")
    reporter = Remarks()
    assert build(old_home, reporter=reporter) == 3
    assert sql(old_home, VALUES) == before
    assert sql(old_home, "SELECT n_matched FROM curation ORDER BY 1") == [
        {"n_matched": 1},
        {"n_matched": 7},
    ]
    changes = {(row["change"], row["liquid"]) for row in rows("diff", "--home", old_home)}
    # The correlations that ship are refitted from release to release.
    changes = {change for change in changes if not change[0].startswith("recommended")}
    had_mixtures = "mixture_measurements" in surface["tables"]
    assert changes == (set() if had_mixtures else {("added", "[C4mim][NTf2] + hexane")})
    (kept,) = (old_home / "kept").glob("*.duckdb")
    assert [str(kept) in warning for warning in reporter.warnings] == [True]
    with duckdb.connect(kept) as connection:
        assert connection.execute("FROM mine").fetchall() == [(7,)]

    assert "Release 2" in ildb("rollback", "--home", old_home).stdout
    assert sql(old_home, VALUES) == before
    assert build(old_home, force=True) == 4
    assert "From release 2 to 4" in ildb("diff", "--home", old_home).stderr
    assert sql(old_home, VALUES) == before
