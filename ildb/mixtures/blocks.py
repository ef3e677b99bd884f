"""A partition's blocks and values, as they come from the readers and the steward."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Indices
from ildb.chemistry.components import Component
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import (
    MEASURED_PRESSURES,
    MEASURED_TEMPERATURES,
    OF_AN_EQUILIBRIUM,
)
from ildb.quality.rules.curated import CURATION_RULES
from ildb.sources.layouts import Heading, read_layout
from ildb.sources.records import Conversion, Phase

COMPONENT_COLUMNS = ["component_1", "component_2", "component_3"]
BLOCK_KEY = ["reading", "first_cell"]
STATE_CHANGES = ("temperature_offset_k", "pressure_factor", "set_basis", "swap_components")
TEMPERATURES = ("temperature", *MEASURED_TEMPERATURES)
PRESSURES = ("pressure", "partial_pressure", *MEASURED_PRESSURES)


class Remark(NamedTuple):
    """A finding on the states in some rows of a block, or on some values."""

    where: Indices
    rule: str
    message: str


@dataclass
class ReadBlock:
    """Its components are in the order of their system: ionic liquids first, and then by id."""

    components: list[Component]
    phases: tuple[Phase, ...]
    headings: list[Heading]
    reported: Floats
    """A row for each heading."""
    numbers: Floats
    """The same, scaled to SI, with the steward's corrections of the state."""
    first_point: int
    paper_id: str
    remarks: list[Remark] = field(default_factory=list)
    filed_as: dict[int, str] = field(default_factory=dict)
    """By column, a basis that the steward has replaced."""

    @property
    def n_rows(self) -> int:
        return int(self.numbers.shape[1])

    @property
    def rows(self) -> Indices:
        return np.arange(self.n_rows)

    @cached_property
    def molar_masses(self) -> Floats:
        """In kg/mol."""
        return np.array([item.molar_mass / 1e3 for item in self.components])

    def amounts_in(self, phase: int) -> list[int]:
        return [
            place
            for place, heading in enumerate(self.headings)
            if heading.quantity in BASES and heading.phase == phase
        ]

    def first_stated(self, places: list[int]) -> Floats:
        """In each row, the first number that any of these columns has."""
        found = self.numbers[places[0]] if places else np.full(self.n_rows, np.nan)
        for place in places[1:]:
            found = np.where(np.isnan(found), self.numbers[place], found)
        return found

    def swap_components(self) -> None:
        """In a binary, take every amount in a liquid to be of the other component."""
        for place in self._liquid_amounts():
            heading = self.headings[place]
            self.headings[place] = heading._replace(component=1 - (heading.component or 0))

    def set_basis(self, basis: str) -> None:
        """Per cent stay per cent, but the unit of any other basis goes with it."""
        for place in self._liquid_amounts():
            heading = self.headings[place]
            self.filed_as[place] = heading.quantity
            if not BASES[heading.quantity].is_fraction:
                self.numbers[place] /= heading.conversion.scale
                heading = heading._replace(conversion=Conversion())
            self.headings[place] = heading._replace(quantity=basis)

    def _liquid_amounts(self) -> list[int]:
        liquids = (n for n, phase in enumerate(self.phases) if phase.state == "liquid")
        return [place for phase in liquids for place in self.amounts_in(phase)]


def components_by_id(table: pd.DataFrame) -> dict[str, Component]:
    listed = table.drop_duplicates("component_id")[list(Component._fields)]
    return {row[0]: Component(*row) for row in listed.to_numpy(object, na_value=None).tolist()}


def system_order(components: list[Component]) -> list[int]:
    def rank(index: int) -> tuple[bool, str]:
        return not components[index].is_ionic_liquid, components[index].component_id

    return sorted(range(len(components)), key=rank)


def block_numbers(series: pd.DataFrame) -> Indices:
    return np.asarray(np.cumsum(~series.duplicated(BLOCK_KEY).to_numpy()) - 1)


def read_blocks(
    series: pd.DataFrame, cells: Floats, components: Mapping[str, Component]
) -> list[ReadBlock]:
    """`cells` has those of each block in turn."""
    firsts = series.drop_duplicates(BLOCK_KEY)
    blocks, first_cell, first_point = [], 0, 0
    for layout, n_cells, paper_id, *ids in zip(
        *(firsts[name].tolist() for name in ("layout", "n_cells", "paper_id", *COMPONENT_COLUMNS)),
        strict=True,
    ):
        phases, headings = read_layout(layout)
        own = [components[key] for key in ids if isinstance(key, str)]
        order = system_order(own)
        moved = {None: None} | {old: new for new, old in enumerate(order)}
        reported = cells[first_cell : first_cell + n_cells].reshape(len(headings), -1)
        scale, offset = np.array([item.conversion[:2] for item in headings]).T[:, :, None]
        blocks.append(
            ReadBlock(
                [own[old] for old in order],
                tuple(item._replace(component=moved[item.component]) for item in phases),
                [
                    item._replace(
                        component=moved[item.component],
                        solvent=tuple(sorted(map(order.index, item.solvent))),
                    )
                    for item in headings
                ],
                reported,
                reported * scale + offset,
                first_point,
                paper_id,
            )
        )
        first_cell, first_point = first_cell + n_cells, first_point + reported.shape[1]
    return blocks


def corrected(values: Floats, change: Mapping[str, float]) -> Floats:
    if "value" in change:
        return np.full_like(values, change["value"])
    return values * change.get("factor", 1.0) + change.get("offset", 0.0)


def correct_states(blocks: list[ReadBlock], corrections: pd.DataFrame) -> None:
    """`corrections` has the `block`, `column` and `row` of each value, and the entry's `change`."""
    for number, own in corrections.groupby("block"):
        block = blocks[number]
        # Several entries may say the same of a state that their values share. It is done once.
        offsets, factors = np.zeros(block.n_rows), np.ones(block.n_rows)
        of_block: dict[str, str] = {}
        changes = [
            (json.loads(text), key, rows)
            for (text, key), rows in own.groupby(["change", "column"])["row"]
        ]
        for change, _, rows in changes:
            offsets[rows] = change.get("temperature_offset_k", offsets[rows])
            factors[rows] = change.get("pressure_factor", factors[rows])
            of_block |= {key: change[key] for key in STATE_CHANGES[2:] if key in change}
        if "set_basis" in of_block:
            block.set_basis(of_block["set_basis"])
        if "swap_components" in of_block:
            block.swap_components()
        for change, column, rows in changes:
            if block.headings[column].quantity in OF_AN_EQUILIBRIUM:
                block.numbers[column, rows] = corrected(block.numbers[column, rows], change)
        for place, heading in enumerate(block.headings):
            if heading.quantity in TEMPERATURES:
                block.numbers[place] += offsets
            elif heading.quantity in PRESSURES:
                block.numbers[place] *= factors
        moved = np.flatnonzero((offsets != 0) | (factors != 1) | bool(of_block))
        if (
            len(moved)
            and sum(item.is_measured for item in block.headings) > own["column"].nunique()
        ):
            message = "the steward corrected its state, which it shares with another series"
            block.remarks.append(Remark(moved, CURATION_RULES["correct"].id, message))
