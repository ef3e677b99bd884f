"""Running the Great Expectations suites, and turning their results into findings."""

import logging
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ildb.schemas.catalog import TABLES
from ildb.schemas.ranges import RANGES, Range

CHECKED_TABLES = ("measurements", "papers", "ledger")

_FINDING_COLUMNS = ["measurement_id", "rule", "severity", "message"]
_RESULT_FORMAT = {"result_format": "COMPLETE", "partial_unexpected_count": 0}


def load_library() -> None:
    """Import Great Expectations, which takes seconds, with its analytics off."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import ildb.schemas.suites  # noqa: F401


def run_suites(tables: Mapping[str, pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row of `checks` for each expectation, and a finding for each failing measurement.

    Values out of range are rejected one by one, which is the check doing its job. Any other
    failure, a crash, or a check that saw no rows leaves `passed` false, for the gate to act on.
    """
    load_library()
    definition = _batch_definition(_context(mode="ephemeral"))
    checks, findings = [], []
    for name, frame, suite, bounds in _suites(tables):
        batch = definition.get_batch({"dataframe": frame})
        results = batch.validate(suite, result_format=_RESULT_FORMAT).results
        for result in sorted(results, key=lambda item: item.expectation_config.meta["rule"]):
            rule = result.expectation_config.meta["rule"]
            failing = frame.loc[result.result.get("unexpected_index_list") or []]
            problem = _problem(result, len(frame), rejects_rows=bounds is not None)
            checks.append((rule, name, len(frame), len(failing), problem is None, problem))
            if name == "measurements" and len(failing):
                findings.append(_findings(failing, rule, bounds))
    columns = ["check_id", "table_name", "n_rows", "n_failing", "passed", "problem"]
    none = pd.DataFrame(columns=_FINDING_COLUMNS, dtype="str")
    return pd.DataFrame(checks, columns=columns), pd.concat([none, *findings], ignore_index=True)


def write_data_docs(tables: Mapping[str, pd.DataFrame], folder: Path) -> Path:
    """Great Expectations' own report of the suites on these tables."""
    load_library()
    import great_expectations as gx

    with tempfile.TemporaryDirectory() as project:
        context = _context(mode="file", project_root_dir=project)
        definition = _batch_definition(context)
        for _, frame, suite, _ in _suites(tables):
            stored = context.suites.add(suite)
            validation = gx.ValidationDefinition(name=suite.name, data=definition, suite=stored)
            context.validation_definitions.add(validation).run(
                batch_parameters={"dataframe": frame}
            )
        context.build_data_docs()
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(Path(project, "gx/uncommitted/data_docs/local_site"), folder)
    # The pages fetch a logo from an address that carries an id of the project.
    for page in folder.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(re.sub(r'<img[^>]*src="https?://[^>]*>', "", text), encoding="utf-8")
    return folder / "index.html"


def _context(**options: Any) -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(**options)
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return context


def _batch_definition(context: Any) -> Any:
    asset = context.data_sources.add_pandas("ildb").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("whole")


def _suites(
    tables: Mapping[str, pd.DataFrame],
) -> Iterator[tuple[str, pd.DataFrame, Any, Range | None]]:
    """Each suite with the rows that it is about. A range with no rows to judge is not run."""
    from great_expectations import ExpectationSuite

    from ildb.schemas.suites import range_suite, structure_suite

    for name, frame in tables.items():
        yield name, frame, ExpectationSuite(name, structure_suite(TABLES[name])), None
    rows = tables["measurements"]
    needed = ["measurement_id", "property", "phase", "value", "temperature_k", "pressure_mpa"]
    if not {*needed, "molar_mass"} <= set(rows.columns):
        return
    rows = rows[needed].assign(value_per_gram=rows["value"] / rows["molar_mass"])
    by_property = dict(iter(rows.groupby("property")))
    for bounds in RANGES:
        own = by_property.get(bounds.property, rows[:0]) if bounds.property else rows
        own = own[own["phase"].isin(bounds.phases) & own[bounds.column].notna()]
        if len(own):
            suite = ExpectationSuite(bounds.rule, range_suite(bounds))
            yield "measurements", own[["measurement_id", bounds.column]], suite, bounds


def _problem(result: Any, n_rows: int, *, rejects_rows: bool) -> str | None:
    info = result.exception_info or {}
    crashes = [
        item["exception_message"]
        for item in ([info] if "raised_exception" in info else info.values())
        if item["raised_exception"]
    ]
    if crashes or not result.result:
        return f"crashed: {crashes[0] if crashes else 'it gave no result'}"
    if n_rows == 0 or result.result.get("missing_count") == n_rows:
        return "saw no rows"
    if result.success or rejects_rows:
        return None
    count = result.result.get("unexpected_count")
    return f"{count} rows fail" if count else f"found {result.result.get('observed_value')}"


def _findings(failing: pd.DataFrame, rule: str, bounds: Range | None) -> pd.DataFrame:
    if bounds is None:
        messages = [f"fails the table check {rule}"] * len(failing)
    else:
        unit = f" {bounds.unit}".rstrip()
        limits = f"{bounds.low:g} to {bounds.high:g}{unit}"
        messages = [
            f"{value:.6g}{unit} is outside the physical range, {limits}"
            for value in failing[bounds.column]
        ]
    columns = (failing["measurement_id"].to_numpy(), rule, "critical", messages)
    return pd.DataFrame(dict(zip(_FINDING_COLUMNS, columns, strict=True)), dtype="str")
