"""Linked series and their points, as rows of `measurements`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, LIQUID_PHASES
from ildb.frames import among
from ildb.sources.identify import Identified, without_noise
from ildb.sources.ids import measurement_ids, with_ids
from ildb.sources.linking import link_series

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
    series: pd.DataFrame
    """A row per data set, with the full citation and the liquid's description."""
    papers: pd.DataFrame
    ledger: pd.DataFrame


def assemble(parts: Sequence[tuple[str, Identified]]) -> Assembled:
    """What some files hold, each with the name of its source, all at once and with no home."""
    found = [(name, with_ids(part, name)) for name, part in parts]
    linked = link_series(pd.concat([part.series for _, part in found], ignore_index=True))
    points = pd.concat([part.points for _, part in found], ignore_index=True)
    rows, ledger = measurement_rows(linked.series, points)
    set_aside = [part.set_aside.assign(source=name) for name, part in found]
    series = linked.series[among(linked.series["dataset_id"], rows["dataset_id"])]
    return Assembled(
        rows,
        series.sort_values("dataset_id", ignore_index=True),
        linked.papers,
        pd.concat([*set_aside, ledger], ignore_index=True),
    )


def final_ids(series: pd.DataFrame, points: pd.DataFrame) -> Any:
    """The `measurement_id` of each point: as read, unless its series has had to take another id."""
    owner = np.repeat(np.arange(len(series)), series["n_values"])
    renamed = (series["dataset_id"] != series["read_id"]).to_numpy(bool)[owner]
    ids = points["measurement_id"].copy()
    if renamed.any():
        ids[renamed] = measurement_ids(
            series["dataset_id"].take(owner[renamed]), points["point_key"][renamed]
        )
    return ids.array


def measurement_rows(
    series: pd.DataFrame, points: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measurements of whole liquids, and their rows for `ledger`.

    `points` has those of each series in turn. The measurements are all `accepted` so far, in order
    of `dataset_id` and then of their file.
    """
    owner = np.repeat(np.arange(len(series)), series["n_values"])
    rows = pd.concat([series[_FROM_SERIES].take(owner).reset_index(drop=True), points], axis=1)
    rows["measurement_id"] = final_ids(series, points)
    rows["pressure_assumed"] = rows["pressure_mpa"].isna() & (rows["property"] != "vapor_pressure")
    rows["pressure_mpa"] = rows["pressure_mpa"].mask(rows["pressure_assumed"], AMBIENT_PRESSURE_MPA)
    rows.loc[rows["uncertainty"].isna(), "uncertainty_source"] = "unknown"
    rows["status"] = "accepted"
    rows["duplicate_of"] = pd.Series(index=rows.index, dtype="str")
    lacking = _per_volume_to_molar(rows, series["needs_volume"].to_numpy()[owner])
    ledger = pd.concat(
        [
            _count(rows[~lacking], "loaded", "loaded"),
            _count(rows[lacking], "unresolved", "heat capacity per volume, with no density for it"),
        ],
        ignore_index=True,
    )
    rows = rows[~lacking].drop(columns="point_key")
    return rows.sort_values("dataset_id", kind="stable", ignore_index=True), ledger


def _count(rows: pd.DataFrame, outcome: str, reason: str) -> pd.DataFrame:
    counts = rows.groupby(["source", "member"]).size().reset_index(name="n_values")
    return counts.assign(outcome=outcome, reason=reason, position=pd.Series(dtype="str"))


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
