"""`ildb audit`, `ildb trace` and `ildb show`."""

import csv
import hashlib
import io
import shutil
from pathlib import Path

import duckdb
import pytest

from ildb.consensus.correlations import shipped_recommended
from ildb.parameters import Parameters
from stewarded import LEVELS, RARE, snapshot, stewarded_home
from support import ildb, rows, sql


@pytest.fixture(scope="module")
def kept(built, tmp_path_factory):
    return stewarded_home(built, tmp_path_factory)


def section(found, name):
    return [row for row in found if row["section"] == name]


def one_id(home, condition, column="measurement_id"):
    return sql(home, f"SELECT min({column}) AS id FROM measurements WHERE {condition}")[0]["id"]


def flat(result):
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


def test_audit_counts_agree_with_the_tables_and_come_worst_first(kept):
    found = rows("audit", "--home", kept)
    expected = sql(
        kept,
        """SELECT source, count(*) FILTER (status <> 'duplicate') AS n_measurements,
        count(*) FILTER (status IN ('suspect', 'rejected')) AS n_flagged,
        count(*) FILTER (status = 'duplicate') AS n_duplicate
        FROM (FROM measurements UNION ALL BY NAME FROM mixture_measurements) GROUP BY source""",
    )
    sources = section(found, "source")
    assert len(sources) == len(expected) == 4
    assert all({name: row[name] for name in expected[0]} in expected for row in sources)
    shares = [row["flagged_pct"] or 0 for row in sources]
    assert shares == sorted(shares, reverse=True) and shares[0] > 0
    assert section(found, "rule")[0]["severity"] == "critical"
    papers = {row["doi"]: row for row in section(found, "paper")}
    assert papers["10.5555/dahl"]["n_rejected"] == 7
    assert "unit_slip" in papers["10.5555/dahl"]["rules"]
    assert "10.5555/hart" not in papers
    counts = [row["n_flagged"] for row in section(found, "paper")]
    assert counts == sorted(counts, reverse=True)
    assert [row["reason"] for row in section(found, "stale_curation")] == ["Withdrawn"]


def test_a_line_of_the_audit_leads_to_a_trace(kept):
    chosen = ("--paper", "https://doi.org/10.5555/DAHL", "--rule", "unit_slip", "--home", kept)
    listed = section(rows("audit", "--by", "measurement", *chosen), "measurement")
    assert len(listed) == 7 and "factor of 1000" in listed[0]["message"]
    trail = rows("trace", listed[0]["measurement_id"], "--home", kept)
    assert section(trail, "measurement")[0]["status"] == "rejected"
    assert {"range.density.liquid", "unit_slip"} <= {r["rule"] for r in section(trail, "finding")}


def test_every_view_of_the_audit_prints(kept):
    views = [f"--by={view}" for view in ("source", "rule", "paper", "dataset", "measurement")]
    text = flat(ildb("audit", *views, "--by=ledger", "--limit", 50, "--home", kept))
    for words in (
        "Dahl 2015",
        "range.density.liquid",
        "not an ionic",
        "match nothing",
        "Withdrawn",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        # Seven of this liquid's 28 distinct values are suspect.
        (("--liquid", RARE, "--fail-above", 24.9), 1),
        (("--liquid", RARE, "--fail-above", 25), 0),
        (("--paper", "10.5555/hart", "--fail-above", 0), 0),
        (("--source", "labs", "--rule", "unit_slip", "--fail-above", 0), 0),
        (("--rule", "curation.correct", "--fail-above", 0), 1),
        (("--strict",), 1),
        (("--source", "lbas"), 2),
        (("--rule", "unitslip"), 2),
        (("--liquid", RARE, "--property", "viscosity", "--fail-above", 1), 2),
        (("--fail-above", "nan"), 2),
    ],
)
def test_audit_fails_on_its_thresholds(kept, arguments, code):
    assert ildb("audit", *arguments, "--home", kept).exit_code == code


