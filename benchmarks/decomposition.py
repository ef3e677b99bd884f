"""The trees for the decomposition temperature, with whole cations or anions held out.

python benchmarks/decomposition.py decomposition.csv
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from cells import percent
from recording import ROOT, recording

from ildb.prediction.decomposition.descriptors import describe_salts

sys.path.append(str(ROOT / "scripts"))

from fit_decomposition import held_out, read_onsets

CODE = (
    *("scripts/fit_decomposition.py", "ildb/prediction/decomposition"),
    *("ildb/prediction/learned/features.py", "ildb/parameters/folds.py"),
)


def widths(folds, ratio):
    """For each salt, the multiple of its scale that holds 95 % of the other folds' errors."""
    return np.array([np.quantile(ratio[folds != n], 0.95) for n in range(folds.max() + 1)])[folds]


def main(path, results):
    liquids, kelvin = read_onsets(path)
    table, rows, shipped = describe_salts(liquids), [], None
    for ion in ("cation", "anion"):
        folds, error, scale = held_out(table, kelvin, [getattr(x, ion).ion_id for x in liquids])
        by_fold, half = (
            pd.Series(error).groupby(folds).median(),
            widths(folds, error / scale) * scale,
        )
        shipped = shipped or np.quantile(error / scale, 0.95)
        rows.append(
            [
                *(f"Whole {ion}s", f"{np.median(error):.1f}"),
                *(f"{by_fold.min():.0f} to {by_fold.max():.0f}", f"{error.mean():.1f}"),
                *(percent(np.mean(error <= half)), f"{np.median(half):.0f}"),
            ]
        )
    columns = ["Held out", "Median, K", "By fold, K", "Mean, K", "Inside, %", "Half-width, K"]
    results.table("scores", columns, rows)
    results.note(
        n_salts=len(liquids),
        guess_k=np.median(np.abs(kelvin - np.median(kelvin))),
        new_anions_inside_shipped=np.mean(error <= shipped * scale),
    )


if __name__ == "__main__":
    with recording("decomposition", [Path(sys.argv[1])], CODE) as recorded:
        main(Path(sys.argv[1]), recorded)
