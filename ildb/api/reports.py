"""`ildb.show`, `audit`, `trace` and `diff`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from ildb.api.arguments import PathLike, as_choice, as_count, as_text, as_texts, located
from ildb.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from ildb.analysis.sections import Report


def show(
    liquid: str, *, with_: str | Sequence[str] = (), home: PathLike | None = None
) -> dict[str, pd.DataFrame]:
    """All that is known of a liquid or a mixture, in SI: the sections of `ildb show`, by name."""
    from ildb.analysis.show import profile
    from ildb.analysis.show_mixtures import system_profile

    names = [*as_text(liquid, "liquid").split(" + "), *as_texts(with_, "with_")]
    if len(names) > 1 or names[0].strip().lower().startswith("sys-"):
        return _frames(system_profile(located(home), names))
    return _frames(profile(located(home, may_fall_back=True), names[0]))


def audit(
    by: str | Sequence[str] = (),
    *,
    source: str | None = None,
    rule: str | None = None,
    paper: str | None = None,
    liquid: str | None = None,
    property: str | None = None,
    with_: str | None = None,
    only: Literal["pure", "mixtures"] | None = None,
    home: PathLike | None = None,
) -> dict[str, pd.DataFrame]:
    """The quality of the data, worst first: the sections of `ildb audit`, and `total`."""
    import pandas as pd

    from ildb.analysis import audit as auditing

    views = [as_choice(view, auditing.VIEWS, "view") for view in as_texts(by, "by")]
    given = {"source": source, "rule": rule, "paper": paper, "liquid": liquid, "property": property}
    filters = {name: as_text(text, name) for name, text in given.items() if text is not None}
    selection = auditing.Selection(
        **filters,
        other=None if with_ is None else as_text(with_, "with_"),
        only=None if only is None else as_choice(only, ("pure", "mixtures"), "only"),
    )
    found = auditing.audit(located(home), views or auditing.DEFAULT_VIEWS, selection)
    total = pd.DataFrame([{**found.totals, "flagged_pct": found.flagged_pct}])
    return {"total": total, **_frames(found.report)}


def trace(
    id: str, *, property: str | None = None, solute: str | None = None, home: PathLike | None = None
) -> dict[str, pd.DataFrame]:
    """A measurement, data set, paper or liquid back to its files: the sections of `ildb trace`."""
    from ildb.analysis.trace import is_record_id, trace_record
    from ildb.analysis.trace_liquid import trace_liquid

    given = as_text(id, "id")
    name = None if property is None else as_text(property, "property")
    solute = None if solute is None else as_text(solute, "solute")
    if not is_record_id(given):
        return _frames(trace_liquid(located(home), given, name, solute))
    if name or solute:
        raise InputError("a property and a solute go with a liquid, not with a record's id")
    return _frames(trace_record(located(home), given))


def diff(
    before: int | None = None, after: int | None = None, *, home: PathLike | None = None
) -> pd.DataFrame:
    """What changed between two releases, and why; by default from the last to the current one."""
    from ildb.home.changes import changes

    found = changes(
        located(home),
        None if before is None else as_count(before, "before"),
        None if after is None else as_count(after, "after"),
    )
    found.rows.attrs = {"before": found.before, "after": found.after, "changed": found.differing}
    return found.rows


def _frames(report: Report) -> dict[str, pd.DataFrame]:
    import pandas as pd

    frames = {
        name: pd.DataFrame(section.rows, columns=section.columns)
        for name, section in report.sections.items()
    }
    return frames | {"remark": pd.DataFrame({"remark": report.remarks}, dtype="str")}
