"""Reading a user's table of Abraham solute descriptors."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ildb.chemistry.compounds import Compound
from ildb.chemistry.molecules import StructureError
from ildb.chemistry.resolver import Resolver
from ildb.chemistry.solutes import Solute, solute_from_structure
from ildb.errors import InputError
from ildb.files import write_atomically
from ildb.models.descriptors import FITTED, USER_TABLE
from ildb.sources.registry import Options
from ildb.sources.table.plain import NamedColumns, read_named_columns

MAX_SOLUTES = 100_000
_STRUCTURES = ("smiles", "inchi")
_NAMES = ("solute", "name")
# Far outside any molecule's: such a value is a code for "missing", or another quantity.
_POSSIBLE = {"E": (-8, 20), "S": (-8, 20), "A": (-0.1, 10), "B": (-0.5, 20), "L": (-3, 80)}
_SHOWN = 3


class DescriptorTable(NamedTuple):
    rows: pd.DataFrame
    """`solute_id`, `smiles`, E, S, A, B and L, a row per solute."""
    remarks: list[str]


def read_descriptors(path: Path, options: Options | None = None) -> DescriptorTable:
    """Read columns E, S, A, B and L beside `smiles`, `inchi`, `solute` or `name`.

    A row with no identifiable solute or with an empty descriptor is left out, with a remark. Of
    several rows for one solute, the first is used. Any other fault raises InputError.
    """
    table = read_named_columns(path, FITTED, (*_STRUCTURES, *_NAMES), options)
    if len(table) > MAX_SOLUTES:
        raise InputError(f"{path}: is past the limit of {MAX_SOLUTES:,} solutes")
    if not any(any(table.columns[name]) for name in (*_STRUCTURES, *_NAMES)):
        raise InputError(f"{path}: has no solutes; it needs a column smiles, inchi, solute or name")
    values = {name: _checked(table, name) for name in FITTED}
    kept: dict[str, tuple[object, ...]] = {}
    left_out: dict[str, list[int]] = {}
    for index, solute in enumerate(_solutes(table)):
        row = [values[name][index] for name in FITTED]
        if solute is None:
            cause = "whose solute was not recognised"
        elif any(map(math.isnan, row)):
            cause = "with an empty descriptor"
        elif solute.solute_id in kept:
            cause = "repeating an earlier row's solute"
        else:
            kept[solute.solute_id] = (solute.solute_id, solute.smiles, *row)
            continue
        left_out.setdefault(cause, []).append(table.row_numbers[index])
    remarks = [
        f"left out {len(rows)} {cause} ({_listed(rows)})" for cause, rows in left_out.items()
    ]
    if not kept:
        raise InputError(f"{path}: no row is usable; {'; '.join(remarks)}")
    frame = pd.DataFrame(kept.values(), columns=["solute_id", "smiles", *FITTED])
    return DescriptorTable(frame.sort_values("solute_id", ignore_index=True), remarks)


def install_descriptors(path: Path, parameters_folder: Path, options: Options | None = None) -> str:
    """Check a table and put it where the models look for it, in place of any earlier one."""
    rows, remarks = read_descriptors(Path(path), options)
    text = rows.to_csv(index=False, lineterminator="\n")
    write_atomically(Path(parameters_folder) / USER_TABLE, text)
    return "; ".join([f"{path}: descriptors of {len(rows):,} solutes", *remarks])


def _checked(table: NamedColumns, name: str) -> list[float]:
    values, (low, high) = table.strict_numbers(name), _POSSIBLE[name]
    for number, value in zip(table.row_numbers, values, strict=True):
        if value < low or value > high:
            raise InputError(
                f"{table.path}, row {number}: {name} = {value:g} is outside {low:g} to {high:g}; "
                "leave the cell empty if it is unknown"
            )
    return values


def _solutes(table: NamedColumns) -> list[Solute | None]:
    def first_of(columns: Sequence[str]) -> list[str]:
        cells = zip(*(table.columns[name] for name in columns), strict=True)
        return [next(filter(None, row), "") for row in cells]

    structures, names = first_of(_STRUCTURES), first_of(_NAMES)
    wanted = sorted({name for name, drawn in zip(names, structures, strict=True) if not drawn})
    found = Resolver().solutes([Compound(name) for name in wanted]) if wanted else []
    by_name = {name: item.solute for name, item in zip(wanted, found, strict=True)}
    return [
        _drawn(drawn) if drawn else by_name[name]
        for name, drawn in zip(names, structures, strict=True)
    ]


def _drawn(structure: str) -> Solute | None:
    try:
        return solute_from_structure(structure)
    except StructureError:
        return None


def _listed(rows: list[int]) -> str:
    more = ", ..." * (len(rows) > _SHOWN)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:_SHOWN]))}{more}"
