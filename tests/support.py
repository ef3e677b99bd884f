"""Helpers that tests share."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from ildb.cli.main import cli

CORPUS = Path(os.environ.get("ILDB_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason=f"no corpus at {CORPUS}")


def ildb(*arguments):
    """Run a command in this process. The result has exit_code, stdout and stderr."""
    return CliRunner().invoke(cli, [str(item) for item in arguments], catch_exceptions=False)
