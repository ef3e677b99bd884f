"""`ildb curate`, the keys that came with it, and the reasons in `diff`."""

import datetime
import os
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from laboratories import paper

from ildb.chemistry.resolver import Resolver
from ildb.cli.curate import parse_selectors
from ildb.errors import InputError
from ildb.quality.curation import Curation
from ildb.quality.curation_file import as_toml, parse_entries
from ildb.quality.curation_writing import append_entry
from stewarded import RARE, stewarded_home
from support import build, ildb, rows, sql

TO_GLASS = (
    "Costa 2015",
    "property=melting_point",
    "value=270.5:271",
    "--set-property",
    "glass_temperature",
)


def applied(text, *papers):
    entries = parse_entries(f"{text}\nreason = 'why'", Path("curation.toml"))
    return Curation(entries, Resolver()).apply(pd.concat(papers, ignore_index=True))


def decide_three_things(home):
    """Returns the rows that the first of them rejects."""
    (home / "curation.toml").write_text("# Ours\n")
    reject = (
        "curate",
        "reject",
        "brandt et al. 2015",
        "property=viscosity",
        "--reason",
        'Too "wet"',
        "--home",
        home,
    )
    foretold = pd.DataFrame(rows(*reject, "--dry-run"))
    assert (home / "curation.toml").read_text() == "# Ours\n"
    matches = foretold[foretold["section"] == "matches"]
    assert matches["new_status"].tolist() == ["rejected"] * 7
    assert ildb(*reject, "--by", "Ann").exit_code == 0
    move = rows("curate", "correct", *TO_GLASS, "--reason", "A glass", "--home", home)
    assert [row["value"] for row in move if row["section"] == "matches"] == [270.8]
    mixed = rows(
        "curate",
        "reject",
        "10.5555/gray",
        "with=CO2",
        "P=1:2",
        "--reason",
        "A leak",
        "--home",
        home,
    )
    assert len(mixed) == 3
    return matches


def test_entries_are_added_and_a_faulty_one_leaves_the_file_alone(home):
    matches = decide_three_things(home)
    before = (home / "curation.toml").read_text()
    for arguments, words in (
        (("accept", matches["measurement_id"][0]), "[[reject]] entry 1 already decides"),
        (("reject", "Brandt 2015", "property=viscosity"), "already rejects all"),
        (("correct", "10.5555/gray", "with=CO2", "P=2:9", "--swap-components"), "selects a part"),
        (("reject", "Brandt 2051"), "no measurement matches"),
        (("reject", "T=300"), "this entry: it needs one of"),
        (("reject", "Brandt", "2015"), "in quotes"),
        (("reject", "Brandt 2015", "propety=density"), "did you mean property"),
        (("reject", "Brandt 2015", "T=warm"), "a number"),
        (("reject", "Brandt 2015", "--factor", "2"), "only correct"),
        (
            ("correct", "Ames 2015", "property=density", "--set-property", "melting_point"),
            "cannot become",
        ),
    ):
        result = ildb("curate", *arguments, "--reason", "x", "--home", home)
        assert result.exit_code == 2 and words in result.stderr, arguments
    assert (home / "curation.toml").read_text() == before and before.startswith("# Ours\n")


@pytest.mark.slow
def test_a_refresh_applies_them_and_diff_gives_the_reasons(home):
    matches = decide_three_things(home)
    build(home)
    entries = sql(home, "FROM curation ORDER BY action, entry")
    assert [row["n_matched"] for row in entries] == [1, 7, 3]
    assert (entries[1]["decided_by"], entries[1]["decided_on"]) == (
        "Ann",
        str(datetime.date.today()),
    )
    changes = pd.DataFrame(rows("diff", "--home", home))
    assert changes["reason"].notna().all()
    struck = changes[changes["measurement_id"].isin(matches["measurement_id"])]
    assert struck["reason"].tolist() == ['rejected by the steward: Too "wet"'] * 7
    (moved,) = changes[changes["change"] == "corrected"].itertuples()
    assert moved.property == "glass_temperature" and moved.reason.endswith("steward: A glass")
    n_more = (changes["change"] == "rejudged").sum() - 2
    assert f"and {n_more} more rejudged" in ildb("diff", "--limit", 2, "--home", home).stdout


