"""Sprunger's equations against the derived enthalpies of solvation, and where the gap comes from.

python benchmarks/solvation.py THERMOML_HOME abraham-solutes.csv
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from cells import several
from homes import current_home, query, sources
from recording import PIPELINE, recording

from ildb.parameters import Parameters
from ildb.parameters.files import read_json
from ildb.prediction import runner
from ildb.prediction.base import STATE_COLUMNS, Evidence
from ildb.prediction.solvation import family as solvation
from ildb.sources.lab.descriptors import install_descriptors

MODELS = ("sprunger_l", "sprunger_v")
# As Sprunger et al. print them.
PRINTED = (
    ["The paper, on its own data", 20, 675, "1.63", "1.73"],
    ["The paper, on half its data held out", 20, 337, "2.02 / 1.47", "2.09 / 1.52"],
)
IN_PAPER = "variant == 'ion_specific' and subsets == 'pairs_in_paper'"
PREDICTED = "variant == 'ion_specific' and subsets == 'pairs_only_predicted'"
TESTS = {
    "`ion_specific`, pairs in the paper": IN_PAPER,
    "The same, enthalpies known to 2 kJ/mol": f"{IN_PAPER} and uncertainty < 2000",
    "The same, the other enthalpies": f"{IN_PAPER} and not uncertainty < 2000",
    "`ion_specific`, pairs that it only predicts": PREDICTED,
    "`ion_specific`, salts of PF6": "variant == 'ion_specific' and liquid.str.contains('PF6')",
    "`liquid_specific`": "variant == 'liquid_specific'",
    "`refit`, out of fold": "variant == 'refit' and basis == 'out_of_fold'",
}


def errors(records, parameters):
    """Each model's error for each accepted enthalpy in its domain, in kJ/mol."""
    evidence = Evidence(records, pd.DataFrame(), parameters, comparing=True)
    found = runner.calculate(solvation.FAMILY.models, records[STATE_COLUMNS], evidence)
    found = (
        found.dropna(subset="calculated").join(records).query("status == 'accepted' and in_domain")
    )
    return found.assign(error=(found["calculated"] - found["value"]) / 1e3)


def line(text, rows):
    cells = [text, rows["liquid_id"].nunique(), (rows["model"] == MODELS[0]).sum()]
    for error in (rows.loc[rows["model"] == model, "error"] for model in MODELS):
        cells.append(several(np.sqrt((error**2).mean()), error.abs().mean(), count=3))
    return cells


def between_laboratories(rows):
    """The standard deviation of one paper's value, from systems that several papers measured."""
    papers = rows.groupby(["liquid_id", "solute_id", "paper_id"])["value"].mean() / 1e3
    systems = papers.groupby(["liquid_id", "solute_id"]).agg(["var", "size"]).query("size > 1")
    pooled = np.sqrt(np.average(systems["var"], weights=systems["size"] - 1))
    return {"deviation": pooled, "systems": len(systems)}


def main(home, table, results):
    records = query(home, "FROM measurements WHERE property = 'solvation_enthalpy'")
    found = errors(records, Parameters())
    with tempfile.TemporaryDirectory() as folder:
        install_descriptors(table, Path(folder))
        measured = errors(records, Parameters(Path(folder)))
    results.table(
        "scores",
        ["Variant", "Liquids", "Enthalpies", "L form: RMSE / MAE", "V form: RMSE / MAE"],
        [
            *PRINTED,
            *(line(text, found.query(condition)) for text, condition in TESTS.items()),
            line("Pairs in the paper, with measured descriptors", measured.query(IN_PAPER)),
            line("Pairs only predicted, with measured descriptors", measured.query(PREDICTED)),
        ],
    )
    own = found[found["model"] == MODELS[0]]
    refit = own.query(TESTS["`refit`, out of fold"])
    squares = own.query(PREDICTED).eval("square = error ** 2").groupby("paper_id")["square"].sum()
    results.note(
        n_series=len(query(home, "SELECT dataset_id FROM activity_fits")),
        n_enthalpies=len(records),
        n_accepted=(records["status"] == "accepted").sum(),
        between_papers=between_laboratories(own.query(IN_PAPER)),
        worst_three={"share": squares.nlargest(3).sum() / squares.sum(), "of": len(squares)},
        refit_inside=refit["value"].between(refit["lower"], refit["upper"]).mean(),
        log_k_rmse=read_json(Parameters().path("abraham-ions.json"))["log_k L"]["held_out_rmse"],
    )


if __name__ == "__main__":
    thermoml, descriptors = current_home(sys.argv[1]), Path(sys.argv[2])
    with recording("solvation", [descriptors, *sources(thermoml)], PIPELINE) as recorded:
        main(thermoml, descriptors, recorded)
