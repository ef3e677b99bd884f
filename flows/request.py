"""What `ildb refresh` is asked to do, and what it hands to the flow besides parameters."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ildb.pipeline.plan import Plan
from ildb.pipeline.workers import Workers


@dataclass(frozen=True)
class Request:
    paths: tuple[Path, ...] = ()
    table_options: dict[str, Any] = field(default_factory=dict)
    fetch: tuple[Literal["thermoml", "ilthermo"], ...] = ()
    descriptors: Path | None = None
    force: bool = False
    keep: int | None = None
    report: bool = False
    dask_address: str | None = None


@dataclass(frozen=True)
class Command:
    """A command locks the home before Prefect starts, to see if there is anything to do."""

    plan: Plan
    workers: Workers
    is_default_home: bool
    summary: list[str] = field(default_factory=list)
    """The flow leaves its closing lines here."""


_command: ContextVar[Command | None] = ContextVar("command", default=None)


@contextmanager
def running(command: Command) -> Iterator[Command]:
    token = _command.set(command)
    try:
        yield command
    finally:
        _command.reset(token)


def current_command() -> Command | None:
    """None in a scheduled run. That pickles the flow, with any context variable that it names."""
    return _command.get()
