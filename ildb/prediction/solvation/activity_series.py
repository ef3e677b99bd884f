"""What a refresh derives from each series of activity coefficients: a line and an enthalpy."""

import hashlib
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry import solute_properties
from ildb.chemistry.properties import (
    AMBIENT_PRESSURE_MPA,
    LIQUID_PHASES,
    PROPERTIES,
    STANDARD_TEMPERATURE_K,
)
from ildb.consensus.correlations import evaluate_at
from ildb.models import partition
from ildb.models.sprunger import TEMPERATURE_K
from ildb.models.van_t_hoff import Lines, capacity, fit_lines
from ildb.prediction.base import Evidence
from ildb.schemas.tables.core import MEASUREMENTS
from ildb.schemas.tables.solvation import ACTIVITY_FITS, SLACK_K

FEWEST_TEMPERATURES = 3
SHORTEST_SPAN_K = 9.5
REACH_K = 25.0
"""How far from a series' temperatures its excess enthalpy is taken to hold."""
FARTHEST_EXTRAPOLATION_K = 60.0
VAPORIZATION_UNCERTAINTY = 0.02
"""Assumed for the handbooks' enthalpies of vaporization; relative, at 95 %."""
_HIGHEST_PRESSURE_MPA = 1.0

RULES = (
    (
        "derived_from_suspect",
        "error",
        "An enthalpy of solvation from a series with under three accepted points, or no majority.",
    ),
    (
        "derived_sign",
        "error",
        "A derived enthalpy of solvation whose 95 % interval is not wholly below zero.",
    ),
)
"""Rows for the `rules` table."""


def derive_from_activity_coefficients(evidence: Evidence) -> dict[str, pd.DataFrame]:
    """`activity_fits`, the derived `measurements`, their `findings` and `derivations`."""
    points = _points_to_fit(evidence.measurements)
    if points.empty:
        return {}
    number = pd.factorize(points["dataset_id"])[0]
    lines = fit_lines(points["temperature_k"], points["value"], number)
    firsts = points.drop_duplicates("dataset_id")
    series = evidence.measurements.take(firsts["place"]).reset_index(drop=True)
    kelvin = points["temperature_k"].groupby(number)
    series = series.assign(
        n_points=lines.n_points.astype(int),
        n_temperatures=points["temperature_k"].round().groupby(number).nunique(),
        t_min_k=kelvin.min(),
        t_max_k=kelvin.max(),
        status=np.where(firsts["is_sound"], "accepted", "suspect"),
    )
    has_line = (series["t_max_k"] - series["t_min_k"] >= SHORTEST_SPAN_K).to_numpy()
    fits = series.assign(
        a=np.where(has_line, lines.a, np.nan),
        b_k=np.where(has_line, lines.b_k, np.nan),
        scatter_pct=np.where(has_line, 100 * lines.scatter, np.nan),
        excess_enthalpy_j_mol=np.where(has_line, lines.excess_enthalpy_j_mol, np.nan),
        excess_enthalpy_uncertainty_j_mol=np.where(
            has_line, lines.excess_enthalpy_uncertainty_j_mol, np.nan
        ),
    )
    mean = np.exp(np.bincount(number, np.log(points["value"])) / lines.n_points)
    fits = _with_enthalpies(_with_standard_values(fits, lines, mean, evidence))
    records = _records(fits[fits["enthalpy_id"].notna()])
    links = pd.DataFrame(
        {
            "measurement_id": fits["enthalpy_id"].take(number).array,
            "point_id": points["measurement_id"].array,
        }
    )
    findings = _findings(records)
    is_doubted = records["measurement_id"].isin(findings["measurement_id"])
    return {
        "activity_fits": fits[ACTIVITY_FITS.names],
        "measurements": records.assign(status=records["status"].mask(is_doubted, "suspect")),
        "derivations": links.dropna().reset_index(drop=True),
        "findings": findings,
    }


