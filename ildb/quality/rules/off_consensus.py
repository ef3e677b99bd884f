"""A data set that a majority of other laboratories contradicts."""

from ildb.quality.case import Case
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import Check, Remarks
from ildb.quality.vote import ERROR_LIMIT, POINT_LIMIT, WARNING_LIMIT, Vote


def _find(case: Case, strict: bool) -> Remarks:
    points, vote = case.points, Vote(case, strict=strict)
    for _, rows in points.datasets.each(vote.dissents & vote.has_majority):
        found = vote.diagnose(rows)
        opening = "likely a unit slip" if found.kind == "unit" else "the series is"
        yield (
            rows,
            f"against {vote.whom(rows[0])}, {opening} {found.text} "
            f"({vote.series_distance[rows[0]]:.1f} standard deviations)",
        )
    for row in (vote.strays & vote.has_majority).nonzero()[0]:
        gap = gap_in_words(points.name(row), points.y[row] - case.others.centre[row])
        yield row, f"{gap} against {vote.whom(row)} ({vote.distance[row]:.1f} standard deviations)"


RULE = Check[Case](
    "off_consensus",
    "error",
    f"Most laboratories agree, and a series' median lies over {ERROR_LIMIT} standard deviations "
    f"from the other papers' consensus, or a point over {POINT_LIMIT:g}. The message tells a unit, "
    "an offset and a slope apart.",
    lambda case: _find(case, strict=True),
)
SLIGHT = Check[Case](
    "outside_interval",
    "warning",
    f"As `off_consensus`, but from {WARNING_LIMIT:g} standard deviations: about where the 95 % "
    "interval of a new laboratory's result ends.",
    lambda case: _find(case, strict=False),
)
