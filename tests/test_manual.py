"""Every command and Python example of the README and the tutorial, run as a newcomer would."""

import io
import os
import re
import runpy
import shlex
import subprocess
import sys
import tarfile
import webbrowser
from pathlib import Path

import pytest

import made_up
from made_up_mixtures import write_mixtures
from replay_server import Replay, serving
from support import sql

ROOT = Path(__file__).parents[1]
RUNNER = runpy.run_path(str(ROOT / "scripts" / "run_tutorial.py"))
README, TUTORIAL = (
    (ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/tutorial.md")
)
NUMBER = re.compile(r"\d+\.\d+(?:e[-+]\d+)?")
INSTALL = ["python3 -m venv .venv", "source .venv/bin/activate", "pip install ."]
NEEDS_THE_LITERATURE = ["ildb refresh --fetch thermoml", "ildb report"]


def blocks(language, *pages):
    return [x for page in pages for x in re.findall(rf"(?s)```{language}\n(.*?)```", page)]


def commands(*pages):
    """Without their comments."""
    lines = "".join(blocks("sh", *pages)).replace("\\\n", "").splitlines()
    return list(filter(None, (re.sub(r"(^|\s+)# .*", "", line) for line in lines)))


def words_and_numbers(text):
    """Without what differs from day to day and from system to system."""
    text = re.sub(r"(?m)^on = .*|-{2,}", "", text).replace("\\", "/")
    return NUMBER.sub("#", text).split(), [float(number) for number in NUMBER.findall(text)]


@pytest.fixture
def newcomer(tmp_path, monkeypatch):
    monkeypatch.delenv("ILDB_HOME")
    with RUNNER["newcomers_folder"](tmp_path):
        yield tmp_path


def test_the_tutorial_prints_what_it_shows_and_the_readme_runs(newcomer, capsys):
    (words, numbers), (shown_words, shown_numbers) = (
        words_and_numbers(page) for page in (RUNNER["with_real_output"](TUTORIAL), TUTORIAL)
    )
    assert words == shown_words, "run `make tutorial`"
    assert numbers == pytest.approx(shown_numbers, rel=1e-3, abs=0.011), "run `make tutorial`"
    assert (newcomer / "deviations.png").stat().st_size > 10_000
    mine = sql("ildb-data", "SELECT DISTINCT status FROM measurements WHERE source = 'my-lab.csv'")
    assert mine == [{"status": "accepted"}]

    elsewhere = {*INSTALL, *NEEDS_THE_LITERATURE, "make run", "make test"}
    for command in commands(README, TUTORIAL):
        assert command in elsewhere or RUNNER["printed_by"](command)
    for example in blocks("python", README, TUTORIAL):
        exec(example, {})
        assert "value" in capsys.readouterr().out


def test_no_example_is_in_a_language_that_nothing_runs():
    assert set(re.findall(r"```(\w+)", README + TUTORIAL)) == {"sh", "console", "python"}
    assert not blocks("console", README)


@pytest.mark.slow
def test_the_literature_is_fetched_and_explored(newcomer, monkeypatch):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.add(write_mixtures(made_up.write_papers(newcomer / "papers")), "papers")
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    with serving(Replay(packed.getvalue())) as replay:
        for name, value in replay.environment().items():
            monkeypatch.setenv(name, value)
        for command in NEEDS_THE_LITERATURE:
            RUNNER["printed_by"](command)
    assert opened == [(newcomer / "ildb-data" / "site" / "index.html").as_uri()]
    assert sql("ildb-data", "FROM papers WHERE doi = '10.5555/costa'")


@pytest.mark.slow
@pytest.mark.skipif(
    not os.environ.get("ILDB_TEST_INSTALL") or sys.platform == "win32",
    reason="it downloads packages and needs bash; ask for it with ILDB_TEST_INSTALL=1",
)
def test_it_installs_from_a_checkout_a_wheel_and_a_git_url(tmp_path):
    """What is committed, that is. The three share one environment, for its dependencies."""
    clone, quoted = tmp_path / "clone", shlex.quote

    def bash(*lines, cwd=clone):
        done = subprocess.run(
            ["bash", "-ec", "\n".join(lines)], cwd=cwd, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    bash(f"git clone -q {quoted(str(ROOT))} clone", cwd=tmp_path)
    bash(*INSTALL, "pip wheel --no-deps --wheel-dir ../wheel .")
    enter = f"source {quoted(str(clone))}/.venv/bin/activate"
    (wheel,) = (tmp_path / "wheel").iterdir()
    for number, package in enumerate((str(wheel), f"git+{clone.as_uri()}")):
        outside = tmp_path / f"outside-{number}"
        outside.mkdir()
        printed = bash(
            enter,
            "unset ILDB_HOME",
            f"pip install --quiet --force-reinstall --no-deps {quoted(package)}",
            "ildb refresh",
            'ildb predict "[bmim][BF4]" viscosity --with "water=2 wt%"',
            "ildb report --no-open",
            cwd=outside,
        )
        assert re.search(r"(?s)Published release 1.*combined .* evaluated .* 0\.04\d", printed)
        static = {x.name for x in (ROOT / "ildb/explorer/static").rglob("*.*")}
        assert static <= {x.name for x in (outside / "ildb-data/site/static").rglob("*")}
    assert "Published release 1" in bash("make run")
