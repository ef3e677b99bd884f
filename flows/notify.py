"""Telling a steward how an unattended refresh went."""

import os
import sys
import time
from typing import Any

import httpx
from prefect.logging.loggers import flow_run_logger

from ildb import network
from ildb.errors import IldbError
from ildb.flows.request import current_command

# A setting, not a flow parameter: such addresses hold secrets, and the UI shows those.
WEBHOOK_SETTING = "ILDB_WEBHOOK_URL"


def announce(message: str) -> None:
    """A line for whoever reads the scheduler's output, such as systemd's journal."""
    print(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {message}", file=sys.stderr, flush=True)


def announce_failure(flow: Any, flow_run: Any, state: Any) -> None:
    # A command prints its own error.
    if current_command() is None:
        announce(f"The refresh failed: {state.message}")


def notify_failure(flow: Any, flow_run: Any, state: Any) -> None:
    address = os.environ.get(WEBHOOK_SETTING)
    if not address:
        return
    payload = {
        "text": f"ildb refresh {flow_run.name} failed: {state.message}",
        "state": state.name,
        "flow_run_id": str(flow_run.id),
        "home": flow_run.parameters.get("home"),
    }
    try:
        with network.client(timeout=15) as client:
            client.post(address, json=payload).raise_for_status()
    except (IldbError, httpx.HTTPError, httpx.InvalidURL) as error:
        flow_run_logger(flow_run, flow).warning("the webhook failed: %s", type(error).__name__)
