"""A user's file as measurements, with what can be said against them without any literature."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ildb.analysis.check.mixture_rows import OwnMixtures
from ildb.analysis.check.verdicts import BETWEEN
from ildb.errors import InputError
from ildb.home.evidence import no_measurements
from ildb.home.folder import Home
from ildb.home.lookup import resolver_for
from ildb.quality.evaluate import evaluate
from ildb.quality.ranges import range_findings
from ildb.sources.assemble import assemble
from ildb.sources.containers import Member, is_archive, is_clutter, members
from ildb.sources.identify import identify
from ildb.sources.identify_mixtures import identify_mixtures
from ildb.sources.reading import read_members
from ildb.sources.registry import Options, kind_of

MOST_VALUES = 50_000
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
    mixtures: OwnMixtures | None


def read_submission(home: Home, path: Path, options: Options) -> Submission:
    if not path.exists():
        raise InputError(f"{path}: no such file")
    files = read_members(_members(path), options)
    n_values = sum(len(series.values) for file in files for series in file.reading.series)
    n_values += sum(block.n_values for file in files for block in file.reading.blocks)
    if n_values > MOST_VALUES:
        raise InputError(
            f"{path} holds {n_values:,} values, and a check takes {MOST_VALUES:,} at most; "
            "load it with `ildb refresh`, and run `ildb audit`"
        )
    resolver = resolver_for(home)
    identified, mixed = identify(files, resolver), identify_mixtures(files, resolver)
    notes = [f"{file.member}: {note}" for file in files for note in file.reading.notes]
    rows, ledger = no_measurements().assign(series=0), identified.set_aside
    if len(identified.points):
        identified.points["place"] = range(len(identified.points))
        assembled = assemble([(path.name, identified)])
        rows, ledger = assembled.measurements, assembled.ledger
        rows = rows.sort_values("place", ignore_index=True).drop(columns="place")
    problems = unusable(ledger, mixed.set_aside)
    if rows.empty and mixed.points.empty:
        raise nothing_in(path, problems)
    # The home may hold this very file, under the same ids.
    for column in ("measurement_id", "dataset_id"):
        rows[column] = "own-" + rows[column]
    rows["series"] = pd.factorize(rows["dataset_id"])[0] + 1
    mixtures = OwnMixtures(mixed, path.name) if len(mixed.points) else None
    return Submission(_with_findings(rows) if len(rows) else rows, problems, notes, mixtures)


def unusable(*ledgers: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat([ledger[_PROBLEM_COLUMNS] for ledger in ledgers])
    return rows[~rows["outcome"].isin(["loaded", "loaded_mixture"])].reset_index(drop=True)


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


def nothing_in(path: Path, problems: pd.DataFrame) -> InputError:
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
