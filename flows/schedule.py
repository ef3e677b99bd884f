"""Serving the refresh flow on a timetable."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, cast
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from filelock import FileLock, Timeout

from ildb.digests import digest
from ildb.errors import IldbError, InputError
from ildb.flows.server import prefect_server
from ildb.home.folder import Home
from ildb.home.releases import finish_publishing
from ildb.home.sources import SourceList
from ildb.pipeline.workers import tune_libraries

_FINISHING_PAUSE_S = 5


@dataclass(frozen=True)
class Timetable:
    cron: str | None
    every: timedelta | None
    timezone: str | None


def serve(
    home: Home,
    timetable: Timetable,
    parameters: dict[str, Any],
    port: int | None,
    say: Callable[[str], None],
) -> None:
    """Run until interrupted or terminated."""
    tune_libraries()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    home.create()
    _recall(home, parameters["paths"])
    lock = FileLock(home.root / "schedule.lock")
    try:
        with (
            lock.acquire(blocking=False),
            prefect_server(home, say, lasting=True, port=port) as server,
        ):
            # A run has to be picked up promptly, but each poll costs the server some work.
            os.environ.setdefault("PREFECT_RUNNER_POLL_FREQUENCY", "5")
            from prefect.types.entrypoint import EntrypointType

            from ildb.flows.history import require_server, start_if_missed
            from ildb.flows.refresh import refresh_flow

            schedule = _schedule(timetable)
            server.wait()
            require_server()
            say(f"Prefect's UI is at {server.ui_address}")
            if server.is_own:
                # A journal may be readable by others, so only a terminal is shown the password.
                shown = server.password if sys.stderr.isatty() else f"in {server.password_file}"
                say(f"Its password is {shown}")
            when = f"at {timetable.cron}" if timetable.cron else f"every {timetable.every}"
            say(f"Refreshing {home.root} {when} ({schedule.timezone}). Ctrl-C stops.")
            # Homes that share a server each need a deployment of their own.
            suffix = "" if server.is_own else f"-{digest(str(home.root))[:8]}"
            name, parameters = f"scheduled{suffix}", {"home": str(home.root), **parameters}
            if start_if_missed(f"{refresh_flow.name}/{name}", parameters, partial(_next, schedule)):
                say("A run was missed, so one starts now.")
            threading.Thread(target=_keep_finishing, args=(home, say), daemon=True).start()
            refresh_flow.serve(
                name=name,
                schedule=schedule,
                parameters=parameters,
                limit=1,
                print_starting_message=False,
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
    except Timeout:
        raise IldbError(f"another `ildb schedule` is already serving {home.root}") from None
    except KeyboardInterrupt:
        pass
    say("Stopped.")


def _keep_finishing(home: Home, say: Callable[[str], None]) -> None:
    """A release that found the published file in use need not wait for the next run."""
    while True:
        time.sleep(_FINISHING_PAUSE_S)
        finish_publishing(home, say)


def _recall(home: Home, paths: list[str]) -> None:
    """A path that is named at the start is wanted, even if its source was once retired."""
    if any(SourceList.load(home).was_retired(home, Path(path)) for path in paths):
        with home.locked():
            sources = SourceList.load(home)
            for path in paths:
                sources.add(home, Path(path), {})
            sources.save(home)


def _next(schedule: Any, after: datetime) -> datetime:
    if schedule.interval:
        return cast(datetime, after + schedule.interval)
    # Prefect's own reading of cron, which it offers in public only from its server's modules.
    from prefect._vendor.croniter.croniter import croniter

    times = cast(Any, croniter)(schedule.cron, after.astimezone(ZoneInfo(schedule.timezone)))
    return cast(datetime, times.get_next(datetime))


def _schedule(timetable: Timetable) -> Any:
    from prefect.schedules import Cron, Interval
    from tzlocal import get_localzone_name

    zone = timetable.timezone or get_localzone_name() or "UTC"
    try:
        ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError):
        raise InputError(f"unknown time zone {zone!r}; give one such as Europe/Lisbon") from None
    if timetable.every:
        return Interval(timetable.every, timezone=zone)
    try:
        return Cron(timetable.cron or "", timezone=zone)
    except ValueError:
        raise InputError(
            f"{timetable.cron!r} is not a cron expression such as '0 2 * * *'"
        ) from None
