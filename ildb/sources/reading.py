"""Reading a stream of files, each by its own reader, on as many cores as there are."""

import hashlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import NamedTuple

from ildb.sources import plugins
from ildb.sources.containers import Member
from ildb.sources.records import Reading, UnreadableError
from ildb.sources.registry import Options, is_for_a_plugin, kind_of, reader_for
from ildb.sources.thermoml import reader as thermoml
from ildb.sources.thermoml import twins

_BATCH_BYTES = 8 * 2**20
_BATCHES_IN_FLIGHT = 12
_TWIN = "JSON twin of a ThermoML paper; the XML is what is read"


class FileReading(NamedTuple):
    member: str
    kind: str | None
    checksum: str | None
    """SHA-256 of the file, where it gave any values."""
    reading: Reading


def read_members(
    members: Iterable[Member],
    options: Options,
    executor: Executor | None = None,
    on_file: Callable[[], None] = lambda: None,
) -> list[FileReading]:
    """Read every file. A file that cannot be read gives a reading that says why."""
    results = _Results()
    pending: deque[Future[list[FileReading]]] = deque()
    for batch in _batches(members, results, on_file):
        if executor is None:
            results.add(read_batch(batch, options))
            continue
        pending.append(executor.submit(read_batch, batch, options))
        if len(pending) > _BATCHES_IN_FLIGHT:
            results.add(pending.popleft().result())
    for future in pending:
        results.add(future.result())
    return sorted(results.with_twins(), key=lambda result: result.member)


class _Results:
    """The readings so far, and the JSON twins that may have to stand in for some."""

    def __init__(self) -> None:
        self.spares = twins.Spares()
        self._files: list[FileReading] = []
        self._failed: list[tuple[FileReading, str]] = []

    def add(self, files: Iterable[FileReading]) -> None:
        for file in files:
            if file.kind == "thermoml" and (cause := _why_unreadable(file.reading)):
                self._failed.append((file, cause))
                continue
            if file.kind == "thermoml":
                self.spares.release(file.member)
            self._files.append(file)

    def with_twins(self) -> list[FileReading]:
        files = self._files
        for file, cause in self._failed:
            if twin := self._twin_of(file):
                twin.reading.notes.append(f"read in place of {file.member} ({cause})")
                # Its values are counted once, under the twin.
                reason = f"{cause}; its JSON twin was read instead"
                file = file._replace(reading=Reading.all_set_aside("out_of_scope", reason))
                files = [*(item for item in files if item.member != twin.member), twin]
            files.append(file)
        return files

    def _twin_of(self, file: FileReading) -> FileReading | None:
        if (spare := self.spares.take(file.member)) is None:
            return None
        name, data = spare
        try:
            reading = twins.read(data)
        except UnreadableError:
            return None
        # A twin with fewer values than the XML still shows is not the whole paper.
        is_whole = reading.n_counted >= max(1, file.reading.n_counted)
        return _file_reading(Member(name, data), "thermoml", reading) if is_whole else None


def _why_unreadable(reading: Reading) -> str | None:
    """Why a whole file could not be read. A fault in a part of one has a position."""
    faults = (item for item in reading.set_aside if item.outcome == "unreadable")
    return next((item.reason for item in faults if item.position is None), None)


def read_batch(batch: list[Member], options: Options) -> list[FileReading]:
    return [_read_one(member, options) for member in batch]


def _batches(
    members: Iterable[Member], settled: _Results, on_file: Callable[[], None]
) -> Iterator[list[Member]]:
    """Group the files that need a reader; the others go straight to `settled`."""
    batch: list[Member] = []
    size = 0
    for member in members:
        on_file()
        kind = kind_of(member.name)
        if kind == "ilthermo" and twins.is_twin(member.data):
            settled.spares.hold(member.name, member.data)
            reading: Reading | None = Reading.all_set_aside("out_of_scope", _TWIN)
        else:
            reading = _without_a_reader(member, kind)
        if reading:
            settled.add([FileReading(member.name, kind, None, reading)])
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
    return thermoml.skim(member.data) if kind == "thermoml" else None


def _read_one(member: Member, options: Options) -> FileReading:
    kind = kind_of(member.name)
    assert kind is not None
    try:
        data = member.data
        if is_for_a_plugin(member.name):
            data = plugins.as_table(member.name, data)
            options = {**options, "encoding": "utf-8", "decimal": "point"}
        reading = reader_for(kind).read(member.name, data, options)
    except UnreadableError as error:
        reading = Reading.all_set_aside("unreadable", str(error), error.n_values)
    return _file_reading(member, kind, reading)


def _file_reading(member: Member, kind: str, reading: Reading) -> FileReading:
    checksum = hashlib.sha256(member.data).hexdigest() if reading.series or reading.blocks else None
    return FileReading(member.name, kind, checksum, reading)
