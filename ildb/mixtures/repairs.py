"""Misfilings that have only one sensible reading. Each is mended, and leaves a finding."""

from collections.abc import Sequence

import numpy as np

from ildb.arrays import Floats
from ildb.chemistry.compositions import BASES
from ildb.mixtures.blocks import ReadBlock, Remark
from ildb.quality.rules.base import Rule

SOLUTE_FOR_SOLVENT = Rule(
    "mixture.solute_for_solvent",
    "error",
    "A paper's osmotic coefficients name the ionic liquid as the solvent. Its molalities are "
    "stored as the ionic liquid's own.",
)
SALT_IN_VAPOR = Rule(
    "mixture.salt_in_vapor",
    "error",
    "The gas phase is said to hold over 1 mol % of ionic liquid. If the liquid has no "
    "composition of its own, this one is stored as the liquid's.",
)
HENRY_OF_SALT = Rule(
    "mixture.henry_of_salt",
    "warning",
    "A Henry constant is assigned to the ionic liquid. It is stored as the volatile component's.",
)
MOST_UNCERTAINTY = 10.0
UNCERTAINTY = Rule(
    "mixture.impossible_uncertainty",
    "warning",
    f"An uncertainty is over {MOST_UNCERTAINTY:g} times the largest value of its series, and is "
    "left out. That of a diffusion coefficient is read in 1e-9 m2/s, as NIST files it.",
)
RULES = (SOLUTE_FOR_SOLVENT, SALT_IN_VAPOR, HENRY_OF_SALT, UNCERTAINTY)

MOST_SALT_IN_VAPOR = 0.01
HENRY_CONSTANTS = ("henry_constant", "molal_henry_constant")
_OF_SOLVENT_ACTIVITY = {
    *("osmotic_coefficient", "activity", "activity_coefficient", "bubble_pressure"),
    "mean_ionic_activity_coefficient",
}


def mend_solvents(blocks: Sequence[ReadBlock]) -> None:
    """The activities that come with such osmotic coefficients are filed the same way."""
    inverted = [block for block in blocks if _has_salt_as_solvent(block)]

    def study(block: ReadBlock) -> tuple[object, ...]:
        return block.paper_id, *block.components

    def measures(block: ReadBlock) -> set[str]:
        return {heading.quantity for heading in block.headings}

    studies = {study(block) for block in inverted if "osmotic_coefficient" in measures(block)}
    for block in inverted:
        if study(block) in studies and measures(block) & _OF_SOLVENT_ACTIVITY:
            block.swap_components()
            message = (
                "filed as the solvent's molality in the ionic liquid, which an osmotic coefficient "
                "cannot mean: solute for solvent. It is stored as the ionic liquid's molality"
            )
            block.remarks.append(Remark(block.rows, SOLUTE_FOR_SOLVENT.id, message))


def _has_salt_as_solvent(block: ReadBlock) -> bool:
    return (
        len(block.components) == 2
        and block.components[1].kind == "molecule"
        and any(item.quantity == "molality" and item.component == 1 for item in block.headings)
    )


def mend_henry_constants(block: ReadBlock) -> None:
    """In a binary, it is of the volatile component, at infinite dilution."""
    places = [n for n, item in enumerate(block.headings) if item.quantity in HENRY_CONSTANTS]
    if len(block.components) != 2 or block.components[1].n_ions:
        return
    for place in places:
        if block.headings[place].component == 0:
            amounts = [n for n, item in enumerate(block.headings) if item.quantity in BASES]
            if all(
                block.headings[n].component == 0 and not block.numbers[n].any() for n in amounts
            ):
                block.swap_components()
            message = "filed as the ionic liquid's Henry constant; stored as the volatile one's"
            block.remarks.append(Remark(block.rows, HENRY_OF_SALT.id, message))
        block.headings[place] = block.headings[place]._replace(component=1)


def mend_vapor(block: ReadBlock, gas: int, salt_in_vapor: np.ndarray) -> bool:
    """Returns whether the gas's composition has become the liquid's."""
    is_salty = salt_in_vapor > MOST_SALT_IN_VAPOR
    if not is_salty.any():
        return False
    liquids = [n for n, phase in enumerate(block.phases) if phase.state == "liquid"]
    is_unstated = not any(
        block.amounts_in(n) or block.phases[n].component is not None for n in liquids
    )
    message = f"the gas is said to hold up to {np.nanmax(salt_in_vapor):.0%} of ionic liquid"
    if not (is_unstated and is_salty.mean() > 0.5):
        message += ", which is not volatile"
        block.remarks.append(Remark(np.flatnonzero(is_salty), SALT_IN_VAPOR.id, message))
        return False
    block.headings = [
        item._replace(phase=liquids[0]) if item.phase == gas else item for item in block.headings
    ]
    message += ": the liquid's composition filed as the gas's. It is stored as the liquid's"
    block.remarks.append(Remark(block.rows, SALT_IN_VAPOR.id, message))
    return True


def mend_uncertainties(
    name: str, values: Floats, uncertainties: Floats, first: int
) -> list[Remark]:
    """Of one series, in place. `first` is the place of its first value."""
    largest = np.abs(values).max()
    rows = np.flatnonzero(uncertainties > MOST_UNCERTAINTY * largest)
    if not (len(rows) and largest):
        return []
    message = f"its uncertainty was filed as up to {uncertainties[rows].max():.3g} in SI units"
    shares = 1e-9 * uncertainties[rows] / np.abs(values[rows])
    if name.endswith("diffusion_coefficient") and ((shares > 1e-4) & (shares < 2)).all():
        uncertainties[rows] *= 1e-9
        return [Remark(first + rows, UNCERTAINTY.id, f"{message}, and is read in 1e-9 m2/s")]
    uncertainties[rows] = np.nan
    return [Remark(first + rows, UNCERTAINTY.id, f"{message}, and is left out")]
