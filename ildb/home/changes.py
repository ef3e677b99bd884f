"""What changed between two releases, and whether the data or the code changed it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ildb.consensus.correlations import as_recommended, evaluate_at
from ildb.errors import IldbError
from ildb.frames import among
from ildb.home import reasons
from ildb.home.database import connect_file, has_table
from ildb.home.evidence import read_frame
from ildb.home.folder import Home
from ildb.home.records import with_mixtures
from ildb.home.releases import Releases
from ildb.schemas.tables.evaluation import RECOMMENDED

COLUMNS = [
    *("change", "cause", "liquid", "property", "solute", "temperature_k", "pressure_mpa"),
    *("before", "after", "unit", "detail", "measurement_id", "liquid_id", "reason"),
]
KINDS = (
    *("added", "removed", "corrected", "rejudged"),
    *("recommended_added", "recommended_removed", "recommended_moved"),
)

_MEASUREMENTS = """
SELECT measurement_id, liquid_id, liquid, property, solute, temperature_k, pressure_mpa, value,
    uncertainty, unit, status, source, origin, checksum, duplicate_of FROM measurements"""
# Only the series that differ, as mixtures are many.
_OF_MIXTURES = """
SELECT measurement_id, liquid_id, liquid, property, solute, temperature_k, pressure_mpa, value,
    uncertainty, unit, status, source, origin, checksum, duplicate_of, system_id, composition
FROM every_measurement JOIN (
    SELECT point_id, string_agg(printf('%.9g', coalesce(mole_fraction, -1)), ' '
        ORDER BY phase, component_id) AS composition
    FROM mixture_compositions WHERE point_id IN (
        SELECT point_id FROM mixture_measurements SEMI JOIN changed USING (dataset_id))
    GROUP BY ALL
) USING (point_id) SEMI JOIN changed USING (dataset_id)"""
_CORRECTABLE = [
    *("value", "uncertainty", "temperature_k", "pressure_mpa", "liquid_id", "property"),
    *("system_id", "composition"),
]
# A part in a million is far below any uncertainty, and far above rounding.
_MOVED = 1e-6
_MOVE_NO_VALUE = ("parameters", "expectations")
_CAUSES = {"inputs": "data", "names": "curation", "curation": "curation"}


@dataclass
class Changes:
    before: int
    after: int
    differing: list[str]
    """The parts of the fingerprint that differ."""
    rows: pd.DataFrame


def changes(home: Home, before: int | None = None, after: int | None = None) -> Changes:
    """By default, to the current release, from the one that it replaced."""
    releases = Releases(home)
    current = releases.current()
    if current is None:
        raise IldbError(f"{home.root} has no releases; build one with `ildb refresh`")
    after = current.release if after is None else after
    if before is None:
        # After a rollback, that is not the last by number.
        replaced = releases.manifest(after).compared_with
        before = replaced if replaced in releases.numbers() else releases.previous(after)
    if before is None:
        raise IldbError(f"this home holds no release before {after} to compare it with")
    differing = releases.manifest(after).changed_since(releases.manifest(before))
    measurements, recommended = [], []
    changed = _changed_mixtures(releases, before, after)
    for number in (before, after):
        with connect_file(releases.database(number)) as connection:
            frames = [read_frame(connection, _MEASUREMENTS).assign(system_id="", composition="")]
            if with_mixtures(connection) and len(changed):
                connection.register("changed", changed)
                frames.append(read_frame(connection, _OF_MIXTURES))
            measurements.append(pd.concat(frames, ignore_index=True))
            recommended.append(as_recommended(read_frame(connection, "FROM recommended")))

    causes = {_CAUSES.get(part, "code") for part in differing if part not in _MOVE_NO_VALUE}
    rows = _measurement_changes(*measurements)
    edited = rows.loc[rows["side"] == "both", ["measurement_id"]]
    findings = [_findings(releases, number, edited) for number in (before, after)]
    rows["reason"] = reasons.of_measurements(rows, *findings)
    # A liquid's verdicts and correlations rest on its own rows, so data can move only those
    # liquids that have a row from a file that came, went or changed.
    touched = rows.loc[rows["file_changed"], ["liquid_id", "liquid_id_before"]].stack().unique()
    moves = recommended_changes(*recommended)
    moves["reason"] = reasons.of_recommended(moves, rows, differing)
    rows = pd.concat([rows, moves], ignore_index=True)
    with_data = " and ".join(sorted(causes)) or "code"
    without = " and ".join(sorted(causes - {"data"})) or with_data
    rows["cause"] = np.where(rows["liquid_id"].isin(touched), with_data, without)
    if "data" in causes:
        rows.loc[rows["file_changed"].eq(True), "cause"] = "data"
    rows["order"] = rows["change"].map(KINDS.index)
    by = ["order", "liquid", "property", "solute", "temperature_k", "measurement_id"]
    return Changes(before, after, differing, rows.sort_values(by, ignore_index=True)[COLUMNS])


def _findings(releases: Releases, number: int, ids: pd.DataFrame) -> pd.DataFrame:
    with connect_file(releases.database(number)) as connection:
        with_mixtures(connection)
        connection.register("ids", ids.astype(object))
        query = "FROM every_finding WHERE measurement_id IN (SELECT measurement_id::TEXT FROM ids)"
        return read_frame(connection, query)


def _changed_mixtures(releases: Releases, *numbers: int) -> pd.DataFrame:
    """The `dataset_id` of each series that is not the same in both."""
    each: list[set[tuple[str, ...]]] = []
    for number in numbers:
        with connect_file(releases.database(number)) as connection:
            query = "SELECT dataset_id, digest, system_id FROM mixture_datasets"
            is_there = has_table(connection, "mixture_datasets")
            each.append(set(connection.execute(query).fetchall() if is_there else ()))
    return pd.DataFrame({"dataset_id": [row[0] for row in each[0] ^ each[1]]}, dtype=object)


def _join(old: pd.DataFrame, new: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Both sides of each row; a removed row is described as it was."""
    both = old.merge(new, on=key, how="outer", suffixes=("_before", ""), indicator="side")
    both["before"], both["after"] = both["value_before"], both["value"]
    gone = both["side"] == "left_only"
    for name in old.columns.difference(key):
        both[name] = both[name].mask(gone, both[f"{name}_before"])
    return both


