"""Downloading a release of ILThermo set by set, into one archive of its replies."""

import gzip
import hashlib
import io
import json
import re
import shutil
import tarfile
from collections import Counter
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ildb.errors import IldbError
from ildb.sources.downloads import memo
from ildb.sources.downloads.client import Client, NotFoundError, Progress, TransientError
from ildb.sources.downloads.ilthermo_properties import IN_SCOPE, listed_as, unread_headers
from ildb.sources.downloads.ilthermo_service import Release, Service, is_whole_set
from ildb.sources.ilthermo.reader import UNANSWERED

ARCHIVE = "ilthermo.tgz"

_SETS_BETWEEN_RELEASE_CHECKS = 500
_MOST_FAILURES_IN_A_ROW = 3
_MOST_RELEASES = 3
# A few sets are given up, once each has failed in this many runs while others were answered.
_RUNS_BEFORE_GIVING_UP = 2
_FEW_SETS = 3
_FEW_SETS_SHARE = 0.01


class _ReleaseChangedError(Exception):
    """Ids may now mean other sets, so nothing fetched under the old release can be kept."""


def download_ilthermo(
    client: Client, folder: Path, progress: Progress, warn: Callable[[str], None]
) -> Path:
    """The archive of a whole release. An earlier one stays in place until then."""
    folder.mkdir(parents=True, exist_ok=True)
    archive, service = folder / ARCHIVE, Service(client)
    held = memo.recall_if_intact(archive)
    for _ in range(_MOST_RELEASES):
        progress("Asking ILThermo for its release", 0, None)
        release = service.release()
        is_current = held.get("release") == release.fingerprint and held.get("scope") == IN_SCOPE
        if is_current and not held.get("n_unanswered"):
            return archive
        try:
            warnings = _Download(service, release, archive, progress).run(held)
        except _ReleaseChangedError:
            warn("ILThermo changed its release during the download, which starts again.")
            continue
        for warning in warnings:
            warn(warning)
        return archive
    raise IldbError(f"ILThermo changed its release {_MOST_RELEASES} times during the download")


def _searched(name: str, n_compounds: int) -> str:
    """The key under which the number of sets that a search found is remembered."""
    return f"{name}, of {n_compounds}"


