"""Filling an export's folder, so that a failure leaves the last export whole."""

import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ildb.errors import InputError
from ildb.files import move

_INCOMING = ".ildb-incoming"


@contextmanager
def filling(folder: Path, earlier: Collection[str] | None = None) -> Iterator[Path]:
    """A folder to write in, whose files move into `folder` once all are written.

    `earlier` names the files of an export that is to be replaced. Without one, `folder` must be
    empty. Files move one by one, since the folder may be in use, and may hold the user's own.
    """
    incoming = folder / _INCOMING
    if folder.is_file():
        raise InputError(f"{folder} is a file; name a folder")
    if earlier is None and set(folder.glob("*")) - {incoming}:
        raise InputError(f"{folder} holds other files; name a new or empty folder")
    shutil.rmtree(incoming, ignore_errors=True)
    try:
        incoming.mkdir(parents=True)
        yield incoming
        written = {path.name for path in incoming.iterdir()}
        for name in sorted(written - set(earlier or ())):
            if (folder / name).exists():
                raise InputError(f"{folder / name} is not of the earlier export; move it away")
        for name in written:
            move(incoming / name, folder / name)
        for name in set(earlier or ()) - written:
            (folder / name).unlink(missing_ok=True)
    finally:
        shutil.rmtree(incoming, ignore_errors=True)
