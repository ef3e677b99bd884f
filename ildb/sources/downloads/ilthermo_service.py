"""The three requests that ILThermo answers. It reports errors with status 200."""

import hashlib
import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import httpx

from ildb.errors import IldbError
from ildb.sources.containers import MAX_FILE_BYTES
from ildb.sources.downloads.client import Client, NotFoundError, TransientError

_NOTHING_FOUND = re.compile(
    r"\bno (?:results?|match|records|data ?sets)|nothing (?:was )?found", re.I
)

_Reply = dict[str, Any]


class Release(NamedTuple):
    fingerprint: str
    keys: dict[str, str]
    """By property name in lower case. They are reissued at each release."""


class Service:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._base = client.settings.ilthermo_url

    def release(self) -> Release:
        try:
            reply = self._ask("ilprpls", {}, _property_keys)[1]
        except NotFoundError:
            if self._base.endswith("/ILT2"):
                raise
            self._base += "/ILT2"  # the address given was that of the site
            return self.release()
        keys = _property_keys(reply)
        facts = json.dumps([reply.get("cprmsg"), keys], sort_keys=True)
        return Release(hashlib.sha256(facts.encode()).hexdigest(), keys)

    def search(self, key: str, n_compounds: int, expects_some: bool) -> list[str]:
        """The ids of the sets of one property with this many compounds."""

        def ids_in(reply: _Reply) -> list[str]:
            rows = [dict(zip(reply["header"], row, strict=False)) for row in reply.get("res") or ()]
            if "res" not in reply and not reply.get("errors"):
                raise KeyError("res")
            if int(reply.get("cnt", len(rows))) > len(rows):
                raise ValueError(f"it lists {len(rows)} of {reply['cnt']} sets")
            if expects_some and not rows:
                raise ValueError(
                    "it lists no sets, unlike the last download (delete that to accept)"
                )
            beyond = f"cmp{n_compounds + 1}"
            return [str(row["setid"]) for row in rows if not row.get(beyond)]

        query = {
            "cmp": "",
            "ncmp": str(n_compounds),
            "year": "",
            "auth": "",
            "keyw": "",
            "prp": key,
        }
        return ids_in(self._ask("ilsearch", query, ids_in)[1])

    def data_set(self, set_id: str) -> bytes:
        """The reply, unchanged."""
        return self._ask("ilset", {"set": set_id}, _check_set)[0]

    def _ask(
        self, page: str, query: dict[str, str], check: Callable[[_Reply], object]
    ) -> tuple[bytes, _Reply]:
        url = httpx.URL(f"{self._base}/{page}", params=query or None)

        def attempt() -> tuple[bytes, _Reply]:
            body = bytearray()
            with self._client.get(url, {}) as response:
                for chunk in response.iter_bytes():
                    body += chunk
                    if len(body) > MAX_FILE_BYTES:
                        raise IldbError(f"a reply is past the limit of {MAX_FILE_BYTES >> 20} MB")
            try:
                return bytes(body), _checked(bytes(body), check)
            except ValueError as error:
                raise TransientError(f"{url.copy_with(userinfo=b'')}: {error}") from None

        return self._client.retrying(attempt)


def is_whole_set(body: bytes) -> bool:
    try:
        _checked(body, _check_set)
    except ValueError:
        return False
    return True


def _checked(body: bytes, check: Callable[[_Reply], object]) -> _Reply:
    """The reply, or ValueError. Only its ASCII is used, so any 8-bit reading will do."""
    try:
        reply = json.loads(body.removeprefix(b"\xef\xbb\xbf").decode("latin-1"), strict=False)
        if (errors := reply.get("errors")) and not _NOTHING_FOUND.search(str(errors)):
            raise ValueError(f"ILThermo reports {str(errors)[:200]}")
        check(reply)
    except (json.JSONDecodeError, AttributeError, LookupError, RecursionError, TypeError):
        raise ValueError(f"the reply is not of the expected form: {body[:60]!r}") from None
    return dict(reply)


def _property_keys(reply: _Reply) -> dict[str, str]:
    keys = {
        " ".join(name.lower().split()): str(key).strip()
        for group in reply["plist"]
        for name, key in zip(group["name"], group["key"], strict=True)
    }
    if not keys:
        raise ValueError("the list of properties is empty")
    return keys


def _check_set(reply: _Reply) -> None:
    if not (reply["dhead"] and reply["components"] and isinstance(reply["data"], list)):
        raise ValueError("the set is empty")
