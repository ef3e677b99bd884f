"""A long seeded walk over all that can happen to a home. The tests take a short one.

python benchmarks/operations.py [--steps 500] [--seed 1]
"""

import argparse
import sys
import tempfile
import traceback
from pathlib import Path

from recording import PIPELINE, ROOT, recording

sys.path.append(str(ROOT / "tests"))

from random_operations import walking


def main(steps: int, seed: int) -> bool:
    code = [*PIPELINE, "ildb/home", "tests/random_operations.py"]
    with (
        recording("operations", [], code) as results,
        tempfile.TemporaryDirectory() as scratch,
        walking(Path(scratch), seed) as walk,
    ):
        failed_at = None
        for number in range(1, steps + 1):
            try:
                print(number, walk.step(), end=" ")
            except Exception:
                traceback.print_exc()
                failed_at = number
            print(*(line[:200] for line in walk.said), sep="\n    ", flush=True)
            if failed_at:
                break
        counts = {name: walk.counts[name] for name in ("releases", "damage", "kills", "rollbacks")}
        results.note(steps=number, failed_at=failed_at, **counts)
    return failed_at is not None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    sys.exit(main(**vars(parser.parse_args())))
