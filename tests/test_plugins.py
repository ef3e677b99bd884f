"""Models and readers from other packages."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from laboratories import paper

from ildb import installed
from ildb.analysis.check.submission import read_submission
from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.pipeline import fingerprint
from ildb.plugins import Plugin
from ildb.prediction import plugins, registry
from ildb.prediction.base import Evidence
from made_up import BMIM_PF6, EMIM_BF4
from support import Remarks, build, rows, sql

EXAMPLE = Path(__file__).parents[1] / "examples" / "plugin"
LOG = "SAMPLE [C4mim][BF4]\nREADING t=25.00 rho=1.2014\nREADING t=35.00 rho=1.1943\n"
FAULTY = """
import os
from ildb.plugins import Plugin

def picky(states):
    if states["smiles"].str.contains("P-").any():
        raise KeyError("phosphorus")
    return [-5.0] * len(states)

PICKY = Plugin(["density"], picky)
FATAL = Plugin(["density"], lambda states: os._exit(3))
"""


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    flags = ["--no-deps", "--no-build-isolation", "--no-index", "--disable-pip-version-check"]
    command = [sys.executable, "-m", "pip", "install", "-q", *flags, "--target", folder, EXAMPLE]
    subprocess.run(command, check=True, capture_output=True)
    return folder


def forget():
    for cached in (installed.offered, installed._everything, installed.digests):
        cached.cache_clear()
    registry._plugins.cache_clear()
    fingerprint.code_digest.cache_clear()


@pytest.fixture
def install(monkeypatch):
    def on_the_path(folder):
        monkeypatch.syspath_prepend(folder)
        forget()

    yield on_the_path
    monkeypatch.undo()
    forget()


def write_package(folder, entry_points):
    (about := folder / "faulty-1.dist-info").mkdir(parents=True)
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: faulty\nVersion: 1\n")
    (about / "entry_points.txt").write_text(entry_points)
    (folder / "faulty.py").write_text(FAULTY)
    return folder


def test_the_examples_model_answers_predict(example, install):
    install(example)
    (found,) = rows("predict", "[C4mim][BF4]", "density", "--model", "packing")
    # C8H15BF4N2 has 29 bonds, and McGowan's volume of it is 160.23 cm3/mol.
    assert found["value"] == pytest.approx(226.03e3 / (1.17 * 160.23), rel=1e-3)
    assert (found["variant"], found["basis"]) == ("plugin", "in_sample")


def test_the_examples_reader_loads_its_files_and_fails_alone(example, install, tmp_path):
    install(example)
    (tmp_path / "good.dlog").write_text(LOG)
    (tmp_path / "bad.dlog").write_text(LOG + "oops\n")
    found = read_submission(Home(tmp_path / "none"), tmp_path, {})
    assert found.measurements["value"].tolist() == [1201.4, 1194.3]
    assert found.measurements["temperature_k"].tolist() == [298.15, 308.15]
    assert "the reader dlog failed: ValueError: line 4" in found.problems["reason"].item()
    with pytest.raises(InputError, match="line 4"):
        read_submission(Home(tmp_path / "none"), tmp_path / "bad.dlog", {})


def test_an_unusable_plugin_is_left_out_and_an_edit_is_noticed(install, tmp_path):
    before = [fingerprint.code_digest(x) for x in (fingerprint.CALCULATING, fingerprint.RELEASING)]
    listed = "picky = faulty:PICKY\nlearned = faulty:PICKY\nabsent = nowhere:X\nbare = faulty:picky"
    install(write_package(tmp_path, f"[ildb.models]\n{listed}\n"))
    with pytest.warns(UserWarning) as caught:
        assert registry.with_plugins().keys() - registry.models().keys() == {"picky"}
    assert len(caught) == 3 and registry.with_plugins()["learned"] is registry.models()["learned"]
    assert fingerprint.code_digest(fingerprint.CALCULATING) == before[0]
    first = fingerprint.code_digest(fingerprint.RELEASING)
    (tmp_path / "faulty.py").write_text(FAULTY + "# edited\n")
    forget()
    assert len({before[1], first, fingerprint.code_digest(fingerprint.RELEASING)}) == 3


def calculated(function):
    states = pd.concat([paper("a", smiles=s, t=[300, 310]) for _, s in (BMIM_PF6, EMIM_BF4)])
    states = states.set_axis([9, 7, 5, 3])
    return plugins._calculate(Plugin(["density"], function), states, Evidence(states, states))


def test_an_error_costs_only_the_liquid_that_causes_it():
    def picky(states):
        assert "value" not in states and states["fold_paper"].between(0, 9).all()
        if states["smiles"].str.contains("P-").any():
            sys.exit("no phosphorus")
        return states["temperature_k"].sort_values(ascending=False)

    found = calculated(picky)
    assert found["calculated"].dropna().to_dict() == {5: 300, 3: 310}
    assert found["note"].dropna().tolist() == [f"{plugins.FAILED}SystemExit: no phosphorus"] * 2


@pytest.mark.parametrize(
    "function",
    [
        lambda states: [1.0] * (len(states) + 1),
        lambda states: None,
        lambda states: ["dense"] * len(states),
        lambda states: np.full(len(states), np.inf),
        lambda states: states.assign(calculated=1.0, lower=2.0, upper=3.0),
        lambda states: states.assign(calculated=1.0, lower=0.0),
    ],
)
def test_nonsense_is_a_failure_and_never_a_value(function):
    found = calculated(function)
    assert found["calculated"].isna().all() and found["note"].str.startswith(plugins.FAILED).all()


@pytest.mark.slow
def test_a_refresh_runs_each_plugin_on_every_record(example, install, home, tmp_path):
    listed = "[ildb.models]\npicky = faulty:PICKY\nfatal = faulty:FATAL\n"
    install(example)
    install(write_package(tmp_path / "site", listed))
    (tmp_path / "run.dlog").write_text(LOG)
    assert build(home, tmp_path / "run.dlog", reporter=(reporter := Remarks())) == 2
    counts = {
        row["model"]: row["n"]
        for row in sql(
            home,
            "SELECT model, count(*) AS n FROM comparisons WHERE property = 'density' GROUP BY ALL",
        )
    }
    failures = sql(
        home,
        "SELECT model, reason, sum(n_records) AS n FROM plugin_failures GROUP BY ALL ORDER BY 1",
    )
    assert [row["reason"] for row in failures] == ["its process died", "KeyError: 'phosphorus'"]
    assert counts["packing"] == counts["picky"] + failures[1]["n"] >= counts["learned"]
    assert sum("the plugin model" in text for text in reporter.warnings) == 2
    assert sql(home, "FROM model_scores WHERE model = 'packing' AND subset = 'default'")
    assert len(sql(home, "FROM comparisons WHERE source = 'run.dlog' AND model = 'packing'")) == 2

    (tmp_path / "site" / "faulty-1.dist-info" / "entry_points.txt").write_text("")
    forget()
    assert build(home) == 3
    assert not sql(home, "FROM predictions WHERE model = 'picky'")
