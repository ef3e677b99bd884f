"""A sheet's cells, and the limits on their size."""

from dataclasses import dataclass, field

from ildb.sources.records import UnreadableError

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
MAX_CELL_CHARACTERS = 32_767
MAX_WORKBOOK_BYTES = 512 * 2**20
"""Unpacked."""
MAX_SHEETS = 1_000


@dataclass
class Sheet:
    name: str | None
    """None for a text file."""
    rows: list[list[str]] = field(default_factory=list)
    """Without the blank ones. Cells are trimmed, and rows may differ in length."""
    numbers: list[int] = field(default_factory=list)
    """The number of each row, as an editor or spreadsheet shows it."""
    separator: str | None = None
    """None for a workbook."""
    encoding: str | None = None

    def position(self, index: int) -> str:
        row = f"row {self.numbers[index]}"
        return row if self.name is None else f"sheet {self.name}, {row}"

    def misfit(self, row: list[str], width: int) -> str | None:
        """Why a row's cells cannot be matched to a header of this width, if they cannot."""
        if self.separator == " " and len(row) != width:
            return f"has {len(row)} cells between spaces, and the header has {width}"
        if self.separator and len(row) > width and any(row[width:]):
            hint = "; quote a name or number that holds a comma" if self.separator == "," else ""
            return f"has {len(row)} cells, and the header has {width}{hint}"
        return None


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise UnreadableError(f"is past the limit of {limit:,} {what}")
