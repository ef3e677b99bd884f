"""Each objection of the gate, tripped as it would be in use."""

import json
import shutil

import duckdb
import pytest

import made_up
from ildb.errors import IldbError
from ildb.home.database import attached
from ildb.pipeline import regressions, score_regressions, stages
from ildb.pipeline.integrity import integrity_checks
from ildb.sources.ilthermo import reader as ilthermo
from ildb.sources.table.rows import TrackReader
from ildb.sources.thermoml import reader as thermoml
from support import Remarks, build, ildb, sql

MANY = made_up.densities(at_298=1280, temperatures=[290 + n / 4 for n in range(300)])
SLIPPED = [(t, value / 1000) for t, value in MANY]


def held(home, *paths):
    """The gate's message. Nothing may have been published."""
    before = (home / "ildb.duckdb").read_bytes()
    with pytest.raises(IldbError, match="held back") as refusal:
        build(home, *paths)
    assert (home / "ildb.duckdb").read_bytes() == before
    return str(refusal.value)


@pytest.fixture(scope="module")
def inboxed(built, tmp_path_factory):
    """Release 2 adds a folder with 300 rows, 7 that are corrected, and 28 liquids."""
    home = shutil.copytree(built, tmp_path_factory.mktemp("gate") / "home")
    (inbox := home / "inbox").mkdir()
    made_up.write_table(inbox / "large.csv", MANY)
    made_up.write_table(
        inbox / "small.csv", made_up.densities(at_298=1100), "[C4mim][BF4]", "Book 7"
    )
    lines = [
        f"[C{n}mim][{anion}],refractive_index,298.15,0.1,{index + n / 500},1,Book 8\n"
        for n in range(2, 9)
        for anion, index in (("BF4", 1.41), ("PF6", 1.4), ("NTf2", 1.42), ("DCA", 1.5))
    ]
    (inbox / "indices.csv").write_text(made_up.HEADER + "".join(lines))
    (home / "curation.toml").write_text(
        '[[correct]]\nreference = "Book 7"\nproperty = "density"\noffset = 101\nreason = "Tare"\n'
    )
    build(home, inbox)
    return home


@pytest.fixture
def lab(inboxed, tmp_path):
    return shutil.copytree(inboxed, tmp_path / "lab")


@pytest.mark.slow
def test_a_source_that_is_mostly_out_of_range(home, tmp_path):
    table = made_up.write_table(tmp_path / "it's.csv", SLIPPED[:40] + MANY[40:60])
    assert "source.it's.csv.in_range: 40 of 60 rows are outside the physical ranges" in held(
        home, table
    )
    assert build(home, table, force=True) == 2
    (home / "curation.toml").write_text("# Once let through, it only warns")
    assert build(home, reporter=(reporter := Remarks())) == 3
    assert "as in the last release" in reporter.warnings[0]
    made_up.write_table(table, SLIPPED[:60])
    assert "60 of 60" in held(home)
    (home / "curation.toml").write_text('[[reject]]\nsource = "it\'s.csv"\nreason = "In g/cm3"')
    assert build(home) == 4


@pytest.mark.slow
def test_a_steward_sets_the_tolerated_share(home, tmp_path):
    table = made_up.write_table(tmp_path / "lab.csv", SLIPPED[:2] + MANY[2:10])
    (home / "expectations").mkdir()
    (home / "expectations" / "tolerances.toml").write_text('[sources]\n"lab.csv" = 0.1')
    assert "2 of 10 rows are outside the physical ranges, and 10 % are tolerated" in held(
        home, table
    )
    (home / "expectations" / "tolerances.toml").write_text('[sources]\n"lab.csv" = 0.2')
    assert build(home, table) == 2


def test_a_file_that_had_rows_and_is_now_unreadable(lab):
    (lab / "inbox" / "indices.csv").write_bytes(bytes(500))
    assert "indices.csv in inbox gave 28 measurements, and is now unreadable" in held(lab)
    (lab / "inbox" / "indices.csv").unlink()
    assert build(lab) == 3


def test_a_correction_that_stops_matching(lab):
    small = lab / "inbox" / "small.csv"
    small.write_text(small.read_text().replace("Book 7", "Book VII"))
    assert (
        "correct entry 1 (reference = Book 7, property = density) matched 7 measurements, and now 0"
        in held(lab)
    )


def test_a_correction_that_misses_its_rows_although_it_matches_as_many(lab):
    small = lab / "inbox" / "small.csv"
    more = "[C4mim][BF4],density,360,0.1,1041,kg/m3,Book 7\n"
    small.write_text(small.read_text().replace("Book 7", "Book 7 p. 2", 1) + more)
    assert "no longer matches 1 measurements that are still there" in held(lab)


