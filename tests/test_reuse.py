"""What a refresh takes over from the last one is what it would have made itself."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest

import made_up
from ildb.home.folder import Home
from ildb.mixtures import duplicates
from ildb.pipeline import assess, model_mixtures, reuse
from ildb.pipeline.artifacts import StageCache, pack, partition_key, unpack
from ildb.pipeline.link import link
from ildb.pipeline.plan import planned
from ildb.pipeline.read import read
from ildb.pipeline.runner import Resources
from ildb.pipeline.workers import Workers
from ildb.schemas.catalog import TABLES
from support import Remarks, build, contents, ildb, sql


@pytest.fixture(autouse=True)
def _small_files_are_copied_too(monkeypatch):
    monkeypatch.setattr(reuse, "_LEAST_BYTES", 0)


def watch(monkeypatch, module, name):
    """The arguments of each call."""
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(given) or function(*given))
    return calls


def as_stored(home):
    with duckdb.connect(home / "ildb.duckdb", read_only=True) as connection:
        names = (name for name, table in TABLES.items() if table.is_in_order)
        return {name: connection.execute(f"FROM {name}").fetchall() for name in names}


def is_copied(home):
    with planned(Home.locate(home), (), {}, Remarks()) as plan:
        return bool(reuse.copy_of_last(plan.snapshot(), home.parent / "copy.duckdb"))


def test_new_densities_change_only_what_rests_on_them(built, home, tmp_path, monkeypatch):
    rows = made_up.densities(at_298=1437.5)
    # From the paper that has the mixtures, which is then compared with the others' pure values.
    table = made_up.write_table(tmp_path / "lab.csv", rows, "[C4mim][NTf2]", "10.5555/gray")
    jobs = watch(monkeypatch, model_mixtures, "model_job")
    updates = watch(monkeypatch, reuse, "_update")
    build(home, table)
    assert {group.properties[0] for _, group, *_ in jobs} == {"density"}
    assert [name for _, name, *_ in updates] == ["mixture_predictions"]
    assert as_stored(home)["mixture_predictions"] != as_stored(built)["mixture_predictions"]

    cold = shutil.copytree(home, tmp_path / "cold")
    for stage in ("assess_mixtures", "model_mixtures", "estimates"):
        shutil.rmtree(cold / "cache" / stage)
    build(cold, force=True)
    assert len(updates) == 1
    assert (contents(home), as_stored(home)) == (contents(cold), as_stored(cold))

    assert is_copied(home)
    assert ildb("sources", "remove", "lab.csv", "--home", cold).exit_code == 0
    assert not is_copied(cold), "its rows would linger in the file"
    assert ildb("rollback", "--home", home).exit_code == 0
    assert not is_copied(home), "the parts that are known are another file's"


def test_a_changed_file_is_not_copied(home):
    assert is_copied(home)
    shutil.rmtree(home / "releases" / "000001")
    with duckdb.connect(home / "ildb.duckdb") as connection:
        connection.execute("UPDATE mixture_measurements SET value = 0")
    assert sql(home, "SELECT max(value) AS top FROM mixture_measurements") == [{"top": 0}]
    assert not is_copied(home)


def test_a_large_liquid_is_assessed_again_by_itself(home, monkeypatch):
    with planned(Home.locate(home), (), {}, Remarks()) as plan, Workers(in_process=True) as workers:
        lent, inputs = Resources(workers, Remarks()), plan.snapshot()
        catalog = link(
            lent, inputs, [read(lent, inputs, x) for x in sorted(inputs.sources.sources)]
        )
    tables = unpack(assess._shipment(catalog, catalog.partitions[0]))
    series = tables["linked_series"]
    sizes = series.groupby("liquid_id")["n_values"].sum()
    monkeypatch.setattr(assess, "_VALUES_FOR_A_PIECE", sizes.max())
    earlier = assess.assess_partition(pack(tables), home / "parameters", {})
    is_large = (series["liquid_id"] == sizes.idxmax()).to_numpy().repeat(series["n_values"])
    tables["points"].loc[is_large, "value"] *= 1.001
    tables["linked_series"] = series.assign(reading=series["reading"] + 1)
    pieces = watch(monkeypatch, assess, "_assess")
    later = assess.assess_partition(pack(tables), home / "parameters", earlier)
    assert [set(given["linked_series"]["liquid_id"]) for given, _ in pieces] == [{sizes.idxmax()}]
    assert earlier != later == assess.assess_partition(pack(tables), home / "parameters", {})
    assert len(pieces) > 2


def test_no_piece_comes_from_other_code_or_parameters_or_a_damaged_artifact(tmp_path):
    cache, packed = StageCache(Home.locate(tmp_path), "assess"), pack({"files": pd.DataFrame()})
    made = cache.put(partition_key(1, "a" * 64, b"before"), packed)
    assert cache.earlier(partition_key(1, "a" * 64, b"after")) == packed
    assert cache.earlier(partition_key(1, "b" * 64, b"after")) == {}
    made.path("files").write_bytes(b"damaged")
    assert cache.earlier(partition_key(1, "a" * 64, b"after")) == {}


def test_the_copies_found_in_a_crowd_do_not_depend_on_other_systems():
    crowd, others = np.zeros((40, 3)), np.random.default_rng(0).uniform(-90, 90, (300, 3))
    _, alone = duplicates._nearest(crowd, np.zeros(40, int))
    _, beside = duplicates._nearest(np.vstack([others, crowd]), np.repeat([0, 1], [300, 40]))
    assert (beside[300:] - 300).tolist() == alone.tolist()
