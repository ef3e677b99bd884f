"""The shipped models on what they never saw: ILThermo's other liquids and papers, and new ions.

python benchmarks/new_chemistry.py THERMOML_HOME HOME_WITH_ILTHERMO_TOO
"""

import sys
from dataclasses import replace

import learned
import mixtures
from cells import digits, percent, several, with_unit
from homes import current_home, query, sources
from recording import PIPELINE, recording

from ildb.mixtures.modelling.stored import shipped_correlations
from ildb.parameters import Parameters
from ildb.prediction.learned.forms import FORMS

ONLY_IN_ILTHERMO = """SELECT paper_id FROM mixture_datasets
GROUP BY ALL HAVING bool_and(source_kind = 'ilthermo')"""


def new_liquids(thermoml, full, results):
    rows = learned.measured(full, "status <> 'duplicate'")
    rows = rows[~rows["liquid_id"].isin(query(thermoml, "FROM liquids")["liquid_id"])]
    every = learned.compare(rows, Parameters())
    table = learned.scores(every[every["status"] == "accepted"])
    on_all = learned.scores(every)["median"]
    results.table(
        "liquids",
        [
            "Property",
            "Liquids",
            "Median",
            "Mean",
            "Median, all rows",
            "Inside, %: points / liquids",
        ],
        [
            [
                *(with_unit(row.Index), row.liquids),
                *map(digits, (row.median, row.mean, on_all[row.Index])),
                learned.inside(row),
            ]
            for row in table.itertuples()
        ],
    )
    results.note(too_narrow=learned.too_narrow(table), inside=table["held_liquids"].to_dict())


def new_ions(thermoml, results):
    compared = learned.compare(learned.measured(thermoml), Parameters())
    compared = compared[compared["property"].isin(list(FORMS))]
    whole = learned.scores(compared)
    columns, rows = ["Property"], {name: [with_unit(name)] for name in whole.index}
    for heading, subset in (("Any", ""), ("New cation", "cation"), ("New anion", "anion")):
        is_in = compared["subsets"].str.contains(f"unseen_{subset}")
        table = learned.scores(compared[is_in]) if subset else whole
        columns += [f"{heading}: liquids", "Median / mean", "Inside, %"]
        for row in table.reindex(whole.index).fillna({"liquids": 0}).itertuples():
            errors = several(row.median, row.mean)
            rows[row.Index] += [int(row.liquids), errors, percent(row.held_liquids, 0)]
        results.note(**{f"too_narrow_{subset or 'any'}": learned.too_narrow(table)})
    results.table("ions", columns, rows.values())
    results.note(held_out={name: digits(x) for name, x in whole["median"].items()})


def new_papers(full, results):
    records = mixtures.load(full)
    rows = records.rows[records.rows["component_3"].isna()]
    rows = rows[rows["paper_id"].isin(query(full, ONLY_IN_ILTHERMO)["paper_id"])]
    found = mixtures.accepted(mixtures.estimated(replace(records, rows=rows)))
    is_new = ~found["system_id"].isin(shipped_correlations(Parameters())["system_id"])
    table, new = (mixtures.summary(mixtures.tests_of(x)) for x in (found, found[is_new]))
    new.index = new.index.str.replace(",", " of systems that ThermoML lacks,")
    lines = sorted([*mixtures.lines(table), *mixtures.lines(new)], key=lambda row: row[0][:6])
    results.table("mixtures", ["Test", *mixtures.COLUMNS], lines)
    results.note(n_papers=rows["paper_id"].nunique(), mixtures=mixtures.weaknesses(table))


if __name__ == "__main__":
    homes = current_home(sys.argv[1]), current_home(sys.argv[2])
    code = [*PIPELINE, "benchmarks/learned.py", "benchmarks/mixtures.py"]
    with recording("new_chemistry", sources(*homes), code) as recorded:
        new_liquids(*homes, recorded)
        new_ions(homes[0], recorded)
        new_papers(homes[1], recorded)
