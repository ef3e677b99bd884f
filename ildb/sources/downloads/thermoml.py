"""Downloading the ThermoML archive, with resumption and a check of what arrived."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import chain
from pathlib import Path

import httpx

from ildb.errors import IldbError, InputError
from ildb.sources.containers import members
from ildb.sources.downloads import memo
from ildb.sources.downloads.client import Client, Progress, TransientError
from ildb.sources.downloads.settings import THERMOML_BYTES, THERMOML_SHA256

ARCHIVE = "thermoml.tgz"
MAX_BYTES = 8 * 2**30
_STEP = "Downloading ThermoML (kB)"
_GZIP = b"\x1f\x8b"
_MOST_ALIKE_FAILURES = 3


def download_thermoml(
    client: Client, folder: Path, progress: Progress, warn: Callable[[str], None]
) -> Path:
    """The whole, checked archive. An earlier one stays in place until then."""
    folder.mkdir(parents=True, exist_ok=True)
    archive, expected = folder / ARCHIVE, client.settings.thermoml_sha256
    if expected and archive.exists() and memo.sha256_of(archive) == expected:
        return archive
    client.retrying(_Transfer(client, archive, progress, warn).attempt)
    return archive


class _Transfer:
    def __init__(
        self, client: Client, archive: Path, progress: Progress, warn: Callable[[str], None]
    ) -> None:
        self._client, self._archive, self._progress, self._warn = client, archive, progress, warn
        self._partial = archive.with_name(f"{archive.name}.partial")
        self._url = httpx.URL(client.settings.thermoml_url)
        self._address = str(self._url.copy_with(userinfo=b"", query=None))
        self._expected = client.settings.thermoml_sha256
        if memo.recall(self._partial).get("address") != self._address:
            self._discard()
        held = {} if self._expected else memo.recall_if_intact(archive)
        self._held = held if held.get("address") == self._address else {}
        self._furthest = self._size()
        self._failures: Counter[str] = Counter()

    def attempt(self) -> None:
        try:
            with self._client.get(self._url, self._headers()) as response:
                if response.status_code == httpx.codes.NOT_MODIFIED and self._held:
                    return
                if response.status_code != httpx.codes.REQUESTED_RANGE_NOT_SATISFIABLE:
                    self._receive(response)
        except TransientError as error:
            error.made_progress = self._size() > self._furthest
            self._furthest = max(self._furthest, self._size())
            raise
        self._verify()
        memo.swap_in(self._partial, self._archive, memo.recall(self._partial))
        self._discard()

    def _size(self) -> int:
        return self._partial.stat().st_size if self._partial.exists() else 0

    def _discard(self) -> None:
        self._partial.unlink(missing_ok=True)
        memo.forget(self._partial)

    def _headers(self) -> dict[str, str]:
        headers = {"Accept-Encoding": "identity"}
        if self._size():
            begun = memo.recall(self._partial)
            headers["Range"] = f"bytes={self._size()}-"
            headers["If-Range"] = begun.get("etag") or begun.get("modified") or ""
        else:
            headers["If-None-Match"] = self._held.get("etag") or ""
            headers["If-Modified-Since"] = self._held.get("modified") or ""
        return {name: value for name, value in headers.items() if value and value.isascii()}

    def _receive(self, response: httpx.Response) -> None:
        chunks = response.iter_raw()
        first = next(chunks, b"")
        if response.status_code == httpx.codes.PARTIAL_CONTENT:
            span = re.match(r"bytes (\d+)-\d+/(\d+)?", response.headers.get("Content-Range", ""))
            if not span or int(span[1]) != self._size():
                self._discard()
                raise TransientError(f"{self._address} sent another part than was asked for")
            total = int(span[2] or 0)
        elif first and _GZIP.startswith(first[:2]):
            total = int(response.headers.get("Content-Length", 0))
            self._begin(response.headers)
        else:
            raise TransientError(f"{self._address} sent {first[:60]!r} in place of an archive")
        done = self._size()
        with self._partial.open("ab") as stream:
            for chunk in chain([first], chunks):
                done += stream.write(chunk)
                if max(done, total) > MAX_BYTES:
                    raise IldbError(f"{self._address} is past the limit of {MAX_BYTES >> 30} GB")
                self._progress(_STEP, done // 1000, total // 1000 or None)
        if done < total:
            raise TransientError(f"{self._address} sent {done:,} of {total:,} bytes")

    def _begin(self, headers: httpx.Headers) -> None:
        self._partial.write_bytes(b"")
        etag = headers.get("ETag", "")
        memo.remember(
            self._partial,
            {
                "address": self._address,
                "etag": None if etag.startswith("W/") else etag,  # a weak one cannot resume
                "modified": headers.get("Last-Modified"),
            },
        )

    def _verify(self) -> None:
        self._progress("Checking the ThermoML archive", 0, None)
        self._partial.touch()
        digest = memo.sha256_of(self._partial)
        # A file of exactly the release's size is meant to be that release, wherever it comes from.
        expected = self._expected or (THERMOML_SHA256 if self._size() == THERMOML_BYTES else None)
        if expected:
            fault = (
                None
                if digest == expected
                else (
                    f"its SHA-256 checksum is {digest}, not {expected}; if it is another release, "
                    "set ILDB_THERMOML_SHA256"
                )
            )
        else:
            fault = self._damage()
        if fault:
            self._discard()
            self._failures[digest] += 1
            is_settled = self._failures[digest] >= _MOST_ALIKE_FAILURES
            message = f"the file from {self._address} was discarded: {fault}"
            raise IldbError(message) if is_settled else TransientError(message)
        if not expected and digest not in (THERMOML_SHA256, self._held.get("sha256")):
            self._warn(
                f"The archive from {self._address} is whole, but no checksum is set for it. "
                f"To insist on this file, set ILDB_THERMOML_SHA256={digest}"
            )

    def _damage(self) -> str | None:
        try:
            papers = [item.name for item in members(self._partial, ARCHIVE)]
        except InputError as error:
            return str(error).removeprefix(f"{ARCHIVE}: ")
        return None if any(name.lower().endswith(".xml") for name in papers) else "it holds no XML"