def _findings(records: pd.DataFrame) -> pd.DataFrame:
    ids = records[["measurement_id"]].assign(severity="error")
    is_unfixed = records["value"] + records["uncertainty"] >= 0
    intervals = records.loc[is_unfixed, ["value", "uncertainty"]].to_numpy() / 1e3
    messages = [
        f"{value:.1f} ± {spread:.1f} kJ/mol: the series does not show that solvation gives off heat"
        for value, spread in intervals
    ]
    parts = [
        ids[records["status"] == "suspect"].assign(
            rule="derived_from_suspect",
            message="derived from activity coefficients that are suspect; see `derivations`",
        ),
        ids[is_unfixed].assign(rule="derived_sign", message=pd.array(messages, dtype="str")),
    ]
    return pd.concat(parts, ignore_index=True)[["measurement_id", "rule", "severity", "message"]]


def _points_to_fit(measurements: pd.DataFrame) -> pd.DataFrame:
    """A sound series' accepted points; a doubted one's accepted and suspect points."""
    is_wanted = (
        (measurements["property"] == "activity_coefficient")
        & (measurements["status"] != "duplicate")
        & measurements["phase"].isin(LIQUID_PHASES)
        & ~(measurements["pressure_mpa"] > _HIGHEST_PRESSURE_MPA)
        & measurements["solute_id"].notna()
    )
    narrow = measurements[["dataset_id", "measurement_id", "status", "temperature_k", "value"]]
    rows = narrow.assign(place=np.arange(len(narrow)))[is_wanted]
    usable = (rows["status"] != "rejected") & rows["temperature_k"].between(1, 1e4)
    usable &= rows["value"].between(1e-30, 1e30)
    accepted = usable & (rows["status"] == "accepted")
    by_series = accepted.groupby(rows["dataset_id"])
    n_accepted, n_all = by_series.transform("sum"), by_series.transform("size")
    is_sound = (n_accepted == n_all) | ((2 * n_accepted > n_all) & (n_accepted >= 3))
    chosen = rows.assign(is_sound=is_sound)[accepted | (usable & ~is_sound)]
    return chosen.sort_values(["dataset_id", "temperature_k", "measurement_id"], ignore_index=True)


def _distance_k(fits: pd.DataFrame, temperature_k: float) -> Floats:
    low, high = fits["t_min_k"].to_numpy(float), fits["t_max_k"].to_numpy(float)
    return np.asarray(np.abs(np.clip(temperature_k, low, high) - temperature_k))


def _with_standard_values(
    fits: pd.DataFrame, lines: Lines, mean: Floats, evidence: Evidence
) -> pd.DataFrame:
    distance = _distance_k(fits, STANDARD_TEMPERATURE_K)
    is_at_standard = (fits[["t_min_k", "t_max_k"]] - STANDARD_TEMPERATURE_K).abs().max(
        axis=1
    ) <= SLACK_K
    from_line = fits["b_k"].notna() & (distance <= FARTHEST_EXTRAPOLATION_K)
    gamma = np.select([from_line, is_at_standard], [lines.at(STANDARD_TEMPERATURE_K), mean], np.nan)
    gamma = np.where((gamma > 1e-30) & (gamma < 1e30), gamma, np.nan)
    is_known = ~np.isnan(gamma)
    pressures = {
        solute: found.value
        for solute in fits["solute_id"].unique()
        if (found := solute_properties.vapor_pressure(solute, STANDARD_TEMPERATURE_K))
    }
    pressure = fits["solute_id"].map(pressures).to_numpy(float)
    volume = fits["liquid_id"].map(_molar_volumes(fits, evidence)).to_numpy(float)
    return fits.assign(
        gamma_298=gamma,
        gamma_298_uncertainty=np.where(
            from_line, gamma * lines.relative_uncertainty_at(STANDARD_TEMPERATURE_K), np.nan
        ),
        extrapolated=pd.arrays.BooleanArray(distance > SLACK_K, ~is_known),
        capacity_298=capacity(gamma),
        log_k_298=partition.log_k_from_activity(gamma, STANDARD_TEMPERATURE_K, pressure, volume),
    )


