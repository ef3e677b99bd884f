"""How often does a screen of estimates alone find the liquids that measure best?

python benchmarks/screening.py THERMOML_HOME

Each task's goal is ranked twice: from the measurements, and from estimates by models that never
saw the liquid. Only liquids that have the measurements take part, and no limit is applied.
"""

import sys
from dataclasses import replace
from functools import partial

from homes import current_home, sources
from recording import PIPELINE, Results, recording

from ildb.analysis import predict_mixtures
from ildb.analysis.answers import answer_states
from ildb.analysis.predict import predict
from ildb.analysis.screen.look_up import from_predict
from ildb.analysis.screen.question import RANKINGS, Question
from ildb.analysis.screen.screening import screen
from ildb.analysis.screen.tasks import with_task
from ildb.home.evidence import load_correlations
from ildb.home.folder import Home
from ildb.home.lookup import find_solute
from ildb.mixtures.modelling.stored import as_correlations
from ildb.prediction.base import STATE_COLUMNS

TOP = 10


def measured(home, rows, ask):
    """For a pure liquid, the papers' own curve, in which no estimate has a share."""
    if ask.property == "gas_solubility":
        return from_predict(home, rows, ask)
    requests = rows[["liquid_id", "smiles"]].assign(
        liquid=rows["smiles"],
        property=ask.property,
        temperature_k=ask.state.temperature_k,
        solute=next(iter(ask.solutes), None),
    )
    return predict(home, requests, model="consensus", best_only=True).set_axis(rows.index)


def held_out(home, evidence, rows, ask):
    solute = find_solute(home, ask.solutes[0]) if ask.solutes else None
    states = rows[["liquid_id", "smiles"]].reindex(columns=STATE_COLUMNS).astype("str")
    states = states.assign(
        property=ask.property,
        phase="liquid",
        temperature_k=ask.state.temperature_k,
        pressure_mpa=ask.state.pressure_mpa or 0.101325,
        solute_id=solute and solute.solute_id,
        solute_smiles=solute and solute.smiles,
    )
    if ask.property == "gas_solubility":
        asked, components = predict_mixtures.compose(home, states.assign(**{"with": None}))
        known = predict_mixtures.knowledge(home, components)
        known = replace(known, pure=evidence, recommended=as_correlations(), is_held_out=True)
        found = predict_mixtures.answer(asked, known)
    else:
        found = answer_states(states, evidence, "learned", None, True)
        assert set(found["basis"].dropna()) == {"out_of_fold"}
    return found.rename(columns={"calculated": "value"}).loc[rows.index]


def main(home: Home, results: Results) -> None:
    evidence = replace(load_correlations(home), comparing=True)
    rows = []
    for task in ("extraction", "electrolyte", "heat-transfer", "capture"):
        question = replace(with_task(Question(task=task)), task=None, where=(), show=())
        evaluated = replace(question, rank="value", evaluated_only=True)
        truth = screen(home, evaluated, partial(measured, home)).rows["liquid_id"]
        fifth = set(truth[: round(len(truth) / 5)])
        row = [f"`{task}`", len(truth), len(fifth)]
        for rank in RANKINGS:
            estimated = replace(question, rank=rank, out_of_domain=True)
            order = screen(home, estimated, partial(held_out, home, evidence)).rows["liquid_id"]
            best = order[order.isin(truth)][:TOP]
            row.append(best.isin(fifth).sum())
        rows.append([*row, f"{TOP * len(fifth) / len(truth):.1f}"])
    ranked = [f"`--rank {rank}`" for rank in RANKINGS]
    results.table("tasks", ["Task", "Liquids", "Top fifth", *ranked, "By chance"], rows)
    results.note(top=TOP, found={x: sum(row[n] for row in rows) for n, x in enumerate(RANKINGS, 3)})


if __name__ == "__main__":
    thermoml = current_home(sys.argv[1])
    with recording("screening", sources(thermoml), [*PIPELINE, "ildb/analysis/screen"]) as recorded:
        main(thermoml, recorded)
