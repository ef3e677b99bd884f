"""The ways in which a candidate can be worse than the last release."""

from collections.abc import Collection, Iterator
from typing import Any

from ildb.home.database import Connection, has_table, records
from ildb.pipeline import score_regressions
from ildb.schemas.suites import source_check

# Small edits to small tables are ordinary, so a drop has to be large in both senses.
_DROP_SHARE = 0.05
_DROP_ROWS = 100

# A duplicate stands or falls with the copy that was kept, so a better copy's arrival is no loss.
_ROWS = """
CREATE TEMP TABLE {side}_rows AS
SELECT m.measurement_id AS id, m.source, m.member, m.position, m.liquid_id, m.property, m.value,
    m.reported_value, m.status,
    hash(m.value, m.uncertainty, m.temperature_k, m.pressure_mpa, m.liquid_id) AS numbers,
    coalesce(kept.status, m.status) = 'accepted' AS is_accepted,
    coalesce(m.duplicate_of, m.measurement_id) IN (
        SELECT measurement_id FROM {side}.findings WHERE rule = 'curation.reject') AS is_struck,
    'measurements' AS kind
FROM {side}.measurements m
LEFT JOIN {side}.measurements kept ON kept.measurement_id = m.duplicate_of
WHERE m.origin <> 'derived'"""

# Mixtures are many, so only the series that have changed or are curated are compared row by row.
_STEADY = """
CREATE TEMP TABLE steady AS
SELECT dataset_id, source, n_accepted FROM new.mixture_datasets now
SEMI JOIN {last}.mixture_datasets old USING (dataset_id, digest, source) WHERE {has_mixtures}
    AND dataset_id NOT IN (SELECT dataset_id FROM new.mixture_measurements SEMI JOIN (
        FROM new.curation_matches UNION ALL FROM {last}.curation_matches) USING (measurement_id))"""
_MIXTURE_ROWS = """
INSERT INTO {side}_rows
WITH changed AS MATERIALIZED (FROM {side}.mixture_measurements ANTI JOIN steady USING (dataset_id)),
kept AS (
    SELECT measurement_id, status FROM (
        SELECT measurement_id, status FROM {side}.mixture_measurements
        UNION ALL SELECT measurement_id, status FROM {side}.measurements
    ) WHERE measurement_id IN (SELECT duplicate_of FROM changed))
SELECT m.measurement_id, m.source, member, position, m.system_id, m.property, value, reported_value,
    m.status, hash(value, uncertainty, temperature_k, pressure_mpa, m.system_id),
    coalesce(kept.status, m.status) = 'accepted',
    coalesce(m.duplicate_of, m.measurement_id) IN (
        SELECT measurement_id FROM {side}.mixture_findings WHERE rule = 'curation.reject'
        UNION ALL SELECT measurement_id FROM {side}.findings WHERE rule = 'curation.reject'),
    'values of mixtures'
FROM changed m JOIN {side}.mixture_datasets USING (dataset_id)
LEFT JOIN kept ON kept.measurement_id = m.duplicate_of"""

# Rows are common by id. So are those whose id lapsed, and those edited past keeping theirs.
_COMMON = """
CREATE TEMP TABLE renamed AS
WITH gone AS (FROM last_rows ANTI JOIN new_rows USING (id)),
    arrived AS (FROM new_rows ANTI JOIN last_rows USING (id))
SELECT gone.id, coalesce(min(successor_id), min(arrived.id)) AS new_id
FROM gone LEFT JOIN new.lapsed_ids ON lapsed_id = gone.id
LEFT JOIN arrived USING (source, member, position, liquid_id, property) GROUP BY ALL;
CREATE TEMP TABLE common AS
SELECT old.id AS old_id, now.id AS new_id, old.source, old.kind, old.liquid_id, old.property,
    old.value AS old_value, now.value AS new_value,
    old.status = 'accepted' AND now.status = 'accepted' AS is_scored,
    old.id = now.id OR old.reported_value = now.reported_value AS is_same_row,
    old.status <> now.status AS is_rejudged, old.numbers <> now.numbers AS is_corrected,
    old.is_accepted AS was_accepted, now.is_accepted, now.is_struck
FROM last_rows old LEFT JOIN renamed USING (id)
JOIN new_rows now ON now.id = coalesce(renamed.new_id, old.id)"""

