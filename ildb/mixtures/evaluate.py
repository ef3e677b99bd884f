"""Judging mixtures: from a partition's blocks to its tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ildb.arrays import Indices, Mask
from ildb.chemistry.components import Component
from ildb.mixtures import fractions, repairs
from ildb.mixtures.blocks import Remark, correct_states, read_blocks
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curation import decision_remarks
from ildb.mixtures.duplicates import find_duplicates, pure_copies
from ildb.mixtures.observations import leading_values, observe
from ildb.mixtures.pure_values import PureValues
from ildb.mixtures.rules import RULES
from ildb.mixtures.states import States
from ildb.mixtures.values import Values
from ildb.quality.rules.base import Rule
from ildb.quality.rules.curated import CURATION_RULES
from ildb.schemas.ranges import MIXTURE_RANGES
from ildb.schemas.tables.core import STATUSES

ACCEPTED, SUSPECT, REJECTED, DUPLICATE = range(len(STATUSES))
ALL_RULES: tuple[Rule, ...] = (
    *(Rule(item.rule, "critical", item.describe()) for item in MIXTURE_RANGES),
    *repairs.RULES,
    fractions.FRACTION_SUM,
    *RULES,
)
SEVERITIES = {rule.id: rule.severity for rule in (*ALL_RULES, *CURATION_RULES.values())}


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


class Evaluation:
    """Every array that is not of `states` has an item for each of `values`."""

    def __init__(self, given: Given) -> None:
        self.given, series = given, given.series
        listed = given.components.astype(object).where(given.components.notna(), None)
        components = {
            row[0]: Component(*row) for row in listed[list(Component._fields)].to_numpy().tolist()
        }
        labels = listed["abbreviation"].fillna(listed["name"])
        self.labels: Mapping[str, str] = dict(zip(listed["component_id"], labels, strict=True))
        self.pure = PureValues(given.recommended)
        blocks, series["block"] = read_blocks(series, given.cells["number"].to_numpy(), components)
        decisions = self._placed(given.decisions)
        corrections = decisions[decisions["action"] == "correct"]
        correct_states(blocks, corrections)
        self.states = States(blocks, self.pure, self.labels)
        self.values = Values(series, given.values, blocks, self.states, self.pure)
        self.values.correct(corrections)
        self.system_members, self.systems = np.unique(
            self.states.components, axis=0, return_inverse=True
        )
        self.leading = leading_values(self.values, len(self.systems))
        series["is_curated"] = series["dataset_id"].isin(decisions["dataset_id"])
        self.observations = observe(series, self.states, self.values, self.leading, self.systems)

        self.remarks = [*decision_remarks(decisions), *self._of_states(), *self._out_of_range()]
        self._is_accepted_by_steward = self._marked(CURATION_RULES["accept"].id)
        self.duplicate_of, is_judged = self._duplicates()
        self.context = self._context(is_judged)
        self._apply_rules()
        self.status = self._status()

    def _placed(self, decisions: pd.DataFrame) -> pd.DataFrame:
        series, read = self.given.series, self.given.values
        place = (
            pd.Index(read["measurement_id"]).get_indexer(decisions["measurement_id"])
            if len(decisions)
            else np.zeros(0, int)
        )
        own = np.searchsorted(series["n_values"].cumsum(), place, side="right")
        return decisions.assign(
            place=place,
            row=read["row"].to_numpy()[place],
            **{name: series[name].to_numpy()[own] for name in ("block", "column")},
        )

    def _of_states(self) -> Iterator[Remark]:
        order = np.argsort(self.values.point, kind="stable")
        points = self.values.point[order]
        for remark in self.states.remarks:
            ends = (np.searchsorted(points, remark.where + step) for step in (0, 1))
            own = [order[start:end] for start, end in zip(*ends, strict=True)]
            yield remark._replace(where=np.concatenate(own))

    def _out_of_range(self) -> Iterator[Remark]:
        values, names = self.values, np.array(self.values.properties)
        columns = {
            "value": values.value,
            "temperature_k": self.states.temperature[values.point],
            "pressure_mpa": self.states.pressure[values.point],
        }
        for bounds in MIXTURE_RANGES:
            number = columns[bounds.column]
            is_outside = (number < bounds.low) | (number > bounds.high)
            if bounds.property:
                is_outside &= (names == bounds.property)[values.series]
            for place in np.flatnonzero(is_outside):
                yield Remark(np.array([place]), bounds.rule, bounds.why_outside(number[place]))

    def _marked(self, *kinds: str) -> Mask:
        """The values that have a remark of one of these rules or severities."""
        is_marked = np.zeros(len(self.values.value), bool)
        for remark in self.remarks:
            if remark.rule in kinds or SEVERITIES[remark.rule] in kinds:
                is_marked[remark.where] = True
        return is_marked

    def _by_observation(self, is_marked: Mask) -> Mask:
        rows, values = self.observations, self.values
        of_state = np.bincount(values.point, is_marked & values.is_of_state, len(self.leading)) > 0
        return np.asarray(
            np.where(rows["is_state"], of_state[rows["point"]], is_marked[rows["place"]])
        )

    def _by_value(self) -> Indices:
        """The value that stands for each in `observations`."""
        values = self.values
        return np.where(
            values.is_of_state, self.leading[values.point], np.arange(len(values.point))
        )

    def _duplicates(self) -> tuple[np.ndarray, Mask]:
        """The id of each value's kept copy, and which observations are left to judge."""
        rows, series = self.observations, self.given.series
        kept = find_duplicates(rows, series)
        is_kept = kept == np.arange(len(rows))
        ids = np.array([item.component_id for item in self.states.substances], object)
        is_all = rows[["x1", "x2"]].to_numpy() == 1
        ends = rows[is_kept & is_all.any(axis=1) & ~rows["is_state"]]
        whose = pd.DataFrame(
            {
                "paper_id": series["paper_id"].to_numpy()[ends["series"]],
                "liquid_id": ids[ends["c1"].where(ends["x1"] == 1, ends["c2"])],
            },
            ends.index,
        )
        repeated = pure_copies(rows, whose, self.given.end_points)
        originals = self.given.values["measurement_id"].to_numpy(object)[rows["place"]]
        originals[repeated.index] = repeated
        is_copy = ~is_kept
        is_copy[repeated.index] = True
        duplicate_of = np.full(len(self.values.value), None, object)
        duplicate_of[rows["place"][is_copy]] = originals[kept][is_copy]
        # An end that repeats a pure value still shows whether its series is the right way round.
        return duplicate_of[self._by_value()], is_kept

    def _context(self, is_judged: Mask) -> MixtureContext:
        is_wrong = self._by_observation(self._marked("error", "critical"))
        is_accepted = self._by_observation(self._is_accepted_by_steward)
        papers = self.given.series.drop_duplicates("paper_id").sort_values("paper_id")
        return MixtureContext(
            self.observations[is_judged].reset_index(drop=True),
            self.states.substances,
            self.pure,
            (is_accepted | ~is_wrong)[is_judged],
            is_accepted[is_judged],
            papers["doi"].fillna(papers["reference"].str[:60]).tolist(),
        )

    def _apply_rules(self) -> None:
        context, stands_for = self.context, self._by_value()
        places, order = context.rows["place"].to_numpy(), np.argsort(stands_for, kind="stable")
        starts, ends = (
            np.searchsorted(stands_for[order], places, side) for side in ("left", "right")
        )
        everyone = np.arange(len(places))
        for rule in RULES:
            for where, message in list(rule.find(context)):
                rows = np.atleast_1d(everyone[where])
                rows = rows[context.is_usable[rows]]
                if len(rows):
                    own = np.concatenate([order[starts[row] : ends[row]] for row in rows])
                    self.remarks.append(
                        Remark(own[pd.isna(self.duplicate_of[own])], rule.id, message)
                    )
                if rule.severity == "error":
                    context.is_usable[rows] = context.is_accepted_by_steward[rows]

    def _status(self) -> Indices:
        verdicts = {
            DUPLICATE: pd.notna(self.duplicate_of),
            ACCEPTED: self._is_accepted_by_steward,
            REJECTED: self._marked("critical"),
            SUSPECT: self._marked("error"),
        }
        return np.select(list(verdicts.values()), list(verdicts), ACCEPTED)


def evaluate(given: Given) -> Evaluation:
    # Rules look at rejected rows too, whose numbers may be anything.
    with np.errstate(all="ignore"):
        return Evaluation(given)
