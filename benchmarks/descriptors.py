"""Cross-validate the descriptor estimator, and with --write refit the shipped one.

    python benchmarks/descriptors.py ../shared/corpus/abraham-solutes.csv --home HOME

The solutes scored are those that the home has activity coefficients for.
"""

import argparse
from pathlib import Path

import numpy as np
from rdkit import Chem

from ildb.chemistry.solute_groups import mcgowan_volume
from ildb.home.database import connect
from ildb.home.folder import Home
from ildb.models.abraham import terms
from ildb.models.descriptors import ESTIMATOR, FITTED, Descriptors
from ildb.models.sprunger import FITTED_PAIRS, ion_pair_equations
from ildb.parameters import SHIPPED
from ildb.prediction.solvation import descriptor_fit
from ildb.sources.lab.descriptors import read_descriptors

CREDIT = "Experimental descriptors compiled by T. N. Brown, doi:10.1016/j.fluid.2021.113035"


def report(table, n_series):
    """`n_series` counts the series of activity coefficients by solute."""
    estimated = descriptor_fit.cross_validate(table)
    known = table.set_index("solute_id").loc[estimated.index.intersection(list(n_series))]
    known["V"] = [mcgowan_volume(Chem.MolFromSmiles(smiles)) for smiles in known["smiles"]]
    estimated, known = estimated.loc[known.index], known[list(Descriptors._fields)]
    weights = [n_series[solute] for solute in known.index]
    print(f"{len(known)} of the home's {len(n_series)} solutes are in the table")
    print("Mean absolute error:", (estimated - known)[list(FITTED)].abs().mean().round(3).to_dict())
    print("Shift of the enthalpy, kJ/mol: mean absolute, median, RMS; mean absolute per series")
    for form in "LV":
        equations = ion_pair_equations(form)
        difference = terms(estimated, form) - terms(known, form)
        for label, pairs in (
            ("[C4mim][NTf2]", [("BMIm", "Tf2N")]),
            ("the paper's 20 liquids", FITTED_PAIRS),
            ("all 72 pairs", equations),
        ):
            shift = np.abs(difference @ np.array([equations[pair] for pair in pairs]).T)
            print(
                f"  {form}, {label:24} {shift.mean():.2f} {np.median(shift):.2f} "
                f"{np.sqrt((shift**2).mean()):.2f}; "
                f"{np.average(shift.mean(1), weights=weights):.2f}"
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--home", help="score on the solutes of this home")
    parser.add_argument("--write", action="store_true", help="replace the shipped estimator")
    parser.add_argument("--credit", default=CREDIT, help="whose table it is")
    arguments = parser.parse_args()
    table = read_descriptors(arguments.table).rows
    if arguments.write:
        contributions = descriptor_fit.fit_contributions(table)
        descriptor_fit.write_estimator(contributions, arguments.credit, SHIPPED / ESTIMATOR)
        print(f"Wrote {len(contributions)} groups from {len(table)} solutes")
    if arguments.home:
        query = "SELECT solute_id, count(*) FROM activity_fits GROUP BY ALL"
        report(table, dict(connect(Home.locate(arguments.home)).sql(query).fetchall()))


if __name__ == "__main__":
    main()
