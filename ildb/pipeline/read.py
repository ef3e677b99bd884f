"""Reading and identifying the sources' files, from the cache wherever they have not changed."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import count

import pandas as pd

from ildb.digests import content_digest, digest
from ildb.home import store
from ildb.home.folder import Home
from ildb.home.lookup import resolver_for
from ildb.home.sources import Source
from ildb.pipeline.cache import StageCache, pack, unpack
from ildb.pipeline.fingerprint import READING_CODE, code_digest
from ildb.sources.containers import Member, is_archive, members
from ildb.sources.identify import Identified, identify
from ildb.sources.reading import FileReading, read_members

# A folder's small files are cached in groups, so that a new file costs only its own group.
_FILES_PER_GROUP = 400
_WORTH_A_POOL_BYTES = 3 * 2**20

Progress = Callable[[str, int, int | None], None]


@dataclass
class Loaded:
    source: Source
    parts: dict[str, Identified]
    """By cache key."""
    n_files: int
    n_values: int
    """As the readers counted them, before any later stage could lose one."""
    notes: list[str]
    """How files were read, for those that were read just now."""

    @property
    def n_identified(self) -> int:
        return sum(len(part.points) for part in self.parts.values())

    @property
    def set_aside(self) -> pd.DataFrame:
        return pd.concat([part.set_aside for part in self.parts.values()], ignore_index=True)


def reading_cache(home: Home) -> StageCache:
    return StageCache(home.cache / "read")


def load_source(
    home: Home, source: Source, pool: Executor, progress: Progress, *, always_pool: bool = False
) -> Loaded:
    cache = reading_cache(home)
    shared = [code_digest(READING_CODE), content_digest(home.names), source.options]
    groups = {
        digest(
            [shared, source.is_folder, [(name, source.files[name].checksum) for name in names]]
        ): names
        for names in _groups(source)
    }
    cached = {key: cache.get(key) for key in groups}
    missing = {key: names for key, names in groups.items() if cached[key] is None}
    size = sum(source.files[name].n_bytes for names in missing.values() for name in names)
    executor = pool if always_pool or size > _WORTH_A_POOL_BYTES else None
    done = count(1)
    readings = {
        key: read_members(
            _members(home, source, names),
            source.options,
            executor,
            lambda: progress(f"Reading {source.name}", next(done), None),
        )
        for key, names in missing.items()
    }
    entries = {key: unpack(entry) for key, entry in cached.items() if entry is not None}
    notes = []
    if readings:
        progress(f"Identifying the compounds of {source.name}", 0, None)
        resolver = resolver_for(home)
        if len(readings) > 1:
            # One batch of names spares each group its own start of OPSIN.
            everything = (file for files in readings.values() for file in files)
            resolver.liquids(list({s.compound for f in everything for s in f.reading.series}))
        for key, files in readings.items():
            tables = vars(identify(files, resolver)) | {"tally": _tally(files)}
            # Read back, so that a cold run sees exactly what a later one will.
            entries[key] = unpack(cache.put(key, pack(tables)))
            notes += [f"{file.member}: {note}" for file in files for note in file.reading.notes]
    tally = pd.concat([entry.pop("tally") for entry in entries.values()]).sum()
    parts = {key: Identified(**entries[key]) for key in groups}
    return Loaded(source, parts, int(tally["n_files"]), int(tally["n_values"]), notes)


def _groups(source: Source) -> list[list[str]]:
    small = sorted(name for name in source.files if not is_archive(name))
    n_groups = 1 << (len(small) // _FILES_PER_GROUP).bit_length()
    grouped: defaultdict[int, list[str]] = defaultdict(list)
    for name in small:
        grouped[zlib.crc32(name.encode()) % n_groups].append(name)
    archives = [[name] for name in sorted(source.files) if is_archive(name)]
    return [*archives, *grouped.values()] or [[]]


def _members(home: Home, source: Source, names: list[str]) -> Iterator[Member]:
    for name in names:
        checksum = source.files[name].checksum
        if checksum is None:
            yield Member(name, b"")
            continue
        path = store.verified_path(home, checksum, source.original(home, name))
        yield from members(path, name, prefix=f"{name}/" if source.is_folder else "")


def _tally(files: list[FileReading]) -> pd.DataFrame:
    n_values = sum(
        sum(len(series.values) for series in file.reading.series) + file.reading.set_aside.total()
        for file in files
    )
    return pd.DataFrame({"n_files": [len(files)], "n_values": [n_values]})
