"""A user's file as measurements, with what can be said against them without any literature."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ildb.errors import InputError
from ildb.home.folder import Home
from ildb.home.lookup import resolver_for
from ildb.quality.evaluate import evaluate
from ildb.quality.ranges import range_findings
from ildb.sources.assemble import assemble
from ildb.sources.containers import Member, is_archive, is_clutter, members
from ildb.sources.identify import identify
from ildb.sources.reading import read_members
from ildb.sources.records import Reading, SetAside
from ildb.sources.registry import Options, kind_of

MOST_VALUES = 50_000
BETWEEN = " | "
"""What separates the findings on one point."""
_MOST_CAUSES = 10
_PROBLEM_COLUMNS = ["member", "position", "outcome", "reason", "n_values"]


@dataclass
class Submission:
    measurements: pd.DataFrame
    """In the file's order, with `series` (from 1), `impossible`, `is_stray` and `finding`."""
    problems: pd.DataFrame
    """Values that were seen and could not be used."""
    notes: list[str]
    """How the file was read."""


def read_submission(home: Home, path: Path, options: Options) -> Submission:
    if not path.exists():
        raise InputError(f"{path}: no such file")
    files = read_members(_members(path), options)
    for file in files:
        _set_mixtures_aside(file.reading)
    n_values = sum(len(series.values) for file in files for series in file.reading.series)
    if n_values > MOST_VALUES:
        raise InputError(
            f"{path} holds {n_values:,} values, and a check takes {MOST_VALUES:,} at most; "
            "load it with `ildb refresh`, and run `ildb audit`"
        )
    identified = identify(files, resolver_for(home))
    notes = [f"{file.member}: {note}" for file in files for note in file.reading.notes]
    if identified.points.empty:
        raise _nothing_in(path, identified.set_aside)
    identified.points["place"] = range(len(identified.points))
    assembled = assemble([(path.name, identified)])
    problems = assembled.ledger.loc[assembled.ledger["outcome"] != "loaded", _PROBLEM_COLUMNS]
    rows = assembled.measurements.sort_values("place", ignore_index=True).drop(columns="place")
    if rows.empty:
        raise _nothing_in(path, problems)
    # The home may hold this very file, under the same ids.
    for column in ("measurement_id", "dataset_id"):
        rows[column] = "own-" + rows[column]
    rows["series"] = pd.factorize(rows["dataset_id"])[0] + 1
    return Submission(_with_findings(rows), problems.reset_index(drop=True), notes)


def _set_mixtures_aside(reading: Reading) -> None:
    reason = "a mixture; `ildb check` compares only pure liquids, and `ildb refresh` loads both"
    while reading.blocks:
        reading.set_aside[SetAside("out_of_scope", reason)] += reading.blocks.pop().n_values


def _members(path: Path) -> Iterator[Member]:
    if not path.is_dir():
        yield from members(path, path.name)
        return
    for file in sorted(path.rglob("*")):
        name = file.relative_to(path).as_posix()
        if file.is_file() and not is_clutter(name) and (kind_of(name) or is_archive(name)):
            yield from members(file, name, prefix=f"{name}/")


def describe_problems(problems: pd.DataFrame) -> list[str]:
    return [
        f"{', '.join(filter(pd.notna, (row.member, row.position)))}: {row.reason}"
        + (f" ({row.n_values:,} values)" if row.n_values > 1 else "")
        for row in problems.itertuples()
    ]


def _nothing_in(path: Path, problems: pd.DataFrame) -> InputError:
    causes = describe_problems(problems.head(_MOST_CAUSES))
    if len(problems) > _MOST_CAUSES:
        causes.append(f"and {len(problems) - _MOST_CAUSES:,} more")
    return InputError("\n  ".join([f"{path} holds nothing that can be checked", *causes]))


def _with_findings(rows: pd.DataFrame) -> pd.DataFrame:
    impossible = range_findings(rows)
    impossible["message"] = "physically impossible: " + impossible["message"]
    # A file's papers are judged one by one here; they meet the literature later.
    apart = rows.assign(liquid_id=rows["liquid_id"] + rows["paper_id"])
    findings = evaluate(apart, impossible)["findings"]
    messages = findings.drop_duplicates().groupby("measurement_id")["message"].agg(BETWEEN.join)
    strays = findings.loc[findings["rule"] == "stray_point", "measurement_id"]
    return rows.assign(
        impossible=rows["measurement_id"].isin(impossible["measurement_id"]),
        is_stray=rows["measurement_id"].isin(strays),
        finding=rows["measurement_id"].map(messages).astype("str"),
    )
