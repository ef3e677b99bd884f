"""The row type of the table `reproductions`.

Each module that the package lists has `rows() -> Iterable[Reproduction]`, which needs no corpus.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import SupportsFloat


@dataclass(frozen=True)
class Erratum:
    """Why a printed number is not ours, in a form that can be checked.

    `accounts_for` is the calculation redone with the paper's slip in it, and must come within
    `tolerance` (by default the row's) of the printed number. It is None only for an isolated
    misprint that no calculation returns; `text` then gives the evidence.
    """

    text: str
    accounts_for: float | None
    tolerance: float | None = None


@dataclass(frozen=True)
class Reproduction:
    """A calculated number that a paper prints, beside ours in the same unit."""

    paper: str
    """One of PAPERS."""
    place: str
    """Such as "Table 3" or "section 4, Table 1"."""
    quantity: str
    subject: str
    """The liquid, solute or state. With the three fields above, it is unique."""
    unit: str
    printed: float
    ours: float
    tolerance: float
    """What the rounding of the printed number, and of its printed inputs, can explain."""
    erratum: Erratum | None = None
    """Given if, and only if, the two do not agree."""

    @property
    def difference(self) -> float:
        return self.ours - self.printed

    @property
    def agrees(self) -> bool:
        return _within(self.difference, self.tolerance)

    @property
    def is_explained(self) -> bool:
        """Whether it agrees and has no erratum, or differs and has one that accounts for that."""
        if self.erratum is None:
            return self.agrees
        if self.agrees:
            return False
        if self.erratum.accounts_for is None:
            return True
        tolerance = self.tolerance if self.erratum.tolerance is None else self.erratum.tolerance
        return _within(self.erratum.accounts_for - self.printed, tolerance)


GARDAS = "Gardas and Coutinho 2008"
AZADFAR = "Azadfar et al. 2020"
TAN = "InTech chapter 2011"
SPRUNGER = "Sprunger et al. 2009"
CHORAZEWSKI = "Chorążewski et al. 2017"
PAPERS = (GARDAS, AZADFAR, TAN, SPRUNGER, CHORAZEWSKI)


ATOMIC_WEIGHTS = 3e-5
"""The relative difference in a molar mass that editions of the atomic weights can make."""


def as_printed(
    paper: str,
    place: str,
    quantity: str,
    subject: str,
    unit: str,
    printed: str,
    ours: SupportsFloat,
    slack: float = 0.0,
    erratum: Erratum | None = None,
) -> Reproduction:
    """A row whose tolerance is the printed number's rounding, plus `slack` for its inputs'."""
    tolerance = rounding(printed) + float(slack)
    return Reproduction(
        paper, place, quantity, subject, unit, float(printed), float(ours), tolerance, erratum
    )


def rounding(printed: str) -> float:
    """Half a unit in the last digit of a number as printed: 0.005 for "24.40"."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def _within(difference: float, tolerance: float) -> bool:
    return bool(abs(difference) <= tolerance * (1 + 1e-9))
