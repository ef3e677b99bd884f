"""The raw store: every input, unchanged, under its checksum."""

import shutil
from collections.abc import Set
from pathlib import Path

from ildb.digests import checksum_of
from ildb.errors import IldbError
from ildb.files import move
from ildb.home.folder import Home


def stored_path(home: Home, checksum: str) -> Path:
    return home.store / checksum[:2] / checksum


def put(home: Home, path: Path) -> str:
    """Store a file and return its checksum, which is that of the copy even if the file changes."""
    home.store.mkdir(parents=True, exist_ok=True)
    partial = home.store / "incoming.partial"
    shutil.copyfile(path, partial)
    checksum = checksum_of(partial)
    target = stored_path(home, checksum)
    target.parent.mkdir(exist_ok=True)
    move(partial, target)
    return checksum


def has(home: Home, checksum: str | None, n_bytes: int) -> bool:
    """The cheap test, of its size alone. A file with no checksum was never to be stored."""
    if checksum is None:
        return True
    path = stored_path(home, checksum)
    return path.is_file() and path.stat().st_size == n_bytes


def is_intact(home: Home, checksum: str) -> bool:
    path = stored_path(home, checksum)
    return path.is_file() and checksum_of(path) == checksum


def verified_path(home: Home, checksum: str, original: Path) -> Path:
    """The stored copy, restored from the original if it has been lost or damaged."""
    path = stored_path(home, checksum)
    if is_intact(home, checksum):
        return path
    if original.is_file() and put(home, original) == checksum:
        return path
    raise IldbError(
        f"the stored copy of {original} is missing or damaged, and the original is gone. "
        "Put the file back, or retire its source with `ildb sources remove`."
    )


def keep_only(home: Home, checksums: Set[str]) -> None:
    for path in home.store.glob("*/*"):
        if path.name not in checksums:
            path.unlink()
            if not any(path.parent.iterdir()):
                path.parent.rmdir()
    (home.store / "incoming.partial").unlink(missing_ok=True)
