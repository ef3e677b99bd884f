"""Serving the refresh flow on a timetable."""

import os
import signal
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from filelock import FileLock, Timeout

from ildb.digests import digest
from ildb.errors import IldbError, InputError
from ildb.flows.server import prefect_server
from ildb.home.folder import Home
from ildb.pipeline.workers import tune_libraries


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
    # A run has to be picked up promptly, but each poll costs the server some work.
    os.environ.setdefault("PREFECT_RUNNER_POLL_FREQUENCY", "5")
    os.environ.setdefault("PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS", "30")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    home.create()
    lock = FileLock(home.root / "schedule.lock")
    try:
        with (
            lock.acquire(blocking=False),
            prefect_server(home, say, lasting=True, port=port) as server,
        ):
            from prefect.types.entrypoint import EntrypointType

            from ildb.flows.history import require_server
            from ildb.flows.refresh import refresh_flow

            schedule = _schedule(timetable)
            server.wait()
            require_server()
            say(f"Prefect's UI is at {server.ui_address}")
            when = f"at {timetable.cron}" if timetable.cron else f"every {timetable.every}"
            say(f"Refreshing {home.root} {when} ({schedule.timezone}). Ctrl-C stops.")
            # Homes that share a server each need a deployment of their own.
            suffix = "" if server.is_own else f"-{digest(str(home.root))[:8]}"
            refresh_flow.serve(
                name=f"scheduled{suffix}",
                schedule=schedule,
                parameters={"home": str(home.root), **parameters},
                limit=1,
                print_starting_message=False,
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
    except Timeout:
        raise IldbError(f"another `ildb schedule` is already serving {home.root}") from None
    except KeyboardInterrupt:
        pass
    say("Stopped.")


def _schedule(timetable: Timetable) -> Any:
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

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
