"""How far the equations that are written for simulators lie from ildb's own curves.

python benchmarks/simulators.py THERMOML_HOME
"""

import sys

import pandas as pd
from cells import digits, title
from homes import current_home, query, sources
from recording import PIPELINE, recording

from ildb.chemistry.liquids import liquid_from_structure
from ildb.exports.simulators.export import TARGETS
from ildb.exports.simulators.fluid import CURVES, USUAL_RANGE_K, describe_fluid
from ildb.home.evidence import load_evidence

WELL_MEASURED = """
SELECT smiles FROM recommended
WHERE property IN ('density', 'viscosity') AND phase = 'liquid' AND n_papers >= 5
GROUP BY ALL HAVING count(*) = 2 ORDER BY smiles"""


def main(home, results):
    liquids = [liquid_from_structure(smiles) for smiles in query(home, WELL_MEASURED)["smiles"]]
    evidence, found = load_evidence(home, [item.liquid_id for item in liquids]), []
    for liquid in liquids:
        fluid = describe_fluid(home, liquid, evidence, USUAL_RANGE_K)
        for name, write in TARGETS.values():
            found += [(name, fit.property, 100 * fit.error) for fit in write(fluid).refits]
    table = pd.DataFrame(found).groupby([0, 1], sort=False)[2].max().unstack()[list(CURVES)]
    rows = [[name, *map(digits, errors)] for name, *errors in table.itertuples()]
    results.table("refits", ["Simulator", *(f"{title(name)}, %" for name in CURVES)], rows)
    results.note(n_liquids=len(liquids), range_k=USUAL_RANGE_K)


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    code = [*PIPELINE, "ildb/exports/simulators"]
    with recording("simulators", sources(thermoml), code) as recorded:
        main(thermoml, recorded)