class _Download:
    def __init__(self, service: Service, release: Release, archive: Path, progress: Progress):
        self._service, self._release = service, release
        self._archive, self._progress = archive, progress
        self._replies = archive.with_name("ilthermo.partial")
        self._n_found: Counter[str] = Counter()

    def run(self, earlier: dict[str, Any]) -> list[str]:
        """Returns warnings. `earlier` is what is remembered of the last download."""
        if memo.recall(self._replies).get("release") != self._release.fingerprint:
            shutil.rmtree(self._replies, ignore_errors=True)
            self._replies.mkdir()
            memo.remember(self._replies, {"release": self._release.fingerprint})
        names = listed_as(self._release.keys, earlier)
        try:
            sets = self._list(names, earlier.get("n_sets", {}))
            unanswered = self._fetch(list(sets))
        except (TransientError, NotFoundError):
            self._check_release()
            raise
        self._check_release()
        warnings = self._warnings(names, sets, unanswered)
        facts = {
            "release": self._release.fingerprint,
            "scope": IN_SCOPE,
            "listed": sorted(self._release.keys),
            "listed_as": names,
            "n_sets": Counter(sets.values()) + self._n_found,
            "n_unanswered": len(unanswered),
        }
        memo.swap_in(self._pack(sets, unanswered), self._archive, facts)
        # With the replies kept, the next fetch has only the unanswered sets to ask for.
        if not unanswered:
            memo.forget(self._replies)
            shutil.rmtree(self._replies)
        return warnings

    def _warnings(
        self, names: dict[str, list[str]], sets: dict[str, str], unanswered: list[str]
    ) -> list[str]:
        warnings = []
        if unanswered:
            warnings.append(
                f"ILThermo does not answer for {len(unanswered):,} of its {len(sets):,} sets "
                f"({', '.join(unanswered[:5])}). They are left out, with a row each in `ledger`; "
                "the next --fetch ilthermo asks again."
            )
        if absent := sorted(IN_SCOPE.keys() - names.keys()):
            warnings.append(f"ILThermo does not list these properties: {', '.join(absent)}.")
        for name, theirs in names.items():
            if theirs != [name]:
                warnings.append(
                    f"ILThermo does not list {name}, so ildb took the sets of: {', '.join(theirs)}."
                )
            ids = (key for key in sets if sets[key] == name and key not in unanswered)
            if headers := unread_headers(self._path(key).read_bytes() for key in ids):
                warnings.append(
                    f"No ILThermo set of {name} will load, as ildb does not know the headers: "
                    f"{'; '.join(headers[:5])}."
                )
        return warnings

    def _check_release(self) -> None:
        if self._service.release().fingerprint != self._release.fingerprint:
            raise _ReleaseChangedError

    def _list(self, names: dict[str, list[str]], earlier_counts: dict[str, int]) -> dict[str, str]:
        """The property of each set in scope, by its id."""
        sets: dict[str, str] = {}
        gone = IN_SCOPE.keys() & earlier_counts.keys()
        for done, (name, theirs) in enumerate(names.items()):
            self._progress("Searching ILThermo", done, len(names))
            for key, count in product(map(self._release.keys.__getitem__, theirs), IN_SCOPE[name]):
                expects_some = _searched(name, count) in earlier_counts and len(theirs) == 1
                for set_id in self._service.search(key, count, expects_some):
                    sets.setdefault(set_id, name)
                    self._n_found[_searched(name, count)] += 1
                    gone.discard(name)
        if gone:
            raise IldbError(
                f"ILThermo no longer lists {', '.join(sorted(gone))}; to download it without, "
                f"delete {self._archive}"
            )
        if not sets:
            raise TransientError("ILThermo lists no set of any property that ildb covers")
        return sets

    def _path(self, set_id: str) -> Path:
        # Ids differ by case, which some file systems ignore.
        return self._replies / f"{hashlib.sha256(set_id.encode()).hexdigest()[:24]}.json"

    def _has(self, set_id: str) -> bool:
        path = self._path(set_id)
        return path.exists() and is_whole_set(path.read_bytes())

    def _fetch(self, set_ids: list[str]) -> list[str]:
        """Returns the sets that are given up. Raises TransientError if others are missing."""
        facts = memo.recall(self._replies)
        runs_failed: dict[str, int] = facts.get("runs_failed", {})
        # Those that have failed come last, so that they cannot keep the others from their turn.
        wanted = sorted(
            (key for key in set_ids if not self._has(key)), key=runs_failed.__contains__
        )
        few = max(_FEW_SETS, int(_FEW_SETS_SHARE * len(set_ids)))
        done = len(set_ids) - len(wanted)
        failed: list[str] = []
        failure, in_a_row = None, 0
        for number, set_id in enumerate(wanted, start=1):
            self._progress("Downloading ILThermo sets", done, len(set_ids))
            try:
                self._path(set_id).write_bytes(self._service.data_set(set_id))
                done, in_a_row = done + 1, 0
            except (TransientError, NotFoundError) as error:
                failure, in_a_row = error, in_a_row + 1
                failed.append(set_id)
            if in_a_row == 1 or number % _SETS_BETWEEN_RELEASE_CHECKS == 0:
                self._check_release()
            if in_a_row == _MOST_FAILURES_IN_A_ROW:
                if len(failed) > few or not self._is_answering(set_ids):
                    break
                in_a_row = 0
        if not failed:
            return []
        counts = self._is_answering(set_ids)
        runs_failed |= {key: runs_failed.get(key, 0) + counts for key in failed}
        memo.remember(self._replies, facts | {"runs_failed": runs_failed})
        missing = len(set_ids) - done
        is_lasting = all(runs_failed[key] >= _RUNS_BEFORE_GIVING_UP for key in failed)
        if is_lasting and len(failed) == missing <= few:
            return failed
        raise TransientError(
            f"{missing:,} of {len(set_ids):,} sets are missing: {failure}. "
            f"The others are kept in {self._replies}"
        )

    def _is_answering(self, set_ids: list[str]) -> bool:
        """Whether a set that came before comes again, which tells a bad set from an outage."""
        if (known := next(filter(self._has, set_ids), None)) is None:
            return False
        try:
            self._service.data_set(known)
        except (TransientError, NotFoundError):
            return False
        return True

    def _pack(self, sets: dict[str, str], unanswered: list[str]) -> Path:
        """The same replies always give the same bytes."""
        packed = self._archive.with_name(f"{self._archive.name}.partial")
        names = {
            f"{re.sub('[^a-z]+', '-', name)}/set-{quote(set_id, safe='')}.json": set_id
            for set_id, name in sets.items()
        }
        with (
            packed.open("wb") as stream,
            gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0) as zipped,
            tarfile.open(fileobj=zipped, mode="w") as archive,
        ):
            for name in sorted(names):
                if (set_id := names[name]) in unanswered:
                    data = json.dumps({UNANSWERED: set_id}).encode()
                else:
                    data = self._path(set_id).read_bytes()
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
        return packed
