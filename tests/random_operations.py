"""A seeded walk over all that can happen to a home, beside a model of what it should hold.

The stages are the real ones, run in this process on a few small tables and one bundled paper.
benchmarks/operations.py takes a long one.
"""

import itertools
import os
import random
import re
import shutil
from collections import Counter
from contextlib import contextmanager, suppress
from importlib.resources import files
from pathlib import Path

import pytest

import made_up
from ildb.errors import IldbError
from ildb.home import database
from ildb.home.folder import Home
from ildb.home.releases import Releases
from ildb.home.sources import SourceList
from ildb.pipeline.plan import Plan
from ildb.pipeline.summary import summarise
from support import Remarks, build, ildb, refuse_to_replace

FACTOR = 1.01
CURATION = f'[[correct]]\nliquid = "[C2mim][BF4]"\nproperty = "density"\nfactor = {FACTOR}\nreason = "Calibration"\n'
ROWS = "SELECT temperature_k, value / reported_value FROM measurements WHERE source <> 'bundled'"
UNSURE = "gate compares with|gate cannot tell"
MOST_SOURCES = 4
WEIGHTS = {
    **{"add": 3, "edit": 4, "copy": 2, "move": 2, "delete": 1, "retire": 2, "curate": 1},
    **{"refresh": 3, "roll_back": 3, "verify": 2, "damage": 8, "kill": 4, "hold_open": 2},
}


class Killed(BaseException):
    pass


