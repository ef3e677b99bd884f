"""The states of a partition's blocks: temperature, pressure, and the composition of each phase."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats, Indices
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import KINDS, MEASURED_PRESSURES, OF_AN_EQUILIBRIUM
from ildb.chemistry.properties import AMBIENT_PRESSURE_MPA
from ildb.mixtures import repairs
from ildb.mixtures.blocks import PRESSURES, TEMPERATURES, ReadBlock, Remark
from ildb.mixtures.fractions import NOT_REPORTED, Fractions, fractions_of, whole_of
from ildb.mixtures.pure_values import PureValues
from ildb.schemas.tables.mixtures import PHASES, ROLES
from ildb.sources.identify import without_noise

LIQUID, SECOND_LIQUID, GAS, SOLID = range(len(PHASES))
SET, MEASURED, DERIVED, ASSUMED = range(len(ROLES))
SINGLE_PHASE, GAS_SOLUBILITY, VLE, LLE, SLE = range(len(KINDS))
NONE = -1

TAKEN_AS_TOTAL = "the pressure is taken as the total, with the vapour of the volatile solvent"
IN_NO_ORDER = "either liquid may be the richer in ionic liquid"
ONE_LIQUID = "both liquids were filed with this composition, so it is a point of the binodal"
# Their component is what they are about, also where there is none of it.
_AT_INFINITE_DILUTION = {
    *repairs.HENRY_CONSTANTS,
    *("activity", "activity_coefficient", "tracer_diffusion_coefficient", "diffusion_coefficient"),
    *("solution_enthalpy", "partial_molar_enthalpy"),
    *("apparent_molar_volume", "apparent_molar_heat_capacity"),
}


class AsReported(NamedTuple):
    basis: str
    unit: str
    against: str | None
    read_as: str
    """The basis that it is taken in, which only the steward makes another."""


class States:
    """Arrays with an item per row of every block in turn: then per phase, and per component."""

    def __init__(self, blocks: Sequence[ReadBlock], pure: PureValues, names: Mapping[str, str]):
        count = sum(block.n_rows for block in blocks)
        self._pure, self._names = pure, names
        self.substances = sorted({item for block in blocks for item in block.components}, key=str)
        self._numbers = {item: number for number, item in enumerate(self.substances)}
        self.components: Indices = np.full((count, 3), NONE)
        """Places in `substances`."""
        self.kind = np.zeros(count, np.intp)
        self.has_gas = np.zeros(count, bool)
        self.temperature, self.pressure, self.partial_pressure = np.full((3, count), np.nan)
        self.partial_pressure_of = np.full(count, NONE)
        self.mole, self.mass, self.reported = np.full((3, count, len(PHASES), 3), np.nan)
        self.stated = np.full((count, 2, 3), np.nan)
        """For the liquids, `reported` in SI."""
        self.role = np.full((count, len(PHASES), 3), NONE, np.int8)
        self.wording = np.full((count, len(PHASES), 3), NONE, np.int32)
        """Places in `wordings`."""
        self.wordings: dict[AsReported, int] = {}
        self.notes = np.full(count, None, object)
        self.remarks: list[Remark] = []
        self.slots: list[list[int]] = []
        """For each block, which of PHASES each of its own is, before liquids change places."""
        self._is_kept = np.zeros((count, 3), bool)
        repairs.mend_solvents(blocks)
        for block in blocks:
            self._fill(block, slice(block.first_point, block.first_point + block.n_rows))
        self.is_swapped = self._order_liquids()
        self._drop_absent_components()
        self.molar_masses = self.of_components([item.molar_mass / 1e3 for item in self.substances])
        """In kg/mol; 0 for a binary's third."""
        self._complete()

    def of_components(self, values: Sequence[float]) -> Floats:
        """From a number for each of `substances`."""
        return np.asarray(np.append(np.array(values, float), 0)[self.components])

    def _fill(self, block: ReadBlock, span: slice) -> None:
        repairs.mend_henry_constants(block)
        count = len(block.components)
        self.components[span, :count] = [self._numbers[item] for item in block.components]
        self._fill_conditions(block, span)
        found = self._fractions(block, self.temperature[span])
        slots = _slots(block)
        self.slots.append(slots)
        kind = _kind(block)
        self.kind[span] = kind
        self.has_gas[span] = GAS in slots
        is_stored = {slot: phase for phase, slot in reversed(list(enumerate(slots)))}
        for slot, phase in is_stored.items():
            if slot != NONE and (slot == LIQUID or kind != SINGLE_PHASE):
                self._fill_phase(block, span, phase, slot, found.get(phase))
        for heading in block.headings:
            if heading.quantity in _AT_INFINITE_DILUTION:
                self._is_kept[
                    span, slice(None) if heading.component is None else heading.component
                ] = True
        self.remarks += [item._replace(where=span.start + item.where) for item in block.remarks]

    def _fill_conditions(self, block: ReadBlock, span: slice) -> None:
        headings = block.headings
        places = [n for n, item in enumerate(headings) if item.quantity in TEMPERATURES]
        self.temperature[span] = block.first_stated(places)
        places = [n for n, item in enumerate(headings) if item.quantity in PRESSURES]
        named = [n for n in places if headings[n].component is not None]
        partial = [n for n in named if headings[n].quantity not in MEASURED_PRESSURES]
        self.pressure[span] = block.first_stated([n for n in places if n not in partial]) / 1e6
        if partial:
            index = headings[partial[0]].component
            assert index is not None
            own = [n for n in partial if headings[n].component == index]
            self.partial_pressure[span] = block.first_stated(own) / 1e6
            self.partial_pressure_of[span] = self._numbers[block.components[index]]

    def _fractions(self, block: ReadBlock, temperature: Floats) -> dict[int, Fractions]:
        """Of the liquids that have amounts, and of the gas."""
        found = {}
        salts = [n for n, item in enumerate(block.components) if item.is_ionic_liquid]
        for index, phase in enumerate(block.phases):
            if phase.state == "gas":
                gas = fractions_of(block, index, temperature, self._pure)
                if repairs.mend_vapor(block, index, gas.mole[:, salts].sum(axis=1)):
                    gas = fractions_of(block, index, temperature, self._pure)
                found[index] = gas
        for index, phase in enumerate(block.phases):
            if phase.state == "liquid" and block.amounts_in(index):
                found[index] = fractions_of(block, index, temperature, self._pure)
        return found

    def _fill_phase(
        self, block: ReadBlock, span: slice, phase: int, slot: int, found: Fractions | None
    ) -> None:
        count, alone = len(block.components), block.phases[phase].component
        mole, role = self.mole[span, slot, :count], self.role[span, slot, :count]
        is_dilute = count == 2 and any(
            h.quantity in repairs.HENRY_CONSTANTS for h in block.headings
        )
        if found is None and slot == LIQUID and is_dilute:
            alone = 0
        if found is None:
            if alone is not None:
                mole[:], role[:] = np.eye(count)[alone], ASSUMED
            elif slot == LIQUID:
                role[:] = DERIVED
                self._note(span, slice(None), NOT_REPORTED)
                if [item.component for item in block.phases if item.state == "liquid"] == [
                    None
                ] * 2:
                    self._note(span, slice(None), IN_NO_ORDER)
            return
        mole[:], role[:] = found.mole, DERIVED
        places = block.amounts_in(phase)
        role[:, list(found.assumed) if places else slice(None)] = ASSUMED
        for rows, note in found.notes:
            self._note(span, rows, note)
        # A result is written last, so that it stands where a joined block had it as a condition.
        for place in sorted(places, key=lambda n: block.headings[n].is_measured):
            heading, whole = block.headings[place], whole_of(block, place)
            rows = ~np.isnan(block.reported[place])
            is_of_all = len(whole) == count or not whole
            against = " + ".join(self._names[block.components[n].component_id] for n in whole)
            wording = AsReported(
                block.filed_as.get(place, heading.quantity),
                heading.unit,
                None if is_of_all else against,
                heading.quantity,
            )
            index, code = heading.component, self.wordings.setdefault(wording, len(self.wordings))
            self._note_displaced(span, slot, index, rows, code)
            role[rows, index] = MEASURED if heading.is_measured else SET
            self.wording[span, slot, index][rows] = code
            self.reported[span, slot, index][rows] = block.reported[place, rows]
            if slot < GAS:
                self.stated[span, slot, index][rows] = block.numbers[place, rows]

    def _note_displaced(
        self, span: slice, slot: int, index: int | None, rows: np.ndarray, code: int
    ) -> None:
        """A component has room for one reported amount, and no other is to be lost."""
        earlier = self.wording[span, slot, index]
        for row in np.flatnonzero(rows & (earlier != NONE) & (earlier != code)).tolist():
            basis, unit, against, _ = list(self.wordings)[earlier[row]]
            name = self._names[self.substances[self.components[span][row, index]].component_id]
            amount = f"{basis} {self.reported[span, slot, index][row]:g} {unit} of {name}"
            text = f"also reported: {amount}" + (f", against {against}" if against else "")
            self._note(span, slice(row, row + 1), text)

    def _note(self, span: slice, rows: Indices | slice, text: str) -> None:
        notes = self.notes[span]
        notes[rows] = [f"{x}; {text}" if x and x != text else text for x in notes[rows].tolist()]

    def _order_liquids(self) -> np.ndarray:
        """A source's numbers for its liquids mean nothing."""
        is_ionic = self.of_components([item.is_ionic_liquid for item in self.substances])
        first, second = (
            np.where(is_ionic > 0, self.mole[:, slot], 0).sum(axis=1)
            for slot in (LIQUID, SECOND_LIQUID)
        )
        is_reported = np.isin(self.role[:, :GAS], (SET, MEASURED)).sum(axis=2) > 0
        is_swapped = is_reported[:, 1] & (~is_reported[:, 0] | (second > first))
        # A liquid that was not analysed, beside the pure ionic liquid.
        is_swapped |= ~is_reported.any(axis=1) & (second == 1)
        is_there = self.components != NONE
        is_equal = (self.mole[:, LIQUID] == self.mole[:, SECOND_LIQUID]) | ~is_there
        is_one = is_equal.all(axis=1) & is_reported.all(axis=1)
        self._note(slice(None), np.flatnonzero(is_one), ONE_LIQUID)
        for array in (self.mole, self.reported, self.stated, self.role, self.wording):
            array[is_swapped, :GAS] = array[is_swapped, :GAS][:, ::-1]
            array[is_one, SECOND_LIQUID] = np.nan if array.dtype == float else NONE
        self.is_one_liquid = is_one
        return np.asarray(is_swapped)

    def _drop_absent_components(self) -> None:
        """A ternary that lacks a component is a binary, unless that is its first ionic liquid."""
        is_absent = (self.mole[:, LIQUID] == 0) & ~(self.mole > 0).any(axis=1) & ~self._is_kept
        is_absent &= self.components[:, 2:] != NONE
        is_third = is_absent[:, 2]
        is_second = is_absent[:, 1] & ~is_third
        arrays = (self.mole, self.reported, self.stated, self.role, self.wording, self.components)
        for array in arrays:
            array[is_second, ..., 1] = array[is_second, ..., 2]
            array[is_second | is_third, ..., 2] = np.nan if array.dtype == float else NONE
        # What was stated of the component that has gone may have fixed the vapour.
        is_binary = self.components[:, 2] == NONE
        is_volatile = self.of_components([not item.n_ions for item in self.substances])[:, 1] > 0
        is_open = (
            is_binary
            & is_volatile
            & np.isnan(self.mole[:, GAS, 1])
            & (self.role[:, GAS, 0] != NONE)
        )
        self.mole[is_open, GAS, :2], self.role[is_open, GAS, :2] = (0, 1), ASSUMED

    def _complete(self) -> None:
        is_there = self.components != NONE
        masses = np.where(is_there[:, None], self.mole * self.molar_masses[:, None], 0)
        with np.errstate(invalid="ignore"):
            self.mass = masses / masses.sum(axis=2, keepdims=True)
        self.mass[~np.broadcast_to(is_there[:, None], masses.shape)] = np.nan
        # One mass fraction of a ternary says nothing of the moles, but is itself known.
        plain = [n for item, n in self.wordings.items() if item[2:] == (None, "mass_fraction")]
        is_lone = np.isin(self.wording[:, :GAS], plain) & np.isnan(self.mass[:, :GAS])
        self.mass[:, :GAS][is_lone] = np.where(self.stated <= 1, self.stated, np.nan)[is_lone]

        gases = self.of_components([item.is_gas for item in self.substances]).sum(axis=1)
        volatile = self.of_components([not item.n_ions for item in self.substances]).sum(axis=1)
        self.kind[(self.kind == VLE) & (gases > 0)] = GAS_SOLUBILITY
        is_open = np.isnan(self.pressure)
        self.pressure[is_open & (volatile == 1)] = self.partial_pressure[is_open & (volatile == 1)]
        is_total = (self.kind == GAS_SOLUBILITY) & (volatile > gases) & ~is_open
        is_total &= np.isnan(self.partial_pressure)
        self._note(slice(None), np.flatnonzero(is_total), TAKEN_AS_TOTAL)
        self.is_pressure_assumed = np.isnan(self.pressure) & np.isnan(self.partial_pressure)
        self.is_pressure_assumed &= ~np.isin(self.kind, (GAS_SOLUBILITY, VLE))
        self.is_pressure_assumed &= self.role[:, GAS, 0] == NONE
        self.pressure[self.is_pressure_assumed] = AMBIENT_PRESSURE_MPA
        self.temperature, self.pressure = map(without_noise, (self.temperature, self.pressure))


