"""Checksums of the code and libraries that a stage runs, which are part of its cache key."""

from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from ildb import installed
from ildb.digests import content_digest, digest
from ildb.version import __version__


class Code(NamedTuple):
    parts: tuple[str, ...]
    """Packages of ildb, or files in them. Its top-level modules always count."""
    libraries: tuple[str, ...]
    plugins: tuple[str, ...] = (installed.READERS,)
    """Groups of entry points."""


READING = Code(
    (
        "chemistry",
        "schemas",
        "sources",
        "home/lookup.py",
        "pipeline/artifacts.py",
        "pipeline/read.py",
    ),
    (
        "charset-normalizer",
        "chemicals",
        "ilthermopy",
        "lxml",
        "numpy",
        "openpyxl",
        "pandas",
        "pint",
        "py2opsin",
        "pyarrow",
        "rdkit",
    ),
)
CALCULATING = Code(
    (
        "chemistry",
        "schemas",
        "sources",
        "parameters",
        "models",
        "consensus",
        "quality",
        "prediction",
        "mixtures",
        "home",
        "pipeline",
    ),
    (*READING.libraries, "duckdb", "scipy"),
)
RELEASING = Code(
    CALCULATING.parts,
    (*CALCULATING.libraries, "great-expectations"),
    (installed.READERS, installed.MODELS),
)


@cache
def versions() -> dict[str, str]:
    libraries = sorted((*RELEASING.libraries, "prefect"))
    return {"ildb": __version__} | {name: version(name) for name in libraries}


@cache
def code_digest(code: Code) -> str:
    """Shipped parameters count as code."""
    top = [content_digest(path) for path in sorted(Path(__file__).parents[1].glob("*.py"))]
    others = [[versions()[x] for x in code.libraries], *map(installed.digests, code.plugins)]
    return digest([top, *map(_part_digest, code.parts), *others])


@cache
def _part_digest(part: str) -> str | None:
    package, _, file = part.partition("/")
    return content_digest(Path(str(files(f"ildb.{package}")), file))
