"""What a liquid's papers, or else its recommended correlations, say of it at ambient pressure."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, AMBIENT_RANGE_MPA, LIQUID_PHASES
from ildb.consensus.authors import author_set
from ildb.consensus.correlations import evaluate_at
from ildb.models.ambient_curves import Curve, fit_curve, fit_tait
from ildb.prediction.base import Evidence
from ildb.prediction.caveats import is_ambient, pressures

DENSITY, SOUND, HEAT_CAPACITY = "density", "speed_of_sound", "heat_capacity"
MEASURED, TAIT, AUTHORS_FIT = "isothermal_compressibility", "tait", "authors_fit"
"""Curves of ln κ0: measured, from our Tait fit of densities, and from the authors' fit."""
RECOMMENDED = "recommended"
"""Stands in for the paper of a curve that comes from a recommended correlation."""

_SAMPLES = 8


class PaperCurve(NamedTuple):
    curve: Curve
    paper_id: str
    authors: frozenset[str]
    is_copy: bool = False
    """It rests on copies of another paper's values, so it serves its own paper only."""


PaperCurves = dict[str, list[PaperCurve]]
"""By kind of curve."""


def curves_by_liquid(evidence: Evidence, liquid_ids: set[str]) -> dict[str, PaperCurves]:
    found: dict[str, PaperCurves] = {liquid_id: {} for liquid_id in liquid_ids}
    for liquid_id, kind, source in _from_papers(evidence.measurements, liquid_ids):
        found[liquid_id].setdefault(kind, []).append(source)
    # A recommended correlation includes the record, so it cannot be set against one.
    if not evidence.comparing:
        for liquid_id, kind, curve in _from_recommended(evidence.recommended, liquid_ids):
            own = found[liquid_id].setdefault(kind, [])
            if all(source.is_copy for source in own):
                own.append(PaperCurve(curve, RECOMMENDED, frozenset()))
    return found


def _curves(
    name: str, kelvin: Floats, mpa: Floats, value: Floats, under_pressure: Any
) -> Iterator[tuple[str, Curve]]:
    ambient = is_ambient(mpa)
    scaled = np.log(value) if name in (MEASURED, AUTHORS_FIT) else value
    if curve := fit_curve(kelvin[ambient], scaled[ambient]):
        yield name, curve
    rows = under_pressure
    if name == DENSITY and (curve := fit_tait(kelvin[rows], mpa[rows], value[rows])):
        yield TAIT, curve


def _from_papers(
    measurements: pd.DataFrame, liquid_ids: set[str]
) -> Iterator[tuple[str, str, PaperCurve]]:
    if measurements.empty:
        return
    rows = measurements[
        measurements["liquid_id"].isin(liquid_ids)
        & measurements["property"].isin((DENSITY, SOUND, HEAT_CAPACITY, MEASURED))
        & measurements["phase"].isin(LIQUID_PHASES)
        & measurements["origin"].isin(("measured", "smoothed"))
        & (measurements["value"] > 0)
        & (measurements["temperature_k"] > 0)
    ].sort_values("measurement_id")
    accepted = (rows["status"] == "accepted").to_numpy()
    papers = rows["paper_id"].to_numpy()
    # A paper may repeat its authors' earlier ambient densities as the base of its isotherms.
    kept_in = rows["duplicate_of"].map(rows[accepted].set_index("measurement_id")["paper_id"])
    repeated = (kept_in.notna() & (kept_in != papers) & (rows["property"] == DENSITY)).to_numpy()
    is_fit = (rows["property"] == MEASURED) & (rows["origin"] == "smoothed")
    keys = rows[["liquid_id", "paper_id"]].assign(kind=rows["property"].mask(is_fit, AUTHORS_FIT))
    kelvin, value = rows["temperature_k"].to_numpy(float), rows["value"].to_numpy(float)
    mpa, authors = pressures(rows), rows["authors"].to_numpy()
    # Ambient values from a second instrument would put their offset into the compressibility.
    datasets = rows["dataset_id"]
    compressed = datasets.isin(datasets[mpa > AMBIENT_RANGE_MPA[1]].unique()).to_numpy()
    for (liquid_id, paper_id, name), places in keys.groupby(list(keys)).indices.items():
        own = author_set(authors[places[0]])
        at = places[accepted[places]]
        for kind, curve in _curves(name, kelvin[at], mpa[at], value[at], compressed[at]):
            yield liquid_id, kind, PaperCurve(curve, paper_id, own)
        if repeated[places].any():
            at = places[(accepted[places] | repeated[places]) & is_ambient(mpa[places])]
            if copy := fit_curve(kelvin[at], value[at]):
                yield liquid_id, DENSITY, PaperCurve(copy, paper_id, own, is_copy=True)


def _from_recommended(
    recommended: pd.DataFrame, liquid_ids: set[str]
) -> Iterator[tuple[str, str, Curve]]:
    """Curves through samples of each correlation, over the range of its data."""
    if recommended.empty:
        return
    rows = recommended[
        recommended["liquid_id"].isin(liquid_ids)
        # A recommended compressibility may rest on fits, and so is not a measured one.
        & recommended["property"].isin((DENSITY, SOUND, HEAT_CAPACITY))
        & (recommended["phase"] == "liquid")
    ]
    ranges = rows[["t_min_k", "t_max_k", "t_min_compressed_k", "t_max_compressed_k"]]
    low, high, low_compressed, high_compressed = ranges.to_numpy(float).T
    ambient = np.linspace(low, high, _SAMPLES, axis=1)
    isobar = np.linspace(low_compressed, high_compressed, _SAMPLES, axis=1)
    kelvin = np.hstack([ambient, np.tile(isobar, _SAMPLES)])
    steps = np.linspace(rows["p_min_mpa"].clip(lower=1), rows["p_max_mpa"], _SAMPLES, axis=1)
    mpa = np.hstack([np.full_like(ambient, AMBIENT_PRESSURE_MPA), steps.repeat(_SAMPLES, axis=1)])
    keys = rows[["liquid_id", "property", "phase", "solute_id"]]
    states = keys.take(np.arange(len(rows)).repeat(kelvin.shape[1])).reset_index(drop=True)
    samples = evaluate_at(
        rows, states.assign(temperature_k=kelvin.ravel(), pressure_mpa=mpa.ravel())
    )
    values = samples["value"].where(samples["in_domain"]).to_numpy().reshape(kelvin.shape)
    for liquid_id, name, t, p, value in zip(
        rows["liquid_id"], rows["property"], kelvin, mpa, values, strict=True
    ):
        at = value > 0
        for kind, curve in _curves(name, t[at], p[at], value[at], ~is_ambient(p[at])):
            yield liquid_id, kind, curve
