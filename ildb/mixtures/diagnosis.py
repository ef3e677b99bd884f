"""The likely cause of a series that is off: which other reading of it would fit."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ildb.chemistry.compositions import BASES, Statement, mole_fractions
from ildb.chemistry.mixture_properties import KINDS
from ildb.mixtures.curves import Curve

_POWERS = (1, -1, 2, -2, 3, -3, 6, -6)
_OTHER_BASIS = {
    "mole_fraction": ("mass_fraction", "mass fractions filed as mole fractions"),
    "mass_fraction": ("mole_fraction", "mole fractions filed as mass fractions"),
}
_BETTER_BY = 4.0


def likely_cause(
    curve: Curve, misfit: Callable[[Curve], float], as_filed: float, enough: float
) -> str | None:
    """The readings whose misfit is under `enough`, and a quarter of that as filed."""
    tried = [(misfit(other), cause) for other, cause in _other_readings(curve)]
    least = min(enough, as_filed / _BETTER_BY)
    fitting = [(gap, cause) for gap, cause in tried if gap <= least]
    return ", or ".join(cause for _, cause in sorted(fitting)[:2]) or None


def readings_elsewhere(curve: Curve) -> Iterator[tuple[Curve, str]]:
    """The other readings that move a series far from the states at which it was filed."""
    if not curve.components[1].is_ionic_liquid:
        yield from _swapped(curve)
    # A property hardly changes over a dilute series, so that it would fit in any basis.
    if curve.quantity in KINDS:
        yield from _in_other_basis(curve)
    if curve.quantity == "gas_solubility":
        yield from _in_other_units(curve)


def perhaps_swapped(message: str, curve: Curve) -> str:
    """For a fault that the other component's amounts would undo, right or not."""
    return next((f"{message}; are these {cause}?" for _, cause in _swapped(curve)), message)


def with_cause(message: str, cause: str | None) -> str:
    return f"{message}; it would fit if these were {cause}" if cause else message


def _other_readings(curve: Curve) -> Iterator[tuple[Curve, str]]:
    yield from _in_other_basis(curve)
    yield from _swapped(curve)
    yield from _in_other_units(curve)


def _in_other_basis(curve: Curve) -> Iterator[tuple[Curve, str]]:
    if curve.basis in _OTHER_BASIS and len(curve.components) == 2:
        other, cause = _OTHER_BASIS[curve.basis]
        yield _read_as(curve, other, curve.stated_of), cause


def _swapped(curve: Curve) -> Iterator[tuple[Curve, str]]:
    basis = BASES.get(curve.basis)
    if basis and len(curve.components) == 2 and not basis.needs_density:
        swap = "x for 1 - x" if basis.is_fraction else "solute for solvent"
        cause = f"amounts of the other component: {swap}"
        yield _read_as(curve, curve.basis, 1 - curve.stated_of), cause


def _in_other_units(curve: Curve) -> Iterator[tuple[Curve, str]]:
    what = "pressures" if curve.quantity in ("gas_solubility", "vle") else "values"
    for power in _POWERS:
        size = "small" if power > 0 else "large"
        yield (
            curve.scaled(10.0**power),
            f"{what} in a wrong unit, {10 ** abs(power):,} times too {size}",
        )


def _read_as(curve: Curve, basis: str, component: int) -> Curve:
    whole = (1 - component,) if BASES[basis].is_ratio else (0, 1)
    statement = Statement(basis, component, whole, curve.stated)
    return replace(curve, mole=np.clip(mole_fractions([statement], curve.molar_masses), 0, 1))
