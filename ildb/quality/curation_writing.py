"""Adding an entry to curation.toml, and leaving the rest as its steward keeps it."""

import os
import stat
from pathlib import Path

from ildb.errors import InputError
from ildb.files import write_atomically
from ildb.quality.curation_file import read_text


def appended(earlier: str, entry: str) -> str:
    kept = earlier.replace("\r\n", "\n").rstrip("\n")
    return f"{kept}\n\n{entry}" if kept else entry


def append_entry(path: Path, earlier: str, entry: str) -> None:
    """`earlier` is the text that the entry was checked against."""
    # A preview takes seconds, and an editor heeds no lock.
    if read_text(path) != earlier:
        raise InputError(f"{path} has just been changed, so nothing was written; run this again")
    text = appended(earlier, entry)
    if "\r\n" in earlier and os.linesep == "\n":
        text = text.replace("\n", "\r\n")
    # It may be a link into the steward's own repository.
    target = path.resolve()
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    write_atomically(target, text)
    if mode is not None:
        target.chmod(mode)
