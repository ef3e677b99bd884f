"""The worked examples of CONTRIBUTING.md, applied to a copy of ildb."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import sql

ROOT = Path(__file__).parents[1]
PATH_OR_BLOCK = re.compile(r"(?s)`([\w/]+\.py)`:\n|```(python|diff)\n(.*?)```")


def apply_examples(package):
    for named, language, text in PATH_OR_BLOCK.findall(
        (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    ):
        if named:
            path = package / named.removeprefix("ildb/")
        elif language == "python":
            path.write_text(text, encoding="utf-8")
        else:
            lines = text.splitlines(keepends=True)
            old = "".join(line[1:] for line in lines if line[0] != "+")
            source = path.read_text(encoding="utf-8")
            assert source.count(old) == 1, (path.name, old)
            path.write_text(source.replace(old, "".join(x[1:] for x in lines)), encoding="utf-8")


@pytest.fixture
def changed(tmp_path):
    """In the layout that a wheel installs."""
    for folder in ("ildb", "flows", "raw", "schemas"):
        shutil.copytree(ROOT / folder, tmp_path / "ildb" / folder.removeprefix("ildb"))
    apply_examples(tmp_path / "ildb")
    return tmp_path


def test_the_examples_still_fit_the_code(changed):
    assert "low_purity.RULE" in (changed / "ildb/quality/rules/__init__.py").read_text()
    assert (changed / "ildb/sources/logger.py").exists()


@pytest.mark.slow
def test_the_model_rule_property_and_reader_work(changed):
    lines = [
        {"liquid": "[C4mim][BF4]", "K": t, "relative_permittivity": 14 - t / 1e3, "purity_pct": 90}
        for t in (290, 300, 310)
    ]
    (changed / "run.jsonl").write_text("\n".join([*map(json.dumps, lines), "[1]"]))
    (changed / "lab.csv").write_text("liquid,T / K,dielectric constant\n[C2mim][BF4],298.15,12.9\n")

    def ildb(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "ildb", *arguments],
            cwd=changed,
            env=os.environ | {"PYTHONPATH": str(changed), "ILDB_HOME": str(changed / "home")},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def predicted(*arguments):
        return json.loads(ildb("predict", *arguments, "--format", "json"))[0]["value"]

    ildb("refresh", "run.jsonl", "lab.csv")
    home = changed / "home"
    assert len(sql(home, "FROM relative_permittivity")) == 4
    assert len(sql(home, "FROM findings WHERE rule = 'low_purity'")) == 3
    assert sql(home, "SELECT position FROM ledger WHERE outcome = 'unreadable'") == [
        {"position": "line 4"}
    ]
    assert sql(home, "FROM comparisons WHERE model = 'two_thirds'")
    assert predicted("[C4mim][BF4]", "relative_permittivity") == pytest.approx(13.70, abs=0.01)
    glass = predicted("[C4mim][NTf2]", "glass_temperature", "--model", "two_thirds")
    assert glass == pytest.approx(180, abs=2)
