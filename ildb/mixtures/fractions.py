"""The mole fractions of one phase of a block, from whatever was reported of it."""

from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.chemistry.compositions import BASES, Statement, mole_fractions
from ildb.mixtures.blocks import ReadBlock, Remark
from ildb.mixtures.pure_values import PureValues
from ildb.quality.rules.base import Rule

FRACTION_SUM = Rule(
    "mixture.fraction_sum",
    "error",
    "The fractions of a phase add up to more than 1.02, or all are given and add up to less than "
    "0.98. If two rows overflow, the whole block is flagged.",
)

_SUM_SLACK = 0.02
# A fraction from the pure components' volumes is kept if their doubt, and an excess volume of this
# size, could move it by no more than this share of itself.
_EXCESS_VOLUME, _MOST_FRACTION_ERROR = 0.01, 0.05
_ROUNDING = 1e-12

NOT_REPORTED = "the composition was not reported"
INCOMPLETE = "too few amounts were reported to fix the composition"
OVERFLOWS = "the reported amounts add up to more than the whole"
NO_SOLVENT = "the source does not say what the solvent of an amount is"
NO_DENSITY = "the amounts are by volume, and the components' densities are not known well enough"
OWN_DENSITY = "the fractions rest on the density measured in this row"
ADDED_VOLUMES = "the fractions rest on the pure components' densities, with volumes taken to add"


class Fractions(NamedTuple):
    mole: Floats
    """A row per state; NaN where unknown."""
    notes: list[tuple[Indices | slice, str]]
    assumed: tuple[int, ...] = ()
    """The components that were taken to be absent."""


def whole_of(block: ReadBlock, place: int) -> tuple[int, ...]:
    """The components that an amount is counted against; none if the source leaves it open."""
    heading, everyone = block.headings[place], range(len(block.components))
    is_ratio, whole = BASES[heading.quantity].is_ratio, set(everyone)
    if len(whole) == 3 and (is_ratio or heading.is_within_solvent):
        others = [block.headings[n] for n in block.amounts_in(heading.phase)]
        solutes = {item.component for item in others if not item.is_within_solvent}
        whole = set(heading.solvent) or {n for n in everyone if n not in solutes}
        if heading.is_within_solvent and (len(whole) != 2 or heading.component not in whole):
            return ()
    return tuple(n for n in sorted(whole) if not (is_ratio and n == heading.component))


def fractions_of(block: ReadBlock, phase: int, temperature: Floats, pure: PureValues) -> Fractions:
    alike: dict[tuple[str, int, tuple[int, ...]], list[int]] = {}
    for place in block.amounts_in(phase):
        heading = block.headings[place]
        assert heading.component is not None
        key = heading.quantity, heading.component, whole_of(block, place)
        alike.setdefault(key, []).append(place)
    statements = [Statement(*key, block.first_stated(places)) for key, places in alike.items()]
    # Of more statements than it takes, those that need no density are used.
    statements.sort(key=lambda item: BASES[item.basis].needs_density)
    solver = _Solver(block, phase, temperature, pure)
    is_stated = ~np.isnan(np.array([item.values for item in statements]))
    if is_stated.all():
        solver.solve(statements, slice(None))
    else:
        patterns, groups = np.unique(is_stated, axis=1, return_inverse=True)
        for number, pattern in enumerate(patterns.T):
            rows = np.flatnonzero(groups.ravel() == number)
            some = (item for item, is_in in zip(statements, pattern, strict=True) if is_in)
            solver.solve([item._replace(values=item.values[rows]) for item in some], rows)
    return solver.finished()


