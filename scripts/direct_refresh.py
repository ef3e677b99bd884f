"""A refresh for scripts and benchmarks: the same stages and release, without Prefect's server."""

from pathlib import Path

from ildb.home.folder import Home
from ildb.pipeline.plan import planned
from ildb.pipeline.runner import DirectRunner, Resources
from ildb.pipeline.stages import build_release
from ildb.pipeline.workers import Workers, tune_libraries


class Printed:
    """Each step once, and every warning."""

    step = ""

    def progress(self, step: str, done: int, total: int | None) -> None:
        if step != self.step:
            print(step, flush=True)
        self.step = step

    def warn(self, message: str) -> None:
        print(message, flush=True)

    def remark(self, message: str) -> None:
        pass


def refresh(home: Home, *archives: Path) -> None:
    """Does nothing if the home is current. The gate may object to a refit, so it is overruled."""
    tune_libraries()
    with planned(home, archives, {}, reporter := Printed()) as plan, Workers() as workers:
        if not plan.why_not_build():
            run = DirectRunner(Resources(workers, reporter))
            build_release(run, plan.snapshot(), force=True, keep=1)
