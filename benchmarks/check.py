"""How often `ildb check` names the right kind of difference, when one is planted in real series.

Usage: python benchmarks/check.py HOME
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from ildb.analysis.check.checking import check_file
from ildb.consensus.typical import TYPICAL
from ildb.home.database import connect
from ildb.home.evidence import read_frame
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


def main(home: Home) -> None:
    with connect(home) as connection:
        rows = read_frame(connection, SERIES)
    temperature = rows.groupby(rows.pop("dataset_id"))["temperature_k"]
    low, high = temperature.transform("min"), temperature.transform("max")
    across = (2 * rows["temperature_k"] - low - high) / (high - low)
    step = 5 * rows["property"].map(lambda name: TYPICAL[name].scatter).astype(float)
    cases = {
        "untouched": rows,
        "times 1,000": rows.assign(value=rows["value"] * 1e3),
        "divided by 10": rows.assign(value=rows["value"] / 10),
        "Celsius as kelvin": rows.assign(temperature_k=rows["temperature_k"] - 273.15),
        "offset of 5 scatters": rows.assign(value=rows["value"] * np.exp(step)),
        "slope, 5 scatters at each end": rows.assign(value=rows["value"] * np.exp(step * across)),
    }
    counts, start = {}, time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        for name, table in cases.items():
            table.to_csv(path := Path(folder, "planted.csv"), index=False)
            counts[name] = check_file(home, path).series["verdict"].value_counts()
    print(pd.DataFrame(counts).T.fillna(0).astype(int).to_string())
    seconds = (time.process_time() - start) / len(cases)
    print(f"{temperature.ngroups} series, {len(rows):,} values, {seconds:.1f} CPU seconds a check")


if __name__ == "__main__":
    main(Home.locate(sys.argv[1]))
