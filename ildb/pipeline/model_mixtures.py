"""The stage that fits mixtures' correlations, and sets a calculated value beside each record."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ildb.consensus.correlations import merge_recommended, shipped_recommended
from ildb.digests import digest
from ildb.frames import among
from ildb.home.database import attached
from ildb.home.mixture_records import as_records, known_tables
from ildb.mixtures.modelling import comparisons, grid, scores, stored
from ildb.mixtures.modelling.comparisons import Records
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import (
    Artifact,
    Packed,
    StageCache,
    Tables,
    as_arrow,
    pack,
    stacked,
    unpack,
)
from ildb.pipeline.database_file import scan
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.link import Catalog
from ildb.pipeline.mixture_jobs import Group, Job, Jobs
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.workers import one_thread, received_folder
from ildb.prediction.combined.table import as_curves, with_shipped
from ildb.sources.ids import row_hashes

Work = Callable[[Group, Tables, Parameters], Tables]

_READ = ("measurements", "predictions", "components", "systems", "mixture_measurements")
# Starting the workers takes about as long as they save on this many jobs.
_WORTH_WORKERS = 8


@dataclass(frozen=True)
class Modelled:
    artifacts: tuple[Artifact, ...]
    """The shipped correlations, and then one for each job."""

    @property
    def is_reused(self) -> bool:
        return all(artifact.is_reused for artifact in self.artifacts)


def model_mixtures(
    resources: Resources,
    inputs: Inputs,
    catalog: Catalog,
    assessed: Sequence[Artifact],
    mixed: Sequence[Artifact],
) -> Modelled:
    cache = StageCache(inputs.home, "model_mixtures")
    parameters = Parameters(inputs.home.parameters)
    shared = digest([code_digest(CALCULATING), inputs.fingerprint["parameters"]])

    def run(work: Work, jobs: Iterable[Job]) -> list[Artifact]:
        keyed = {job.key(shared): job for job in jobs}
        done = {key: found for key in keyed if (found := cache.get(key))}
        stale = {key: job for key, job in keyed.items() if key not in done}
        with resources.workers.executor(is_heavy=len(stale) >= _WORTH_WORKERS) as executor:
            folder = resources.workers.shipment(inputs.home.parameters)
            pending = {
                key: executor.submit(model_job, work, job.group, job.shipment(), folder)
                for key, job in stale.items()
            }
            order = list(keyed)
            # They hold every record, and the workers' memory is about to grow.
            del keyed, stale
            pa.default_memory_pool().release_unused()
            done |= {key: cache.put(key, future.result()) for key, future in pending.items()}
        return [done[key] for key in order]

    shipped, made = stored.shipped_correlations(parameters), []
    if mixed:
        shipped = stored.not_held(shipped, _thermoml_dois(catalog))
        jobs = Jobs(_known(catalog, assessed, mixed, parameters), shipped, parameters)
        made = run(_compared, jobs.comparing(stacked(mixed, "mixture_records")))
    if made:
        made += run(_drawn, jobs.drawing(stacked(made, "mixture_recommended").to_pandas()))
    key = digest([shared, row_hashes(shipped[stored.KEY]).tolist()])
    first = cache.get(key) or cache.put(key, pack({"mixture_recommended": shipped}))
    return Modelled((first, *made))


def _thermoml_dois(catalog: Catalog) -> set[str]:
    names = ("linked_series", "linked_mixture_series")
    series = pd.concat([catalog.artifact.frame(name, ["doi", "source_kind"]) for name in names])
    return set(series.loc[series["source_kind"] == "thermoml", "doi"].dropna())


def _known(
    catalog: Catalog,
    assessed: Sequence[Artifact],
    mixed: Sequence[Artifact],
    parameters: Parameters,
) -> Tables:
    ids = catalog.artifact.frame("components", ["component_id"])["component_id"]
    own, curves, shipped = (
        frame[among(frame["liquid_id"], ids)]
        for frame in (
            stacked(assessed, "recommended").to_pandas(),
            as_curves(stacked(assessed, "combined_curves").to_pandas()),
            shipped_recommended(parameters),
        )
    )
    held = stacked(assessed, "measurements", ["doi", "source_kind"]).to_pandas()
    with attached() as connection:
        for name in _READ:
            every = (catalog.artifact, *assessed, *mixed)
            paths = [artifact.path(name) for artifact in every if name in artifact.tables]
            connection.execute(f"CREATE VIEW {name} AS {scan(paths)}")
        merged = merge_recommended(own, shipped, held)
        pure = {"recommended": merged, "combined_curves": with_shipped(curves, merged, parameters)}
        for name, table in pure.items():
            connection.register(name, as_arrow(name, table))
        return known_tables(connection)


def model_job(
    work: Work, group: Group, packed: Packed, parameters: Path | dict[str, bytes]
) -> Packed:
    """It runs in a worker."""
    pa.default_memory_pool().release_unused()
    with one_thread(), received_folder(parameters) as folder:
        return pack(work(group, unpack(packed), Parameters(folder)))


def _compared(group: Group, tables: Tables, parameters: Parameters) -> Tables:
    own, borrowed = tables["mixture_records"], tables["borrowed_records"]
    rows = pd.concat([own, borrowed], ignore_index=True).sort_values("measurement_id")
    records = as_records(tables | {"mixture_records": rows}, parameters)
    samples = replace(records, rows=rows[~rows["property"].isin(group.seen)]).samples()
    fits, without = comparisons.own_correlations(records, samples)
    records = replace(records, rows=rows[rows.index < len(own)])
    best = stored.merged(fits, tables["mixture_recommended"])
    compared = comparisons.compare(records, best, without)
    valued = compared[compared["calculated"].notna()]
    is_own = fits["property"].isin(group.properties)
    is_own &= fits["component_1"].isin(own["component_1"].unique())
    return {
        "mixture_recommended": fits[is_own],
        "mixture_predictions": valued,
        "mixture_unpredicted": comparisons.unpredicted(records, compared),
        "system_errors": scores.system_errors(valued),
    }


def _drawn(group: Group, tables: Tables, parameters: Parameters) -> Tables:
    fits = tables["mixture_recommended"]
    is_own = fits["source"] == "home"
    known = replace(
        _without_records(tables, parameters).known,
        recommended=stored.merged(fits[is_own], fits[~is_own]),
        pure_records=None,
    )
    own = fits[is_own & fits["property"].isin(group.properties)]
    return {"mixture_curves": grid.curves(own, known)}


def _without_records(tables: Tables, parameters: Parameters) -> Records:
    names = ("mixture_records", "limiting_records", "pure_records")
    return as_records(tables | dict.fromkeys(names, pd.DataFrame()), parameters)
