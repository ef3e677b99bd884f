"""An id never passes to another measurement; where one lapses, the release says so."""

import tarfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import made_up
from ildb.chemistry.resolver import Resolver
from ildb.errors import IldbError
from ildb.sources.assemble import measurement_rows
from ildb.sources.containers import Member
from ildb.sources.identify import identify
from ildb.sources.ids import with_ids
from ildb.sources.linking import link_series
from ildb.sources.reading import read_members
from made_up import BMIM_PF6, HEADER, block, paper
from support import CORPUS, build, ildb, needs_corpus, rows, sql

RESOLVER = Resolver()
DENSITY = "Mass density, kg/m3"
FIRST, SECOND = [(300, 1365.0), (310, 1357.0)], [(300, 1.365), (310, 1.357)]


def xml(*series):
    return paper([BMIM_PF6], [block(DENSITY, points) for points in series])


def csv(points):
    return HEADER + "".join(
        f"[C4mim][PF6],density,{t},,{value},kg/m3,Book 7\n" for t, value in points
    )


class History:
    """The ids of one home over several releases, without building them."""

    def __init__(self):
        self.register = None

    def release(self, **files):
        """Each source is one file, named like it."""
        parts = []
        for name, text in files.items():
            member = Member(name + (".xml" if text[0] == "<" else ".csv"), text.encode())
            parts.append(with_ids(identify(read_members([member], {}), RESOLVER), name))
        linked = link_series(pd.concat([p.series for p in parts], ignore_index=True), self.register)
        self.register = linked.id_register
        found, _ = measurement_rows(
            linked.series, pd.concat([p.points for p in parts], ignore_index=True)
        )
        assert found["measurement_id"].is_unique
        return {row.measurement_id: (row.temperature_k, row.value) for row in found.itertuples()}


def test_a_copy_takes_no_id_from_its_original():
    home = History()
    before = home.release(b=xml(FIRST))
    after = home.release(a=xml(FIRST), b=xml(FIRST))
    assert (before.items() < after.items(), len(after)) == (True, 4)


def test_different_data_under_one_id_both_give_it_up():
    home = History()
    alone = home.release(b=xml(FIRST))
    both = home.release(a=xml(SECOND), b=xml(FIRST))
    assert not alone.keys() & both.keys()
    assert both == History().release(b=xml(FIRST), a=xml(SECOND))
    assert not alone.keys() & home.release(a=xml(SECOND)).keys()
    assert home.release(b=xml(FIRST)) == alone


def test_a_table_keeps_its_ids_when_another_has_the_same_reference():
    home = History()
    before = home.release(b=csv(FIRST))
    assert before.items() < home.release(a=csv([(300, 1366.0)]), b=csv(FIRST)).items()


def test_a_table_keeps_its_ids_through_corrections_and_new_rows():
    home = History()
    before = home.release(a=csv(FIRST))
    edited = home.release(a=csv([(290, 1373.0), (300, 1365.4), (310, 1357.0), (310, 1357.2)]))
    assert [edited[key] for key in before] == [(300, 1365.4), (310, 1357.0)]


def test_deleting_one_of_several_repeats_hands_its_id_to_no_other():
    home = History()
    before = home.release(a=csv([(300, 1400.0), (300, 1365.0)]))
    after = home.release(a=csv([(300, 1365.0)]))
    assert all(before.get(key, point) == point for key, point in after.items())


@pytest.mark.parametrize(
    "versions",
    [
        [FIRST, FIRST[1:], [(300, 1400.0), FIRST[1]]],
        [FIRST, [(310, 1365.0), (320, 1357.0)]],
        [FIRST, None, [(300, 1340.0), (310, 1332.0)]],
    ],
    ids=["measured again", "shifted column", "another file of its name"],
)
def test_an_edit_that_is_no_correction_passes_no_id(versions):
    home, seen = History(), {}
    for points in versions:
        for key, point in home.release(
            **{"a": csv(points)} if points else {"b": csv(FIRST)}
        ).items():
            assert seen.setdefault(key, point) == point


def test_a_sample_keeps_its_ids_when_another_is_put_above_it():
    def table(*samples):
        lines = (
            f"[C4mim][PF6],density,{t},,{v},kg/m3,Book 7,{ppm}\n"
            for ppm, own in samples
            for t, v in own
        )
        return HEADER.strip() + ",water_ppm\n" + "".join(lines)

    wet, dry = (900, FIRST), (20, [(290, 1373.0), FIRST[0]])
    home = History()
    before = home.release(a=table(wet))
    both = home.release(a=table(dry, wet))
    assert (before.items() < both.items(), len(both)) == (True, 4)
    assert home.release(a=table(dry, wet)) == both
    assert home.release(a=table(dry)).keys() == both.keys() - before.keys()


