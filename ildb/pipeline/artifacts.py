"""What stages pass on: folders of Parquet files, cached under the hash of what went into them."""

import hashlib
import json
import shutil
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from ildb.digests import checksum_of
from ildb.home.folder import Home
from ildb.schemas.artifacts import ARTIFACT_TABLES

Tables = dict[str, pd.DataFrame]
Packed = dict[str, bytes]
"""Tables as Parquet: the form in which they travel to and from workers, and are stored."""

_GATHERING = threading.Lock()
_INDEX = "index.json"
_USUALLY_CHANGED = 0.4
_ARROW_TYPES = {
    **{"VARCHAR": pa.large_string(), "DOUBLE": pa.float64(), "BOOLEAN": pa.bool_()},
    **{"INTEGER": pa.int32(), "BIGINT": pa.int64()},
}


@dataclass(frozen=True)
class Artifact:
    key: str
    folder: Path
    tables: tuple[str, ...]
    """Each is declared in ildb.schemas.artifacts."""
    checksums: tuple[str, ...]
    is_reused: bool = field(default=False, compare=False)

    def path(self, name: str) -> Path:
        return self.folder / f"{name}.parquet"

    def checksum(self, name: str) -> str:
        return self.checksums[self.tables.index(name)]

    def n_rows(self, name: str) -> int:
        return int(pyarrow.parquet.read_metadata(self.path(name)).num_rows)

    def arrow(self, name: str, columns: Sequence[str] | None = None) -> pa.Table:
        with pyarrow.parquet.ParquetFile(self.path(name)) as file:
            return file.read(columns, use_threads=False)

    def frame(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        return self.arrow(name, columns).to_pandas()


def stacked(
    artifacts: Iterable[Artifact], name: str, columns: Sequence[str] | None = None
) -> pa.Table:
    """One table from all that have it."""
    return pa.concat_tables(item.arrow(name, columns) for item in artifacts if name in item.tables)


def spans_of(
    owners: pd.DataFrame, readings: Sequence[Artifact], name: str, first: str, size: str
) -> pa.Table:
    """Each owner's rows of a table in turn. The owners are in the order of their readings."""
    tables = []
    for number, own in owners.groupby("reading"):
        sizes = own[size].to_numpy()
        shifts = own[first].to_numpy() - (np.cumsum(sizes) - sizes)
        rows = np.repeat(shifts, sizes) + np.arange(sizes.sum())
        tables.append(_taken(readings[number].path(name), rows))
    return pa.concat_tables(tables) if tables else as_arrow(name, pd.DataFrame())


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """For gathering a partition's tables. Threads that do so at once each keep their memory."""
    with _GATHERING:
        yield
        pa.default_memory_pool().release_unused()


def _taken(path: Path, rows: np.ndarray) -> pa.Table:
    """Ascending rows of a file, without holding all of it in memory."""
    parts, start = [], 0
    with pyarrow.parquet.ParquetFile(path) as file:
        for batch in file.iter_batches(use_threads=False):
            low, high = np.searchsorted(rows, (start, start + len(batch)))
            parts.append(batch.take(rows[low:high] - start))
            start += len(batch)
    return pa.Table.from_batches(parts)


def as_arrow(name: str, table: Any) -> pa.Table:
    """A frame or an Arrow table, with exactly the declared columns and types."""
    declared = ARTIFACT_TABLES[name]
    schema = pa.schema([(column.name, _ARROW_TYPES[column.type]) for column in declared.columns])
    if isinstance(table, pd.DataFrame):
        if table.empty:
            return schema.empty_table()
        table = pa.Table.from_pandas(table[declared.names], preserve_index=False, nthreads=1)
    return table.select(declared.names).cast(schema).replace_schema_metadata()


def pack(tables: Mapping[str, Any]) -> Packed:
    packed = {}
    for name, table in tables.items():
        stream = pa.BufferOutputStream()
        pyarrow.parquet.write_table(as_arrow(name, table), stream, write_statistics=False)
        packed[name] = stream.getvalue().to_pybytes()
    return packed


def unpack(packed: Packed) -> Tables:
    return {name: table.to_pandas() for name, table in unpack_arrow(packed).items()}


def unpack_arrow(packed: Packed) -> dict[str, pa.Table]:
    return {
        name: pyarrow.parquet.ParquetFile(pa.BufferReader(data)).read(use_threads=False)
        for name, data in packed.items()
    }


def partition_key(number: int, method: str, content: bytes) -> str:
    """`method` is a digest of the code and parameters. `StageCache.earlier` goes by it."""
    return f"{number}-{method[:20]}-{hashlib.sha256(content).hexdigest()[:40]}"


class StageCache:
    """One stage's artifacts in a home. A damaged one is a miss, never an error."""

    def __init__(self, home: Home, stage: str) -> None:
        self._folder = home.cache / stage

    def get(self, key: str) -> Artifact | None:
        try:
            index = dict(json.loads((self._folder / key / _INDEX).read_bytes()))
            found = Artifact(key, self._folder / key, tuple(index), tuple(index.values()), True)
            is_sound = all(checksum_of(found.path(name)) == index[name] for name in index)
            return found if index and is_sound else None
        except (OSError, ValueError, TypeError):
            return None

    def earlier(self, key: str) -> Packed:
        """The same partition from other data, by the same code and parameters; or nothing."""
        found = next(filter(None, map(self.get, self._siblings(key))), None)
        return {name: found.path(name).read_bytes() for name in found.tables} if found else {}

    def share_to_do(self, key: str) -> float:
        """A guess at how much of a partition has to be worked out."""
        if (self._folder / key / _INDEX).exists():
            return 0.0
        return _USUALLY_CHANGED if self._siblings(key) else 1.0

    def put(self, key: str, packed: Packed) -> Artifact:
        index = {name: hashlib.sha256(data).hexdigest() for name, data in packed.items()}
        made = Artifact(key, self._folder / key, tuple(index), tuple(index.values()))
        made.folder.mkdir(parents=True, exist_ok=True)
        for name, data in packed.items():
            made.path(name).write_bytes(data)
        (made.folder / _INDEX).write_text(json.dumps(index), encoding="utf-8")
        return made

    def _siblings(self, key: str) -> list[str]:
        return [path.name for path in self._folder.glob(key.rpartition("-")[0] + "-*")]


def keep_only(folders: Iterable[Path]) -> None:
    """Delete the other entries of the stages that these belong to."""
    kept = set(folders)
    for stage in {folder.parent for folder in kept}:
        for entry in set(stage.iterdir()) - kept:
            shutil.rmtree(entry, ignore_errors=True)