def test_audit_shows_a_failed_check(home):
    assert ildb("audit", "--strict", "--home", home).exit_code == 0
    (home / "ildb.duckdb").chmod(0o644)
    with duckdb.connect(home / "ildb.duckdb") as connection:
        connection.execute("INSERT INTO checks VALUES ('x.key', 'papers', 9, 2, false, '2 fail')")
    result = ildb("audit", "--strict", "--home", home)
    assert result.exit_code == 1 and "x.key" in result.stdout


def test_trace_reaches_the_bytes_inside_an_archive_in_a_folder(kept):
    key = one_id(kept, "doi = '10.5555/iqbal' AND temperature_k = 295.15")
    trail = rows("trace", key, "--home", kept)
    (record,), (file,) = section(trail, "measurement"), section(trail, "file")
    assert (record["reported_unit"], record["conversion"]) == ("g/cm3", "reported * 1000")
    assert record["position"] == "row 2"
    assert (file["file"], file["member"]) == ("packed.tgz", "packed.tgz/iqbal.csv")
    assert file["checksum"] == hashlib.sha256((kept.parent / "iqbal.csv").read_bytes()).hexdigest()
    packed = (kept.parent / "labs" / "packed.tgz").read_bytes()
    assert Path(file["stored_path"]).read_bytes() == packed and file["stored_copy"] == "intact"
    assert {"consensus", "learned"} <= {row["model"] for row in section(trail, "model")}
    assert section(trail, "recommended")[0]["value"] == pytest.approx(record["value"], abs=2)
    text = flat(ildb("trace", key, "--home", kept))
    assert "reported * 1000" in text and file["checksum"] in text


def test_trace_notices_a_damaged_or_missing_copy(home):
    key = one_id(home, "doi = '10.5555/ames'")
    path = Path(section(rows("trace", key, "--home", home), "file")[0]["stored_path"])
    path.write_text("changed")
    assert "is damaged" in flat(ildb("trace", key, "--home", home))
    path.unlink()
    assert "is missing" in flat(ildb("trace", key, "--home", home))


def test_trace_follows_duplicates_both_ways(kept):
    copy = one_id(kept, "doi = '10.5555/gale' AND status = 'duplicate'")
    (original,) = section(rows("trace", copy, "--home", kept), "duplicate")
    (back,) = section(rows("trace", original["other_id"], "--home", kept), "duplicate")
    assert (original["relation"], back["relation"]) == ("kept copy", "duplicate")
    assert back["other_id"] == copy and {original["source"], back["source"]} == {
        "labs",
        "again.csv",
    }
    assert original["other_id"] in flat(ildb("trace", copy, "--home", kept))


def test_trace_shows_curation_beside_the_number_as_read(kept):
    key = one_id(kept, "doi = '10.5555/jung' AND temperature_k = 356.15")
    trail = rows("trace", key, "--home", kept)
    (record,), (entry,) = section(trail, "measurement"), section(trail, "curation")
    assert record["reported_value"] - record["value"] == pytest.approx(38.9)
    assert (entry["action"], entry["entry"]) == ("correct", 1) and "erratum" in entry["message"]
    text = flat(ildb("trace", record["dataset_id"], "--home", kept))
    assert "An erratum" in text and "off_consensus" in text and key in text


def test_trace_follows_a_derivation_both_ways(kept):
    key = one_id(kept, "doi = '10.5555/dahl' AND origin = 'derived' AND solute = 'hexane'")
    trail = rows("trace", key, "--home", kept)
    points = section(trail, "derivation")
    assert [row["property"] for row in points] == ["activity_coefficient"] * 7
    assert section(trail, "file")[0]["file"] == "dahl.xml"
    (back,) = section(rows("trace", points[0]["other_id"], "--home", kept), "derivation")
    assert (back["relation"], back["other_id"]) == ("used to derive", key)
    assert "kJ/mol" in flat(ildb("trace", key, "--home", kept))


def test_trace_of_a_recommended_value_accounts_for_its_points(kept):
    trail = rows("trace", RARE, "--property", "density", "--home", kept)
    (fit,), datasets = section(trail, "recommended"), section(trail, "dataset")
    assert sum(row["n_fitted"] for row in datasets) == fit["n_points"] == 21
    assert len(datasets) == len(section(trail, "file")) == 5
    assert "learned" in {row["model"] for row in section(trail, "model")}
    text = flat(ildb("trace", fit["liquid_id"], "--property", "density", "--home", kept))
    assert "ln(value) = a0" in text and datasets[0]["dataset_id"] in text
    assert "Jung 2018" in flat(ildb("trace", "10.5555/jung", "--home", kept))


