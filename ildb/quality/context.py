"""What a rule is given to judge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ildb.arrays import Floats, Mask
from ildb.chemistry.properties import PROPERTIES
from ildb.consensus.others import Others, compare_with_others
from ildb.consensus.points import Points
from ildb.consensus.surface import Surface


@dataclass
class RuleContext:
    surface: Surface
    shared: sparse.csr_array
    undiagnosed: Mask
    """Judged rows in which no rule of ours has found an error yet: the first cause stands."""
    excluded: Mask
    """Rows that were suspect or rejected on arrival. Their cause is still worth finding."""
    steward_accepted: Mask
    """Rows that the steward accepts."""

    @property
    def points(self) -> Points:
        return self.surface.points

    @property
    def standing(self) -> Mask:
        """Rows that nothing is known against, and that have a place on a curve."""
        points = self.points
        return self.undiagnosed & ~self.excluded & points.can_be_placed & (np.abs(points.y) < 1e9)

    @property
    def usable(self) -> Mask:
        """Rows that may enter a consensus."""
        is_clear = (self.undiagnosed | ~self.points.is_judged) & ~self.excluded
        return (is_clear | self.steward_accepted) & self.points.can_be_fitted

    @cached_property
    def others(self) -> Others:
        """As things stood when first asked for. A new round of rules gets a new context."""
        return compare_with_others(self.surface, self.shared, self.usable, relatives_if_alone=True)


def window(points: Points) -> tuple[Floats, Floats]:
    """The lowest and highest value in SI that a liquid can be expected to show, by row."""
    ends = points.typical(lambda item: item.window or (np.nan, np.nan))
    per = np.where(points.of("heat_capacity"), points["molar_mass"] / 1e3, 1.0)
    return ends[:, 0] * per, ends[:, 1] * per


def amount(name: str, value: float, digits: int = 5) -> str:
    """A value in the property's customary unit."""
    item = PROPERTIES[name]
    unit = "" if item.customary_unit == "1" else f" {item.customary_unit}"
    return f"{value * item.customary_factor:.{digits}g}{unit}"
