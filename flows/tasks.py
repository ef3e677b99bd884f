"""Running the stages as Prefect tasks. They are given and return paths, never tables."""

import errno
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field
from typing import Any, Concatenate, cast

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.futures import PrefectConcurrentFuture, PrefectFuture, wait
from prefect.states import Completed

from ildb.flows import history
from ildb.pipeline.runner import Arguments, Output, Pending, Resources

RETRY_DELAYS_S = [1.0, 5.0]
_SIGNAL_POLL_S = 0.5
# A second try at either could only repeat a refusal, or meet half a swap.
_RUN_ONCE = ("gate", "publish")


def _is_transient(_task: Any, _run: Any, state: State[Any]) -> bool:
    """Trouble with files or a killed worker may pass. Bad data and a full disk will not."""
    error = state.result(raise_on_failure=False)
    is_file_trouble = isinstance(error, OSError) and error.errno != errno.ENOSPC
    return is_file_trouble or isinstance(error, BrokenExecutor)


def as_task(name: str, function: Callable[..., Any]) -> Task[..., Any]:
    """The stages keep the cache, since they can tell a damaged entry; a hit shows as `Cached`."""

    def run(*arguments: Any) -> Any:
        output = function(*arguments)
        is_cached = getattr(output, "is_reused", False)
        return Completed(name="Cached", data=output) if is_cached else output

    return Task(
        run,
        name=name,
        task_run_name=cast(Any, lambda parameters: _run_name(name, parameters["arguments"])),
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=0 if name in _RUN_ONCE else len(RETRY_DELAYS_S),
        retry_delay_seconds=RETRY_DELAYS_S,
        retry_condition_fn=_is_transient,
        on_running=[history.register_task_run],
    )


def _run_name(name: str, arguments: tuple[Any, ...]) -> str:
    """With the source or the partition that it is about."""
    last = arguments[-1] if arguments else None
    about = last if isinstance(last, str) else getattr(last, "number", None)
    return name if about is None else f"{name} {about}"


@dataclass
class _Interruptible:
    """Native libraries make a wait resume after Ctrl-C, so only one that times out sees it."""

    future: PrefectFuture[Any]

    def result(self) -> Any:
        running = cast(PrefectConcurrentFuture[Any], self.future).wrapped_future
        while not futures.wait([running], timeout=_SIGNAL_POLL_S).done:
            continue
        return self.future.result()


@dataclass
class PrefectRunner:
    """A `Runner` whose stages are tasks of the flow that is running."""

    resources: Resources
    _tasks: dict[str, Task[..., Any]] = field(default_factory=dict)
    _started: list[PrefectFuture[Any]] = field(default_factory=list)

    def start(
        self,
        stage: Callable[Concatenate[Resources, Arguments], Output],
        *arguments: Arguments.args,
        **_: Arguments.kwargs,
    ) -> Pending[Output]:
        name, unbound = stage.__name__, cast(Callable[..., Output], stage)
        if name not in self._tasks:
            self._tasks[name] = as_task(name, lambda *given: unbound(self.resources, *given))
        self._started.append(self._tasks[name].submit(*arguments))
        return _Interruptible(self._started[-1])

    def finish(self) -> None:
        """After a failure, tasks that are still running must not outlast the home's lock."""
        wait(self._started)
