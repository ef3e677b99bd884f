"""Fitting what ships for molecules: each liquid's curves, and each pair's excess and NRTL."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.components import Component, of_molecule
from ildb.chemistry.molecules import StructureError
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, STANDARD_TEMPERATURE_K
from ildb.chemistry.solute_properties import melting_point
from ildb.chemistry.solutes import solute_from_structure
from ildb.mixtures.modelling import molecules, pooling, recommend
from ildb.mixtures.modelling.forms import ACTIVITY, FORMS, n_terms
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.molecules import PRESSURE_TERMS, TEMPERATURE_TERMS
from ildb.mixtures.modelling.pooling import PAIR, STUDY
from ildb.mixtures.modelling.states import States
from ildb.mixtures.modelling.stored import COEFFICIENTS, MOLECULAR_FILE, as_texts, write_table
from ildb.prediction.base import Evidence

# The scatter between laboratories in ln, and a usual liquid's coefficient of the first power of t.
_USUAL = {
    "density": (4e-4, -0.11),
    "viscosity": (0.025, -1.8),
    "speed_of_sound": (1e-3, -0.28),
    "refractive_index": (3e-4, -0.032),
    "surface_tension": (0.012, -0.35),
    "heat_capacity": (0.012, 0.17),
    "vapor_pressure": (0.015, 5.5),
}
_HANDBOOK_K = np.arange(233.15, 524, 10.0)
_COLDEST_K, _HOTTEST_K = 230.0, 525.0
_MOST_MPA = 200.0
_LEAST_PAIR_ROWS = 5


def fit_molecules(
    rows: pd.DataFrame, structures: Mapping[str, str], in_mixtures: Collection[str], folder: Path
) -> str:
    """From `read_molecular`. Pairs are fitted among the molecules met with ionic liquids.

    `folder` must be the shipped one, since the pairs are fitted on the curves.
    """
    alone = rows[rows["second"].isna()]
    n_papers = alone.groupby("first")["paper"].nunique()
    components = {}
    for key in sorted({*n_papers.index[n_papers > 1], *in_mixtures} & set(structures)):
        with suppress(StructureError):
            found = of_molecule(solute_from_structure(structures[key]))
            if found.kind == "molecule" and found.component_id == key:
                components[key] = found
    table = pd.DataFrame(components.values())[["component_id", "formula", "molar_mass", "is_gas"]]
    table[molecules.CRITICAL] = [molecules.handbook_constants(key) for key in components]
    table["melting_k"] = np.array([melting_point(key) for key in components], float)
    write_table(table, folder / molecules.MOLECULES_FILE)
    critical = table.set_index("component_id")["critical_k"]
    measured = dict(iter(alone.groupby(["first", "quantity"])))
    curves = [
        {"component_id": key, "property": name} | curve
        for key, item in components.items()
        for name in (() if item.is_gas else sorted(_USUAL))
        if (curve := fit_curve(item, name, measured.get((key, name), alone[:0]), critical[key]))
    ]
    write_table(pd.DataFrame(curves), folder / molecules.CURVES_FILE)
    solvents = [key for key in in_mixtures if key in components and not components[key].is_gas]
    pairs = _pairs(rows[rows["first"].isin(solvents) & rows["second"].isin(solvents)], components)
    write_table(pairs, folder / MOLECULAR_FILE)
    return f"{len(curves):,} curves of molecular liquids, and {len(pairs):,} of their pairs"


def fit_curve(
    component: Component, name: str, rows: pd.DataFrame, critical_k: float
) -> dict[str, float] | None:
    """The handbook carries the curve beyond the measurements, and overrules a lone paper."""
    scatter, slope = _USUAL[name]
    hottest = np.fmin(_HOTTEST_K, (0.98 if name == "vapor_pressure" else 0.85) * critical_k)
    rows = rows[rows["temperature_k"].between(_COLDEST_K, hottest)]
    is_pressed = (rows["pressure_mpa"] > 0.5) & (name != "vapor_pressure")
    rows, pressed = rows[~is_pressed], rows[is_pressed & (rows["pressure_mpa"] <= _MOST_MPA)]
    t, y = rows["temperature_k"].to_numpy(), np.log(rows["value"].to_numpy())
    weight = 1 / np.sqrt(rows.groupby("paper")["paper"].transform("size").to_numpy())
    n_papers = rows["paper"].nunique()
    half = 2.5 * scatter / np.sqrt(min(max(n_papers, 1), 9))
    book, doubt = molecules.handbook_liquid(component, name, _HANDBOOK_K)
    is_listed = np.isfinite(book) & (hottest >= _HANDBOOK_K)
    if is_listed.any():
        grid, book, doubt = _HANDBOOK_K[is_listed], np.log(book[is_listed]), doubt[is_listed].min()
        off = y - np.interp(-1 / t, -1 / grid, book, np.nan, np.nan)
        shift = np.median(off[np.isfinite(off)]) if np.isfinite(off).any() else 0.0
        is_kept = ~(np.abs(off - shift) > 3 * doubt) & (n_papers > 1 or abs(shift) < doubt)
        t, y, weight = t[is_kept], y[is_kept], weight[is_kept]
        if not len(t):
            shift, half, n_papers = 0.0, doubt, 0
        is_beyond = (grid < t.min(initial=np.inf) - 10) | (grid > t.max(initial=0) + 10)
        t, y = np.append(t, grid[is_beyond]), np.append(y, book[is_beyond] + shift)
        weight = np.append(weight, np.full(is_beyond.sum(), 0.1))
    if not len(t):
        return None
    terms = molecules.temperature_terms(name, t)
    degree = min(1 + int(np.ptp(t) / 35), len(np.unique(t.round())) // 2 + 1, terms.shape[1] - 1)
    # A weak pull to the usual slope, for a liquid that was measured at one temperature.
    stiffness = np.array([0, 1, 1, 2, 4, 8])[: degree + 1] / abs(slope)
    found, miss = _robust(
        terms[:, : degree + 1], y - slope * terms[:, 1], weight, scatter, stiffness
    )
    found = np.append(found, np.zeros(terms.shape[1] - len(found))) + slope * np.eye(6)[1]
    t = t[miss <= max(4 * scatter, np.median(miss))]
    curve = dict(zip(TEMPERATURE_TERMS, found, strict=True))
    curve |= {"t_min_k": t.min(), "t_max_k": t.max(), "n_papers": n_papers}
    curve["half"] = np.hypot(half, np.median(miss))
    pressed = pressed[pressed["temperature_k"].between(t.min() - 5, t.max() + 5)]
    return curve | _compression(name, pressed, found)


def _compression(name: str, rows: pd.DataFrame, ambient: Floats) -> dict[str, float]:
    t, p = rows["temperature_k"].to_numpy(), rows["pressure_mpa"].to_numpy()
    if len(rows) < 10 or p.max() < 5:
        t, p, found = np.array([STANDARD_TEMPERATURE_K]), np.zeros(1), np.zeros(len(PRESSURE_TERMS))
    else:
        y = np.log(rows["value"].to_numpy()) - molecules.temperature_terms(name, t) @ ambient
        weight = 1 / np.sqrt(rows.groupby("paper")["paper"].transform("size").to_numpy())
        scatter = _USUAL[name][0]
        stiffness = np.array([0, 1, 1, 1, 1]) / (100 * scatter)
        found, _ = _robust(molecules.pressure_terms(t, p), y, weight, scatter, stiffness)
    most = max(p.max(), molecules.LOW_PRESSURE_MPA)
    ranges = {"p_max_mpa": most, "t_min_pressed_k": t.min(), "t_max_pressed_k": t.max()}
    return dict(zip(PRESSURE_TERMS, found, strict=True)) | ranges


def _robust(
    terms: Floats, y: Floats, weight: Floats, scatter: float, stiffness: Floats
) -> tuple[Floats, Floats]:
    """Least absolute deviations at first, and then Cauchy's loss."""
    trust = np.ones(len(y))
    for step in range(24):
        weighted = terms.T * (weight * trust / scatter**2)
        found = np.linalg.solve(weighted @ terms + np.diag(stiffness**2 + 1e-9), weighted @ y)
        miss = np.abs(y - terms @ found)
        trust = (1 + (miss / scatter) ** 2) ** (-0.5 if step < 18 else -1)
    return np.asarray(found, float), miss