_COUNTS = """
SELECT (SELECT count(*) FROM new_rows) - count(DISTINCT new_id) AS added,
    (SELECT count(*) FROM last_rows) - count(*) AS removed,
    count(*) FILTER (is_corrected) AS corrected, count(*) FILTER (is_rejudged) AS rejudged,
    count(*) FILTER (old_id IN (SELECT lapsed_id FROM new.lapsed_ids)) AS lapsed
FROM common"""

# A release of format 1 tells an entry's rows only by the reason in their findings.
_FORMAT_1_MATCHES = """(
    SELECT action, entry, measurement_id FROM last.curation JOIN last.findings
        ON rule = 'curation.' || action AND ends_with(message, ' by the steward: ' || reason))"""

# A decision is undone if its row is still there, under whatever id, and has no such decision now.
_ENTRIES = """
SELECT now.action, now.entry, selector, max(old.n_matched) AS n_before, now.n_matched,
    list(DISTINCT last_rows.source) AS sources,
    count(DISTINCT new_id) FILTER (is_same_row AND decided.measurement_id IS NULL) AS n_undone
FROM new.curation now JOIN last.curation old USING (action, selector)
JOIN {matches} matched ON matched.action = old.action AND matched.entry = old.entry
JOIN last_rows ON id = matched.measurement_id LEFT JOIN common ON old_id = id
LEFT JOIN new.curation_matches decided
    ON decided.measurement_id = new_id AND decided.action = now.action
WHERE now.action <> 'accept' GROUP BY ALL ORDER BY now.action, now.entry"""

# The fault may be that of an archive within the source, whose name begins those of its members.
_UNREADABLE = """
WITH lost AS (
    FROM last.ledger old WHERE outcome LIKE 'loaded%' AND NOT EXISTS (FROM new.ledger now
        WHERE now.outcome LIKE 'loaded%' AND (now.source, now.member) = (old.source, old.member))
), faults AS (
    SELECT source, member, arg_max(reason, (n_values, reason)) AS reason FROM new.ledger
    WHERE outcome IN ('unreadable', 'unresolved') GROUP BY ALL
)
SELECT faults.*, sum(n_values) AS n_values FROM lost JOIN faults ON lost.source = faults.source
    AND (lost.member = faults.member OR starts_with(lost.member, faults.member || '/'))
GROUP BY ALL ORDER BY n_values DESC, faults.source, faults.member"""

_ACCEPTED = """
SELECT kind, source, sum(before) AS before, sum(after) AS after FROM (
    SELECT kind, source, was_accepted::INTEGER AS before, is_accepted::INTEGER AS after
    FROM common WHERE NOT is_struck
    UNION ALL SELECT 'values of mixtures', source, n_accepted, n_accepted FROM steady
) GROUP BY kind, ROLLUP (source) ORDER BY kind, source NULLS LAST"""

_SOURCES = """
WITH old AS (SELECT source, outcome, sum(n_values) AS n FROM last.ledger GROUP BY ALL),
    now AS (SELECT source, outcome, sum(n_values) AS n FROM new.ledger GROUP BY ALL)
SELECT source, if(outcome = 'loaded', 'measurements', 'values of mixtures') AS kind,
    old.n AS before, coalesce(now.n, 0) AS after
FROM old LEFT JOIN now USING (source, outcome) WHERE outcome LIKE 'loaded%' ORDER BY ALL"""

_OUT_OF_RANGE = """
SELECT source, count(DISTINCT measurement_id) FROM last.{prefix}measurements
JOIN last.{prefix}findings USING (measurement_id) WHERE rule LIKE 'range.%' GROUP BY ALL"""


