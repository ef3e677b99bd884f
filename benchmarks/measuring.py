"""Timing a command, with the peak memory of all its processes together."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

ILDB = str(Path(sys.executable).with_name("ildb"))


class Run(NamedTuple):
    seconds: float
    peak_gb: float
    output: str


def measure(*command: object, memory: bool = False) -> Run:
    """Memory is the largest sum of resident sizes, so pages that processes share count in each."""
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=subprocess.STDOUT)
        while memory and process.poll() is None:
            with suppress(psutil.Error):
                top = psutil.Process(process.pid)
                family = [top, *top.children(recursive=True)]
                peak = max(peak, sum(item.memory_info().rss for item in family))
            time.sleep(0.1)
        process.wait()
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if process.returncode:
        sys.exit(f"{command} failed:\n{text[-2000:]}")
    return Run(seconds, peak / 1e9, text)
