"""The fitted parameters of one property, and their file.

A file has the model of every fold and the full one. It also has its own copy of their
predictors, so that a home's files and shipped ones can be mixed and never be out of step.
"""

import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats, Indices
from ildb.errors import IldbError
from ildb.parameters.folds import N_FOLDS, fold_of
from ildb.prediction.learned.forms import Key, predictors_of
from ildb.prediction.learned.process import Process
from ildb.prediction.learned.ranks import N_KERNELS, RankKernels, RankProcess
from ildb.prediction.learned.salts import Salts, Sides, Texts

FULL = N_FOLDS
"""The number of the model that held nothing out."""
FORMAT = 2
"""Raise this with any change to the features, the kernel or the forms."""
# Homes may hold these, which have folds by id, no bias by paper and no process over ranks.
_FIRST_FORMAT = 1

# Homes' files of this format name the term in pressure so.
_STORED_LABELS = {"compression": "squeeze"}
_LABELS = {stored: label for label, stored in _STORED_LABELS.items()}

Arrays = dict[str, NDArray[Any]]
Inputs = dict[str, dict[str, int]]
"""The number of values that a fit used, by liquid and paper."""


@dataclass(frozen=True)
class Term:
    """A learned number per salt, and the liquids that it was learned from."""

    process: Process
    ranks: RankProcess | None
    rows: Indices
    """Where those liquids are among all that have the property."""
    liquid_ids: Texts
    typical_variance: float
    """Of its error for a liquid that it has not seen."""

    @cached_property
    def fingerprint(self) -> int:
        return hash(self.process.weights.tobytes())

    def predict(self, salts: Salts, predictors: Floats, *, spread: bool) -> tuple[Floats, Floats]:
        """The mean, and the variance if `spread` or if there is a process over ranks."""
        if self.ranks is None:
            return self.process.predict(salts, predictors, spread=spread)
        mean, variance = self.process.predict(salts, predictors, spread=True)
        second = self.process.centre + self.process.scale * self.ranks.predict(salts, predictors)
        return self.ranks.blend(mean, variance, second)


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


def write(
    path: Path,
    fits: Sequence[Fit],
    liquids: Mapping[str, tuple[Texts, Salts]],
    fold_by_liquid: Mapping[str, int],
    used: Inputs,
) -> None:
    """Write the fit of each fold, and then the full one. `liquids` has those of each property."""
    arrays: Arrays = {"folds": _as_bytes(fold_by_liquid), "inputs": _as_bytes(used)}
    for name in sorted({name for fit in fits for name, _ in fit.terms}):
        liquid_ids, salts = liquids[name]
        arrays[f"{name}/liquid_ids"] = liquid_ids.astype(bytes)
        arrays[f"{name}/salts"] = np.array([salts.cation, salts.anion, salts.charge], np.int32)
        for label, sides in (("cations", salts.cations), ("anions", salts.anions)):
            arrays[f"{name}/{label}"] = sides.table
            arrays[f"{name}/{label}_text"] = np.array([sides.ion_ids, sides.elements], bytes)
    entries = []
    for fold, fit in enumerate(fits):
        scalars = {}
        for (name, label), term in fit.terms.items():
            key = f"{name}/{_STORED_LABELS.get(label, label)}"
            process, prefix = term.process, f"{fold}/{key}"
            arrays[f"{prefix}/hyper"] = process.hyper
            arrays[f"{prefix}/liquids"] = np.vstack(
                [term.rows, process.noise, process.weights, process.known_predictors.T]
            )
            arrays[f"{prefix}/papers"] = np.vstack([process.paper, process.bias])
            if ranks := term.ranks:
                arrays[f"{prefix}/ranks"] = np.r_[
                    ranks.usual_variance, ranks.amplitudes, ranks.weights
                ]
            scalars[key] = [process.centre, process.scale, term.typical_variance]
        arrays |= {f"{fold}/{label}": array for label, array in fit.arrays.items()}
        entries.append({"terms": scalars, "numbers": fit.numbers, "arrays": list(fit.arrays)})
    index = {"format": FORMAT, "property": fits[0].name, "folds": entries}
    arrays["index"] = _as_bytes(index)
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)
    unfinished.replace(path)


