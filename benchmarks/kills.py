"""Kill refreshes at seeded random moments while a reader queries, and see that nothing is lost.

python benchmarks/kills.py [--kills 50] [--seed 1]

Every refresh has a new row to publish. Half of the kills fall anywhere in a run; the rest just
after it announces that it is publishing, the few milliseconds in which a kill could do most harm.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
from measuring import ILDB, measure

from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.home.releases import Releases

PUBLISHING_S = 0.06
WHOLE = """
SELECT (SELECT count(*) FROM measurements) = (SELECT n_measurements FROM releases WHERE is_current)
    AND (SELECT count(*) FROM measurements) = (SELECT count(*) FROM unpredicted)
        + (SELECT count(DISTINCT measurement_id) FROM comparisons),
    (SELECT release FROM releases WHERE is_current),
    (SELECT count(*) FROM measurements WHERE source = 'lab.csv')
"""


def look(home: Path) -> tuple[bool, int, int]:
    with connect(Home(home)) as connection:
        return connection.execute(WHOLE).fetchall()[0]


def keep_reading(home: Path, stop: threading.Event, counts: Counter) -> None:
    while not stop.wait(0.1):
        try:
            counts["queries" if look(home)[0] else "partial releases"] += 1
        except Exception as error:
            counts[f"failed queries ({error})"] += 1


def add_row(table: Path, number: int) -> None:
    with table.open("a") as stream:
        stream.write(f"[C2mim][BF4],density,{290 + number},0.1,{1286 - 0.8 * number:.1f},kg/m3\n")


def kill_one(home: Path, delay: float, *, once_publishing: bool) -> str:
    """Kill the command alone, as the system would; its server and workers have to follow."""
    command = [ILDB, "refresh", "--home", home]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        if once_publishing:
            next((line for line in process.stderr if line.startswith("Publishing")), None)
        time.sleep(delay)
        children = []
        with suppress(psutil.NoSuchProcess):
            children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        code = process.wait()
    deadline = time.monotonic() + 30
    while children := [child for child in children if is_alive(child)]:
        if time.monotonic() > deadline:
            return "orphans"
        time.sleep(0.1)
    return "kills" if code < 0 else "finished before the kill" if code == 0 else "failed runs"


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def main(kills: int, seed: int, folder: Path) -> int:
    home, table, rng = folder / "home", folder / "lab.csv", random.Random(seed)
    table.write_text("liquid,property,temperature_k,pressure_mpa,value,unit\n")
    add_row(table, 0)
    duration = measure(ILDB, "refresh", table, "--home", home).seconds
    counts: Counter = Counter()
    stop, rows = threading.Event(), 1
    reader = threading.Thread(target=keep_reading, args=(home, stop, counts))
    reader.start()
    try:
        while counts["kills"] < kills and rows < 3 * kills + 3:
            add_row(table, rows)
            rows, before, late = rows + 1, look(home)[1], counts["kills"] % 2 == 1
            start = time.monotonic()
            outcome = kill_one(
                home, rng.uniform(0, PUBLISHING_S if late else duration), once_publishing=late
            )
            duration = time.monotonic() - start if late else duration
            counts[outcome] += 1
            release = look(home)[1]
            counts["kills after the swap"] += outcome == "kills" and release != before
            counts["records that name another release"] += (
                Releases(Home(home)).current().release != release
            )
        measure(ILDB, "refresh", "--home", home)
    finally:
        stop.set()
        reader.join()
    counts["rows missing at the end"] = rows - look(home)[2]
    print(dict(counts))
    harmless = {"kills", "queries", "kills after the swap", "finished before the kill"}
    return int(counts["kills"] < kills or bool((+counts).keys() - harmless))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(arguments.kills, arguments.seed, Path(scratch)))