def _molar_volumes(fits: pd.DataFrame, evidence: Evidence) -> pd.Series:
    """By liquid, in m3/mol at 298.15 K, where there is a recommended density."""
    if evidence.recommended.empty:
        return pd.Series(dtype=float)
    liquids = fits[["liquid_id", "molar_mass"]].drop_duplicates("liquid_id")
    liquids = liquids.set_index("liquid_id", drop=False)
    states = liquids[["liquid_id"]].assign(
        property="density",
        phase="liquid",
        solute_id=pd.Series(dtype="str"),
        temperature_k=STANDARD_TEMPERATURE_K,
        pressure_mpa=AMBIENT_PRESSURE_MPA,
    )
    densities = evidence.recommended[evidence.recommended["property"] == "density"]
    density = evaluate_at(densities, states)["value"]
    return liquids["molar_mass"] / 1e3 / density.where(density > 0)


def _with_enthalpies(fits: pd.DataFrame) -> pd.DataFrame:
    """Eq 6 at 323.15 K; for a series far from there, at the middle of its range."""
    middle = ((fits["t_min_k"] + fits["t_max_k"]) / 2).round(2)
    kelvin = middle.where(_distance_k(fits, TEMPERATURE_K) > REACH_K, TEMPERATURE_K)
    states = list(zip(fits["solute_id"].tolist(), kelvin.tolist(), strict=True))
    known = {key: solute_properties.tabulated_vaporization_enthalpy(*key) for key in set(states)}
    found = [known[state] for state in states]
    vaporization = np.array([item.value if item else np.nan for item in found])
    reasons = {
        f"the temperatures span under {SHORTEST_SPAN_K:g} K": fits["b_k"].isna(),
        f"there are under {FEWEST_TEMPERATURES} temperatures": (
            fits["n_temperatures"] < FEWEST_TEMPERATURES
        ),
        "the values are second-hand": fits["origin"] == "quoted",
        "the solute has no usable enthalpy of vaporization": np.isnan(vaporization),
    }
    why_not = np.select(list(reasons.values()), list(reasons), "")
    is_suitable = why_not == ""
    enthalpy = partition.solvation_enthalpy(fits["excess_enthalpy_j_mol"], vaporization)
    return fits.assign(
        enthalpy_id=_ids("m-", fits["dataset_id"].tolist(), 16).where(is_suitable),
        solvation_enthalpy_j_mol=np.where(is_suitable, enthalpy, np.nan),
        enthalpy_temperature_k=kelvin.where(is_suitable),
        vaporization=vaporization,
        vaporization_source=[item.source if item else "" for item in found],
        note=("no enthalpy of solvation: " + pd.Series(why_not, dtype="str")).mask(is_suitable),
    )


def _records(fits: pd.DataFrame) -> pd.DataFrame:
    fits = fits.reset_index(drop=True)
    unit = PROPERTIES["solvation_enthalpy"].unit
    conversions = [
        f"R d ln(gamma)/d(1/T) = {excess:.0f} J/mol, less {vaporization:.0f} J/mol for "
        f"vaporization ({source})"
        for excess, vaporization, source in zip(
            fits["excess_enthalpy_j_mol"].tolist(),
            fits["vaporization"].tolist(),
            fits["vaporization_source"].tolist(),
            strict=True,
        )
    ]
    records = fits.assign(
        measurement_id=fits["enthalpy_id"],
        dataset_id=_ids("ds-", fits["dataset_id"].tolist(), 12),
        property="solvation_enthalpy",
        temperature_k=fits["enthalpy_temperature_k"],
        value=fits["solvation_enthalpy_j_mol"].round(3),
        uncertainty=np.hypot(
            fits["excess_enthalpy_uncertainty_j_mol"],
            VAPORIZATION_UNCERTAINTY * fits["vaporization"],
        ).round(3),
        uncertainty_source="compiler",
        unit=unit,
        origin="derived",
        method="Temperature dependence of activity coefficients at infinite dilution",
        duplicate_of=pd.Series(dtype="str"),
        reported_value=np.nan,
        reported_unit=pd.Series(dtype="str"),
        conversion=pd.Series(conversions, dtype="str"),
    )
    return records[MEASUREMENTS.names]


def _ids(prefix: str, dataset_ids: Iterable[str], length: int) -> pd.Series:
    digests = (hashlib.sha256(f"{key}|solvation_enthalpy".encode()) for key in dataset_ids)
    return pd.Series([prefix + digest.hexdigest()[:length] for digest in digests], dtype="str")
