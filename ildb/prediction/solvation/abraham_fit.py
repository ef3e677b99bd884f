"""Fitting the ion-specific Abraham coefficients that `abraham_refit` serves."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.liquids import ion_from_structure, liquid_from_structure
from ildb.chemistry.solute_groups import DescriptorError
from ildb.errors import InputError
from ildb.models import sprunger
from ildb.models.abraham import FORMS, Form, Regression, fit_ions, terms
from ildb.models.abraham_refit import FILE, load
from ildb.models.descriptors import Descriptors, describe
from ildb.parameters.folds import N_FOLDS, assign_paper_folds
from ildb.prediction.base import Evidence
from ildb.prediction.solvation.activity_series import derive_from_activity_coefficients

SHRINKAGE = 0.3
FEWEST_SOLUTES = 12
"""For an ion to be given coefficients."""
_FEWEST_ERRORS = 40
FITS: tuple[tuple[str, Form], ...] = (
    *(("solvation_enthalpy", form) for form in FORMS),
    ("log_k", "L"),
)


def fit(evidence: Evidence, folder: Path) -> str:
    """Refit on the accepted series, and write the coefficients into the folder."""
    rows = training_rows(evidence)
    rows["fold"] = rows["liquid_id"].map(assign_paper_folds(evidence.measurements))
    fitted, summary = {}, []
    for quantity, form in FITS:
        try:
            fitted[f"{quantity} {form}"] = found = _fit(
                rows.dropna(subset=quantity), quantity, form
            )
        except InputError as error:
            summary.append(f"{quantity} ({form}) keeps its present coefficients: {error}")
            if kept := load(evidence.parameters).get(f"{quantity} {form}"):
                fitted[f"{quantity} {form}"] = kept
            continue
        summary.append(
            f"{quantity} ({form}): {len(found['ions'])} ions from {found['n_points']} values; "
            f"RMSE on liquids held out: {found['held_out_rmse'] or 'too few to say'}"
        )
    text = json.dumps(fitted, separators=(",", ":")).replace("},", "},\n")
    (folder / FILE).write_text(text + "\n", encoding="utf-8")
    return "Abraham coefficients. " + ". ".join(summary)


def training_rows(evidence: Evidence) -> pd.DataFrame:
    """Accepted values in simple salts, with their ions and descriptors."""
    records = evidence.measurements
    derived = derive_from_activity_coefficients(evidence)
    columns = ["liquid_id", "solute_id"]
    measured = records[
        (records["property"] == "solvation_enthalpy") & (records["origin"] != "derived")
    ]
    enthalpies = pd.concat([measured, derived.get("measurements")])
    enthalpies = enthalpies[
        (enthalpies["status"] == "accepted")
        & (enthalpies["origin"] != "quoted")
        & ((enthalpies["temperature_k"] - sprunger.TEMPERATURE_K).abs() <= 25.01)
    ]
    parts = [enthalpies[columns].assign(solvation_enthalpy=enthalpies["value"] / 1e3, log_k=np.nan)]
    if derived:
        lines = derived["activity_fits"]
        lines = lines[(lines["status"] == "accepted") & (lines["t_min_k"] < 323.5)]
        parts.append(lines[columns].assign(log_k=lines["log_k_298"]))
    rows = pd.concat(parts, ignore_index=True)
    drawn = records.drop_duplicates("liquid_id").set_index("liquid_id")["smiles"]
    liquids = {key: liquid_from_structure(drawn[key]) for key in rows["liquid_id"].unique()}
    ions = {
        key: (item.cation.ion_id, item.anion.ion_id, item.cation.smiles, item.anion.smiles)
        for key, item in liquids.items()
        if item.is_simple
    }
    solutes = {}
    named = records.dropna(subset="solute_id").drop_duplicates("solute_id")
    for key, smiles in zip(named["solute_id"], named["solute_smiles"], strict=True):
        try:
            described = describe(key, smiles, evidence.parameters)
        except DescriptorError:
            continue
        if described.is_reliable and np.isfinite(described.descriptors).all():
            solutes[key] = tuple(described.descriptors)
    for key, found, names in (
        ("liquid_id", ions, ["cation", "anion", "cation_smiles", "anion_smiles"]),
        ("solute_id", solutes, list(Descriptors._fields)),
    ):
        table = pd.DataFrame.from_dict(found, orient="index", columns=names)
        rows = rows[rows[key].isin(found)]
        rows = rows.assign(**{name: rows[key].map(table[name]) for name in names})
    return rows.sort_values([*columns, "solvation_enthalpy", "log_k"], ignore_index=True)


def regress(rows: pd.DataFrame, quantity: str, form: Form) -> Regression:
    """Only ions measured with enough solutes are kept in the result."""
    reference = ion_from_structure(sprunger.IONS[sprunger.REFERENCE_ANION]).ion_id
    if not (rows["anion"] == reference).any():
        raise InputError("there are no accepted values in a liquid with Tf2N, the reference anion")
    found = fit_ions(
        rows["cation"].tolist(),
        rows["anion"].tolist(),
        rows[list(Descriptors._fields)],
        rows[quantity],
        form,
        reference,
        SHRINKAGE,
    )
    for side in ("cation", "anion"):
        for ion, n_solutes in rows.groupby(side)["solute_id"].nunique().items():
            if n_solutes < FEWEST_SOLUTES:
                del found.coefficients[ion]
    return found


def _fit(rows: pd.DataFrame, quantity: str, form: Form) -> dict[str, Any]:
    whole = regress(rows, quantity, form)
    names = list(Descriptors._fields)
    held_out: dict[str, list[float] | None] = dict.fromkeys(rows["liquid_id"])
    errors: list[float] = []
    error_folds: list[int] = []
    folds = rows["fold"]
    for fold in range(N_FOLDS):
        try:
            known = regress(rows[folds != fold], quantity, form).coefficients
        except InputError:
            continue
        for (key, cation, anion), own in rows[folds == fold].groupby(
            ["liquid_id", "cation", "anion"]
        ):
            if cation in known and anion in known:
                held_out[key] = equation = _rounded(known[cation].plus(known[anion]))
                errors.extend(terms(own[names], form) @ equation - own[quantity])
                error_folds += [fold] * len(own)
    ions = {}
    for side in ("cation", "anion"):
        counts = Counter(rows[side])
        for ion, own in rows.groupby(side):
            if ion in whole.coefficients:
                ions[ion] = {
                    "smiles": own[f"{side}_smiles"].iloc[0],
                    "kind": side,
                    "n_points": counts[ion],
                    "coefficients": _rounded(whole.coefficients[ion]),
                    "lowest": _rounded(own[names].min()),
                    "highest": _rounded(own[names].max()),
                }
    if len({ion["kind"] for ion in ions.values()}) < 2:
        raise InputError(f"no liquid's ions have been measured with {FEWEST_SOLUTES} solutes")
    is_enough, sizes = len(errors) >= _FEWEST_ERRORS, np.abs(errors)
    return {
        "n_points": whole.n_points,
        "n_held_out": len(errors),
        "held_out_rmse": round(float(np.sqrt(np.mean(np.square(errors)))), 3)
        if is_enough
        else None,
        "half_width": _half_width(sizes),
        # A liquid that is scored must not have set its own interval.
        "half_widths": [_half_width(sizes[np.not_equal(error_folds, f)]) for f in range(N_FOLDS)],
        "folds": dict(zip(rows["liquid_id"], folds.tolist(), strict=True)),
        "ions": ions,
        "liquids": held_out,
    }


def _half_width(sizes: Floats) -> float | None:
    return round(float(np.quantile(sizes, 0.95)), 3) if len(sizes) >= _FEWEST_ERRORS else None


def _rounded(values: Any) -> list[float]:
    return [round(float(value), 3) + 0.0 for value in values]
