"""A home that has been damaged is never called unchanged, and `verify` repairs what it can."""

import shutil

import pytest

import made_up
from support import Remarks, build, ildb, rows, sql

CURRENT = "SELECT release, (SELECT round(sum(value)) FROM measurements) AS total FROM releases WHERE is_current"


@pytest.fixture(scope="module")
def twice(built, tmp_path_factory):
    home = shutil.copytree(built, tmp_path_factory.mktemp("verify") / "home")
    build(home, made_up.write_table(home / "lab.csv", made_up.densities(at_298=1280)))
    return home


@pytest.fixture
def lab(twice, tmp_path):
    return shutil.copytree(twice, tmp_path / "lab")


def flip_bytes(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0xFF
    path.write_bytes(data)


DAMAGE = {
    "flipped bytes": lambda home: flip_bytes(home / "ildb.duckdb"),
    "an older release": lambda home: shutil.copy(home / "releases/000001/ildb.duckdb", home),
    "the stored copy": lambda home: flip_bytes(home / "releases/000002/ildb.duckdb"),
}


def states(home):
    return {row["item"]: row["state"] for row in rows("verify", "--home", home)}


@pytest.mark.parametrize("damage", DAMAGE)
def test_an_idle_refresh_and_verify_both_mend_the_database(twice, lab, damage):
    DAMAGE[damage](lab)
    assert build(lab, reporter=(reporter := Remarks())) is None
    assert "restored" in reporter.warnings[-1]
    assert sql(lab, CURRENT) == sql(twice, CURRENT)
    assert set(states(lab).values()) == {"sound"}
    DAMAGE[damage](lab)
    assert states(lab)["ildb.duckdb"] == "repaired"
    assert sql(lab, CURRENT) == sql(twice, CURRENT)


def test_with_both_copies_gone_a_refresh_builds_again(lab):
    for path in (lab / "ildb.duckdb", lab / "releases/000002/ildb.duckdb"):
        path.unlink()
    result = ildb("verify", "--home", lab)
    assert (result.exit_code, "could not repair ildb.duckdb, release 2" in result.stderr) == (
        1,
        True,
    )
    assert build(lab) == 3


def test_a_lost_state_is_read_from_the_published_file(lab):
    assert ildb("rollback", "--home", lab).exit_code == 0
    (lab / "releases" / "state.json").write_text("")
    (verdict, *_) = rows("verify", "--home", lab)
    assert "release 1 is current" in verdict["detail"]
    assert sql(lab, CURRENT)[0]["release"] == 1


def test_a_lost_raw_store_is_refilled_or_reported(lab):
    stored = sorted(path.name for path in (lab / "raw").glob("*/*"))
    build(lab)
    shutil.rmtree(lab / "raw")
    assert build(lab) is None
    assert sorted(path.name for path in (lab / "raw").glob("*/*")) == stored

    for path in (lab / "raw").glob("*/*"):
        flip_bytes(path)
    assert states(lab)["source lab.csv"] == "repaired"

    shutil.rmtree(lab / "raw")
    (lab / "lab.csv").unlink()
    build(lab, reporter=(reporter := Remarks()))
    assert "and so is the stored copy" in reporter.warnings[0]
    assert "gone, and so is the stored copy" in ildb("sources", "--home", lab).stdout
    assert "could not repair source lab.csv" in ildb("verify", "--home", lab).stderr
