import gzip
import io
import tarfile
import zipfile

import pytest

from ildb.errors import InputError
from ildb.sources import containers
from ildb.sources.containers import members


def tgz(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            if isinstance(data, str):
                entry.type, entry.linkname, data = tarfile.SYMTYPE, data, b""
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def unpack(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    return {member.name: member.problem or member.data for member in members(tmp_path / name, name)}


def test_nested_archives_are_read_and_clutter_is_not(tmp_path):
    inner = zipped({"b.xml": b"b", "__MACOSX/._b.xml": b"x"})
    found = unpack(
        tmp_path, "a.tgz", tgz({"./a.xml": b"a", "in.zip": inner, "c.xml.gz": gzip.compress(b"c")})
    )
    assert found == {"a.xml": b"a", "in.zip/b.xml": b"b", "c.xml.gz/c.xml": b"c"}


def test_paths_and_links_are_never_followed(tmp_path):
    (tmp_path / "secret.xml").write_text("secret")
    found = unpack(
        tmp_path, "a.tgz", tgz({"../escape.xml": b"e", "link.xml": str(tmp_path / "secret.xml")})
    )
    assert found["../escape.xml"] == b"e"
    assert "never followed" in found["link.xml"]
    assert not (tmp_path.parent / "escape.xml").exists()


@pytest.mark.parametrize("kept", [0.5, 0.98])
def test_a_cut_archive_does_not_pass_for_a_whole_one(tmp_path, kept):
    data = tgz({f"{n}.xml": str(7**n).encode() * 50 for n in range(200)})
    with pytest.raises(InputError, match="damaged or cut short"):
        unpack(tmp_path, "a.tgz", data[: int(len(data) * kept)])


def test_a_damaged_inner_archive_leaves_the_rest(tmp_path):
    found = unpack(tmp_path, "a.zip", zipped({"bad.zip": b"junk", "good.xml": b"g"}))
    assert found["good.xml"] == b"g"
    assert "damaged" in found["bad.zip"]


def test_deep_nesting_is_refused(tmp_path):
    data = b"x"
    for name in ("a.xml", "b.zip", "c.zip", "d.zip"):
        data = zipped({name: data})
    with pytest.raises(InputError, match="nested more than 3"):
        unpack(tmp_path, "e.zip", data)


@pytest.mark.parametrize(("name", "pack"), [("a.zip", zipped), ("a.tgz", tgz)])
def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch, name, pack):
    monkeypatch.setattr(containers, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than"):
        unpack(tmp_path, name, pack({f"{n}.xml": bytes(2**20) for n in range(20)}))
