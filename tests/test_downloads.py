import hashlib
import io
import json
import random
import tarfile
import time
from contextlib import closing
from email.utils import formatdate

import pytest

from ildb.errors import IldbError, InputError
from ildb.sources.containers import members
from ildb.sources.downloads import settings as defaults
from ildb.sources.downloads.client import ATTEMPTS, Client
from ildb.sources.downloads.ilthermo import download_ilthermo
from ildb.sources.downloads.settings import Settings
from ildb.sources.downloads.thermoml import download_thermoml
from ildb.sources.reading import read_members
from replay_server import FAULTS, Replay, serving


def archive_of(seed):
    data, stream = random.Random(seed).randbytes(60_000), io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        entry = tarfile.TarInfo("10.1000/paper.xml")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return stream.getvalue()


def reply(value, *compounds):
    return {
        "dhead": [["Temperature, K", None], ["Some property", "Liquid"]],
        "components": [{"name": name} for name in compounds],
        "data": [[["298.15"], [str(value)]]],
    }


SETS = [
    *(("Density", reply(value, f"salt {value}")) for value in range(1, 4)),
    ("Density", reply(4, "salt 1", "water")),
    ("Density", reply(5, "salt 1", "water", "ethanol")),
    ("Viscosity", reply(6, "salt 1")),
    ("Activity", reply(7, "salt 1", "hexane")),
    ("Normal melting temperature", reply(8, "salt 1", "water")),
    ("Entropy", reply(9, "salt 1")),
]
IN_SCOPE = [1, 2, 3, 4, 5, 6, 7]


@pytest.fixture
def server():
    with serving(Replay(archive_of(1), SETS)) as replay:
        yield replay


@pytest.fixture
def fetch(server, tmp_path):
    def run(download, **environment):
        with closing(Client(server.settings(**environment), sleep=run.waits.append)) as client:
            return download(client, tmp_path, lambda *step: None, run.warnings.append)

    run.waits, run.warnings = [], []
    return run


def pinned(data):
    return {"ILDB_THERMOML_SHA256": hashlib.sha256(data).hexdigest()}


def values_in(archive):
    replies = (json.loads(member.data) for member in members(archive, archive.name))
    return sorted(int(item["data"][0][1][0]) for item in replies)


@pytest.mark.parametrize("fault", [*FAULTS, "truncated"])
@pytest.mark.parametrize("has_checksum", [True, False])
def test_thermoml_survives_a_fault(server, fetch, fault, has_checksum):
    server.fail("archive", fault, fault)
    archive = fetch(download_thermoml, **(pinned(server.archive) if has_checksum else {}))
    assert archive.read_bytes() == server.archive
    assert server.count("archive") == 3
    assert bool(fetch.warnings) != has_checksum


def test_thermoml_resumes_for_as_long_as_it_advances(server, fetch):
    server.fail("archive", *["cut"] * (ATTEMPTS + 2), "page")
    assert fetch(download_thermoml).read_bytes() == server.archive
    starts = [int(headers["Range"][6:-1]) for _, _, headers in server.requests[1:]]
    assert starts == sorted(starts) and starts[0] > 0


@pytest.mark.parametrize("change", ["nothing", "the file", "no ranges"])
def test_thermoml_resumes_in_a_later_run(server, fetch, tmp_path, change):
    server.fail("archive", "cut", *["500"] * ATTEMPTS)
    with pytest.raises(IldbError, match="500"):
        fetch(download_thermoml)
    assert not (tmp_path / "thermoml.tgz").exists()
    server.archive = archive_of(2) if change == "the file" else server.archive
    server.honours_ranges = change != "no ranges"
    server.requests.clear()
    assert fetch(download_thermoml).read_bytes() == server.archive
    assert ["Range" in headers for _, _, headers in server.requests] == [True]


def test_a_wrong_checksum_is_refused_and_the_old_archive_stays(server, fetch):
    old = server.archive
    archive = fetch(download_thermoml)
    server.archive = archive_of(2)
    with pytest.raises(IldbError, match="ILDB_THERMOML_SHA256"):
        fetch(download_thermoml, **pinned(b"another"))
    assert archive.read_bytes() == old


