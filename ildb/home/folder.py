"""The home folder, which holds all of ildb's state and can be moved or copied."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ildb.errors import IldbError, InputError
from ildb.files import write_atomically

FORMAT_VERSION = 2
"""Format 1 lacks each release's register of ids, which its next refresh makes."""


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def locate(cls, given: str | os.PathLike[str] | None = None) -> "Home":
        """The folder given, else ILDB_HOME, else ./ildb-data. It need not exist yet."""
        root = Path(given).expanduser().absolute() if given else cls.default_root()
        if root.exists() and not root.is_dir():
            raise InputError(f"the home {root} is a file, not a folder")
        home = cls(root)
        home._check_format()
        return home

    @staticmethod
    def default_root() -> Path:
        return Path(os.environ.get("ILDB_HOME") or "ildb-data").expanduser().absolute()

    @property
    def database(self) -> Path:
        """The current release."""
        return self.root / "ildb.duckdb"

    @property
    def current_database(self) -> Path:
        """The same, or its stored copy while another program keeps `database` out of date."""
        try:
            state = json.loads(self.release_state.read_bytes())
            if state["outdated"] is not None:
                return self.release_folder(state["current"]) / self.database.name
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return self.database

    @property
    def curation(self) -> Path:
        return self.root / "curation.toml"

    @property
    def names(self) -> Path:
        """The user's own names for liquids, ions and solutes."""
        return self.root / "names.toml"

    @property
    def parameters(self) -> Path:
        """What `ildb fit` wrote, and the user's solute descriptors."""
        return self.root / "parameters"

    @property
    def expectations(self) -> Path:
        """The steward's own suites and tolerances."""
        return self.root / "expectations"

    @property
    def crossref(self) -> Path:
        """What Crossref has said of the papers that were looked up. Safe to delete."""
        return self.root / "crossref.json"

    @property
    def data_docs(self) -> Path:
        return self.root / "data-docs"

    @property
    def site(self) -> Path:
        return self.root / "site"

    @property
    def cache(self) -> Path:
        """Safe to delete."""
        return self.root / "cache"

    @property
    def downloads(self) -> Path:
        return self.root / "downloads"

    @property
    def store(self) -> Path:
        """Every input, unchanged, by checksum."""
        return self.root / "raw"

    @property
    def releases(self) -> Path:
        return self.root / "releases"

    @property
    def release_state(self) -> Path:
        return self.releases / "state.json"

    def release_folder(self, number: int) -> Path:
        return self.releases / f"{number:06d}"

    @property
    def prefect(self) -> Path:
        return self.root / "prefect"

    @property
    def source_list(self) -> Path:
        return self.root / "sources.json"

    @property
    def _marker(self) -> Path:
        return self.root / "format.json"

    def why_no_data(self, *, was_named: bool) -> str | None:
        """A remark for an answer that falls back on what ships, where that may be a surprise."""
        if self.database.exists() or not (was_named or self.release_state.exists()):
            return None
        return f"there is no database in {self.root}, so only what ships with ildb is used"

    def create(self) -> None:
        if not self._marker.exists():
            self.record_format()

    def record_format(self) -> None:
        """An older ildb would not keep the register of ids, and from here on refuses the home."""
        write_atomically(self._marker, json.dumps({"format_version": FORMAT_VERSION}) + "\n")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Be the home's only writer, creating it if need be. The lock dies with its process."""
        from filelock import FileLock, Timeout

        self.create()
        lock = FileLock(self.root / "lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise IldbError(
                f"another ildb command is changing {self.root}; try again later"
            ) from None
        try:
            yield
        finally:
            lock.release()

    def _check_format(self) -> None:
        try:
            version = int(json.loads(self._marker.read_bytes())["format_version"])
        except FileNotFoundError:
            return
        except (ValueError, KeyError, TypeError):
            raise IldbError(
                f"{self._marker} is damaged. Unless a newer ildb has written to this home, delete "
                "that file; the next refresh writes it again."
            ) from None
        if version > FORMAT_VERSION:
            raise IldbError(
                f"{self.root} has format version {version}, and this ildb reads up to "
                f"{FORMAT_VERSION}. Upgrade ildb; the folder was not touched."
            )
