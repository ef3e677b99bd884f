"""How stages are run: what each is lent, and the plainest way of calling them."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Concatenate, ParamSpec, Protocol, TypeVar

from ildb.pipeline.plan import Reporter
from ildb.pipeline.workers import Workers

Arguments = ParamSpec("Arguments")
Output = TypeVar("Output", covariant=True)


@dataclass(frozen=True)
class Resources:
    """A stage's first argument. It has no effect on the stage's output."""

    workers: Workers
    reporter: Reporter


class Pending(Protocol[Output]):
    def result(self) -> Output: ...


class Runner(Protocol):
    resources: Resources

    def start(
        self,
        stage: Callable[Concatenate[Resources, Arguments], Output],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[Output]: ...


@dataclass
class DirectRunner:
    """Runs each stage at once, with no record and no second try. The flow has its own runner."""

    resources: Resources

    def start(
        self,
        stage: Callable[Concatenate[Resources, Arguments], Output],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[Output]:
        done: Future[Output] = Future()
        done.set_result(stage(self.resources, *arguments, **keywords))
        return done
