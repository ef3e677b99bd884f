"""How often each verdict of `ildb check` falls on the archive's own papers.

Usage: python benchmarks/verdicts.py THERMOML_HOME

Each paper's values are written out as a user's table, with their uncertainties, and checked against
the literature without that paper. A table holds one paper for each liquid and property, so that one
check serves many. Only liquids and properties with two or more papers take part.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
from cells import percent, title
from homes import current_home, query, sources
from recording import PIPELINE, Results, recording

from ildb.analysis.check.checking import check_file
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
OTHER_PAPERS = [f"Against {n}" for n in ("1 paper", "2 to 4", "5 to 19", "20 or more")]
KEY = ["liquid_id", "property", "solute_id"]


def main(home: Home, results: Results) -> None:
    rows, found = query(home, ROWS), []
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
    # A model has seen the paper, so its verdict would flatter.
    is_tested = (series["against"] == "consensus") & ~series["includes_own_data"]
    series = series[is_tested]
    is_accepted = series["accepted_share"] >= 0.5
    status = is_accepted.map({True: "Accepted", False: "Suspect or rejected"})
    counts = pd.crosstab(status, series["verdict"])
    columns = ["The rules find the series", *(f"`{name}`" for name in counts.columns)]
    results.table("verdicts", columns, counts.itertuples())
    accepted = series[is_accepted].assign(agrees=series["verdict"] == "agrees")
    papers = pd.cut(accepted["n_papers"], [0, 1, 4, 19, 999], labels=OTHER_PAPERS)
    shares = []
    for by in (accepted["property"].map(title), papers):
        shares += [
            [name, len(own), percent(own["agrees"].mean(), 0)]
            for name, own in accepted.groupby(by)
            if len(own) >= 20
        ]
    results.table("shares", ["Accepted series", "Series", "Agree, %"], shares)
    results.note(n_series=len(series), agree=accepted["agrees"].mean())


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    with recording("verdicts", sources(thermoml), [*PIPELINE, "ildb/analysis/check"]) as recorded:
        main(thermoml, recorded)
