"""The stage that evaluates one partition's measurements, and runs the models on them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute

from ildb.chemistry.names.aliases import reported_aliases
from ildb.consensus.recommend import REIDENTIFIED
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import (
    Artifact,
    Packed,
    StageCache,
    Tables,
    as_arrow,
    one_at_a_time,
    pack,
    unpack,
    unpack_arrow,
)
from ildb.pipeline.link import Catalog, Partition, points_of
from ildb.pipeline.pieces import in_pieces, large_alone
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.scores import score_sums
from ildb.pipeline.workers import one_thread, received_folder
from ildb.prediction import runner
from ildb.prediction.base import Evidence
from ildb.prediction.registry import families, models
from ildb.quality.curation import uncurated
from ildb.quality.evaluate import evaluate
from ildb.quality.ranges import range_findings
from ildb.sources.assemble import measurement_rows
from ildb.sources.identify import recall_ions

# Starting a worker takes about as long as assessing this many partitions.
_WORTH_WORKERS = 3
_VALUES_FOR_A_PIECE = 4000


def assess(
    resources: Resources, inputs: Inputs, catalog: Catalog, partition: Partition
) -> Artifact:
    cache = StageCache(inputs.home, "assess")
    if found := cache.get(partition.key):
        return found
    packed, earlier = _shipment(catalog, partition), cache.earlier(partition.key)
    with resources.workers.executor(is_heavy=catalog.n_unassessed >= _WORTH_WORKERS) as executor:
        parameters = resources.workers.shipment(inputs.home.parameters)
        pending = executor.submit(assess_partition, packed, parameters, earlier)
        return cache.put(partition.key, pending.result())


@one_at_a_time()
def _shipment(catalog: Catalog, partition: Partition) -> Packed:
    def own(name: str) -> pa.Table:
        table = catalog.artifact.arrow(name)
        return table.filter(pyarrow.compute.field("partition") == partition.number)

    series = own("linked_series").filter(~pyarrow.compute.field("is_curated"))
    places = series.select(["reading", "first_point", "n_values"]).to_pandas()
    tables = {"linked_series": series, "points": points_of(places, catalog.readings)}
    return pack(tables | {name: own(name) for name in ("curated_measurements", "curated_findings")})


def assess_partition(
    packed: Packed, parameters: Path | dict[str, bytes], earlier: Packed
) -> Packed:
    """All that can be said of some liquids from their own measurements. It runs in a worker."""
    # What the last partition freed is otherwise kept, in pieces too scattered to use again.
    pa.default_memory_pool().release_unused()
    with one_thread(), received_folder(parameters) as folder:
        own = Parameters(folder)
        return in_pieces(lambda piece: _assess(unpack(piece), own), _pieces(packed), earlier)


def _pieces(packed: Packed) -> Iterator[Packed]:
    tables = unpack_arrow(packed)
    # Where its points were read from says nothing of a series, and changes with other sources.
    series = tables["linked_series"].to_pandas().assign(reading=0, first_point=0)
    curated = tables["curated_measurements"].select(["measurement_id", "liquid_id"]).to_pandas()
    both = pd.concat([series[["liquid_id", "n_values"]], curated.assign(n_values=1)])
    both = both.reset_index(drop=True)
    pieces = large_alone(both["liquid_id"], both["n_values"], _VALUES_FOR_A_PIECE)
    findings = tables["curated_findings"]
    for piece in sorted(pieces.unique()):
        is_read, is_curated = np.split((pieces == piece).to_numpy(bool), [len(series)])
        ids = pa.array(curated["measurement_id"][is_curated], pa.large_string())
        yield pack(
            {
                "linked_series": series[is_read],
                "points": tables["points"].filter(is_read.repeat(series["n_values"])),
                "curated_measurements": tables["curated_measurements"].filter(is_curated),
                "curated_findings": findings.filter(
                    pyarrow.compute.is_in(findings["measurement_id"], ids)
                ),
            }
        )


def evaluate_and_derive(
    measurements: pd.DataFrame, decisions: pd.DataFrame | None, parameters: Parameters
) -> Tables:
    """`decisions` are the findings of curation."""
    findings = pd.concat([decisions, range_findings(measurements)], ignore_index=True)
    tables = evaluate(measurements, findings.sort_values(list(findings.columns)))
    evidence = _evidence(tables, parameters)
    return _stack([tables, *(f.derive(evidence) for f in families().values() if f.derive)])


def _assess(given: Tables, parameters: Parameters) -> dict[str, pd.DataFrame | pa.Table]:
    recall_ions(given["linked_series"])
    rows, ledger = measurement_rows(given["linked_series"], given["points"])
    curated, decisions = (
        given[name].drop(columns="partition")
        for name in ("curated_measurements", "curated_findings")
    )
    rows = _stack([{"rows": uncurated(rows)}, {"rows": curated}])["rows"]
    rows = rows.sort_values("dataset_id", kind="stable", ignore_index=True)
    tables = evaluate_and_derive(rows, decisions, parameters)
    local = [model for model in models().values() if not model.across_liquids]
    answers = runner.compare(local, _evidence(tables, parameters))
    del tables["other_papers"]
    measurements = as_arrow("measurements", tables["measurements"])
    predictions = as_arrow("predictions", answers[answers["calculated"].notna()])
    # A name that the steward found wrong must not become an alias of the right liquid.
    named = rows[~rows["conversion"].str.contains(REIDENTIFIED, regex=False)]
    return tables | {
        "measurements": measurements,
        "predictions": predictions,
        "unpredicted": runner.unpredicted(tables["measurements"], answers),
        "score_sums": score_sums(
            measurements, predictions, as_arrow("findings", tables["findings"])
        ),
        "ledger": ledger,
        "liquid_aliases": reported_aliases(named["liquid_id"], named["reported_compound"]),
        "compound_labels": rows.drop_duplicates(["liquid_id", "solute_id"]),
    }


def _evidence(tables: Tables, parameters: Parameters) -> Evidence:
    return Evidence(
        tables["measurements"],
        tables["recommended"],
        parameters,
        comparing=True,
        other_papers=tables["other_papers"],
    )


def _stack(parts: Iterable[Mapping[str, pd.DataFrame]]) -> Tables:
    by_name: defaultdict[str, list[pd.DataFrame]] = defaultdict(list)
    for part in parts:
        for name, frame in part.items():
            by_name[name].append(frame)
    return {
        name: pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
        for name, frames in by_name.items()
    }
