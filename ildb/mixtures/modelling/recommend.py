"""Each measured pair's correlation: the estimate from structure, corrected by all its papers."""

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.properties import GAS_CONSTANT, STANDARD_TEMPERATURE_K
from ildb.mixtures.modelling import nrtl_fits, pooling
from ildb.mixtures.modelling.estimates import estimate
from ildb.mixtures.modelling.forms import (
    ACTIVITY,
    GAS,
    OF_A_PHASE,
    REFERENCE_K,
    Form,
    gas_terms,
)
from ildb.mixtures.modelling.knowledge import Knowledge
from ildb.mixtures.modelling.nrtl_fits import CLEAR, CLOUDY, PRESSURE, Rows
from ildb.mixtures.modelling.pooling import CLOUD_POINTS, PAIR, Sample
from ildb.mixtures.modelling.stored import COEFFICIENTS, as_correlations, as_texts
from ildb.mixtures.tables import system_id
from ildb.models import nrtl

# Estimates are now and then far off, and must not then hold a fit back from the data.
_WIDENING = 4.0
_ERRORS = {PRESSURE: 0.02, CLOUDY: 0.05, CLEAR: 0.01}
_MOST_ROWS = {PRESSURE: 24, CLOUDY: 8, CLEAR: 10}


def correlations(sample: Sample, clear: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    """A row for each pair and, where there are several papers, one `without` each of them.

    `clear` has states that were measured as one liquid, and `known` holds each liquid out.
    """
    form, each = sample.form, pooling.studies(sample)
    pairs = each.rows[PAIR].drop_duplicates(ignore_index=True)
    first, second = (pairs[name].to_numpy(object) for name in PAIR)
    prior = estimate(form, first, second, known)
    several = each.rows[each.rows.duplicated(PAIR, keep=False)]
    fits = pd.concat([pairs.assign(without=""), several.rename(columns={"paper_id": "without"})])
    fits = fits.merge(pairs.reset_index(names="pair"), on=PAIR)
    fits = fits[np.isfinite(prior.mean[fits["pair"], 0])].reset_index(drop=True)
    if fits.empty:
        return as_correlations().assign(without="")
    members, rows = (_of_each(fits, frame) for frame in (each.rows, sample.rows))
    starts = np.flatnonzero(~members.duplicated("fit"))
    told = (np.add.reduceat(item[members["place"]], starts) for item in (each.precision, each.pull))
    pair = fits["pair"].to_numpy()
    prior = prior._replace(mean=prior.mean[pair], covariance=prior.covariance[pair])
    doubt = rows.groupby("fit").agg({"doubt": "median", "is_open": "all"}).prod(axis=1)
    covariance = _WIDENING * prior.covariance
    covariance[:, -1, -1] += _WIDENING * doubt.to_numpy(float) ** 2
    mean, covariance = pooling.updated(prior.mean, covariance, *told)
    fitted = np.einsum("nk,nk->n", sample.terms[rows["place"]], mean[rows["fit"]])
    fits[COEFFICIENTS[: mean.shape[1]]], fits["covariance"] = mean, as_texts(covariance)
    if form is ACTIVITY:
        masses = known.each(fits[PAIR].to_numpy(object), "molar_mass")
        points = nrtl_fits.estimate_rows(prior, masses, is_tied=False)
        rows = rows.assign(
            weight_1=0.0, weight_2=1.0, is_cloudy=rows["property"].isin(CLOUD_POINTS)
        )
        fitted = with_nrtl(fits, rows, _of_each(fits, clear), points)
        _with_solubility_ratios(fits, rows)
    elif form is GAS:
        at = gas_terms(np.zeros(1), np.array([STANDARD_TEMPERATURE_K]), np.zeros(1))[0]
        fits["henry_pa"] = 1e6 * np.exp(mean @ at)
        slope = mean[:, 1] + 2 * at[1] * mean[:, 2]
        fits["absorption_enthalpy"] = 3 * REFERENCE_K * GAS_CONSTANT * slope
    return described(form, fits, rows.assign(miss=np.abs(rows["y"] - fitted)), known)


def _of_each(fits: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that each fit rests on, in the order of the fits."""
    found = fits[[*PAIR, "without"]].reset_index(names="fit")
    found = found.merge(rows.reset_index(drop=True).reset_index(names="place"), on=PAIR)
    found = found[found["paper_id"] != found["without"]]
    return found.sort_values(["fit", "place"], ignore_index=True)


def one_per_step(states: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """For each of `keys`, one state of the mixture in each hundredth of mole fraction."""
    states = states[(states["x_1"] > 0) & (states["x_1"] < 1)]
    states = states.sort_values([*keys, "x_1", "temperature_k"])
    return states[~states[keys].assign(step=states["x_1"].round(2)).duplicated().to_numpy()]


def with_nrtl(
    fits: pd.DataFrame, rows: pd.DataFrame, clear: pd.DataFrame, prior: list[Rows]
) -> Floats:
    """Adds the parameters and `gap` to `fits`, and gives each row's fitted `y`."""
    is_cloudy = rows["is_cloudy"].to_numpy()
    has_gap = np.bincount(rows["fit"], is_cloudy, len(fits)) > 0
    # A pressure shows one liquid, unless it is as high as it would be over two.
    is_saturated = (rows["weight_1"] == 0) & (rows["x_1"] > 0.05)
    is_saturated &= np.exp(rows["y"]) * (1 - rows["x_1"]) > 0.96
    clear = pd.concat([clear, rows[~has_gap[rows["fit"]] & ~is_saturated]])
    clear = one_per_step(clear[["fit", "x_1", "temperature_k"]], ["fit"]).assign(
        paper_id="", y=0.0, weight_1=1.0, weight_2=1.0
    )
    parts = list(prior)
    for kind, some in (
        (PRESSURE, rows[rows["weight"] > 0]),
        (CLOUDY, rows[is_cloudy]),
        (CLEAR, clear),
    ):
        by_study = some.groupby(["fit", "paper_id"])["fit"]
        number, size = by_study.cumcount(), by_study.transform("size")
        kept = size.clip(upper=_MOST_ROWS[kind])
        is_kept = (number * (kept - 1)) % (size - 1).clip(1) < (kept - 1).clip(1)
        some, error = some[is_kept], _ERRORS[kind] * np.sqrt(kept[is_kept].clip(3) / 5)
        if kind == PRESSURE:
            # The more dilute the solvent, the less certain its activity coefficient.
            error = error * (1 + 2 * some["x_1"] * (some["weight_1"] == 0) + some["is_cloudy"])
        columns = (some[name] for name in ("y", "weight_1", "weight_2"))
        parts.append(
            Rows.of(some["fit"], kind, some["x_1"], some["temperature_k"], error, *columns)
        )
    fits[nrtl_fits.COLUMNS] = stored = nrtl_fits.fit_nrtl(parts, len(fits))
    low, high = nrtl.binodal(
        *nrtl_fits.constants(stored[clear["fit"]], clear["temperature_k"].to_numpy())
    )
    is_false = (
        np.bincount(clear["fit"], clear["x_1"].between(low + 0.01, high - 0.01), len(fits)) > 0
    )
    kelvin = rows.groupby("fit")["temperature_k"].median().to_numpy()
    splits = np.isfinite(nrtl.binodal(*nrtl_fits.constants(stored, kelvin))[0])
    fits["gap"] = np.select([has_gap, is_false, splits], ["measured", "false", "predicted"], "none")
    x1, kelvin = (rows[name].to_numpy() for name in ("x_1", "temperature_k"))
    first, second = np.exp(nrtl.binary(x1, *nrtl_fits.constants(stored[rows["fit"]], kelvin)))
    return np.asarray(np.log(rows["weight_1"] * first + rows["weight_2"] * second))


def _with_solubility_ratios(fits: pd.DataFrame, rows: pd.DataFrame) -> None:
    """One equation must suit pressures and both liquids, and may give up one side of a gap."""
    rows = rows[rows["is_cloudy"] & (rows["without"] == "")]
    stored = fits[nrtl_fits.COLUMNS].to_numpy()[rows["fit"]]
    low, high = nrtl.binodal(*nrtl_fits.constants(stored, rows["temperature_k"].to_numpy()))
    for name, ratios in (
        ("solubility", (1 - high) / (1 - rows["x_1"])),
        ("salt_solubility", low / rows["x_1"]),
    ):
        fits[f"{name}_ratio"] = ratios.where(rows["property"] == name).groupby(rows["fit"]).median()


def described(form: Form, fits: pd.DataFrame, rows: pd.DataFrame, known: Knowledge) -> pd.DataFrame:
    """With their ranges, papers and names. `rows` have each one's `miss`."""
    is_mixed = (rows["x_1"] > 0) & (rows["x_1"] < 1)
    if form.property in OF_A_PHASE:
        rows = rows[is_mixed]
    rows = rows.assign(miss=rows["miss"].where(rows["weight"] > 0))
    summary = rows.groupby("fit").agg(
        n_points=("fit", "size"),
        n_papers=("paper_id", "nunique"),
        t_min_k=("temperature_k", "min"),
        t_max_k=("temperature_k", "max"),
        p_max_mpa=("pressure_mpa", "max"),
        x_min=("x_1", "min"),
        x_max=("x_1", "max"),
        scatter=("miss", "mean"),
    )
    for name, column in (("dois", "doi"), ("paper_ids", "paper_id")):
        listed: dict[int, list[str]] = {}
        for fit, text in sorted(
            rows[["fit", column]].dropna().drop_duplicates().to_numpy().tolist()
        ):
            listed.setdefault(fit, []).append(text)
        summary[name] = pd.Series({fit: " ".join(x) for fit, x in listed.items()}, dtype="str")
    table = fits.join(summary, how="inner")
    table["system_id"] = [system_id(pair) for pair in table[PAIR].to_numpy().tolist()]
    table = table.assign(
        form=form.name, property=form.property, equation=form.equation, source="home"
    )
    return as_correlations(table).assign(without=table["without"].astype("str"))
