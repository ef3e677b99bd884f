"""What a rule for mixtures is given."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ildb.arrays import Mask
from ildb.chemistry.components import Component
from ildb.consensus.points import changes
from ildb.mixtures.curves import Curve
from ildb.mixtures.pure_values import PureValues


@dataclass
class MixtureContext:
    rows: pd.DataFrame
    """The observations that are not copies of others; see `observations.py`."""
    substances: Sequence[Component]
    pure: PureValues
    is_usable: Mask
    """False for those that a rule before has found wrong."""
    is_accepted_by_steward: Mask
    papers: Sequence[str]
    """A DOI or a short citation for each number in the column `paper`."""
    ideal_misfits: dict[int, float] = field(default_factory=dict)
    """By the first row of a curve, how much further it is from ideal mixing than is usual."""

    def curves(self, quantities: Collection[str], *, only_binary: bool = False) -> Iterator[Curve]:
        """Those that still have usable rows."""
        for curve in self._curves:
            is_wanted = curve.quantity in quantities and (
                not only_binary or len(curve.components) == 2
            )
            if is_wanted and curve.is_usable.any():
                yield curve

    @cached_property
    def _curves(self) -> list[Curve]:
        rows = self.rows
        starts = np.flatnonzero(changes(rows["curve"].to_numpy())).tolist()
        temperature, pressure, value, stated = (
            rows[name].to_numpy() for name in ("temperature", "pressure", "value", "stated")
        )
        mole = rows[["x1", "x2", "x3"]].to_numpy()
        curves = []
        for start, end, first in zip(
            starts, [*starts[1:], len(rows)], rows.iloc[starts].itertuples(), strict=False
        ):
            where, numbers = (
                slice(start, end),
                [first.c1, first.c2, first.c3][: 3 - first.is_binary],
            )
            curves.append(
                Curve(
                    where,
                    first.quantity,
                    tuple(self.substances[number] for number in numbers),
                    first.paper,
                    temperature[where],
                    pressure[where],
                    mole[where, : len(numbers)],
                    value[where],
                    self.is_usable[where],
                    first.basis,
                    first.stated_of,
                    stated[where],
                    numbers.index(first.subject)
                    if first.is_state and first.subject in numbers
                    else None,
                )
            )
        return curves
