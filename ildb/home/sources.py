"""The list of a home's sources, and snapshots of their files."""

import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from importlib.resources import files
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

from ildb.digests import checksum_of, digest
from ildb.errors import IldbError, InputError
from ildb.files import write_atomically
from ildb.home import store
from ildb.home.folder import Home
from ildb.sources.containers import MAX_MEMBERS, is_archive, is_clutter
from ildb.sources.records import BUNDLED
from ildb.sources.registry import kind_of
from ildb.text import readable


class StoredFile(NamedTuple):
    checksum: str | None
    """None for a file in a folder that is of no type that ildb reads."""
    n_bytes: int
    stamp: str
    """Its times of change when it was stored, so that an untouched file is not hashed again."""


@dataclass(frozen=True)
class Source:
    name: str
    location: str
    """An absolute path, or one relative to the home, which then moves with it."""
    is_folder: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    files: dict[str, StoredFile] = field(default_factory=dict)

    def path(self, home: Home) -> Path:
        return Path(str(files("ildb.raw"))) if self.name == BUNDLED else home.root / self.location

    def original(self, home: Home, file: str) -> Path:
        return self.path(home) / file if self.is_folder else self.path(home)

    def is_stored(self, home: Home) -> bool:
        return all(store.has(home, item.checksum, item.n_bytes) for item in self.files.values())

    @property
    def checksums(self) -> dict[str, str | None]:
        return {name: item.checksum for name, item in sorted(self.files.items())}

    @property
    def checksum(self) -> str:
        only = None if self.is_folder else next(iter(self.checksums.values()), None)
        return only or digest(self.checksums)


@dataclass
class SourceList:
    sources: dict[str, Source]
    retired: list[str]
    retired_locations: dict[str, str] = field(default_factory=dict)
    """By name."""

    @classmethod
    def load(cls, home: Home) -> "SourceList":
        try:
            return cls.read(home.source_list)
        except FileNotFoundError:
            return cls({BUNDLED: Source(BUNDLED, "", is_folder=True)}, [])

    @classmethod
    def read(cls, path: Path) -> "SourceList":
        try:
            saved = json.loads(path.read_bytes())
            sources = [
                Source(**item | {"files": {k: StoredFile(*v) for k, v in item["files"].items()}})
                for item in saved["sources"]
            ]
            return cls(
                {source.name: source for source in sources},
                list(saved["retired"]),
                dict(saved.get("retired_locations", ())),
            )
        except (ValueError, KeyError, TypeError) as error:
            raise IldbError(
                f"{path} is damaged ({error}). Restore it, or delete it and name the sources again."
            ) from None

    def save(self, home: Home) -> None:
        self.write(home.source_list)

    def write(self, path: Path) -> None:
        sources = [vars(self.sources[name]) for name in sorted(self.sources)]
        write_atomically(path, json.dumps(vars(self) | {"sources": sources}))

    def add(self, home: Home, path: Path, options: dict[str, Any], name: str | None = None) -> str:
        """Add a path, or find it again. Options replace the earlier ones only if any are given."""
        path, location = path.resolve(), _location(home, path)
        known = next((item for item in self.sources.values() if item.location == location), None)
        name = (
            known.name
            if known
            else self._free_name(home, name or readable(path.name) or "root", path)
        )
        earlier = self.sources.get(name, Source(name, location))
        self.sources[name] = replace(
            earlier, location=location, is_folder=path.is_dir(), options=options or earlier.options
        )
        self.retired = [item for item in self.retired if item != name]
        self.retired_locations = {k: v for k, v in self.retired_locations.items() if v != location}
        return name

    def was_retired(self, home: Home, path: Path) -> bool:
        return _location(home, path) in self.retired_locations.values()

    def _free_name(self, home: Home, wanted: str, path: Path) -> str:
        """A source that has moved keeps its name. A copy is another source.

        Curation and ids go by the name, so that of a retired source is kept for its own path.
        """
        location = _location(home, path)
        for name in chain([wanted], (f"{wanted}-{number}" for number in count(2))):
            if other := self.sources.get(name):
                if name != BUNDLED and _has_moved(home, other, path):
                    break
            elif self.retired_locations.get(name, location) == location:
                break
        return name

    def retire(self, name: str) -> None:
        if name == BUNDLED:
            raise InputError("the bundled papers are part of every release, and cannot be retired")
        if name not in self.sources:
            raise InputError(f"no source is named {name!r}; there are {', '.join(self.sources)}")
        self.retired_locations[name] = self.sources.pop(name).location
        self.retired.append(name)

    def snapshot(self, home: Home, warn: Callable[[str], None]) -> None:
        """Store whatever is new or changed. A source that is gone keeps its stored copy."""
        for name, source in self.sources.items():
            path = source.path(home)
            if not path.exists():
                if source.is_stored(home):
                    warn(f"{path} is gone; using the stored copy of source {name}")
                else:
                    warn(f"{path} is gone, and so is the stored copy of source {name}; put it back")
                continue
            listing = _listing(home, source) if source.is_folder else [(readable(path.name), path)]
            stored = {file: _stored(home, source, file, item) for file, item in listing}
            self.sources[name] = replace(source, files=stored)

    def checksums(self) -> set[str]:
        everything = (item for source in self.sources.values() for item in source.files.values())
        return {item.checksum for item in everything if item.checksum}


def _location(home: Home, path: Path) -> str:
    path, root = path.resolve(), home.root.resolve()
    return str(path.relative_to(root) if path.is_relative_to(root) else path)


def _has_moved(home: Home, source: Source, path: Path) -> bool:
    if source.path(home).exists() or source.is_folder != path.is_dir():
        return False
    # Names alone would let this year's folder take over last year's, on a drive that is away.
    places = {path / x if source.is_folder else path: y for x, y in source.checksums.items() if y}
    return all(place.is_file() and checksum_of(place) == wanted for place, wanted in places.items())


def _listing(home: Home, source: Source) -> Iterator[tuple[str, Path]]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    top, n_files = source.path(home), 0
    # Neither the home nor a link back up is entered.
    visited = {home.root.resolve()}
    for folder, subfolders, names in os.walk(top, onerror=refuse, followlinks=True):
        visited.add(Path(folder).resolve())
        subfolders[:] = [
            name
            for name in sorted(subfolders)
            if not is_clutter(name) and Path(folder, name).resolve() not in visited
        ]
        for name in names:
            path = Path(folder, name)
            if (
                is_clutter(name)
                or not path.is_file()
                or (source.name == BUNDLED and not kind_of(name))
            ):
                continue
            if (n_files := n_files + 1) > MAX_MEMBERS:
                raise InputError(f"{top}: holds more than the limit of {MAX_MEMBERS:,} files")
            yield readable(path.relative_to(top).as_posix()), path


def _stored(home: Home, source: Source, file: str, path: Path) -> StoredFile:
    status = path.stat()
    stamp = f"{status.st_mtime_ns}:{status.st_ctime_ns}"
    known = source.files.get(file)
    is_untouched = known and (known.n_bytes, known.stamp) == (status.st_size, stamp)
    if known and is_untouched and store.has(home, known.checksum, known.n_bytes):
        return known
    if not (kind_of(file) or is_archive(file)):
        return StoredFile(None, status.st_size, stamp)
    return StoredFile(store.put(home, path), status.st_size, stamp)
