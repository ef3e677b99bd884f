"""A laboratory's measurements against the consensus, each paper and the models."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ildb.analysis.check.checked import POINT_COLUMNS, SERIES_COLUMNS, Checked
from ildb.analysis.check.mixtures import check_mixtures
from ildb.analysis.check.pure import check_pure
from ildb.analysis.check.submission import nothing_in, read_submission, unusable
from ildb.analysis.check.water import with_water
from ildb.analysis.sections import untouched
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.sources.registry import Options

_TABLES = ("series", "points", "papers", "models", "comparisons", "citations")


def check_file(
    home: Home,
    path: str | os.PathLike[str],
    table_options: Options | None = None,
    without_authors: Sequence[str] = (),
) -> Checked:
    """Check any file, folder or archive that a refresh reads. Nothing is stored."""
    with untouched(home) as borrowed:
        submission = read_submission(borrowed, Path(path), table_options or {})
    given = [without_authors] if isinstance(without_authors, str) else without_authors
    own, authors, problems = (
        submission.measurements,
        list(dict.fromkeys(given)),
        submission.problems,
    )
    parts = [check_pure(home, own, authors)] if len(own) else []
    if submission.mixtures:
        evidence = load_evidence(home, list(submission.mixtures.components))
        mixed, ledger = submission.mixtures.evaluated(evidence.recommended)
        problems = unusable(problems, ledger)
        if len(mixed):
            components = submission.mixtures.components
            parts.append(check_mixtures(home, mixed, own, components, evidence, authors))
    if not parts:
        raise nothing_in(Path(path), problems)
    checked = _joined(parts)
    points = checked.points.reindex(columns=POINT_COLUMNS).astype({"system_id": "str"})
    series = checked.series.set_index("series")
    points["series_verdict"] = points["series"].map(series["verdict"])
    series["system_id"] = points.groupby("series")["system_id"].first()
    newest = checked.material.others.groupby("subject")["year"].max()
    subjects = checked.material.own.groupby("series")["subject"].first()
    series["newest_year"] = subjects.map(newest).astype("Int64")
    return replace(
        checked,
        series=with_water(home, series, checked.points).reset_index()[SERIES_COLUMNS],
        points=points,
        papers=checked.papers.sort_values(
            ["series", "mean_abs_pct", "paper_id"], ignore_index=True
        ),
        citations=checked.citations.drop_duplicates(ignore_index=True),
        problems=problems,
        notes=submission.notes,
    )


def _joined(parts: list[Checked]) -> Checked:
    """The pure liquids' series, and then the mixtures'."""
    if len(parts) == 1:
        return parts[0]

    def both(frames: list[pd.DataFrame]) -> pd.DataFrame:
        return pd.concat([x for x in frames if len(x)] or frames[:1], ignore_index=True)

    pure, mixed = parts
    material = replace(
        mixed.material,
        own=both([part.material.own for part in parts]),
        others=both([part.material.others for part in parts]),
    )
    tables = {name: both([getattr(part, name) for part in parts]) for name in _TABLES}
    remarks = list(dict.fromkeys([*pure.remarks, *mixed.remarks]))
    return replace(pure, material=material, remarks=remarks, **tables)
