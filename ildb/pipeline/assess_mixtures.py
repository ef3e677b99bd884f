"""The stages that judge mixtures. Data flow to them from the pure liquids, and never back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ildb.chemistry.mixture_properties import SHARED_WITH_PURE
from ildb.consensus.correlations import as_recommended, merge_recommended, shipped_recommended
from ildb.digests import digest
from ildb.home.database import attached
from ildb.home.mixture_records import record_rows
from ildb.mixtures.blocks import BLOCK_KEY, COMPONENT_COLUMNS, block_numbers
from ildb.mixtures.evaluate import evaluate
from ildb.mixtures.interpretation import Given
from ildb.mixtures.tables import as_tables
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import (
    Artifact,
    Packed,
    StageCache,
    as_arrow,
    one_at_a_time,
    pack,
    partition_key,
    spans_of,
    stacked,
    unpack,
    unpack_arrow,
)
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.link import Catalog, Partition
from ildb.pipeline.link_mixtures import NO_SALT, salts_of
from ildb.pipeline.pieces import in_pieces, large_alone
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.workers import one_thread
from ildb.schemas.artifacts import END_POINTS
from ildb.schemas.tables.evaluation import RECOMMENDED
from ildb.sources.assemble import final_ids
from ildb.sources.ids import row_hashes

_KEYED = ["row_digest", "dataset_id", "paper_id", "reference", "doi", "year", *COMPONENT_COLUMNS]
_CURVE = [name for name in RECOMMENDED.names if name not in ("liquid", "name", "smiles")]
_JUDGED_BY = (*SHARED_WITH_PURE, "melting_temperature")
# Starting a worker takes about as long as judging this many values.
_WORTH_WORKERS = 100_000
_VALUES_FOR_A_PIECE = 8000


@dataclass(frozen=True)
class MixturePlan:
    artifact: Artifact
    """What is known of the pure liquids, and the partitions' keys."""
    partitions: tuple[Partition, ...]
    n_unassessed_values: int

    @property
    def is_reused(self) -> bool:
        return self.artifact.is_reused


def plan_mixtures(
    _: Resources, inputs: Inputs, catalog: Catalog, assessed: Sequence[Artifact]
) -> MixturePlan:
    cache = StageCache(inputs.home, "plan_mixtures")
    key = digest([catalog.artifact.key, sorted(item.key for item in assessed)])
    artifact = cache.get(key) or cache.put(key, pack(_plan(inputs, catalog, assessed)))
    listed = artifact.frame("partitions").sort_values("n_values", ascending=False, kind="stable")
    judged = StageCache(inputs.home, "assess_mixtures")
    to_do = listed["n_values"] * [judged.share_to_do(key) for key in listed["key"]]
    partitions = tuple(map(Partition, listed["partition"].tolist(), listed["key"].tolist()))
    return MixturePlan(artifact, partitions, int(to_do.sum()))


def _plan(
    inputs: Inputs, catalog: Catalog, assessed: Sequence[Artifact]
) -> dict[str, pd.DataFrame]:
    series = catalog.artifact.frame("linked_mixture_series", [*_KEYED, "partition", "n_values"])
    components, decisions = map(catalog.artifact.frame, ("components", "mixture_decisions"))
    is_wanted = pc.field("liquid_id").isin(pa.array(components["component_id"], pa.large_string()))
    is_wanted &= pc.field("property").isin(_JUDGED_BY)
    measured = stacked(
        assessed, "measurements", [*END_POINTS.names, "solute_id", "doi", "source_kind"]
    )
    measured = measured.filter(is_wanted).to_pandas()
    own = as_recommended(stacked(assessed, "recommended").filter(is_wanted).to_pandas())
    shipped = shipped_recommended(Parameters(inputs.home.parameters))
    shipped = shipped[shipped["liquid_id"].isin(components["component_id"])]
    curves = merge_recommended(own, shipped[shipped["property"].isin(_JUDGED_BY)], measured)
    # Of the activity coefficients, those of a pair that has a mixture.
    pairs = [series[a] + series[b] for a, b in permutations(COMPONENT_COLUMNS, 2)]
    is_paired = (curves["liquid_id"] + curves["solute_id"]).isin(pd.concat(pairs).unique())
    curves = curves[curves["solute_id"].isna() | is_paired]
    is_end = measured["property"].isin(SHARED_WITH_PURE) & measured["solute_id"].isna()
    ends = measured[is_end & (measured["status"] != "duplicate")][END_POINTS.names]
    ends = ends[ends["paper_id"].isin(series["paper_id"].unique())]
    frames = (series[_KEYED], decisions, components, curves[_CURVE], ends)
    hashes = [row_hashes(frame) for frame in frames]
    shared, partitions = code_digest(CALCULATING), []
    for number in np.unique(series["partition"]):
        is_own = series["partition"] == number
        shares = (
            is_own,
            decisions["partition"] == number,
            *_shares(series[is_own], components, curves, ends),
        )
        own, *others = (x[share.to_numpy(bool)] for x, share in zip(hashes, shares, strict=True))
        # The order of the series is that of the partition's rows, so it counts.
        parts = (some.tobytes() for some in (own, *map(np.sort, others)))
        key = partition_key(number, shared, b"|".join(parts))
        partitions.append((number, key, series["n_values"][is_own].sum()))
    return {
        "partitions": pd.DataFrame(partitions, columns=["partition", "key", "n_values"]),
        "recommended": curves,
        "end_points": ends,
    }


