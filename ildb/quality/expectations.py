"""Running Great Expectations' checkpoint, keeping its results, and showing them as Data Docs."""

import json
import logging
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from ildb.errors import InputError
from ildb.schemas.suites import CheckResult, Suite

_RESULT_FORMAT = {"result_format": "BASIC", "partial_unexpected_count": 5}


def load_library() -> None:
    """Import Great Expectations, which takes seconds, with its analytics off."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import great_expectations  # noqa: F401


def load_library_alone() -> None:
    """For a process that does nothing else. A third of the time goes to modules that few use."""
    for name in ("scipy.stats", "altair"):
        sys.modules.setdefault(name, _Deferred(name))
    load_library()


class _Deferred(ModuleType):
    """Imports the module of its name on first use. LazyLoader would take `import` for a use."""

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):
            raise AttributeError(attribute)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), attribute)


def run_checkpoint(
    suites: Sequence[Suite], batches: Sequence[Path], run_name: str, results_file: Path
) -> list[CheckResult]:
    """Validate each suite against its Parquet file. The suites and results go to `results_file`."""
    load_library()
    import great_expectations as gx
    from great_expectations.data_context.types import base

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # By default it would make a folder for Data Docs, and leave it behind.
        stores = base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False)
        settings = base.DataContextConfig(store_backend_defaults=stores)
        context = _context(mode="ephemeral", project_config=settings)
        files = context.data_sources.add_pandas("candidate")
        definitions = []
        for suite, batch in zip(suites, batches, strict=True):
            rows = files.add_parquet_asset(suite.name, batch).add_batch_definition("all")
            stored = context.suites.add(_as_gx(suite))
            definition = gx.ValidationDefinition(name=suite.name, data=rows, suite=stored)
            definitions.append(context.validation_definitions.add(definition))
        checkpoint = gx.Checkpoint(
            name="release", validation_definitions=definitions, result_format=_RESULT_FORMAT
        )
        ran = context.checkpoints.add(checkpoint).run(run_id=gx.RunIdentifier(run_name=run_name))
        results = {result.suite_name: result for result in ran.run_results.values()}
        kept = [
            {"suite": item.suite.to_json_dict(), "result": results[item.name].to_json_dict()}
            for item in definitions
        ]
    results_file.write_text(json.dumps(kept), encoding="utf-8")
    return [_check(suite, result) for suite in suites for result in results[suite.name].results]


def write_data_docs(results_file: Path, folder: Path) -> None:
    """Great Expectations' own report of that run. Nothing is validated again."""
    load_library()
    import great_expectations as gx
    from great_expectations.core.expectation_validation_result import (
        expectationSuiteValidationResultSchema,
    )
    from great_expectations.data_context.types import resource_identifiers as keys

    with tempfile.TemporaryDirectory() as project, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        context = _context(mode="file", project_root_dir=project)
        for kept in json.loads(results_file.read_bytes()):
            suite = context.suites.add(gx.ExpectationSuite(**kept["suite"]))
            result = expectationSuiteValidationResultSchema.load(kept["result"])
            run = gx.RunIdentifier(**result.meta["run_id"])
            key = keys.ValidationResultIdentifier(
                keys.ExpectationSuiteIdentifier(suite.name), run, "candidate"
            )
            context.validation_results_store.set(key, result)
        context.build_data_docs()
        site = Path(project, "gx/uncommitted/data_docs/local_site")
        shutil.copytree(site, folder, dirs_exist_ok=True)


def _context(**options: Any) -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(**options)
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return context


def _as_gx(suite: Suite) -> Any:
    from great_expectations import ExpectationSuite
    from great_expectations.exceptions import GreatExpectationsError
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    expectations = []
    for number, settings in enumerate(suite.expectations, start=1):
        try:
            expectations.append(ExpectationConfiguration(**settings).to_domain_obj())
        except (GreatExpectationsError, TypeError, ValueError) as error:
            cause = " ".join(str(error).split())
            raise InputError(f"{suite.file or suite.name}, expectation {number}: {cause}") from None
    return ExpectationSuite(suite.name, expectations)


def _check(suite: Suite, result: Any) -> CheckResult:
    """A crash, or a batch with no rows, is a failure; Great Expectations raises for neither."""
    config, found = result.expectation_config, result.result
    info = result.exception_info or {}
    crashes = [
        item["exception_message"]
        for item in ([info] if "raised_exception" in info else info.values())
        if item["raised_exception"]
    ]
    n_rows = (found.get("element_count") or 0) - (found.get("missing_count") or 0)
    n_failing = found.get("unexpected_count") or 0
    problem = None
    if crashes:
        problem = f"crashed: {crashes[0]}"
    elif found.get("element_count") == 0:
        problem = "saw no rows"
    elif not result.success and n_failing:
        what = config.meta.get("what") or f"failing {config.type}"
        problem = f"{n_failing:,} of {n_rows:,} rows are {what}"
        if (mostly := config.kwargs.get("mostly", 1)) < 1:
            problem += f", and {100 * (1 - mostly):.3g} % are tolerated"
        if suite.file and (examples := found.get("partial_unexpected_list")):
            problem += f"; for example {', '.join(map(str, examples))}"
    elif not result.success:
        problem = f"{config.type} found {found.get('observed_value', 'otherwise')}"
    is_critical = bool(crashes) or config.severity == "critical"
    return CheckResult(
        config.meta["check_id"], suite.table, n_rows, n_failing, not problem, problem, is_critical
    )
