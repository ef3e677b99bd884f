"""The models of mixtures refitted with folds by paper, which is the harder test.

python benchmarks/mixture_folds.py THERMOML_HOME
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from homes import current_home, query, sources
from mixtures import COLUMNS, accepted, estimated, lines, load, summary, tests_of, weaknesses
from recording import PIPELINE, recording

from ildb.mixtures.modelling.fitting import fit_estimates
from ildb.parameters import Parameters
from ildb.parameters.folds import assign_paper_folds

FIRSTS = """SELECT component_1 AS liquid_id, year, paper_id
FROM mixture_datasets JOIN systems USING (system_id)"""


def main(home, folder, results):
    """The shipped intervals are kept, so that this is a test of them too."""
    records = load(home)
    pure = replace(records.known.pure, parameters=Parameters(folder))
    records = replace(records, known=replace(records.known, pure=pure))
    folds = assign_paper_folds(query(home, FIRSTS))
    fit_estimates(records, records.samples(), folder, ships=True, folds=folds)
    found = estimated(replace(records, rows=records.rows[records.rows["component_3"].isna()]))
    table = summary(tests_of(accepted(found)))
    results.table("binaries", ["Test", *COLUMNS], lines(table))
    results.note(**weaknesses(table))


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    code = [*PIPELINE, "benchmarks/mixtures.py"]
    with (
        recording("mixture_folds", sources(thermoml), code) as recorded,
        tempfile.TemporaryDirectory() as scratch,
    ):
        main(thermoml, Path(scratch), recorded)
