"""Sources that disagree with no majority to decide: all are marked, and none wins."""

import numpy as np

from ildb.arrays import Mask
from ildb.quality.case import Case
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import Check, Remarks
from ildb.quality.vote import POINT_LIMIT, WARNING_LIMIT, Vote

GROSS_LIMIT = 8.0


def _parties(case: Case, vote: Vote, accusing: Mask) -> Mask:
    """The data sets that dissent, and those that they were compared with if these are one paper."""
    points, groups = case.points, case.points.groups
    accusing = accusing & ~vote.has_majority
    # Second-hand values are in no consensus, so they cast no doubt on the first-hand ones.
    is_pair = groups.any(accusing & points.can_be_fitted & (case.others.n_papers == 1))
    # A paper's second sample, which agrees with the other paper, is no party to it.
    is_apart = points.studies.any(accusing)[points.studies.of] & ~vote.dissents
    return accusing | (case.standing & points.can_be_fitted & is_pair[groups.of] & ~is_apart)


def _remarks(case: Case, vote: Vote, parties: Mask) -> Remarks:
    for _, rows in case.points.datasets.each(parties):
        if vote.dissents[rows[0]]:
            found = vote.diagnose(rows)
            hint = ", so one of them has a unit slip" if found.kind == "unit" else ""
            detail = f"against {vote.whom(rows[0])} it is {found.text}{hint}"
        else:
            group = case.points.groups.rows(case.points.groups.of[rows[0]])
            distance = np.nanmax(vote.series_distance[group])
            detail = f"the only other paper lies {distance:.1f} standard deviations from it"
        yield rows, f"{detail}; no majority says which is right"


def _find_gross(case: Case) -> Remarks:
    vote = Vote(case, strict=True)
    gross = vote.dissents & (vote.series_distance > GROSS_LIMIT)
    return _remarks(case, vote, _parties(case, vote, gross))


def _find(case: Case) -> Remarks:
    points, vote = case.points, Vote(case, strict=False)
    parties = _parties(case, vote, vote.dissents)
    yield from _remarks(case, vote, parties)
    for row in np.flatnonzero(vote.strays & ~vote.has_majority & ~parties):
        gap = gap_in_words(points.name(row), points.y[row] - case.others.centre[row])
        yield row, f"{gap} against {vote.whom(row)}; no majority says which is right"


GROSS = Check(
    "gross_conflict",
    "error",
    f"As `conflict`, but by over {GROSS_LIMIT:g} standard deviations, so that no value between "
    "them can be recommended.",
    _find_gross,
)
RULE = Check(
    "conflict",
    "warning",
    f"Papers differ by over {WARNING_LIMIT:g} standard deviations ({POINT_LIMIT:g} for a point), "
    "and no majority decides. All are marked and kept, and the recommended interval widens.",
    _find,
)
