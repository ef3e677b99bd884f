"""The stage that fits mixtures' correlations, and sets a calculated value beside each record."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from ildb.consensus.correlations import as_recommended, merge_recommended, shipped_recommended
from ildb.digests import digest
from ildb.home.database import attached
from ildb.home.mixture_records import as_records, record_tables
from ildb.mixtures.modelling import comparisons, grid, scores, stored
from ildb.mixtures.modelling.states import IDS
from ildb.parameters import Parameters
from ildb.parameters.folds import paper_folds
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
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.link import Catalog
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.workers import one_thread, received_folder
from ildb.pipeline.write import scan
from ildb.prediction.combined.table import as_curves, with_shipped

_READ = (
    *("measurements", "predictions", "components", "systems"),
    *("mixture_measurements", "mixture_points", "mixture_compositions"),
)
# Starting a worker takes about as long as modelling this many partitions.
_WORTH_WORKERS = 3


@dataclass(frozen=True)
class Modelled:
    artifacts: tuple[Artifact, ...]
    """The shipped correlations, and then one for each partition."""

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
    """A partition is cached by the very bytes that it is given."""
    cache, parameters = (
        StageCache(inputs.home, "model_mixtures"),
        Parameters(inputs.home.parameters),
    )
    shared = digest([code_digest(CALCULATING), inputs.fingerprint["parameters"]]).encode()

    def key_of(packed: Packed) -> str:
        return hashlib.sha256(b"|".join([shared, *packed.values()])).hexdigest()

    shipped, jobs = stored.shipped_correlations(parameters), {}
    if mixed:
        shipped = stored.not_held(shipped, _thermoml_dois(catalog))
        tables = _tables(catalog, assessed, mixed, parameters)
        jobs = {key_of(x): x for x in _partitions(tables, shipped, parameters)}
    listed = pack({"mixture_recommended": shipped})
    first = cache.get(key_of(listed)) or cache.put(key_of(listed), listed)
    done = {key: found for key in jobs if (found := cache.get(key))}
    if stale := [key for key in jobs if key not in done]:
        with resources.workers.executor(is_heavy=len(stale) >= _WORTH_WORKERS) as executor:
            folder = resources.workers.shipment(inputs.home.parameters)
            pending = {key: executor.submit(model_partition, jobs[key], folder) for key in stale}
            done |= {key: cache.put(key, future.result()) for key, future in pending.items()}
    return Modelled((first, *(done[key] for key in jobs)))


def _thermoml_dois(catalog: Catalog) -> set[str]:
    names = ("linked_series", "linked_mixture_series")
    series = pd.concat([catalog.artifact.frame(name, ["doi", "source_kind"]) for name in names])
    return set(series.loc[series["source_kind"] == "thermoml", "doi"].dropna())


def _tables(
    catalog: Catalog,
    assessed: Sequence[Artifact],
    mixed: Sequence[Artifact],
    parameters: Parameters,
) -> Tables:
    own = as_recommended(stacked(assessed, "recommended").to_pandas())
    held = stacked(assessed, "measurements", ["doi", "source_kind"]).to_pandas()
    with attached() as connection:
        for name in _READ:
            every = (catalog.artifact, *assessed, *mixed)
            paths = [artifact.path(name) for artifact in every if name in artifact.tables]
            connection.execute(f"CREATE VIEW {name} AS {scan(paths)}")
        merged = merge_recommended(own, shipped_recommended(parameters), held)
        curves = as_curves(stacked(assessed, "combined_curves").to_pandas())
        pure = {"recommended": merged, "combined_curves": with_shipped(curves, merged, parameters)}
        for name, table in pure.items():
            connection.register(name, as_arrow(name, table))
        return record_tables(connection)


def _partitions(tables: Tables, shipped: pd.DataFrame, parameters: Parameters) -> Iterator[Packed]:
    """By the fold of the first liquid, so that each needs few of the pure liquids' models."""
    rows = tables["mixture_records"]
    codes, liquids = pd.factorize(rows["component_1"])
    folds = np.array(paper_folds(parameters, liquids), int)[codes]
    for _, own in rows.groupby(folds):
        ids = pd.concat([own[name] for name in IDS]).dropna().unique()
        shares = {
            "limiting_records": ("component_1", own["component_1"].unique()),
            "components": ("component_id", ids),
        }
        some = {}
        for name, table in tables.items():
            column, wanted = shares.get(name, ("liquid_id", ids))
            some[name] = own if table is rows else table[table[column].isin(wanted)]
        is_wanted = shipped["component_1"].isin(ids) & shipped["component_2"].isin(ids)
        yield pack(some | {"mixture_recommended": shipped[is_wanted]})


def model_partition(packed: Packed, parameters: Path | dict[str, bytes]) -> Packed:
    """It runs in a worker."""
    pa.default_memory_pool().release_unused()
    with one_thread(), received_folder(parameters) as folder:
        tables = unpack(packed)
        records = as_records(tables, Parameters(folder))
        own, without = comparisons.own_correlations(records, records.samples())
        best = stored.merged(own, tables["mixture_recommended"])
        compared = comparisons.compare(records, best, without)
        valued = compared[compared["calculated"].notna()]
        known = replace(records.known, recommended=best, pure_records=None)
        return pack(
            {
                "mixture_recommended": own,
                "mixture_curves": grid.curves(own, known),
                "mixture_predictions": valued,
                "mixture_unpredicted": comparisons.unpredicted(records, compared),
                "system_errors": scores.system_errors(valued),
            }
        )
