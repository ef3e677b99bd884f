"""Great Expectations' Data Docs for the current release."""

from pathlib import Path

from ildb.quality.expectations import CHECKED_TABLES, write_data_docs
from ildb.warehouse.database import connect
from ildb.warehouse.home import Home


def build_data_docs(home: Home) -> Path:
    with connect(home) as connection:
        tables = {name: connection.execute(f"FROM {name}").df() for name in CHECKED_TABLES}
    return write_data_docs(tables, home.root / "data-docs")
