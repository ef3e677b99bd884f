"""Showing a long command's progress on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ildb.cli.output import say

if TYPE_CHECKING:
    from rich.progress import Progress


class TerminalReporter:
    """A moving bar on a terminal; elsewhere, a line for each step."""

    def __init__(self, bar: "Progress | None") -> None:
        self._bar = bar
        self._step = ""

    def progress(self, step: str, done: int, total: int | None) -> None:
        is_new, self._step = step != self._step, step
        if self._bar is None:
            if is_new:
                say(step)
            return
        if is_new:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(step, total=total, count="")
        count = f"{done:,} of {total:,}" if total else f"{done:,}" if done else ""
        self._bar.update(self._bar.task_ids[0], completed=done, total=total, count=count)

    def remark(self, message: str) -> None:
        if self._bar is None:
            say(message)
        else:
            self._bar.console.print(message, markup=False, highlight=False, soft_wrap=True)

    def warn(self, message: str) -> None:
        self.remark(f"Warning: {message}")


@contextmanager
def terminal_reporter() -> Iterator[TerminalReporter]:
    if not sys.stderr.isatty():
        yield TerminalReporter(None)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
    )
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        yield TerminalReporter(bar)
