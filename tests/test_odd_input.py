"""Gaps, wrong types and hostile text get an answer or a clear refusal, never a wrong number."""

import math

import pandas as pd
import pytest

import ildb as api
from ildb.chemistry.names.opsin import Opsin
from ildb.cli.options import expanded
from ildb.cli.output import print_frame, print_rows
from ildb.exports.bibtex import bibtex_entry
from support import ildb

LIQUID = "[C4mim][PF6]"


@pytest.mark.parametrize("gap", [math.nan, pd.NA])
def test_a_gap_is_ambient_pressure_but_is_no_temperature(gap):
    found = api.predict(LIQUID, "density", [300, gap, None], [gap, 1, None], best=True)
    assert found["pressure_mpa"].tolist() == [0.101325, 1, 0.101325]
    assert found["value"].notna().tolist() == [True, False, True]
    assert "must be in" in found["note"][1]
    with pytest.raises(api.InputError, match="must be in"):
        api.predict(LIQUID, "density", gap)


def test_a_melting_point_needs_no_temperature():
    assert api.predict(LIQUID, ["melting_point"], [math.nan], best=True)["value"][0] > 200


def test_a_gap_or_broken_text_costs_only_its_own_row():
    names = pd.Series(["EAN", None, math.nan, "\ud800", LIQUID], dtype=object)
    expected = [True, False, False, False, True]
    resolved = api.resolve(names)
    assert resolved["liquid_id"].notna().tolist() == expected
    assert resolved["note"][1:3].tolist() == ["no name is given"] * 2
    assert api.predict(names, "density", best=True)["value"].notna().tolist() == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda home: api.check("lab.csv", section="nope"), "unknown section 'nope'"),
        (lambda home: api.check("absent.csv", without_authors=None), "absent.csv"),
        (lambda home: api.check(None), "path must be a path"),
        (lambda home: api.predict(LIQUID, "density", model=5), "model must be text"),
        (lambda home: api.open(home).query(None), "sql must be text"),
        (lambda home: api.open(5), "home must be a path"),
    ],
)
def test_a_wrong_argument_is_named(built, call, message):
    with pytest.raises(api.InputError, match=message):
        call(built)


def test_a_mistyped_home_is_remarked_on(tmp_path):
    with pytest.warns(UserWarning, match="no database in .*hoem"):
        api.predict(LIQUID, "density", home=tmp_path / "hoem")
    assert "no database in" in ildb("predict", LIQUID, "cp", "--home", tmp_path / "hoem").stderr
    assert "no database in" not in ildb("predict", LIQUID, "cp").stderr


def test_an_error_does_not_repeat_pages_of_input():
    result = ildb("predict", LIQUID, "\x1b[2J" + "x" * 10_000)
    assert (result.exit_code, len(result.stderr) < 1000, "\x1b" in result.stderr) == (
        2,
        True,
        False,
    )


def test_printed_csv_and_bibtex_are_inert(built):
    query = """SELECT chr(27) || '=1' AS "=a" """
    assert ildb("sql", query, "--format", "csv", "--home", built).stdout == "'=a\n' =1\n"
    paper = dict.fromkeys(("author_names", "year", "remark"))
    assert "{a b}" in bibtex_entry(paper | {"paper_id": "p-1234", "reference": "a\x1bb"})


def test_screen_blames_the_temperature():
    result = ildb("screen", "--show", "density", "-T", "nan")
    assert (result.exit_code, "the temperature must be" in result.stderr) == (2, True)


def test_options_for_another_java_do_not_reach_opsin(monkeypatch):
    monkeypatch.setenv("_JAVA_OPTIONS", "-XX:+UseG1GC")
    opsin = Opsin(None)
    opsin.prepare(["ethanol"])
    assert opsin.smiles("ethanol") == "C(C)O"


def test_a_frame_prints_as_the_same_csv_as_its_rows(capsys):
    cells = [
        ('a,"b"', 1e-5, 1, True),
        ("=x\ny", None, 2, False),
        (None, 0.1, 1, True),
        ("", 1e-5, 3, True),
    ]
    print_rows(list("wxyz"), cells, "csv")
    by_rows = capsys.readouterr().out
    print_frame(pd.DataFrame(cells, columns=list("wxyz")), "csv")
    assert capsys.readouterr().out == by_rows


def test_brackets_in_a_path_are_no_pattern(tmp_path):
    (folder := tmp_path / "[bmim]Cl").mkdir()
    for path in (folder / "run.csv", tmp_path / "run1.csv"):
        path.touch()
    given = [folder / "*.csv", tmp_path / "run[1].csv"]
    assert list(expanded(given)) == [folder / "run.csv", given[1]]
