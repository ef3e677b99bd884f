"""What a refresh is asked to do, and what came of it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Request:
    paths: tuple[Path, ...] = ()
    table_options: dict[str, Any] = field(default_factory=dict)
    fetch: tuple[str, ...] = ()
    descriptors: Path | None = None
    force: bool = False
    keep: int | None = None
    report: bool = False
    dask_address: str | None = None


@dataclass(frozen=True)
class Result:
    release: int | None
    """The number of the release that was published, if one was."""
    message: str
