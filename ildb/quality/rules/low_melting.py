"""A melting point below one that several laboratories confirm.

Impurities and metastable crystals only ever lower a melting point, so an average would be too low.
"""

import numpy as np

from ildb.quality.context import RuleContext
from ildb.quality.rules.base import AutomaticRule, Remarks

FEWEST_LABORATORIES = 3
AGREEMENT_K = 1.5
BELOW_K = 3.0


def _find(context: RuleContext) -> Remarks:
    points, studies = context.points, context.points.studies
    chosen = context.standing & points.of("melting_temperature")
    is_crowded = points.groups.sum(chosen) > FEWEST_LABORATORIES
    for _, rows in points.groups.each(chosen & is_crowded[points.groups.of]):
        voters = rows[points.can_be_fitted[rows]]
        voters = voters[np.argsort(-points.value[voters], kind="stable")]
        descending = points.value[voters]
        for start, highest in enumerate(descending):
            end = np.searchsorted(-descending, AGREEMENT_K - highest, side="right")
            members = np.unique(studies.of[voters[start:end]])
            if len(members) < FEWEST_LABORATORIES:
                continue
            if (
                1 / context.shared[members][:, members].sum(axis=1)
            ).sum() > FEWEST_LABORATORIES - 0.5:
                agreed = descending[start:end].mean()
                for row in rows[points.value[rows] < agreed - BELOW_K]:
                    yield (
                        row,
                        f"{agreed - points.value[row]:.1f} K below the {agreed:.1f} K on which "
                        f"{len(members)} papers agree: a metastable crystal or an impure sample",
                    )
                break


RULE = AutomaticRule(
    "low_melting",
    "error",
    f"A melting point over {BELOW_K:g} K below the highest on which {FEWEST_LABORATORIES} "
    f"independent papers agree within {AGREEMENT_K} K.",
    _find,
)
