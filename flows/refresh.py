"""The refresh flow. `refresh_flow` is the entry point for deployments."""

import errno
from pathlib import Path
from typing import Any, Literal

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State

from ildb.flows import history
from ildb.flows.notify import announce, announce_failure, notify_failure
from ildb.flows.request import Request, Result
from ildb.home.folder import Home
from ildb.home.sources import SourceList
from ildb.pipeline.build import Build
from ildb.pipeline.plan import Plan, planned
from ildb.pipeline.summary import EXAMPLE_QUERY, Section, summarise
from ildb.pipeline.workers import Crew


def _is_transient(_task: Any, _run: Any, state: State[Any]) -> bool:
    """Trouble with files may pass, as on a network drive. Bad data and a full disk will not."""
    error = state.result(raise_on_failure=False)
    return isinstance(error, OSError) and error.errno != errno.ENOSPC


_ON_FAILURE: list[Any] = [announce_failure, notify_failure]
_SETTINGS: dict[str, Any] = {
    "cache_policy": NO_CACHE,
    "persist_result": False,
    "on_running": [history.register_task_run],
}
_once = task(**_SETTINGS)
_stage = task(**_SETTINGS, retries=2, retry_delay_seconds=[1, 5], retry_condition_fn=_is_transient)


@_stage
def read_source(build: Build, name: str) -> None:
    build.read(name)
    loaded = build.loaded[name]
    get_run_logger().info("%s: %d values in %d files", name, loaded.n_values, loaded.n_files)


@_stage
def join_and_curate(build: Build) -> None:
    build.assemble()


@_stage
def check_expectations(build: Build) -> None:
    build.check()


@_stage
def evaluate_and_predict(build: Build) -> None:
    build.assess()


@_stage
def write_database(build: Build) -> None:
    build.write()


@_once
def gate(build: Build, force: bool) -> None:
    build.gate(force=force)


@_once
def publish(build: Build, keep: int | None) -> None:
    build.publish(keep)


@_stage
def build_report(home: Path) -> None:
    from ildb.explorer import build_site

    build_site(Home(home))


@flow(name="ildb-refresh", on_failure=_ON_FAILURE, on_crashed=_ON_FAILURE)
def refresh_flow(
    home: str,
    paths: list[str] | None = None,
    fetch: list[Literal["thermoml", "ilthermo"]] | None = None,
    force: bool = False,
    keep: int | None = None,
    report: bool = False,
    dask_address: str | None = None,
) -> str:
    """Build and publish an ildb database from the home's sources, and any new paths."""
    history.cancel_missed_runs()
    located = Home.locate(home)
    # A path that an earlier run added is an ordinary source now, which may even be gone.
    known = {item.path(located).resolve() for item in SourceList.load(located).sources.values()}
    new = [path for path in map(Path, paths or ()) if path.resolve() not in known]
    request = Request(fetch=tuple(fetch or ()), force=force, keep=keep)
    with planned(located, new, {}, _RunLog()) as plan:
        result = _fetch_and_decide(plan, request)
        if result is None:
            with Crew(dask_address) as crew:
                result = _build(Build(plan, crew), request)
        if report and (result.release or not (plan.home.site / "index.html").exists()):
            build_report(plan.home.root)
    announce(result.message)
    return result.message


def run_started_build(build: Build, request: Request, *, own_server: bool) -> Result:
    """The same flow, for a command that has already locked the home and begun to read."""

    @flow(name=refresh_flow.name, description=refresh_flow.description, on_failure=[notify_failure])
    def from_command_line(home: str, paths: list[str], fetch: list[str], force: bool) -> Result:
        return _fetch_and_decide(build.plan, request) or _build(build, request)

    with history.recorded_in_full(close_abandoned=own_server):
        paths = [str(path) for path in request.paths]
        return from_command_line(str(build.home.root), paths, list(request.fetch), request.force)


def _fetch_and_decide(plan: Plan, request: Request) -> Result | None:
    """The result, if there turns out to be nothing to build."""
    for name in request.fetch:
        _fetch(plan, name)
    if request.force or not (reason := plan.why_not_build()):
        return None
    plan.keep_current_release(request.keep)
    get_run_logger().info(reason)
    return Result(None, reason)


def _fetch(plan: Plan, name: str) -> None:
    from ildb.flows.fetch import fetch
    from ildb.sources.downloads.terms import TERMS

    if name not in plan.sources.sources:
        plan.reporter.remark(TERMS[name])
    plan.add(fetch(name, plan.home.downloads, plan.reporter.progress, plan.reporter.warn), {}, name)
    plan.snapshot()


def _build(build: Build, request: Request) -> Result:
    for name in sorted(build.plan.sources.sources):
        read_source(build, name)
    join_and_curate(build)
    check_expectations(build)
    evaluate_and_predict(build)
    write_database(build)
    gate(build, request.force)
    publish(build, request.keep)
    number = build.manifest.release
    message = f"Published release {number} to {build.home.database}"
    get_run_logger().info(message)
    sections = summarise(build.plan.releases.database(number))
    create_markdown_artifact(_markdown(message, sections), key="ildb-refresh-summary")
    return Result(number, message)


def _markdown(message: str, sections: list[Section]) -> str:
    def line(cells: Any) -> str:
        # A code span keeps a user's text from being read as Markdown or HTML.
        texts = (" ".join(str(cell).replace("`", "'").replace("|", "/").split()) for cell in cells)
        return "| " + " | ".join(f"`{text}`" for text in texts) + " |"

    parts = [line([message]).strip("| ")]
    for title, columns, rows in sections:
        table = [line(columns), "|" + " --- |" * len(columns), *map(line, rows)]
        parts += [f"## {title}", "\n".join(table)]
    return "\n\n".join([*parts, f"Try: `{EXAMPLE_QUERY}`"])


class _RunLog:
    """Reports to the run's log, where nobody is watching a terminal."""

    def __init__(self) -> None:
        self._logger = get_run_logger()
        self._step = ""

    def progress(self, step: str, done: int, total: int | None) -> None:
        if step != self._step:
            self._step = step
            self._logger.info(step)

    def remark(self, message: str) -> None:
        self._logger.info(message)

    def warn(self, message: str) -> None:
        self._logger.warning(message)
        announce(f"Warning: {message}")
