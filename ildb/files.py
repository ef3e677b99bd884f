"""Writing files safely."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Windows will not replace or move what is open, as it briefly is for a query or a virus scanner.
_PATIENCE_S = 2.0 if sys.platform == "win32" else 0.0


def move(source: Path, target: Path) -> None:
    """Rename, replacing any file at `target`. PermissionError means that one stays in use."""
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        try:
            source.replace(target)
            return
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.05)


def is_in_use(path: Path) -> bool:
    """Whether Windows is sure to refuse to replace it. Other systems never do."""
    if sys.platform == "win32":
        try:
            path.open("rb+").close()
        except OSError as error:
            return isinstance(error, PermissionError)
    return False


def write_atomically(path: Path, text: str) -> None:
    """Write so that a crash leaves either the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    with partial.open("w", encoding="utf-8") as stream:
        stream.write(text)
        stream.flush()
        os.fsync(stream.fileno())
    move(partial, path)


@contextmanager
def replacing_folder(target: Path) -> Iterator[Path]:
    """An empty folder beside `target`, which takes its place if the block ends well."""
    new, old = (target.with_name(f".{target.name}.{end}") for end in ("new", "old"))
    if old.exists() and not target.exists():
        # A kill fell between the two renames below.
        move(old, target)
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)
    try:
        new.mkdir(parents=True)
        yield new
        if target.exists():
            move(target, old)
        move(new, target)
        shutil.rmtree(old, ignore_errors=True)
    finally:
        shutil.rmtree(new, ignore_errors=True)
