"""Judging mixtures: from a partition's blocks to its tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ildb.arrays import Indices, Mask
from ildb.mixtures import fractions, repairs
from ildb.mixtures.blocks import Remark
from ildb.mixtures.context import MixtureContext
from ildb.mixtures.curation import decision_remarks
from ildb.mixtures.interpretation import Given, Interpretation
from ildb.mixtures.rules import RULES
from ildb.mixtures.states import NONE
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


class Evaluation(Interpretation):
    """The corrected reading, judged. Its own arrays have an item for each of `values`."""

    def __init__(self, given: Given) -> None:
        self.given, decisions = given, given.placed_decisions
        corrections = decisions[decisions["action"] == "correct"]
        super().__init__(given, corrections)
        self.remarks = [*decision_remarks(decisions), *self._of_states(), *self._out_of_range()]
        self.remarks += self.values.remarks
        self._is_accepted_by_steward = self._marked(CURATION_RULES["accept"].id)
        # Copies are told by what was read, so that correcting one does not bring back another.
        as_read = Interpretation(given, corrections[:0]) if len(corrections) else self
        originals = as_read.originals()
        is_copy = (originals != NONE) & pd.isna(self.values.lacking[originals])
        kept = np.where(is_copy, originals, np.arange(len(originals)))
        self.duplicate_of = as_read.pure_originals()[kept]
        is_first = is_copy & pd.isna(self.duplicate_of)
        self.duplicate_of[is_first] = given.values["measurement_id"].take(kept[is_first])
        # An end that repeats a pure value still shows whether its series is the right way round.
        self.context = self._context(~is_copy[self.observations["place"]])
        self._apply_rules()
        self.status = self._status()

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
        wanted = {
            rule for rule, severity in SEVERITIES.items() if rule in kinds or severity in kinds
        }
        for remark in self.remarks:
            if remark.rule in wanted:
                is_marked[remark.where] = True
        return is_marked

    def _by_observation(self, is_marked: Mask) -> Mask:
        rows, values = self.observations, self.values
        of_state = np.bincount(values.point, is_marked & values.is_of_state, len(self.leading)) > 0
        return np.asarray(
            np.where(rows["is_state"], of_state[rows["point"]], is_marked[rows["place"]])
        )

    def _context(self, is_judged: Mask) -> MixtureContext:
        is_wrong = self._by_observation(self._marked("error", "critical"))
        is_accepted = self._by_observation(self._is_accepted_by_steward)
        is_out = self._by_observation(self._marked(*(item.rule for item in MIXTURE_RANGES)))
        rows = self.observations.assign(is_out_of_range=is_out & ~is_accepted)
        papers = self.given.series.drop_duplicates("paper_id").sort_values("paper_id")
        return MixtureContext(
            rows[is_judged].reset_index(drop=True),
            self.states.substances,
            self.given.pure,
            (is_accepted | ~is_wrong)[is_judged],
            is_accepted[is_judged],
            papers["doi"].fillna(papers["reference"].str[:60]).tolist(),
        )

    def _apply_rules(self) -> None:
        context, stands_for = self.context, self.stand_ins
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
