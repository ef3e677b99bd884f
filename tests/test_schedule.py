"""A real schedule, and prefect.yaml with a real worker, against one server on loopback."""

import os
import queue
import re
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import httpx
import psutil
import pytest

import made_up
from support import ildb, sql

PATIENCE_S = 150


class Schedule:
    def __init__(self, *arguments):
        command = [sys.executable, "-m", "ildb", "schedule", "--port", "0", *map(str, arguments)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        self.lines, self.seen = queue.Queue(), []
        threading.Thread(
            target=lambda: [*map(self.lines.put, self.process.stdout), self.lines.put(None)],
            daemon=True,
        ).start()

    def wait_for(self, pattern):
        for _ in range(20):
            self.seen.append(line := self.lines.get(timeout=PATIENCE_S))
            if line is None:
                break
            if match := re.search(pattern, line):
                return match
        pytest.fail(f"no {pattern!r} in {self.seen}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()


@pytest.mark.slow
def test_a_schedule_fires_survives_a_failure_and_stops_cleanly(home, tmp_path, webhook):
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    made_up.write_table(inbox / "first.csv", made_up.densities(at_298=1280))
    (home / "curation.toml").write_text("[[broken")
    members = "SELECT DISTINCT member FROM measurements WHERE source = 'inbox' ORDER BY 1"
    with Schedule(inbox, "--every", "10s", "--webhook", webhook[0], "--home", home) as schedule:
        address = schedule.wait_for("UI is at (http://127.0.0.1:.+)")[1]
        password = Path(schedule.wait_for("Its password is in (.+)")[1])
        assert sys.platform == "win32" or password.stat().st_mode & 0o077 == 0
        with httpx.Client(base_url=f"{address}/api", trust_env=False) as client:
            login = tuple(password.read_text().strip().split(":"))
            assert client.post("/deployments/count").status_code == 401
            assert client.post("/deployments/count", auth=login).status_code == 200
            asking = {"Origin": "https://example.org", "Access-Control-Request-Method": "POST"}
            assert client.options("/deployments/count", headers=asking).status_code == 400
        schedule.wait_for("The refresh failed.*curation.toml")
        (home / "curation.toml").unlink()
        assert "curation.toml" in webhook[1].get(timeout=PATIENCE_S)["text"]

        schedule.wait_for("Published release 2")
        assert sql(home, members) == [{"member": "first.csv"}]
        made_up.write_table(inbox / "second.csv", made_up.densities(at_298=1201), "[C4mim][BF4]")
        schedule.wait_for("Published release 3")
        assert sql(home, members) == [{"member": "first.csv"}, {"member": "second.csv"}]
        # A run may hold the home for a moment.
        while ildb("sources", "remove", "inbox", "--home", home).exit_code == 1:
            time.sleep(0.2)
        schedule.wait_for("Published release 4")
        assert sql(home, members) == []

        children = psutil.Process(schedule.process.pid).children(recursive=True)
        schedule.process.terminate()
        # Windows has no gentle way to end another process.
        assert schedule.process.wait(PATIENCE_S) == 0 or sys.platform == "win32"
        assert psutil.wait_procs(children, timeout=20)[1] == []
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as history:
        runs = history.execute(
            """SELECT start_time, end_time, expected_start_time FROM flow_run
            WHERE run_count > 0 ORDER BY start_time"""
        ).fetchall()
    assert len(runs) >= 3
    for (started, ended, _), (next_started, _, next_due) in pairwise(runs):
        assert ended < next_started, "runs overlap"
        assert started < next_due, "a run that was already overdue was not cancelled"


@pytest.mark.slow
def test_prefect_yaml_runs_on_a_worker_and_a_missed_run_starts_with_the_schedule(home, tmp_path):
    """Both need a server with a deployment that has not run, which is slow to start."""
    with Schedule("--every", "1d", "--home", home) as schedule:
        address = schedule.wait_for("UI is at (.+)")[1]
        assert "Nothing changed" in run_on_a_worker(address, home, tmp_path)
        schedule.process.terminate()
        schedule.process.wait(PATIENCE_S)
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as history, history:
        have_run = history.execute(
            """SELECT d.name, EXISTS (SELECT 1 FROM flow_run WHERE deployment_id = d.id AND run_count)
            FROM deployment d"""
        )
        assert dict(have_run) == {"nightly": True, "scheduled": False}
        history.execute("UPDATE deployment SET created = datetime('now', '-2 days') || '.000000'")
    with Schedule("--cron", "0 2 * * *", "--home", home) as schedule:
        schedule.wait_for("A run was missed")
        assert schedule.wait_for("Nothing changed")


def run_on_a_worker(address, home, folder):
    shutil.copy(Path(__file__).parents[1] / "prefect.yaml", folder)
    settings = {
        "PREFECT_API_URL": f"{address}/api",
        "PREFECT_API_AUTH_STRING": (home / "prefect/password").read_text().strip(),
        "PREFECT_HOME": str(folder / "prefect"),
        "ILDB_HOME": str(home),
        "DO_NOT_TRACK": "1",
        "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    }
    for step in (
        "work-pool create ildb --type process",
        "--no-prompt deploy --all",
        "deployment run ildb-refresh/nightly --param report=false",
        "worker start --pool ildb --run-once",
    ):
        result = subprocess.run(
            [sys.executable, "-m", "prefect", *step.split()],
            env=os.environ | settings,
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )
        assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.mark.parametrize(
    "arguments", [[], ["--every", "soon"], ["--every", "1h", "--cron", "* * * * *"]]
)
def test_an_unclear_timetable_is_refused(arguments):
    assert ildb("schedule", *arguments).exit_code == 2
