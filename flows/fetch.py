"""The download tasks. Each resumes where the last try stopped."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State

from ildb.errors import IldbError
from ildb.sources.downloads.client import Client, Progress, TransientError
from ildb.sources.downloads.ilthermo import download_ilthermo
from ildb.sources.downloads.settings import Settings
from ildb.sources.downloads.thermoml import download_thermoml

_PAUSES_BEFORE_RETRY = (10, 30)


def _may_pass(_task: Any, _run: Any, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), TransientError)


_download = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=len(_PAUSES_BEFORE_RETRY),
    retry_condition_fn=_may_pass,
)
_TASKS = {"thermoml": _download(download_thermoml), "ilthermo": _download(download_ilthermo)}


def fetch(
    name: str,
    downloads_dir: Path,
    progress: Progress | None = None,
    warn: Callable[[str], None] | None = None,
) -> Path:
    """Bring a source's archive up to date, and return its path. Call this inside a flow.

    Without `warn`, warnings go to `progress` as steps.
    """
    settings = Settings.from_environment()
    report = progress or (lambda step, done, total: None)
    delays = [settings.pause_s * pauses for pauses in _PAUSES_BEFORE_RETRY]
    download = _TASKS[name].with_options(retry_delay_seconds=delays)
    try:
        # One client for all tries, so that a Retry-After outlasts the try that met it.
        with closing(Client(settings)) as client:
            return download(client, downloads_dir, report, warn or (lambda m: report(m, 0, None)))
    except (IldbError, OSError) as error:
        raise IldbError(
            f"could not fetch {name}: {error}. Nothing was changed, and the next --fetch {name} "
            "resumes."
        ) from None
