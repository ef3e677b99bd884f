"""`ildb refresh` as a user runs it, with its own Prefect server."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import made_up
from support import build, contents, rows, run, sql

ROOT = Path(__file__).parents[1]


def test_a_refresh_is_quiet_and_leaves_its_whole_history(home, tmp_path):
    home = home.rename(tmp_path / ("a #%20" if sys.platform == "win32" else "a?b #%20"))
    # What users keep for their own Prefect, and for other programs.
    (tmp_path / ".env").write_text("PREFECT_API_URL=elsewhere", encoding="utf-16")
    settings = os.environ | {
        "PREFECT_API_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{tmp_path}/theirs.db",
        "ALL_PROXY": "socks5://127.0.0.1:1",
    }
    (home / "prefect").mkdir()
    (home / "prefect" / "prefect.db").write_text("damaged by a kill")
    table = made_up.write_table(
        tmp_path / "lab.csv", [*made_up.densities(at_298=1280), (300, "heavy")]
    )
    before = set(tmp_path.iterdir())
    result = run("refresh", table.name, "--home", home.name, cwd=tmp_path, env=settings)
    assert result.returncode == 0, result.stderr
    assert set(tmp_path.iterdir()) == before
    assert "Published release 2" in result.stdout
    assert len(result.stdout.splitlines()) <= 10
    assert "lab.csv, row 9" in result.stdout
    assert not re.search(r"Traceback|prefect\.|INFO|it/s|leaked", result.stderr)
    query = result.stdout.rpartition("Try: ")[2].split('"')[1]
    assert len(sql(home, query)) == 10

    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as history:
        assert history.execute("SELECT state_type FROM flow_run").fetchall() == [("COMPLETED",)]
        tasks = history.execute("SELECT name, state_name FROM task_run").fetchall()
        upstream = history.execute(
            "SELECT task_inputs FROM task_run WHERE name <> 'snapshot'"
        ).fetchall()
        (summary,) = history.execute("SELECT data FROM artifact").fetchone()
    states = dict(tasks)
    assert states["read papers"] == states["tabulate_methods"] == "Cached"
    assert states["read lab.csv"] == states["validate"] == states["publish"] == "Completed"
    assessed = [state for name, state in tasks if name.startswith("assess ")]
    assert sorted(assessed) == ["Cached"] * (len(assessed) - 1) + ["Completed"]
    assert len(assessed) > 5
    assert all(json.loads(inputs)["arguments"] for (inputs,) in upstream), "the graph has no edges"
    assert "lab.csv" in summary

    again = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ildb", "refresh", "--home", home],
        capture_output=True,
        text=True,
    )
    assert "Nothing changed" in again.stdout
    assert "| prefect" not in again.stderr.replace("  ", "")


def test_a_failure_while_reading_is_a_failed_run_and_calls_the_webhook(home, tmp_path, webhook):
    (tmp_path / "cut.tgz").write_text("not an archive")
    settings = os.environ | {"ILDB_WEBHOOK_URL": webhook[0]}
    result = run("refresh", tmp_path / "cut.tgz", "--home", home, env=settings)
    assert (result.returncode, "cut.tgz: the archive is damaged" in result.stderr) == (2, True)
    assert "cut.tgz" in webhook[1].get(timeout=5)["text"]
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as history:
        assert history.execute("SELECT state_type FROM flow_run").fetchall() == [("FAILED",)]
        failed = history.execute("SELECT name, run_count FROM task_run WHERE state_type = 'FAILED'")
        assert failed.fetchall() == [("read cut.tgz", 1)]


# Each stage that can be retried meets one passing fault at its very end, and the process of Great
# Expectations is killed.
FLAKY_REFRESH = """
import functools, multiprocessing, sys
from ildb.cli.main import main
from ildb.pipeline import stages

def flaky(stage):
    @functools.wraps(stage)
    def run(*arguments):
        is_first = not vars(run).setdefault("has_run", False)
        run.has_run = True
        if is_first and stage.__name__ == "validate":
            for child in multiprocessing.active_children():
                child.kill()
        output = stage(*arguments)
        if is_first:
            raise OSError("the network drive blinked")
        return output
    return run

if __name__ == "__main__":
    for name in sys.argv.pop().split():
        setattr(stages, name, flaky(getattr(stages, name)))
    main()
"""


@pytest.mark.slow
def test_stages_recover_on_a_second_try(home, tmp_path):
    names = "read link assess compare_liquids write_records write_rest validate compare_releases"
    table = made_up.write_table(tmp_path / "lab.csv", made_up.densities(at_298=1280))
    steady = shutil.copytree(home, tmp_path / "steady")
    (script := tmp_path / "flaky.py").write_text(FLAKY_REFRESH)
    command = [sys.executable, script, "refresh", table, "--home", home, names]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as history:
        retried = history.execute("SELECT name FROM task_run WHERE run_count = 2").fetchall()
    assert {name.split()[0] for (name,) in retried} == set(names.split())
    build(steady, table)
    assert contents(home) == contents(steady)


def test_redirected_output_is_utf_8():
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = run("resolve", "[C₄mim][BF₄]", "--format", "csv", env=legacy, encoding="utf-8")
    assert "[C₄mim][BF₄]" in result.stdout


@pytest.mark.slow
def test_kills_lose_nothing(built, tmp_path, monkeypatch):
    monkeypatch.setenv("ILDB_RESULTS", str(tmp_path))
    command = [sys.executable, ROOT / "benchmarks" / "kills.py", "--kills", "3", "--copy-of", built]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "'kills': 3" in result.stdout


@pytest.mark.slow
def test_a_dask_cluster_gives_identical_results(built, tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    requests = tmp_path / "requests.csv"
    lines = (f"[C{n}mim][PF6],{name}\n" for n in range(1, 9) for name in ("density", "viscosity"))
    requests.write_text("liquid,property\n" + "".join(lines))
    options = {
        "n_workers": 1,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster:
        dask = ("--dask", cluster.scheduler_address)
        refreshed = run("refresh", built.parent / "papers", *dask, "--home", tmp_path / "home")
        predicted = run("predict", "--input", requests, *dask, "--format", "json")
        assert {"read_batch", "assess_partition"} < set(cluster.scheduler.task_prefixes)
    assert refreshed.returncode == 0, refreshed.stderr
    everything = "FROM comparisons ORDER BY ALL"
    assert sql(tmp_path / "home", everything) == sql(built, everything)
    assert json.loads(predicted.stdout) == rows("predict", "--input", requests)
