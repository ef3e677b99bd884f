import subprocess
import sys

import pytest

from support import ildb, rows


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM measurements",
        "CREATE TABLE mine AS SELECT 1",
        "COPY measurements TO '{folder}/out.csv'",
        "FROM read_text('{folder}/secret.txt')",
        "ATTACH '{folder}/other.duckdb'",
        "COPY ledger TO '{home}/ildb.duckdb' (FORMAT csv, USE_TMP_FILE false)",
        "COPY ledger TO '{home}/ildb.duckdb.wal' (FORMAT csv)",
        "SET enable_external_access = true",
        "USE memory; DETACH ildb; ATTACH '{home}/ildb.duckdb' AS again; DROP TABLE again.ledger",
    ],
)
def test_queries_cannot_write_or_reach_other_files(home, tmp_path, query):
    folder = tmp_path / "outside"
    folder.mkdir()
    (folder / "secret.txt").write_text("swordfish")
    before = (home / "ildb.duckdb").read_bytes()
    result = ildb("sql", query.format(folder=folder, home=home), "--home", home)
    assert result.exit_code == 1
    assert "swordfish" not in result.output
    assert [path.name for path in folder.iterdir()] == ["secret.txt"]
    assert (home / "ildb.duckdb").read_bytes() == before
    assert not (home / "ildb.duckdb.wal").exists()


def test_formats(built):
    query = "SELECT '=1+1' AS text, -1.5::DOUBLE AS number, NULL AS nothing"
    assert rows("sql", query, "--home", built) == [
        {"text": "=1+1", "number": -1.5, "nothing": None}
    ]
    assert (
        ildb("sql", query, "--home", built, "--format", "csv").stdout
        == "text,number,nothing\n'=1+1,-1.5,\n"
    )


def test_the_guide_and_a_tables_columns(built):
    assert {"measurements", "comparisons"} < {row["name"] for row in rows("sql", "--home", built)}
    assert rows("sql", "ledger", "--home", built)[0]["column"] == "source"


def test_mistakes_get_a_message(built, tmp_path):
    assert ildb("sql", "SELEKT", "--home", built).exit_code == 2
    missing = ildb("sql", "SELECT 1", "--home", tmp_path / "none")
    assert (missing.exit_code, "ildb refresh" in missing.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["sql", "SELECT 1"], {"pandas", "rdkit", "prefect", "great_expectations"}),
        (["predict", "[C4mim][PF6]", "density"], {"prefect", "great_expectations", "sklearn"}),
    ],
)
def test_reading_commands_stay_light(built, arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "ildb", *arguments, "--home", built]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & unwanted
