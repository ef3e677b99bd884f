"""Joining what every source gave into one table of measurements, with stable ids."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    LIQUID_PHASES,
    PROPERTIES,
)
from ildb.frames import among
from ildb.sources.identify import Identified, without_noise
from ildb.sources.papers import unify_papers

_SERIES_KEY = [
    *("source_kind", "paper_as_reported", "reported_compound", "property"),
    *("reported_solute", "reported_phase", "phase", "method", "origin"),
]
_FROM_SERIES = [
    *("dataset_id", "source", "source_kind", "member", "checksum"),
    *("paper_id", "reference", "doi", "year", "authors"),
    *("liquid_id", "liquid", "smiles", "molar_mass", "reported_compound"),
    *("property", "solute", "solute_id", "solute_smiles", "phase", "reported_phase"),
    *("unit", "reported_unit", "conversion", "uncertainty_source", "origin", "method"),
    *("purity_pct", "water_ppm"),
]
# Within these, a density is good to about 0.3 %, far better than any heat capacity.
_DENSITY_REACH_K = 100.0
_DENSITY_REACH_MPA = 1.0


@dataclass
class Assembled:
    measurements: pd.DataFrame
    """All `accepted` so far, in order of `dataset_id` and then of their file."""
    series: pd.DataFrame
    """A row per data set, with the full citation and the liquid's description."""
    papers: pd.DataFrame
    ledger: pd.DataFrame


def assemble(parts: Sequence[tuple[str, Identified]]) -> Assembled:
    """Join the parts, each with the name of its source. Their order makes no difference."""
    series = pd.concat([part.series.assign(source=name) for name, part in parts], ignore_index=True)
    points = pd.concat([part.points for _, part in parts], ignore_index=True)
    owner = np.repeat(np.arange(len(series)), series["n_values"])
    points["state"] = _state_text(points)
    series["dataset_id"] = _dataset_ids(series, points)
    papers, series["paper_id"] = unify_papers(series)
    series = _with_labels(series, papers)

    rows = pd.concat([series[_FROM_SERIES].take(owner).reset_index(drop=True), points], axis=1)
    repeat = rows.groupby(["dataset_id", "state"], sort=False).cumcount().astype("str")
    ids = _digests("m-", rows["dataset_id"] + rows.pop("state") + "#" + repeat, 16)
    rows.insert(0, "measurement_id", ids)
    rows["pressure_assumed"] = rows["pressure_mpa"].isna() & (rows["property"] != "vapor_pressure")
    rows["pressure_mpa"] = rows["pressure_mpa"].mask(rows["pressure_assumed"], AMBIENT_PRESSURE_MPA)
    rows.loc[rows["uncertainty"].isna(), "uncertainty_source"] = "unknown"
    rows["status"] = "accepted"
    rows["duplicate_of"] = pd.Series(index=rows.index, dtype="str")
    lacking = _per_volume_to_molar(rows, series["needs_volume"].to_numpy()[owner])

    ledger = pd.concat(
        [
            *(part.set_aside.assign(source=name) for name, part in parts),
            _count(rows[~lacking], "loaded", "loaded"),
            _count(rows[lacking], "unresolved", "heat capacity per volume, with no density for it"),
        ],
        ignore_index=True,
    )
    rows = rows[~lacking].sort_values("dataset_id", kind="stable", ignore_index=True)
    series = series[among(series["dataset_id"], rows["dataset_id"])]
    return Assembled(rows, series.sort_values("dataset_id", ignore_index=True), papers, ledger)


def _digests(prefix: str, keys: Iterable[str], length: int) -> pd.Series:
    listed = keys.tolist() if isinstance(keys, pd.Series) else keys
    digests = [prefix + hashlib.sha256(key.encode()).hexdigest()[:length] for key in listed]
    return pd.Series(digests, dtype="str")


def _state_text(points: pd.DataFrame) -> pd.Series:
    def as_text(column: pd.Series) -> pd.Series:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        return pd.Series([f"|{value:.9g}" for value in distinct], dtype="str").take(codes).array

    temperature, pressure = as_text(points["temperature_k"]), as_text(points["pressure_mpa"])
    return pd.Series(temperature + pressure, dtype="str")


