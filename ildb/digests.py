"""SHA-256 of values, files and folders, and the short ids that are made from it."""

import hashlib
import json
from pathlib import Path


def digest(value: object) -> str:
    """Of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def short_digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def checksum_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def content_digest(path: Path) -> str | None:
    """Of a file, or of every file under a folder; None if there is nothing."""
    if path.is_file():
        return checksum_of(path)
    inside = {
        item.relative_to(path).as_posix(): checksum_of(item)
        for item in path.rglob("*")
        if item.is_file() and item.suffix != ".pyc" and not item.name.startswith(".")
    }
    return digest(inside) if inside else None
