"""Fit every property, once for each fold and once on everything."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from ildb.arrays import Floats, Indices
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA, LIQUID_PHASES, PROPERTIES
from ildb.parameters.folds import FOLDS_FILE, first_papers, fold_of
from ildb.prediction.learned import intervals, solvency, store
from ildb.prediction.learned.curves import Targets, reduce_curves
from ildb.prediction.learned.estimates import along_curve
from ildb.prediction.learned.factorising import Factorisation
from ildb.prediction.learned.features import VOLUME
from ildb.prediction.learned.forms import (
    ACTIVITY,
    FACTORS,
    FORMS,
    PRESSURE_LIMIT_MPA,
    TEMPERATURE_LIMITS_K,
    Key,
    predictors_of,
)
from ildb.prediction.learned.noise import Provenance
from ildb.prediction.learned.rank_tuning import fit_ranks
from ildb.prediction.learned.ranks import RankKernels
from ildb.prediction.learned.salts import Salts, Texts
from ildb.prediction.learned.staleness import count_inputs
from ildb.prediction.learned.store import FULL, Fit, Term
from ildb.prediction.learned.terms import Evaluator, predictor_columns
from ildb.prediction.learned.tuning import fit_process

FEWEST_LIQUIDS = 40
"""That a property must have, in every training set, to be fitted."""
# A term, or a limit of temperature or pressure, must rest on this many liquids.
_FEWEST_MEASURED = 3
# Evaluations of the likelihood in the search for hyper-parameters.
_STEPS = {"level": 60, "slope": 24, "compression": 36}
_FACTOR_STEPS = 54
# The process over ranks does not help these terms.
_SHAPES = ("slope", "compression")


class _TooLittleDataError(Exception):
    pass


class _Learned(NamedTuple):
    """A term for each liquid of a training set, as if its family had not been seen."""

    mean: Floats
    variance: Floats


def fit_all(measurements: pd.DataFrame, folder: Path, names: Iterable[str] = FORMS) -> str:
    """Write a file for each property that has enough data, and say what was done."""
    trainers = [_Trainer() for _ in range(FULL + 1)]
    liquids: dict[str, tuple[Texts, Salts]] = {}
    lines = []
    families = first_papers(measurements)
    folds = {liquid_id: fold_of(paper) for liquid_id, paper in families.items()}
    for name in names:
        rows = training_rows(measurements, name)
        try:
            data = _Data.of(name, rows, set(liquids), families)
            # More threads gain nothing at this size, and would change the rounding.
            with threadpool_limits(1):
                fits = [trainer.fit(data.without(fold)) for fold, trainer in enumerate(trainers)]
        except _TooLittleDataError as reason:
            lines.append(f"learned {name}: not refitted, since {reason}")
            continue
        liquids[name] = data.liquid_ids, data.salts
        store.write(folder / store.file_name(name), fits, liquids, folds, count_inputs(rows))
        lines.append(f"learned {name}: {len(rows):,} values on {len(data.salts):,} liquids")
    if liquids:
        (folder / FOLDS_FILE).write_text(json.dumps(folds, indent=0) + "\n", encoding="utf-8")
    return "\n".join(lines)


def training_rows(measurements: pd.DataFrame, name: str) -> pd.DataFrame:
    """A property's accepted first-hand rows, in an order that depends on nothing else."""
    rows = measurements[measurements["property"] == name]
    if rows.empty:
        return rows
    rows = rows.assign(pressure_mpa=rows["pressure_mpa"].fillna(AMBIENT_PRESSURE_MPA))
    is_usable = (
        (rows["status"] == "accepted")
        & rows["origin"].isin(["measured", "smoothed"])
        & rows["value"].between(1 if name == "refractive_index" else 0, np.inf, "neither")
    )
    if PROPERTIES[name].has_temperature:
        is_usable &= rows["phase"].isin(LIQUID_PHASES)
        is_usable &= rows["temperature_k"].between(FORMS[name].coldest_k, TEMPERATURE_LIMITS_K[1])
    is_usable &= rows["pressure_mpa"].between(0, PRESSURE_LIMIT_MPA if FORMS[name].f else 1)
    if name == ACTIVITY:
        is_usable &= rows["solute_id"].notna() & rows["solute_smiles"].notna()
    order = ["liquid_id", "solute_id", "paper_id", "temperature_k", "pressure_mpa", "value"]
    return rows[is_usable].sort_values([*order, "uncertainty"])


