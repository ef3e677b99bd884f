"""Reading a file of parameters once, and again when a refit has changed it."""

import json
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

Contents = TypeVar("Contents")


def until_changed(read: Callable[[Path], Contents]) -> Callable[[Path], Contents]:
    """Cache a reader by path and time of change. Callers share its result, and must not edit it."""

    @lru_cache(maxsize=12)
    def cached(path: Path, _modified: int) -> Contents:
        return read(path)

    return lambda path: cached(path, path.stat().st_mtime_ns)


@until_changed
def read_table(path: Path) -> Any:
    """A Parquet file as an Arrow table. pandas' reader imports far more than this needs."""
    import pyarrow.parquet

    with pyarrow.parquet.ParquetFile(path) as file:
        return file.read(use_threads=False)


@until_changed
def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())
