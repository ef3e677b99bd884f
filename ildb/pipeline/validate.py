"""The stage that checks the candidate: Great Expectations on its values, SQL on its structure."""

import tempfile
from pathlib import Path

import duckdb

from ildb.home.database import Connection, attached, sql_text
from ildb.home.releases import VALIDATION_FILE
from ildb.pipeline.database_file import file_error
from ildb.pipeline.integrity import integrity_checks
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.write import Candidate
from ildb.quality.expectations import run_checkpoint
from ildb.quality.steward_suites import read_suites, read_tolerances
from ildb.schemas.suites import CheckResult, Suite, release_suites

_LOADED = """SELECT source, n_loaded, n_loaded_mixture FROM sources
    WHERE n_loaded + n_loaded_mixture > 0 ORDER BY source"""


def validate(resources: Resources, inputs: Inputs, candidate: Candidate) -> list[CheckResult]:
    """Great Expectations' own results go into the candidate's folder."""
    folder = candidate.database.parent
    with (
        attached(candidate=candidate.database) as connection,
        tempfile.TemporaryDirectory(dir=folder) as scratch,
        resources.workers.checker() as checker,
    ):
        connection.execute("USE candidate")
        loaded = connection.execute(_LOADED).fetchall()
        tolerated = read_tolerances(
            inputs.home.expectations, [name for name, *_ in loaded], resources.reporter.warn
        )
        pure, mixed = ({row[0]: tolerated[row[0]] for row in loaded if row[n]} for n in (1, 2))
        suites = [*release_suites(pure, mixed), *read_suites(inputs.home.expectations)]
        batches = [Path(scratch, f"{number}.parquet") for number in range(len(suites))]
        for suite, batch in zip(suites, batches, strict=True):
            _export(connection, suite, batch)
        running = checker.submit(
            run_checkpoint,
            suites,
            batches,
            f"release {candidate.release}",
            folder / VALIDATION_FILE,
        )
        in_sql = integrity_checks(connection)
        return [*running.result(), *in_sql]


def _export(connection: Connection, suite: Suite, batch: Path) -> None:
    """Great Expectations cannot query DuckDB, so each suite gets its rows as a file."""
    options = "FORMAT parquet, COMPRESSION uncompressed"
    try:
        connection.execute(f"COPY ({suite.query}) TO {sql_text(batch)} ({options})")
    except duckdb.IOException as error:
        raise file_error("cannot check the new release", error) from None
