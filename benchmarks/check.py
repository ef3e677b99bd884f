"""How often `ildb check` names the right kind of difference, when one is planted in real series.

Usage: python benchmarks/check.py HOME
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from homes import current_home, query, sources
from recording import PIPELINE, Results, recording

from ildb.analysis.check.checking import check_file
from ildb.consensus.typical import TYPICAL
from ildb.home.folder import Home

# One series for each well-measured liquid and property, by a hash, whatever its status.
SERIES = """
WITH chosen AS (
    SELECT arg_min(dataset_id, md5(dataset_id)) AS dataset_id
    FROM datasets d JOIN recommended r USING (liquid_id, property)
    WHERE property IN ('density', 'viscosity', 'heat_capacity', 'speed_of_sound', 'surface_tension')
        AND r.phase = 'liquid' AND n_papers >= 5 AND doi IS NOT NULL AND d.n_points >= 5
        AND d.p_max_mpa < 0.11 AND d.t_max_k - d.t_min_k >= 20 AND d.t_max_k < 400
        AND dataset_id NOT IN (
            SELECT dataset_id FROM measurements WHERE status = 'duplicate' OR phase <> 'liquid')
    GROUP BY liquid_id, property
)
SELECT smiles AS liquid, property, temperature_k, pressure_mpa, value, unit, doi, dataset_id
FROM measurements SEMI JOIN chosen USING (dataset_id) ORDER BY dataset_id, temperature_k
"""


def main(home: Home, results: Results) -> None:
    rows = query(home, SERIES)
    temperature = rows.groupby(rows.pop("dataset_id"))["temperature_k"]
    low, high = temperature.transform("min"), temperature.transform("max")
    across = (2 * rows["temperature_k"] - low - high) / (high - low)
    step = 5 * rows["property"].map(lambda name: TYPICAL[name].scatter).astype(float)
    cases = {
        "Nothing": rows,
        "Times 1,000": rows.assign(value=rows["value"] * 1e3),
        "Divided by 10": rows.assign(value=rows["value"] / 10),
        "Celsius as kelvin": rows.assign(temperature_k=rows["temperature_k"] - 273.15),
        "An offset of 5 scatters": rows.assign(value=rows["value"] * np.exp(step)),
        "A slope, from 5 scatters low to 5 high": rows.assign(
            value=rows["value"] * np.exp(step * across)
        ),
    }
    counts = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, table in cases.items():
            table.to_csv(path := Path(folder, "planted.csv"), index=False)
            counts[name] = check_file(home, path).series["verdict"].value_counts()
    table = pd.DataFrame(counts).T.fillna(0).astype(int)
    results.table("verdicts", ["Planted", *(f"`{x}`" for x in table.columns)], table.itertuples())
    results.note(n_series=temperature.ngroups)


if __name__ == "__main__":
    full = current_home(sys.argv[1])
    with recording("check", sources(full), [*PIPELINE, "ildb/analysis/check"]) as recorded:
        main(full, recorded)