@dataclass(frozen=True)
class _Data:
    """One property's points, and the liquids that they are of."""

    name: str
    points: pd.DataFrame
    liquid: Indices
    """Each point's row in `salts`."""
    liquid_ids: Texts
    salts: Salts
    rows: Indices
    """Each liquid's place among all that have the property."""
    families: Texts
    """The paper that first measured each liquid."""

    @classmethod
    def of(
        cls, name: str, points: pd.DataFrame, fitted: set[str], papers: Mapping[str, str]
    ) -> "_Data":
        needs = {
            predictor
            for predictors in FORMS[name].predictors.values()
            for predictor, _ in predictors
        }
        first = points.drop_duplicates("liquid_id")
        families = np.array([papers[liquid_id] for liquid_id in first["liquid_id"]], str)
        folds = np.array([fold_of(paper) for paper in families], np.intp)
        if len(first) - np.bincount(folds, minlength=1).max() < FEWEST_LIQUIDS:
            raise _TooLittleDataError(
                f"it has {len(first)} liquids, and each fold needs {FEWEST_LIQUIDS} to train on"
            )
        if lacking := sorted(needs - fitted - {name}):
            raise _TooLittleDataError(f"it depends on {' and '.join(lacking)}")
        liquid = pd.factorize(points["liquid_id"])[0]
        columns = ["paper_id", "solute_id", "solute_smiles", "temperature_k", "pressure_mpa"]
        liquid_ids, salts = first["liquid_id"].to_numpy(str), Salts.of(first["smiles"].tolist())
        points = points[[*columns, "value", "uncertainty"]]
        return cls(name, points, liquid, liquid_ids, salts, np.arange(len(first)), families)

    def without(self, fold: int) -> "_Data":
        is_kept = np.array([fold_of(paper) != fold for paper in self.families])
        kept = is_kept[self.liquid]
        return _Data(
            self.name,
            self.points[kept],
            (np.cumsum(is_kept) - 1)[self.liquid[kept]],
            self.liquid_ids[is_kept],
            self.salts.take(is_kept),
            self.rows[is_kept],
            self.families[is_kept],
        )

    @property
    def provenance(self) -> Provenance:
        papers = pd.Series(pd.factorize(self.points["paper_id"], sort=True)[0]).groupby(self.liquid)
        family = np.unique(self.families, return_inverse=True)[1]
        return Provenance(papers.min().to_numpy(), 1 / papers.nunique().to_numpy(), family)

    @property
    def uncertainty(self) -> Floats:
        return self.column("uncertainty") / self.column("value")

    def column(self, name: str) -> Floats:
        values: Floats = self.points[name].to_numpy(float, na_value=np.nan)
        return values


