"""The stages of a refresh, in order. None needs Prefect."""

import shutil
from datetime import UTC, datetime
from typing import Any

import pandas as pd
import pyarrow as pa

from ildb.consensus.correlations import merge_recommended, shipped_recommended
from ildb.digests import checksum_of
from ildb.errors import IldbError, InputError
from ildb.home.database import Connection
from ildb.home.lookup import resolver_for
from ildb.home.manifest import Manifest
from ildb.home.sources import BUNDLED
from ildb.parameters import Parameters
from ildb.pipeline import checker, gate, writer
from ildb.pipeline.assess import Assessment, assessment_cache, warm_up
from ildb.pipeline.cache import Tables, pack
from ildb.pipeline.compounds import NAMING_COLUMNS, compound_tables, with_counts
from ildb.pipeline.fingerprint import versions
from ildb.pipeline.integrity import integrity_checks, row_counts
from ildb.pipeline.plan import Plan
from ildb.pipeline.read import Loaded, load_source, reading_cache
from ildb.pipeline.scores import write_scores
from ildb.pipeline.workers import Crew
from ildb.prediction import runner
from ildb.prediction.registry import families, models
from ildb.quality import expectations
from ildb.quality.curation import apply_curation
from ildb.quality.rules import rule_table
from ildb.schemas.catalog import TABLES
from ildb.schemas.ranges import RANGES
from ildb.sources.assemble import assemble

_MOST_NOTES = 40
_MOST_CAUSES = 5


class Build:
    """A release in the making."""

    def __init__(self, plan: Plan, crew: Crew) -> None:
        self.plan, self.home, self.reporter, self.crew = plan, plan.home, plan.reporter, crew
        self.loaded: dict[str, Loaded] = {}
        self.tables: Tables = {}

    def read(self, name: str) -> None:
        source = self.plan.sources.sources[name]
        if name in self.loaded and self.loaded[name].source == source:
            return
        try:
            loaded = load_source(
                self.home,
                source,
                self.crew.cluster or self.crew.pool,
                self.reporter.progress,
                always_pool=self.crew.cluster is not None,
            )
        except InputError as error:
            if name in self.plan.named:
                raise
            raise IldbError(
                f"{error}. Mend the file, or run `ildb sources remove {name}`."
            ) from None
        for note in loaded.notes[:_MOST_NOTES] if name != BUNDLED else []:
            self.reporter.remark(note)
        if name in self.plan.named:
            _require_readable(loaded)
        self.loaded[name] = loaded

    def assemble(self) -> None:
        self.reporter.progress("Joining the sources", 0, None)
        self.crew.pool.submit(warm_up)
        # Taken before curation is read, so that an edit during this run is seen by the next.
        self._fingerprint = self.plan.fingerprint()
        parts = [
            (name, p) for name, item in sorted(self.loaded.items()) for p in item.parts.values()
        ]
        assembled = assemble(parts)
        self._series = assembled.series
        self.tables = {
            "papers": assembled.papers,
            "ledger": assembled.ledger,
            **apply_curation(assembled.measurements, self.home.curation, resolver_for(self.home)),
        }
        for entry in self.tables["curation"].query("n_matched == 0").itertuples():
            self.reporter.warn(
                f"{self.home.curation.name}: {entry.action} entry {entry.entry} "
                f"({entry.selector}) matches no measurement"
            )

    def check(self) -> None:
        self.reporter.progress("Running the Great Expectations suites", 0, None)
        checked = pack({name: self.tables[name] for name in expectations.CHECKED_TABLES})
        running = self.crew.checker.submit(checker.run_suites, checked)
        # The suites have a process of their own, so do meanwhile what does not wait on them.
        self._assessment = Assessment(self.home, self.tables["measurements"])
        self._shipped = shipped_recommended(Parameters(self.home.parameters))
        measured = self.tables["measurements"][NAMING_COLUMNS].drop_duplicates()
        self.tables |= compound_tables(
            self._series, measured, self._shipped, resolver_for(self.home)
        )
        self._checks, self._failing = running.result()
        self.crew.checker.shutdown(wait=False)
        # The parts hold the rows from here on, and the workers need the memory.
        del self.tables["measurements"]
        pa.default_memory_pool().release_unused()

    def assess(self) -> None:
        findings = pd.concat([self.tables["findings"], self._failing], ignore_index=True)
        self._assessment.start(findings, self.crew.pool)
        tables = _tables_of_methods(Parameters(self.home.parameters))
        self._assessment.wait(self.reporter.progress)
        self.crew.pool.shutdown()
        tables |= self._assessment.tables()
        measurements = tables["measurements"]
        tables["recommended"] = merge_recommended(
            tables["recommended"], self._shipped, measurements
        )
        tables["liquids"] = with_counts(self.tables["liquids"], measurements)
        self.tables |= tables

    def write(self) -> None:
        self.reporter.progress("Writing the database", 0, None)
        releases = self.plan.releases
        shutil.rmtree(releases.staging, ignore_errors=True)
        releases.staging.mkdir(parents=True)
        path = releases.staging / self.home.database.name
        number = max(releases.numbers(), default=0) + 1
        created = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")
        history = {"releases": self._release_table(number, created)}
        with writer.new_database(path) as connection:
            for name, frame in (self.tables | self._source_tables() | history).items():
                writer.insert(connection, name, frame)
            write_scores(connection)
            writer.insert(
                connection, "checks", pd.concat([self._checks, integrity_checks(connection)])
            )
            contents: dict[str, Any] = {
                "sources": self._source_entries(connection),
                "row_counts": row_counts(connection),
                "checks": _records(connection, "FROM checks"),
                "scores": _records(connection, "FROM model_scores WHERE subset = 'default'"),
            }
        self.manifest = Manifest(
            number,
            created,
            self._fingerprint,
            versions(),
            database_checksum=checksum_of(path),
            **contents,
        )

    def gate(self, *, force: bool) -> None:
        releases = self.plan.releases
        last = releases.current()
        objections = gate.objections(self.manifest, last, self.plan.sources.retired)
        if objections and not force:
            shutil.rmtree(releases.staging)
            listed = "".join(f"\n  - {objection}" for objection in objections)
            kept = f"Release {last.release} stays" if last else "Nothing was published"
            raise IldbError(
                f"the new release was held back:{listed}\n{kept}. If this is as you meant it, "
                "run the same command with --force."
            )
        for objection in objections:
            self.reporter.warn(f"publishing although {objection}")
        self.manifest.overridden = objections

    def publish(self, keep: int | None) -> None:
        self.reporter.progress("Publishing", 0, None)
        self.plan.sources.save(self.home)
        self.plan.releases.publish(self.manifest, self.reporter.warn)
        self.plan.releases.prune(keep)
        self.plan.drop_unused_inputs()
        reading_cache(self.home).keep_only(
            {key for item in self.loaded.values() for key in item.parts}
        )
        assessment_cache(self.home).keep_only(set(self._assessment.keys))

    def _source_tables(self) -> Tables:
        ledger = self.tables["ledger"]
        loaded = ledger[ledger["outcome"] == "loaded"].groupby("source")["n_values"].sum()
        sources = [
            (name, item.source.checksum, item.n_files, item.n_values, loaded.get(name, 0))
            for name, item in self.loaded.items()
        ]
        files = [
            (name, file, stored.checksum, stored.n_bytes)
            for name, item in self.loaded.items()
            for file, stored in item.source.files.items()
            if stored.checksum
        ]
        return {
            name: pd.DataFrame(rows, columns=TABLES[name].names)
            for name, rows in (("sources", sources), ("source_files", files))
        }

    def _release_table(self, number: int, created: str) -> pd.DataFrame:
        earlier = map(self.plan.releases.manifest, self.plan.releases.numbers())
        rows = [
            (m.release, False, m.created_utc, m.versions["ildb"], m.row_counts["measurements"])
            for m in earlier
        ]
        rows.append((number, True, created, versions()["ildb"], len(self.tables["measurements"])))
        return pd.DataFrame(rows, columns=TABLES["releases"].names)

    def _source_entries(self, connection: Connection) -> dict[str, dict[str, Any]]:
        rows = _records(
            connection,
            """SELECT *, (SELECT count(*) FROM measurements m WHERE m.source = s.source
                AND status = 'accepted' AND origin <> 'derived') AS n_accepted FROM sources s""",
        )
        sources = self.plan.sources.sources
        return {
            row["source"]: row
            | {"options": sources[row["source"]].options, "files": sources[row["source"]].checksums}
            for row in rows
        }