def _dataset_ids(series: pd.DataFrame, points: pd.DataFrame) -> pd.Series:
    """From what a series is of, what tells it from its likes, and its number as a copy.

    An id may lapse, which curation reports, but must not pass to other data when a source is added.
    An archive's series is told by its first state. Users edit their tables, so one of those is told
    by its content only if there is another of the same thing.
    """
    paper = series["doi"].fillna(series["reference"]).str.lower()
    described = series.assign(paper_as_reported=paper)[_SERIES_KEY].fillna("")
    key = described[_SERIES_KEY[0]].str.cat([described[name] for name in _SERIES_KEY[1:]], sep="|")
    ends = series["n_values"].cumsum().tolist()
    spans = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]
    states, values = points["state"].tolist(), points["reported_value"].to_numpy()
    order = pd.DataFrame(
        {
            "key": key,
            "source": series["source"],
            "states": ["".join(states[span]) for span in spans],
            "values": [f"{values[span].sum():.9g}" for span in spans],
            "member": series["member"],
        }
    ).astype("str")
    is_table, content = series["source_kind"] == "table", order["states"] + order["values"]
    has_likes = content.groupby(key).transform("nunique") > 1
    first_state = pd.Series([min(states[span]) for span in spans], dtype="str")
    order["key"] += content.where(has_likes, "").where(is_table, first_state)
    order = order.sort_values(list(order.columns))
    order["number"] = order.groupby(["key", "source"]).cumcount().astype("str")
    order["copy"] = order.groupby(["key", "number"]).cumcount().astype("str")
    order = order.sort_index()
    return _digests("ds-", order["key"] + "|" + order["number"] + "|" + order["copy"], 12)


def _with_labels(series: pd.DataFrame, papers: pd.DataFrame) -> pd.DataFrame:
    """One citation per paper, and one name and drawing per liquid and solute."""
    series = series.copy()
    by_paper = papers.set_index("paper_id")
    for column in ("reference", "doi", "year", "authors"):
        series[column] = series["paper_id"].map(by_paper[column]).astype(by_paper[column].dtype)
    series["smiles"] = _commonest(series["liquid_id"], series["smiles"])
    series["solute_smiles"] = _commonest(series["solute_id"], series["solute_smiles"])
    is_name = series["reported_compound"].map(_looks_like_a_name).astype(bool)
    series["name"] = _commonest(series["liquid_id"], series["reported_compound"].where(is_name))
    series["name"] = series["name"].fillna(series["abbreviation"]).fillna(series["smiles"])
    series["liquid"] = series["abbreviation"].fillna(series["name"])
    solute = series["reported_solute"].str.replace(
        r"^([\d,-]*|[omp]-)([A-Z])(?=[a-z]{3})", lambda m: m[1] + m[2].lower(), regex=True
    )
    series["solute"] = _commonest(series["solute_id"], solute)
    units = {name: item.unit for name, item in PROPERTIES.items()}
    series["unit"] = series["property"].map(units).astype("str")
    return series


def _looks_like_a_name(text: str) -> bool:
    return bool(re.search(r"[a-z]{5}.*[ ,]|[ ,].*[a-z]{5}", text))


def _commonest(keys: pd.Series, labels: pd.Series) -> pd.Series:
    counts = pd.DataFrame({"key": keys, "label": labels}).value_counts().reset_index()
    best = counts.sort_values(["count", "label"], ascending=[False, True]).drop_duplicates("key")
    return keys.map(best.set_index("key")["label"]).astype("str")


def _count(rows: pd.DataFrame, outcome: str, reason: str) -> pd.DataFrame:
    counts = rows.groupby(["source", "member"]).size().reset_index(name="n_values")
    return counts.assign(outcome=outcome, reason=reason)


def _per_volume_to_molar(rows: pd.DataFrame, per_volume: np.ndarray) -> np.ndarray:
    """Convert with the same source's densities at that pressure; mark the rows that have none."""
    lacking = np.zeros(len(rows), dtype=bool)
    if not per_volume.any():
        return lacking
    usable = rows["phase"].isin(LIQUID_PHASES)
    densities = rows[usable & (rows["property"] == "density") & rows["value"].between(500, 4000)]
    for _, group in rows[per_volume].groupby(["dataset_id", "pressure_mpa"]):
        first = group.iloc[0]
        known = densities[
            (densities["liquid_id"] == first["liquid_id"])
            & (densities["source"] == first["source"])
            & ((densities["pressure_mpa"] - first["pressure_mpa"]).abs() <= _DENSITY_REACH_MPA)
        ]
        own = known[known["paper_id"] == first["paper_id"]]
        is_own = own["temperature_k"].nunique() > 1
        known = (own if is_own else known).groupby("temperature_k")["value"].median()
        if len(known) < 2:
            lacking[group.index] = True
            continue
        temperature = group["temperature_k"]
        density = np.polyval(np.polyfit(known.index, known, 1), temperature)
        volume = first["molar_mass"] / 1e3 / density
        for column in ("value", "uncertainty"):
            rows.loc[group.index, column] = without_noise(group[column] * volume)
        whose = "this paper's" if is_own else "other papers'"
        rows.loc[group.index, "conversion"] = [
            f"{first['conversion']} ({item:.6g} m3/mol, from {whose} densities)" for item in volume
        ]
        reach = known.index.min() - _DENSITY_REACH_K, known.index.max() + _DENSITY_REACH_K
        lacking[group.index] = ~(temperature.between(*reach) & usable[group.index])
    return lacking
