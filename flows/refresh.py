"""The refresh flow. `refresh_flow` is the entry point for commands, schedules and deployments."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.exceptions import TerminationSignal
from prefect.task_runners import ThreadPoolTaskRunner

from ildb.flows import history
from ildb.flows.notify import announce, announce_failure, notify_failure
from ildb.flows.request import current_command
from ildb.flows.tasks import PrefectRunner, as_task
from ildb.home.folder import Home
from ildb.home.sources import SourceList
from ildb.pipeline.plan import Plan, planned
from ildb.pipeline.runner import Resources
from ildb.pipeline.summary import summarise
from ildb.pipeline.workers import Workers

_ON_FAILURE: list[Any] = [announce_failure, notify_failure]
# A task's thread only waits for a worker, so there are enough of them to keep a cluster busy.
_THREADS: Any = ThreadPoolTaskRunner(max_workers=24)


@flow(name="ildb-refresh", task_runner=_THREADS, on_failure=_ON_FAILURE, on_crashed=_ON_FAILURE)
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
    command = current_command()
    with history.without_tags(), ExitStack() as stack:
        plan = command.plan if command else _plan(stack, Home.locate(home), paths or [])
        for name in fetch or ():
            _fetch(plan, name)
        inputs = as_task("snapshot", plan.snapshot)()
        if not force and (reason := plan.why_not_build()):
            plan.keep_current_release(keep)
            summary, is_new = [reason], False
        else:
            workers = command.workers if command else stack.enter_context(Workers())
            workers.use_cluster(dask_address)
            from ildb.pipeline.stages import build_release

            runner = PrefectRunner(Resources(workers, plan.reporter))
            stack.callback(runner.finish)
            try:
                manifest = build_release(runner, inputs, force=force, keep=keep)
            except (KeyboardInterrupt, TerminationSignal):
                workers.abandon()
                raise
            is_default = bool(command and command.is_default_home)
            summary, is_new = summarise(plan.home, manifest, is_default_home=is_default), True
            # Indented, it is a block of code, in which no user's text is read as Markdown or HTML.
            text = "".join(f"    {line}\n" for line in "\n".join(summary).splitlines())
            create_markdown_artifact(text, key="ildb-refresh-summary")
        if report and (is_new or not (plan.home.site / "index.html").exists()):
            from ildb.explorer import build_site

            as_task("build_report", build_site)(plan.home)
    get_run_logger().info(summary[0])
    if command:
        command.summary.extend(summary)
    else:
        announce(summary[0])
    return summary[0]


def _plan(stack: ExitStack, home: Home, paths: list[str]) -> Plan:
    history.cancel_missed_runs()
    # A path that an earlier run added is an ordinary source now, which may be gone or retired.
    sources = SourceList.load(home)
    known = {item.path(home).resolve() for item in sources.sources.values()}
    new = [
        x for x in map(Path, paths) if x.resolve() not in known and not sources.was_retired(home, x)
    ]
    return stack.enter_context(planned(home, new, {}, _RunLog()))


def _fetch(plan: Plan, name: str) -> None:
    from ildb.flows.fetch import fetch
    from ildb.sources.downloads.terms import TERMS

    if name not in plan.sources.sources:
        plan.reporter.remark(TERMS[name])
    plan.add(fetch(name, plan.home.downloads, plan.reporter.progress, plan.reporter.warn), {}, name)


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
