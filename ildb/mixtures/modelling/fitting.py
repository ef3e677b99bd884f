"""Fitting everything that is fitted ahead for mixtures."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ildb.mixtures.modelling import comparisons, process, training
from ildb.mixtures.modelling.calculation import INTERVALS_FILE
from ildb.mixtures.modelling.comparisons import Records
from ildb.mixtures.modelling.pooling import Sample
from ildb.mixtures.modelling.stored import KEY, RECOMMENDED_FILE, write_table
from ildb.parameters import Parameters
from ildb.parameters.files import read_json
from ildb.parameters.folds import fold_of

# With fewer, the shipped estimates and intervals are better than a home's own would be.
_LEAST_LIQUIDS = 50


def fit_mixtures(records: Records, folder: Path, *, ships: bool = False) -> str:
    """Writes into `folder`, which already holds the pure liquids' parameters if it has its own."""
    pure = replace(records.known.pure, parameters=Parameters(folder))
    records = replace(records, known=replace(records.known, pure=pure))
    liquids = _liquids(records)
    if len(liquids) < _LEAST_LIQUIDS:
        return f"mixtures of only {len(liquids)} liquids: the shipped parameters stay"
    samples = records.samples()
    sizes = fit_estimates(records, samples, folder, ships=ships)
    if not sizes:
        return "too few mixtures: the shipped parameters stay"
    own, without = comparisons.own_correlations(records, samples)
    factors = comparisons.interval_factors(comparisons.compare(records, own, without))
    earlier = {} if ships else read_json(Parameters().path(INTERVALS_FILE))
    text = json.dumps(earlier | factors, indent=1, sort_keys=True)
    (folder / INTERVALS_FILE).write_text(text + "\n", encoding="utf-8")
    if ships:
        write_table(own.sort_values(KEY).assign(source="shipped"), folder / RECOMMENDED_FILE)
    return f"{len(sizes)} models of mixtures, on {sum(sizes):,} pairs and properties"


def fit_estimates(
    records: Records,
    samples: list[Sample],
    folder: Path,
    *,
    ships: bool,
    folds: Mapping[str, int] | None = None,
) -> list[int]:
    """Writes a file for each form, and returns their numbers of pairs.

    Whole ionic liquids are held out: by their ids, unless `folds` says otherwise.
    """
    folds = {key: (folds or {}).get(key, fold_of(key)) for key in _liquids(records)}
    sizes = []
    for sample in samples:
        arrays = training.train(sample, replace(records.known, is_held_out=True), folds)
        name = process.file_name(sample.form.name)
        shipped = None if ships else process.fitted(Parameters(), sample.form.name)
        if arrays and len(arrays["folds"]) >= (len(shipped["folds"]) / 2 if shipped else 0):
            np.savez_compressed(folder / name, **arrays)
            sizes.append(len(arrays["folds"]))
    return sizes


def _liquids(records: Records) -> list[str]:
    return [key for key, item in records.known.components.items() if item.is_ionic_liquid]
