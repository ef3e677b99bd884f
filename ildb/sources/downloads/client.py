"""A polite HTTP client: paced, with time-outs, back-off and Retry-After."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from email.utils import mktime_tz, parsedate_tz
from typing import TypeVar

import httpx

from ildb import network
from ildb.errors import IldbError
from ildb.sources.downloads.settings import Settings
from ildb.version import __version__

ATTEMPTS = 5
LONGEST_WAIT_S = 900
_PASSING_STATUSES = (408, 425, 429)

Progress = Callable[[str, int, int | None], None]
"""Called with the step, how much of it is done, and out of how much."""

_Result = TypeVar("_Result")


class TransientError(IldbError):
    """Another try may succeed."""

    def __init__(self, message: str, made_progress: bool = False) -> None:
        super().__init__(message)
        self.made_progress = made_progress


class NotFoundError(IldbError):
    """The server has nothing at the address."""


class Client:
    def __init__(self, settings: Settings, sleep: Callable[[float], None] = time.sleep) -> None:
        self.settings = settings
        self._sleep = sleep
        self._not_before = 0.0
        self._http = network.client(
            headers={"User-Agent": f"ildb/{__version__}"},
            timeout=settings.timeout_s,
            follow_redirects=True,
        )

    def close(self) -> None:
        self._http.close()

    def retrying(self, attempt: Callable[[], _Result]) -> _Result:
        """Call `attempt` until it succeeds, or has failed ATTEMPTS times with no progress."""
        failures = 0
        while True:
            try:
                return attempt()
            except TransientError as error:
                failures = 0 if error.made_progress else failures + 1
                if failures == ATTEMPTS:
                    raise TransientError(f"{error} ({ATTEMPTS} tries)") from None
                self._hold_off(self.settings.pause_s * 2**failures)

    @contextmanager
    def get(self, url: httpx.URL, headers: Mapping[str, str]) -> Iterator[httpx.Response]:
        """One request, whose body is yet to be read. Raises IldbError for any failure."""
        self._sleep(max(0.0, self._not_before - time.monotonic()))
        self._not_before = 0.0
        shown = url.copy_with(userinfo=b"")
        try:
            with self._http.stream("GET", url, headers=headers) as response:
                self._check_status(response, shown)
                yield response
        except httpx.TimeoutException:
            raise TransientError(f"{shown} was silent for {self.settings.timeout_s:g} s") from None
        except (httpx.TooManyRedirects, httpx.UnsupportedProtocol) as error:
            raise IldbError(f"{shown}: {error}") from None
        except httpx.HTTPError as error:
            raise TransientError(f"the connection to {shown} failed: {error}") from None
        finally:
            self._hold_off(self.settings.pause_s)

    def _hold_off(self, seconds: float) -> None:
        self._not_before = max(self._not_before, time.monotonic() + seconds)

    def _check_status(self, response: httpx.Response, shown: httpx.URL) -> None:
        status = response.status_code
        said = f"{shown} answered {status} {response.reason_phrase}"
        if status in _PASSING_STATUSES or status >= 500:
            wait = _retry_after(response.headers.get("Retry-After", ""))
            if wait > LONGEST_WAIT_S:
                raise IldbError(f"{said} and asks for a wait of {wait / 60:,.0f} minutes")
            self._hold_off(wait)
            raise TransientError(said)
        if status >= 400 and status != httpx.codes.REQUESTED_RANGE_NOT_SATISFIABLE:
            raise NotFoundError(said) if status == httpx.codes.NOT_FOUND else IldbError(said)


def _retry_after(header: str) -> float:
    """In seconds. The header gives a number of them or a date."""
    try:
        return float(header)
    except ValueError:
        date = parsedate_tz(header)
        return mktime_tz(date) - time.time() if date else 0.0
