import pandas as pd
import pytest

from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.quality.expectations import run_suites
from support import run


@pytest.fixture(scope="module")
def rows(built):
    measurements = load_evidence(Home(built)).measurements
    return measurements[measurements["status"] == "accepted"].reset_index(drop=True)


def failed(checks):
    return dict(checks.loc[~checks["passed"], ["check_id", "problem"]].itertuples(index=False))


def test_every_row_out_of_range_gets_a_finding(rows):
    density = rows[rows["property"] == "density"].iloc[[0] * 300]
    wrong = density.assign(value=1.4, measurement_id=[f"wrong-{n}" for n in range(300)])
    checks, findings = run_suites({"measurements": pd.concat([rows, wrong], ignore_index=True)})
    assert failed(checks) == {}
    assert set(findings["measurement_id"]) == set(wrong["measurement_id"])
    assert set(findings["message"]) == {
        "1.4 kg/m3 is outside the physical range, 650 to 3200 kg/m3"
    }


def test_a_repeated_key_a_strange_word_and_a_missing_column_fail(rows):
    broken = pd.concat([rows, rows[:1].assign(phase="plasma")], ignore_index=True)
    problems = failed(run_suites({"measurements": broken.drop(columns="unit")})[0])
    assert problems["table.measurements.key"] == "2 rows fail"
    assert problems["table.measurements.phase.allowed"] == "1 rows fail"
    assert problems["table.measurements.unit.present"].startswith("crashed")
    assert "table.measurements.columns" in problems


def test_no_rows_is_no_pass(rows):
    checks, _ = run_suites({"measurements": rows[:0]})
    assert len(checks) > 10
    assert not checks["passed"].any()


def test_data_docs(home):
    result = run("refresh", "--data-docs", "--home", home)
    assert result.returncode == 0, result.stderr
    assert "range.density.liquid" in (home / "data-docs" / "index.html").read_text()
