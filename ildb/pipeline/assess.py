"""Evaluating and predicting. Liquids are independent, so they are done, and cached, in parts."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, as_completed

import pandas as pd
import pyarrow as pa

from ildb.chemistry import solute_properties
from ildb.digests import content_digest, digest
from ildb.frames import among
from ildb.home.folder import Home
from ildb.parameters import Parameters
from ildb.parameters.folds import N_FOLDS, fold_of
from ildb.pipeline.cache import Packed, StageCache, Tables, pack, unpack
from ildb.pipeline.fingerprint import ALL_CODE, code_digest
from ildb.pipeline.read import Progress
from ildb.pipeline.workers import one_thread
from ildb.prediction import runner
from ildb.prediction.base import Evidence
from ildb.prediction.registry import families, models
from ildb.quality.evaluate import compare_across_liquids, evaluate

_ROWS_PER_PART = 20_000
_STEP = "Evaluating and predicting"


def assessment_cache(home: Home) -> StageCache:
    return StageCache(home.cache / "assess")


class Assessment:
    """In steps, so that the caller can do other work while the workers run."""

    def __init__(self, home: Home, measurements: pd.DataFrame) -> None:
        self._cache, self._parameters = assessment_cache(home), Parameters(home.parameters)
        self._shared = [code_digest(ALL_CODE), content_digest(home.parameters)]
        self._parts = [
            (rows["measurement_id"], pack({"measurements": rows})) for rows in _split(measurements)
        ]
        self.keys: list[str] = []
        self._results: dict[str, Packed] = {}
        self._running: dict[Future[Packed], str] = {}

    def start(self, findings: pd.DataFrame, pool: Executor) -> None:
        findings = findings.sort_values(list(findings.columns))
        self.keys, self._results, self._running = [], {}, {}
        # The largest go first, so that the workers finish together.
        for ids, rows in sorted(self._parts, key=lambda part: -len(part[0])):
            inputs = rows | pack({"findings": findings[among(findings["measurement_id"], ids)]})
            key = digest(
                [self._shared, [hashlib.sha256(data).hexdigest() for data in inputs.values()]]
            )
            self.keys.append(key)
            if found := self._cache.get(key):
                self._results[key] = found
            else:
                self._running[pool.submit(_assess_part, inputs, self._parameters)] = key

    def wait(self, progress: Progress) -> None:
        progress(_STEP, len(self._results), len(self.keys))
        for future in as_completed(self._running):
            key = self._running[future]
            self._results[key] = self._cache.put(key, future.result())
            progress(_STEP, len(self._results), len(self.keys))

    def tables(self) -> Tables:
        """Every table that follows from the measurements."""
        tables = _stack(unpack(self._results[key]) for key in self.keys)
        evidence = _evidence(tables, self._parameters)
        answers = runner.compare((m for m in models().values() if m.across_liquids), evidence)
        answers = answers[answers["calculated"].notna()]
        left = tables["unpredicted"]
        tables["unpredicted"] = left[~among(left["measurement_id"], answers["measurement_id"])]
        warnings = compare_across_liquids(tables["measurements"], tables["recommended"])
        return _stack([tables, {"predictions": answers, "findings": warnings}])


def evaluate_and_derive(
    measurements: pd.DataFrame, findings: pd.DataFrame, parameters: Parameters
) -> Tables:
    tables = dict(evaluate(measurements, findings))
    evidence = _evidence(tables, parameters)
    derived = [family.derive(evidence) for family in families().values() if family.derive]
    return _stack([tables, *derived])


def warm_up() -> None:
    """For a worker, to load the models before there is work for them."""
    families()
    solute_properties.load_tables()


def _assess_part(inputs: Packed, parameters: Parameters) -> Packed:
    """All that can be said of some liquids from their own measurements."""
    # What the last part freed is otherwise kept, in pieces too scattered to use again.
    pa.default_memory_pool().release_unused()
    with one_thread():
        return pack(_assess(unpack(inputs), parameters))


def _assess(inputs: Tables, parameters: Parameters) -> Tables:
    tables = evaluate_and_derive(**inputs, parameters=parameters)
    local = [model for model in models().values() if not model.across_liquids]
    answers = runner.compare(local, _evidence(tables, parameters))
    del tables["other_papers"]
    tables["unpredicted"] = runner.unpredicted(tables["measurements"], answers)
    tables["predictions"] = answers[answers["calculated"].notna()]
    return tables


def _evidence(tables: Tables, parameters: Parameters) -> Evidence:
    return Evidence(
        tables["measurements"],
        tables["recommended"],
        parameters,
        comparing=True,
        other_papers=tables.get("other_papers"),
    )


def _split(measurements: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """By fold, so that a part needs one fold's models; a large fold is halved, and halved again."""
    if len(measurements) <= _ROWS_PER_PART / N_FOLDS:
        yield measurements
        return
    pieces = 1 << (len(measurements) // (N_FOLDS * _ROWS_PER_PART)).bit_length()
    liquids = measurements["liquid_id"]
    parts = {
        name: fold_of(name) * pieces + int(name[-6:], 16) % pieces for name in liquids.unique()
    }
    for positions in measurements.groupby(liquids.map(parts)).indices.values():
        yield measurements.take(positions)


def _stack(parts: Iterable[Mapping[str, pd.DataFrame]]) -> Tables:
    by_name: defaultdict[str, list[pd.DataFrame]] = defaultdict(list)
    for part in parts:
        for name, frame in part.items():
            by_name[name].append(frame)
    return {
        name: pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
        for name, frames in by_name.items()
    }
