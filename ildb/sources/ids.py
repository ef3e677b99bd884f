"""The ids of series and measurements. An id may lapse, but never passes to another measurement.

Each file gives its own series their ids as it is read. `issue_ids` then settles those that several
files claim, or that the home once issued for other data.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ildb.digests import short_digest
from ildb.schemas.artifacts import ID_REGISTER
from ildb.sources.identify import Identified
from ildb.sources.records import BUNDLED

Found = TypeVar("Found", bound=Identified)

_SUBJECT = [
    *("source_kind", "paper_as_reported", "reported_compound", "property"),
    *("reported_solute", "reported_phase", "phase", "method", "origin"),
]


class Claim(NamedTuple):
    """What an id stands for. The fields are columns of `id_register`."""

    read_id: str
    source: str
    member: str
    content: str
    values_by_point: str | None
    n_siblings: int
    subject: str
    sample: str
    is_pinned: bool
    is_in_use: bool


def with_ids(found: Found, source: str, *, is_one_file: bool = True) -> Found:
    """With the columns of `series` and `points`. `is_one_file` is false for a folder's files."""
    series, points = found.series.assign(source=source), found.points.copy()
    owner = np.repeat(np.arange(len(series)), series["n_values"])
    ends = series["n_values"].cumsum().tolist()
    spans = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]
    states = points.pop("state") if "state" in points else _state_text(points)
    repeats = states.groupby([owner, states], sort=False).cumcount()
    points["point_key"] = states + "#" + repeats.astype("str")
    series["first_point"] = np.array([span.start for span in spans], dtype="int64")

    keys, values = points["point_key"].tolist(), points["reported_value"].tolist()
    by_point = [
        json.dumps(dict(zip(keys[s], values[s], strict=True)), sort_keys=True) for s in spans
    ]
    series["content"] = _texts(
        [
            short_digest(unit + text, 24)
            for unit, text in zip(series["reported_unit"].tolist(), by_point, strict=True)
        ]
    )
    # Users edit their tables. In an archive, only a repeat's number can pass to another value.
    can_shift = (series["source_kind"] == "table") | (np.bincount(owner, repeats, len(series)) > 0)
    series["values_by_point"] = _texts(by_point).where(can_shift)

    subject, rank = _subjects(series, states.tolist(), points["reported_value"].to_numpy(), spans)
    file = "" if is_one_file else series["member"]
    siblings = rank.assign(subject=subject, file=file).sort_values(
        list(rank.columns), kind="stable"
    )
    grouped = siblings.groupby(["subject", "file"])
    series["id_stem"] = subject + "|" + grouped.cumcount().sort_index().astype("str")
    series["n_siblings"] = grouped["file"].transform("size").astype("int64") - 1
    series["subject"] = _texts([short_digest(text, 16) for text in subject.tolist()])
    series["sample"] = series["reported_unit"].str.cat(
        series[["purity_pct", "water_ppm"]].astype("str"), sep="|", na_rep=""
    )
    series["read_id"] = _texts([_dataset_id(stem, 0) for stem in series["id_stem"].tolist()])
    points["measurement_id"] = measurement_ids(series["read_id"].take(owner), points["point_key"])

    of_series, of_points = (row_hashes(f) for f in (series.drop(columns="first_point"), points))
    series["row_digest"] = _texts(
        [
            hashlib.sha256(own.tobytes() + of_points[span].tobytes()).hexdigest()[:24]
            for own, span in zip(of_series, spans, strict=True)
        ]
    )
    return replace(found, series=series, points=points)


def measurement_ids(dataset_ids: pd.Series, point_keys: pd.Series) -> Any:
    pairs = zip(dataset_ids.tolist(), point_keys.tolist(), strict=True)
    return _texts(["m-" + short_digest(dataset + key, 16) for dataset, key in pairs]).array


def row_hashes(frame: pd.DataFrame) -> np.ndarray[Any, Any]:
    return np.asarray(pd.util.hash_pandas_object(frame, index=False))


def issue_ids(
    series: pd.DataFrame, register: pd.DataFrame | None = None
) -> tuple[pd.Series, pd.DataFrame]:
    """Each series' `dataset_id`, and the register with these added.

    Equal series that claim one id are copies, and are numbered. If they differ, none gets it: each
    takes one from its content. So the ids do not depend on the order in which sources came.
    """
    issued = (
        {}
        if register is None
        else dict(zip(register["dataset_id"], _claims(register), strict=True))
    )
    claims = list(_claims(series.assign(is_pinned=False, is_in_use=True)))
    given = _held_over(issued, claims)
    for index in given.values():
        claims[index] = claims[index]._replace(is_pinned=True)
    contents: defaultdict[str, set[str]] = defaultdict(set)
    for claim in claims:
        contents[claim.read_id].add(claim.content)
    stems = series["id_stem"].tolist()
    for index in sorted(range(len(claims)), key=lambda index: claims[index][1:3]):
        claim = claims[index]
        if claim.is_pinned:
            continue
        is_contested = len(contents[claim.read_id]) > 1
        stem = f"{stems[index]}|{claim.content}" if is_contested else stems[index]
        for copy in count():
            key = _dataset_id(stem, copy) if copy or is_contested else claim.read_id
            if key not in given and (key not in issued or _continues(issued[key], claim)):
                given[key] = index
                break
    for key in issued.keys() - given.keys():
        issued[key] = issued[key]._replace(is_in_use=False)
    for key, index in given.items():
        issued[key] = _remembering(issued.get(key), claims[index])
    rows = [(key, *claim) for key, claim in sorted(issued.items())]
    updated = pd.DataFrame(rows, columns=["dataset_id", *Claim._fields])[ID_REGISTER.names]
    return pd.Series(sorted(given, key=given.__getitem__), series.index, "str"), updated


