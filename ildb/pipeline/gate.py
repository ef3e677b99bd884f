"""The stages that decide whether the candidate may be published."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ildb.errors import IldbError
from ildb.home.database import attached
from ildb.pipeline import regressions
from ildb.pipeline.plan import Inputs
from ildb.pipeline.runner import Resources
from ildb.pipeline.write import Candidate
from ildb.schemas.suites import CheckResult

_MOST_LISTED = 12


@dataclass(frozen=True)
class Differences:
    """The candidate against the last sound release."""

    objections: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    """Of measurements `added`, `removed`, `corrected`, `rejudged` and `lapsed`."""
    known_failures: dict[str, int] = field(default_factory=dict)
    """By check, the rows out of range that were let through before."""


def compare_releases(_: Resources, inputs: Inputs, candidate: Candidate) -> Differences:
    if inputs.baseline is None:
        return Differences()
    with attached(last=inputs.baseline.database, new=candidate.database) as connection:
        both = regressions.Comparison(connection, inputs.sources.retired)
        objections = [
            *both.lost_curation(has_file=inputs.home.curation.exists()),
            *both.unreadable_files(),
            *both.shrunken_sources(),
            *both.lost_acceptances(),
            *both.worse_scores(),
        ]
        return Differences(objections, both.counts(), both.known_range_failures())


def gate(
    resources: Resources,
    inputs: Inputs,
    checks: Sequence[CheckResult],
    differences: Differences,
    force: bool,
) -> list[str]:
    """The objections that `force` overrode. Without it, any objection raises IldbError."""
    objections = []
    for check in checks:
        if check.passed:
            continue
        failure = f"check {check.check_id}: {check.problem}"
        known = differences.known_failures.get(check.check_id)
        if known is not None and check.n_failing <= known:
            resources.reporter.warn(f"as in the last release, {failure}")
        elif check.is_critical:
            objections.append(failure)
        else:
            resources.reporter.warn(failure)
    objections += differences.objections
    if objections and not force:
        listed = "".join(f"\n  - {objection}" for objection in objections[:_MOST_LISTED])
        if len(objections) > _MOST_LISTED:
            listed += f"\n  - and {len(objections) - _MOST_LISTED} more"
        kept = "The published release stays" if inputs.baseline else "Nothing was published"
        raise IldbError(
            f"the new release was held back:{listed}\n{kept}. If this is as you meant it, "
            "run the same command with --force."
        )
    for objection in objections:
        resources.reporter.warn(f"publishing although {objection}")
    return objections
