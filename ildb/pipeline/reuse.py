"""Starting a candidate as a copy of the last release, and changing only what has to change.

It ends with the rows of a new file, in the same order, and is checked in whole like any other.
"""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ildb.digests import checksum_of, digest
from ildb.home.database import Connection, attached, records
from ildb.pipeline.artifacts import Artifact, StageCache, pack
from ildb.pipeline.database_file import empty_table, insert, scan
from ildb.pipeline.plan import Inputs
from ildb.schemas.artifacts import WRITTEN_PARTS
from ildb.schemas.catalog import TABLES

# A smaller file is written anew in less time.
_LEAST_BYTES = 32 * 2**20
_MOST_FREE = 0.3


class Part(NamedTuple):
    """An artifact's rows in a table that is nothing but its parts."""

    table_name: str
    checksum: str
    n_rows: int


def parts_of(name: str, artifacts: Sequence[Artifact]) -> list[Part]:
    return [Part(name, item.checksum(name), item.n_rows(name)) for item in artifacts]


def remember(inputs: Inputs, checksum: str, parts: Sequence[Part]) -> Artifact:
    """What the database with this checksum was written from."""
    tables = {WRITTEN_PARTS.name: pd.DataFrame(list(parts), columns=Part._fields)}
    return StageCache(inputs.home, "written").put(_key(inputs, checksum), pack(tables))


def copy_of_last(inputs: Inputs, path: Path) -> list[Part]:
    """What the copy holds. If there is any doubt about it, that is nothing."""
    last = inputs.baseline and inputs.baseline.database
    if not last or last.stat().st_size < _LEAST_BYTES:
        return []
    shutil.copyfile(last, path)
    found = StageCache(inputs.home, "written").get(_key(inputs, checksum_of(path)))
    if not found or not _is_apt(inputs, path):
        return []
    return [Part(**row) for row in found.arrow(WRITTEN_PARTS.name).to_pylist()]


def _key(inputs: Inputs, checksum: str) -> str:
    return digest([inputs.fingerprint["code"], checksum])


def _is_apt(inputs: Inputs, path: Path) -> bool:
    """Old rows linger in a file's free blocks, which those of a withdrawn file must not."""
    with attached(last=path) as connection:
        held = connection.execute("SELECT checksum FROM last.source_files").fetchall()
        (size,) = records(connection, "FROM pragma_database_size() WHERE database_name = 'last'")
    is_compact = size["free_blocks"] <= _MOST_FREE * size["total_blocks"]
    return bool(is_compact and {row[0] for row in held} <= inputs.sources.checksums())


def fill(
    connection: Connection, name: str, artifacts: Sequence[Artifact], held: Sequence[Part]
) -> None:
    """Make the table hold these artifacts' rows. It is empty, but for its parts among `held`."""
    old, new = [part for part in held if part.table_name == name], parts_of(name, artifacts)
    if old == new:
        return
    if TABLES[name].is_in_order and [x.n_rows for x in old] == [x.n_rows for x in new]:
        start = 0
        for artifact, before, now in zip(artifacts, old, new, strict=True):
            if before != now:
                _update(connection, name, artifact.path(name), range(start, start + now.n_rows))
            start += now.n_rows
        return
    if old:
        empty_table(connection, name)
    if new:
        insert(connection, name, scan([artifact.path(name) for artifact in artifacts]))


def _update(connection: Connection, name: str, path: Path, places: range) -> None:
    """No row is ever deleted from these tables, so a row's id is its place."""
    columns = [f'"{column}"' for column in TABLES[name].names]
    differs = [f"old.{column} IS DISTINCT FROM new.{column}" for column in columns]
    connection.execute(
        f"""CREATE OR REPLACE TEMP TABLE changed AS
        SELECT old.rowid AS place, new.*, [{", ".join(differs)}] AS differs
        FROM "{name}" old JOIN ({scan([path], numbered=True)}) new
            ON old.rowid = new.file_row_number + {places.start}
        WHERE old.rowid >= {places.start} AND old.rowid < {places.stop}
            AND ({" OR ".join(differs)})"""
    )
    # A column that is set is stored again, even if it is the same.
    found = connection.execute("SELECT DISTINCT differs FROM changed").fetchall()
    patterns = [row[0] for row in found]
    if changed := [x for x, *flags in zip(columns, *patterns, strict=True) if any(flags)]:
        settings = ", ".join(f"{column} = changed.{column}" for column in changed)
        connection.execute(
            f'UPDATE "{name}" SET {settings} FROM changed WHERE "{name}".rowid = changed.place'
        )
