"""Dividing the modelling of mixtures into jobs, by property and by the first liquid's fold.

A job is given only the rows that it rests on, and is cached by them. So a new density of one
liquid leaves its viscosities and its equilibria alone.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ildb.arrays import Indices, Mask
from ildb.frames import among
from ildb.mixtures.modelling.calculation import METHODS
from ildb.mixtures.modelling.forms import ACTIVITY, OF_A_PHASE
from ildb.mixtures.modelling.states import IDS
from ildb.mixtures.modelling.stored import COEFFICIENTS
from ildb.parameters import Parameters
from ildb.parameters.folds import N_FOLDS, paper_folds
from ildb.pipeline.artifacts import Packed, Tables, as_arrow, pack
from ildb.sources.ids import row_hashes


class Group(NamedTuple):
    """Properties that are calculated from the same correlations."""

    properties: tuple[str, ...]
    n_jobs: int = 1
    """Each has a fixed cost for every property, so only the largest groups have many."""
    refitted: tuple[str, ...] = ()
    """Other groups' properties, whose correlations it fits again for the pairs that it needs."""
    seen: tuple[str, ...] = ()
    """Other groups' properties, whose states tell it where a pair is one liquid."""


def _properties_with(others: str) -> tuple[str, ...]:
    return tuple(name for name, method in METHODS.items() if method.others == others)


GROUPS = (
    Group(_properties_with("solvents"), 3, seen=OF_A_PHASE),
    Group(("density", "excess_volume"), N_FOLDS),
    Group(("viscosity",), 5),
    Group(("kinematic_viscosity",), 3, refitted=("density", "viscosity")),
    Group(_properties_with("gases")),
    *(Group((name,)) for name in OF_A_PHASE if name not in ("density", "viscosity")),
)


class _Rows:
    """A table with each row's hash, and its components and property as numbers."""

    def __init__(self, table: pa.Table, hashes: np.ndarray, components: pa.Array) -> None:
        self.table, self.hashes, self._base = table, hashes, len(components) + 1
        self._kind = (
            _places(table["property"], _PROPERTIES) if "property" in table.schema.names else 0
        )
        names = [x for x in (*IDS, "liquid_id", "component_id") if x in table.schema.names]
        self.members = np.column_stack([_places(table[name], components) for name in names])
        """A column for each component; -1 where there is none."""

    def take(self, rows: Indices) -> pa.Table:
        """Ascending ones. Arrow's own `take` would first join all of the table's chunks."""
        return self.table.filter(np.bincount(rows, minlength=len(self.table)) > 0)

    def having(self, *properties: str) -> Mask:
        return np.asarray([*(name in properties for name in METHODS), False])[self._kind]

    def pairs(self, rows: Indices) -> Indices:
        """A column for each two of the components, which starts with the first two."""
        members = self.members[rows].T + 1
        return np.column_stack([a * self._base + b for a, b in combinations(members, 2)])

    def of_pairs(self, rows: Indices, pairs: Indices) -> Indices:
        return np.asarray(rows[np.isin(self.pairs(rows)[:, 0], pairs)])

    def of_components(self, is_apt: Mask, components: Indices) -> Indices:
        return np.flatnonzero(is_apt & np.isin(self.members[:, 0], components))


_PROPERTIES = pa.array(list(METHODS), pa.large_string())


def _places(column: pa.ChunkedArray, values: pa.Array) -> Indices:
    return np.asarray(pc.index_in(column, values).fill_null(-1), np.intp)


@dataclass(frozen=True)
class Job:
    group: Group
    given: Mapping[str, tuple[_Rows, Indices]]

    def key(self, shared: str) -> str:
        found = hashlib.sha256(f"{shared} {self.group}".encode())
        for name, (rows, chosen) in self.given.items():
            found.update(f"{name} {len(chosen)}".encode() + rows.hashes[chosen].tobytes())
        return found.hexdigest()

    def shipment(self) -> Packed:
        return pack({name: rows.take(chosen) for name, (rows, chosen) in self.given.items()})


