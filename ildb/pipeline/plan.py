"""What a refresh has to do. This part is light, so that 'nothing changed' is found out quickly."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Protocol

from ildb.digests import content_digest, digest
from ildb.errors import IldbError, InputError
from ildb.home import store
from ildb.home.folder import Home
from ildb.home.releases import Baseline, Releases
from ildb.home.sources import SourceList
from ildb.pipeline.fingerprint import RELEASING, code_digest
from ildb.sources.containers import is_archive
from ildb.sources.registry import READERS, kind_of


class Reporter(Protocol):
    def progress(self, step: str, done: int, total: int | None) -> None: ...

    def remark(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


@dataclass(frozen=True)
class Inputs:
    """A snapshot of all that a release is built from."""

    home: Home
    folder: Path
    """Holds the list of sources, which can be long."""
    fingerprint: dict[str, str | None]
    named: frozenset[str]
    """Sources that the user named in this run, which must hold something readable."""
    baseline: Baseline | None
    id_register: Path | None

    @cached_property
    def sources(self) -> SourceList:
        return SourceList.read(self.folder / self.home.source_list.name)

    def require_unchanged(self, *parts: Literal["curation", "names"]) -> None:
        """After reading one of the user's files, lest its edit be cached under its old checksum."""
        for part in parts:
            if content_digest(path := getattr(self.home, part)) != self.fingerprint[part]:
                raise IldbError(f"{path} changed during the refresh; run it again")


class Plan:
    """The sources as they are now. Nothing is saved until a release is published."""

    def __init__(self, home: Home, reporter: Reporter) -> None:
        self.home = home
        self.reporter = reporter
        self.releases = Releases(home)
        self.sources = SourceList.load(home)
        if not home.source_list.exists() and (home.database.exists() or self.releases.numbers()):
            reporter.warn(f"{home.source_list} is lost; name the sources to `ildb refresh` again")
        self._named: set[str] = set()
        self._is_stored = False

    def add(self, path: Path, options: dict[str, Any], name: str | None = None) -> None:
        self._named.add(self.sources.add(self.home, path, options, name))
        self._is_stored = False

    def use_descriptors(self, path: Path) -> None:
        from ildb.sources.lab.descriptors import install_descriptors

        self.reporter.remark(install_descriptors(path, self.home.parameters))

    def fingerprint(self) -> dict[str, str | None]:
        """The first call copies whatever is new into the raw store."""
        if not self._is_stored:
            self.sources.snapshot(self.home, self.reporter.warn)
            self._is_stored = True
        inputs = {
            name: [item.checksums, item.options] for name, item in self.sources.sources.items()
        }
        return {
            "inputs": digest(inputs),
            "curation": content_digest(self.home.curation),
            "names": content_digest(self.home.names),
            "parameters": content_digest(self.home.parameters),
            "expectations": content_digest(self.home.expectations),
            "code": code_digest(RELEASING),
        }

    def why_not_build(self) -> str | None:
        current, fingerprint = self.releases.current_if_sound(), self.fingerprint()
        if current is None or not self.releases.can_be_restored():
            return None
        if current.fingerprint == fingerprint:
            return f"Nothing changed, so nothing was published: release {current.release} stays."
        if self.releases.is_held(fingerprint):
            return (
                f"Nothing changed since the rollback, so release {current.release} stays and "
                "nothing was published. Use --force to build again."
            )
        return None

    def keep_current_release(self, keep: int | None) -> None:
        self.releases.repair(self.reporter.warn)
        self.sources.save(self.home)
        self.releases.prune(keep)

    def snapshot(self) -> Inputs:
        fingerprint = self.fingerprint()
        folder = self.home.cache / "snapshot" / digest(fingerprint)
        self.sources.write(folder / self.home.source_list.name)
        baseline = self.releases.baseline(self.reporter.warn)
        register = self.releases.newest_id_register()
        return Inputs(self.home, folder, fingerprint, frozenset(self._named), baseline, register)


def drop_unused_inputs(home: Home) -> None:
    """Inputs stay for as long as a source or a kept release refers to them."""
    in_releases = {
        checksum
        for manifest in Releases(home).sound_manifests()
        for source in manifest.sources.values()
        for checksum in source["files"].values()
    }
    store.keep_only(home, in_releases | SourceList.load(home).checksums())


@contextmanager
def planned(
    home: Home, paths: Sequence[Path], options: dict[str, Any], reporter: Reporter
) -> Iterator[Plan]:
    """Lock the home and add these paths to its sources. Unusable input leaves no trace."""
    for path in paths:
        _require_usable(path, home)
    is_new = not home.root.exists()
    try:
        with home.locked():
            plan = Plan(home, reporter)
            plan.releases.clear_leftovers(reporter.warn)
            try:
                for path in paths:
                    plan.add(path, options)
                yield plan
            except InputError:
                drop_unused_inputs(home)
                raise
            finally:
                shutil.rmtree(plan.releases.staging, ignore_errors=True)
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
