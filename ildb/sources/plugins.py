"""Readers from other packages. Each turns a file into a table, which is then read as any other."""

from pathlib import PurePosixPath

from ildb import installed
from ildb.sources.records import UnreadableError


def endings() -> dict[str, str]:
    """The name of the reader for each ending of a file's name."""
    return {f".{name.lower().lstrip('.')}": name for name in installed.offered(installed.READERS)}


def as_table(name: str, data: bytes) -> bytes:
    """CSV. Raises UnreadableError, whatever the reader does wrong."""
    import pandas as pd

    reader = endings()[PurePosixPath(name).suffix.lower()]
    try:
        rows = installed.offered(installed.READERS)[reader].load()(name, data)
        frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        return str(frame.to_csv(index=False, lineterminator="\n")).encode()
    except (Exception, SystemExit) as error:
        raise UnreadableError(f"the reader {reader} failed: {installed.in_words(error)}") from None
