"""Sharing the site's writers between this process and others."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from functools import cache
from pathlib import Path

from ildb.errors import IldbError
from ildb.explorer.writer import Site
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.pipeline.workers import core_count, local_pool

Writer = Callable[[Site], object]
"""A function of a module, which writes files of its own and needs no other writer's."""

# With fewer, another process takes longer to start than it saves.
_LIQUIDS_FOR_PROCESSES = 200
# Each may hold every measurement.
_MOST_PROCESSES = 4


def run_writers(site: Site, writers: list[Writer]) -> None:
    """Each process takes the next writer when it is free. The first error stops them all."""
    waiting = iter(writers)

    def take_turns(run: Callable[[Writer], object]) -> None:
        try:
            for writer in waiting:
                run(writer)
        finally:
            for _ in waiting:
                pass

    (liquids,) = site.rows("SELECT count(*) AS n FROM liquids")
    others = min(core_count(), _MOST_PROCESSES) - 1
    if not others or liquids["n"] < _LIQUIDS_FOR_PROCESSES:
        take_turns(lambda writer: writer(site))
    else:
        with local_pool(others) as pool, ThreadPoolExecutor(others) as threads:

            def elsewhere(writer: Writer) -> None:
                pool.submit(_run_elsewhere, writer, site.home, site.folder).result()

            turns = [threads.submit(take_turns, elsewhere) for _ in range(others)]
            take_turns(lambda writer: writer(site))
            try:
                for turn in turns:
                    turn.result()
            except BrokenExecutor:
                raise IldbError("a process that built the site died; is memory short?") from None
    _require_still_current(site)


def _run_elsewhere(writer: Writer, home: Home, folder: Path) -> None:
    writer(_own_site(home, folder))


@cache
def _own_site(home: Home, folder: Path) -> Site:
    return Site(home, connect(home), folder)


def _require_still_current(site: Site) -> None:
    """Writers open the home anew, and must not have mixed two releases."""
    with connect(site.home) as connection:
        current = connection.execute("SELECT release FROM releases WHERE is_current").fetchall()
    if current != [(site.release["release"],)]:
        raise IldbError("the release changed while the site was built; run `ildb report` again")