class Jobs:
    """`known` is what `known_tables` gives, and `shipped` has correlations of mixtures."""

    def __init__(self, known: Tables, shipped: pd.DataFrame, parameters: Parameters) -> None:
        ids = known["components"]["component_id"]
        self._components = pa.array(ids.tolist(), pa.large_string())
        self._folds = np.array(paper_folds(parameters, ids.tolist()), int)
        self._known = {name: self._rows(name, frame) for name, frame in known.items()}
        is_needed = among(shipped["component_1"], ids) & among(shipped["component_2"], ids)
        self._shipped = shipped[is_needed]

    def comparing(self, records: pa.Table) -> Iterator[Job]:
        """Those that fit correlations, and calculate a value for each record."""
        rows = _Rows(records, records["digest"].to_numpy(), self._components)
        is_fitted = records["is_usable"].to_numpy() & (rows.members[:, 2] < 0)
        listed = self._rows("mixture_recommended", self._shipped)
        limits, measured = self._known["limiting_records"], self._known["pure_records"]
        for group in GROUPS:
            needed = (*group.properties, *group.refitted)
            lent = np.flatnonzero(is_fitted & rows.having(*needed, *group.seen))
            for own in self._shares(group, rows, rows.having(*group.properties)):
                pairs, members = np.unique(rows.pairs(own)), np.unique(rows.members[own])
                given = {
                    "mixture_records": (rows, own),
                    "borrowed_records": (rows, np.setdiff1d(rows.of_pairs(lent, pairs), own)),
                    "pure_records": (
                        measured,
                        measured.of_components(measured.having(*needed), members),
                    ),
                }
                for name, some in (("limiting_records", limits), ("mixture_recommended", listed)):
                    given[name] = some, some.of_pairs(np.flatnonzero(some.having(*needed)), pairs)
                yield Job(group, given | self._of_components(needed, members))

    def drawing(self, fitted: pd.DataFrame) -> Iterator[Job]:
        """Those that put the home's correlations on a grid."""
        correlations = pd.concat([fitted, self._shipped], ignore_index=True)
        # Of a pair's other properties, only the ranges count: they say where it is one liquid.
        ranges = correlations.assign(**dict.fromkeys([*COEFFICIENTS, "scatter"], np.nan))
        both = pd.concat([correlations, ranges.assign(covariance="")], ignore_index=True)
        rows = self._rows("mixture_recommended", both)
        is_whole = np.arange(len(both)) < len(correlations)
        is_own = is_whole & (both["source"] == "home").to_numpy(bool)
        for group in GROUPS:
            needed = (*group.properties, ACTIVITY.property)
            apt = np.flatnonzero(rows.having(*needed) == is_whole)
            for own in self._shares(group, rows, is_own & rows.having(*group.properties)):
                given = {"mixture_recommended": (rows, rows.of_pairs(apt, rows.pairs(own)[:, 0]))}
                yield Job(group, given | self._of_components(needed, np.unique(rows.members[own])))

    def _shares(self, group: Group, rows: _Rows, is_apt: Mask) -> list[Indices]:
        """By folds, so that each needs few of the pure liquids' models."""
        apt = np.flatnonzero(is_apt)
        numbers = self._folds[rows.members[apt, 0]] % group.n_jobs
        return [apt[numbers == number] for number in np.unique(numbers)]

    def _of_components(
        self, properties: tuple[str, ...], members: Indices
    ) -> dict[str, tuple[_Rows, Indices]]:
        members = members[members >= 0]
        given = {"components": (self._known["components"], members)}
        for name in ("recommended", "combined_curves"):
            rows = self._known[name]
            given[name] = rows, rows.of_components(rows.having(*properties), members)
        return given

    def _rows(self, name: str, frame: pd.DataFrame) -> _Rows:
        return _Rows(as_arrow(name, frame), row_hashes(frame), self._components)
