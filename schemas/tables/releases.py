"""What a release was built from, and the checks that it passed."""

from ildb.schemas.declare import Column, Declaration, Table
from ildb.schemas.tables.core import SOURCE

SOURCES = Table(
    "sources",
    "A file, folder, archive or download that was read",
    (
        SOURCE,
        Column("checksum", "VARCHAR", "SHA-256 of the file, or of a folder's listing", True),
        Column("n_files", "BIGINT", "Files read, those inside archives included", True),
        Column("n_values", "BIGINT", "Values in them, counted apart from reading", True),
        Column("n_loaded", "BIGINT", "Values now in `measurements`", True),
        Column("n_loaded_mixture", "BIGINT", "Values now in `mixture_measurements`", True),
    ),
    key=("source",),
)

SOURCE_FILES = Table(
    "source_files",
    "A stored input. Its bytes are in the home, at raw/<first two digits>/<checksum>",
    (
        SOURCE,
        Column("file", "VARCHAR", "Its name, or its path within a folder", True),
        Column("checksum", "VARCHAR", "SHA-256 of its bytes", True),
        Column("n_bytes", "BIGINT", "Its size", True),
    ),
    key=("source", "file"),
)

CHECKS = Table(
    "checks",
    "An expectation or integrity check that ran on this release",
    (
        Column("check_id", "VARCHAR", "Id of the check", True),
        Column("table_name", "VARCHAR", "The table that it checked", True),
        Column("n_rows", "BIGINT", "Rows that it saw", True),
        Column("n_failing", "BIGINT", "Rows that failed it", True),
        Column(
            "passed", "BOOLEAN", "It tolerates that many; a range, if they are not accepted", True
        ),
        Column("problem", "VARCHAR", "Why it did not pass"),
    ),
    key=("check_id",),
)

RELEASES = Table(
    "releases",
    "This release, and those that the home held when it was built",
    (
        Column("release", "INTEGER", "Number of the release", True),
        Column("is_current", "BOOLEAN", "It is the release in this file", True),
        Column("created_utc", "TIMESTAMP", "When it was built", True),
        Column("ildb_version", "VARCHAR", "Version of ildb that built it", True),
        Column("n_measurements", "BIGINT", "Rows in its `measurements`", True),
    ),
    key=("release",),
)

LAPSED_IDS = Table(
    "lapsed_ids",
    "An id of an earlier release of this home, whose data now stand under another",
    (
        Column("lapsed_id", "VARCHAR", "Of a measurement, a data set or a paper", True),
        Column("successor_id", "VARCHAR", "The id of the same data in this release", True),
        Column("release", "INTEGER", "The first release without it", True),
    ),
    key=("lapsed_id",),
)

DECLARATIONS: tuple[Declaration, ...] = (SOURCES, SOURCE_FILES, CHECKS, RELEASES, LAPSED_IDS)
