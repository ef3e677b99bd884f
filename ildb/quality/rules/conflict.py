"""Sources that disagree with no majority to decide: all are marked, and none wins."""

import numpy as np

from ildb.arrays import Mask
from ildb.quality.context import RuleContext
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.vote import POINT_LIMIT, WARNING_LIMIT, Vote

GROSS_LIMIT = 8.0


def _parties(context: RuleContext, vote: Vote, accusing: Mask) -> Mask:
    """The data sets that dissent, and those that they were compared with if these are one paper."""
    points, groups = context.points, context.points.groups
    accusing = accusing & ~vote.has_majority
    # Second-hand values are in no consensus, so they cast no doubt on the first-hand ones.
    is_pair = groups.any(accusing & points.can_be_fitted & (context.others.n_papers == 1))
    # A paper's second sample, which agrees with the other paper, is no party to it.
    is_apart = points.studies.any(accusing)[points.studies.of] & ~vote.dissents
    return accusing | (context.standing & points.can_be_fitted & is_pair[groups.of] & ~is_apart)


def _remarks(context: RuleContext, vote: Vote, parties: Mask) -> Remarks:
    for _, rows in context.points.datasets.each(parties):
        if vote.dissents[rows[0]]:
            found = vote.diagnose(rows)
            hint = ", so one of them has a unit slip" if found.kind == "unit" else ""
            detail = f"against {vote.whom(rows[0])} it is {found.text}{hint}"
        else:
            group = context.points.groups.rows(context.points.groups.of[rows[0]])
            distance = np.nanmax(vote.series_distance[group])
            detail = f"the only other paper lies {distance:.1f} standard deviations from it"
        yield rows, f"{detail}; no majority says which is right"


def _find_gross(context: RuleContext) -> Remarks:
    vote = Vote(context, strict=True)
    gross = vote.dissents & (vote.series_distance > GROSS_LIMIT)
    return _remarks(context, vote, _parties(context, vote, gross))


def _find(context: RuleContext) -> Remarks:
    points, vote = context.points, Vote(context, strict=False)
    parties = _parties(context, vote, vote.dissents)
    yield from _remarks(context, vote, parties)
    for row in np.flatnonzero(vote.strays & ~vote.has_majority & ~parties):
        gap = gap_in_words(points.name(row), points.y[row] - context.others.centre[row])
        yield row, f"{gap} against {vote.whom(row)}; no majority says which is right"


GROSS = AutomaticRule(
    "gross_conflict",
    "error",
    f"As `conflict`, but by over {GROSS_LIMIT:g} standard deviations, so that no value between "
    "them can be recommended.",
    _find_gross,
)
RULE = AutomaticRule(
    "conflict",
    "warning",
    f"Papers differ by over {WARNING_LIMIT:g} standard deviations ({POINT_LIMIT:g} for a point), "
    "and no majority decides. All are marked and kept, and the recommended interval widens.",
    _find,
)
