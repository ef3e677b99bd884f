"""The stage that completes the candidate, swaps it in, and clears what no release needs."""

from collections.abc import Sequence

from ildb.digests import checksum_of
from ildb.home.database import records
from ildb.home.manifest import Manifest
from ildb.home.releases import ID_REGISTER_FILE, VALIDATION_FILE, Releases
from ildb.pipeline.artifacts import Artifact, keep_only
from ildb.pipeline.database_file import insert_rows, writable
from ildb.pipeline.fingerprint import versions
from ildb.pipeline.gate import Differences
from ildb.pipeline.integrity import row_counts
from ildb.pipeline.plan import Inputs, drop_unused_inputs
from ildb.pipeline.reuse import remember
from ildb.pipeline.runner import Resources
from ildb.pipeline.write import Candidate
from ildb.schemas.catalog import TABLES
from ildb.schemas.suites import CheckResult

_SOURCES = """
SELECT *, (SELECT count(*) FROM measurements m WHERE m.source = s.source
    AND status = 'accepted' AND origin <> 'derived') AS n_accepted FROM sources s"""


def publish(
    resources: Resources,
    inputs: Inputs,
    candidate: Candidate,
    checks: Sequence[CheckResult],
    differences: Differences,
    overridden: list[str],
    used: Sequence[Artifact],
    keep: int | None,
) -> Manifest:
    sources, releases = inputs.sources.sources, Releases(inputs.home)
    with writable(candidate.database) as connection:
        names = TABLES["checks"].names
        insert_rows(connection, "checks", [[getattr(c, name) for name in names] for c in checks])
        entries = {row["source"]: row for row in records(connection, _SOURCES)}
        counts, listed = row_counts(connection), records(connection, "FROM checks")
        scores = records(connection, "FROM model_scores WHERE subset = 'default'")
    for name, entry in entries.items():
        entry |= {"options": sources[name].options, "files": sources[name].checksums}
    manifest = Manifest(
        candidate.release,
        candidate.created_utc,
        inputs.fingerprint,
        versions(),
        entries,
        counts,
        listed,
        scores,
        checksum_of(candidate.database),
        overridden,
        {
            name: checksum_of(releases.staging / name)
            for name in (ID_REGISTER_FILE, VALIDATION_FILE)
        },
        inputs.baseline.release if inputs.baseline else None,
        differences.counts,
    )
    # Nothing is built upon a file that the gate objected to.
    written = remember(inputs, manifest.database_checksum, () if overridden else candidate.parts)
    inputs.home.record_format()
    inputs.sources.save(inputs.home)
    releases.publish(manifest, resources.reporter.warn)
    releases.prune(keep)
    drop_unused_inputs(inputs.home)
    keep_only([inputs.folder, written.folder, *(artifact.folder for artifact in used)])
    return manifest
