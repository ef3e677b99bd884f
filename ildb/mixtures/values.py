"""The reported values in SI, each tied to its state and phase."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import MIXTURE_PROPERTIES, OF_AN_EQUILIBRIUM, STORED_AS
from ildb.mixtures.blocks import ReadBlock, Remark, corrected
from ildb.mixtures.pure_values import PureValues
from ildb.mixtures.repairs import mend_uncertainties
from ildb.mixtures.states import GAS, LIQUID, NONE, States
from ildb.quality.curation import in_words
from ildb.sources.identify import without_noise
from ildb.sources.layouts import Heading

_NO_COMPOSITION = "a value per mass or per mole of a mixture whose composition is not known"
_NO_SOLVENT_VALUE = "a value relative to a solvent whose own value is not known"


class Values:
    """Arrays with an item per value, those of each series in turn; and what each series became."""

    def __init__(
        self,
        series: pd.DataFrame,
        read: pd.DataFrame,
        blocks: Sequence[ReadBlock],
        states: States,
        pure: PureValues,
    ) -> None:
        """`series` has the number of its `block`, and `read` is their `mixture_values`."""
        self._states, self._pure = states, pure
        sizes = series["n_values"].to_numpy()
        self.series: Indices = np.repeat(np.arange(len(series)), sizes)
        self.reported, rows = read["reported_value"].to_numpy(), read["row"].to_numpy()
        self.value, self.uncertainty = np.empty(len(read)), np.abs(read["uncertainty"].to_numpy())
        self.point, self.slot, self.component = np.empty((3, len(read)), np.intp)
        self.properties: list[str] = []
        self.conversions: list[str] = []
        self.solvents: list[int] = []
        """Of each series, as a place in `States.substances`, if it has just one."""
        self.lacking = np.full(len(read), None, object)
        """Why a value cannot be stored."""
        self.remarks: list[Remark] = []
        places = zip(series["block"].tolist(), series["column"].tolist(), strict=True)
        numbers = {item: number for number, item in enumerate(states.substances)}
        for end, size, (number, column) in zip(np.cumsum(sizes), sizes, places, strict=True):
            block, span = blocks[number], slice(end - size, end)
            heading = block.headings[column]
            self.point[span] = block.first_point + rows[span]
            slot = max(states.slots[number][heading.phase], LIQUID)
            is_swapped = states.is_swapped[self.point[span]]
            is_one = states.is_one_liquid[self.point[span]]
            self.slot[span] = np.where(is_one, LIQUID, slot ^ is_swapped) if slot < GAS else slot
            own = None if heading.component is None else block.components[heading.component]
            self.component[span] = numbers[own] if own else NONE
            solvent = _solvent(block, heading)
            self.solvents.append(NONE if solvent is None else numbers[block.components[solvent]])
            self.value[span] = block.numbers[column, rows[span]]
            self.uncertainty[span] *= abs(heading.conversion.scale)
            self.remarks += mend_uncertainties(
                heading.quantity, self.value[span], self.uncertainty[span], span.start
            )
            self._convert(block, heading, span, rows[span])
        self.is_of_state = np.isin(self.properties, OF_AN_EQUILIBRIUM)[self.series]
        self.value, self.uncertainty = map(without_noise, (self.value, self.uncertainty))

    def correct(self, corrections: pd.DataFrame) -> None:
        """Those that are part of their state have been corrected with it."""
        for text, places in corrections.groupby("change")["place"]:
            change = json.loads(text)
            self.uncertainty[places] *= abs(change.get("factor", 1.0))
            for number in np.unique(self.series[places]).tolist():
                self.conversions[number] += f"; corrected by curation ({in_words(change)})"
            own = places[~self.is_of_state[places]]
            self.value[own] = corrected(self.value[own], change)

    def _convert(self, block: ReadBlock, heading: Heading, span: slice, rows: Indices) -> None:
        conversion, name = heading.conversion, heading.quantity
        text = "reported" + f" * {conversion.scale:.10g}" * (conversion.scale != 1)
        text += f" + {conversion.offset:.10g}" * bool(conversion.offset)
        if heading.relative_to_solvent:
            text = self._add_solvent(block, heading, span, text)
        if conversion.reciprocal:
            text = self._invert(span, text)
        if conversion.times_molar_mass or name in ("molar_volume", "molal_henry_constant"):
            mass = self._mean_molar_mass(span)
            if name == "molal_henry_constant":
                self._scale(span, 1 / self._solvent_molar_mass(span), _NO_COMPOSITION)
                name, text = STORED_AS[name], f"{text} / the solvent's molar mass"
            elif name != "molar_volume" or not np.isnan(mass).any():
                text = self._invert(span, text) if name == "molar_volume" else text
                self._scale(span, mass, _NO_COMPOSITION)
                name, text = STORED_AS.get(name, name), f"{text} * mean molar mass"
        place = _molarity(block, heading) if name == "molar_conductivity" else None
        if place is not None and (block.numbers[place, rows] > 0).all():
            self._scale(span, block.numbers[place, rows], _NO_COMPOSITION)
            name, text = STORED_AS[name], f"{text} * molarity"
        assert name in MIXTURE_PROPERTIES
        self.properties.append(name)
        self.conversions.append(text)

    def _add_solvent(self, block: ReadBlock, heading: Heading, span: slice, text: str) -> str:
        solvent, temperature = _solvent(block, heading), self._states.temperature[self.point[span]]
        own = np.full(len(temperature), np.nan)
        if solvent is not None and heading.conversion[1:] == (0, False, False, False):
            known = self._pure.at(block.components[solvent], heading.quantity, temperature)
            # The handbooks' values are for ambient pressure, and some are only estimates.
            is_usable = self._states.pressure[self.point[span]] < 0.5
            own = np.where(
                is_usable & ((known.doubt < 0.01) | (heading.quantity != "density")),
                known.value,
                np.nan,
            )
        if heading.relative_to_solvent == "ratio":
            self._scale(span, own, _NO_SOLVENT_VALUE)
            return f"{text} * the pure solvent's value, from a handbook"
        self.value[span] += own
        self.lacking[span][np.isnan(own)] = _NO_SOLVENT_VALUE
        return f"{text} + the pure solvent's value, from a handbook"

    def _mean_molar_mass(self, span: slice) -> Floats:
        points = self.point[span]
        masses = self._states.molar_masses[points]
        mole = self._states.mole[points, self.slot[span]]
        return np.asarray(np.where(masses > 0, mole * masses, 0).sum(axis=1))

    def _solvent_molar_mass(self, span: slice) -> Floats:
        """Of the liquid without the solute, whichever phase the value is filed under."""
        points = self.point[span]
        masses = self._states.molar_masses[points]
        is_solvent = (masses > 0) & (self._states.components[points] != self.component[span, None])
        mole = np.where(is_solvent, self._states.mole[points, LIQUID], 0)
        return np.asarray((mole * masses).sum(axis=1) / mole.sum(axis=1))

    def _invert(self, span: slice, text: str) -> str:
        with np.errstate(all="ignore"):
            self.uncertainty[span] /= self.value[span] ** 2
            self.value[span] = 1 / self.value[span]
        self.lacking[span][np.isinf(self.value[span])] = "a volume or a fluidity of zero"
        return f"1 / ({text})"

    def _scale(self, span: slice, factor: Floats, why_not: str) -> None:
        self.value[span] *= factor
        self.uncertainty[span] *= factor
        self.lacking[span][np.isnan(factor)] = why_not


def _solvent(block: ReadBlock, heading: Heading) -> int | None:
    if len(block.components) == 2 and heading.quantity == "osmotic_coefficient":
        return 1
    return heading.solvent[0] if len(heading.solvent) == 1 else None


def _molarity(block: ReadBlock, heading: Heading) -> int | None:
    """The column of the one solute's molarity, which a molar conductivity was divided by."""
    solutes = [
        place
        for place, item in enumerate(block.headings)
        if item.quantity in BASES
        and not item.is_within_solvent
        and heading.component in (None, item.component)
    ]
    if len(solutes) != 1 or block.headings[solutes[0]].quantity != "molarity":
        return None
    index = block.headings[solutes[0]].component
    return solutes[0] if index is not None and block.components[index].n_ions else None
