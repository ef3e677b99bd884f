"""A salt's estimated curve as three terms with their errors, for what builds on it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.parameters import Parameters
from ildb.prediction.base import Evidence
from ildb.prediction.learned import store
from ildb.prediction.learned.forms import DERIVED, FORMS, REFERENCE_K
from ildb.prediction.learned.prediction import calculate

PROBES = np.array(
    [
        (REFERENCE_K, AMBIENT_PRESSURE_MPA),
        (REFERENCE_K + 30, AMBIENT_PRESSURE_MPA),
        (REFERENCE_K, 50.0),
    ]
)
"""The reference state, a warmer one and a compressed one. Three terms are fixed by them."""


class Probed(NamedTuple):
    """A row for each subject."""

    values: Floats
    """In SI, a column for each of PROBES; NaN where there is no estimate."""
    upper: Floats
    notes: pd.Series
    """Why the structure is outside the domain; else null."""
    limits: Floats
    """The domain's lowest and highest temperature, and its highest pressure."""


def probe(
    subjects: pd.DataFrame,
    parameters: Parameters,
    *,
    held_out: bool,
    records: pd.DataFrame | None = None,
) -> Probed:
    """`subjects` have a liquid, a property and any solute. `held_out` models never saw them.

    Nor does the model for a liquid whose fitted values are rejected among `records`.
    """
    size, columns = len(subjects), ["liquid_id", "smiles", "property", "solute_id", "solute_smiles"]
    states = subjects[columns].take(np.repeat(np.arange(size), len(PROBES))).reset_index(drop=True)
    states[["temperature_k", "pressure_mpa"]] = np.tile(PROBES, (size, 1))
    nothing = pd.DataFrame()
    found = calculate(
        states,
        Evidence(nothing if records is None else records, nothing, parameters, comparing=held_out),
    )
    values, upper = (found[name].to_numpy().reshape(size, -1) for name in ("calculated", "upper"))
    kind, names = pd.factorize(subjects["property"])
    limits = np.array([_limits(name, parameters) for name in names])[kind]
    notes = found["note"].mask(found["in_domain"])
    return Probed(values, upper, notes[:: len(PROBES)].reset_index(drop=True), limits)


def _limits(name: str, parameters: Parameters) -> tuple[float, float, float]:
    source = name if name in FORMS else DERIVED[name][0]
    numbers = store.numbers(parameters.path(store.file_name(source)))
    low, high = numbers.get("t_min_k", np.nan), numbers.get("t_max_k", np.nan)
    return np.floor(low), np.ceil(high), numbers["p_max_mpa"]