def _held_over(issued: dict[str, Claim], claims: list[Claim]) -> dict[str, int]:
    """Ids that stay with a series which would now get another, each with that series' index."""
    pins, siblings = defaultdict(list), defaultdict(list)
    for key, before in issued.items():
        if before.is_pinned:
            pins[before[:3]].append(key)
        if before.is_in_use:
            siblings[before.subject, before.sample, *before[1:4]].append(key)
    given: dict[str, int] = {}
    # A series that a new sibling has pushed down its file is known by its content.
    for index, claim in enumerate(claims):
        match siblings.get((claim.subject, claim.sample, *claim[1:4])):
            case [key] if issued[key].read_id != claim.read_id:
                given.setdefault(key, index)
    placed = set(given.values())
    for index, claim in enumerate(claims):
        for key in pins.get(claim[:3], ()) if index not in placed else ():
            if key not in given and _continues(issued[key], claim):
                given[key] = index
                break
    return given


def _texts(items: list[str]) -> pd.Series:
    return pd.Series(items, dtype="str")


def _dataset_id(stem: str, copy: int) -> str:
    return "ds-" + short_digest(f"{stem}|{copy}", 12)


def _state_text(points: pd.DataFrame) -> pd.Series:
    def as_text(column: pd.Series) -> Any:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        return _texts([f"|{value:.9g}" for value in distinct]).take(codes).array

    return _texts(as_text(points["temperature_k"]) + as_text(points["pressure_mpa"]))


def _subjects(
    series: pd.DataFrame, states: list[str], values: np.ndarray[Any, Any], spans: list[slice]
) -> tuple[pd.Series, pd.DataFrame]:
    """What each series is of, and what puts those of the same thing in order.

    An archive's series is known by its first state, wherever it is found. A user's is known by its
    file, so that its states can be edited, and so that no other table can touch its id.
    """
    paper = series["doi"].fillna(series["reference"]).str.lower()
    described = series.assign(paper_as_reported=paper)[_SUBJECT].fillna("")
    subject = described[_SUBJECT[0]].str.cat([described[name] for name in _SUBJECT[1:]], sep="|")
    is_table = series["source_kind"] == "table"
    file = ("|" + series["source"] + "|" + series["member"]).where(series["source"] != BUNDLED, "")
    subject += file.where(is_table, _texts([min(states[span]) for span in spans]))
    rank = {
        "states": _texts(["".join(states[span]) for span in spans]).mask(is_table, ""),
        "values": _texts([f"{values[span].sum():.9g}" for span in spans]).mask(is_table, ""),
        "member": series["member"],
    }
    return subject, pd.DataFrame(rank)


def _claims(frame: pd.DataFrame) -> Iterator[Claim]:
    columns = (frame[name].to_numpy(object, na_value=None) for name in Claim._fields)
    return map(Claim._make, zip(*columns, strict=True))


def _continues(before: Claim, now: Claim) -> bool:
    """Whether these are the same data, or an edit that leaves each id on its own measurement."""
    has_siblings = bool(before.n_siblings or now.n_siblings)
    is_same_file = before[:3] == now[:3]
    if is_same_file and has_siblings and before.sample != now.sample:
        return False
    if before.content == now.content:
        return True
    if not (is_same_file and before.is_in_use):
        return False
    if before.values_by_point is None or now.values_by_point is None:
        return not has_siblings and before.values_by_point == now.values_by_point
    old, new = json.loads(before.values_by_point), json.loads(now.values_by_point)
    shared = old.keys() & new.keys()
    changed = {key for key in shared if old[key] != new[key]}
    if has_siblings:
        return 2 * len(shared) > len(old) and not changed
    left = {old[key] for key in changed | (old.keys() - shared) if not isinstance(old[key], list)}

    def is_a_correction(key: str) -> bool:
        """And not a new value where one was removed, nor a neighbour that has moved here."""
        second = key.partition("#")[0] + "#1"
        return not (
            isinstance(old[key], list) or second in old or second in new or new[key] in left
        )

    return all(is_a_correction(key) or old[key] == [new[key]] for key in changed)


def _remembering(before: Claim | None, now: Claim) -> Claim:
    """A point that an edit removed stays on record, as a list, so that no other takes its id."""
    if not (before and before.values_by_point and now.values_by_point):
        return now
    if before.values_by_point == now.values_by_point:
        return now
    old = json.loads(before.values_by_point)
    removed = {key: value if isinstance(value, list) else [value] for key, value in old.items()}
    merged = removed | json.loads(now.values_by_point)
    return now._replace(values_by_point=json.dumps(merged, sort_keys=True))
