"""Which data sets disagree with the other papers, and whether a majority says they are wrong."""

import numpy as np

from ildb.arrays import Index, Indices
from ildb.consensus.pooling import laboratory_variance
from ildb.quality.context import RuleContext
from ildb.quality.diagnosis import Diagnosis, diagnose

ERROR_LIMIT = 2.6
WARNING_LIMIT = 2.0
POINT_LIMIT = 4.0
"""All in standard deviations of a laboratory's difference from the consensus."""


class Vote:
    """`strict` is for errors: then other papers that disagree among themselves accuse less readily.

    Otherwise it is for warnings, by the typical scatter or the others' own, whichever is smaller.
    """

    def __init__(self, context: RuleContext, *, strict: bool) -> None:
        self._context = context
        points, others = context.points, context.others
        datasets, studies, groups = points.datasets, points.studies, points.groups
        self.compared = context.standing & np.isfinite(others.centre)
        spread = np.maximum(others.variance, 1)
        deviation = np.sqrt(others.error**2 + spread * points.scatter**2)
        if not strict:
            deviation *= np.sqrt(np.minimum(laboratory_variance(others.variance), 1) / spread)
            # However vague the other paper admits to being, the gap is worth a warning.
            two_laboratories = np.where(others.outside_k > 0, np.inf, np.sqrt(2) * points.scatter)
            deviation = np.minimum(deviation, two_laboratories)
        self.distance = np.abs(points.y - others.centre) / deviation
        self.series_distance = datasets.median(self.distance, self.compared)[datasets.of]
        limit = ERROR_LIMIT if strict else WARNING_LIMIT
        self.dissents = context.standing & (self.series_distance > limit)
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

    def diagnose(self, rows: Indices) -> Diagnosis:
        points, rows = self._context.points, rows[self.compared[rows]]
        centre = self._context.others.centre[rows]
        reference = np.exp(centre) if points.is_ln[rows[0]] else centre
        return diagnose(
            points.name(rows[0]),
            points.temperature[rows],
            points.value[rows],
            reference,
            float(points["molar_mass"][rows[0]]),
        )

    def whom(self, row: Index) -> str:
        count = self._context.others.n_papers[row]
        return "the only other paper" if count == 1 else f"the consensus of {count} other papers"
