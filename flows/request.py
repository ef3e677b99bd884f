"""What `ildb refresh` is asked to do, and what it hands to the flow besides parameters."""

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
    summary: list[str] = field(default_factory=list)
    """The flow leaves its closing lines here."""


COMMAND: ContextVar[Command | None] = ContextVar("command", default=None)
"""None in a scheduled or deployed run."""
