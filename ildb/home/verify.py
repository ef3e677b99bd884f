"""Checking a home against its checksums, and repairing what can be had from elsewhere."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ildb.errors import IldbError
from ildb.home import store
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.home.sources import SourceList

State = Literal["sound", "repaired", "in use", "damaged"]

_REBUILD = "`ildb refresh --force` builds a new release"


class Verdict(NamedTuple):
    item: str
    state: State
    detail: str | None = None


def verify(home: Home) -> list[Verdict]:
    with home.locked():
        releases = Releases(home)
        return [*_current(home, releases), *_kept(releases), *_raw_store(home, releases)]


def _current(home: Home, releases: Releases) -> Iterator[Verdict]:
    repairs: list[str] = []
    releases.clear_leftovers(repairs.append)
    if releases.can_be_restored():
        releases.repair(repairs.append)
        state: State = "in use" if releases.is_outdated else "repaired" if repairs else "sound"
        yield Verdict(home.database.name, state, "; ".join(repairs) or None)
    else:
        yield Verdict(home.database.name, "damaged", f"no copy matches a manifest; {_REBUILD}")


def _kept(releases: Releases) -> Iterator[Verdict]:
    manifests = {manifest.release: manifest for manifest in releases.sound_manifests()}
    for number in releases.folder_numbers():
        if manifest := manifests.get(number):
            names = (releases.home.database.name, *manifest.files)
            lost = [name for name in names if not releases.sound_file(manifest, name)]
        else:
            lost = ["manifest.json"]
        detail = f"{', '.join(lost)} cannot be rebuilt; {_REBUILD}, and this folder may then go"
        yield Verdict(f"release {number}", *(("damaged", detail) if lost else ("sound", None)))


def _raw_store(home: Home, releases: Releases) -> Iterator[Verdict]:
    try:
        sources = SourceList.load(home)
    except IldbError as error:
        yield Verdict(home.source_list.name, "damaged", str(error))
        return
    current = releases.current_if_sound()
    if missing := set(current.sources if current else ()) - {*sources.sources, *sources.retired}:
        named = ", ".join(sorted(missing))
        yield Verdict(
            home.source_list.name, "damaged", f"it lacks {named}; name them to `ildb refresh`"
        )
    for name, source in sorted(sources.sources.items()):
        restored, lost = 0, []
        for file, checksum in source.checksums.items():
            if checksum and not store.is_intact(home, checksum):
                try:
                    store.verified_path(home, checksum, source.original(home, file))
                    restored += 1
                except IldbError:
                    lost.append(file)
        if lost:
            more = f" and {len(lost) - 3} more" * (len(lost) > 3)
            detail = (
                f"the stored copy of {', '.join(lost[:3])}{more} is lost, and the original has "
                "gone or changed; put it back, or refresh"
            )
            yield Verdict(f"source {name}", "damaged", detail)
        elif restored:
            yield Verdict(f"source {name}", "repaired", f"files stored again: {restored:,}")
        else:
            yield Verdict(f"source {name}", "sound")