class _Trainer:
    """Fits one property after another on one training set. It is given nothing of the others."""

    def __init__(self) -> None:
        self.terms: dict[Key, Term] = {}
        self.left_out: dict[Key, pd.Series] = {}

    def fit(self, data: _Data) -> Fit:
        form = FORMS[data.name]
        basis = form.basis(data.column("temperature_k"), data.column("pressure_mpa"))
        y = form.forward(data.column("value")) - form.baseline(data.salts)[data.liquid]
        paper = pd.factorize(data.points["paper_id"], sort=True)[0]
        arrays: dict[str, NDArray[Any]] = {}
        if data.name == ACTIVITY:
            mean, variance, arrays = self._fit_solvency(data, paper, y, basis)
        else:
            mean, variance = self._fit_curves(data, paper, y, basis)
        own = [key for key in self.terms if key[0] == data.name]
        numbers = intervals.calibrate(y - mean, variance, data.liquid)
        numbers |= _limits(data, has_compression=(data.name, "compression") in own)
        terms = {key: self.terms[key] for key in store.with_predictors(own)}
        return Fit(data.name, terms, numbers, arrays)

    def _fit_curves(
        self, data: _Data, paper: Indices, y: Floats, basis: dict[str, Floats]
    ) -> tuple[Floats, Floats]:
        learned = {}
        for label, targets in reduce_curves(data.liquid, paper, y, basis, data.uncertainty).items():
            key = data.name, label
            has_predictors = all(predictor in self.terms for predictor in predictors_of(key))
            if has_predictors and np.isfinite(targets.values).sum() >= _FEWEST_MEASURED:
                learned[label] = self._learn(key, data, targets, _STEPS[label])
        if "slope" in basis and "slope" not in learned:
            raise _TooLittleDataError("too few liquids were measured at several temperatures")
        level = learned.pop("level")
        parts = [
            (basis[label], found.mean[data.liquid], self.terms[data.name, label].typical_variance)
            for label, found in learned.items()
        ]
        return along_curve(level.mean[data.liquid], level.variance[data.liquid], parts)

    def _fit_solvency(
        self, data: _Data, paper: Indices, y: Floats, basis: dict[str, Floats]
    ) -> tuple[Floats, Floats, dict[str, NDArray[Any]]]:
        solute, solute_ids = pd.factorize(data.points["solute_id"], sort=True)
        solutes = solvency.solute_table(data.points["solute_smiles"].groupby(solute).min().tolist())
        liquid_volume = (data.salts.volume * data.salts.charge)[data.liquid]
        entropic = solvency.flory_huggins(solutes[solute, VOLUME], liquid_volume)
        pairs, pair = np.unique(data.liquid * len(solutes) + solute, return_inverse=True)
        curves = reduce_curves(pair, paper, y - entropic, basis, data.uncertainty)
        if "slope" not in curves:
            raise _TooLittleDataError("no solute was measured at several temperatures")
        likeness = solvency.likeness(solutes, solutes)
        table = Factorisation(*np.divmod(pairs, len(solutes)), curves["level"].values, likeness)
        means, variances = np.zeros_like(table.factors), np.ones_like(table.factors)
        # The first pass gives the prior that untangles the factors of a liquid with few solutes.
        for steps in (_FACTOR_STEPS // 3, _FACTOR_STEPS):
            for column, targets in enumerate(table.evidence(means, variances + 0.05)):
                found = self._learn((ACTIVITY, FACTORS[column]), data, targets, steps)
                means[:, column], variances[:, column] = found
        levels, slopes = table.loadings, table.slopes(curves["slope"])
        by_point = solvency.Loadings(
            levels[solute], slopes[solute], table.solute_variance[solute], solute >= 0
        )
        mean, variance = solvency.combine(
            by_point, means[data.liquid], variances[data.liquid], basis["slope"]
        )
        arrays = {
            "solute_ids": solute_ids.to_numpy(str).astype(bytes),
            "solutes": solutes,
            "loadings": np.hstack([levels, slopes]),
            "solute_variance": table.solute_variance,
            "novelty": np.array(table.novelty()),
        }
        return mean + entropic, variance, arrays

    def _learn(self, key: Key, data: _Data, targets: Targets, steps: int) -> _Learned:
        everyone, measured = np.arange(len(data.salts)), np.flatnonzero(np.isfinite(targets.values))
        evaluator = Evaluator(data.salts)
        predictors = {
            predictor: evaluator.mean(self.terms, predictor, everyone)
            for predictor in predictors_of(key)
        }
        columns, expected = predictor_columns(key, self.terms, predictors, len(everyone))
        values, relative_variance = targets.values[measured], targets.relative_variance[measured]
        known, provenance = data.salts.take(measured), data.provenance.take(measured)
        excess = values - expected[measured]
        process, left_out, left_out_variance = fit_process(
            known, columns[measured], excess, relative_variance, provenance, steps
        )
        left_out = process.centre + process.scale * left_out
        left_out_variance, ranks = process.scale**2 * left_out_variance, None
        if key[1] not in _SHAPES:
            ranks, second = fit_ranks(
                RankKernels(known, columns[measured]),
                (excess - process.centre) / process.scale,
                relative_variance,
                provenance,
                float(np.median(left_out_variance)) + 1e-18,
            )
            second = process.centre + process.scale * second
            left_out, left_out_variance = ranks.blend(left_out, left_out_variance, second)
        term = Term(process, ranks, data.rows[measured], data.liquid_ids[measured], np.nan)
        seen, variance = term.predict(data.salts, columns, spread=len(measured) < len(everyone))
        # A new liquid's predictors are estimates too, so they too must be left-out values.
        unseen_predictors = self._left_out_predictors(predictors, data.liquid_ids)
        columns, expected = predictor_columns(key, self.terms, unseen_predictors, len(everyone))
        mean = expected + term.predict(data.salts, columns, spread=False)[0]
        mean[measured] += left_out - seen[measured]
        variance[measured] = left_out_variance
        typical_variance = intervals.variance_of_errors(values - mean[measured], relative_variance)
        self.terms[key] = replace(term, typical_variance=typical_variance)
        self.left_out[key] = pd.Series(mean, data.liquid_ids)
        return _Learned(mean, variance)

    def _left_out_predictors(
        self, predictors: Mapping[Key, Floats], liquid_ids: Texts
    ) -> dict[Key, Floats]:
        found = {key: self.left_out[key].reindex(liquid_ids).to_numpy() for key in predictors}
        return {
            key: np.where(np.isnan(found[key]), predictors[key], found[key]) for key in predictors
        }


def _limits(data: _Data, *, has_compression: bool) -> dict[str, float]:
    """The temperatures and the pressure that several liquids were measured to."""
    by_liquid = data.points.groupby(data.liquid)
    last = _FEWEST_MEASURED - 1
    highest = np.sort(by_liquid["pressure_mpa"].max())[::-1][last] if has_compression else 0.0
    limits = {"p_max_mpa": max(float(highest), 1.0)}
    if PROPERTIES[data.name].has_temperature:
        limits["t_min_k"] = float(np.sort(by_liquid["temperature_k"].min())[last])
        limits["t_max_k"] = float(np.sort(by_liquid["temperature_k"].max())[::-1][last])
    return limits
