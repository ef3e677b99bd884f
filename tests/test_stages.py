"""The cached stages: work follows the change, and the order of arrival leaves no trace."""

import json
import shutil
import subprocess
import sys
import threading

import pytest

import made_up
from ildb.parameters.folds import fold_of
from ildb.pipeline.fingerprint import READING
from ildb.pipeline.workers import Workers
from made_up_mixtures import CO2, ETHANOL, co2_block, density_block
from support import RecordingRunner, build, contents, sql

ANIONS = ("BF4", "PF6", "NTf2", "DCA")
CURATION = """
[[reidentify]]
source = "many.csv"
liquid = "[C3mim][BF4]"
to = "[C4mim][NTf2]"
reason = "Mislabelled"

[[correct]]
doi = "10.5555/dahl"
liquid = "[C4mim][NTf2]"
property = "density"
factor = 1000
reason = "In g/cm3"
"""


def write_many(path, shift=0.0, chains=range(2, 8)):
    lines = [
        f'[C{n}mim][{anion}],density,{t},0.1,{value},kg/m3,"Gray, A. (2019) J. Made Up 4, {1 + int(shift)}"\n'
        for n in chains
        for rank, anion in enumerate(ANIONS)
        for t, value in made_up.densities(shift, at_298=1350 - 35 * n + 40 * rank)
    ]
    path.write_text(made_up.HEADER + "".join(lines))
    return path


@pytest.fixture(scope="module")
def arrivals(tmp_path_factory):
    """Sources that share liquids, papers and ids, and a curation that crosses partitions."""
    folder = tmp_path_factory.mktemp("arrivals")
    (copies := folder / "copies").mkdir()
    papers = made_up.write_papers(folder / "unused")
    shutil.copy(papers / "ames.xml", copies)
    (copies / "costa.xml").write_text((papers / "costa.xml").read_text().replace("270.8", "271.9"))
    blocks = [density_block(factor=1.001, temperatures=(303.15,)), co2_block(factor=2.5, of=(1, 3))]
    text = made_up.paper(
        [made_up.BMIM_NTF2, ETHANOL, CO2], blocks, author="Hale", doi="10.5555/hale"
    )
    (copies / "hale.xml").write_text(text)
    return {
        "many": write_many(folder / "many.csv"),
        "more": write_many(folder / "more.csv", shift=2.3, chains=[3]),
        "copies": copies,
    }


@pytest.fixture(scope="module")
def cold(built, arrivals, tmp_path_factory):
    home = tmp_path_factory.mktemp("cold")
    (home / "curation.toml").write_text(CURATION)
    build(home, built.parent / "papers", *arrivals.values())
    return home


@pytest.mark.slow
@pytest.mark.parametrize(
    "order", [("many", "curation", "copies", "more"), ("curation", "more", "copies", "many")]
)
def test_step_by_step_in_any_order_equals_cold(home, arrivals, cold, order, monkeypatch):
    monkeypatch.setattr("ildb.pipeline.reuse._LEAST_BYTES", 0)
    assert len({fold_of(row["liquid_id"]) for row in sql(cold, "FROM datasets")}) == 10
    n_assessed = []
    for step in order:
        if step == "curation":
            (home / "curation.toml").write_text(CURATION)
        build(
            home, *[arrivals[step]] if step in arrivals else [], runner=(run := RecordingRunner())
        )
        n_assessed.append(run.computed.count("assess"))
    assert min(n_assessed) == 1, "the cache was never put to the test"
    assert contents(home) == contents(cold)


def test_work_follows_the_change(cold, tmp_path):
    home = shutil.copytree(cold, tmp_path / "a home [2] x=y")

    def computed(*paths, **options):
        build(home, *paths, runner=(run := RecordingRunner()), **options)
        cached = ("read", "assess", "tabulate_methods", "compare_liquids", "describe_compounds")
        cached += ("assess_mixtures", "name_components")
        return [name for name in run.computed if name in cached]

    assert computed(force=True) == []
    table = made_up.write_table(tmp_path / "nine.csv", made_up.densities(at_298=1280))
    assert computed(table) == ["read", "assess", "compare_liquids"]
    (home / "curation.toml").write_text(CURATION + "# A remark")
    assert computed() == []
    row = sql(home, "FROM measurements WHERE source = 'nine.csv'")[0]
    entry = f'[[reject]]\nmeasurement_id = "{row["measurement_id"]}"\nreason = "A bubble"'
    (home / "curation.toml").write_text(CURATION + entry)
    assert computed() == ["assess", "compare_liquids"]
    assert (
        sql(home, "SELECT status FROM measurements WHERE source = 'nine.csv'").count(
            {"status": "rejected"}
        )
        == 1
    )
    assert len(list((home / "cache" / "assess").iterdir())) == 10


def test_a_damaged_artifact_is_made_again(built, home):
    for stage, file in (
        ("read", "points.parquet"),
        ("assess", "index.json"),
        ("compare", "findings.parquet"),
    ):
        next((home / "cache" / stage).glob(f"*/{file}")).write_bytes(b"damaged")
    build(home, force=True, runner=(run := RecordingRunner()))
    assert [run.computed.count(name) for name in ("read", "assess", "compare_liquids")] == [1, 1, 1]
    assert contents(home) == contents(built)


def test_the_key_of_reading_covers_the_code_that_reads():
    script = (
        "import json, sys, ildb; before = set(sys.modules);"
        "import ildb.sources.ids, ildb.sources.ilthermo, ildb.sources.table;"
        "print(json.dumps([name for name in sys.modules.keys() - before if name.count('.') > 1]))"
    )
    modules = json.loads(subprocess.check_output([sys.executable, "-c", script]))
    packages = {name.split(".")[1] for name in modules if name.startswith("ildb.")}
    assert {"sources", "schemas"} <= packages <= set(READING.parts)


def test_abandoned_workers_drop_what_waits_and_take_no_more():
    has_begun, may_end = threading.Event(), threading.Event()
    with Workers() as workers, workers.executor(is_heavy=False) as executor:
        executor.submit(lambda: has_begun.set() or may_end.wait())
        waiting = executor.submit(print)
        has_begun.wait()
        workers.abandon()
        may_end.set()
        assert waiting.cancelled()
        with pytest.raises(RuntimeError), workers.executor(is_heavy=True) as other:
            other.submit(print)