def _shares(
    series: pd.DataFrame, components: pd.DataFrame, curves: pd.DataFrame, ends: pd.DataFrame
) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Which rows of the last three these series need."""
    ids = pd.concat([series[name] for name in COMPONENT_COLUMNS]).dropna().unique()
    is_end = ends["liquid_id"].isin(ids) & ends["paper_id"].isin(series["paper_id"].unique())
    return components["component_id"].isin(ids), curves["liquid_id"].isin(ids), is_end


def assess_mixtures(
    resources: Resources, inputs: Inputs, catalog: Catalog, plan: MixturePlan, partition: Partition
) -> Artifact:
    cache = StageCache(inputs.home, "assess_mixtures")
    if found := cache.get(partition.key):
        return found
    is_heavy = plan.n_unassessed_values >= _WORTH_WORKERS
    with resources.workers.executor(is_heavy=is_heavy) as executor:
        packed = shipment(catalog.artifact, catalog.readings, plan.artifact, partition.number)
        pending = executor.submit(assess_partition, packed, cache.earlier(partition.key))
        return cache.put(partition.key, pending.result())


@one_at_a_time()
def shipment(
    catalog: Artifact, readings: Sequence[Artifact], plan: Artifact, number: int
) -> Packed:
    """All that one partition is judged by."""
    series, decisions = (
        catalog.arrow(name).filter(pc.field("partition") == number)
        for name in ("linked_mixture_series", "mixture_decisions")
    )
    places = series.select(
        [
            "reading",
            "first_point",
            "n_values",
            "first_cell",
            "n_cells",
            "paper_id",
            *COMPONENT_COLUMNS,
        ]
    ).to_pandas()
    blocks = places.drop_duplicates(["reading", "first_cell"])
    known = {"components": catalog.frame("components")}
    known |= {name: plan.frame(name) for name in ("recommended", "end_points")}
    shares = _shares(places, *known.values())
    return pack(
        {
            "linked_mixture_series": series,
            "mixture_values": spans_of(
                places, readings, "mixture_values", "first_point", "n_values"
            ),
            "mixture_cells": spans_of(blocks, readings, "mixture_cells", "first_cell", "n_cells"),
            "mixture_decisions": decisions,
            **{
                name: frame[share]
                for (name, frame), share in zip(known.items(), shares, strict=True)
            },
        }
    )


def received(packed: Packed) -> Given:
    tables = unpack(packed)
    series, values = tables["linked_mixture_series"], tables["mixture_values"]
    values["measurement_id"] = final_ids(series, values)
    return Given(
        series,
        values.drop(columns="point_key"),
        tables["mixture_cells"],
        tables["components"],
        tables["mixture_decisions"],
        as_recommended(tables["recommended"]),
        tables["end_points"],
    )


def assess_partition(packed: Packed, earlier: Packed) -> Packed:
    """It runs in a worker."""
    pa.default_memory_pool().release_unused()
    with one_thread():
        return in_pieces(_judged, _pieces(packed), earlier)


def _pieces(packed: Packed) -> Iterator[Packed]:
    """Of the small liquids, those with a second salt are apart, since its data change theirs."""
    tables = unpack_arrow(packed)
    series = tables["linked_mixture_series"].to_pandas()
    salts = salts_of(series)
    first = pd.Series(salts[:, 0], dtype="str")
    has_second = pd.Series(salts[:, 1] != NO_SALT).groupby(first).transform("any")
    pieces = large_alone(first, series["n_values"], _VALUES_FOR_A_PIECE)
    pieces = pieces.mask((pieces == "") & has_second, "two salts")
    starts_block = ~series.duplicated(BLOCK_KEY).to_numpy()
    known = {x: tables[x].to_pandas() for x in ("components", "recommended", "end_points")}
    for piece in sorted(pieces.unique()):
        is_own = (pieces == piece).to_numpy(bool)
        own = series[is_own]
        # Where its numbers were read from says nothing of a series, and changes with other sources.
        own = own.assign(first_cell=block_numbers(own), reading=0, first_point=0)
        is_decided = pc.field("dataset_id").isin(pa.array(own["dataset_id"], pa.large_string()))
        shares = zip(known.items(), _shares(own, *known.values()), strict=True)
        yield pack(
            {
                "linked_mixture_series": own,
                "mixture_values": tables["mixture_values"].filter(
                    is_own.repeat(series["n_values"])
                ),
                "mixture_cells": tables["mixture_cells"].filter(
                    is_own.repeat(series["n_cells"] * starts_block)
                ),
                "mixture_decisions": tables["mixture_decisions"].filter(is_decided),
                **{name: frame[share] for (name, frame), share in shares},
            }
        )


def _judged(packed: Packed) -> dict[str, pa.Table | pd.DataFrame]:
    """The published tables, and each value as a record for the models or as one that none gives."""
    given = received(packed)
    tables = {name: as_arrow(name, table) for name, table in as_tables(evaluate(given)).items()}
    with attached() as connection:
        connection.execute("SET threads = 1")
        for name, table in tables.items():
            connection.register(name, table)
        connection.register("measurements", as_arrow("end_points", given.end_points))
        records = record_rows(connection)
    is_modelled = records["property"].notna()
    modelled = records[is_modelled]
    return tables | {
        "mixture_records": modelled.assign(digest=row_hashes(modelled).view("int64")),
        "mixture_unpredicted": records[~is_modelled],
    }
