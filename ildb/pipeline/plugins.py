"""The stage that runs other packages' models, each in a process that may die without harm."""

from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

import pandas as pd

from ildb import installed
from ildb.consensus.correlations import as_recommended
from ildb.digests import digest
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import Artifact, Packed, StageCache, as_arrow, pack, stacked
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.scores import score_sums
from ildb.pipeline.workers import local_pool, one_thread
from ildb.prediction import plugins, runner
from ildb.prediction.base import Evidence
from ildb.prediction.registry import models
from ildb.schemas.tables.plugins import PLUGIN_FAILURES


def run_plugin(
    resources: Resources, inputs: Inputs, assessed: Sequence[Artifact], name: str
) -> Artifact:
    (own,) = (item for item in installed.digests(installed.MODELS) if item[0] == name)
    cache, key = StageCache(inputs.home, "plugins"), digest([own, sorted(x.key for x in assessed)])
    found = cache.get(key)
    # A failure may have had a passing cause, such as a lack of memory.
    if found is None or len(found.frame(PLUGIN_FAILURES.name)):
        found = cache.put(key, _in_a_process(name, assessed, inputs.home.parameters))
    failures = found.frame(PLUGIN_FAILURES.name)
    if len(failures):
        n_records = failures["n_records"].sum()
        cost = f"for {n_records:,} records" if n_records else "at all"
        resources.reporter.warn(
            f"the plugin model {name} gave no value {cost}: {failures['reason'].iloc[0]}. "
            "The table plugin_failures has more."
        )
    return found


def _in_a_process(name: str, assessed: Sequence[Artifact], parameters: Path) -> Packed:
    try:
        with local_pool(1) as pool:
            return pool.submit(_calculate, name, assessed, parameters).result()
    except BrokenExecutor:
        return _failed(name, "its process died")


def _failed(name: str, reason: str) -> Packed:
    rows = pd.DataFrame([(name, None, reason, 0)], columns=PLUGIN_FAILURES.names)
    return pack({PLUGIN_FAILURES.name: rows})


def _calculate(name: str, assessed: Sequence[Artifact], parameters: Path) -> Packed:
    try:
        model = plugins.load(name, models())
    except plugins.PluginError as error:
        return _failed(name, str(error))
    table = stacked(assessed, "measurements")
    records = table.to_pandas()
    evidence = Evidence(records, as_recommended(), Parameters(parameters), comparing=True)
    with one_thread():
        answers = runner.compare([model], evidence)
    predictions = as_arrow("predictions", answers[answers["calculated"].notna()])
    failed = answers[answers["note"].str.startswith(plugins.FAILED, na=False)]
    failed = failed.merge(records[["measurement_id", "liquid_id"]])
    failed["reason"] = failed["note"].str.removeprefix(plugins.FAILED)
    counts = failed.groupby(["model", "liquid_id", "reason"]).size().reset_index(name="n_records")
    return pack(
        {
            "models": runner.describe([model]),
            "predictions": predictions,
            "score_sums": score_sums(table, predictions),
            PLUGIN_FAILURES.name: counts,
        }
    )
