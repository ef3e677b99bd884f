"""Helpers that tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import duckdb
import pytest
from click.testing import CliRunner

from ildb.cli.main import cli
from ildb.home.folder import Home
from ildb.pipeline.assess import assess_partition
from ildb.pipeline.plan import planned
from ildb.pipeline.runner import DirectRunner, Resources
from ildb.pipeline.workers import Workers
from ildb.schemas.catalog import TABLES

CORPUS = Path(os.environ.get("ILDB_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason=f"no corpus at {CORPUS}")


def ildb(*arguments):
    """Run a command in this process. The result has exit_code, stdout and stderr."""
    return CliRunner().invoke(cli, [str(item) for item in arguments], catch_exceptions=False)


def rows(*arguments):
    """What a command prints as JSON."""
    result = ildb(*arguments, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def sql(home, query):
    return rows("sql", query, "--home", home)


def run(*arguments, **options):
    """Run a command in a process of its own, as a user would. A refresh needs this."""
    command = [sys.executable, "-m", "ildb", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=400, **options)


class Remarks:
    """A reporter that keeps what it is told."""

    def __init__(self):
        self.warnings, self.remarks = [], []
        self.warn, self.remark = self.warnings.append, self.remarks.append

    def progress(self, step, done, total):
        pass


_assessments = {}


def _assessed_once(packed, parameters, earlier):
    """Most homes hold the bundled papers, and the very same bytes need not be assessed again."""
    if parameters.exists():
        return assess_partition(packed, parameters, earlier)
    key = tuple(packed.items())
    if key not in _assessments:
        _assessments[key] = assess_partition(packed, parameters, earlier)
    return _assessments[key]


def build(home, *paths, force=False, keep=None, options=None, reporter=None, runner=None):
    """The stages of a refresh in this process, without Prefect. Returns the release, if any."""
    from ildb.pipeline.stages import build_release

    reporter = reporter or Remarks()
    with (
        planned(Home.locate(home), paths, options or {}, reporter) as plan,
        Workers(in_process=True) as workers,
        mock.patch("ildb.pipeline.assess.assess_partition", _assessed_once),
    ):
        if plan.why_not_build() and not force:
            plan.keep_current_release(keep)
            return None
        run = (runner or DirectRunner)(Resources(workers, reporter))
        return build_release(run, plan.snapshot(), force=force, keep=keep).release


def contents(home):
    """Every table but those that tell the home's history."""
    with duckdb.connect(home / "ildb.duckdb", read_only=True) as connection:
        names = TABLES.keys() - {"releases", "lapsed_ids"}
        where = {"checks": "WHERE table_name NOT IN ('releases', 'lapsed_ids')"}
        queries = {name: f"FROM {name} {where.get(name, '')} ORDER BY ALL" for name in names}
        return {name: connection.execute(query).fetchall() for name, query in queries.items()}


class RecordingRunner(DirectRunner):
    """Lists the stages that did their work, as against taking it from the cache."""

    def __init__(self):
        self.computed = []

    def __call__(self, resources):
        self.resources = resources
        return self

    def start(self, stage, *arguments):
        pending = super().start(stage, *arguments)
        if not getattr(pending.result(), "is_reused", False):
            self.computed.append(stage.__name__)
        return pending


def refuse_to_replace(patch, path, is_held):
    """As Windows does with a file that is open."""
    replace = os.replace

    def guarded(source, target):
        if Path(target) == path and is_held():
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    patch.setattr(os, "replace", guarded)
    patch.setattr("ildb.home.releases.is_in_use", lambda _: is_held())
