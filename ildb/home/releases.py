"""The releases of a home: publishing by atomic swap, going back, and retention."""

import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from ildb.digests import checksum_of
from ildb.errors import IldbError, InputError
from ildb.files import is_in_use, move, write_atomically
from ildb.home.database import connect_file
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
    withdrawn: list[int] = field(default_factory=list)
    """The releases that rollbacks turned away from, to which no later one returns."""
    keep: int = DEFAULT_KEEP
    outdated: str | None = None
    """While another program holds the published file open: the checksum that ildb gave it."""


class Releases:
    """Methods that change anything need the home's lock."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self._state_file = home.release_state
        self._is_state_lost = False
        try:
            self._state = _State(**json.loads(self._state_file.read_bytes()))
        except (OSError, ValueError, TypeError):
            published = next(filter(self._is_published, reversed(self.numbers())), None)
            self._state = _State(current=published or max(self.numbers(), default=None))
            self._is_state_lost = bool(self.numbers())
        pending = self._state.pending
        # An outdated file may be the pending release by chance, when that is a rollback's.
        is_swapped = pending is not None and self._is_published(pending)
        if is_swapped and self._published_checksum() != self._state.outdated:
            vars(self._state).update(current=pending, pending=None, outdated=None)

    @property
    def staging(self) -> Path:
        """Where the next release is built."""
        return self.home.releases / "staging"

    @property
    def is_outdated(self) -> bool:
        """Whether the published file is waiting for another program to close it."""
        return self._state.outdated is not None

    def numbers(self) -> list[int]:
        found = self.home.releases.glob("[0-9]*/manifest.json")
        return sorted(int(path.parent.name) for path in found if path.parent.name.isdigit())

    def folder(self, number: int) -> Path:
        return self.home.release_folder(number)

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
        if _release_in(published):
            warn(f"no kept release is sound, so the gate compares with {published}")
            return Baseline(current, published)
        if current is not None or published.exists():
            warn("no earlier release is sound, so the gate cannot tell if measurements were lost")
        return None

    def newest_id_register(self) -> Path | None:
        """Even after a rollback, since the ids that it turned away from have been issued."""
        found = (self.sound_file(item, ID_REGISTER_FILE) for item in self.sound_manifests())
        return next(filter(None, found), None)

    def next_number(self) -> int:
        """Never that of an earlier release, even one whose folder is lost."""
        known = self._state.current or _release_in(self.home.database)
        return max([*self.folder_numbers(), *self._state.withdrawn, known or 0]) + 1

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
        for folder in (self.staging, self._pruned):
            shutil.rmtree(folder, ignore_errors=True)
        self._incoming.unlink(missing_ok=True)
        unfinished = self._state.pending
        if unfinished is not None and unfinished > (self._state.current or 0):
            shutil.rmtree(self.folder(unfinished), ignore_errors=True)
        # A rollback that never swapped the file has turned away from nothing.
        self._state.withdrawn = [x for x in self._state.withdrawn if x != self._state.current]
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
        move(self.staging, self.folder(manifest.release))
        self._make_current(manifest.release, warn, held=None)

    def roll_back(self, warn: Callable[[str], None]) -> Manifest:
        current, number = self.current_if_sound(), self._state.current or 0
        earlier, withdrawn = self.previous(number), self._state.withdrawn
        while earlier is not None and (earlier in withdrawn or not self._is_sound(earlier)):
            fault = "was rolled back" if earlier in withdrawn else "is damaged"
            warn(f"release {earlier} {fault}, and is passed over")
            earlier = self.previous(earlier)
        if earlier is None:
            raise IldbError("there is no earlier release to go back to")
        held = self._state.held or (current.fingerprint if current else None)
        self._save(pending=earlier, held=held, withdrawn=sorted({*withdrawn, number}))
        self._make_current(earlier, warn)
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
            was_outdated = self.is_outdated
            if self._make_current(current.release, warn) and not was_outdated:
                fault = "was missing, damaged or changed"
                warn(f"{published} {fault}; restored release {current.release}")
            return
        if self.is_outdated:
            self._save(outdated=None)
        if not self.sound_file(current, published.name):
            shutil.copyfile(published, self.database(current.release))
            warn(f"the stored copy of release {current.release} was damaged; restored it")

    def prune(self, keep: int | None) -> None:
        """Keep the current release and the newest others. The number given is remembered."""
        if keep is not None:
            self._save(keep=keep)
        others = [number for number in reversed(self.numbers()) if number != self._state.current]
        # A withdrawn one goes first, once a later release holds the ids that it issued.
        current, withdrawn = self._state.current or 0, self._state.withdrawn
        others.sort(key=lambda number: number in withdrawn and number < current)
        for number in others[self._state.keep - 1 :]:
            # One that is in use goes another time, and a kill leaves no half of one.
            with suppress(PermissionError, FileExistsError):
                self.folder(number).rename(self._pruned)
            shutil.rmtree(self._pruned, ignore_errors=True)

    @property
    def _pruned(self) -> Path:
        return self.home.releases / ".pruned"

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

    def _is_sound(self, number: int) -> bool:
        manifest = self._sound_manifest(number)
        return bool(manifest and self.sound_file(manifest, self.home.database.name))

    def _sound_copy(self, manifest: Manifest) -> Path | None:
        stored = self.sound_file(manifest, self.home.database.name)
        return stored or (self.home.database if self._is_published(manifest.release) else None)

    def _is_published(self, number: int) -> bool:
        manifest = self._sound_manifest(number)
        return bool(manifest and self._published_checksum() == manifest.database_checksum)

    def _published_checksum(self) -> str | None:
        try:
            return checksum_of(self.home.database)
        except (FileNotFoundError, PermissionError):
            # On Windows, a program that has it open for writing lets nobody read it.
            return None

    def _make_current(self, number: int, warn: Callable[[str], None], **state: object) -> bool:
        """Whether the published file has followed. If it is in use, `repair` does that later."""
        last = self.current_if_sound()
        ours = self._state.outdated or (last.database_checksum if last else "")
        has_followed = self._swap_in(number, ours, warn)
        self._save(current=number, pending=None, outdated=None if has_followed else ours, **state)
        if not has_followed:
            warn(
                f"{self.home.database} is in use by another program, and stays as it is until "
                f"that closes it. ildb reads release {number} from {self.database(number)}, and "
                "the next ildb command that finds the file free replaces it."
            )
        return has_followed

    def _swap_in(self, number: int, ours: str, warn: Callable[[str], None]) -> bool:
        # A copy, not a link: whatever a user does to the published file leaves the release whole.
        try:
            with suppress(FileNotFoundError):
                shutil.copyfile(self.database(number), self._incoming)
            with self._incoming.open("ab") as stream:
                os.fsync(stream.fileno())
            if checksum_of(self._incoming) != self.manifest(number).database_checksum:
                raise IldbError(
                    f"the stored copy of release {number} is lost or damaged, so it cannot "
                    "become current; `ildb refresh --force` builds a new release"
                )
            with suppress(PermissionError), self._keeping_changes(ours, warn):
                move(self._incoming, self.home.database)
                return True
            return self._is_published(number)
        finally:
            self._incoming.unlink(missing_ok=True)

    @contextmanager
    def _keeping_changes(self, ours: str, warn: Callable[[str], None]) -> Iterator[None]:
        """Around the replacement of the published file, which a user may have written to."""
        published = self.home.database
        log = published.with_name(published.name + ".wal")
        if not published.exists():
            log.unlink(missing_ok=True)
            yield
            return
        is_ours = self._published_checksum() == ours
        if is_ours and not log.exists() and not _is_being_written(published):
            yield
            return
        if is_in_use(published):
            raise PermissionError(published)
        kept = self.home.root / "kept" / f"ildb-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.duckdb"
        kept.parent.mkdir(exist_ok=True)
        try:
            # With a link, a connection that is still open goes on writing to the kept file.
            kept.hardlink_to(published)
        except OSError:
            shutil.copyfile(published, kept)
        if log.exists():
            move(log, kept.with_name(kept.name + ".wal"))
        warn(f"{published} had been changed or was open for writing; it is kept as {kept}")
        yield


def finish_publishing(home: Home, warn: Callable[[str], None]) -> None:
    """Bring the published file up to date, if it was in use and no longer is."""
    if home.current_database == home.database or is_in_use(home.database):
        return
    # A command that only reads must not fail for this. One that holds the lock does it itself.
    with suppress(IldbError, OSError), home.locked():
        releases = Releases(home)
        releases.clear_leftovers(warn)
        releases.repair(warn)


def _is_being_written(path: Path) -> bool:
    try:
        connect_file(path).close()
    except IldbError as error:
        return "lock" in str(error).lower().split()
    return False


def _release_in(path: Path) -> int | None:
    """For a file that no manifest vouches for, and which so has to be read to its end."""
    try:
        with connect_file(path) as connection:
            for (table,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall():
                connection.execute("SELECT max(hash(t)) FROM query_table(?) t", [table]).fetchall()
            return int(connection.execute("SELECT max(release) FROM releases").fetchall()[0][0])
    except (IldbError, duckdb.Error):
        return None