class _Solver:
    def __init__(self, block: ReadBlock, phase: int, temperature: Floats, pure: PureValues):
        self._block, self._phase, self._temperature, self._pure = block, phase, temperature, pure
        self._count = len(block.components)
        self._everyone = tuple(range(self._count))
        self._mole = np.full((block.n_rows, self._count), np.nan)
        self._notes: list[tuple[Indices | slice, str]] = []
        self._assumed: set[int] = set()

    def solve(self, statements: list[Statement], rows: Indices | slice) -> None:
        if not all(item.whole for item in statements):
            self._notes.append((rows, NO_SOLVENT))
            return
        statements = self._with_no_salt_in_gas(self._normalised(statements, rows), rows)
        if len(statements) < self._count - 1:
            self._partly(statements, rows)
            return
        statements = statements[: self._count - 1]
        if any(BASES[item.basis].needs_density for item in statements):
            self._by_volume(statements, rows)
        else:
            self._mole[rows] = mole_fractions(statements, self._block.molar_masses)

    def finished(self) -> Fractions:
        mole = self._mole
        if (mole < _ROUNDING).any():
            overflows = np.flatnonzero((mole < -_SUM_SLACK).any(axis=1))
            mole[mole < _ROUNDING] = 0
            is_whole = ~np.isnan(mole).any(axis=1)
            mole[is_whole] /= mole[is_whole].sum(axis=1, keepdims=True)
            if len(overflows):
                mole[overflows] = np.nan
                self._notes.append((overflows, OVERFLOWS))
                self._block.remarks.append(self._overflow(overflows))
        return Fractions(mole, self._notes, tuple(self._assumed))

    def _overflow(self, rows: Indices) -> Remark:
        if len(rows) < 2:
            return Remark(rows, FRACTION_SUM.id, OVERFLOWS)
        cause = ": fractions on a salt-free basis filed as plain ones?" * (self._count == 3)
        message = f"in {len(rows)} of this block's {self._block.n_rows} rows, {OVERFLOWS}{cause}"
        return Remark(self._block.rows, FRACTION_SUM.id, message)

    def _normalised(self, statements: list[Statement], rows: Indices | slice) -> list[Statement]:
        """With a fraction given for every component, their rounding is shared among them."""
        kinds = {(item.basis, item.whole) for item in statements}
        if len(statements) != self._count or len(kinds) > 1:
            return statements
        if not BASES[statements[0].basis].is_fraction or statements[0].whole != self._everyone:
            return statements
        total = np.sum([item.values for item in statements], axis=0)
        is_off = np.abs(total - 1) > _SUM_SLACK
        for row, amount in zip(self._numbers(rows)[is_off], total[is_off], strict=True):
            message = f"the fractions of a phase add up to {amount:.3f}"
            self._block.remarks.append(Remark(np.array([row]), FRACTION_SUM.id, message))
        total = np.where(is_off, np.nan, total)
        self._notes.append((self._numbers(rows)[is_off], "the fractions do not add up to 1"))
        scaled = [item._replace(values=item.values / total) for item in statements]
        # The largest is the one to find by difference.
        return sorted(scaled, key=lambda item: float(np.nansum(item.values)))

    def _with_no_salt_in_gas(
        self, statements: list[Statement], rows: Indices | slice
    ) -> list[Statement]:
        if self._block.phases[self._phase].state != "gas":
            return statements
        stated, zeros = {item.component for item in statements}, np.zeros(len(self._numbers(rows)))
        for index, component in enumerate(self._block.components):
            if component.n_ions and index not in stated and len(statements) < self._count - 1:
                statements = [*statements, Statement("mole_fraction", index, self._everyone, zeros)]
                self._assumed.add(index)
        return statements

    def _partly(self, statements: list[Statement], rows: Indices | slice) -> None:
        for item in statements:
            if item.basis == "mole_fraction" and item.whole == self._everyone:
                self._mole[rows, item.component] = item.values
        if self._block.phases[self._phase].state == "liquid":
            self._notes.append((rows, INCOMPLETE if statements else NOT_REPORTED))

    def _by_volume(self, statements: list[Statement], rows: Indices | slice) -> None:
        block, masses = self._block, self._block.molar_masses
        densities = [
            place
            for place, item in enumerate(block.headings)
            if (item.quantity, item.phase, item.relative_to_solvent)
            == ("density", self._phase, None)
            and not (item.conversion.reciprocal or item.conversion.times_molar_mass)
        ]
        density = block.first_stated(densities)[rows]
        by_volume = [item for item in statements if BASES[item.basis].needs_density]
        if (density > 0).all() and all(
            BASES[item.basis].of_component != "volume" and item.whole == self._everyone
            for item in by_volume
        ):
            self._mole[rows] = mole_fractions(statements, masses, masses / density[:, None])
            self._notes.append((rows, OWN_DENSITY))
            return
        volumes, doubts = self._pure.molar_volumes(block.components, self._temperature[rows])
        mole = mole_fractions(statements, masses, volumes)
        shares = np.abs(mole) * volumes
        shares /= shares.sum(axis=1, keepdims=True)
        doubts = doubts / 2 + _EXCESS_VOLUME * 4 * shares * (1 - shares)
        error = sum(
            np.abs(mole_fractions(statements, masses, volumes * (1 + doubts * one)) - mole)
            for one in np.eye(self._count)
        )
        lesser = np.minimum(np.abs(mole), np.abs(1 - mole))
        is_known = np.asarray((error <= _MOST_FRACTION_ERROR * lesser + _ROUNDING).all(axis=1))
        self._mole[rows] = np.where(is_known[:, None], mole, np.nan)
        numbers = self._numbers(rows)
        self._notes += [(numbers[is_known], ADDED_VOLUMES), (numbers[~is_known], NO_DENSITY)]

    def _numbers(self, rows: Indices | slice) -> Indices:
        return self._block.rows[rows]
