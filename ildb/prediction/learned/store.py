"""The fitted parameters of one property, and their file.

A file has the model of every fold and the full one. It also has its own copy of their
predictors, so that a home's files and shipped ones can be mixed and never be out of step.
"""

import json
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats, Indices
from ildb.errors import IldbError
from ildb.parameters.folds import N_FOLDS
from ildb.prediction.learned.forms import Key, predictors_of
from ildb.prediction.learned.process import Process
from ildb.prediction.learned.salts import Salts, Sides, Texts

FULL = N_FOLDS
"""The number of the model that held nothing out."""
FORMAT = 1
"""Raise this with any change to the features, the kernel or the forms."""

# Homes' files of this format name the term in pressure so.
_STORED_LABELS = {"compression": "squeeze"}
_LABELS = {stored: label for label, stored in _STORED_LABELS.items()}

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Term:
    """A learned number per salt, and the liquids that it was learned from."""

    process: Process
    rows: Indices
    """Where those liquids are among all that have the property."""
    liquid_ids: Texts
    typical_variance: float
    """Of its error for a liquid that it has not seen."""

    @cached_property
    def fingerprint(self) -> int:
        return hash(self.process.weights.tobytes())


@dataclass(frozen=True, eq=False)
class Fit:
    """One property's model, from one training set."""

    name: str
    terms: Mapping[Key, Term]
    """Its own, and their predictors."""
    numbers: Mapping[str, float]
    """The limits of its domain and the calibration of its intervals."""
    arrays: Mapping[str, NDArray[Any]]
    """Anything else that its form needs."""


def file_name(name: str) -> str:
    return f"learned_{name}.npz"


def with_predictors(keys: Sequence[Key]) -> list[Key]:
    """These terms and all that they rest on, each after its predictors."""
    found = [item for key in keys for item in (*with_predictors(list(predictors_of(key))), key)]
    return list(dict.fromkeys(found))


def write(path: Path, fits: Sequence[Fit], liquids: Mapping[str, tuple[Texts, Salts]]) -> None:
    """Write the fit of each fold, and then the full one. `liquids` has those of each property."""
    arrays: Arrays = {}
    for name in sorted({name for fit in fits for name, _ in fit.terms}):
        liquid_ids, salts = liquids[name]
        arrays[f"{name}/liquid_ids"] = liquid_ids.astype(bytes)
        arrays[f"{name}/salts"] = np.array([salts.cation, salts.anion, salts.charge], np.int32)
        for label, sides in (("cations", salts.cations), ("anions", salts.anions)):
            arrays[f"{name}/{label}"] = sides.table
            arrays[f"{name}/{label}_text"] = np.array([sides.ion_ids, sides.elements], bytes)
    folds = []
    for fold, fit in enumerate(fits):
        scalars = {}
        for (name, label), term in fit.terms.items():
            key = f"{name}/{_STORED_LABELS.get(label, label)}"
            process, prefix = term.process, f"{fold}/{key}"
            arrays[f"{prefix}/hyper"] = process.hyper
            arrays[f"{prefix}/liquids"] = np.vstack(
                [term.rows, process.noise, process.weights, process.known_predictors.T]
            )
            scalars[key] = [process.centre, process.scale, term.typical_variance]
        arrays |= {f"{fold}/{label}": array for label, array in fit.arrays.items()}
        folds.append({"terms": scalars, "numbers": fit.numbers, "arrays": list(fit.arrays)})
    index = {"format": FORMAT, "property": fits[0].name, "folds": folds}
    arrays["index"] = np.frombuffer(json.dumps(index).encode(), np.uint8)
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)
    unfinished.replace(path)


def read(path: Path, fold: int) -> Fit:
    try:
        status = path.stat()
        return _read(path, status.st_mtime_ns, status.st_size, fold)
    except (OSError, EOFError, KeyError, IndexError, ValueError, zipfile.BadZipFile) as error:
        raise IldbError(
            f"{path} is not a parameter file that this version can use ({error}); "
            "run `ildb fit` again, or delete it to use the shipped one"
        ) from error


# Enough for every property of one fold, which is what a part of a refresh needs. Each fit that
# has been used holds megabytes.
@lru_cache(maxsize=14)
def _read(path: Path, modified: int, size: int, fold: int) -> Fit:
    with np.load(path, allow_pickle=False) as arrays:
        index = json.loads(arrays["index"].tobytes())
        if index["format"] != FORMAT or len(index["folds"]) != FULL + 1:
            raise ValueError("it is in another format")
        entry = index["folds"][fold]
        terms = {}
        for key, (centre, scale, typical_variance) in entry["terms"].items():
            name, label = key.split("/")
            liquid_ids, salts = _liquids(path, modified, size, name)
            table = arrays[f"{fold}/{key}/liquids"]
            rows, hyper = table[0].astype(np.intp), arrays[f"{fold}/{key}/hyper"]
            predictors: Floats = table[3:].T
            process = Process(
                salts.take(rows), predictors, hyper, table[1], table[2], centre, scale
            )
            terms[name, _LABELS.get(label, label)] = Term(
                process, rows, liquid_ids[rows], typical_variance
            )
        others = {label: arrays[f"{fold}/{label}"] for label in entry["arrays"]}
    return Fit(index["property"], terms, entry["numbers"], others)


@lru_cache(maxsize=64)
def _liquids(path: Path, modified: int, size: int, name: str) -> tuple[Texts, Salts]:
    with np.load(path, allow_pickle=False) as arrays:
        cations, anions = (
            Sides(arrays[f"{name}/{label}"], *arrays[f"{name}/{label}_text"].astype(str))
            for label in ("cations", "anions")
        )
        cation, anion, charge = arrays[f"{name}/salts"].astype(np.intp)
        salts = Salts(cations, anions, cation, anion, charge.astype(float))
        return arrays[f"{name}/liquid_ids"].astype(str), salts