def _tables_of_methods(parameters: Parameters) -> Tables:
    """What rests on no measurement: the models, the rules, and the papers' reproductions."""
    rules = [(item.rule, "critical", item.describe()) for item in RANGES]
    rules += [rule for family in families().values() for rule in family.rules]
    tables = {
        "models": runner.describe(models().values()),
        "rules": pd.concat([rule_table(), pd.DataFrame(rules, columns=TABLES["rules"].names)]),
    }
    for family in families().values():
        tables |= family.tabulate(parameters) if family.tabulate else {}
    return tables


def _records(connection: Connection, query: str) -> list[dict[str, Any]]:
    result = connection.execute(query)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def _require_readable(loaded: Loaded) -> None:
    """A file of mixtures only has been understood; one that gave nothing but errors has not."""
    set_aside = loaded.set_aside
    failures = set_aside[set_aside["outcome"] != "out_of_scope"]
    understood = set_aside.loc[set_aside["outcome"] == "out_of_scope", "n_values"].sum()
    if loaded.n_identified or understood:
        return
    causes = [
        f"\n  {', '.join(filter(pd.notna, (row.member, row.position)))}: {row.reason}"
        for row in (failures if len(failures) else set_aside).head(_MOST_CAUSES).itertuples()
    ]
    more = f"\n  and {len(failures) - _MOST_CAUSES} more" if len(failures) > _MOST_CAUSES else ""
    raise InputError(
        f"{loaded.source.name} holds nothing that can be loaded{''.join(causes)}{more}"
    )