def _as_bytes(value: object) -> NDArray[np.uint8]:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def read(path: Path, fold: int) -> Fit:
    with _opening(path) as stamp:
        return (_read_full if fold == FULL else _read_fold)(path, *stamp, fold)


def folds(path: Path, liquid_ids: Iterable[str]) -> Indices:
    """The fold that each liquid is held out of, as `paper_folds` gave it when this was fitted."""
    with _opening(path) as stamp:
        known = _mapping(path, *stamp, "folds")
    return np.array([known[key] if key in known else fold_of(key) for key in liquid_ids], np.intp)


def inputs(path: Path) -> Inputs:
    """Empty for a file of the first format."""
    with _opening(path) as stamp:
        return _mapping(path, *stamp, "inputs")


def numbers(path: Path) -> Mapping[str, float]:
    """Those of the full fit, without reading its terms."""
    with _opening(path) as stamp:
        return dict(_mapping(path, *stamp, "index")["folds"][FULL]["numbers"])


@lru_cache(maxsize=64)
def _mapping(path: Path, modified: int, size: int, name: str) -> dict[str, Any]:
    with np.load(path, allow_pickle=False) as arrays:
        return dict(json.loads(arrays[name].tobytes())) if name in arrays else {}


@contextmanager
def _opening(path: Path) -> Iterator[tuple[int, int]]:
    try:
        status = path.stat()
        yield status.st_mtime_ns, status.st_size
    except (OSError, EOFError, KeyError, IndexError, ValueError, zipfile.BadZipFile) as error:
        raise IldbError(
            f"{path} is not a parameter file that this version can use ({error}); "
            "run `ildb fit` again, or delete it to use the shipped one"
        ) from error


# Files have their own copies of their predictors. Equal ones share what is costly to rebuild.
_IN_USE: WeakValueDictionary[tuple[Key, bytes], Term] = WeakValueDictionary()


def _read(path: Path, modified: int, size: int, fold: int) -> Fit:
    with np.load(path, allow_pickle=False) as arrays:
        index = json.loads(arrays["index"].tobytes())
        if index["format"] not in (_FIRST_FORMAT, FORMAT) or len(index["folds"]) != FULL + 1:
            raise ValueError("it is in another format")
        entry = index["folds"][fold]
        terms = {}
        for key, (centre, scale, typical_variance) in entry["terms"].items():
            name, label = key.split("/")
            liquid_ids, salts = _liquids(path, modified, size, name)
            table = arrays[f"{fold}/{key}/liquids"]
            rows, hyper = table[0].astype(np.intp), arrays[f"{fold}/{key}/hyper"]
            predictors: Floats = table[3:].T
            known, papers, ranks = salts.take(rows), np.zeros((2, len(rows))), None
            if index["format"] != _FIRST_FORMAT:
                papers = arrays[f"{fold}/{key}/papers"]
            if f"{fold}/{key}/ranks" in arrays:
                (usual,), amplitudes, weights = np.split(
                    arrays[f"{fold}/{key}/ranks"], [1, 1 + N_KERNELS]
                )
                ranks = RankProcess(RankKernels(known, predictors), amplitudes, weights, usual)
            paper, bias = papers[0].astype(np.intp), papers[1]
            process = Process(
                known, predictors, hyper, table[1], table[2], centre, scale, paper, bias
            )
            term = Term(process, ranks, rows, liquid_ids[rows], typical_variance)
            own = name, _LABELS.get(label, label)
            terms[own] = _IN_USE.setdefault((own, table.tobytes()), term)
        others = {label: arrays[f"{fold}/{label}"] for label in entry["arrays"]}
    return Fit(index["property"], terms, entry["numbers"], others)


# Each holds every property of one fold, which is what a part of a refresh needs. A fit that has
# been used holds megabytes.
_read_full, _read_fold = lru_cache(maxsize=14)(_read), lru_cache(maxsize=14)(_read)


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
