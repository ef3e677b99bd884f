"""Checksums of everything that a release depends on, which decide what is rebuilt."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from ildb.version import __version__

READING_CODE = ("chemistry", "sources")
ALL_CODE = (
    *READING_CODE,
    "parameters",
    "models",
    "consensus",
    "quality",
    "prediction",
    "schemas",
    "home",
    "pipeline",
)

_LIBRARIES = (
    *("chemicals", "duckdb", "great-expectations", "ilthermopy", "lxml", "numpy"),
    *("openpyxl", "pandas", "pint", "prefect", "py2opsin", "pyarrow", "rdkit", "scipy"),
)


def digest(value: object) -> str:
    """Of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def content_digest(path: Path) -> str | None:
    """Of a file, or of every file under a folder; None if there is nothing."""
    if path.is_file():
        return hashlib.sha256(path.read_bytes()).hexdigest()
    inside = {
        item.relative_to(path).as_posix(): content_digest(item)
        for item in path.rglob("*")
        if item.is_file() and item.suffix != ".pyc" and not item.name.startswith(".")
    }
    return digest(inside) if inside else None


@cache
def versions() -> dict[str, str]:
    return {"ildb": __version__} | {name: version(name) for name in _LIBRARIES}


@cache
def code_digest(packages: tuple[str, ...]) -> str:
    """Of those packages of ildb, their shipped parameters included, and of the libraries."""
    contents = [content_digest(Path(str(files(f"ildb.{name}")))) for name in packages]
    return digest([contents, versions()])
