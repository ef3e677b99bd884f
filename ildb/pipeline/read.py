"""The stage that reads one source: its files become identified series and points, with ids."""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import pandas as pd

from ildb.chemistry.components import resolve_components
from ildb.digests import digest
from ildb.errors import IldbError, InputError
from ildb.home import store
from ildb.home.folder import Home
from ildb.home.lookup import resolver_for
from ildb.home.sources import Source
from ildb.pipeline.artifacts import Artifact, StageCache, pack, stacked
from ildb.pipeline.fingerprint import READING, code_digest
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.sources.containers import Member, is_archive, members
from ildb.sources.identify import identify
from ildb.sources.identify_mixtures import identify_mixtures
from ildb.sources.ids import with_ids
from ildb.sources.reading import read_members
from ildb.sources.records import BUNDLED

# A folder's small files are cached in groups, so that a new file costs only its own group.
_FILES_PER_GROUP = 400
_WORTH_WORKERS_BYTES = 3 * 2**20
_MOST_NOTES = 40
_MOST_CAUSES = 5


@dataclass(frozen=True)
class SourceReading:
    source: str
    groups: tuple[Artifact, ...]
    """Each has `series` and `points`, their counterparts for mixtures, `set_aside` and `files`."""

    @property
    def is_reused(self) -> bool:
        return all(group.is_reused for group in self.groups)


def read(resources: Resources, inputs: Inputs, name: str) -> SourceReading:
    try:
        reading = SourceReading(name, _read(resources, inputs, inputs.sources.sources[name]))
    except InputError as error:
        if name in inputs.named:
            raise
        raise IldbError(f"{error}. Mend the file, or run `ildb sources remove {name}`.") from None
    if name in inputs.named:
        _require_readable(reading)
    return reading


def _read(resources: Resources, inputs: Inputs, source: Source) -> tuple[Artifact, ...]:
    home, progress = inputs.home, resources.reporter.progress
    cache = StageCache(home, "read")
    shared = [code_digest(READING), inputs.fingerprint["names"], source.name, source.is_folder]
    groups = {
        digest([shared, source.options, [(n, source.files[n].checksum) for n in names]]): names
        for names in _groups(source)
    }
    found = {key: artifact for key in groups if (artifact := cache.get(key))}
    missing = {key: names for key, names in groups.items() if key not in found}
    if not missing:
        return tuple(found.values())
    size = sum(source.files[name].n_bytes for names in missing.values() for name in names)
    done = count(1)
    with resources.workers.executor(is_heavy=size > _WORTH_WORKERS_BYTES) as executor:
        readings = {
            key: read_members(
                _members(home, source, names),
                source.options,
                executor,
                lambda: progress(f"Reading {source.name}", next(done), None),
            )
            for key, names in missing.items()
        }
    resources.workers.prepare_pool()
    progress(f"Identifying the compounds of {source.name}", 0, None)
    resolver = resolver_for(home)
    everything = [file for files in readings.values() for file in files]
    if len(readings) > 1:
        # One batch of names spares each group its own start of OPSIN.
        resolver.liquids(list({s.compound for file in everything for s in file.reading.series}))
        blocks = (block for file in everything for block in file.reading.blocks)
        resolve_components(resolver, list({item for block in blocks for item in block.components}))
    for key, files in readings.items():
        is_one_file = any(map(is_archive, groups[key]))
        pure = with_ids(identify(files, resolver), source.name, is_one_file=is_one_file)
        mixed = identify_mixtures(files, resolver)
        # They are the largest thing in memory, and making ids takes as much again.
        for file in files:
            file.reading.blocks.clear()
        mixed = with_ids(mixed, source.name, is_one_file=is_one_file)
        tables = vars(pure) | {
            "set_aside": pd.concat([pure.set_aside, mixed.set_aside]),
            "mixture_series": mixed.series,
            "mixture_values": mixed.points,
            "mixture_cells": mixed.cells,
            "mixture_compounds": mixed.compounds,
        }
        inputs.require_unchanged("names")
        found[key] = cache.put(key, pack(tables))
    notes = [f"{file.member}: {note}" for file in everything for note in file.reading.notes]
    for note in notes[:_MOST_NOTES] if source.name != BUNDLED else []:
        resources.reporter.remark(note)
    return tuple(found[key] for key in groups)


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


def _require_readable(reading: SourceReading) -> None:
    """A file with nothing in scope has been understood; one that gave only errors has not."""
    set_aside = stacked(reading.groups, "set_aside").to_pandas()
    failures = set_aside[set_aside["outcome"] != "out_of_scope"]
    understood = set_aside.loc[set_aside["outcome"] == "out_of_scope", "n_values"].sum()
    loaded = (stacked(reading.groups, name, ["n_values"]) for name in ("series", "mixture_series"))
    if understood or any(map(len, loaded)):
        return
    causes = [
        f"\n  {', '.join(filter(pd.notna, (row.member, row.position)))}: {row.reason}"
        for row in (failures if len(failures) else set_aside).head(_MOST_CAUSES).itertuples()
    ]
    more = f"\n  and {len(failures) - _MOST_CAUSES} more" if len(failures) > _MOST_CAUSES else ""
    raise InputError(f"{reading.source} holds nothing that can be loaded{''.join(causes)}{more}")
