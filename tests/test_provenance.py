"""The record of what the shipped parameters were fitted to."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from laboratories import agreeing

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
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
