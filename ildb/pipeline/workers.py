"""Other processes to do the work: local ones that die with their parent, or a Dask cluster."""

import atexit
import contextvars
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any, cast

from ildb.errors import IldbError, InputError
from ildb.pipeline import checker

_MOST_WORKERS = 8


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def tune_libraries() -> None:
    """Call before importing NumPy or Arrow; workers inherit the settings."""
    # Arrow's own allocator holds on to hundreds of megabytes that it has freed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # The work is already spread over processes.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def one_thread() -> AbstractContextManager[object]:
    """The last digits of a matrix product depend on how many threads shared it."""
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1)
    return limits


class Crew(ExitStack):
    """The worker processes of one refresh."""

    def __init__(self, dask_address: str | None = None) -> None:
        super().__init__()
        self.cluster = self.enter_context(dask_pool(dask_address)) if dask_address else None
        self.pool = self.enter_context(local_pool())
        # Great Expectations takes seconds to import, so a process of its own starts on it at once.
        self.checker = self.enter_context(local_pool(1))
        self.checker.submit(checker.warm_up)


@contextmanager
def local_pool(size: int | None = None) -> Iterator[Executor]:
    """Processes start on first use."""
    pool = ProcessPoolExecutor(
        size or min(core_count(), _MOST_WORKERS),
        mp_context=multiprocessing.get_context("spawn"),
        initializer=_follow_parent,
    )
    try:
        yield pool
    finally:
        # Without waiting, a process that multiprocessing started, as a scheduled run is, hangs.
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    # These processes mostly import modules and fill arrays, which the collector need not revisit.
    gc.set_threshold(200_000)
    # Nor need they take their modules apart when they end.
    atexit.register(os._exit, 0)
    # Ctrl-C reaches the whole process group, and the parent alone should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def dask_pool(address: str) -> Iterator[Executor]:
    """The cluster's workers need ildb installed, but no access to the home or to Prefect."""
    switch_off_telemetry()
    try:
        from prefect_dask import get_dask_client
    except ImportError:
        raise InputError('--dask needs the optional extra: pip install ".[dask]"') from None
    # Inside a flow, prefect-dask would look for a Dask task runner, whose workers would each
    # need to reach the Prefect server; an empty context makes it simply connect.
    outside_flow, stack = contextvars.Context(), ExitStack()
    options: dict[str, Any] = {"address": address, "timeout": 15}
    try:
        client = outside_flow.run(stack.enter_context, get_dask_client(**options))
    except (OSError, ValueError) as error:
        raise IldbError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    try:
        yield cast(Executor, client.get_executor(pure=False))
    finally:
        outside_flow.run(stack.close)


def switch_off_telemetry() -> None:
    """Call before importing Prefect."""
    os.environ.update(
        DO_NOT_TRACK="1",
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
        GX_ANALYTICS_ENABLED="false",
    )
