"""Downloading a release of ILThermo set by set, into one archive of its replies."""

import gzip
import hashlib
import io
import re
import shutil
import tarfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from ildb.errors import IldbError
from ildb.sources.downloads import memo
from ildb.sources.downloads.client import Client, NotFoundError, Progress, TransientError
from ildb.sources.downloads.ilthermo_service import Release, Service, is_whole_set

ARCHIVE = "ilthermo.tgz"

# ILThermo's names for the properties in scope, and the number of compounds in their sets.
IN_SCOPE = dict.fromkeys(
    (
        "density",
        "electrical conductivity",
        "enthalpy of transition or fusion",
        "enthalpy of vaporization or sublimation",
        "equilibrium pressure",
        "equilibrium temperature",
        "heat capacity at constant pressure",
        "heat capacity at vapor saturation pressure",
        "isobaric coefficient of volume expansion",
        "isothermal compressibility",
        "normal melting temperature",
        "refractive index",
        "speed of sound",
        "surface tension liquid-gas",
        "thermal conductivity",
        "viscosity",
    ),
    1,
) | {"activity": 2}

_SETS_BETWEEN_RELEASE_CHECKS = 500
_MOST_FAILURES_IN_A_ROW = 3
_MOST_RELEASES = 3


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
        if held.get("release") == release.fingerprint and held.get("scope") == IN_SCOPE:
            return archive
        download = _Download(service, release, archive, progress)
        try:
            download.run(held.get("n_sets", {}))
        except _ReleaseChangedError:
            warn("ILThermo changed its release during the download, which starts again.")
            continue
        if absent := sorted(IN_SCOPE.keys() - release.keys.keys()):
            warn(f"ILThermo does not list these properties: {', '.join(absent)}.")
        return archive
    raise IldbError(f"ILThermo changed its release {_MOST_RELEASES} times during the download")


class _Download:
    def __init__(self, service: Service, release: Release, archive: Path, progress: Progress):
        self._service, self._release = service, release
        self._archive, self._progress = archive, progress
        self._replies = archive.with_name("ilthermo.partial")

    def run(self, earlier_counts: dict[str, int]) -> None:
        if memo.recall(self._replies).get("release") != self._release.fingerprint:
            shutil.rmtree(self._replies, ignore_errors=True)
            self._replies.mkdir()
            memo.remember(self._replies, {"release": self._release.fingerprint})
        try:
            sets = self._list(earlier_counts)
            self._fetch(list(sets))
        except (TransientError, NotFoundError):
            self._check_release()
            raise
        self._check_release()
        facts = {"release": self._release.fingerprint, "scope": IN_SCOPE}
        packed = self._pack(sets)
        memo.swap_in(packed, self._archive, facts | {"n_sets": Counter(sets.values())})
        memo.forget(self._replies)
        shutil.rmtree(self._replies)

    def _check_release(self) -> None:
        if self._service.release().fingerprint != self._release.fingerprint:
            raise _ReleaseChangedError

    def _list(self, earlier_counts: dict[str, int]) -> dict[str, str]:
        """The property of each set in scope, by its id."""
        keys = self._release.keys
        if gone := sorted(IN_SCOPE.keys() & earlier_counts.keys() - keys.keys()):
            raise IldbError(
                f"ILThermo no longer lists {', '.join(gone)}; to download it without, "
                f"delete {self._archive}"
            )
        names = [name for name in IN_SCOPE if name in keys]
        sets: dict[str, str] = {}
        for done, name in enumerate(names):
            self._progress("Searching ILThermo", done, len(names))
            for set_id in self._service.search(keys[name], IN_SCOPE[name], name in earlier_counts):
                sets.setdefault(set_id, name)
        if not sets:
            raise TransientError("ILThermo lists no set of any property that ildb covers")
        return sets

    def _path(self, set_id: str) -> Path:
        # Ids differ by case, which some file systems ignore.
        return self._replies / f"{hashlib.sha256(set_id.encode()).hexdigest()[:24]}.json"

    def _has(self, set_id: str) -> bool:
        path = self._path(set_id)
        return path.exists() and is_whole_set(path.read_bytes())

    def _fetch(self, set_ids: list[str]) -> None:
        wanted = [set_id for set_id in set_ids if not self._has(set_id)]
        done = len(set_ids) - len(wanted)
        failure, in_a_row = None, 0
        for number, set_id in enumerate(wanted, start=1):
            self._progress("Downloading ILThermo sets", done, len(set_ids))
            try:
                self._path(set_id).write_bytes(self._service.data_set(set_id))
                done, in_a_row = done + 1, 0
            except (TransientError, NotFoundError) as error:
                failure, in_a_row = error, in_a_row + 1
            if in_a_row == _MOST_FAILURES_IN_A_ROW:
                break
            if in_a_row == 1 or number % _SETS_BETWEEN_RELEASE_CHECKS == 0:
                self._check_release()
        if failure:
            raise TransientError(
                f"{len(set_ids) - done:,} of {len(set_ids):,} sets are missing: {failure}. "
                f"The others are kept in {self._replies}"
            )

    def _pack(self, sets: dict[str, str]) -> Path:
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
                data = self._path(names[name]).read_bytes()
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
        return packed
