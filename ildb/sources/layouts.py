"""A block as stages pass it on: a layout in JSON, and its numbers column after column."""

import json
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ildb.arrays import Floats
from ildb.sources.records import Block, Conversion, Phase


class Heading(NamedTuple):
    """A `Column` without its numbers."""

    quantity: str
    unit: str
    conversion: Conversion
    phase: int
    component: int | None
    solvent: tuple[int, ...]
    is_within_solvent: bool
    relative_to_solvent: str | None
    is_measured: bool


class Layout(NamedTuple):
    phases: tuple[Phase, ...]
    headings: tuple[Heading, ...]


def layout_of(block: Block) -> str:
    headings = [
        [*(getattr(column, name) for name in Heading._fields[:-1]), column.measured is not None]
        for column in block.columns
    ]
    return json.dumps([block.phases, headings])


def cells_of(block: Block) -> Floats:
    return np.concatenate([column.values for column in block.columns])


@lru_cache(maxsize=4096)
def read_layout(text: str) -> Layout:
    phases, headings = json.loads(text)
    return Layout(
        tuple(Phase(*phase) for phase in phases),
        tuple(
            item._replace(conversion=Conversion(*item.conversion), solvent=tuple(item.solvent))
            for item in map(Heading._make, headings)
        ),
    )