VERSIONS = st.sampled_from(
    [[FIRST], [SECOND], [FIRST, SECOND], [FIRST[:1]], [FIRST[:1] + SECOND[:1]]]
)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.fixed_dictionaries(dict.fromkeys("abc", VERSIONS)),
    st.lists(st.sets(st.sampled_from("abc"), min_size=1), min_size=2, max_size=4),
)
@pytest.mark.slow
def test_no_id_changes_its_value_as_sources_come_and_go(sources, releases):
    home, seen = History(), {}
    for present in releases:
        for key, point in home.release(
            **{name: xml(*sources[name]) for name in sorted(present)}
        ).items():
            assert seen.setdefault(key, point) == point


@pytest.mark.slow
def test_a_lapse_is_loud_and_a_reject_does_not_slip_away(home, tmp_path):
    (bad := tmp_path / "z.xml").write_text(xml(SECOND[:1] + FIRST[1:]))
    (good := tmp_path / "a.xml").write_text(xml(FIRST))
    build(home, bad)
    old = sql(home, "FROM measurements WHERE source = 'z.xml'")[0]
    entry = '[[reject]]\ndataset_id = "{}"\nreason = "Wrong"'
    (home / "curation.toml").write_text(entry.format(old["dataset_id"]))
    build(home)
    with pytest.raises(
        IldbError, match=f"matched 2 .* now 0; {old['dataset_id']} is now ds-"
    ) as held:
        build(home, good)
    successor = str(held.value).partition(" is now ")[2].split()[0]
    (home / "curation.toml").write_text(entry.format(successor))
    build(home, good)
    statuses = "SELECT source, status FROM measurements WHERE source LIKE '_.xml' AND temperature_k = 300 ORDER BY 1"
    assert [row["status"] for row in sql(home, statuses)] == ["accepted", "rejected"]
    build(home, force=True)
    assert {"lapsed_id": old["dataset_id"], "successor_id": successor, "release": 4} in sql(
        home, "FROM lapsed_ids"
    )
    traced = ildb("trace", old["measurement_id"], "--home", home)
    assert (traced.exit_code, "lapsed in release 4; its data are now m-" in traced.stderr) == (
        2,
        True,
    )


@pytest.mark.slow
def test_a_papers_id_keeps_working_when_its_doi_arrives(home, tmp_path):
    cited = f"Noor, A. B. (2015) J. Made Up 1, {sum(map(ord, 'Noor'))}-999"
    build(
        home,
        made_up.write_table(tmp_path / "lab.csv", made_up.densities(at_298=1280), reference=cited),
    )
    (former,) = {row["paper_id"] for row in sql(home, "FROM measurements WHERE source = 'lab.csv'")}
    (home / "curation.toml").write_text(f'[[reject]]\npaper_id = "{former}"\nreason = "Wet"')
    (own := tmp_path / "noor.xml").write_text(
        paper([BMIM_PF6], [block(DENSITY, FIRST)], author="Noor", doi="10.5555/noor")
    )
    build(home, own)
    found = sql(
        home, "SELECT DISTINCT paper_id, status FROM measurements WHERE doi = '10.5555/noor'"
    )
    assert [(row["paper_id"] != former, row["status"]) for row in found] == [(True, "rejected")]
    assert rows("trace", former, "--home", home) == rows("trace", "10.5555/noor", "--home", home)


def test_a_format_1_home_keeps_its_ids_whatever_its_first_refresh_brings(tmp_path):
    with tarfile.open(Path(__file__).parent / "released" / "69e756d" / "home.tar.xz") as archive:
        archive.extractall(home := tmp_path / "home", filter="data")
    values = "SELECT measurement_id, source, value FROM measurements"
    before = sql(home, values)
    with (home / "inbox" / "lab.csv").open("a") as stream:
        stream.write('[C2mim][BF4],density,360,0.1,1221.0,kg/m3,"Fox, A. (2020) J. Made Up 2, 1"\n')
    other = (home / "inbox" / "papers" / "costa.xml").read_text().replace("270.8", "271.9")
    (tmp_path / "a.xml").write_text(other)
    (home / "inbox" / "papers" / "dahl.xml").rename(home / "inbox" / "papers" / "moved.xml")
    build(home, tmp_path / "a.xml")
    after = sql(home, values)
    assert [row for row in before if row not in after] == []
    assert sql(home, "SELECT max(n_matched) AS n FROM curation") == [{"n": 8}]
    assert '"format_version": 2' in (home / "format.json").read_text()


@needs_corpus
@pytest.mark.slow
def test_an_older_ilthermo_beside_a_newer_changes_no_value():
    from ildb.sources.assemble import assemble
    from ildb.sources.containers import members

    parts = [
        (name, identify(read_members(members(CORPUS / name, name), {}), RESOLVER))
        for name in ("ilthermo-2024.tgz", "ilthermo-2018.tgz")
    ]
    before, after = (assemble(some).measurements for some in (parts[:1], parts))
    both = before.merge(after, on="measurement_id")
    assert len(both) > 0.95 * len(before)
    assert (both["value_x"] == both["value_y"]).all()
