"""Scores, coverage and cost of the published methods for pure liquids, on a refreshed home.

Usage: python benchmarks/published_methods.py HOME
"""

import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from ildb.chemistry.counts import count_atoms
from ildb.chemistry.liquids import liquid_from_structure
from ildb.home.database import connect
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.models import ahmadi, azadfar, farahani
from ildb.models.printed_tables import printed_table
from ildb.prediction import runner
from ildb.prediction.compression import family as compression
from ildb.prediction.heat_capacity import family as heat_capacity
from ildb.prediction.volume_based import family as volume_based

FAMILIES = (heat_capacity.FAMILY, compression.FAMILY, volume_based.FAMILY)
MODELS = [model for family in FAMILIES for model in family.models]
PARTS = 16

SCORES = """
SELECT model, variant, property, basis, subset, n_points, n_liquids, round(aard_pct, 3) AS aard_pct,
    round(ard_pct, 2) AS ard_pct, round(liquid_mean_error, 2) AS per_liquid_pct
FROM model_scores
WHERE list_contains(?, model) AND (subset IN ('default', 'above_1_mpa', 'at_298_k', 'ring_alkyl')
    OR subset = 'accepted' AND model IN ('kabo', 'verevkin')
    OR subset LIKE 'route:%' AND variant = 'best_route')
ORDER BY ALL
"""
COVERAGE = """
WITH compressed AS (
    SELECT measurement_id, count(*) OVER () AS total FROM measurements
    WHERE property = 'density' AND phase IN ('liquid', 'supercooled') AND pressure_mpa > 1
        AND status <> 'duplicate'
)
SELECT variant, count(*) AS n_points, any_value(total) AS out_of,
    round(100 * n_points / out_of, 1) AS covered_pct,
    round(100 * count(*) FILTER (in_domain) / out_of, 1) AS in_domain_pct,
    round(avg(abs(deviation_pct)), 3) AS aard_pct_of_every_status
FROM comparisons JOIN compressed USING (measurement_id)
WHERE model = 'ft_eos' GROUP BY variant ORDER BY variant
"""


def azadfar_table_4(measurements):
    """The rows of Table 4 whose number of points ILThermo still has, printed and recomputed."""
    rows = measurements.query(
        "source_kind == 'ilthermo' and property == 'heat_capacity' and pressure_mpa <= 0.11"
    )
    formulas = rows["smiles"].map(lambda smiles: liquid_from_structure(smiles).formula)
    ranges = {(row["formula"], row["n_points"]): row for row in printed_table("azadfar2020_table3")}
    for printed in printed_table("azadfar2020_table4"):
        points = rows[formulas == printed["formula"]]
        if limits := ranges.get((printed["formula"], printed["n_points"])):
            for column, low, high, slack in (
                ("temperature_k", "T_min_K", "T_max_K", 0.01),
                ("value", "cp_min", "cp_max", 0.05),
            ):
                bounds = float(limits[low]) - slack, float(limits[high]) + slack
                points = points[points[column].between(*bounds)]
        for smiles, own in points.groupby("smiles"):
            if len(own) != int(printed["n_points"]):
                continue
            inputs = count_atoms(smiles), own["temperature_k"]
            row = {"row": printed["no"], "n_points": len(own)}
            for name, value in (
                ("azadfar", azadfar.heat_capacity(*inputs)),
                ("ahmadi", ahmadi.heat_capacity(*inputs)),
                ("farahani", farahani.heat_capacity(*inputs, every_methyl=True)),
            ):
                row[f"{name}_printed"] = float(printed[f"aard_{name}"])
                row[name] = round(100 * np.abs(value / own["value"] - 1).mean(), 3)
            yield row


def cpu_seconds(evidence):
    """Of these families' share of a refresh, in as many parts as ThermoML is split into."""
    measurements, recommended = evidence.measurements, evidence.recommended
    for smiles in measurements["smiles"].unique():
        liquid_from_structure(smiles)

    def part_of(rows):
        return rows["liquid_id"].map(lambda name: int(name[-6:], 16) % PARTS)

    parts = [
        replace(
            evidence, measurements=rows, recommended=recommended[part_of(recommended) == number]
        )
        for number, rows in measurements.groupby(part_of(measurements))
    ]
    start = time.process_time()
    for part in parts:
        volume_based.FAMILY.derive(part)
        runner.compare([model for model in MODELS if not model.across_liquids], part)
    runner.compare([model for model in MODELS if model.across_liquids], evidence)
    return time.process_time() - start


def main(folder):
    home = Home.locate(folder)
    with connect(home) as connection:
        scores = connection.execute(SCORES, [[model.name for model in MODELS]]).df()
        print(scores.to_string(index=False), end="\n\n")
        print(connection.execute(COVERAGE).df().to_string(index=False), end="\n\n")
    evidence = replace(load_evidence(home), comparing=True)
    print(f"{cpu_seconds(evidence):.1f} CPU seconds, with the structures already read")
    if table := list(azadfar_table_4(evidence.measurements)):
        print(f"\nAzadfar's Table 4, AARD in %\n{pd.DataFrame(table).to_string(index=False)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
