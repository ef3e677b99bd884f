"""What every model is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.parameters import Parameters

STATE_COLUMNS = [
    *("liquid_id", "smiles", "property", "phase", "temperature_k", "pressure_mpa"),
    *("solute_id", "solute_smiles"),
    # The record that is being compared; null in `ildb predict`.
    *("measurement_id", "dataset_id", "paper_id", "doi", "authors"),
]


@dataclass(frozen=True)
class Evidence:
    """What is known of the liquids asked about. With no home, `measurements` has no rows."""

    measurements: pd.DataFrame
    """Evaluated rows of the `measurements` table, of every status."""
    recommended: pd.DataFrame
    parameters: Parameters = field(default_factory=Parameters)
    comparing: bool = False
    """True when the states are records, whose own value a model must not use unannounced."""
    other_papers: pd.DataFrame | None = None
    """When comparing: each record's consensus of the other papers, as `evaluate` gives it."""
    curves: pd.DataFrame | None = None
    """Rows of `combined_curves`. If there is no such table, they are fitted when needed."""


class Variant(NamedTuple):
    name: str
    description: str


@dataclass(frozen=True)
class Model:
    name: str
    properties: tuple[str, ...]
    calculate: Callable[[pd.DataFrame, Evidence], pd.DataFrame]
    """Takes states (STATE_COLUMNS; its own properties only, liquid phases or transitions only,
    never empty) and returns `answer`s. It must give a value or a reason for every state."""
    variants: tuple[Variant, ...]
    """Best first: `predict` shows the first that has a value."""
    equation: str
    units: str
    domain: str
    reference: str
    across_liquids: bool = False
    """True if one liquid's result depends on other liquids' measurements."""
    inputs: tuple[str, ...] = ()
    """The liquid's own measured properties that it starts from."""
    fallback: "Model | None" = None
    """Its answers stand, as this model's last variant, for states that this one leaves out."""


@dataclass(frozen=True)
class Family:
    """What one module of models adds to a refresh and to `ildb fit`."""

    models: tuple[Model, ...] = ()
    derive: Callable[[Evidence], Mapping[str, pd.DataFrame]] | None = None
    """Tables by name, each liquid's rows resting on that liquid alone. Rows under `measurements`
    join that table as derived records before the models run."""
    tabulate: Callable[[Parameters], Mapping[str, pd.DataFrame]] | None = None
    """Tables by name that rest on no home's measurements."""
    fit: Callable[[Evidence, Path], str] | None = None
    """Fit on all the evidence, write the parameter files into a folder, and return a summary."""
    rules: Sequence[tuple[str, str, str]] = ()
    """The id, severity and description of each rule behind its findings on derived records."""
    is_per_release: bool = False
    """Every refresh fits it to the home's data. Only what ships is fitted ahead, after the rest."""


def answer(
    states: pd.DataFrame,
    variant: Any,
    calculated: Any,
    basis: Any,
    *,
    in_domain: Any = True,
    note: Any = None,
    lower: Any = np.nan,
    upper: Any = np.nan,
    seen_in_fit: Any = None,
    subsets: Any = None,
) -> pd.DataFrame:
    """One variant's result for each state; concatenate those of several variants.

    Each argument is a scalar, or has an item per state in the same order. `calculated` is in the
    property's SI unit, or NaN with the reason in `note`. `subsets` names further subsets to score
    the row in, separated by spaces.
    """

    def column(values: Any, dtype: str) -> pd.Series:
        plain = values.array if isinstance(values, pd.Series) else values
        return pd.Series(plain, index=states.index, dtype=dtype)

    return pd.DataFrame(
        {
            "variant": column(variant, "str"),
            "calculated": column(calculated, "float64"),
            "lower": column(lower, "float64"),
            "upper": column(upper, "float64"),
            "basis": column(basis, "str"),
            "seen_in_fit": column(seen_in_fit, "boolean"),
            "in_domain": column(in_domain, "bool"),
            "note": column(note, "str"),
            "subsets": column(subsets, "str"),
        }
    )