def _slots(block: ReadBlock) -> list[int]:
    """The liquids that were analysed come first."""
    slots = [{"gas": GAS, "solid": SOLID}.get(phase.state, NONE) for phase in block.phases]
    liquids = [n for n, phase in enumerate(block.phases) if phase.state == "liquid"]
    measured = {heading.phase for heading in block.headings if heading.is_measured}
    liquids.sort(key=lambda n: (not block.amounts_in(n), n not in measured))
    for slot, phase in zip((LIQUID, SECOND_LIQUID), liquids, strict=False):
        slots[phase] = slot
    return slots


def _kind(block: ReadBlock) -> int:
    """A gas is told from a vapour later, when it is known which components a row has."""
    states = [phase.state for phase in block.phases]
    if "solid" in states:
        return SLE
    if states.count("liquid") > 1:
        return LLE
    measured = {item.quantity for item in block.headings if item.is_measured}
    if measured & {*repairs.HENRY_CONSTANTS, *PRESSURES, "bubble_temperature"}:
        return VLE
    n_set = sum(item.quantity in BASES and not item.is_measured for item in block.headings)
    is_saturated = n_set < len(block.components) - 1 or measured.intersection(OF_AN_EQUILIBRIUM)
    if "gas" in states:
        return VLE if is_saturated else SINGLE_PHASE
    # A solubility is one, though its source may name no other phase.
    if measured.intersection(BASES):
        return VLE if any(item.is_gas for item in block.components) else LLE
    return SINGLE_PHASE
