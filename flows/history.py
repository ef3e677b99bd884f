"""Keeping Prefect's record of runs true and complete."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from prefect import get_client, tags
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.context import TagsContext
from prefect.events.worker import EventsWorker
from prefect.exceptions import ObjectNotFound
from prefect.logging.handlers import APILogWorker
from prefect.runtime import deployment
from prefect.states import Cancelled, Crashed

from ildb.errors import IldbError

_TAG = "command-line"
_RECORDING_LIMIT_S = 30

_started: set[UUID] = set()


def register_task_run(_task: Any, task_run: Any, _state: Any) -> None:
    """A hook by which a task has its record waited for."""
    _started.add(task_run.id)


def without_tags() -> TagsContext:
    """Within the flow. Each task that inherited a tag would first ask the server for a slot."""
    return TagsContext(current_tags=set())


def require_server() -> None:
    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise IldbError(f"cannot reach the Prefect server at {client.api_url}: {error}")


@contextmanager
def recorded_in_full(*, close_abandoned: bool) -> Iterator[None]:
    """Around a flow run whose server may stop as soon as it ends."""
    require_server()
    with get_client(sync_client=True) as client:
        if close_abandoned:
            # The caller holds the home's lock, so any run that looks alive was killed.
            running = _filter(
                tags={"all_": [_TAG]}, state={"type": {"any_": ["RUNNING", "PENDING"]}}
            )
            for run in client.read_flow_runs(flow_run_filter=running):
                client.set_flow_run_state(
                    run.id, Crashed(message="The process was killed"), force=True
                )
        started = datetime.now(UTC)
        try:
            with tags(_TAG):
                yield
        finally:
            EventsWorker.drain_all()
            APILogWorker.drain_all()
            _wait_for_task_runs(client, started)


def _wait_for_task_runs(client: Any, since: datetime) -> None:
    """The server records task runs from events, a moment after it has accepted those."""
    own = _filter(tags={"all_": [_TAG]}, start_time={"after_": since})
    deadline = time.monotonic() + _RECORDING_LIMIT_S
    # Downloads' tasks do not register, so a run of nothing else is simply given a moment.
    time.sleep(0 if _started else 1)
    while time.monotonic() < deadline:
        runs = client.read_task_runs(flow_run_filter=own)
        if {run.id for run in runs if run.state and run.state.is_final()} >= _started | {
            run.id for run in runs
        }:
            return
        time.sleep(0.05)


def cancel_missed_runs() -> None:
    """The run that is starting does the work of every other that is overdue."""
    if deployment.id is None:
        return
    overdue = _filter(
        deployment_id={"any_": [deployment.id]},
        state={"type": {"any_": ["SCHEDULED"]}},
        expected_start_time={"before_": datetime.now(UTC)},
    )
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=overdue):
            client.set_flow_run_state(
                run.id, Cancelled(message="Missed; another run caught up"), force=True
            )


def start_if_missed(
    name: str, parameters: dict[str, Any], next_after: Callable[[datetime], datetime]
) -> bool:
    """Prefect forgets a deployment's pending runs when it stops, as a computer does each night."""
    with get_client(sync_client=True) as client:
        try:
            served = client.read_deployment_by_name(name)
        except ObjectNotFound:
            return False
        latest = client.read_flow_runs(
            flow_run_filter=_filter(
                deployment_id={"any_": [served.id]}, start_time={"is_null_": False}
            ),
            sort=FlowRunSort.START_TIME_DESC,
            limit=1,
        )
        since = latest[0].start_time if latest else served.created
        if since is None or next_after(since) > datetime.now(UTC):
            return False
        client.create_flow_run_from_deployment(served.id, parameters=parameters)
    return True


def _filter(**criteria: Any) -> FlowRunFilter:
    return FlowRunFilter.model_validate(criteria)
