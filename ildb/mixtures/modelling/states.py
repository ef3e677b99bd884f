"""What is asked of mixtures, and what is found."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices, Mask
from ildb.mixtures.modelling import notes
from ildb.mixtures.modelling.notes import Texts

IDS, FRACTIONS = ["component_1", "component_2", "component_3"], ["x_1", "x_2", "x_3"]


class States(NamedTuple):
    """All of one property, and of two components or all of three.

    Ionic liquids come first, and otherwise the components are in the order of their ids.
    """

    ids: Texts
    x: Floats
    temperature: Floats
    pressure: Floats
    """In MPa."""
    subject: Indices
    """The place of the component that the property is of."""
    papers: Texts

    @classmethod
    def of(cls, rows: pd.DataFrame, n_components: int) -> "States":
        ids = rows[IDS[:n_components]].to_numpy(object)
        is_subject = ids == rows["subject"].to_numpy(object, na_value="")[:, None]
        return cls(
            ids,
            rows[FRACTIONS[:n_components]].to_numpy(float),
            rows["temperature_k"].to_numpy(float),
            rows["pressure_mpa"].to_numpy(float),
            np.where(is_subject.any(axis=1), is_subject.argmax(axis=1), 1),
            rows["paper_id"].to_numpy(object, na_value=""),
        )

    def take(self, rows: Indices | Mask) -> "States":
        return States._make(np.asarray(column)[rows] for column in self)

    def pair(self, places: Sequence[int]) -> "States":
        """Two of the components, in the same proportion."""
        x = self.x[:, places] + 1e-300
        return self._replace(ids=self.ids[:, places], x=x / x.sum(axis=1, keepdims=True))


@dataclass
class Found:
    """Numbers are in ln of SI, or in SI for a property that can be negative or is in kelvin."""

    centre: Floats
    ideal: Floats
    """By the rule of ideal mixing alone."""
    spread: Floats
    """The standard error of what mixing does."""
    doubt: Floats
    """Half the 95 % interval that comes from the pure components."""
    refusal: Texts
    limit: Texts
    """Why it is outside the domain."""
    remark: Texts
    form: Texts
    dois: Texts
    n_papers: Indices
    """Behind the system's own correlation, or the least of a ternary's pairs; 0 for an estimate."""
    is_measured: Mask
    """The state is within that correlation's data."""
    has_measured_ends: Mask

    @classmethod
    def empty(cls, size: int) -> "Found":
        unknown, zero = np.full((2, size), np.nan), np.zeros((2, size))
        texts = np.full((5, size), "", object)
        flags = np.zeros(size, np.intp), np.zeros(size, bool), np.ones(size, bool)
        return cls(*unknown, *zero, *texts, *flags)  # type: ignore[call-arg]

    def put(self, rows: Any, other: "Found") -> None:
        for item in fields(self):
            getattr(self, item.name)[rows] = getattr(other, item.name)

    def refuse(self, rows: Mask, why: Any) -> None:
        self.refusal = notes.first(self.refusal, notes.where(rows, why))

    def restrict(self, rows: Mask, why: Any) -> None:
        self.limit = notes.join(self.limit, notes.where(rows, why))

    def mention(self, rows: Mask, what: Any) -> None:
        self.remark = notes.join(self.remark, notes.where(rows, what))
