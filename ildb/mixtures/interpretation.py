"""One reading of a partition: its states, values and observations, with or without corrections."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ildb.arrays import Indices
from ildb.mixtures.blocks import block_numbers, components_by_id, correct_states, read_blocks
from ildb.mixtures.duplicates import find_duplicates, pure_copies
from ildb.mixtures.observations import leading_values, observe
from ildb.mixtures.pure_values import PureValues
from ildb.mixtures.states import NONE, States
from ildb.mixtures.values import Values


@dataclass
class Given:
    """One partition's share of the artifacts' tables."""

    series: pd.DataFrame
    values: pd.DataFrame
    """Those of each series in turn, with their final ids."""
    cells: pd.DataFrame
    components: pd.DataFrame
    decisions: pd.DataFrame
    recommended: pd.DataFrame
    end_points: pd.DataFrame

    def __post_init__(self) -> None:
        self.series = self.series.assign(
            block=block_numbers(self.series),
            is_curated=self.series["dataset_id"].isin(self.decisions["dataset_id"]),
        )

    @cached_property
    def labels(self) -> Mapping[str, str]:
        labels = self.components["abbreviation"].fillna(self.components["name"])
        return dict(zip(self.components["component_id"], labels, strict=True))

    @cached_property
    def pure(self) -> PureValues:
        return PureValues(self.recommended)

    @cached_property
    def placed_decisions(self) -> pd.DataFrame:
        """Each with the `place` of its value, and that value's `block`, `column` and `row`."""
        ids = self.values["measurement_id"][: None if len(self.decisions) else 0]
        place = pd.Index(ids).get_indexer(self.decisions["measurement_id"])
        own = np.searchsorted(self.series["n_values"].cumsum(), place, side="right")
        return self.decisions.assign(
            place=place,
            row=self.values["row"].to_numpy()[place],
            **{name: self.series[name].to_numpy()[own] for name in ("block", "column")},
        )


class Interpretation:
    def __init__(self, given: Given, corrections: pd.DataFrame) -> None:
        self._given, series = given, given.series
        components = components_by_id(given.components)
        blocks = read_blocks(series, given.cells["number"].to_numpy(), components)
        correct_states(blocks, corrections)
        self.states = States(blocks, given.pure, given.labels)
        self.values = values = Values(series, given.values, blocks, self.states, given.pure)
        values.correct(corrections)
        self.system_members, self.systems = np.unique(
            self.states.components, axis=0, return_inverse=True
        )
        self.leading = leading_values(values, len(self.systems))
        self.stand_ins: Indices = np.where(
            values.is_of_state, self.leading[values.point], np.arange(len(values.point))
        )
        """For each value, the one that stands for it in `observations`."""
        self.observations = observe(series, self.states, values, self.leading, self.systems)

    def originals(self) -> Indices:
        """For each value, the place of the one that it is a copy of, or NONE."""
        places = self.observations["place"].to_numpy()
        kept = places[find_duplicates(self.observations, self._given.series)]
        originals = np.full(len(self.stand_ins) + 1, NONE)
        originals[places] = np.where(kept == places, NONE, kept)
        return originals[self.stand_ins]

    def pure_originals(self) -> np.ndarray:
        """For each value at a pure end, the id of the pure measurement that it repeats, if any."""
        rows = self.observations
        ids = np.array([item.component_id for item in self.states.substances], object)
        ends = rows[(rows[["x1", "x2"]] == 1).any(axis=1) & ~rows["is_state"]]
        whose = pd.DataFrame(
            {
                "paper_id": self._given.series["paper_id"].to_numpy()[ends["series"]],
                "liquid_id": ids[ends["c1"].where(ends["x1"] == 1, ends["c2"])],
            },
            ends.index,
        )
        repeated = pure_copies(rows, whose, self._given.end_points)
        originals = np.full(len(self.stand_ins), None, object)
        originals[rows["place"].to_numpy()[repeated.index]] = repeated
        return originals
