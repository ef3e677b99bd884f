"""Scores of the published methods for pure liquids, and how well their papers are reproduced.

python benchmarks/published_methods.py THERMOML_HOME HOME_WITH_ILTHERMO_TOO
"""

import sys

import numpy as np
import pandas as pd
from cells import digits, percent, title
from homes import current_home, query, sources
from recording import PIPELINE, recording

from ildb.chemistry.counts import count_atoms
from ildb.chemistry.liquids import liquid_from_structure
from ildb.models import ahmadi, azadfar, farahani
from ildb.models.printed_tables import printed_table
from ildb.prediction.heat_capacity import family as heat_capacity

OF_STRUCTURE = tuple(model.name for model in heat_capacity.FAMILY.models)
TABLES = {
    "heat_capacity": f"model IN {OF_STRUCTURE} AND subset = 'default'",
    "compression": "model = 'ft_eos' AND subset = 'above_1_mpa'",
    "volume_based": """model IN ('homologue', 'interstice') AND subset = 'default'
        OR model IN ('kabo', 'verevkin') AND subset = 'accepted'""",
}
COLUMNS = ["Model", "Property", "Basis", "Points", "Liquids", "AARD, %", "Bias, %", "Per liquid, %"]
COVERAGE = """
WITH compressed AS (
    SELECT measurement_id, count(*) OVER () AS total FROM measurements
    WHERE property = 'density' AND phase IN ('liquid', 'supercooled') AND pressure_mpa > 1
        AND status <> 'duplicate'
)
SELECT variant, any_value(total) AS out_of, count(*) / out_of AS covered,
    count(*) FILTER (in_domain) / out_of AS in_domain
FROM comparisons JOIN compressed USING (measurement_id)
WHERE model = 'ft_eos' AND variant IN ('best_route', 'gardas', 'own_density', 'independent')
GROUP BY variant ORDER BY variant
"""
REPRODUCTIONS = """SELECT paper, count(*), count(*) FILTER (agrees),
    count(*) FILTER (NOT agrees AND erratum IS NOT NULL),
    count(*) FILTER (NOT agrees AND erratum IS NULL)
FROM reproductions GROUP BY ALL ORDER BY paper"""
RING_ALKYL = """SELECT n_liquids, ard_pct FROM model_scores
WHERE model = 'gardas_group' AND variant = 'corrected' AND subset = 'ring_alkyl'"""
VAPORIZATION = """SELECT min(temperature_k) AS low, max(temperature_k) AS high,
    count(*) FILTER (in_domain) AS in_domain
FROM comparisons WHERE model = 'verevkin' AND status = 'accepted'"""
CALORIMETRY = """SELECT count(DISTINCT curve_id) AS curves, count(*) AS polynomials,
    median(rms_pct) AS rms_pct FROM heat_capacity_polynomials"""


def scores(home, condition):
    text = f"FROM model_scores WHERE {condition} ORDER BY property, model, variant, basis"
    for row in query(home, text).itertuples():
        yield [
            *(f"`{row.model}`, `{row.variant}`", title(row.property), f"`{row.basis}`"),
            *(row.n_points, row.n_liquids, digits(row.aard_pct), f"{row.ard_pct:+.2f}"),
            digits(row.liquid_mean_error) if row.liquid_error_unit == "%" else None,
        ]


def azadfar_table_4(home):
    """For the rows whose number of points ILThermo still has, our AARD less the printed one."""
    rows = query(
        home,
        """FROM measurements
        WHERE source_kind = 'ilthermo' AND property = 'heat_capacity' AND pressure_mpa <= 0.11""",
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
            row = {}
            for name, value in (
                ("azadfar", azadfar.heat_capacity(*inputs)),
                ("ahmadi", ahmadi.heat_capacity(*inputs)),
                ("farahani", farahani.heat_capacity(*inputs, every_methyl=True)),
            ):
                ours = 100 * np.abs(value / own["value"] - 1).mean()
                row[name] = ours - float(printed[f"aard_{name}"])
            yield row


def main(thermoml, full, results):
    for name, condition in TABLES.items():
        results.table(name, COLUMNS, scores(thermoml, condition))
    coverage = [query(home, COVERAGE).set_index("variant") for home in (thermoml, full)]
    results.table(
        "coverage",
        ["Variant", "ThermoML: with a value / in domain, %", "With ILThermo too"],
        [
            [f"`{name}`"]
            + [" / ".join(map(percent, x.loc[name, ["covered", "in_domain"]])) for x in coverage]
            for name in coverage[0].index
        ],
    )
    results.table(
        "reproductions",
        ["Paper", "Numbers", "Agree", "Differ, with an erratum", "Differ, unexplained"],
        query(thermoml, REPRODUCTIONS).itertuples(index=False),
    )
    gaps = pd.DataFrame(azadfar_table_4(full)).abs()
    results.table(
        "table_4",
        ["Model", "Rows", "Within 0.01 percentage points", "Within 0.15"],
        [[f"`{x}`", len(gaps), (gaps[x] <= 0.01).sum(), (gaps[x] <= 0.15).sum()] for x in gaps],
    )
    single = {"ring_alkyl": RING_ALKYL, "vaporization": VAPORIZATION, "calorimetry": CALORIMETRY}
    results.note(**{x: query(thermoml, text).to_dict("records")[0] for x, text in single.items()})


if __name__ == "__main__":
    homes = current_home(sys.argv[1]), current_home(sys.argv[2])
    with recording("published_methods", sources(*homes), PIPELINE) as recorded:
        main(*homes, recorded)
