"""Joining the blocks of one paper that describe the same equilibria.

ThermoML files a boiling temperature in one block and the vapour's composition in another, and the
density of a saturated liquid apart from its composition.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ildb.arrays import Indices
from ildb.chemistry.compositions import BASES
from ildb.chemistry.mixture_properties import MEASURED_PRESSURES, MEASURED_TEMPERATURES
from ildb.sources.records import Block, Column

Meaning = tuple[object, ...]


def joined(blocks: Iterable[Block]) -> list[Block]:
    """The same values, with those of one state in one row."""
    found: list[Block] = []
    hosts: defaultdict[Meaning, list[int]] = defaultdict(list)
    for block in blocks:
        alike = hosts[block.components, block.phases]
        for place in alike if len(block.phases) > 1 else ():
            if (rows := _rows_in(found[place], block)) is not None:
                found[place] = _merged(found[place], block, rows)
                break
        else:
            alike.append(len(found))
            found.append(block)
    return found


def _meaning(column: Column) -> Meaning:
    if column.quantity in ("temperature", *MEASURED_TEMPERATURES):
        return ("temperature",)
    if column.quantity in ("pressure", *MEASURED_PRESSURES):
        return ("pressure", None if column.measured else column.component)
    basis = BASES.get(column.quantity)
    solvent = column.solvent if column.is_within_solvent or (basis and basis.is_ratio) else ()
    return column.quantity, column.phase, column.component, column.is_within_solvent, solvent


def _rows_in(host: Block, guest: Block) -> Indices | None:
    """The host's row for each of the guest's, or a new one. None if they are separate studies."""
    sides = [{_meaning(column): column for column in reversed(b.columns)} for b in (host, guest)]
    shared = sorted(sides[0].keys() & sides[1].keys(), key=str)
    results = [{_meaning(c) for c in block.columns if c.measured} for block in (host, guest)]
    unshared = [
        [c for key, c in side.items() if key not in shared and not c.measured] for side in sides
    ]
    is_another_mixture = any(c.quantity in BASES for columns in unshared for c in columns)
    if not shared or results[0] & results[1] or all(unshared) or is_another_mixture:
        return None
    # Two fractions in a binary's one liquid are the two branches of a curve, not one state.
    amounts = Counter(c.phase for c in (sides[0] | sides[1]).values() if c.quantity in BASES)
    is_binary = len(host.components) == 2
    if is_binary and any(n > 1 and host.phases[p].state == "liquid" for p, n in amounts.items()):
        return None
    ours, theirs = (list(zip(*(s[k].values.tolist() for k in shared), strict=True)) for s in sides)
    free = defaultdict(list)
    for row, state in reversed(list(enumerate(ours))):
        free[state].append(row)
    rows = np.array([free[state].pop() if free[state] else -1 for state in theirs])
    is_new = rows < 0
    if 2 * (~is_new).sum() < min(len(ours), len(theirs)):
        return None
    rows[is_new] = len(ours) + np.arange(is_new.sum())
    return rows


def _merged(host: Block, guest: Block, rows: Indices) -> Block:
    n_hosted = len(host.columns[0].values)
    n_rows = max(n_hosted, int(rows.max()) + 1)
    columns = [_spread(column, np.arange(n_hosted), n_rows) for column in host.columns]
    conditions = {_meaning(column): column for column in columns if not column.measured}
    for column in guest.columns:
        if not column.measured and (same := conditions.get(_meaning(column))):
            same.values[rows] = column.values
        else:
            columns.append(_spread(column, rows, n_rows))
    return replace(host, columns=columns)


def _spread(column: Column, rows: Indices, n_rows: int) -> Column:
    values, measured = np.full(n_rows, np.nan), column.measured
    values[rows] = column.values
    if measured:
        uncertainties, positions = np.full(n_rows, np.nan), np.full(n_rows, "", dtype=object)
        uncertainties[rows], positions[rows] = measured.uncertainties, measured.positions
        measured = replace(measured, uncertainties=uncertainties, positions=positions.tolist())
    return replace(column, values=values, measured=measured)
