"""The record of what the shipped parameters were fitted to."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from laboratories import agreeing

from ildb.mixtures.modelling.comparisons import Records
from ildb.pipeline import provenance
from support import CORPUS, needs_corpus


def test_a_changed_value_or_verdict_makes_a_fit_stale_and_another_order_does_not(tmp_path):
    rows = pd.concat(agreeing(), ignore_index=True)
    provenance.record_fits(tmp_path, ["learned"], provenance.describe_fits(rows))

    def why_stale(now):
        return provenance.stale_fits(tmp_path, provenance.describe_fits(now)).get("learned")

    assert why_stale(rows[::-1]) is None
    assert why_stale(rows.assign(value=rows["value"] + (rows.index == 3))) == ["inputs"]
    assert why_stale(rows.assign(status=["suspect"] + ["accepted"] * 20)) == ["inputs"]


def test_mixtures_go_stale_with_their_rows_and_with_the_fits_beneath_them(tmp_path):
    rows = pd.DataFrame(1.0, range(3), provenance._INPUTS_OF_MIXTURES).assign(is_usable=True)

    def inputs(rows, refitted="folds.json"):
        (tmp_path / refitted).write_text(refitted)
        records = Records(rows, rows[:0], known=None)
        return provenance.describe_mixtures(records, tmp_path)["mixtures"]["inputs"]

    first = inputs(rows)
    assert inputs(rows, "azadfar.json") == first
    assert inputs(rows.assign(is_usable=[True, True, False])) != first
    assert first != inputs(rows, "learned_density.npz") != inputs(rows, "molecules.parquet")


def test_without_its_table_only_the_code_of_decomposition_is_checked(tmp_path):
    script, table = tmp_path / "fit.py", tmp_path / "onsets.csv"
    script.write_text("trees = 80")
    table.write_text("liquid,value")
    described = provenance.describe_decomposition(table, script)
    provenance.record_fits(tmp_path, described, described)

    def why_stale(table):
        now = provenance.describe_decomposition(table, script)
        return provenance.stale_fits(tmp_path, now).get("decomposition")

    table.write_text("liquid,value\nEAN,200")
    assert (why_stale(None), why_stale(table)) == (None, ["inputs"])
    script.write_text("trees = 81")
    assert why_stale(None) == ["code"]


def test_the_digest_of_code_minds_numbers_and_not_comments(tmp_path):
    def digest(text):
        (tmp_path / "model.py").write_text(text)
        return provenance._code_digest([tmp_path])

    assert digest("x = 1") == digest('"""Said."""\nx = (1)  # why') != digest("x = 2")


@pytest.mark.slow
@needs_corpus
def test_the_shipped_parameters_are_those_of_this_code_and_the_archive():
    script = Path(__file__).parents[1] / "scripts" / "ship_parameters.py"
    command = [sys.executable, script, CORPUS / "thermoml-2020.tgz", "--check"]
    command += ["--onsets", CORPUS / "decomposition.csv"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
