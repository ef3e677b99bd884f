"""An uncertainty, stated by the authors themselves, that the other laboratories contradict."""

import numpy as np

from ildb.consensus.pooling import COVERAGE
from ildb.quality.context import RuleContext, amount
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import AutomaticRule, Remarks

FEWEST_OTHERS = 2


def _find(context: RuleContext) -> Remarks:
    points, others, datasets = context.points, context.others, context.points.datasets
    chosen = context.standing & points.among("uncertainty_source", "authors")
    chosen &= (others.n_papers >= FEWEST_OTHERS) & (others.outside_k == 0)
    gap = points.y - others.centre
    ratio = np.abs(gap) / np.hypot(points.uncertainty, COVERAGE * others.error)
    chosen &= np.isfinite(ratio)
    is_understated = datasets.median(ratio, chosen) > 1
    for _, rows in datasets.each(chosen & is_understated[datasets.of]):
        name, stated = points.name(rows[0]), float(np.median(points["uncertainty"][rows]))
        yield (
            rows,
            f"the authors state an uncertainty of {amount(name, stated, 2)}, but the series is "
            f"{gap_in_words(name, float(np.median(gap[rows])))} against "
            f"{others.n_papers[rows[0]]} other papers: {np.median(ratio[rows]):.1f} times what "
            "both uncertainties allow",
        )


RULE = AutomaticRule(
    "understated_uncertainty",
    "warning",
    f"Most of a series lies further from the consensus of {FEWEST_OTHERS} or more other papers "
    "than the authors' own uncertainty and that of the consensus allow together.",
    _find,
)
