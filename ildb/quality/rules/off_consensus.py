"""A data set that a majority of other laboratories contradicts."""

from ildb.quality.context import RuleContext
from ildb.quality.diagnosis import gap_in_words
from ildb.quality.rules.base import AutomaticRule, Remarks
from ildb.quality.vote import ERROR_LIMIT, POINT_LIMIT, WARNING_LIMIT, Vote


def _find(context: RuleContext, strict: bool) -> Remarks:
    points, vote = context.points, Vote(context, strict=strict)
    for _, rows in points.datasets.each(vote.dissents & vote.has_majority):
        found = vote.diagnose(rows)
        opening = "likely a unit slip" if found.kind == "unit" else "the series is"
        yield (
            rows,
            f"against {vote.whom(rows[0])}, {opening} {found.text} "
            f"({vote.series_distance[rows[0]]:.1f} standard deviations)",
        )
    for row in (vote.strays & vote.has_majority).nonzero()[0]:
        gap = gap_in_words(points.name(row), points.y[row] - context.others.centre[row])
        yield row, f"{gap} against {vote.whom(row)} ({vote.distance[row]:.1f} standard deviations)"


RULE = AutomaticRule[RuleContext](
    "off_consensus",
    "error",
    f"Most laboratories agree, and a series' median lies over {ERROR_LIMIT} standard deviations "
    f"from the other papers' consensus, or a point over {POINT_LIMIT:g}. The message tells a unit, "
    "an offset and a slope apart.",
    lambda context: _find(context, strict=True),
)
SLIGHT = AutomaticRule[RuleContext](
    "outside_interval",
    "warning",
    f"As `off_consensus`, but from {WARNING_LIMIT:g} standard deviations: about where the 95 % "
    "interval of a new laboratory's result ends.",
    lambda context: _find(context, strict=False),
)
