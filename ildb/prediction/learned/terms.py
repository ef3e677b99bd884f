"""Evaluate learned terms, with their predictors, for a set of salts."""

from collections.abc import Mapping

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.prediction.learned.forms import Key, predictors_of
from ildb.prediction.learned.salts import Salts
from ildb.prediction.learned.store import Term

# Salts handled at once, which bounds the memory used.
_BATCH = 8192


def predictor_columns(
    key: Key, terms: Mapping[Key, Term], values: Mapping[Key, Floats], size: int
) -> tuple[Floats, Floats]:
    """A term's predictors as standardised columns, and what theory expects them to add to it."""
    predictors = predictors_of(key)
    columns, expected = np.zeros((size, len(predictors))), np.zeros(size)
    for column, (predictor, coefficient) in enumerate(predictors.items()):
        process = terms[predictor].process
        columns[:, column] = (values[predictor] - process.centre) / process.scale
        expected += coefficient * (values[predictor] - process.centre)
    return columns, expected


class Evaluator:
    """Works out each term once for each salt, however many properties depend on it."""

    def __init__(self, salts: Salts) -> None:
        self.salts = salts
        self._found: dict[tuple[Key, int], Floats] = {}

    def mean(self, terms: Mapping[Key, Term], key: Key, rows: Indices) -> Floats:
        mean: Floats = self._evaluate(terms, key, rows, spread=False)[0]
        return mean

    def mean_and_variance(self, terms: Mapping[Key, Term], key: Key, rows: Indices) -> Floats:
        return self._evaluate(terms, key, rows, spread=True)

    def _evaluate(
        self, terms: Mapping[Key, Term], key: Key, rows: Indices, *, spread: bool
    ) -> Floats:
        term = terms[key]
        if (key, term.fingerprint) not in self._found:
            self._found[key, term.fingerprint] = np.full((2, len(self.salts)), np.nan)
        found = self._found[key, term.fingerprint]
        is_wanted = np.zeros(len(self.salts), bool)
        is_wanted[rows] = True
        missing = np.flatnonzero(is_wanted & np.isnan(found[int(spread)]))
        for start in range(0, len(missing), _BATCH):
            batch = missing[start : start + _BATCH]
            values = {
                predictor: self.mean(terms, predictor, batch) for predictor in predictors_of(key)
            }
            columns, expected = predictor_columns(key, terms, values, len(batch))
            mean, variance = term.predict(self.salts.take(batch), columns, spread=spread)
            found[0, batch] = mean + expected
            if spread or term.ranks:
                found[1, batch] = variance
        return found[:, rows]
