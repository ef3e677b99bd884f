"""The stages that write the candidate release. DuckDB reads the artifacts' Parquet files itself."""

import shutil
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from ildb.home.database import Connection
from ildb.home.releases import ID_REGISTER_FILE, Releases
from ildb.mixtures.modelling.scores import SCORES_FROM_SYSTEMS
from ildb.pipeline.artifacts import Artifact
from ildb.pipeline.database_file import (
    empty_database,
    empty_table,
    insert,
    insert_rows,
    scan,
    writable,
)
from ildb.pipeline.lapsed_ids import write_lapsed_ids
from ildb.pipeline.link import Catalog
from ildb.pipeline.plan import Inputs
from ildb.pipeline.read import SourceReading
from ildb.pipeline.reuse import Part, copy_of_last, fill, parts_of
from ildb.pipeline.runner import Resources
from ildb.pipeline.scores import SCORES_FROM_SUMS
from ildb.schemas.catalog import TABLES
from ildb.version import __version__

_RECORDS = ("measurements", "mixture_measurements", "mixture_points", "mixture_compositions")
# For the tables that are more than their parts put together. `parts` is all of those.
_QUERIES = {
    # Those across liquids, which follow the partitions' own.
    "predictions": "FROM parts",
    "ledger": "SELECT * REPLACE (sum(n_values) AS n_values) FROM parts GROUP BY ALL",
    "liquid_aliases": "SELECT DISTINCT * FROM parts",
    "liquids": """
        SELECT parts.* REPLACE (coalesce(n, 0) AS n_measurements) FROM parts LEFT JOIN (
            SELECT liquid_id, count(*) AS n FROM measurements WHERE status <> 'duplicate'
            GROUP BY ALL) USING (liquid_id)""",
    "unpredicted": "FROM parts ANTI JOIN predictions USING (measurement_id)",
    # A home's own correlation stands, unless the shipped one rests on more papers.
    "mixture_recommended": """FROM parts QUALIFY row_number() OVER (
        PARTITION BY system_id, property ORDER BY n_papers DESC, source) = 1""",
}


@dataclass(frozen=True)
class Candidate:
    """A release that is not yet checked, in the home's staging folder."""

    release: int
    created_utc: str
    database: Path
    parts: tuple[Part, ...]
    """What it holds of the tables that are nothing but their parts."""


def write_records(
    _: Resources, inputs: Inputs, assessed: Sequence[Artifact], afresh: bool
) -> Candidate:
    """A file with the large tables, which need not wait for the stages across liquids."""
    releases = Releases(inputs.home)
    shutil.rmtree(releases.staging, ignore_errors=True)
    releases.staging.mkdir(parents=True)
    path = releases.staging / inputs.home.database.name
    held = [] if afresh else copy_of_last(inputs, path)
    if not held:
        path.write_bytes(empty_database())
    having = _by_table(assessed)
    with writable(path) as connection:
        for name in TABLES.keys() - {part.table_name for part in held} if held else ():
            empty_table(connection, name)
        for name in _RECORDS:
            fill(connection, name, having[name], held)
        insert(connection, "predictions", _scan_of(having, "predictions"))
    parts = [part for part in held if part.table_name not in _RECORDS]
    parts += [part for name in _RECORDS for part in parts_of(name, having[name])]
    created = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}"
    return Candidate(releases.next_number(), created, path, tuple(parts))


def write_rest(
    _: Resources,
    inputs: Inputs,
    candidate: Candidate,
    readings: Sequence[SourceReading],
    catalog: Catalog,
    assessed: Sequence[Artifact],
    across: Sequence[Artifact],
) -> Candidate:
    having = _by_table([catalog.artifact, *assessed, *across])
    # The partitions' correlations and curves come with the artifact that adds the shipped ones.
    later = _by_table(across)
    for name in ("predictions", "recommended", "combined_curves"):
        having[name] = later[name]
    plain = [name for name in TABLES if name not in _QUERIES]
    parts = tuple(part for name in plain for part in parts_of(name, having[name]))
    held, candidate = candidate.parts, replace(candidate, parts=parts)
    shutil.copyfile(
        catalog.artifact.path("id_register"), candidate.database.with_name(ID_REGISTER_FILE)
    )
    with writable(candidate.database) as connection:
        # It is one transaction, so an earlier try has written all of this or none.
        if connection.execute("FROM releases").fetchall():
            return candidate
        for name in plain:
            fill(connection, name, having[name], held)
        for name in filter(having.get, _QUERIES):
            insert(connection, name, f"WITH parts AS ({_scan_of(having, name)}) {_QUERIES[name]}")
        sums = _scan_of(having, "score_sums")
        insert(connection, "model_scores", f"WITH score_sums AS ({sums}) {SCORES_FROM_SUMS}")
        if having["system_errors"]:
            errors = _scan_of(having, "system_errors")
            query = f"WITH system_errors AS ({errors}) {SCORES_FROM_SYSTEMS}"
            insert(connection, "mixture_scores", query)
        _write_sources(connection, inputs, readings)
        _write_releases(connection, Releases(inputs.home), candidate)
        if inputs.baseline:
            write_lapsed_ids(connection, inputs.baseline.database, candidate.release)
    return candidate


def _by_table(artifacts: Sequence[Artifact]) -> defaultdict[str, list[Artifact]]:
    having = defaultdict(list)
    for artifact in artifacts:
        for name in artifact.tables:
            having[name].append(artifact)
    return having


def _scan_of(having: Mapping[str, Sequence[Artifact]], name: str) -> str:
    return scan([artifact.path(name) for artifact in having[name]])


def _write_sources(
    connection: Connection, inputs: Inputs, readings: Sequence[SourceReading]
) -> None:
    query = "SELECT source, outcome, sum(n_values)::BIGINT FROM ledger GROUP BY ALL"
    totals = {(source, outcome): n for source, outcome, n in connection.execute(query).fetchall()}
    sources, files = [], []
    for reading in readings:
        source = inputs.sources.sources[reading.source]
        listed = scan([group.path("files") for group in reading.groups])
        (counts,) = connection.execute(
            f"SELECT count(*), coalesce(sum(n_values), 0)::BIGINT {listed}"
        ).fetchall()
        loaded = (totals.get((source.name, key), 0) for key in ("loaded", "loaded_mixture"))
        sources.append((source.name, source.checksum, *counts, *loaded))
        files += [
            (source.name, file, stored.checksum, stored.n_bytes)
            for file, stored in source.files.items()
            if stored.checksum
        ]
    insert_rows(connection, "sources", sources)
    insert_rows(connection, "source_files", files)


def _write_releases(connection: Connection, releases: Releases, candidate: Candidate) -> None:
    rows = [
        (m.release, False, m.created_utc, m.versions["ildb"], m.row_counts["measurements"])
        for m in releases.sound_manifests()
    ]
    ((count,),) = connection.execute("SELECT count(*) FROM measurements").fetchall()
    own = (candidate.release, True, candidate.created_utc, __version__, count)
    insert_rows(connection, "releases", [*rows, own])