@contextmanager
def dying(n_changes):
    """After so many changes to files no other is made, not even by `finally`, as in a kill."""
    count = itertools.count()

    def mortal(function):
        def call(*arguments, **options):
            if os.path.basename(str(arguments[0])) != "lock" and next(count) >= n_changes:  # noqa: PTH119
                raise Killed
            return function(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        for name in ("replace", "rename", "unlink", "rmdir", "fsync", "link"):
            patch.setattr(os, name, mortal(getattr(os, name)))
        yield


class Walk:
    """Every row has a temperature of its own, by which the model knows it."""

    def __init__(self, folder, seed):
        self.folder, self.home, self.rng = folder, Home(folder / "home"), random.Random(seed)
        self.serial, self.counts = itertools.count(), Counter()
        self.tables = {}  # The rows of each file that was ever written, by its path.
        self.sources = {}  # The rows that ildb last saw of each source, by its path.
        self.releases = {}  # The rows of each release, as first seen.
        self.last, self.said = [], []
        self.unseen = []  # What was said while the walk itself had broken the published file.
        self.is_curated = self.is_held = self.is_harmed = False

    def step(self, name=None):
        name = name or self.rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
        self.said = []
        getattr(self, name)()
        self.counts[name] += 1
        self.look()
        return name

    # What a user does

    def add(self):
        if len(self.sources) >= MOST_SOURCES:
            return self.retire()
        path = self._new_place()
        if self.rng.random() < 0.4:
            path = path.with_name("inbox")
            self._write(path / "first.csv", self._new_rows())
            self._write(path / "second.csv", self._new_rows())
        else:
            self._write(path, self._new_rows())
        return self.refresh(path)

    def edit(self):
        if not (path := self._any_source()):
            return self.add()
        table = self.rng.choice(sorted(path.iterdir())) if path.is_dir() else path
        self._write(table, self.tables[table][self.rng.randrange(3) :] + self._new_rows())
        return self.refresh()

    def copy(self):
        if len(self.sources) >= MOST_SOURCES or not (path := self._any_source()):
            return self.edit()
        return self.refresh(self._copied(path))

    def move(self):
        if not (path := self._any_source()):
            return self.add()
        # Only what ildb has seen as it now is can be known again.
        self.refresh()
        if path not in self.sources:
            return None
        target = self._copied(path)
        self._remove(path)
        del self.sources[path]
        self.refresh(target)
        return self._learn_of_moves()

    def delete(self):
        if path := self._any_source():
            self.refresh()
            self._remove(path)

    def retire(self):
        if self.sources:
            self._retire(self.rng.choice(sorted(self.sources)))

    def curate(self):
        self.is_curated = not self.is_curated
        self._write_curation()
        self.refresh()

    def roll_back(self):
        if self._command("rollback").exit_code == 0:
            self.counts["rollbacks"] += 1

    def verify(self):
        if self._command("verify").exit_code == 0:
            self.is_harmed = False

    def hold_open(self):
        self.is_held = not self.is_held and self.home.database.exists()
        if not self.is_held and not self.is_harmed:
            self._command("sql", "SELECT 1")
            assert self.home.current_database == self.home.database, "publishing did not finish"

    def refresh(self, *paths):
        """Until it succeeds, doing as each refusal advises."""
        force = False
        for _ in range(12):
            try:
                return self._refresh(paths, force)
            except IldbError as error:
                self.said.append(message := str(error))
            self.counts["refusals"] += 1
            present = [path for path in self.sources if path.exists()]
            if "format.json is damaged" in message:
                (self.home.root / "format.json").unlink()
            elif "sources.json is damaged" in message:
                self.home.source_list.unlink()
            elif not self.home.source_list.exists() and set(present) - set(paths):
                paths = sorted({*paths, *present})
            elif "curation.toml" in message and not self._curation_is_as_written():
                self._write_curation()
            elif lost := re.search("the stored copy of (.+) is missing", message):
                self._retire(next(p for p in self.sources if Path(lost[1]).is_relative_to(p)))
            else:
                assert "held back" in message, message
                force = True
        raise AssertionError(f"the advice leads nowhere: {self.said}")

    # What befalls a home

    def damage(self):
        """Each kind of file is as likely as another, although most files are in the cache."""
        kinds = {}
        for path in sorted(self.home.root.rglob("*")):
            top = path.relative_to(self.home.root).parts[0]
            if top != "kept" and not (self.is_held and path == self.home.database):
                kind = top if top in ("cache", "raw") else (top, path.is_dir() or path.name)
                kinds.setdefault(kind, []).append(path)
        choices = self.rng.choice(list(kinds.values()))
        path = choices[-1] if self.rng.random() < 0.4 else self.rng.choice(choices)
        how = "delete" if path.is_dir() else self.rng.choice(["delete", "cut", "flip"])
        self.said.append(f"({how} {path.relative_to(self.home.root)})")
        read = (self.home.database, self.home.current_database, self.home.release_state)
        self.is_harmed |= any(
            item.is_relative_to(path) for item in read[: 3 if read[0] != read[1] else 1]
        )
        if how == "delete":
            return self._remove(path)
        data = bytearray(path.read_bytes() or b" ")
        at = self.rng.randrange(len(data))
        data[at] ^= 0xFF
        # An emptied curation.toml is a decision like any other.
        return path.write_bytes(data[: at if how == "cut" and path != self.home.curation else None])

    def kill(self):
        self.said.append("(killed)")
        path, is_rollback = self._any_source(), self.rng.random() < 0.3
        if path and not is_rollback:
            table = min(path.iterdir()) if path.is_dir() else path
            self._write(table, self.tables[table] + self._new_rows())
        had_list, has_ended = self.home.source_list.exists(), False
        reporter = Remarks()
        with dying(self.rng.randrange(9 if is_rollback else 45)):
            with suppress(IldbError):
                if is_rollback:
                    ildb("rollback", "--home", self.home.root)
                else:
                    build(self.home.root, keep=3, reporter=reporter)
            has_ended = True
        self.counts["kills"] += not has_ended
        self.said += reporter.warnings
        if not had_list and self.home.source_list.exists():
            self.sources = {}
        if is_rollback:
            self.said.append("(the last release, if any, is current)")

    # What must hold

    def look(self):
        """Readers see a whole release, and it lacks no row of the last without a word."""
        if self.is_harmed:
            self.unseen += self.said
            return None
        with database.connect(self.home) as connection:
            rows = sorted(connection.execute(ROWS).fetchall())
            ((stamp, is_whole),) = connection.execute(
                """SELECT (release, created_utc), n_measurements = (SELECT count(*) FROM measurements)
                FROM releases WHERE is_current"""
            ).fetchall()
        assert is_whole and self.releases.setdefault(stamp, rows) == rows, stamp
        said = " ".join(self.unseen + self.said)
        if lost := {row for row, _ in self.last} - {row for row, _ in rows}:
            self.counts["losses"] += 1
            # A row that gives its place in a file to another counts as corrected.
            n_told = sum(map(int, re.findall(r"(\d+) (?:removed|corrected)", said)))
            is_told = n_told >= len(lost) or re.search(f"is current|{UNSURE}", said)
            # A kill cuts the message off, so then only what the user has taken out may go.
            wanted = {row for path in self.sources for row in self._rows_of(path)}
            assert is_told or ("(killed)" in said and not lost & wanted), lost
        self.last, self.unseen = rows, []
        return rows

    def _refresh(self, paths, force):
        reporter, had_list = Remarks(), self.home.source_list.exists()
        was_corrected = any(ratio > 1.001 for _, ratio in self.last)
        try:
            number = build(self.home.root, *paths, force=force, keep=3, reporter=reporter)
        finally:
            self.said += reporter.warnings
        self.is_harmed = False
        if not had_list and self.sources:
            assert re.search("sources.json is lost", " ".join(self.said))
            self.sources = {}
        if self.is_curated and not self.home.curation.exists():
            assert not was_corrected or re.search(UNSURE, " ".join(self.said))
        self.sources |= {path: self._rows_of(path) for path in (*self.sources, *paths)}
        # What arrives with all the rows of a source that is gone may be that source, moved.
        listed = {item.path(self.home) for item in SourceList.load(self.home).sources.values()}
        for gone in [path for path in self.sources if not path.exists() and path not in listed]:
            assert any(self.sources[gone] == self.sources[path] for path in paths), gone
            del self.sources[gone]
        releases = Releases(self.home)
        if number:
            self.counts["releases"] += 1
            self.said += summarise(self.home, releases.current(), is_default_home=True)
        rows = self.look()
        if not number and Plan(self.home, reporter).why_not_build().startswith(
            "Nothing changed since"
        ):
            return
        assert [row for row, _ in rows] == sorted(itertools.chain(*self.sources.values()))
        factor = FACTOR if self.is_curated and self.home.curation.exists() else 1
        assert [ratio for _, ratio in rows] == pytest.approx([factor] * len(rows))
        assert self.is_held or self.home.current_database == self.home.database

    # The rest is bookkeeping

    def _command(self, *arguments):
        result = ildb(*arguments, "--home", self.home.root)
        self.said.append(result.output)
        assert "unexpected" not in result.output and "Errno" not in result.output, result.output
        return result

    def _retire(self, path):
        with suppress(IldbError):
            for name, source in SourceList.load(self.home).sources.items():
                if (
                    source.path(self.home) == path
                    and not self._command("sources", "remove", name).exit_code
                ):
                    del self.sources[path]

    def _learn_of_moves(self):
        """With its list lost, a home cannot know a move; with it, no source may be left behind."""
        listed = {item.path(self.home) for item in SourceList.load(self.home).sources.values()}
        assert len(listed) == len(self.sources) + 1

    def _forget_what_is_gone(self):
        self.sources = {path: rows for path, rows in self.sources.items() if path.exists()}

    def _curation_is_as_written(self):
        return self.home.curation.exists() and self.home.curation.read_bytes() == self._curation()

    def _curation(self):
        return (CURATION if self.is_curated else "# Nothing\n").encode()

    def _write_curation(self):
        self.home.curation.write_bytes(self._curation())

    def _any_source(self):
        present = sorted(path for path in self.sources if path.exists())
        return self.rng.choice(present) if present else None

    def _rows_of(self, path):
        if not path.exists():
            return self.sources[path]
        tables = sorted(path.iterdir()) if path.is_dir() else [path]
        return [row for table in tables for row in self.tables[table]]

    def _new_place(self):
        return self.folder / f"desk {next(self.serial)}" / "lab.csv"

    def _new_rows(self):
        return [290 + next(self.serial) / 32 for _ in range(self.rng.randrange(2, 5))]

    def _write(self, path, temperatures):
        path.parent.mkdir(parents=True, exist_ok=True)
        made_up.write_table(path, made_up.densities(at_298=1280, temperatures=temperatures))
        self.tables[path] = temperatures

    def _copied(self, path):
        target = self._new_place().with_name(path.name)
        for table in path.iterdir() if path.is_dir() else [path]:
            self._write(target / table.relative_to(path), self.tables[table])
        return target

    @staticmethod
    def _remove(path):
        shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextmanager
def walking(folder, seed, cache=None):
    """A walk whose first release is published. A `cache` of another home saves time."""
    walk, bundled = Walk(folder.resolve(), seed), folder / "bundled"
    bundled.mkdir()
    shutil.copy(files("ildb.raw") / "tan2011_densities_surface_tensions.csv", bundled)
    if cache:
        shutil.copytree(cache, walk.home.cache)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ildb.home.sources.files", lambda _: bundled)
        patch.setitem(database.OFFLINE, "threads", 1)
        refuse_to_replace(patch, walk.home.database, lambda: walk.is_held)
        walk.step("add")
        yield walk
