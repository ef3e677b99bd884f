"""Great Expectations' Data Docs for the current release."""

from pathlib import Path

from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.quality.expectations import CHECKED_TABLES, write_data_docs


def build_data_docs(home: Home) -> Path:
    with connect(home) as connection:
        tables = {name: connection.execute(f"FROM {name}").df() for name in CHECKED_TABLES}
    return write_data_docs(tables, home.root / "data-docs")
