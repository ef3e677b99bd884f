"""Results of stages, kept as Parquet under a key. A damaged entry is a miss, never an error."""

import hashlib
import json
import shutil
from collections.abc import Mapping, Set
from pathlib import Path

import pandas as pd
import pyarrow as pa

_INDEX = "index.json"


class StageCache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> dict[str, pd.DataFrame] | None:
        entry = self.folder / key
        try:
            index = json.loads((entry / _INDEX).read_bytes())
            contents = {name: (entry / f"{name}.parquet").read_bytes() for name in index["tables"]}
            if index["checksum"] != _checksum(contents):
                return None
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return _frames(contents)

    def put(self, key: str, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        """Store the tables and return them as `get` would, so that a cold run sees the same."""
        entry = self.folder / key
        entry.mkdir(parents=True, exist_ok=True)
        contents = {name: frame.to_parquet(index=False) for name, frame in tables.items()}
        for name, data in contents.items():
            (entry / f"{name}.parquet").write_bytes(data)
        index = {"tables": list(contents), "checksum": _checksum(contents)}
        (entry / _INDEX).write_text(json.dumps(index), encoding="utf-8")
        return _frames(contents)

    def keep_only(self, keys: Set[str]) -> None:
        for entry in self.folder.glob("*"):
            if entry.name not in keys:
                shutil.rmtree(entry, ignore_errors=True)


def _checksum(contents: Mapping[str, bytes]) -> str:
    running = hashlib.sha256()
    for name, data in contents.items():
        running.update(name.encode())
        running.update(data)
    return running.hexdigest()


def _frames(contents: Mapping[str, bytes]) -> dict[str, pd.DataFrame]:
    return {name: pd.read_parquet(pa.BufferReader(data)) for name, data in contents.items()}