@pytest.mark.slow
def test_a_correction_by_id_does_not_slip_away_when_a_name_is_respelt(lab):
    ids = [
        row["dataset_id"]
        for row in sql(lab, "FROM datasets WHERE member IN ('small.csv', 'large.csv')")
    ]
    (lab / "curation.toml").write_text(
        f'[[correct]]\ndataset_id = {ids}\noffset = 1\nreason = "Tare"'
    )
    build(lab)
    small = lab / "inbox" / "small.csv"
    small.write_text(small.read_text().replace("C4mim", "bmim"))
    assert "no longer matches 7 measurements that are still there; ds-" in held(lab)


def test_an_edit_of_curation_during_a_refresh_is_not_cached(lab, monkeypatch):
    def link(*arguments, link=stages.link):
        (lab / "curation.toml").write_text("# Just now")
        return link(*arguments)

    monkeypatch.setattr(stages, "link", link)
    with pytest.raises(IldbError, match="changed during the refresh"):
        build(lab, force=True)


def test_an_entry_may_go_stale_with_a_source_that_is_retired(lab):
    assert ildb("sources", "remove", "inbox", "--home", lab).exit_code == 0
    assert build(lab) == 3


@pytest.mark.parametrize("is_link", [False, True])
def test_curation_that_has_vanished(lab, is_link):
    (lab / "curation.toml").unlink()
    if is_link:
        (lab / "curation.toml").symlink_to(lab / "unmounted" / "curation.toml")
    assert "curation.toml has vanished" in held(lab)


def test_accepted_rows_that_fall_whatever_else_changed(lab, tmp_path):
    made_up.write_table(lab / "inbox" / "large.csv", SLIPPED[:120] + MANY[120:])
    with (lab / "curation.toml").open("a") as stream:
        stream.write("# A remark\n")
    other = made_up.write_table(tmp_path / "other.csv", MANY, "[C2mim][OTf]")
    assert "accepted measurements of inbox fell from 335 to 215" in held(lab, other)
    with (lab / "curation.toml").open("a") as stream:
        stream.write('[[reject]]\nliquid = "[C2mim][BF4]"\nreason = "Meant"')
    assert build(lab) == 3


def test_a_better_copy_is_no_fall(lab, tmp_path):
    text = made_up.paper(
        [made_up.EMIM_BF4],
        [made_up.block("Mass density, kg/m3", MANY)],
        author="Fox",
        doi="10.5555/fox",
    )
    (tmp_path / "fox.xml").write_text(text)
    assert build(lab, tmp_path / "fox.xml") == 3
    assert len(sql(lab, "FROM measurements WHERE source = 'inbox' AND status = 'duplicate'")) == 300


def with_damage(monkeypatch, statement):
    """As a fault in ildb's own code would leave the candidate."""
    write_rest = stages.write_rest

    def damaged(*arguments):
        candidate = write_rest(*arguments)
        with duckdb.connect(candidate.database) as connection:
            connection.execute(statement)
        return candidate

    monkeypatch.setattr(stages, "write_rest", damaged)


@pytest.mark.parametrize(
    ("statement", "objection"),
    [
        (
            "UPDATE predictions SET calculated = calculated * 1.03, upper = upper * 1.03 WHERE model = 'learned'",
            "on refractive_index: the median liquid's error grew",
        ),
        (
            "UPDATE predictions SET model = 'ahmadi', variant = 'printed' WHERE model = 'learned' AND calculated < 2",
            "on refractive_index fell from",
        ),
        ("UPDATE predictions SET calculated = -calculated, lower = NULL", "predictions.in_range"),
        ("UPDATE predictions SET calculated = 'inf' WHERE model = 'ahmadi'", "predictions.finite"),
        (
            "UPDATE recommended SET lower = upper, upper = lower WHERE source = 'home'",
            "recommended.above_lower",
        ),
        ("DELETE FROM recommended", "recommended.finite: saw no rows"),
    ],
)
def test_scores_and_calculated_values_that_go_wrong(
    lab, tmp_path, monkeypatch, statement, objection
):
    with_damage(monkeypatch, statement)
    assert objection in held(
        lab, made_up.write_table(tmp_path / "new.csv", MANY[:5], "[C2mim][OTf]")
    )


