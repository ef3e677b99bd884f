"""Streaming the files out of an archive, within limits. Nothing is ever unpacked to disk."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from ildb.errors import InputError
from ildb.text import readable

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**30
MAX_EXPANSION = 250
"""Unpacked bytes per packed byte, beyond the first MAX_FILE_BYTES. ThermoML's is about 28."""
MAX_MEMBERS = 1_000_000
MAX_NESTING = 3

_TAR_ENDINGS = (".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], object]] = {
    b"\x1f\x8b": gzip.open,
    b"BZ": bz2.open,
    b"\xfd7": lzma.open,
}
_DAMAGE = (
    EOFError,
    OSError,
    NotImplementedError,
    RuntimeError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


class Member(NamedTuple):
    name: str
    data: bytes
    problem: str | None = None
    """Why there are no data."""


class LimitError(InputError):
    """An archive unpacks past a stated limit."""


def is_archive(name: str) -> bool:
    return name.lower().endswith((*_TAR_ENDINGS, ".zip", ".gz", ".bz2", ".xz"))


def is_clutter(name: str) -> bool:
    """Hidden files and the litter of operating systems and editors."""
    parts = PurePosixPath(name).parts
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts)


def members(path: Path, name: str, *, prefix: str = "") -> Iterator[Member]:
    """The file at `path`, which goes by `name`; or, if it is an archive, the files in it.

    A damaged archive that the caller named raises InputError, since the part that can still be
    read would pass for the whole. One inside a folder (`prefix` given) or another archive is
    reported as a member with a problem.
    """
    size = path.stat().st_size
    if not is_archive(name):
        yield _too_large(name) if size > MAX_FILE_BYTES else Member(name, path.read_bytes())
        return
    with path.open("rb") as stream:
        unpacker = _Unpacker(name, size)
        try:
            yield from unpacker.unpack(stream, name, prefix, depth=1)
        except _DAMAGE as error:
            if not prefix:
                raise InputError(f"{name}: the archive is damaged or cut short ({error})") from None
            yield Member(name, b"", f"the archive is damaged or cut short ({error})")


def _too_large(name: str) -> Member:
    return Member(name, b"", f"larger than the limit of {MAX_FILE_BYTES // 2**20} MB for one file")


class _Unpacker:
    def __init__(self, name: str, packed_bytes: int) -> None:
        self.name = name
        self.allowance = min(MAX_UNPACKED_BYTES, MAX_FILE_BYTES + MAX_EXPANSION * packed_bytes)
        self.unpacked = 0
        self.count = 0

    def unpack(self, stream: IO[bytes], name: str, prefix: str, depth: int) -> Iterator[Member]:
        if depth > MAX_NESTING:
            raise LimitError(f"{self.name}: archives are nested more than {MAX_NESTING} deep")
        for member in self._entries(stream, name):
            full_name = prefix + readable(member.name).removeprefix("./")
            if is_clutter(full_name):
                continue
            if member.problem or not is_archive(full_name):
                yield member._replace(name=full_name)
                continue
            try:
                yield from self.unpack(
                    io.BytesIO(member.data), full_name, f"{full_name}/", depth + 1
                )
            except _DAMAGE as error:
                yield Member(full_name, b"", f"the archive is damaged or cut short ({error})")

    def _entries(self, stream: IO[bytes], name: str) -> Iterator[Member]:
        if name.lower().endswith(".zip"):
            yield from self._zip_entries(stream)
            return
        decompressor = _DECOMPRESSORS.get(stream.read(2))
        stream.seek(0)
        plain = cast(IO[bytes], decompressor(stream)) if decompressor else stream
        if name.lower().endswith(_TAR_ENDINGS):
            yield from self._tar_entries(plain)
            return
        inner, data = PurePosixPath(name).stem, plain.read(MAX_FILE_BYTES + 1)
        self._charge(len(data))
        yield _too_large(inner) if len(data) > MAX_FILE_BYTES else Member(inner, data)

    def _zip_entries(self, stream: IO[bytes]) -> Iterator[Member]:
        with zipfile.ZipFile(stream) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            for entry in entries:
                self._charge(entry.file_size)
            for entry in entries:
                if entry.file_size > MAX_FILE_BYTES:
                    yield _too_large(entry.filename)
                    continue
                try:
                    with archive.open(entry) as member:
                        data = member.read(entry.file_size + 1)
                except _DAMAGE as error:
                    yield Member(entry.filename, b"", f"cannot be unpacked ({error})")
                else:
                    yield Member(entry.filename, data)

    def _tar_entries(self, stream: IO[bytes]) -> Iterator[Member]:
        with tarfile.open(fileobj=stream, mode="r:") as archive:
            for entry in archive:
                self._charge(entry.size)
                if entry.isdir():
                    continue
                if not entry.isreg():
                    yield Member(entry.name, b"", "a link or special file, which is never followed")
                elif entry.size > MAX_FILE_BYTES:
                    yield _too_large(entry.name)
                else:
                    yield Member(entry.name, cast(IO[bytes], archive.extractfile(entry)).read())
        # tarfile stops quietly at a damaged header; a whole archive has only padding left.
        while padding := stream.read(2**20):
            self._charge(len(padding))
            if padding.strip(b"\0"):
                raise tarfile.ReadError("data follow the last readable member")

    def _charge(self, size: int) -> None:
        self.unpacked += size
        self.count += 1
        if self.count > MAX_MEMBERS:
            raise LimitError(f"{self.name}: holds more than the limit of {MAX_MEMBERS:,} files")
        if self.unpacked > self.allowance:
            raise LimitError(
                f"{self.name}: unpacks to more than {self.allowance / 2**20:,.0f} MB, the limit "
                f"for an archive of its size ({MAX_EXPANSION} times, and "
                f"{MAX_UNPACKED_BYTES // 2**30} GB at most)"
            )
