"""The benchmarks' records, and the page that is made of them. test_docs.py holds it current."""

import importlib
import json
from pathlib import Path

import pytest

from ildb.home.folder import Home

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module


def test_a_record_names_no_path_and_a_failed_run_leaves_none(benchmark, monkeypatch, tmp_path):
    monkeypatch.setenv("ILDB_RESULTS", str(tmp_path))
    monkeypatch.setattr("sys.argv", ["-", str(tmp_path / "a.tgz"), f"--copies={tmp_path}/b.tgz"])
    recording = benchmark("recording").recording
    with pytest.raises(ZeroDivisionError), recording("kills", [], []) as results:
        results.note(share=1 / 0)
    assert list(tmp_path.iterdir()) == []
    with recording("kills", [tmp_path / "a.tgz"], []) as results:
        results.table("counts", ["Name", "Count"], [["a\n  b", 1234], ["c", None]])
    text = (tmp_path / "kills.json").read_text(encoding="utf-8")
    assert str(tmp_path) not in text
    assert json.loads(text)["command"] == "python benchmarks/kills.py a.tgz --copies=b.tgz"
    assert json.loads(text)["tables"]["counts"]["rows"] == [["a\n  b", "1,234"], ["c", ""]]


def test_a_result_is_stale_once_its_code_has_changed(benchmark, monkeypatch):
    run, part = benchmark("run"), "benchmarks/kills.py"
    now = benchmark("recording").code_digest(part)
    results = {"kills": {"code": {part: now}}, "learned": {"code": {part: now[::-1]}}}
    monkeypatch.setattr(run, "read_results", lambda: results)
    stale = run.stale()
    assert "kills" not in stale and part in stale["learned"] and stale["corpus"] == "never run"


def test_a_home_of_other_code_is_not_measured(benchmark, built, monkeypatch):
    homes = benchmark("homes")
    monkeypatch.delenv("ILDB_RESULTS", raising=False)
    assert homes.current_home(str(built)) == Home.locate(built)
    monkeypatch.setattr(homes, "code_digest", lambda _: "another")
    with pytest.raises(SystemExit, match="not built by this code"):
        homes.current_home(str(built))


def test_what_has_no_result_is_said_to_be_unmeasured(benchmark):
    page = benchmark("page")
    assert set(page.SECTIONS) == set(benchmark("run").ARGUMENTS)
    text = page.validation_page({})
    assert "## Crashes\n\nNot measured" in text and "Measured on" not in text


def test_the_readme_keeps_all_but_its_figures(benchmark):
    readme = "Before\n<!-- figures -->\nold\n<!-- /figures -->\nAfter\n"
    results = {"speed": {"hardware": "", "figures": {"cold_seconds": 61.2, "cold_gb": 1.26}}}
    before, block, after = benchmark("page").with_headlines(readme, results).split("<!--")
    assert (before, after) == ("Before\n", " /figures -->\nAfter\n")
    assert "61 s and 1.3 GB" in block and "old" not in block