@pytest.mark.parametrize(
    ("statement", "objection"),
    [
        ("SELECT 1", None),
        (
            "UPDATE mixture_predictions SET calculated = 1.2 * calculated",
            "on the density of mixtures: the median system's error grew",
        ),
        ("DELETE FROM mixture_predictions", "on the density of mixtures fell from"),
    ],
)
def test_calculated_values_of_mixtures_that_go_wrong(
    built, tmp_path, monkeypatch, statement, objection
):
    monkeypatch.setattr(score_regressions, "_FEWEST_SCORED", 1)
    candidate = shutil.copy(built / "ildb.duckdb", tmp_path)
    with duckdb.connect(candidate) as connection:
        connection.execute(statement)
        failed = [x.check_id for x in integrity_checks(connection) if not x.passed]
    with attached(last=built / "ildb.duckdb", new=tmp_path / "ildb.duckdb") as connection:
        said = "\n".join(regressions.Comparison(connection, ()).worse_scores())
    assert objection in said if objection else not said
    assert ("mixture_predictions.within_interval" in failed) == statement.startswith("UPDATE")


@pytest.mark.parametrize(
    "damage", ["empty the manifest", pytest.param("delete the folder", marks=pytest.mark.slow)]
)
def test_a_damaged_release_leaves_the_gate_comparing_with_a_sound_one(lab, damage):
    build(lab, force=True)
    if damage == "delete the folder":
        shutil.rmtree(lab / "releases" / "000003")
    else:
        (lab / "releases" / "000003" / "manifest.json").write_text("")
    (lab / "inbox" / "large.csv").rename(lab / "aside.csv")
    assert "source inbox fell from 335 measurements to 35" in held(lab)
    (lab / "aside.csv").rename(lab / "inbox" / "large.csv")
    assert build(lab, reporter=(reporter := Remarks())) == 4
    assert "release 3 is damaged, so the gate compares with 2" in reporter.warnings[0]


def test_with_no_sound_release_the_gate_compares_with_the_published_file(lab):
    shutil.rmtree(lab / "releases")
    (lab / "inbox" / "large.csv").unlink()
    assert "source inbox fell" in held(lab)


ILTHERMO_SET = {
    "dhead": [["Temperature, K"], ["Specific density, kg/m<SUP>3</SUP>", "Liquid"]],
    "data": [[[str(t)], [str(value)]] for t, value in made_up.densities()],
    "components": [{"name": made_up.BMIM_NTF2[0]}],
    "phases": ["Liquid"],
}


@pytest.mark.parametrize(
    ("name", "text", "owner", "step"),
    [
        (
            "a.xml",
            made_up.paper([made_up.BMIM_PF6], [made_up.block("Mass density, kg/m3", MANY[:7])]),
            thermoml,
            "_read_row",
        ),
        ("a.json", json.dumps(ILTHERMO_SET), ilthermo, "_append"),
        (
            "a.csv",
            "liquid,T/K,density / kg m-3\n"
            + "".join(f"[C4mim][PF6],{t},{v}\n" for t, v in MANY[:7]),
            TrackReader,
            "read",
        ),
    ],
    ids=["thermoml", "ilthermo", "table"],
)
@pytest.mark.slow
def test_a_reader_that_drops_values(home, tmp_path, monkeypatch, name, text, owner, step):
    (tmp_path / name).write_text(text)
    original, calls = getattr(owner, step), iter(range(7))
    monkeypatch.setattr(owner, step, lambda *given: original(*given) if next(calls) < 3 else ())
    assert f"{name} holds 7 values, and the ledger accounts for 3" in held(home, tmp_path / name)


@pytest.mark.parametrize(
    ("damage", "check"),
    [
        ("DELETE FROM ledger WHERE outcome = 'out_of_scope'", "accounts.read_equals_ledger"),
        (
            "DELETE FROM measurements WHERE property = 'viscosity'",
            "accounts.loaded_equals_measurements",
        ),
        (
            "DELETE FROM predictions WHERE measurement_id < 'm-8'",
            "accounts.compared_or_unpredicted",
        ),
        ("INSERT INTO liquids FROM liquids LIMIT 1", "declared.liquids"),
        ("UPDATE findings SET severity = 'grave'", "declared.findings"),
        (
            "UPDATE measurements SET unit = NULL WHERE property = 'viscosity'",
            "declared.measurements",
        ),
        ("UPDATE measurements SET status = 'accepted'", "range.density.liquid"),
    ],
)
def test_broken_accounts_are_caught(home, damage, check):
    with duckdb.connect(home / "ildb.duckdb") as connection:
        connection.execute(damage)
        assert check in {item.check_id for item in integrity_checks(connection) if not item.passed}
