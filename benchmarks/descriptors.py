"""Cross-validate the descriptor estimator, and with --write refit the shipped one.

python benchmarks/descriptors.py abraham-solutes.csv THERMOML_HOME

The solutes scored are those that the home has activity coefficients for.
"""

import argparse
from pathlib import Path

import numpy as np
from homes import query, sources
from rdkit import Chem
from recording import recording

from ildb.chemistry.solute_groups import mcgowan_volume
from ildb.home.folder import Home
from ildb.models.abraham import terms
from ildb.models.descriptors import ESTIMATOR, Descriptors
from ildb.models.sprunger import FITTED_PAIRS, ion_pair_equations
from ildb.parameters import SHIPPED
from ildb.prediction.solvation import descriptor_fit
from ildb.sources.lab.descriptors import read_descriptors

CODE = (
    *("ildb/prediction/solvation/descriptor_fit.py", "ildb/chemistry/solute_groups.py"),
    *("ildb/models/descriptors.py", "ildb/models/sprunger.py", "ildb/sources/lab/descriptors.py"),
)
CREDIT = "Experimental descriptors compiled by T. N. Brown, doi:10.1016/j.fluid.2021.113035"


def report(table, solutes, results):
    estimated = descriptor_fit.cross_validate(table)
    known = table.set_index("solute_id").loc[estimated.index.intersection(solutes)]
    known["V"] = [mcgowan_volume(Chem.MolFromSmiles(smiles)) for smiles in known["smiles"]]
    estimated, known = estimated.loc[known.index], known[list(Descriptors._fields)]
    rows = {}
    for form in "LV":
        equations = ion_pair_equations(form)
        difference = terms(estimated, form) - terms(known, form)
        for label, pairs in (
            ("[C4mim][NTf2]", [("BMIm", "Tf2N")]),
            (f"The paper's {len(FITTED_PAIRS)}", FITTED_PAIRS),
            (f"All {len(equations)} pairs", equations),
        ):
            shift = np.abs(difference @ np.array([equations[pair] for pair in pairs]).T)
            sizes = shift.mean(), np.median(shift), np.sqrt((shift**2).mean())
            rows.setdefault(label, [label]).append(" / ".join(f"{x:.2f}" for x in sizes))
    columns = ["Liquids", "L form: mean / median / RMS", "V form: mean / median / RMS"]
    results.table("shifts", columns, rows.values())
    results.note(n_table=len(table), n_solutes=len(solutes), n_known=len(known))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument(
        "home", nargs="?", type=Home.locate, help="score on the solutes of this home"
    )
    parser.add_argument("--write", action="store_true", help="replace the shipped estimator")
    parser.add_argument("--credit", default=CREDIT, help="whose table it is")
    arguments = parser.parse_args()
    table = read_descriptors(arguments.table).rows
    if arguments.write:
        contributions = descriptor_fit.fit_contributions(table)
        descriptor_fit.write_estimator(contributions, arguments.credit, SHIPPED / ESTIMATOR)
        print(f"Wrote {len(contributions)} groups from {len(table)} solutes")
    if arguments.home:
        solutes = query(arguments.home, "SELECT DISTINCT solute_id FROM activity_fits")
        with recording("descriptors", [arguments.table, *sources(arguments.home)], CODE) as results:
            report(table, solutes["solute_id"].tolist(), results)


if __name__ == "__main__":
    main()