def test_an_archive_that_is_always_truncated_is_refused(server, fetch, tmp_path):
    server.fault = lambda page: "truncated"
    with pytest.raises(IldbError, match="cut short"):
        fetch(download_thermoml)
    assert not list(tmp_path.iterdir())


def test_an_unchanged_archive_is_not_sent_again_but_a_damaged_copy_is(server, fetch):
    archive = fetch(download_thermoml)
    fetch(download_thermoml, **pinned(server.archive))
    assert server.count("archive") == 1
    written = archive.stat().st_mtime_ns
    assert fetch(download_thermoml).stat().st_mtime_ns == written
    archive.write_bytes(b"damaged")
    assert fetch(download_thermoml).read_bytes() == server.archive


def test_a_silent_server_times_out(server, fetch):
    server.fault = lambda page: "silence"
    with pytest.raises(IldbError, match="was silent"):
        fetch(download_thermoml, ILDB_FETCH_TIMEOUT="0.02")


def test_a_refusal_is_not_repeated(server, fetch):
    server.fail("archive", "403")
    with pytest.raises(IldbError, match="403"):
        fetch(download_thermoml)
    assert server.count("archive") == 1


def test_requests_are_paced_and_back_off(server, fetch):
    server.fail("ilprpls", "500", "500", "500")
    fetch(download_ilthermo, ILDB_FETCH_PAUSE="100")
    assert fetch.waits[:4] == pytest.approx([0, 200, 400, 800], abs=10)
    assert fetch.waits[4:] == pytest.approx([100] * (len(server.requests) - 4), abs=10)


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(server, fetch, as_date):
    server.retry_after = formatdate(time.time() + 300, usegmt=True) if as_date else "300"
    server.fail("ilset", "429")
    fetch(download_ilthermo)
    assert max(fetch.waits) == pytest.approx(300, abs=10)


def test_a_very_long_retry_after_ends_the_download(server, fetch):
    server.retry_after = "7200"
    server.fail("ilset", "429")
    with pytest.raises(IldbError, match="120 minutes"):
        fetch(download_ilthermo)
    assert server.requests[-1][0] == "ilset" and server.count("ilset") == 1


@pytest.mark.parametrize("page", ["ilprpls", "ilsearch", "ilset"])
def test_ilthermo_survives_every_fault_and_asks_only_for_sets_in_scope(server, fetch, page):
    server.fail(page, *FAULTS[:4], None, *FAULTS[4:])
    assert values_in(fetch(download_ilthermo)) == IN_SCOPE
    assert len({query["set"] for asked, query, _ in server.requests if asked == "ilset"}) == 7


def test_an_unchanged_release_costs_one_request(server, fetch):
    archive = fetch(download_ilthermo)
    first = archive.read_bytes()
    server.requests.clear()
    fetch(download_ilthermo)
    assert [page for page, _, _ in server.requests] == ["ilprpls"]
    archive.unlink()
    assert fetch(download_ilthermo).read_bytes() == first


def test_an_interrupted_release_leaves_the_old_one_and_resumes(server, fetch):
    archive = fetch(download_ilthermo)
    old = archive.read_bytes()
    server.publish(2)
    server.fail("ilset", None, None, None, *["500"] * 100)
    with pytest.raises(IldbError, match="4 of 7 sets are missing"):
        fetch(download_ilthermo)
    assert archive.read_bytes() == old
    server.fail("ilset")
    server.requests.clear()
    assert values_in(fetch(download_ilthermo)) == IN_SCOPE
    assert server.count("ilset") == 4 and archive.read_bytes() != old


@pytest.mark.parametrize("page", ["ilsearch", "ilset"])
def test_a_release_that_changes_midway_is_fetched_afresh(server, fetch, page):
    def publish_once(asked):
        if asked == page and server.count(page) == 2:
            server.publish(2)

    server.fault = publish_once
    assert values_in(fetch(download_ilthermo)) == IN_SCOPE
    assert "changed its release" in fetch.warnings[0]


