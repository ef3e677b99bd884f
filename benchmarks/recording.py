"""A benchmark's figures, kept in results/NAME.json with how and on what they were measured."""

import json
import os
import platform
import re
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import psutil
from page import markdown

from ildb.digests import checksum_of, digest
from ildb.pipeline.provenance import source_digest

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "benchmarks" / "results"
# Everything that decides what a home holds.
PIPELINE = (
    *("ildb/chemistry", "ildb/sources", "ildb/quality", "ildb/consensus", "ildb/mixtures"),
    *("ildb/models", "ildb/prediction", "ildb/parameters", "ildb/pipeline", "schemas", "raw"),
)


class Results:
    def __init__(self) -> None:
        self.tables: dict[str, dict[str, list]] = {}
        self.figures: dict[str, object] = {}

    def table(self, name: str, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
        """Cells are text as the page is to show it, or whole numbers. None is left empty."""
        cells = [[_cell(item) for item in row] for row in rows]
        self.tables[name] = {"columns": list(columns), "rows": cells}
        print(f"\n{name}\n{markdown(self.tables[name])}", flush=True)

    def note(self, **figures: object) -> None:
        """Single numbers, or lists and dictionaries of them, for the sentences of the page."""
        self.figures |= figures
        print(figures, flush=True)


@contextmanager
def recording(name: str, inputs: Iterable[Path | str], code: Iterable[str]) -> Iterator[Results]:
    """Writes nothing unless the block ends well. `code` is files and folders of the repository.

    A trial sets ILDB_RESULTS to another folder, to leave the published results alone.
    """
    start, results = time.perf_counter(), Results()
    about = {
        "command": " ".join([f"python benchmarks/{name}.py", *map(_pathless, sys.argv[1:])]),
        "inputs": [item.name if isinstance(item, Path) else item for item in inputs],
        "date": f"{datetime.now(UTC):%Y-%m-%d}",
        "commit": _commit(),
        "hardware": _hardware(),
        "code": {part: code_digest(part) for part in (f"benchmarks/{name}.py", *code)},
    }
    yield results
    about["seconds"] = round(time.perf_counter() - start)
    record = about | {"figures": results.figures, "tables": results.tables}
    text = json.dumps(record, indent=1, ensure_ascii=False, default=lambda number: number.item())
    # A row to a line, so that a rerun reads well as a diff.
    text = re.sub(r'\[\n {5}"[^\n]*(?:\n {5}[^\n]*)*\n {4}\]', _one_line, text)
    folder = Path(os.environ.get("ILDB_RESULTS", RESULTS))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.json").write_text(text + "\n", encoding="utf-8")


@cache
def code_digest(part: str) -> str:
    place = ROOT / part
    if not place.exists():
        return "absent"
    paths = sorted(place.rglob("*")) if place.is_dir() else [place]
    files = [path for path in paths if path.is_file() and path.suffix != ".pyc"]
    return digest([_file_digest(path) for path in files])[:16]


def _file_digest(path: Path) -> str:
    """Parsing every source takes seconds, so its digest is kept under its checksum."""
    checksum = checksum_of(path)
    if path.suffix != ".py":
        return checksum
    kept = ROOT / "build" / "digests" / checksum
    if not (found := kept.exists() and kept.read_text()):
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(found := source_digest(path))
    return found


def is_trial() -> bool:
    return "ILDB_RESULTS" in os.environ


def _cell(item: object) -> str:
    if isinstance(item, float):
        raise TypeError(f"format {item} as text, with the digits that it deserves")
    return "" if item is None else item if isinstance(item, str) else f"{item:,}"


def _one_line(match: re.Match) -> str:
    return re.sub(r"\n +", " ", match[0])


def _pathless(argument: str) -> str:
    option, equals, value = argument.rpartition("=")
    return option + equals + Path(value).name


def _commit() -> str | None:
    try:
        command = ["git", "rev-parse", "--short", "HEAD"]
        return subprocess.check_output(command, cwd=ROOT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB, "
        f"{platform.system()}, Python {platform.python_version()}"
    )
