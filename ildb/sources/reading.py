"""Reading a stream of files, each by its own reader, on as many cores as there are."""

import hashlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import NamedTuple

from ildb.sources.containers import Member
from ildb.sources.records import Reading, UnreadableError
from ildb.sources.registry import Options, kind_of, reader_for
from ildb.sources.thermoml import reader as thermoml

_BATCH_BYTES = 8 * 2**20
_BATCHES_IN_FLIGHT = 12


class FileReading(NamedTuple):
    member: str
    kind: str | None
    checksum: str | None
    """SHA-256 of the file, where it gave any series."""
    reading: Reading


def read_members(
    members: Iterable[Member],
    options: Options,
    executor: Executor | None = None,
    on_file: Callable[[], None] = lambda: None,
) -> list[FileReading]:
    """Read every file. A file that cannot be read gives a reading that says why."""
    results: list[FileReading] = []
    pending: deque[Future[list[FileReading]]] = deque()
    for batch in _batches(members, results, on_file):
        if executor is None:
            results += read_batch(batch, options)
            continue
        pending.append(executor.submit(read_batch, batch, options))
        if len(pending) > _BATCHES_IN_FLIGHT:
            results += pending.popleft().result()
    for future in pending:
        results += future.result()
    return sorted(results, key=lambda result: result.member)


def read_batch(batch: list[Member], options: Options) -> list[FileReading]:
    return [_read_one(member, options) for member in batch]


def _batches(
    members: Iterable[Member], settled: list[FileReading], on_file: Callable[[], None]
) -> Iterator[list[Member]]:
    """Group the files that need a reader; the others go straight to `settled`."""
    batch: list[Member] = []
    size = 0
    for member in members:
        on_file()
        kind = kind_of(member.name)
        if reading := _without_a_reader(member, kind):
            settled.append(FileReading(member.name, kind, None, reading))
            continue
        batch.append(member)
        size += len(member.data)
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _without_a_reader(member: Member, kind: str | None) -> Reading | None:
    if member.problem:
        return Reading.all_set_aside("unreadable", member.problem)
    if kind is None:
        return Reading.all_set_aside("out_of_scope", "not a type of file that ildb reads")
    if not member.data or member.data.isspace():
        return Reading.all_set_aside("unreadable", "the file is empty")
    if kind == "ilthermo" and b'"Citation"' in member.data and b'"Compound"' in member.data:
        return Reading.all_set_aside(
            "out_of_scope", "JSON twin of a ThermoML paper; the XML is what is read"
        )
    return thermoml.skim(member.data) if kind == "thermoml" else None


def _read_one(member: Member, options: Options) -> FileReading:
    kind = kind_of(member.name)
    assert kind is not None
    try:
        reading = reader_for(kind).read(member.name, member.data, options)
    except UnreadableError as error:
        reading = Reading.all_set_aside("unreadable", str(error), error.n_values)
    checksum = hashlib.sha256(member.data).hexdigest() if reading.series else None
    return FileReading(member.name, kind, checksum, reading)
