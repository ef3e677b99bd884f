"""The reader of users' spreadsheets: CSV, TSV and xlsx. See docs/your-data.md."""

from ildb.sources.records import Reading
from ildb.sources.registry import Options
from ildb.sources.table.cells import read_sheets
from ildb.sources.table.sheets import FileReader


def read(name: str, data: bytes, options: Options) -> Reading:
    """Read every table. Raises UnreadableError, saying what to supply, if none loads."""
    sheets = [sheet for sheet in read_sheets(name, data, options) if sheet.rows]
    reader = FileReader(options, has_one_sheet=len(sheets) == 1)
    reader.read_sheets(sheets)
    return reader.finish()
