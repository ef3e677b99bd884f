"""Which data sets disagree with the other papers, and whether a majority says they are wrong."""

import numpy as np

from ildb.quality.case import Case
from ildb.quality.diagnosis import Diagnosis, diagnose
from ildb.quality.points import Places

SERIES_LIMIT = 2.6
POINT_LIMIT = 4.0
"""Both in standard deviations of a laboratory's difference from the consensus."""
_REACH_K = 10.0


class Vote:
    """With `allow_for_spread`, other papers that disagree among themselves accuse less readily."""

    def __init__(self, case: Case, *, allow_for_spread: bool) -> None:
        self._case = case
        points, others = case.points, case.others
        datasets, studies, groups = points.datasets, points.studies, points.groups
        self.compared = case.standing & np.isfinite(others.centre) & (others.outside_k <= _REACH_K)
        spread = np.maximum(others.variance, 1)
        deviation = np.sqrt(others.error**2 + spread * points.scatter**2)
        if not allow_for_spread:
            deviation /= np.sqrt(spread)
        self.distance = np.abs(points.y - others.centre) / deviation
        self.series_distance = datasets.median(self.distance, self.compared)[datasets.of]
        self.dissents = case.standing & (self.series_distance > SERIES_LIMIT)
        """Whole data sets, also their rows beyond the others' reach."""
        self.strays = self.compared & ~self.dissents & (self.distance > POINT_LIMIT)
        """Single rows of data sets that otherwise agree."""

        # A laboratory has one vote, shared among its papers and their data sets.
        self.votes = self.compared & points.can_be_fitted
        counts = datasets.sum(self.votes)[datasets.of]
        share = np.where(self.votes, 1 / np.maximum(counts, 1), 0)
        share *= (others.weight / np.maximum(studies.sum(share), 1))[studies.of]
        against, behind = groups.sum(share * self.dissents), groups.sum(share * ~self.dissents)
        agreeing = studies.any(self.votes & ~self.dissents)
        n_agreeing = np.bincount(groups.of[studies.starts], agreeing, len(groups))
        self.has_majority = ((behind > against + 1e-9) & (n_agreeing >= 2))[groups.of]

    def diagnose(self, rows: Places) -> Diagnosis:
        points, rows = self._case.points, rows[self.compared[rows]]
        centre = self._case.others.centre[rows]
        reference = np.exp(centre) if points.is_ln[rows[0]] else centre
        return diagnose(
            points.name(rows[0]),
            points.temperature[rows],
            points.value[rows],
            reference,
            float(points["molar_mass"][rows[0]]),
        )

    def whom(self, row: int) -> str:
        count = self._case.others.n_papers[row]
        return "the only other paper" if count == 1 else f"the consensus of {count} other papers"
