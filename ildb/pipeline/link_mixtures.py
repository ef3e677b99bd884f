"""The mixtures' share of linking: their components' labels, curation, and partitions."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ildb.chemistry.components import Component
from ildb.chemistry.resolver import Resolver
from ildb.mixtures.blocks import COMPONENT_COLUMNS, components_by_id
from ildb.mixtures.curation import curate
from ildb.parameters.folds import fold_of
from ildb.pipeline.artifacts import Artifact, Tables, spans_of, stacked
from ildb.quality.curation import Curation
from ildb.sources.assemble import final_ids
from ildb.sources.linking import label_components

NO_SALT = "~"


def link_mixtures(
    series: pd.DataFrame,
    pure: pd.DataFrame,
    readings: Sequence[Artifact],
    curation: Curation,
    resolver: Resolver,
) -> Tables:
    """Both kinds of series have their final ids and papers."""
    compounds = stacked(readings, "mixture_compounds").to_pandas()
    known = components_by_id(compounds)
    series, decisions, new = curate(
        curation, resolver, series, known, partial(numbers_of, readings=readings)
    )
    added = pd.DataFrame(new, columns=Component._fields).assign(name=None, n_blocks=0)
    components = label_components(pd.concat([compounds, added] if new else [compounds]), pure)
    ids = series[COMPONENT_COLUMNS]
    first = salts_of(series)[:, 0].tolist()
    folds = {key: fold_of(key) for key in set(first)}
    series = series.assign(partition=np.array([folds[key] for key in first], "int64"))
    return {
        "linked_mixture_series": series,
        "mixture_decisions": decisions.join(series["partition"], on="series"),
        "components": components[components["component_id"].isin(ids.stack().unique())],
    }


def salts_of(series: pd.DataFrame) -> np.ndarray:
    """A row for each: the ids of its ionic liquids in order, and then NO_SALT."""
    ids = series[COMPONENT_COLUMNS].to_numpy(object, na_value="").astype(str)
    return np.sort(np.where(np.char.startswith(ids, "il-"), ids, NO_SALT), axis=1)


def numbers_of(
    series: pd.DataFrame, readings: Sequence[Artifact]
) -> tuple[pd.DataFrame, np.ndarray]:
    """The values of each series in turn, with their final ids, and the cells of each block."""
    values = spans_of(series, readings, "mixture_values", "first_point", "n_values").to_pandas()
    values["measurement_id"] = final_ids(series, values)
    blocks = series.drop_duplicates(["reading", "first_cell"])
    cells = spans_of(blocks, readings, "mixture_cells", "first_cell", "n_cells")
    return values, cells["number"].to_numpy()
