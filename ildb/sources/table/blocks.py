"""Cells that are written once and hold for the rows beneath."""

from collections.abc import Iterator
from itertools import pairwise

from ildb.sources.table.columns import Column
from ildb.sources.table.plan import Track

_DITTO = frozenset(('"', "''", "″", "〃", "”", "ditto", "idem"))
_STEPPED = ("temperature", "pressure", "wavelength", "water", "phase", "origin")
_FOLLOWERS = {
    "liquid": (
        "smiles",
        "cation_smiles",
        "anion_smiles",
        "formula",
        "reference",
        "doi",
        "method",
        "water",
    ),
    "property": ("unit",),
}


def fill_blocks(tracks: list[Track], is_data: list[bool]) -> Iterator[Column]:
    """Fill blank cells from above where a column is laid out in blocks, and yield those columns.

    A blank among cells that are written out on every row is an omission, and stays blank.
    """
    done: set[Column] = set()
    for track in tracks:
        links = track.links
        is_long = "property" in links
        for role, column in links.items():
            if column in done:
                continue
            done.add(column)
            column.cells[:] = [
                c if kept else "" for c, kept in zip(column.cells, is_data, strict=True)
            ]
            _fill(column, [cell in _DITTO for cell in column.cells])
            cells = [cell for cell, kept in zip(column.cells, is_data, strict=True) if kept]
            if role in ("liquid", "cation", "anion", "solute", "property") or (
                role.endswith("smiles") and "liquid" not in links
            ):
                in_blocks = _names_blocks(cells)
            else:
                in_blocks = role in _STEPPED and not is_long and _steps(cells)
            if in_blocks:
                blank = [not cell for cell in column.cells]
                _fill(column, blank)
                for other in (links[name] for name in _FOLLOWERS.get(role, ()) if name in links):
                    _fill(other, [b and not c for b, c in zip(blank, other.cells, strict=True)])
                yield column


def _fill(column: Column, wanted: list[bool]) -> None:
    for index in range(1, len(wanted)):
        if wanted[index]:
            column.cells[index] = column.cells[index - 1]
            if index - 1 in column.cell_notes:
                column.cell_notes[index] = column.cell_notes[index - 1]


def _names_blocks(cells: list[str]) -> bool:
    n_blank = cells.count("")
    if not n_blank or not cells[0]:
        return False
    n_filled = len(cells) - n_blank
    repeats = any(above and above == below for above, below in pairwise(cells))
    return n_blank >= n_filled or (2 * n_blank >= n_filled and not cells[1] and not repeats)


def _steps(cells: list[str]) -> bool:
    """Whether two or more states each head a block of two or more rows."""
    if sum(map(bool, cells)) < 2 or not cells[0] or cells[-1]:
        return False
    return not any(above and below for above, below in pairwise(cells))
