"""Results of stages, kept as Parquet under a key. A damaged entry is a miss, never an error."""

import hashlib
import json
import shutil
from collections.abc import Mapping, Set
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet

Tables = dict[str, pd.DataFrame]
Packed = dict[str, bytes]
"""Tables as Parquet, a twentieth of their size: the form in which they travel and are stored."""

_INDEX = "index.json"


def pack(tables: Mapping[str, pd.DataFrame]) -> Packed:
    return {name: frame.to_parquet(index=False) for name, frame in tables.items()}


def unpack(packed: Packed) -> Tables:
    return {
        name: pyarrow.parquet.ParquetFile(pa.BufferReader(data)).read(use_threads=False).to_pandas()
        for name, data in packed.items()
    }


class StageCache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> Packed | None:
        entry = self.folder / key
        try:
            index = json.loads((entry / _INDEX).read_bytes())
            packed = {name: (entry / f"{name}.parquet").read_bytes() for name in index["tables"]}
            return packed if index["checksum"] == _checksum(packed) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, key: str, packed: Packed) -> Packed:
        entry = self.folder / key
        entry.mkdir(parents=True, exist_ok=True)
        for name, data in packed.items():
            (entry / f"{name}.parquet").write_bytes(data)
        index = {"tables": list(packed), "checksum": _checksum(packed)}
        (entry / _INDEX).write_text(json.dumps(index), encoding="utf-8")
        return packed

    def keep_only(self, keys: Set[str]) -> None:
        for entry in self.folder.glob("*"):
            if entry.name not in keys:
                shutil.rmtree(entry, ignore_errors=True)


def _checksum(packed: Packed) -> str:
    running = hashlib.sha256()
    for name, data in packed.items():
        running.update(name.encode())
        running.update(data)
    return running.hexdigest()