def _pairs(rows: pd.DataFrame, components: Mapping[str, Component]) -> pd.DataFrame:
    names = {"first": "component_1", "second": "component_2", "paper": "paper_id", "x": "x_1"}
    rows = rows.rename(columns=names | {"quantity": "property"})
    rows = rows.assign(x_2=1 - rows["x_1"], doi=rows["paper_id"], subject=None)
    rows["pressure_mpa"] = rows["pressure_mpa"].fillna(AMBIENT_PRESSURE_MPA)
    rows = rows[rows["pressure_mpa"] <= 0.5].sort_values([*STUDY, "x_1"], kind="stable")
    nothing = pd.DataFrame()
    known = Knowledge(components, Evidence(nothing, nothing), nothing)
    tables = [
        _excess(name, rows[rows["property"] == name], known) for name in ("density", "viscosity")
    ]
    is_equilibrium = rows["property"].isin(["vapor_pressure", "cloud_point"])
    tables.append(_activities(rows[is_equilibrium], rows[~is_equilibrium], known))
    return pd.concat(tables).drop(columns="without").assign(source="shipped")


def _excess(name: str, rows: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    form = FORMS[name]
    sample = pooling.usable(pooling.of_a_phase(form, rows.reset_index(drop=True), known))
    # Nothing has judged these rows, so a paper that is far from the rest is left out.
    worst = sample.rows["y"].abs().groupby([sample.rows[x] for x in STUDY]).transform("max")
    usual = worst.groupby([sample.rows[x] for x in PAIR]).transform("median")
    sample = sample.take(
        np.flatnonzero(worst < np.minimum(2 * usual + 3 * form.laboratory, 8 * form.size))
    )
    told, k = pooling.by_pair(pooling.studies(sample)), n_terms(form)
    prior = np.tile(np.diag(np.arange(k) < k - 1) * form.size**2, (len(told.pull), 1, 1))
    mean, covariance = pooling.updated(0 * told.pull, prior, told.precision, told.pull)
    fits = told.rows.assign(without="", covariance=as_texts(covariance))
    fits[COEFFICIENTS] = mean
    fit = sample.rows.groupby(PAIR).ngroup().to_numpy()
    miss = np.abs(sample.rows["y"] - (sample.terms * mean[fit]).sum(axis=1))
    return recommend.described(form, fits, sample.rows.assign(fit=fit, miss=miss), known)


def _activities(rows: pd.DataFrame, clear: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    states, is_cloudy = States.of(rows, 2), (rows["property"] == "cloud_point").to_numpy()
    at = states.temperature, states.pressure, states.papers
    saturation = np.column_stack(
        [known.ends(ids, "vapor_pressure", *at).ln for ids in states.ids.T]
    )
    weights = np.where(is_cloudy[:, None], 1, states.x * np.exp(saturation))
    rows = rows.assign(y=np.log(rows["value"]), is_cloudy=is_cloudy, weight=1.0 * ~is_cloudy)
    rows[["weight_1", "weight_2"]] = weights
    rows = rows[np.isfinite(weights).all(axis=1) & (states.x > 0).all(axis=1)]
    rows = rows[rows.groupby(PAIR)["y"].transform("size") >= _LEAST_PAIR_ROWS]
    rows = rows.assign(fit=rows.groupby(PAIR).ngroup()).reset_index(drop=True)
    fits = rows[PAIR].drop_duplicates(ignore_index=True).assign(without="")
    clear = clear.merge(fits.reset_index(names="fit"), on=PAIR)
    miss = np.abs(rows["y"] - recommend.with_nrtl(fits, rows, clear, []))
    fits["covariance"] = as_texts(np.eye(n_terms(ACTIVITY))[None] * 1e-4)[0]
    return recommend.described(ACTIVITY, fits, rows.assign(miss=miss), known)
