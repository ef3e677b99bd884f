"""The physical ranges, a steward's own suites, and the results that a release keeps."""

import json
import re
from urllib.parse import unquote

import lxml.html
import pytest

from ildb.errors import IldbError, InputError
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.quality.ranges import range_findings
from ildb.quality.steward_suites import read_suites, read_tolerances
from support import Remarks, build, ildb, run, sql


def write_suite(home, name, *expectations, **more):
    (home / "expectations").mkdir(exist_ok=True)
    (home / "expectations" / name).write_text(json.dumps({"expectations": expectations, **more}))


def between(column, **bounds):
    return {"type": "expect_column_values_to_be_between", "kwargs": {"column": column, **bounds}}


def test_every_row_out_of_range_gets_a_finding(built):
    rows = load_evidence(Home(built)).measurements.query("status == 'accepted'")
    assert range_findings(rows).empty
    density = rows[rows["property"] == "density"].iloc[[0] * 300]
    findings = range_findings(density.assign(value=1.4, measurement_id=list(map(str, range(300)))))
    assert findings["measurement_id"].nunique() == 300
    assert set(findings["message"]) == {
        "1.4 kg/m3 is outside the physical range, 650 to 3200 kg/m3"
    }


def test_a_stewards_suite_holds_a_release_back_or_only_warns(home):
    recent = between("year", min_value=2010)
    write_suite(home, "papers.json", recent)
    with pytest.raises(IldbError, match=r"steward.papers.1: 1 of 7 rows .* for example 2008"):
        build(home)
    write_suite(home, "papers.json", recent | {"severity": "warning"})
    assert build(home, reporter=(reporter := Remarks())) == 2
    assert ["steward.papers.1" in warning for warning in reporter.warnings] == [True]
    assert [row["check_id"] for row in sql(home, "FROM checks WHERE NOT passed")] == [
        "steward.papers.1"
    ]


def test_a_crash_is_no_pass(home):
    write_suite(
        home, "mine.json", between("no_such_column", min_value=0), meta={"table": "viscosity"}
    )
    with pytest.raises(IldbError, match=r"steward.mine.1: crashed: .*no_such_column"):
        build(home)


def test_an_unknown_expectation_names_its_file(home):
    write_suite(home, "papers.json", {"type": "expect_miracles"})
    with pytest.raises(InputError, match=r"papers.json, expectation 1: .*expect_miracles"):
        build(home)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", "{", "a.json: cannot be read"),
        ("a.json", "[]", 'needs a list of "expectations"'),
        ("paper.json", '{"expectations": [{}]}', "did you mean papers"),
        ("papers.json", '{"expectations": [{}]}', 'expectation 1: it needs a "type"'),
        ("papers.json", '{"expectations": [{"type": "x", "kwarg": 1}]}', "did you mean kwargs"),
        ("tolerances.toml", "default = 50", "a share from 0 to 1"),
        ("tolerances.toml", "[sources]\nlab.csv = 0.1", "needs quotes"),
    ],
)
def test_a_stewards_mistakes_are_named(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_suites(tmp_path), read_tolerances(tmp_path, ["lab.csv"], print)


@pytest.mark.slow
def test_data_docs_show_the_run_that_gated_the_release(home):
    # This one needs SciPy's statistics, whose import the checker's process puts off.
    shape = {
        "column": "source",
        "partition_object": {"values": ["bundled", "papers"], "weights": [0.5, 0.5]},
        "threshold": 0.1,
    }
    write_suite(
        home,
        "sources.json",
        {"type": "expect_column_kl_divergence_to_be_less_than", "kwargs": shape},
    )
    result = run("refresh", "--data-docs", "--scores", "--home", home)
    assert result.returncode == 0, result.stderr
    assert "gaussian_process" in result.stdout
    kept = json.loads((home / "releases" / "000002" / "validation.json").read_text())
    names = [item["suite"]["name"] for item in kept]
    assert names == [
        "sources",
        "recommended",
        "predictions",
        "mixture_sources",
        "mixture_compositions",
        "steward.sources",
    ]
    pages = sorted((home / "data-docs" / "validations").rglob("*.html"))
    assert len(pages) == 6
    started = kept[0]["result"]["meta"]["run_id"]["run_time"][:19].replace("-", "").replace(":", "")
    assert all(page.parent.name.startswith(started) for page in pages)
    index = lxml.html.parse(home / "data-docs" / "index.html")
    assert "release 2" in index.findtext(".//h1")
    assert sorted(home / "data-docs" / unquote(link) for link in index.xpath("//@href")) == pages
    assert len(index.xpath("//*[contains(@class, 'text-success')]")) == 6
    for page in (home / "data-docs").rglob("*.*ml"):
        text = page.read_text(encoding="utf-8")
        assert not re.search(r"<script|<link|\bsrc=|url\(|@import", text), page

    (home / "releases" / "000002" / "validation.json").write_text("[]")
    assert "has no results" in ildb("refresh", "--data-docs", "--home", home).stderr