def test_a_search_that_comes_back_empty_deletes_nothing(server, fetch):
    archive = fetch(download_ilthermo)
    server.publish(2)
    server.fail("ilsearch", *["none found"] * ATTEMPTS)
    with pytest.raises(IldbError, match="lists no sets"):
        fetch(download_ilthermo)
    server.sets = [item for item in SETS if item[0] != "Viscosity"]
    server.publish(3)
    with pytest.raises(IldbError, match="no longer lists viscosity"):
        fetch(download_ilthermo)
    assert values_in(archive) == IN_SCOPE


def test_the_address_of_a_site_or_folder_will_do(server, fetch):
    assert values_in(fetch(download_ilthermo, ILDB_ILTHERMO_URL=server.url)) == IN_SCOPE
    assert fetch(download_thermoml, ILDB_THERMOML_URL=server.url).read_bytes() == server.archive


def test_the_official_archive_is_pinned():
    assert Settings.from_environment({}).thermoml_sha256 == defaults.THERMOML_SHA256


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ILDB_THERMOML_URL", "archive.tgz"),
        ("ILDB_THERMOML_SHA256", "abc"),
        ("ILDB_FETCH_PAUSE", "-1"),
        ("ILDB_FETCH_TIMEOUT", "soon"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=name):
        Settings.from_environment({name: value})


def never_answer(server, *values):
    ids = {key for key, (_, item) in server.by_id.items() if int(item["data"][0][1][0]) in values}
    server.fault = lambda page: "empty" if server.requests[-1][1].get("set") in ids else None


@pytest.mark.parametrize("values", [(3,), (1, 2, 3), (1, 2, 7), (5, 6, 7)])
def test_a_few_unanswerable_sets_are_left_out_and_asked_for_again(server, fetch, values):
    never_answer(server, *values)
    with pytest.raises(IldbError, match="sets are missing"):
        fetch(download_ilthermo)
    archive = fetch(download_ilthermo)
    files = read_members(members(archive, archive.name), {})
    reasons = [item.reason for file in files for item in file.reading.set_aside]
    assert sum("lists but did not send" in reason for reason in reasons) == len(values)
    assert len(files) == 7 and f"{len(values)} of its 7 sets" in fetch.warnings[0]
    never_answer(server)
    server.requests.clear()
    assert values_in(fetch(download_ilthermo)) == IN_SCOPE
    assert server.count("ilset") == len(values)


@pytest.mark.parametrize("cause", ["an outage", "many bad sets"])
def test_sets_are_not_given_up_lightly(server, fetch, tmp_path, cause):
    if cause == "an outage":
        server.fail("ilset", *[None] * 6, *["500"] * 200)
    else:
        never_answer(server, 1, 2, 3, 4)
    for _ in range(4):
        with pytest.raises(IldbError, match="sets are missing"):
            fetch(download_ilthermo)
    assert not (tmp_path / "ilthermo.tgz").exists()


@pytest.mark.parametrize("name", ["Dynamic viscosity", "Viscosities", "Resistance to flow"])
def test_a_respelt_property_is_still_downloaded(server, fetch, name):
    fetch(download_ilthermo)
    server.sets = [(name if old == "Viscosity" else old, item) for old, item in SETS]
    for release in (2, 3):
        server.publish(release)
        fetch.warnings.clear()
        assert values_in(fetch(download_ilthermo)) == IN_SCOPE
        assert any(f"took the sets of: {name.lower()}." in text for text in fetch.warnings)


def test_a_property_whose_header_is_unknown_gets_a_warning(server, fetch):
    known = reply(1, "salt 1") | {"dhead": [["Temperature, K", None], ["Viscosity, Pa*s", None]]}
    server.sets = [*SETS, ("Viscosity", known)]
    server.publish(2)
    fetch(download_ilthermo)
    warnings = [text for text in fetch.warnings if "will load" in text]
    assert [text.split()[4] for text in warnings] == ["activity", "density"]
    assert all("Some property" in text for text in warnings)
