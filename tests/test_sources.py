"""A source keeps its identity."""

import os
import shutil
import sys
from types import SimpleNamespace

import pytest

import made_up
from ildb.cli.main import main
from ildb.cli.options import expanded
from ildb.home.folder import Home
from ildb.home.sources import SourceList


@pytest.fixture
def stored(tmp_path):
    home = Home(tmp_path / "home")
    sources = SourceList.load(home)

    def add(path):
        name = sources.add(home, path, {})
        sources.snapshot(home, print)
        return sources.sources[name]

    return add


def test_a_copy_is_another_source_and_a_move_is_the_same(stored, tmp_path):
    a, b, c = (tmp_path / folder / "lab.csv" for folder in "abc")
    for path in (a, b, c):
        path.parent.mkdir()
    assert stored(made_up.write_table(a, made_up.densities())).name == "lab.csv"
    assert stored(shutil.copyfile(a, b)).name == "lab.csv-2"
    assert stored(a.rename(c)).name == "lab.csv"


def test_a_folder_has_moved_only_if_it_holds_the_same_bytes(stored, tmp_path):
    a, b, c = (tmp_path / year / "inbox" for year in ("2023", "2024", "archive"))
    for offset, folder in enumerate((a, b)):
        folder.mkdir(parents=True)
        made_up.write_table(folder / "lab.csv", made_up.densities(offset))
    assert stored(a).name == "inbox"
    a.parent.rename(c.parent)
    assert [stored(folder).name for folder in (b, c)] == ["inbox-2", "inbox"]


def test_a_retired_name_is_kept_for_its_own_path(tmp_path):
    home, first, second = (
        Home(tmp_path / "home"),
        tmp_path / "2023/lab.csv",
        tmp_path / "2024/lab.csv",
    )
    sources = SourceList.load(home)
    sources.retire(sources.add(home, first, {}))
    assert [sources.add(home, path, {}) for path in (second, first)] == ["lab.csv-2", "lab.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such names")
def test_names_that_are_not_utf_8_stay_apart(stored, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    for name in ("müller.csv", "möller.csv"):
        (inbox / os.fsdecode(name.encode("latin-1"))).write_text(name)
    assert sorted(stored(inbox).files) == [r"m\xf6ller.csv", r"m\xfcller.csv"]


def test_a_pattern_is_expanded_unless_it_is_a_file(tmp_path):
    for name in ("a.csv", "b.csv", "[ab].csv"):
        (tmp_path / name).touch()
    given = [tmp_path / name for name in ("?.csv", "[ab].csv", "*.xml")]
    assert [path.name for path in expanded(given)] == ["a.csv", "b.csv", "[ab].csv", "*.xml"]


def test_an_abbreviation_is_no_pattern_of_files(tmp_path, monkeypatch, capsys):
    (tmp_path / "iN").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr("sys.argv", ["ildb", "resolve", "[bmim][Tf2N]"])
    with pytest.raises(SystemExit):
        main()
    assert "[C4mim][NTf2]" in capsys.readouterr().out
