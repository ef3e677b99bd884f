import runpy
from collections import Counter
from pathlib import Path

GENERATOR = Path(__file__).parents[1] / "benchmarks" / "messy_tables.py"


def test_generated_tables_load_nothing_wrong_and_nearly_all_need_no_option(monkeypatch):
    monkeypatch.syspath_prepend(GENERATOR.parent)
    judge = runpy.run_path(str(GENERATOR))["judge"]
    verdicts = {seed: judge(seed) for seed in range(400)}
    assert [seed for seed, verdict in verdicts.items() if verdict == "wrong"] == []
    assert Counter(verdicts.values())["right"] >= 0.95 * len(verdicts)
