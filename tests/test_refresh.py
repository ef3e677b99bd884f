"""The stages of a refresh together, and what they publish."""

import shutil

import pytest

import made_up
from ildb.errors import InputError
from support import Remarks, build, ildb, rows, sql


def files_of(home):
    return {
        path: path.read_bytes()
        for path in home.rglob("*")
        if path.is_file() and "cache" not in path.parts
    }


def test_the_bundled_papers_are_all_there(built):
    counts = sql(
        built,
        """SELECT property, origin, count(*) AS n FROM measurements
        WHERE source = 'bundled' AND origin <> 'derived' GROUP BY ALL""",
    )
    counts = {(row["property"], row["origin"]): row["n"] for row in counts}
    assert counts["activity_coefficient", "measured"] == 466
    assert counts["heat_capacity", "measured"] == 267
    assert counts["heat_capacity", "quoted"] == 23
    assert sql(built, "FROM ledger WHERE source = 'bundled' AND outcome <> 'loaded'") == []


def test_every_value_is_accounted_for(built):
    written = sum(
        path.read_text().count("<nPropValue>") for path in (built.parent / "papers").iterdir()
    )
    assert sql(built, "SELECT sum(n_values) AS n FROM ledger WHERE source = 'papers'") == [
        {"n": written}
    ]
    assert sql(built, "FROM checks WHERE NOT passed") == []
    assert sql(built, "FROM comparisons WHERE phase IN ('crystal', 'glass')") == []
    slipped = sql(
        built, "SELECT DISTINCT status FROM measurements WHERE property = 'density' AND value < 2"
    )
    assert slipped == [{"status": "rejected"}]


def test_scores_follow_from_the_comparisons(built):
    where = "model = 'gardas_density' AND variant = (SELECT variant FROM models WHERE model = 'gardas_density' AND rank = 1)"
    (score,) = sql(built, f"FROM model_scores WHERE {where} AND subset = 'default'")
    found = sql(built, f"FROM comparisons WHERE {where} AND status = 'accepted' AND in_domain")
    deviations = [100 * (row["calculated"] - row["value"]) / row["value"] for row in found]
    assert score["n_points"] == len(deviations) > 20
    assert score["aard_pct"] == pytest.approx(sum(map(abs, deviations)) / len(found), rel=1e-5)
    assert score["ard_pct"] == pytest.approx(sum(deviations) / len(found), rel=1e-5)


def test_every_column_has_a_comment_and_old_clients_can_open_the_file(built):
    assert (
        sql(built, "FROM duckdb_columns() WHERE NOT internal AND coalesce(comment, '') = ''") == []
    )
    # The header of the storage format that DuckDB 0.10 to 1.1 wrote.
    assert (built / "ildb.duckdb").read_bytes()[8:20] == b"DUCK" + (64).to_bytes(8, "little")


@pytest.mark.slow
def test_a_source_is_reread_when_changed_and_kept_when_gone(home, tmp_path):
    query = "SELECT measurement_id, value FROM measurements WHERE source = 'lab.csv' ORDER BY temperature_k"
    table = made_up.write_table(
        tmp_path / "lab.csv", [(298.15, 1280), (308.15, 1272), (318.15, 1264)]
    )
    build(home, table)
    first = sql(home, query)
    made_up.write_table(table, [(298.15, 1281), (308.15, 1272), (328.15, 1257)])
    build(home)
    assert sql(home, query)[0] == first[0] | {"value": 1281}
    changes = [(row["change"], row["cause"], row["after"]) for row in rows("diff", "--home", home)]
    assert changes[:3] == [
        ("added", "data", 1257),
        ("removed", "data", None),
        ("corrected", "data", 1281),
    ]

    table.unlink()
    moved, reporter = shutil.move(home, tmp_path / "moved"), Remarks()
    shutil.rmtree(moved / "cache")
    build(moved, force=True, reporter=reporter)
    assert [row["value"] for row in sql(moved, query)] == [1281, 1272, 1257]
    assert "stored copy" in reporter.warnings[0]

    assert ildb("sources", "remove", "lab.csv", "--home", moved).exit_code == 0
    build(moved)
    assert sql(moved, query) == []
    assert [row["name"] for row in rows("sources", "--home", moved)] == ["bundled", "papers"]


def test_a_broken_file_in_a_folder_goes_to_the_ledger(home, tmp_path):
    folder = tmp_path / "inbox"
    folder.mkdir()
    made_up.write_table(folder / "good.csv", made_up.densities(at_298=1280))
    (folder / "broken.xml").write_text("<DataReport><Citation>")
    (folder / "twin.json").write_text('{"Citation": {}, "Compound": []}')
    build(home, folder)
    fates = sql(
        home, "SELECT member, outcome, n_values FROM ledger WHERE source = 'inbox' ORDER BY 1"
    )
    assert [tuple(row.values()) for row in fates] == [
        ("broken.xml", "unreadable", 0),
        ("good.csv", "loaded", 7),
        ("twin.json", "out_of_scope", 0),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("missing.xml", None, "no such file"),
        ("notes.pdf", "text", "ildb reads"),
        ("broken.xml", "<DataReport>", "not well-formed"),
        ("empty.csv", "", "empty"),
        ("cut.tgz", "not an archive", "damaged"),
    ],
)
def test_an_unusable_path_changes_nothing(home, tmp_path, name, text, message):
    if text is not None:
        (tmp_path / name).write_text(text)
    build(home)
    before = files_of(home)
    for target in (home, tmp_path / "new"):
        with pytest.raises(InputError, match=message):
            build(target, tmp_path / name)
    assert files_of(home) == before
    assert not (tmp_path / "new").exists()


def test_curation_survives_and_a_stale_entry_is_reported(home):
    (home / "curation.toml").write_text(
        '[[reject]]\ndoi = "10.5555/costa"\nreason = "wet"\n'
        '[[reject]]\ndoi = "10.5555/gone"\nreason = "old"\n'
    )
    reporter = Remarks()
    build(home, reporter=reporter)
    assert ["entry 2" in warning for warning in reporter.warnings] == [True]
    rejudged = [row for row in rows("diff", "--home", home) if row["change"] == "rejudged"]
    assert len(rejudged) == 22
    assert {(row["cause"], row["detail"]) for row in rejudged} == {
        ("curation", "accepted to rejected")
    }
