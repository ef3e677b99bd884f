"""The reader of users' spreadsheets: CSV, TSV and xlsx. See docs/your-data.md."""

from ildb.sources.records import Reading
from ildb.sources.registry import Options
from ildb.sources.table.cells import read_sheets
from ildb.sources.table.sheets import FileReader


def read(name: str, data: bytes, options: Options) -> Reading:
    """Read every table in the file. Raises UnreadableError, saying what to supply, if none loads."""
    reader = FileReader(options)
    for sheet in read_sheets(name, data, options):
        reader.read_sheet(sheet)
    return reader.finish()
