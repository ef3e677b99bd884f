"""The stage that joins the sources, applies curation, and divides the liquids into partitions.

It works on series. Only for the liquids that curation touches does it read points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from ildb.digests import checksum_of, digest
from ildb.home.lookup import resolver_for
from ildb.parameters import Parameters
from ildb.parameters.folds import paper_folds
from ildb.pipeline.artifacts import (
    Artifact,
    StageCache,
    Tables,
    pack,
    partition_key,
    spans_of,
    stacked,
    unpack,
)
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.id_adoption import adopt_ids
from ildb.pipeline.link_mixtures import link_mixtures
from ildb.pipeline.plan import Inputs
from ildb.pipeline.read import SourceReading
from ildb.pipeline.runner import Resources
from ildb.quality.curation import Curation
from ildb.sources.assemble import final_ids, measurement_rows
from ildb.sources.ids import row_hashes
from ildb.sources.linking import LABELS, link_series


class Partition(NamedTuple):
    number: int
    key: str


@dataclass(frozen=True)
class Catalog:
    artifact: Artifact
    readings: tuple[Artifact, ...]
    partitions: tuple[Partition, ...]
    """Those that have rows. The largest come first, so that workers finish together."""
    n_unassessed: float
    """About how many of them the cache lacks."""

    @property
    def is_reused(self) -> bool:
        return self.artifact.is_reused


def link(resources: Resources, inputs: Inputs, readings: Sequence[SourceReading]) -> Catalog:
    groups = tuple(group for reading in readings for group in reading.groups)
    earlier = inputs.id_register or (inputs.baseline and inputs.baseline.database)
    key = digest(
        [
            [code_digest(CALCULATING), inputs.fingerprint["curation"]],
            [inputs.fingerprint["parameters"], earlier and checksum_of(earlier)],
            [group.key for group in groups],
        ]
    )
    cache = StageCache(inputs.home, "link")
    artifact = cache.get(key) or cache.put(key, pack(_link(inputs, readings, groups)))
    for entry in artifact.frame("curation").itertuples():
        if not entry.n_matched:
            resources.reporter.warn(
                f"{inputs.home.curation.name}: {entry.action} entry {entry.entry} "
                f"({entry.selector}) matches no measurement"
            )
    listed = artifact.frame("partitions").sort_values("n_values", ascending=False, kind="stable")
    partitions = tuple(map(Partition, listed["partition"].tolist(), listed["key"].tolist()))
    assessed = StageCache(inputs.home, "assess")
    n_unassessed = sum(assessed.share_to_do(partition.key) for partition in partitions)
    return Catalog(artifact, groups, partitions, n_unassessed)


def points_of(series: pd.DataFrame, readings: Sequence[Artifact]) -> pa.Table:
    """The points of each series in turn. The series are in the order of their readings."""
    return spans_of(series, readings, "points", "first_point", "n_values")


def _link(inputs: Inputs, readings: Sequence[SourceReading], groups: Sequence[Artifact]) -> Tables:
    series, mixed = (_series(groups, name) for name in ("series", "mixture_series"))
    linked = link_series(series, _id_register(inputs, series, groups), mixed)
    series = linked.series.assign(partition=_partitions(inputs, linked.series["liquid_id"]))

    aliases = dict(linked.paper_aliases.itertuples(index=False))
    resolver = resolver_for(inputs.home)
    curation = Curation(inputs.home.curation, resolver, aliases)
    mixtures = link_mixtures(linked.mixture_series, series, groups, curation, resolver)
    inputs.require_unchanged("curation", "names")
    series["is_curated"] = series["liquid_id"].isin(_curated_liquids(curation, series, groups))
    touched = series[series["is_curated"]]
    rows, ledger = measurement_rows(touched, points_of(touched, groups).to_pandas())
    curated = curation.apply(rows, mixtures["mixture_decisions"])
    rows = curated["measurements"]
    rows["partition"] = _partitions(inputs, rows["liquid_id"])
    findings = curated["findings"].merge(rows[["measurement_id", "partition"]], how="left")

    set_aside = [
        stacked(reading.groups, "set_aside").to_pandas().assign(source=reading.source)
        for reading in readings
    ]
    return mixtures | {
        "linked_series": series,
        "curated_measurements": rows,
        "curated_findings": findings,
        "partitions": _keys(inputs, series[~series["is_curated"]], rows, findings),
        "id_register": linked.id_register,
        "papers": linked.papers,
        "paper_aliases": linked.paper_aliases,
        "curation": curated["curation"],
        "curation_matches": curated["curation_matches"],
        "ledger": pd.concat([*set_aside, ledger], ignore_index=True),
    }


def _series(groups: Sequence[Artifact], name: str) -> pd.DataFrame:
    each = [group.arrow(name) for group in groups]
    series = pa.concat_tables(each).to_pandas()
    return series.assign(reading=np.repeat(np.arange(len(each)), [len(table) for table in each]))


def _id_register(
    inputs: Inputs, series: pd.DataFrame, groups: Sequence[Artifact]
) -> pd.DataFrame | None:
    if inputs.id_register:
        return unpack({"id_register": inputs.id_register.read_bytes()})["id_register"]
    if inputs.baseline:
        return adopt_ids(inputs.baseline.database, series, stacked(groups, "points"))
    return None


def _partitions(inputs: Inputs, liquid_ids: pd.Series) -> pd.Series:
    """A partition is a fold, so that it needs one set of fitted models, and each set loads once."""
    distinct = liquid_ids.unique().tolist()
    numbers = dict(
        zip(distinct, paper_folds(Parameters(inputs.home.parameters), distinct), strict=True)
    )
    return liquid_ids.map(numbers).astype("int64")


def _curated_liquids(
    curation: Curation, series: pd.DataFrame, groups: Sequence[Artifact]
) -> set[str]:
    liquids = curation.liquids_among(series)
    if wanted := curation.measurement_ids:
        points = stacked(groups, "points", ["measurement_id", "point_key"]).to_pandas()
        is_wanted = final_ids(series, points).isin(list(wanted))
        liquids.update(series["liquid_id"].repeat(series["n_values"])[is_wanted])
    return liquids


def _keys(
    inputs: Inputs, series: pd.DataFrame, rows: pd.DataFrame, findings: pd.DataFrame
) -> pd.DataFrame:
    """A partition's key covers its own series and curated rows, whatever else the home holds."""
    shared = digest([code_digest(CALCULATING), inputs.fingerprint["parameters"]])
    described = (series[["partition", "row_digest", *LABELS]], rows, findings)
    hashes = np.concatenate([row_hashes(frame) for frame in described])
    numbers = np.concatenate([frame["partition"] for frame in described])
    sizes = np.concatenate([series["n_values"], np.ones(len(rows) + len(findings), int)])
    return pd.DataFrame(
        [
            (
                number,
                partition_key(number, shared, np.sort(hashes[numbers == number]).tobytes()),
                sizes[numbers == number].sum(),
            )
            for number in np.unique(numbers)
        ],
        columns=["partition", "key", "n_values"],
    )
