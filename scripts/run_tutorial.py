"""Run the tutorial's commands in an empty folder, and write what they print into the page.

python scripts/run_tutorial.py

An output that ends in a line `...` keeps its number of lines.
"""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from click.testing import CliRunner

from ildb.cli.main import cli

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "tutorial.md"
_SESSION = re.compile(r"(?s)(?<=```console\n).*?(?=```)")
_STEP = re.compile(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)")
_MORE = "..."


@contextlib.contextmanager
def newcomers_folder(folder: Path) -> Iterator[None]:
    """Work in a folder that has the examples, and no home yet."""
    shutil.copytree(ROOT / "examples", folder / "examples", dirs_exist_ok=True)
    with contextlib.chdir(folder):
        yield


def printed_by(command: str) -> str:
    """What a terminal would show, but for a refresh's progress. A failure raises."""
    program, *arguments = shlex.split(command, comments=True)
    if program == "cat":
        return Path(*arguments).read_text(encoding="utf-8")
    if program != "ildb":
        raise ValueError(f"cannot run {command}")
    if arguments[0] == "refresh":
        done = subprocess.run(
            [sys.executable, "-m", "ildb", *arguments], capture_output=True, encoding="utf-8"
        )
        code, shown, errors = done.returncode, done.stdout, done.stderr
    else:
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        code, shown, errors = result.exit_code, result.output, ""
    if code:
        raise RuntimeError(f"{command} exited with {code}:\n{shown}{errors}")
    return shown.replace(str(Path.cwd()), "/home/you/ildb")


def with_real_output(page: str) -> str:
    def step(match: re.Match[str]) -> str:
        command, before = match[1], match[2].splitlines()
        lines = [line.rstrip() for line in printed_by(command).strip("\n").splitlines()]
        if before[-1:] == [_MORE]:
            lines = [*lines[: len(before) - 1], _MORE]
        return "".join(f"{line}\n" for line in (f"$ {command}", *lines))

    return _SESSION.sub(lambda session: _STEP.sub(step, session[0]), page)


if __name__ == "__main__":
    os.environ.pop("ILDB_HOME", None)
    with tempfile.TemporaryDirectory() as scratch, newcomers_folder(Path(scratch)):
        PAGE.write_text(with_real_output(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