def test_trace_refuses_what_it_does_not_know(kept):
    key = one_id(kept, "true")
    for arguments, words in (
        ((key[:-1],), f"did you mean {key}"),
        (("ds-000000000000",), "no dataset_id"),
        (("10.5555/nobody",), "no paper"),
        (("il-000000000000",), "An ID is a measurement_id"),
        ((RARE, "--property", "viscosity"), "nothing to trace"),
        ((key, "--property", "density"), "go with a liquid"),
    ):
        result = ildb("trace", *arguments, "--home", kept)
        assert result.exit_code == 2 and words in result.stderr


def test_show_tells_evaluated_from_estimated(kept):
    found = rows("show", RARE, "--home", kept)
    values = {row["property"]: row for row in section(found, "property")}
    density, viscosity = values["density"], values["viscosity"]
    assert (density["kind"], viscosity["kind"]) == ("evaluated", "estimated")
    assert density["lower"] < LEVELS["Hart"] < density["upper"]
    assert viscosity["unit"] == "Pa s" and viscosity["lower"] < viscosity["value"]
    (count,) = section(found, "count")
    assert [count[f"n_{s}"] for s in ("accepted", "suspect", "duplicate")] == [21, 7, 7]
    assert [row["doi"] for row in section(found, "flagged")] == ["10.5555/jung"]
    assert [row["charge"] for row in section(found, "ion")] == [1, -1]
    assert len(section(found, "citation")) == 4

    lines = ildb("show", RARE, "--home", kept).stdout.splitlines()
    (line,) = [line.split() for line in lines if line.startswith("  viscosity ")]
    assert line[2] == "mPa" and float(line[1]) == pytest.approx(1e3 * viscosity["value"], rel=0.05)
    alone = ildb("show", RARE, "--section", "ion", "--home", kept).stdout.splitlines()
    assert alone[1:6] == lines[lines.index("Ions") :][:5]
    assert [line for line in alone[6:] if line.startswith(" ")] == []
    only = ildb("show", RARE, "--section", "ion", "--format", "csv", "--home", kept)
    assert len(list(csv.DictReader(io.StringIO(only.stdout)))) == 2


def test_show_does_not_contradict_an_evaluated_viscosity(tmp_path):
    fits = shipped_recommended(Parameters()).query("phase == 'liquid' and temperature_k == 298.15")
    has = fits[fits["pressure_mpa"] < 0.11].groupby("property")["smiles"].agg(set)
    liquid = min(has["viscosity"] & has["density"] - has["kinematic_viscosity"])
    found = rows("show", liquid, "--section", "property", "--home", tmp_path / "none")
    value = {row["property"]: row["value"] for row in found}
    assert value["kinematic_viscosity"] == pytest.approx(value["viscosity"] / value["density"])


def test_show_and_trace_answer_with_no_home(tmp_path):
    home = tmp_path / "none"
    density = section(rows("show", "[hmim][Tf2N]", "--home", home), "property")[0]
    assert (density["kind"], density["source"]) == ("evaluated", "shipped")
    assert density["value"] == pytest.approx(1372, abs=1)
    for command in (("show",), ("trace", "--property", "density")):
        text = flat(ildb(*command, "[hmim][Tf2N]", "--home", home))
        assert "--fetch thermoml" in text and density["dois"].split()[0] in text
    assert "No measurement of it" in flat(ildb("show", RARE, "--home", home))
    assert ildb("audit", "--home", home).exit_code == 1
    assert not home.exists()


def test_resolving_a_new_name_writes_nothing_into_the_home(home):
    shutil.rmtree(home / "cache")
    before = snapshot(home)
    found = rows("show", "1-(3-bromopropyl)-4-phenylpyridin-1-ium hexanoate", "--home", home)
    assert "Br" in section(found, "liquid")[0]["formula"]
    assert snapshot(home) == before
