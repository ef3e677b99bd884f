"""Refits of three heat capacity forms: one without each fold of liquids, and one with all."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.counts import count_each
from ildb.chemistry.liquids import liquid_from_structure
from ildb.chemistry.properties import LIQUID_PHASES, STANDARD_TEMPERATURE_K
from ildb.errors import InputError
from ildb.models import azadfar, gardas, muller_albert
from ildb.parameters.files import until_changed
from ildb.parameters.folds import N_FOLDS, assign_paper_folds, fold_of
from ildb.prediction.base import Evidence
from ildb.prediction.caveats import (
    Caveat,
    is_ambient,
    no_temperature,
    pressures,
    temperatures,
    with_caveats,
)

MIN_LIQUIDS = 12
_FULL = N_FOLDS
_MARGIN_K = 5.0
_ITERATIONS = 30
_SMALLEST_DEVIATION_PCT = 0.1
# Spreads, in J/(mol K), expected of a part's value at 298.15 K and of its terms in (ΔT / 100 K)
# and its square. They keep a part that was measured over a few kelvin from running wild.
_PART_SPREADS = np.array([1e4, 50.0, 3.0])
_AZADFAR_EXPONENTS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4)


class Fits(NamedTuple):
    liquids: dict[str, int]
    """The fold of each liquid in the full fit, by id."""
    constants: list[Any]
    """Of the fit without each fold, then of the full fit."""

    def choose(self, liquid_id: str, comparing: bool) -> tuple[Any, str]:
        """The constants to use for a liquid, and the basis that they give."""
        if liquid_id not in self.liquids:
            return self.constants[_FULL], "out_of_fold"
        if comparing:
            return self.constants[self.liquids[liquid_id]], "out_of_fold"
        return self.constants[_FULL], "in_sample"


def load_fits(evidence: Evidence, form: str) -> Fits:
    path = evidence.parameters.path(f"{form}.json")
    try:
        return _read(path)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: unreadable parameters ({error}); run `ildb fit`") from error


@until_changed
def _read(path: Path) -> Fits:
    stored = json.loads(path.read_text(encoding="utf-8"))
    # A home's older fit has no folds by paper.
    folds = stored.get("folds") or map(fold_of, stored["liquids"])
    return Fits(dict(zip(stored["liquids"], folds, strict=True)), stored["constants"])


@np.errstate(all="ignore")
def refitted(
    states: pd.DataFrame,
    evidence: Evidence,
    form: str,
    calculate: Callable[[Any, str, Floats], tuple[Floats, Any]],
    limits: Sequence[Caveat],
    **details: Any,
) -> pd.DataFrame:
    """The variant `refit` of a form.

    `calculate` takes a fit's constants, a SMILES and temperatures. It gives the values and the
    range of temperature behind them, or raises InputError with the reason why it cannot.
    """
    fits = load_fits(evidence, form)
    kelvin = temperatures(states)
    value, low, high = np.full((3, len(states)), np.nan)
    basis, reason = np.full((2, len(states)), "", dtype=object)
    for smiles, rows in states.groupby("smiles").indices.items():
        liquid_id = liquid_from_structure(smiles).liquid_id
        constants, basis[rows] = fits.choose(liquid_id, evidence.comparing)
        try:
            value[rows], (low[rows], high[rows]) = calculate(constants, smiles, kelvin[rows])
        except InputError as error:
            reason[rows] = str(error)
    beyond = (kelvin < low - _MARGIN_K) | (kelvin > high + _MARGIN_K)
    return with_caveats(
        states,
        "refit",
        value,
        basis,
        refusals=[Caveat(reason != "", reason), no_temperature(kelvin)],
        limits=[*limits, Caveat(beyond, "outside the temperatures that it was fitted on")],
        **details,
    )


def fit(evidence: Evidence, folder: Path) -> str:
    """Write each form that at least MIN_LIQUIDS liquids support."""
    rows = _training_rows(evidence.measurements)
    counts = count_each(rows["smiles"])
    groups = [gardas.count_groups(smiles) for smiles in rows["smiles"]]
    forms: dict[str, tuple[Callable[[pd.DataFrame], Any], Any]] = {
        "gardas_group": (_fit_gardas, [not (item.refusal or item.stretch) for item in groups]),
        "azadfar": (_fit_azadfar, counts.is_simple & (counts.other_atoms == 0)),
        "muller_albert": (
            _fit_ions,
            [len(liquid_from_structure(smiles).ions) == 2 for smiles in rows["smiles"]],
        ),
    }
    summary, fold_by_liquid = [], assign_paper_folds(evidence.measurements)
    for form, (solve, is_covered) in forms.items():
        covered = rows.loc[np.asarray(is_covered, dtype=bool)]
        liquids = sorted(set(covered["liquid_id"]))
        if len(liquids) < MIN_LIQUIDS:
            summary.append(f"{form} not refitted: {len(liquids)} liquids, of {MIN_LIQUIDS} needed")
            continue
        folds = covered["liquid_id"].map(fold_by_liquid)
        constants = [solve(covered[folds != fold]) for fold in range(N_FOLDS + 1)]
        stored = {"liquids": liquids, "folds": [fold_by_liquid[key] for key in liquids]}
        text = json.dumps(stored | {"constants": constants}, separators=(",", ":"))
        (folder / f"{form}.json").write_text(text + "\n", encoding="utf-8")
        summary.append(f"{form} on {len(covered):,} points of {len(liquids)} liquids")
    return "; ".join(summary)


def _training_rows(measurements: pd.DataFrame) -> pd.DataFrame:
    rows = measurements[
        (measurements["property"] == "heat_capacity")
        & (measurements["status"] == "accepted")
        & measurements["phase"].isin(LIQUID_PHASES)
        & measurements["origin"].isin(("measured", "smoothed"))
        & (measurements["value"] > 0)
        & (measurements["temperature_k"] > 0)
        & is_ambient(pressures(measurements))
    ].sort_values("measurement_id")
    # A scan of 1,500 points says more than two points do, but not 750 times more.
    size = rows.groupby(["liquid_id", "paper_id"])["value"].transform("size")
    return rows[["liquid_id", "smiles", "temperature_k", "value"]].assign(weight=size**-0.5)


def _least_relative_deviation(
    design: Any, rows: pd.DataFrame, spreads: Floats
) -> tuple[Floats, float]:
    """Minimise the weighted sum of |relative deviation| in per cent, with a ridge penalty."""
    scaled = design * (100 / rows["value"].to_numpy()[:, None])
    weight = rows["weight"].to_numpy()
    deviation = np.ones(len(rows))
    for _ in range(_ITERATIONS):
        weighted = scaled.T * (weight / np.maximum(deviation, _SMALLEST_DEVIATION_PCT))
        solution = np.linalg.solve(
            weighted @ scaled + np.diag(spreads**-2.0), 100 * weighted.sum(1)
        )
        deviation = np.abs(scaled @ solution - 100)
    return solution, float(weight @ deviation)


def _fit_parts(amounts: Floats, rows: pd.DataFrame) -> Floats:
    """A, B and C of A + B T + C T² for each part, given a column of amounts for each."""
    from scipy import sparse

    x = (rows["temperature_k"].to_numpy() - STANDARD_TEMPERATURE_K) / 100
    columns = amounts[:, :, None] * np.vander(x, 3, increasing=True)[:, None, :]
    design = sparse.csr_array(columns.reshape(len(x), -1))
    solution, _ = _least_relative_deviation(design, rows, np.tile(_PART_SPREADS, amounts.shape[1]))
    x0 = STANDARD_TEMPERATURE_K / 100
    in_kelvin = np.array([[1, 0, 0], [-x0, 1e-2, 0], [x0**2, -2e-2 * x0, 1e-4]])
    return np.asarray(solution.reshape(-1, 3) @ in_kelvin)


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.8g}") for value in values]


def _temperature_range(rows: pd.DataFrame) -> list[float]:
    return _rounded(rows["temperature_k"].agg(["min", "max"]))


def _fit_gardas(rows: pd.DataFrame) -> dict[str, Any]:
    groups = np.array([gardas.count_groups(smiles).counts for smiles in rows["smiles"]])
    constants = _fit_parts(groups, rows) * [1, 100, 100**2] / gardas.GAS_CONSTANT
    # A liquid is determined only if its counts are a combination of those that were fitted.
    distinct = np.unique(groups, axis=0)
    undetermined = np.linalg.svd(distinct)[2][np.linalg.matrix_rank(distinct) :]
    return {
        "abd": [_rounded(row) for row in constants],
        "undetermined": [_rounded(row) for row in undetermined.round(8)],
        "range_k": _temperature_range(rows),
    }


def _fit_azadfar(rows: pd.DataFrame) -> dict[str, Any]:
    counts = count_each(rows["smiles"])
    trials = []
    for b in _AZADFAR_EXPONENTS:
        design = azadfar.terms(counts, rows["temperature_k"], b)
        (a, *others), loss = _least_relative_deviation(design, rows, np.full(6, 1e4))
        trials.append((loss, _rounded([a, b, *others])))
    return {"abcdefg": min(trials)[1], "range_k": _temperature_range(rows)}


def _fit_ions(rows: pd.DataFrame) -> dict[str, muller_albert.Contribution]:
    places, structures = pd.factorize(rows["smiles"])
    liquids = [liquid_from_structure(smiles) for smiles in structures]
    ions = sorted({ion for liquid in liquids for ion, _ in liquid.ions}, key=lambda i: i.ion_id)
    amounts = np.array([[dict(liquid.ions).get(ion, 0) for ion in ions] for liquid in liquids])
    amounts = amounts[places].astype(float)
    parts = _fit_parts(amounts, rows)
    groups = muller_albert.connected_groups(
        (liquid.cation.ion_id, liquid.anion.ion_id) for liquid in liquids
    )
    per_charge = {ion.ion_id: part / ion.charge for ion, part in zip(ions, parts, strict=True)}
    kelvin = rows["temperature_k"].to_numpy()
    fitted = {}
    for ion, amount in zip(ions, amounts.T, strict=True):
        # A shift in proportion to charge changes no neutral salt, and makes the group's anion zero.
        group = groups[ion.ion_id]
        a, b, c = _rounded(ion.charge * (per_charge[ion.ion_id] - per_charge[group]) + 0.0)
        low, high = _rounded([kelvin[amount > 0].min(), kelvin[amount > 0].max()])
        fitted[ion.ion_id] = muller_albert.Contribution(a, b, c, group, low, high)
    return fitted
