"""How often each verdict of `ildb check` falls on the archive's own papers.

Usage: python benchmarks/verdicts.py HOME [SERIES.csv]

Each paper's values are written out as a user's table, with their uncertainties, and checked against
the literature without that paper. A table holds one paper for each liquid and property, so that one
check serves many. Only liquids and properties with two or more papers take part.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from ildb.analysis.check.checking import check_file
from ildb.home.database import connect
from ildb.home.evidence import read_frame
from ildb.home.folder import Home

ROWS = """
WITH own AS (
    FROM measurements WHERE doi IS NOT NULL AND status <> 'duplicate' AND origin <> 'derived'
        AND phase IN ('liquid', 'supercooled', 'transition')
)
SELECT smiles AS liquid, property, solute_smiles AS solute, temperature_k, pressure_mpa, value,
    uncertainty, unit, doi, liquid_id, coalesce(solute_id, '') AS solute_id, status,
    dense_rank() OVER (subject ORDER BY md5(doi)) AS turn
FROM own WHERE (phase = 'transition') = (temperature_k IS NULL)
WINDOW subject AS (PARTITION BY liquid_id, property, solute_id)
QUALIFY min(doi) OVER subject < max(doi) OVER subject ORDER BY measurement_id
"""
KEY = ["liquid_id", "property", "solute_id"]


def main(home: Home, output: str | None) -> None:
    with connect(home) as connection:
        rows = read_frame(connection, ROWS)
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for _, table in rows.groupby("turn"):
            columns = table.columns.drop(["liquid_id", "solute_id", "status", "turn"])
            written = table[columns].rename(columns={"uncertainty": "expanded uncertainty"})
            written.to_csv(path := Path(folder, "papers.csv"), index=False)
            checked = check_file(home, path)
            solutes = checked.points.groupby("series")["solute_id"].first().fillna("")
            shares = (table["status"] == "accepted").groupby([table[key] for key in KEY]).mean()
            series = checked.series.join(solutes, on="series")
            found.append(series.join(shares.rename("accepted_share"), on=KEY))
    series = pd.concat(found, ignore_index=True)
    if output:
        series.to_csv(output, index=False)
    # A model has seen the paper, so its verdict would flatter.
    is_tested = (series["against"] == "consensus") & ~series["includes_own_data"]
    print(f"{len(series):,} series; {(~is_tested).sum():,} meet no other paper's range")
    series = series[is_tested]
    is_accepted = series["accepted_share"] >= 0.5
    status = is_accepted.map({True: "accepted", False: "suspect or rejected"})
    print(pd.crosstab(status, series["verdict"], margins=True).to_string())
    accepted = series[is_accepted].assign(agrees=100 * (series["verdict"] == "agrees"))
    papers = pd.cut(accepted["n_papers"], [0, 1, 4, 19, 999], labels=["1", "2-4", "5-19", "20+"])
    for by in (accepted["property"], papers):
        print(accepted.groupby(by)["agrees"].agg(["size", "mean"]).round(1).to_string())
    print(f"{accepted['agrees'].mean():.1f} % of accepted series agree")


if __name__ == "__main__":
    main(Home.locate(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else None)
