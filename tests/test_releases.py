"""The swap, rollback and retention."""

import errno
import json
import shutil
import subprocess
import sys
from dataclasses import replace

import duckdb
import pytest

import made_up
from ildb.errors import IldbError
from ildb.home.folder import Home
from ildb.home.releases import Releases
from support import Remarks, build, ildb, sql


def current(home):
    return sql(home, "SELECT release FROM releases WHERE is_current")[0]["release"]


def restage(home):
    """Stage the current release again under the next number, to try publishing without a build."""
    releases = Releases(Home(home))
    releases.clear_leftovers(print)
    manifest = releases.current()
    releases.staging.mkdir()
    shutil.copy(releases.database(manifest.release), releases.staging)
    return releases, replace(manifest, release=max(releases.numbers()) + 1)


def test_the_gate_holds_back_a_source_that_shrank_and_rollback_holds(home, tmp_path):
    points = made_up.densities(at_298=1280, temperatures=[290 + n / 4 for n in range(300)])
    table = made_up.write_table(tmp_path / "lab.csv", points)
    build(home, table)
    made_up.write_table(table, points[:20])
    with pytest.raises(IldbError, match=r"(?s)fell from 300 measurements to 20.*--force"):
        build(home)
    assert current(home) == 2
    assert build(home, force=True) == 3

    assert ildb("rollback", "--home", home).exit_code == 0
    assert (current(home), build(home), current(home)) == (2, None, 2)
    made_up.write_table(table, points[1:])
    assert build(home, keep=2) == 4
    assert Releases(Home(home)).numbers() == [3, 4]


def test_an_open_reader_keeps_its_release_and_blocks_nothing(home):
    reporter = Remarks()
    with duckdb.connect(home / "ildb.duckdb", read_only=True) as reader:
        releases, manifest = restage(home)
        releases.publish(manifest, reporter.warn)
        assert reader.execute("SELECT count(*) FROM measurements").fetchone()[0] > 700
    assert (reporter.warnings, Releases(Home(home)).current().release) == ([], 2)


@pytest.mark.parametrize("ending", ["c.close()", "import os; os._exit(0)"])
def test_a_users_own_tables_are_kept(home, ending):
    script = f"import duckdb, sys; c = duckdb.connect(sys.argv[1]); c.execute('CREATE TABLE mine AS SELECT 7 AS x'); {ending}"
    subprocess.run([sys.executable, "-c", script, home / "ildb.duckdb"], check=True)
    reporter = Remarks()
    releases, manifest = restage(home)
    releases.publish(manifest, reporter.warn)
    (kept,) = (home / "kept").glob("*.duckdb")
    assert str(kept) in reporter.warnings[0]
    with duckdb.connect(kept) as connection:
        assert connection.execute("FROM mine").fetchall() == [(7,)]
    assert ildb("sql", "FROM mine", "--home", home).exit_code == 2


def test_a_full_disk_leaves_the_last_release(home, monkeypatch):
    def half_copy(source, target):
        target.write_bytes(source.read_bytes()[:5000])
        raise OSError(errno.ENOSPC, "No space left on device")

    releases, manifest = restage(home)
    with monkeypatch.context() as patched, pytest.raises(OSError, match="No space"):
        patched.setattr(shutil, "copyfile", half_copy)
        releases.publish(replace(manifest, database_checksum="other"), print)
    assert build(home) is None
    assert (current(home), Releases(Home(home)).numbers()) == (1, [1])


def test_a_damaged_published_file_is_restored(home):
    (home / "ildb.duckdb").write_bytes(b"not a database")
    assert build(home) is None
    assert current(home) == 1


def test_a_second_writer_is_refused(home):
    with Home(home).locked():
        result = ildb("refresh", "--home", home)
    assert (result.exit_code, "another ildb command" in result.stderr) == (1, True)


@pytest.mark.parametrize("command", [["refresh"], ["sql", "SELECT 1"], ["rollback"]])
def test_a_newer_home_is_refused_untouched(tmp_path, command):
    (tmp_path / "format.json").write_text(json.dumps({"format_version": 99}))
    result = ildb(*command, "--home", tmp_path)
    assert (result.exit_code, "format version 99" in result.stderr) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["format.json"]
