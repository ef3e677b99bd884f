"""The releases of a home: publishing by atomic swap, going back, and retention."""

import json
import os
import shutil
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from datetime import UTC, datetime
from pathlib import Path

from ildb.digests import checksum_of
from ildb.errors import IldbError, InputError
from ildb.files import write_atomically
from ildb.home.database import connect_file, has_table
from ildb.home.folder import Home
from ildb.home.manifest import Manifest

DEFAULT_KEEP = 5
ID_REGISTER_FILE = "ids.parquet"
VALIDATION_FILE = "validation.json"


@dataclass(frozen=True)
class Baseline:
    """What a candidate is compared with."""

    release: int | None
    database: Path


@dataclass
class _State:
    current: int | None = None
    pending: int | None = None
    """A release that was about to be swapped in; the published file tells whether it was."""
    held: dict[str, str | None] | None = None
    """The fingerprint that a rollback turned away from."""
    keep: int = DEFAULT_KEEP


class Releases:
    """Methods that change anything need the home's lock."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self._state_file = home.releases / "state.json"
        self._is_state_lost = False
        try:
            self._state = _State(**json.loads(self._state_file.read_bytes()))
        except (OSError, ValueError, TypeError):
            published = next(filter(self._is_published, reversed(self.numbers())), None)
            self._state = _State(current=published or max(self.numbers(), default=None))
            self._is_state_lost = bool(self.numbers())
        pending = self._state.pending
        if pending in self.numbers() and pending is not None and self._is_published(pending):
            self._state.current, self._state.pending = pending, None

    @property
    def staging(self) -> Path:
        """Where the next release is built."""
        return self.home.releases / "staging"

    def numbers(self) -> list[int]:
        found = self.home.releases.glob("[0-9]*/manifest.json")
        return sorted(int(path.parent.name) for path in found if path.parent.name.isdigit())

    def folder(self, number: int) -> Path:
        return self.home.releases / f"{number:06d}"

    def database(self, number: int) -> Path:
        if number not in self.numbers():
            kept = ", ".join(map(str, self.numbers())) or "none"
            raise InputError(f"there is no release {number}; this home holds {kept}")
        return self.folder(number) / self.home.database.name

    def manifest(self, number: int) -> Manifest:
        path = self.database(number).with_name("manifest.json")
        try:
            saved = json.loads(path.read_bytes())
            return Manifest(**{x.name: saved[x.name] for x in fields(Manifest) if x.name in saved})
        except (ValueError, KeyError, TypeError):
            raise IldbError(f"{path} is damaged; `ildb refresh` builds a new release") from None

    def current(self) -> Manifest | None:
        number = self._state.current
        return self.manifest(number) if number is not None and number in self.numbers() else None

    def current_if_sound(self) -> Manifest | None:
        return self._sound_manifest(self._state.current)

    def sound_manifests(self) -> list[Manifest]:
        """Those that can be read, the newest first."""
        return [found for n in reversed(self.numbers()) if (found := self._sound_manifest(n))]

    def sound_file(self, manifest: Manifest, name: str) -> Path | None:
        """A file of a release, if it is still as it was published."""
        path = self.folder(manifest.release) / name
        wanted = (manifest.files | {self.home.database.name: manifest.database_checksum}).get(name)
        return path if path.is_file() and checksum_of(path) == wanted else None

    def baseline(self, warn: Callable[[str], None]) -> Baseline | None:
        """The current release; if it is damaged, the newest that is sound."""
        current, published = self._state.current, self.home.database
        for manifest in sorted(self.sound_manifests(), key=lambda item: item.release != current):
            if manifest.release == current and (found := self._sound_copy(manifest)):
                return Baseline(current, found)
            if found := self.sound_file(manifest, published.name):
                warn(f"release {current} is damaged, so the gate compares with {manifest.release}")
                return Baseline(manifest.release, found)
        if _access(published) == "readable" and _is_a_release(published):
            warn(f"no kept release is sound, so the gate compares with {published}")
            return Baseline(current, published)
        return None

    def newest_id_register(self) -> Path | None:
        """Even after a rollback, since the ids that it turned away from have been issued."""
        found = (self.sound_file(item, ID_REGISTER_FILE) for item in self.sound_manifests())
        return next(filter(None, found), None)

    def next_number(self) -> int:
        """Never that of an earlier release, even one whose folder is lost."""
        return max([*self.folder_numbers(), self._state.current or 0]) + 1

    def folder_numbers(self) -> list[int]:
        """Those without a manifest too."""
        return sorted(int(x.name) for x in self.home.releases.glob("[0-9]*") if x.name.isdigit())

    def previous(self, number: int) -> int | None:
        return max((other for other in self.numbers() if other < number), default=None)

    def is_held(self, fingerprint: dict[str, str | None]) -> bool:
        return self._state.held == fingerprint

    def clear_leftovers(self, warn: Callable[[str], None]) -> None:
        """Of a run that was killed, or that filled the disk."""
        for folder in (self.home.root, self.home.releases):
            for path in folder.glob(".*.partial"):
                path.unlink()
        shutil.rmtree(self.staging, ignore_errors=True)
        self._incoming.unlink(missing_ok=True)
        unfinished = self._state.pending
        if unfinished is not None and unfinished > (self._state.current or 0):
            shutil.rmtree(self.folder(unfinished), ignore_errors=True)
        if self._is_state_lost:
            warn(
                f"{self._state_file} was lost or damaged; release {self._state.current} is current"
            )
            self._is_state_lost = False
        if self._state.current is not None or self._state_file.exists():
            self._save(pending=None)

    def publish(self, manifest: Manifest, warn: Callable[[str], None]) -> None:
        """Make the staged release the current one."""
        write_atomically(self.staging / "manifest.json", json.dumps(asdict(manifest), indent=1))
        self._save(pending=manifest.release)
        shutil.rmtree(self.folder(manifest.release), ignore_errors=True)
        self.staging.replace(self.folder(manifest.release))
        self._swap_in(manifest.release, warn)
        self._save(current=manifest.release, pending=None, held=None)

    def roll_back(self, warn: Callable[[str], None]) -> Manifest:
        current = self.current()
        earlier = self.previous(current.release) if current else None
        if current is None or earlier is None:
            raise IldbError("there is no earlier release to go back to")
        self._save(pending=earlier, held=self._state.held or current.fingerprint)
        self._swap_in(earlier, warn)
        self._save(current=earlier, pending=None)
        return self.manifest(earlier)

    def can_be_restored(self) -> bool:
        """Whether the published file or the stored copy still is the current release."""
        current = self.current_if_sound()
        return bool(current and self._sound_copy(current))

    def repair(self, warn: Callable[[str], None]) -> None:
        """Make both of those the current release again."""
        current, published = self.current(), self.home.database
        if current is None:
            return
        if not self._is_published(current.release):
            self._swap_in(current.release, warn)
            warn(f"{published} was missing, damaged or changed; restored release {current.release}")
        elif not self.sound_file(current, published.name):
            shutil.copyfile(published, self.database(current.release))
            warn(f"the stored copy of release {current.release} was damaged; restored it")

    def prune(self, keep: int | None) -> None:
        """Keep the current release and the newest others. The number given is remembered."""
        if keep is not None:
            self._save(keep=keep)
        others = [number for number in reversed(self.numbers()) if number != self._state.current]
        for number in others[self._state.keep - 1 :]:
            (self.folder(number) / "manifest.json").unlink()
            shutil.rmtree(self.folder(number))

    @property
    def _incoming(self) -> Path:
        return self.home.root / ".incoming.duckdb"

    def _save(self, **changes: object) -> None:
        vars(self._state).update(changes)
        write_atomically(self._state_file, json.dumps(asdict(self._state)))

    def _sound_manifest(self, number: int | None) -> Manifest | None:
        try:
            return None if number is None else self.manifest(number)
        except IldbError:
            return None

    def _sound_copy(self, manifest: Manifest) -> Path | None:
        stored = self.sound_file(manifest, self.home.database.name)
        return stored or (self.home.database if self._is_published(manifest.release) else None)

    def _is_published(self, number: int) -> bool:
        published, manifest = self.home.database, self._sound_manifest(number)
        return bool(
            manifest and published.exists() and checksum_of(published) == manifest.database_checksum
        )

    def _swap_in(self, number: int, warn: Callable[[str], None]) -> None:
        # A copy, not a link: whatever a user does to the published file leaves the release whole.
        shutil.copyfile(self.database(number), self._incoming)
        with self._incoming.open("rb+") as stream:
            os.fsync(stream.fileno())
        if checksum_of(self._incoming) != self.manifest(number).database_checksum:
            self._incoming.unlink()
            raise IldbError(
                f"the stored copy of release {number} is damaged; use `ildb refresh --force`"
            )
        self._keep_if_changed(warn)
        self._incoming.replace(self.home.database)

    def _keep_if_changed(self, warn: Callable[[str], None]) -> None:
        published = self.home.database
        log = published.with_name(published.name + ".wal")
        current = self.current_if_sound()
        is_ours = current is not None and self._is_published(current.release)
        if not published.exists():
            log.unlink(missing_ok=True)
            return
        if is_ours and not log.exists() and _access(published) != "being_written":
            return
        kept = self.home.root / "kept" / f"ildb-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.duckdb"
        kept.parent.mkdir(exist_ok=True)
        try:
            # With a link, a connection that is still open goes on writing to the kept file.
            kept.hardlink_to(published)
        except OSError:
            shutil.copyfile(published, kept)
        if log.exists():
            log.replace(kept.with_name(kept.name + ".wal"))
        warn(f"{published} had been changed or was open for writing; it is kept as {kept}")


def _access(path: Path) -> str:
    try:
        connect_file(path).close()
    except IldbError as error:
        return "being_written" if "lock" in str(error).lower().split() else "broken"
    return "readable"


def _is_a_release(path: Path) -> bool:
    with connect_file(path) as connection:
        return has_table(connection, "releases")
