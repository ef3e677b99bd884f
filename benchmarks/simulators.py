"""How far the equations that are written for simulators lie from ildb's own curves.

python benchmarks/simulators.py
"""

import tempfile
from pathlib import Path

import pandas as pd
from cells import digits, title
from recording import PIPELINE, recording

from ildb.chemistry.liquids import liquid_from_structure
from ildb.exports.simulators.export import TARGETS
from ildb.exports.simulators.fluid import CURVES, USUAL_RANGE_K, describe_fluid
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home


def main(home, results):
    """With no database, the curves are those that ship."""
    evidence, found = load_evidence(home), []
    fits = evidence.recommended.query("phase == 'liquid' and n_papers >= 5")
    counts = fits[fits["property"].isin(["density", "viscosity"])].value_counts("smiles")
    liquids = [liquid_from_structure(smiles) for smiles in sorted(counts.index[counts == 2])]
    for liquid in liquids:
        fluid = describe_fluid(home, liquid, evidence, USUAL_RANGE_K)
        for name, write in TARGETS.values():
            found += [(name, fit.property, 100 * fit.error) for fit in write(fluid).refits]
    table = pd.DataFrame(found).groupby([0, 1], sort=False)[2].max().unstack()[list(CURVES)]
    rows = [[name, *map(digits, errors)] for name, *errors in table.itertuples()]
    results.table("refits", ["Simulator", *(f"{title(name)}, %" for name in CURVES)], rows)
    results.note(n_liquids=len(liquids), range_k=USUAL_RANGE_K)


if __name__ == "__main__":
    code = [*PIPELINE, "ildb/exports/simulators"]
    with (
        recording("simulators", ["the curves that ship"], code) as recorded,
        tempfile.TemporaryDirectory() as empty,
    ):
        main(Home.locate(Path(empty)), recorded)
