"""Checksums of everything that a release depends on, which decide what is rebuilt."""

from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from ildb.digests import content_digest, digest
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


@cache
def versions() -> dict[str, str]:
    return {"ildb": __version__} | {name: version(name) for name in _LIBRARIES}


@cache
def code_digest(packages: tuple[str, ...]) -> str:
    """Of those packages of ildb, their shipped parameters included, and of the libraries."""
    contents = [content_digest(Path(str(files(f"ildb.{name}")))) for name in packages]
    return digest([contents, versions()])
