"""`ildb refresh` as a user runs it, with its own Prefect server."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import made_up
from support import rows, run, sql

ROOT = Path(__file__).parents[1]


def test_a_refresh_is_quiet_and_leaves_its_whole_history(home, tmp_path):
    (home / "prefect").mkdir()
    (home / "prefect" / "prefect.db").write_text("damaged by a kill")
    table = made_up.write_table(
        tmp_path / "lab.csv", [*made_up.densities(at_298=1280), (300, "heavy")]
    )
    result = run("refresh", table, "--home", home)
    assert result.returncode == 0, result.stderr
    assert "Published release 2" in result.stdout
    assert "lab.csv, row 9" in result.stdout
    assert not any(noise in result.stderr for noise in ("Traceback", "prefect.", "INFO", "it/s"))
    query = result.stdout.rpartition("Try: ")[2].split('"')[1]
    assert len(sql(home, query)) == 10

    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as history:
        assert history.execute("SELECT state_type FROM flow_run").fetchall() == [("COMPLETED",)]
        tasks = history.execute("SELECT name, state_type FROM task_run").fetchall()
        (summary,) = history.execute("SELECT data FROM artifact").fetchone()
    assert [state for _, state in tasks] == ["COMPLETED"] * 9
    assert {"check_expectations", "publish"} < {name.rpartition("-")[0] for name, _ in tasks}
    assert "lab.csv" in summary

    again = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ildb", "refresh", "--home", home],
        capture_output=True,
        text=True,
    )
    assert "Nothing changed" in again.stdout
    assert "| prefect" not in again.stderr.replace("  ", "")


def test_kills_lose_nothing():
    command = [sys.executable, ROOT / "benchmarks" / "kills.py", "--kills", "3"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "'kills': 3" in result.stdout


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
        assert len(cluster.scheduler.task_prefixes) == 2, "each command should use the cluster"
    assert refreshed.returncode == 0, refreshed.stderr
    everything = "FROM comparisons ORDER BY ALL"
    assert sql(tmp_path / "home", everything) == sql(built, everything)
    assert json.loads(predicted.stdout) == rows("predict", "--input", requests)
