"""What a refresh has to do. This part is light, so that 'nothing changed' is found out quickly."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

from ildb.digests import content_digest, digest
from ildb.errors import InputError
from ildb.home import store
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.home.sources import SourceList
from ildb.pipeline.fingerprint import ALL_CODE, code_digest
from ildb.sources.containers import is_archive
from ildb.sources.registry import READERS, kind_of


class Reporter(Protocol):
    def progress(self, step: str, done: int, total: int | None) -> None: ...

    def remark(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


class Plan:
    """The sources as they are now. Nothing is saved until a release is published."""

    def __init__(self, home: Home, reporter: Reporter) -> None:
        self.home = home
        self.reporter = reporter
        self.releases = Releases(home)
        self.sources = SourceList.load(home)
        self.named: set[str] = set()
        """Sources that the user named in this run, which must hold something readable."""

    def add(self, path: Path, options: dict[str, Any], name: str | None = None) -> None:
        self.named.add(self.sources.add(self.home, path, options, name))

    def use_descriptors(self, path: Path) -> None:
        from ildb.sources.lab.descriptors import install_descriptors

        self.reporter.remark(install_descriptors(path, self.home.parameters))

    def snapshot(self) -> None:
        self.sources.snapshot(self.home, self.reporter.warn)

    def fingerprint(self) -> dict[str, str | None]:
        inputs = {
            name: [item.checksums, item.options] for name, item in self.sources.sources.items()
        }
        return {
            "inputs": digest(inputs),
            "curation": content_digest(self.home.curation),
            "names": content_digest(self.home.names),
            "parameters": content_digest(self.home.parameters),
            "code": code_digest(ALL_CODE),
        }

    def why_not_build(self) -> str | None:
        current, fingerprint = self.releases.current(), self.fingerprint()
        if current and current.fingerprint == fingerprint:
            return f"Nothing changed, so nothing was published: release {current.release} stays."
        if current and self.releases.is_held(fingerprint):
            return (
                f"Nothing changed since the rollback, so release {current.release} stays and "
                "nothing was published. Use --force to build again."
            )
        return None

    def keep_current_release(self, keep: int | None) -> None:
        self.releases.repair(self.reporter.warn)
        self.sources.save(self.home)
        self.releases.prune(keep)

    def drop_unused_inputs(self) -> None:
        """Inputs stay for as long as a source or a kept release refers to them."""
        in_releases = {
            checksum
            for number in self.releases.numbers()
            for source in self.releases.manifest(number).sources.values()
            for checksum in source["files"].values()
        }
        store.keep_only(self.home, in_releases | SourceList.load(self.home).checksums())


@contextmanager
def planned(
    home: Home, paths: Sequence[Path], options: dict[str, Any], reporter: Reporter
) -> Iterator[Plan]:
    """Lock the home and take a snapshot of its sources. Unusable input leaves no trace."""
    for path in paths:
        _require_usable(path, home)
    is_new = not home.root.exists()
    try:
        with home.locked():
            plan = Plan(home, reporter)
            plan.releases.clear_leftovers()
            try:
                for path in paths:
                    plan.add(path, options)
                plan.snapshot()
                yield plan
            except InputError:
                plan.drop_unused_inputs()
                raise
    except InputError:
        if is_new and not home.downloads.exists():
            shutil.rmtree(home.root, ignore_errors=True)
        raise


def _require_usable(path: Path, home: Home) -> None:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.resolve() == home.root.resolve():
        raise InputError(f"{path} is the home itself, which cannot be a source")
    if not path.is_dir() and not (path.is_file() and (kind_of(path.name) or is_archive(path.name))):
        endings = ", ".join(ending for endings in READERS.values() for ending in endings)
        raise InputError(f"{path}: ildb reads {endings}, and folders and archives of them")
