"""Kill refreshes at seeded random moments while a reader queries, and see that nothing is lost.

python benchmarks/kills.py [--kills 50] [--seed 1] [--stages-only]

Every refresh has new rows to publish. Half of the kills fall anywhere in a run; the rest just
after it records that it is swapping a release in, the moment in which a kill could do most harm.
"""

import argparse
import json
import multiprocessing
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
from recording import PIPELINE, recording

from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.home.verify import verify
from ildb.pipeline.workers import tune_libraries

sys.path.append(str(Path(__file__).parents[1] / "tests"))

SWAPPING_S = 0.3
HARMLESS = ("kills", "queries", "kills after the swap", "finished before the kill")
WHOLE = """
SELECT (SELECT count(*) FROM measurements) = (SELECT n_measurements FROM releases WHERE is_current)
    AND (SELECT count(*) FROM measurements) = (SELECT count(*) FROM unpredicted)
        + (SELECT count(DISTINCT measurement_id) FROM comparisons)
    AND (SELECT count(*) FROM measurements WHERE source = 'lab.csv')
        = (SELECT count(*) FROM mixture_measurements WHERE source = 'mixtures.xml'),
    (SELECT release FROM releases WHERE is_current),
    (SELECT count(*) FROM measurements WHERE source = 'lab.csv')
"""


def look(home: Path) -> tuple[bool, int, int]:
    with connect(Home(home)) as connection:
        return connection.execute(WHOLE).fetchall()[0]


def keep_reading(home: Path, stop, results) -> None:
    counts: Counter = Counter()
    while not stop.wait(0.5):
        try:
            counts["queries" if look(home)[0] else "partial releases"] += 1
        except Exception as error:
            counts[f"failed queries ({error})"] += 1
    results.put(counts)


def write_inputs(folder: Path, n_rows: int) -> list[Path]:
    """So many densities of a pure liquid, and as many of its mixtures with ethanol."""
    import made_up
    from made_up_mixtures import ETHANOL, density_block

    temperatures = [290 + number / 8 for number in range(n_rows)]
    points = made_up.densities(temperatures=temperatures)
    block = density_block([0.05 + number / 1000 for number in range(n_rows)], temperatures=[298.15])
    text = made_up.paper([made_up.BMIM_NTF2, ETHANOL], [block], author="Hale", doi="10.5555/hale")
    (mixtures := folder / "mixtures.xml").write_text(text, encoding="utf-8")
    return [made_up.write_table(folder / "lab.csv", points, "[C4mim][NTf2]"), mixtures]


class Command:
    """`ildb refresh`, with its Prefect server and its workers."""

    def __init__(self, home: Path, *paths: Path) -> None:
        command = [sys.executable, "-m", "ildb", "refresh", *paths, "--home", home]
        quiet = subprocess.DEVNULL
        self.process = subprocess.Popen(command, stdout=quiet, stderr=quiet)

    def exit_code(self) -> int | None:
        return self.process.poll()


class Stages:
    """The same stages without Prefect, in a fork that has nothing left to import."""

    def __init__(self, home: Path, *paths: Path) -> None:
        from support import build

        self.process = multiprocessing.get_context("fork").Process(
            target=build, args=(home, *paths)
        )
        self.process.start()

    def exit_code(self) -> int | None:
        return self.process.exitcode


def wait(run: Command | Stages, until=lambda: False) -> int | None:
    while run.exit_code() is None and not until():
        time.sleep(0.005)
    return run.exit_code()


def kill_one(start: type[Command | Stages], home: Path, delay: float, *, is_late: bool) -> str:
    """Kill the command alone, as the system would; its server and workers have to follow."""
    state = Home(home).release_state
    earlier, run = state.stat().st_mtime_ns, start(home)

    def is_swapping() -> bool:
        with suppress(PermissionError):
            # The last kill may have left a release pending.
            return state.stat().st_mtime_ns != earlier and json.loads(state.read_bytes())["pending"]
        return False

    if is_late:
        wait(run, is_swapping)
    time.sleep(delay)
    children = []
    with suppress(psutil.NoSuchProcess):
        children = psutil.Process(run.process.pid).children(recursive=True)
    if (code := run.exit_code()) is not None:
        return "failed runs" if code else "finished before the kill"
    run.process.kill()
    wait(run)
    deadline = time.monotonic() + 30
    while children := [child for child in children if is_alive(child)]:
        if time.monotonic() > deadline:
            return "orphans"
        time.sleep(0.1)
    return "kills"


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def main(kills: int, seed: int, home: Path, start: type[Command | Stages]) -> Counter:
    from support import build

    rng, rows, counts = random.Random(seed), 1, Counter()
    build(home, *write_inputs(home.parent, rows))
    spawn = multiprocessing.get_context("spawn")
    stop, results = spawn.Event(), spawn.Queue()
    spawn.Process(target=keep_reading, args=(home, stop, results), daemon=True).start()
    duration = 0.0
    while counts["kills"] < kills and rows < 3 * kills + 3:
        write_inputs(home.parent, rows := rows + 1)
        before, is_late, began = look(home)[1], counts["kills"] % 2 == 0, time.monotonic()
        delay = rng.uniform(0, SWAPPING_S if is_late else duration)
        counts[outcome := kill_one(start, home, delay, is_late=is_late)] += 1
        duration = time.monotonic() - began if is_late else duration
        release = look(home)[1]
        counts["kills after the swap"] += outcome == "kills" and release != before
        counts["records that name another release"] += (
            Releases(Home(home)).current().release != release
        )
    build(home)
    stop.set()
    counts.update(results.get())
    counts["rows missing or extra at the end"] = abs(rows - look(home)[2])
    counts["unsound parts at the end"] = sum(item.state != "sound" for item in verify(Home(home)))
    return counts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--stages-only", action="store_true", help=Stages.__doc__)
    parser.add_argument("--copy-of", type=Path, help="Start from a copy of this home.")
    given = parser.parse_args()
    tune_libraries()
    code = [*PIPELINE, "ildb/home", "flows"]
    with recording("kills", [], code) as recorded, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "home")
        if given.copy_of:
            shutil.copytree(given.copy_of, folder)
        found = main(given.kills, given.seed, folder, Stages if given.stages_only else Command)
        harm = {name: count for name, count in (+found).items() if name not in HARMLESS}
        recorded.note(
            kills=found["kills"],
            after_swap=found["kills after the swap"],
            queries=found["queries"],
            harm=harm,
            stages_only=given.stages_only,
        )
    sys.exit(found["kills"] < given.kills or bool(harm))
