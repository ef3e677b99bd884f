"""The stages that set liquids beside each other. They change no verdict."""

from collections.abc import Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.compute

from ildb.consensus.correlations import as_recommended, merge_recommended, shipped_recommended
from ildb.digests import digest
from ildb.parameters import Parameters
from ildb.pipeline.artifacts import Artifact, StageCache, as_arrow, pack, stacked
from ildb.pipeline.fingerprint import CALCULATING, code_digest
from ildb.pipeline.link import Catalog
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.scores import SCORED_COLUMNS, SCORED_PREDICTIONS, score_sums
from ildb.pipeline.workers import one_thread
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.combined.table import as_curves, from_structure, with_shipped
from ildb.prediction.registry import models
from ildb.quality.evaluate import compare_across_liquids
from ildb.schemas.tables.evaluation import RECOMMENDED
from ildb.sources.identify import recall_ions
from ildb.sources.ids import row_hashes

_COLUMNS = list({*STATE_COLUMNS, *SCORED_COLUMNS, "liquid", "molar_mass", "source_kind"})
_SERIES = ["liquid_id", "paper_id", "property"]
_FOR_ESTIMATES = [*_SERIES, "liquid", "smiles", "status"]


def compare_liquids(
    _: Resources, inputs: Inputs, catalog: Catalog, assessed: Sequence[Artifact]
) -> Artifact:
    cache, key = StageCache(inputs.home, "compare"), digest(sorted(item.key for item in assessed))
    if found := cache.get(key):
        return found
    recall_ions(catalog.artifact.frame("linked_series", ["smiles", "ion_ids"]))
    return cache.put(key, pack(_compare(assessed, Parameters(inputs.home.parameters))))


def _compare(
    assessed: Sequence[Artifact], parameters: Parameters
) -> dict[str, pd.DataFrame | pa.Table]:
    table = stacked(assessed, "measurements", _COLUMNS)
    measurements = table.to_pandas()
    recommended = as_recommended(stacked(assessed, "recommended").to_pandas())
    recommended = recommended.sort_values(
        ["liquid_id", "property"], kind="stable", ignore_index=True
    )
    across = [model for model in models().values() if model.across_liquids]
    properties = sorted({name for model in across for name in model.properties})
    records = measurements[measurements["property"].isin(properties)]
    with one_thread():
        answers = runner.compare(across, Evidence(records, recommended, parameters, comparing=True))
    predictions = as_arrow("predictions", answers[answers["calculated"].notna()])
    # `learned` is also scored on the records of each of these models.
    learned = stacked(assessed, "predictions", SCORED_PREDICTIONS).filter(
        pyarrow.compute.field("model") == "learned"
    )
    scored = pa.concat_tables([predictions.select(SCORED_PREDICTIONS), learned])
    findings = compare_across_liquids(measurements, recommended)
    merged = merge_recommended(recommended, shipped_recommended(parameters), measurements)
    curves = as_curves(stacked(assessed, "combined_curves").to_pandas())
    return {
        "predictions": predictions,
        "score_sums": score_sums(table, scored, with_learned=False),
        "findings": findings,
        "recommended": merged,
        "combined_curves": with_shipped(curves, merged, parameters),
    }


def estimate_curves(
    _: Resources, inputs: Inputs, assessed: Sequence[Artifact], compared: Artifact
) -> Artifact:
    """Curves from structure, for what the liquids have no data on. Few new values change them."""
    rows = stacked(assessed, "measurements", _FOR_ESTIMATES).to_pandas()
    # They rest on which liquids there are, on series with a rejected value, and on what is
    # measured of each. The rest is withheld, so that it need not be in the key.
    liquids = rows.drop_duplicates("liquid_id").assign(paper_id="", property="", status="")
    rejected = rows.loc[rows["status"] == "rejected", _SERIES].drop_duplicates()
    records = pd.concat([liquids, rows.merge(rejected, on=_SERIES)])
    records = records.sort_values(_FOR_ESTIMATES, ignore_index=True)
    fits = compared.frame("recommended", [*RECOMMENDED.key, "value", "t_min_k"])
    fits["value"] = fits["value"].where(fits["phase"] != "liquid")
    given = [row_hashes(frame).tolist() for frame in (records, fits)]
    key = digest([code_digest(CALCULATING), inputs.fingerprint["parameters"], given])
    cache = StageCache(inputs.home, "estimates")
    if found := cache.get(key):
        return found
    with one_thread():
        curves = from_structure(records, fits, Parameters(inputs.home.parameters))
    return cache.put(key, pack({"combined_curves": curves}))