class Comparison:
    """Of the releases that are attached as `last` and `new`. Most methods yield objections."""

    def __init__(self, connection: Connection, retired: Collection[str]) -> None:
        self._connection = connection
        had_mixtures = has_table(connection, "mixture_measurements", "last")
        self._prefixes = ("", "mixture_") if had_mixtures else ("",)
        last = "last" if had_mixtures else "new"
        connection.execute(_STEADY.format(last=last, has_mixtures=had_mixtures))
        for side in ("last", "new"):
            connection.execute(_ROWS.format(side=side))
        for side in {last, "new"}:
            connection.execute(_MIXTURE_ROWS.format(side=side))
        connection.execute(_COMMON)
        self._sources = self._records(_SOURCES)
        self._retired = {row["source"] for row in self._sources} & set(retired)

    def counts(self) -> dict[str, int]:
        return self._records(_COUNTS)[0]

    def known_range_failures(self) -> dict[str, int]:
        """For each source that was published although it failed, or before there was a check."""
        passed = {row["check_id"] for row in self._records("FROM last.checks WHERE passed")}
        found = {
            source_check(name, prefix): n
            for prefix in self._prefixes
            for name, n in self._connection.execute(_OUT_OF_RANGE.format(prefix=prefix)).fetchall()
        }
        return {check: n for check, n in found.items() if check not in passed}

    def lost_curation(self, *, has_file: bool) -> Iterator[str]:
        if not has_file and (entries := self._records("FROM last.curation")):
            yield f"curation.toml has vanished; entries in the last release: {len(entries):,}"
        has_matches = has_table(self._connection, "curation_matches", "last")
        matches = "last.curation_matches" if has_matches else _FORMAT_1_MATCHES
        for row in self._records(_ENTRIES.format(matches=matches)):
            if not row["n_matched"] and (row["n_undone"] or set(row["sources"]) - self._retired):
                fault = f"matched {row['n_before']:,} measurements, and now 0"
            elif row["n_undone"]:
                fault = f"no longer matches {row['n_undone']:,} measurements that are still there"
            else:
                continue
            entry = f"{row['action']} entry {row['entry']} ({row['selector']})"
            yield f"curation.toml: {entry} {fault}{self._successors(row['selector'])}"

    def unreadable_files(self) -> Iterator[str]:
        for row in self._records(_UNREADABLE):
            where = "" if row["member"] == row["source"] else f" in {row['source']}"
            yield (
                f"{row['member']}{where} gave {row['n_values']:,} measurements, and is now "
                f"unreadable: {row['reason']}"
            )

    def shrunken_sources(self) -> Iterator[str]:
        for row in self._sources:
            name, kind, before, after = row.values()
            if name not in self._retired and (
                _has_dropped(before, after) or (before and not after)
            ):
                yield f"source {name} fell from {before:,} {kind} to {after:,}"

    def lost_acceptances(self) -> Iterator[str]:
        """Rows that the steward rejects do not count. Those that other rows discredit do."""
        fallen = [
            row for row in self._records(_ACCEPTED) if _has_dropped(row["before"], row["after"])
        ]
        for row in [row for row in fallen if row["source"]] or fallen:
            yield (
                f"accepted {row['kind']} of {row['source'] or 'all sources'} fell from "
                f"{row['before']:,} to {row['after']:,}, among the rows of both releases"
            )

    def worse_scores(self) -> Iterator[str]:
        for compare in (score_regressions.of_liquids, score_regressions.of_mixtures):
            yield from compare(self._connection, has_retired=bool(self._retired))

    def _successors(self, selector: str) -> str:
        found = self._connection.execute(
            "SELECT lapsed_id || ' is now ' || successor_id FROM new.lapsed_ids "
            "WHERE contains(?, lapsed_id) ORDER BY 1",
            [selector],
        ).fetchall()
        return "".join(f"; {text}" for (text,) in found)

    def _records(self, query: str) -> list[dict[str, Any]]:
        return records(self._connection, query)


def _has_dropped(before: int, after: int) -> bool:
    return before - after > max(_DROP_ROWS, _DROP_SHARE * before)
