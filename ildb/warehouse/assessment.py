"""Evaluating and predicting. Liquids are independent, so they are done, and cached, in parts."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, Future, as_completed

import pandas as pd
import pyarrow as pa

from ildb.models import runner
from ildb.models.base import Evidence, Parameters
from ildb.models.registry import families, models
from ildb.quality.evaluate import compare_across_liquids, evaluate
from ildb.warehouse.cache import StageCache
from ildb.warehouse.fingerprint import ALL_CODE, code_digest, content_digest, digest
from ildb.warehouse.home import Home
from ildb.warehouse.loading import Progress

Tables = dict[str, pd.DataFrame]

_ROWS_PER_PART = 12_000
_MOST_PARTS_WITHOUT_A_POOL = 2


def assessment_cache(home: Home) -> StageCache:
    return StageCache(home.cache / "assess")


def assess(
    home: Home,
    measurements: pd.DataFrame,
    findings: pd.DataFrame,
    pool: Executor,
    progress: Progress,
) -> tuple[Tables, set[str]]:
    """Every table that follows from the measurements, and the cache keys that it used."""
    cache, parameters = assessment_cache(home), Parameters(home.parameters)
    shared = [code_digest(ALL_CODE), content_digest(home.parameters)]
    inputs = {
        digest([shared, _frame_digest(rows), _frame_digest(remarks)]): (rows, remarks)
        for rows, remarks in _split(measurements, findings)
    }
    results = {key: found for key in inputs if (found := cache.get(key)) is not None}
    missing = sorted(inputs.keys() - results.keys(), key=lambda key: -len(inputs[key][0]))

    def finish(key: str, tables: Tables) -> None:
        results[key] = cache.put(key, tables)
        progress("Evaluating and predicting", len(results), len(inputs))

    progress("Evaluating and predicting", len(results), len(inputs))
    if len(missing) <= _MOST_PARTS_WITHOUT_A_POOL:
        for key in missing:
            finish(key, assess_liquids(*inputs[key], parameters))
    else:
        futures: dict[Future[Tables], str] = {
            pool.submit(assess_liquids, *inputs[key], parameters): key for key in missing
        }
        for future in as_completed(futures):
            finish(futures.pop(future), future.result())
    return _across_liquids(_stack(results[key] for key in inputs), parameters), set(inputs)


def evaluate_and_derive(
    measurements: pd.DataFrame, findings: pd.DataFrame, parameters: Parameters
) -> Tables:
    tables = dict(evaluate(measurements, findings))
    evidence = Evidence(tables["measurements"], tables["recommended"], parameters, comparing=True)
    derived = [family.derive(evidence) for family in families().values() if family.derive]
    return _stack([tables, *derived])


def assess_liquids(
    measurements: pd.DataFrame, findings: pd.DataFrame, parameters: Parameters
) -> Tables:
    """All that can be said of some liquids from their own measurements."""
    tables = evaluate_and_derive(measurements, findings, parameters)
    # Evaluation has already met each record with the other papers' consensus.
    consensus = tables["predictions"].assign(model="consensus")
    evidence = Evidence(tables["measurements"], tables["recommended"], parameters, comparing=True)
    local = [m for m in models().values() if not m.across_liquids and m.name != "consensus"]
    answers = pd.concat([consensus, runner.compare(local, evidence)], ignore_index=True)
    tables["unpredicted"] = runner.unpredicted(tables["measurements"], answers)
    tables["predictions"] = answers[answers["calculated"].notna()]
    return tables


def _across_liquids(tables: Tables, parameters: Parameters) -> Tables:
    evidence = Evidence(tables["measurements"], tables["recommended"], parameters, comparing=True)
    answers = runner.compare((m for m in models().values() if m.across_liquids), evidence)
    answers = answers[answers["calculated"].notna()]
    left = tables["unpredicted"]
    tables["unpredicted"] = left[~left["measurement_id"].isin(answers["measurement_id"])]
    warnings = compare_across_liquids(tables["measurements"], tables["recommended"])
    return _stack([tables, {"predictions": answers, "findings": warnings}])


def _split(
    measurements: pd.DataFrame, findings: pd.DataFrame
) -> Iterable[tuple[pd.DataFrame, pd.DataFrame]]:
    # A power of two, so that the split seldom changes as the data grow.
    n_parts = 1 << (len(measurements) // _ROWS_PER_PART).bit_length()
    liquids = measurements["liquid_id"]
    part = liquids.map({name: int(name[-6:], 16) % n_parts for name in liquids.unique()})
    findings = findings.sort_values(list(findings.columns))
    for _, rows in measurements.groupby(part):
        remarks = findings[findings["measurement_id"].isin(rows["measurement_id"])]
        yield rows.reset_index(drop=True), remarks.reset_index(drop=True)


def _frame_digest(frame: pd.DataFrame) -> str:
    """Of the Arrow bytes. Equal frames could differ in padding, which would only cost a miss."""
    table = pa.Table.from_pandas(frame, preserve_index=False).combine_chunks()
    running = hashlib.sha256(repr(table.schema.names).encode())
    for batch in table.to_batches():
        running.update(batch.serialize())
    return running.hexdigest()


def _stack(parts: Iterable[Mapping[str, pd.DataFrame]]) -> Tables:
    by_name: defaultdict[str, list[pd.DataFrame]] = defaultdict(list)
    for part in parts:
        for name, frame in part.items():
            by_name[name].append(frame)
    return {
        name: pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
        for name, frames in by_name.items()
    }
