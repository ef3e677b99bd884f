"""From blocks to tables: each compound becomes a component, and each column of results a series."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ildb.arrays import Floats, Mask
from ildb.chemistry.components import Component, resolve_components
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import (
    MEASURED_PRESSURES,
    MEASURED_TEMPERATURES,
    OF_AN_EQUILIBRIUM,
)
from ildb.chemistry.resolver import Resolver
from ildb.schemas.artifacts import IDENTIFIED_MIXTURE_SERIES, MIXTURE_COMPOUNDS, SET_ASIDE
from ildb.sources.identify import Identified, as_frame
from ildb.sources.layouts import cells_of, layout_of
from ildb.sources.reading import FileReading
from ildb.sources.records import Block, Column, SetAside
from ildb.sources.thermoml.terms import NOT_A_LIQUID

ASSUMED = "assumed, not measured: a vapour that holds no salt"
NO_PRESSURE = "not a measurement: no pressure over the salt alone"


@dataclass
class IdentifiedMixtures(Identified):
    cells: pd.DataFrame
    """The numbers of each block in turn; see `ildb.sources.layouts`."""
    compounds: pd.DataFrame


def identify_mixtures(files: Sequence[FileReading], resolver: Resolver) -> IdentifiedMixtures:
    found = [(file, block) for file in files for block in file.reading.blocks]
    compounds = list(dict.fromkeys(item for _, block in found for item in block.components))
    resolved = dict(zip(compounds, resolve_components(resolver, compounds), strict=True))
    tables = _Tables()
    for file, block in found:
        components = [resolved[item] for item in block.components]
        block = replace(block, columns=[_with_component(c, block) for c in block.columns])
        if problem := _problem(block, components):
            tables.set_aside[file.member, problem] += block.n_values
        else:
            tables.add(file, block, [item for item in components if not isinstance(item, str)])
    return tables.finished()


def _with_component(column: Column, block: Block) -> Column:
    """An amount that names no compound is of the one that is not the solvent."""
    solutes = set(range(len(block.components))) - set(column.solvent)
    if column.quantity in BASES and column.component is None and len(solutes) == 1:
        return replace(column, component=solutes.pop())
    return column


def _problem(block: Block, components: Sequence[Component | str]) -> SetAside | None:
    positions = (p for c in block.columns if c.measured for p in c.measured.positions if p)
    position = next(positions, None)
    known = []
    for compound, item in zip(block.components, components, strict=True):
        if isinstance(item, str):
            return SetAside("unresolved", f"{compound.name}: {item}", position)
        known.append(item)
    liquids = {index for index, phase in enumerate(block.phases) if phase.state == "liquid"}
    if not any(item.is_ionic_liquid for item in known):
        return SetAside("out_of_scope", NOT_A_LIQUID)
    if len({item.component_id for item in known}) < len(known):
        return SetAside("out_of_scope", "a mixture of compounds that have one structure here")
    if not liquids:
        return SetAside("out_of_scope", "a mixture with no liquid phase")
    if len(liquids & {column.phase for column in block.columns if column.quantity in BASES}) > 2:
        return SetAside("out_of_scope", "a mixture with three liquid phases")
    if any(column.quantity in BASES and column.component is None for column in block.columns):
        return SetAside("unreadable", "an amount does not say of which compound", position)
    return None


class _Tables:
    def __init__(self) -> None:
        self.set_aside: Counter[tuple[str, SetAside]] = Counter()
        self._compounds: Counter[tuple[str, Component]] = Counter()
        self._series: list[dict[str, Any]] = []
        self._cells: list[Floats] = []
        self._n_cells = 0
        self._states: list[str] = []
        self._positions: list[str] = []
        self._numbers: list[Floats] = []

    def add(self, file: FileReading, block: Block, components: list[Component]) -> None:
        names = [compound.name for compound in block.components]
        layout, cells = layout_of(block), cells_of(block)
        conditions, states = _states(block, names)
        shared = {
            **block.citation._asdict(),
            "author_names": "; ".join(block.citation.authors) or None,
            "member": file.member,
            "source_kind": file.kind,
            "checksum": file.checksum,
            "reported_compound": " + ".join(sorted(names)),
            "phase": conditions,
            **{f"component_{n}": item.component_id for n, item in enumerate(components, 1)},
            "layout": layout,
            "cell_digest": hashlib.sha256(cells.tobytes()).hexdigest()[:24],
            "first_cell": self._n_cells,
            "n_cells": len(cells),
        }
        n_series = len(self._series)
        for place, column in enumerate(block.columns):
            if not (measured := column.measured):
                continue
            is_left = ~np.isnan(column.values)
            for where, problem in _not_values(block, column, components):
                for row in np.flatnonzero(where & is_left):
                    position = measured.positions[row] if problem.outcome == "unreadable" else None
                    self.set_aside[file.member, problem._replace(position=position)] += 1
                is_left &= ~where
            if not len(rows := np.flatnonzero(is_left)):
                continue
            self._states += [states[row] for row in rows.tolist()]
            self._positions += [measured.positions[row] for row in rows.tolist()]
            self._numbers.append(
                np.array([rows, column.values[rows], measured.uncertainties[rows]])
            )
            own = {
                "column": place,
                "property": column.quantity,
                "reported_solute": None if column.component is None else names[column.component],
                "reported_phase": block.phases[column.phase].name,
                "reported_unit": column.unit,
                "origin": measured.origin,
                "method": measured.method,
                "uncertainty_source": measured.uncertainty_source,
                "n_values": len(rows),
            }
            self._series.append(shared | own)
        if len(self._series) > n_series:
            self._cells.append(cells)
            self._n_cells += len(cells)
            self._compounds.update(zip(names, components, strict=True))

    def finished(self) -> IdentifiedMixtures:
        rows, values, uncertainties = np.concatenate([np.empty((3, 0)), *self._numbers], axis=1)
        points = {
            "state": pd.Series(self._states, dtype="str"),
            "position": pd.Series(self._positions, dtype="str"),
            "row": rows.astype("int64"),
            "reported_value": values,
            "uncertainty": uncertainties,
        }
        ledger = [(member, *entry, count) for (member, entry), count in self.set_aside.items()]
        compounds = [(*item, name, count) for (name, item), count in self._compounds.items()]
        return IdentifiedMixtures(
            as_frame(self._series, IDENTIFIED_MIXTURE_SERIES),
            pd.DataFrame(points),
            as_frame(ledger, SET_ASIDE),
            pd.DataFrame(),
            pd.DataFrame({"number": np.concatenate([np.empty(0), *self._cells])}),
            as_frame(compounds, MIXTURE_COMPOUNDS),
        )


def _states(block: Block, names: list[str]) -> tuple[str, list[str]]:
    """What was set, and its values in each row, in words that no order of the columns changes."""
    described = [
        (
            " ".join(
                (
                    "solvent's " * column.is_within_solvent + column.quantity,
                    "" if column.component is None else names[column.component],
                    block.phases[column.phase].name if column.quantity in BASES else "",
                )
            ),
            (column.values * column.conversion.scale + column.conversion.offset).tolist(),
        )
        for column in block.columns
        if not column.measured
    ]
    described.sort(key=lambda item: item[0])
    pattern = "|%.9g" * len(described)
    states = [pattern % row for row in zip(*(values for _, values in described), strict=True)]
    return "; ".join(text for text, _ in described), states or [""] * len(block.columns[0].values)


def _not_values(
    block: Block, column: Column, components: list[Component]
) -> Iterator[tuple[Mask, SetAside]]:
    """The rows in which a column of results gives no measurement of a fluid mixture, and why."""
    state, everywhere = block.phases[column.phase].state, np.ones(len(column.values), dtype=bool)
    if state == "solid" and (column.quantity in BASES or column.quantity not in OF_AN_EQUILIBRIUM):
        yield everywhere, SetAside("out_of_scope", "a property of a solid or glassy mixture")
    lacks_temperature = everywhere
    for other in block.columns:
        if other.quantity in ("temperature", *MEASURED_TEMPERATURES):
            lacks_temperature = lacks_temperature & np.isnan(other.values)
    yield lacks_temperature, SetAside("unreadable", "no temperature")
    if column.quantity in BASES and state == "gas":
        assert column.component is not None
        is_salt = components[column.component].n_ions > 0
        trivial = 0 if is_salt else 1 if BASES[column.quantity].is_fraction else None
        yield column.values * column.conversion.scale == trivial, SetAside("out_of_scope", ASSUMED)
    if column.quantity in (*MEASURED_PRESSURES, "partial_pressure"):
        yield column.values == 0, SetAside("out_of_scope", NO_PRESSURE)
    elif column.quantity in BASES:
        for other in block.columns:
            if other.quantity == "pressure":
                is_nothing = (other.values == 0) & (column.values == 0)
                yield is_nothing, SetAside("out_of_scope", NO_PRESSURE)