def _differs(rows: pd.DataFrame, name: str) -> pd.Series:
    old, new = rows[f"{name}_before"], rows[name]
    return (rows["side"] == "both") & (old != new) & ~(old.isna() & new.isna())


def _measurement_changes(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    both = _join(old, new, ["measurement_id"])
    both["file_changed"] = (both["side"] != "both") & (
        ~among(both["checksum"], old["checksum"])
        | ~among(both["checksum"], new["checksum"])
        | ~among(both["source"], old["source"])
        | ~among(both["source"], new["source"])
    ) | _differs(both, "checksum")
    edits = pd.DataFrame({name: _differs(both, name) for name in _CORRECTABLE})
    edited = edits[edits.any(axis=1)]
    what = pd.Series(
        [", ".join(edits.columns[flags]) for flags in edited.to_numpy()], edited.index, dtype="str"
    )
    origin = both["origin"] + ", " + both["source"]
    kinds = (
        ("added", both["side"] == "right_only", origin),
        ("removed", both["side"] == "left_only", origin),
        ("corrected", edits.any(axis=1), what),
        ("rejudged", _differs(both, "status"), both["status_before"] + " to " + both["status"]),
    )
    found = [both.assign(change=kind, detail=detail)[rows] for kind, rows, detail in kinds]
    found[-1]["file_changed"] = False
    return pd.concat(found, ignore_index=True)


def recommended_changes(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Those that came, went or moved, with `change`, `before`, `after` and `detail`."""
    both = _join(old, new, list(RECOMMENDED.key))
    # The state at which a row gives its value may itself have moved with the range.
    earlier = evaluate_at(old, both)["value"]
    both["before"] = earlier.where(both["side"] == "both", both["before"])
    shift = 100 * (both["after"] / both["before"] - 1)
    papers = both["n_papers"].map(lambda count: f"{count:.0f} paper{'s' * (count != 1)}")
    earlier_papers = both["n_papers_before"].map("from {:.0f} to ".format)
    moved = (
        shift.map("{:+.3g} %, ".format).where(shift.notna(), "range moved, ")
        + earlier_papers.where(both["n_papers_before"] != both["n_papers"], "")
        + papers
    )
    kinds = (
        ("recommended_added", both["side"] == "right_only", papers),
        ("recommended_removed", both["side"] == "left_only", papers),
        ("recommended_moved", (both["side"] == "both") & ~(shift.abs() <= 100 * _MOVED), moved),
    )
    return pd.concat(
        [both.assign(change=kind, detail=detail)[rows] for kind, rows, detail in kinds]
    )
