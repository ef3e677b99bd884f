"""Other processes to do the work: local ones that die with their parent, or a Dask cluster."""

import multiprocessing.util
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import cast

from ildb.errors import IldbError, InputError
from ildb.garbage import collect_garbage_rarely

_MOST_WORKERS = 8
_CALCULATING = threading.RLock()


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


@contextmanager
def one_thread() -> Iterator[None]:
    """The last digits of a matrix product depend on how many threads shared it."""
    from threadpoolctl import threadpool_limits

    # The limit is the whole process's, so one caller must not lift it under another.
    with _CALCULATING, threadpool_limits(1):
        yield


class Workers(ExitStack):
    """Where a refresh's calculations run. With `in_process`, no other process is started."""

    def __init__(self, *, in_process: bool = False) -> None:
        super().__init__()
        self._cluster: Executor | None = None
        self._in_process = in_process
        self._here = self.enter_context(ThreadPoolExecutor(1))
        self._pools: dict[str, Executor] = {}
        self._lock = threading.Lock()
        self._is_abandoned = False
        self.callback(self._release, "checker")
        self.callback(self.release_pool)

    def use_cluster(self, dask_address: str | None) -> None:
        if dask_address:
            self._cluster = self.enter_context(dask_pool(dask_address))

    @property
    def has_pool(self) -> bool:
        return "pool" in self._pools

    def executor(self, *, is_heavy: bool) -> AbstractContextManager[Executor]:
        """The cluster if there is one; else other processes, if they are worth their start."""
        if self._cluster:
            return nullcontext(self._cluster)
        if is_heavy or self.has_pool:
            return self._processes("pool", None)
        return nullcontext(self._here)

    def checker(self) -> AbstractContextManager[Executor]:
        """A process of its own for Great Expectations."""
        return self._processes("checker", 1)

    def start_checker(self) -> None:
        """Great Expectations takes seconds to import, so it begins before it is needed."""
        # It imports NumPy, which must wait for `tune_libraries`.
        from ildb.quality.expectations import load_library_alone

        if not self._in_process:
            with self.checker() as checker:
                checker.submit(load_library_alone)

    def prepare_pool(self) -> None:
        """If its processes are running and idle, let them load what they will need next."""
        if pool := self._pools.get("pool"):
            for _ in range(_pool_size()):
                pool.submit(load_models)

    def release_pool(self) -> None:
        """Free the workers' memory. They start again if there is more for them to do."""
        self._release("pool")

    def abandon(self) -> None:
        """Drop the work that has not begun and take no more, so that every stage soon ends."""
        with self._lock:
            self._is_abandoned = True
        self._here.shutdown(wait=False, cancel_futures=True)
        self.release_pool()

    def shipment(self, folder: Path) -> Path | dict[str, bytes]:
        """A folder for `received_folder`: its files, if the workers may be on other machines."""
        if self._cluster:
            return {path.name: path.read_bytes() for path in folder.glob("*") if path.is_file()}
        return folder

    @contextmanager
    def _processes(self, name: str, size: int | None) -> Iterator[Executor]:
        with self._lock:
            if name not in self._pools and not (self._in_process or self._is_abandoned):
                self._pools[name] = local_pool(size)
            pool = self._pools.get(name, self._here)
        try:
            yield pool
        except BrokenExecutor:
            # One of its processes was killed, as for want of memory. A second try gets a new pool.
            with self._lock:
                if self._pools.get(name) is pool:
                    del self._pools[name]
            raise

    def _release(self, name: str) -> None:
        # Without waiting, a process that multiprocessing started, as a scheduled run is, hangs.
        if pool := self._pools.pop(name, None):
            pool.shutdown(cancel_futures=True)


@contextmanager
def received_folder(shipment: Path | dict[str, bytes]) -> Iterator[Path]:
    if isinstance(shipment, Path):
        yield shipment
        return
    with tempfile.TemporaryDirectory() as folder:
        for name, data in shipment.items():
            Path(folder, name).write_bytes(data)
        yield Path(folder)


def local_pool(size: int | None = None) -> Executor:
    """Processes start on first use."""
    pool = ProcessPoolExecutor(
        size or _pool_size(),
        mp_context=multiprocessing.get_context("spawn"),
        initializer=_follow_parent,
    )
    if sys.platform == "win32" and sys.getwindowsversion() < (6, 2):
        # Wine calls itself Windows 7, so Python waits for ever on the pool's empty wake-up message.
        writer = vars(pool)["_executor_manager_thread_wakeup"]._writer
        send = writer.send_bytes
        writer.send_bytes = lambda _: send(b"\0")
    return pool


def load_models() -> None:
    import_module("ildb.prediction.registry").families()
    import_module("ildb.chemistry.solute_properties").load_tables()
    import_module("ildb.pipeline.assess")


def _pool_size() -> int:
    return min(core_count(), _MOST_WORKERS)


def _follow_parent() -> None:
    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    collect_garbage_rarely()
    # A worker need not take its modules apart when it ends, once its semaphores are given back.
    multiprocessing.util.Finalize(None, os._exit, (0,), exitpriority=-100)
    # Ctrl-C reaches the whole process group, and the parent alone should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def dask_pool(address: str) -> Iterator[Executor]:
    """The cluster's workers need ildb installed, but no access to the home or to Prefect."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--dask needs the optional extra: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise IldbError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        yield cast(Executor, client.get_executor(pure=False))
