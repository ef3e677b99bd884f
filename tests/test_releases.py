"""The swap, rollback and retention."""

import errno
import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

import duckdb
import pytest

import made_up
from ildb.digests import checksum_of
from ildb.errors import IldbError
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.pipeline.plan import planned
from support import Remarks, build, ildb, refuse_to_replace, rows, sql


def current(home):
    return sql(home, "SELECT release FROM releases WHERE is_current")[0]["release"]


def restage(home):
    """Stage the current release again under the next number, to try publishing without a build."""
    releases = Releases(Home(home))
    releases.clear_leftovers(print)
    manifest = releases.current()
    shutil.copytree(releases.folder(manifest.release), releases.staging)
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
    assert Releases(Home(home)).numbers() == [2, 4]


@pytest.mark.skipif(sys.platform == "win32", reason="there, the file waits for its reader")
def test_an_open_reader_keeps_its_release_and_blocks_nothing(home):
    reporter = Remarks()
    with duckdb.connect(home / "ildb.duckdb", read_only=True) as reader:
        releases, manifest = restage(home)
        releases.publish(manifest, reporter.warn)
        assert reader.execute("SELECT count(*) FROM measurements").fetchone()[0] > 700
    assert (reporter.warnings, Releases(Home(home)).current().release) == ([], 2)


@pytest.fixture
def holding(home, monkeypatch):
    """Opens the published file. Where that blocks nothing, Windows' refusal is played."""
    readers = []
    if sys.platform != "win32":
        refuse_to_replace(monkeypatch, home / "ildb.duckdb", lambda: bool(readers))

    @contextmanager
    def hold(read_only=True):
        script = f"import duckdb, sys; c = duckdb.connect(sys.argv[1], {read_only}); print(flush=True); input()"
        command = [sys.executable, "-c", script, home / "ildb.duckdb"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:
            readers.append(reader.stdout.readline())
            yield
            reader.communicate(b"\n")
        readers.clear()

    return hold


def publish_with_a_mark(home, reporter):
    releases, manifest = restage(home)
    with duckdb.connect(staged := releases.staging / "ildb.duckdb") as connection:
        connection.execute("UPDATE releases SET release = ?", [manifest.release])
    releases.publish(replace(manifest, database_checksum=checksum_of(staged)), reporter.warn)


@pytest.mark.parametrize("read_only", [True, False])
def test_a_release_waits_for_a_file_that_is_in_use(home, holding, read_only):
    reporter = Remarks()
    with holding(read_only):
        for number in (2, 3):
            publish_with_a_mark(home, reporter)
            assert current(home) == number
        assert build(home, keep=2, reporter=reporter) is None
        assert ["is in use" in warning for warning in reporter.warnings] == [True] * 3
        assert rows("verify", "--home", home)[0]["state"] == "in use"
        assert (ildb("rollback", "--home", home).exit_code, current(home)) == (0, 2)
    result = ildb("sql", "SELECT 1", "--home", home)
    assert (result.exit_code, result.stderr, (home / "kept").exists()) == (0, "", False)
    assert checksum_of(home / "ildb.duckdb") == checksum_of(home / "releases/000002/ildb.duckdb")


def test_a_rollback_that_is_killed_beside_an_outdated_file_has_not_happened(home, holding):
    with holding():
        publish_with_a_mark(home, Remarks())
        Releases(Home(home))._save(pending=1)
        assert Releases(Home(home)).current().release == current(home) == 2


def test_a_rollback_leaves_a_lost_release_and_passes_over_a_damaged_one(home):
    for _ in range(2):
        publish_with_a_mark(home, Remarks())
    shutil.rmtree(home / "releases" / "000003")
    (home / "releases" / "000002" / "manifest.json").write_text("")
    assert "release 2 is damaged" in ildb("rollback", "--home", home).stderr
    assert current(home) == 1


def test_a_rollback_does_not_return_to_a_release_that_was_rolled_back(home):
    for _ in range(2):
        publish_with_a_mark(home, Remarks())
        said = ildb("rollback", "--home", home).stderr
    assert "release 2 was rolled back" in said
    assert current(home) == 1


def test_a_rollback_that_failed_has_withdrawn_nothing(home, monkeypatch):
    def fill_the_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    publish_with_a_mark(home, Remarks())
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", fill_the_disk)
        with pytest.raises(OSError, match="No space"):
            Releases(Home(home)).roll_back(print)
    publish_with_a_mark(home, Remarks())
    assert Releases(Home(home)).roll_back(print).release == 2


def test_no_number_is_used_twice_although_every_folder_is_lost(home):
    publish_with_a_mark(home, Remarks())
    shutil.rmtree(home / "releases")
    assert Releases(Home(home)).next_number() == 3


def test_a_gate_with_nothing_sound_to_compare_with_says_so(home):
    shutil.rmtree(home / "releases")
    data = bytearray((home / "ildb.duckdb").read_bytes())
    data[len(data) // 2 :] = bytes(len(data) - len(data) // 2)
    (home / "ildb.duckdb").write_bytes(data)
    assert Releases(Home(home)).baseline((reporter := Remarks()).warn) is None
    assert "the gate cannot tell" in reporter.warnings[0]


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
    assert not list(home.glob(".*"))
    (home / "releases" / ".state.json.7.partial").touch()
    assert build(home) is None
    assert current(home) == 1
    assert sorted(path.name for path in (home / "releases").iterdir()) == ["000001", "state.json"]


def test_a_failed_build_leaves_no_candidate_to_fill_the_disk(home):
    with pytest.raises(OSError, match="No space"), planned(Home(home), [], {}, Remarks()) as plan:
        plan.releases.staging.mkdir()
        raise OSError(errno.ENOSPC, "No space left on device")
    assert not plan.releases.staging.exists()


def test_an_interrupted_fit_leaves_nothing(home, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ildb.pipeline.fitting.fit_families", interrupt)
    assert ildb("fit", "--home", home).exit_code == 1
    assert not list(home.glob("*parameters*"))


def test_a_damaged_marker_comes_with_advice_that_works(home):
    (home / "format.json").write_text("{")
    assert "delete that file" in ildb("sql", "SELECT 1", "--home", home).stderr
    (home / "format.json").unlink()
    assert current(home) == 1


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
