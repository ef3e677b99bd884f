"""Many salts as arrays, with each distinct cation and anion described once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ildb.arrays import Floats, Indices, Mask
from ildb.chemistry.ions import Ion
from ildb.chemistry.liquids import liquid_from_structure
from ildb.prediction.learned import features
from ildb.prediction.learned.features import GROUPS, MASS, N_AMOUNTS, VOLUME

Texts = NDArray[np.str_]
_Side = tuple[tuple[Ion, int], ...]


@dataclass(frozen=True)
class Sides:
    """The distinct cationic (or anionic) halves of some salts, each per mole of charge."""

    table: Floats
    """A row of amounts and shape for each."""
    ion_ids: Texts
    elements: Texts
    """Like `ion_ids`, separated by spaces where there are several."""

    @classmethod
    def of(cls, sides: Iterable[_Side]) -> "Sides":
        rows, ion_ids, elements = [], [], []
        for side in sides:
            parts = [features.describe(ion.smiles) for ion, _ in side]
            counts = np.array([count for _, count in side], float)
            charge = sum(abs(ion.charge) * count for ion, count in side)
            amounts = counts @ np.array([part.amounts for part in parts]) / charge
            shape = counts @ np.array([part.shape for part in parts]) / counts.sum()
            rows.append(np.concatenate([amounts, shape]))
            ion_ids.append(" ".join(ion.ion_id for ion, _ in side))
            elements.append(" ".join(sorted({name for part in parts for name in part.elements})))
        return cls(np.array(rows), np.array(ion_ids), np.array(elements))

    @property
    def amounts(self) -> Floats:
        return self.table[:, :N_AMOUNTS]

    @cached_property
    def profile(self) -> Floats:
        return features.profile(self.amounts, self.table[:, N_AMOUNTS:])

    def take(self, rows: Indices) -> "Sides":
        return Sides(self.table[rows], self.ion_ids[rows], self.elements[rows])


@dataclass(frozen=True)
class Salts:
    cations: Sides
    anions: Sides
    cation: Indices
    """Each salt's row in `cations`."""
    anion: Indices
    charge: Floats
    """Moles of positive charge in a mole of the formula unit."""

    @classmethod
    def of(cls, structures: Sequence[str]) -> "Salts":
        cations: dict[_Side, int] = {}
        anions: dict[_Side, int] = {}
        rows = []
        for smiles in structures:
            liquid = liquid_from_structure(smiles)
            positive = liquid.cations
            rows.append(
                (
                    cations.setdefault(positive, len(cations)),
                    anions.setdefault(liquid.anions, len(anions)),
                    sum(ion.charge * count for ion, count in positive),
                )
            )
        cation, anion, charge = np.array(rows, np.intp).T
        positives, cation = _in_order(list(cations), cation)
        negatives, anion = _in_order(list(anions), anion)
        return cls(positives, negatives, cation, anion, charge.astype(float))

    def __len__(self) -> int:
        return len(self.cation)

    def take(self, rows: Indices | Mask | slice) -> "Salts":
        """Some of the salts, with only the ions that they have."""
        cations, cation = np.unique(self.cation[rows], return_inverse=True)
        anions, anion = np.unique(self.anion[rows], return_inverse=True)
        return Salts(
            self.cations.take(cations), self.anions.take(anions), cation, anion, self.charge[rows]
        )

    def total(self, column: int | slice) -> Floats:
        """Amounts over both ions, per mole of charge."""
        return (
            self.cations.amounts[:, column][self.cation]
            + self.anions.amounts[:, column][self.anion]
        )

    @cached_property
    def volume(self) -> Floats:
        """McGowan volume, cm3 per mole of charge."""
        return self.total(VOLUME)

    @cached_property
    def cation_share(self) -> Floats:
        """The cation's part of that volume."""
        share: Floats = self.cations.amounts[self.cation, VOLUME] / self.volume
        return share

    @cached_property
    def composition(self) -> Floats:
        """Amounts per volume: a property that is additive in groups is linear in these."""
        per_volume = self.total(slice(None)) / self.volume[:, None]
        return np.column_stack(
            [
                per_volume[:, : len(GROUPS)] * 200,
                per_volume[:, MASS:] * [5, 50, 50, 200, 50, 200, 5],
                200 / self.volume * 3,
                self.cation_share * 3,
                np.log(self.volume / 200) * 3,
            ]
        )


def _in_order(sides: list[_Side], rows: Indices) -> tuple[Sides, Indices]:
    """Sorted, so that not even the rounding in a fold depends on the liquids that it leaves out."""
    order = sorted(range(len(sides)), key=lambda row: [(ion.ion_id, n) for ion, n in sides[row]])
    return Sides.of(sides[row] for row in order), np.argsort(order)[rows]
