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
from ildb.sources.layouts import Heading, read_layout
from ildb.sources.records import Phase

COMPONENT_COLUMNS = ["component_1", "component_2", "component_3"]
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
        """In a binary, take every amount to be of the other component."""
        self.headings = [
            item._replace(component=1 - item.component)
            if item.quantity in BASES and item.component is not None
            else item
            for item in self.headings
        ]


def system_order(components: list[Component]) -> list[int]:
    def rank(index: int) -> tuple[bool, str]:
        return not components[index].is_ionic_liquid, components[index].component_id

    return sorted(range(len(components)), key=rank)


def read_blocks(
    series: pd.DataFrame, cells: Floats, components: Mapping[str, Component]
) -> tuple[list[ReadBlock], Indices]:
    """The blocks, and the number of each series' own. `cells` has those of each block in turn."""
    is_first = ~series.duplicated(["reading", "first_cell"]).to_numpy()
    firsts = series[is_first]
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
    return blocks, np.cumsum(is_first) - 1


def corrected(values: Floats, change: Mapping[str, float]) -> Floats:
    if "value" in change:
        return np.full_like(values, change["value"])
    return values * change.get("factor", 1.0) + change.get("offset", 0.0)


def correct_states(blocks: list[ReadBlock], corrections: pd.DataFrame) -> None:
    """`corrections` has the `block`, `column` and `row` of each value, and the entry's `change`."""
    for (number, text), own in corrections.groupby(["block", "change"]):
        block, change, rows = blocks[number], json.loads(text), own["row"].unique()
        for column, some in own.groupby("column")["row"]:
            if block.headings[column].quantity in OF_AN_EQUILIBRIUM:
                block.numbers[column, some] = corrected(block.numbers[column, some], change)
        for place, heading in enumerate(block.headings):
            if heading.quantity in TEMPERATURES:
                block.numbers[place, rows] += change.get("temperature_offset_k", 0.0)
            elif heading.quantity in PRESSURES:
                block.numbers[place, rows] *= change.get("pressure_factor", 1.0)
            elif heading.quantity in BASES and "set_basis" in change:
                block.headings[place] = heading._replace(quantity=change["set_basis"])
        if change.get("swap_components"):
            block.swap_components()