def test_the_moves_of_a_dry_run_are_those_of_a_refit(built, tmp_path_factory):
    home = stewarded_home(built, tmp_path_factory)
    found = rows("curate", "reject", "Iqbal 2018", "--reason", "x", "--dry-run", "--home", home)
    (move,) = (row for row in found if row["section"] == "moves")
    (now,) = sql(home, f"SELECT value FROM recommended WHERE liquid_id = liquid('{RARE}')")
    assert move["before"] == pytest.approx(now["value"], rel=1e-4)
    # Gale and Hart are left, at 1000.0 and 1001.1.
    assert 1000 < move["after"] < min(1001.1, move["before"])


def test_diff_says_why_beside_each_change(built, tmp_path_factory):
    changes = pd.DataFrame(rows("diff", "--home", stewarded_home(built, tmp_path_factory)))
    reasons = changes.groupby("change")["reason"].agg(set)
    assert "its file is new in labs, or has changed" in reasons["added"]
    assert reasons["recommended_added"] == {"28 values added (labs); 7 values added (again.csv)"}


def test_a_label_selects_one_paper_and_never_two():
    cited = {name: f"Wang, {name.upper()}. (2015) J. Made Up 1, 1" for name in "ab"}
    papers = [paper("a", reference=cited["a"]), paper("b", "viscosity", reference=cited["b"])]
    found = applied("[[reject]]\nreference = 'Wang 2015'\nproperty = 'density'", *papers)
    assert found["curation"]["n_matched"].item() == 7
    with pytest.raises(InputError, match=r"(?s)fits 2 papers.*10.1000/a.*10.1000/b"):
        applied("[[reject]]\nreference = 'Wang 2015'", *papers)


def test_a_move_between_units_needs_its_factor():
    text = "[[correct]]\ndoi = '10.1000/a'\nproperty = 'viscosity'\nset_property = 'kinematic_viscosity'"
    with pytest.raises(InputError, match="give the factor"):
        applied(text, paper("a", "viscosity"))
    moved = applied(f"{text}\nfactor = 1e-3", paper("a", "viscosity"))["measurements"]
    assert set(moved["unit"]) == {"m2/s"}
    assert moved["value"].to_numpy() == pytest.approx(moved["reported_value"].to_numpy() / 1e3)


def test_selectors():
    texts = ["m-0a", "m-1b", "https://doi.org/10.1000/X", "[C4mim]Cl", "T=290:310", "value=1e-3"]
    assert parse_selectors(texts) == {
        **{"measurement_id": ["m-0a", "m-1b"], "doi": "10.1000/x", "liquid": "[C4mim]Cl"},
        **{"temperature_k": [290, 310], "value_between": 0.001},
    }


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    st.text(st.characters(exclude_categories=["Cc", "Cs"]) | st.sampled_from('"\\\n[]#')),
    st.floats(allow_nan=False),
)
def test_any_reason_and_number_are_written_as_they_are(reason, number):
    fields = {"reason": reason, "factor": number, "swap_components": True}
    assert tomllib.loads(as_toml("correct", fields)) == {"correct": [fields]}


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_a_linked_file_keeps_its_link_mode_and_ends_of_lines(tmp_path):
    (kept := tmp_path / "kept.toml").write_bytes(b"# Ours\r\n")
    kept.chmod(0o660)
    (link := tmp_path / "curation.toml").symlink_to(kept)
    append_entry(link, "# Ours\r\n", "[[reject]]\n")
    assert link.is_symlink() and kept.stat().st_mode & 0o777 == 0o660
    assert kept.read_bytes() == b"# Ours\r\n\r\n[[reject]]\r\n"


def test_an_edit_during_the_preview_is_not_lost(tmp_path):
    (path := tmp_path / "curation.toml").write_text("# Saved meanwhile\n")
    with pytest.raises(InputError, match="just been changed"):
        append_entry(path, "", "[[reject]]\n")
    assert path.read_text() == "# Saved meanwhile\n"


def test_a_preview_tells_of_rows_that_match_only_as_they_were_read(built, tmp_path_factory):
    home = stewarded_home(built, tmp_path_factory)
    # The corrected density was read as about 1000, and now lies below the range.
    chosen = ("10.5555/jung", "property=density", "value=990:1100")
    result = ildb("curate", "reject", *chosen, "--reason", "x", "--dry-run", "--home", home)
    assert "[[correct]] entry 1 changed, which are not shown: 1." in result.stderr
